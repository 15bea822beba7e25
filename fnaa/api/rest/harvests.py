"""The sources that are harvested."""

from typing import Any
from urllib.parse import quote

from flask import Response
from marshmallow import Schema, fields, pre_load

from fnaa.api.replies import no_content, paged, reply
from fnaa.api.routing import Routes
from fnaa.api.schemas import PageQuery, Parameters, between, described, one_of, page_of, texts
from fnaa.model.elements import Document
from fnaa.registry.harvests.sources import LONGEST_INTERVAL, MODES, HarvestSummary, RunSummary
from fnaa.registry.permissions import Permission
from fnaa.registry.preconditions import target_of
from fnaa.web.context import actor, registry, rest_url

blueprint = Routes("harvestSources", "Catalogues that are harvested by OAI-PMH")

_ROOT, _ONE = "harvestSource", "/harvestSources/<name>"
_MANAGING = Permission.MANAGE_HARVESTS


def _text_or_none(help_text: str, **options: Any) -> fields.String:
    return fields.String(allow_none=True, **described(help_text), **options)


class HarvestRunSchema(Schema):
    state = one_of(["running", "succeeded", "failed"])
    started = fields.String()
    finished = fields.String(allow_none=True)
    since = _text_or_none("The cursor that it started from.")
    cursor = _text_or_none("The cursor that it left, if it succeeded.")
    pages = fields.Integer()
    records = fields.Integer(**described("How many were fetched, with deletions."))
    import_ = fields.Integer(data_key="import", **described("Has its report, and can be undone."))
    counts = fields.Dict(**described("Those of the import."))
    failure = _text_or_none("Why it failed.")
    warnings = texts(**described("Pages that had to be mended."))


class HarvestSourceSchema(Schema):
    name = fields.String(**described("Required of a new one. It cannot be changed."))
    url = fields.String(required=True, **described("The repository's base URL."))
    metadataPrefix = fields.String(required=True)
    set = _text_or_none("The setSpec of the only set to take.")
    institution = fields.String(required=True, **described("Which maintains what is harvested."))
    mode = one_of(MODES, load_default="load")
    interval = fields.Integer(
        allow_none=True,
        validate=between(1, LONGEST_INTERVAL),
        **described("Seconds between runs. With none, it runs only when asked."),
    )
    cursor = _text_or_none("By the source's clock. The next run starts there.", dump_only=True)
    due = _text_or_none("When the next run is due.", dump_only=True)
    running = fields.Boolean(dump_only=True)
    runs = fields.List(fields.Nested(HarvestRunSchema), dump_only=True)

    @pre_load
    def keep_settings(self, data: Document, **_: Any) -> Document:
        """What was read may be sent back. XML has an empty element for none."""
        return {
            name: value
            for name, value in data.items()
            if (name in self.load_fields or name not in self.fields)
            and (name, value) != ("interval", "")
        }


class RunQuery(Schema):
    full = fields.Boolean(**described("Take everything again, not just what has changed."))


_WRITES: Parameters = {"body": HarvestSourceSchema, "gives": HarvestSourceSchema}


def _run(summary: RunSummary) -> Document:
    run = summary.run
    return {
        "state": run.state,
        "started": run.started,
        "finished": run.finished or None,
        "since": run.since or None,
        "cursor": run.reached or None,
        "pages": run.pages,
        "records": run.records,
        "import": run.import_id,
        "counts": summary.counts,
        "failure": run.failure or None,
        "warnings": run.warnings,
    }


def _described(summary: HarvestSummary) -> Document:
    return summary.to_document() | {
        "cursor": summary.source.cursor or None,
        "due": summary.source.due,
        "running": summary.is_running,
        "runs": [*map(_run, summary.runs)],
    }


def _with_address(summary: HarvestSummary, status: int) -> Response:
    address = rest_url("harvestSources", quote(summary.source.name))
    return reply(_ROOT, _described(summary), status, address)


@blueprint.operation(
    "GET /harvestSources", _MANAGING, query=PageQuery, gives=page_of(HarvestSourceSchema)
)
def list_sources(query: Parameters) -> Response:
    """List the sources"""
    page = registry().harvests.page(actor(), query["window"])
    return paged(page.total, [*map(_described, page.items)], query["window"])


@blueprint.operation("POST /harvestSources", _MANAGING, status=201, **_WRITES)
def create_source(body: Document) -> Response:
    """Add a source. With an interval, it is due at once"""
    return _with_address(registry().harvests.create(actor(), body), 201)


@blueprint.operation(f"GET {_ONE}", _MANAGING, gives=HarvestSourceSchema)
def read_source(name: str) -> Response:
    """A source, with its cursor and its last runs"""
    return reply(_ROOT, _described(registry().harvests.get(actor(), name)))


@blueprint.operation(f"PUT {_ONE}", _MANAGING, **_WRITES)
def replace_source(name: str, body: Document) -> Response:
    """Replace a source. Another url, metadataPrefix or set resets its cursor"""
    target_of(body, "name", name)
    return reply(_ROOT, _described(registry().harvests.update(actor(), name, body)))


@blueprint.operation(f"DELETE {_ONE}", _MANAGING, status=204)
def remove_source(name: str) -> Response:
    """Remove a source. Its records and imports stay"""
    registry().harvests.remove(actor(), name)
    return no_content()


@blueprint.operation(
    f"POST {_ONE}/run", _MANAGING, query=RunQuery, gives=HarvestSourceSchema, status=202
)
def run_source(name: str, query: Parameters) -> Response:
    """Ask for a run now. Read the source to follow it"""
    if query.get("full"):
        registry().harvests.reset(actor(), name)
    return _with_address(registry().harvests.ask_for_run(actor(), name), 202)
