"""Uploading files to import."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.replies import no_content, paged, reply
from fnaa.api.routing import Routes
from fnaa.api.schemas import PageQuery, Parameters, between, described, one_of, page_of, texts
from fnaa.formats.readers import READERS
from fnaa.model.elements import Document
from fnaa.model.kinds import RESOURCES
from fnaa.registry.importing.importer import ImportOptions, pairs
from fnaa.registry.importing.report import RESULTS
from fnaa.registry.importing.uploads import TASKS, tasks_for
from fnaa.registry.permissions import Permission
from fnaa.registry.proposals.workflow import DECIDING
from fnaa.store.imports import Import
from fnaa.web import files
from fnaa.web.context import actor, registry, rest_url

blueprint = Routes("uploads", "Importing files")

_ONE = "/imports/<int:number>"
_OWNING = [Permission.IMPORT, Permission.MANAGE_IMPORTS]


class OptionsQuery(Schema):
    format = one_of(READERS)
    map = texts(**described("COLUMN=ELEMENT, for a table. The element `-` leaves a column out."))
    set = texts(**described("ELEMENT=VALUE, for every row of a table."))
    kind = one_of(RESOURCES, **described("What a table's rows are."))
    private = fields.Boolean()
    depth = fields.Integer(validate=between(1, 10_000), **described("For a finding aid."))
    prune = fields.Boolean(
        **described("Move the units that a finding aid leaves out to the recycle bin.")
    )
    sameSource = fields.Boolean(
        **described(
            "For a file with no agency whose identifiers are already here: "
            "whether it is a later version of their source. By default this is judged."
        )
    )


class UploadQuery(OptionsQuery):
    name = fields.String(load_default="upload", **described("For a file sent as the whole body."))
    task = one_of(["preview", "load", "propose"], load_default="preview")


class ImportSchema(Schema):
    id = fields.Integer()
    name = fields.String()
    author = fields.String()
    created = fields.String()
    state = fields.String(**described("`running`, `failed`, or what its last task left it as."))
    task = fields.String()
    percent = fields.Integer()
    failure = fields.String()
    counts = fields.Dict()
    kind = fields.String(allow_none=True, **described("For a table: what its rows were taken for."))
    kindGuessed = fields.Boolean(**described("If so, the option `kind` corrects it."))
    columns = fields.List(
        fields.Dict(),
        **described("For a table: what each was mapped to. `map` corrects one that is `guessed`."),
    )
    tasks = texts(**described("What can be asked of it now."))


class ItemsQuery(PageQuery):
    result = one_of([*RESULTS, "faults"], load_default=None)


def _options(query: Parameters) -> ImportOptions:
    return ImportOptions(
        query.get("format"),
        pairs(query.get("map", ())),
        pairs(query.get("set", ())),
        query.get("private", False),
        depth=query.get("depth"),
        kind=query.get("kind"),
        same_source=query.get("sameSource"),
        prune=query.get("prune", False),
    )


def _described(found: Import) -> Document:
    same = ("id", "name", "author", "created", "state", "task", "percent", "failure")
    columns = zip(found.columns.get("headers", ()), found.columns.get("targets", ()), strict=True)
    guessed = found.columns.get("guessed", ())
    return {name: getattr(found, name) for name in same} | {
        "counts": found.tally,
        "kind": found.columns.get("resource"),
        "kindGuessed": found.columns.get("is_kind_guessed", False),
        "columns": [
            {"header": header, "element": target, "guessed": place in guessed}
            for place, (header, target) in enumerate(columns)
        ],
        "tasks": tasks_for(found),
    }


def _started(found: Import) -> Response:
    return reply("import", _described(found), 202, rest_url("imports", found.id))


@blueprint.operation(
    "POST /imports",
    Permission.IMPORT,
    query=UploadQuery,
    gives=ImportSchema,
    status=202,
    requestBody={
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    },
)
def upload(query: Parameters) -> Response:
    """Send a file, as the body or as the form field `file`. By default it is only previewed"""
    files.allow_upload()
    name, stream = files.uploaded_file(query["name"])
    with stream:
        return _started(
            registry().uploads.upload(actor(), name, stream, _options(query), query["task"])
        )


@blueprint.operation("GET /imports", _OWNING, query=PageQuery, gives=page_of(ImportSchema))
def list_imports(query: Parameters) -> Response:
    """Your imports, latest first"""
    page = registry().uploads.page(actor(), query["window"])
    return paged(page.total, [*map(_described, page.items)], query["window"])


@blueprint.operation(f"GET {_ONE}", [*_OWNING, *DECIDING], gives=ImportSchema)
def read_import(number: int) -> Response:
    """Its state, progress and counts"""
    return reply("import", _described(registry().uploads.get(actor(), number)))


@blueprint.operation(
    f"GET {_ONE}/items", [*_OWNING, *DECIDING], query=ItemsQuery, gives=page_of(None)
)
def list_items(number: int, query: Parameters) -> Response:
    """The report of its last task: each item's file, line, result and warnings"""
    page = registry().uploads.items(actor(), number, query["result"], query["window"])
    return paged(page.total, page.items, query["window"])


@blueprint.operation(f"DELETE {_ONE}", _OWNING, status=204)
def discard(number: int) -> Response:
    """Drop the file and the report. What was loaded stays"""
    registry().uploads.discard(actor(), number)
    return no_content()


@blueprint.operation("GET /imports/templates/<kind>.<suffix>", Permission.IMPORT, gives="*/*")
def read_template(kind: str, suffix: str) -> Response:
    """A blank table, as csv, tsv or xlsx"""
    return files.blank_table(kind, suffix)


def _declare_task(task: str) -> None:
    def start(number: int, query: Parameters) -> Response:
        cleared = [name for name in ("private", "prune") if query.get(name) is False]
        return _started(registry().uploads.start(actor(), number, task, _options(query), cleared))

    start.__name__, start.__doc__ = (
        task,
        f"{task.title()} it. An option that is left out stays as it was",
    )
    needs = DECIDING if task == "accept" else [Permission.IMPORT]
    blueprint.operation(
        f"POST {_ONE}/{task}", needs, query=OptionsQuery, gives=ImportSchema, status=202
    )(start)


for _task in TASKS:
    _declare_task(_task)
