"""Trees of functions and of units of description, and the reports on them."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.replies import paged
from fnaa.api.routing import Routes
from fnaa.api.schemas import PageQuery, Parameters, described, one_of, page_of
from fnaa.model.elements import Document, Kind
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.preservation import preservation_link
from fnaa.model.relationship_types import PART_OF
from fnaa.registry.permissions import Operation
from fnaa.registry.reports import COLUMNS
from fnaa.registry.trees import Branch
from fnaa.store.records import Record
from fnaa.web import files
from fnaa.web.context import actor, registry

blueprint = Routes("trees", "Functions and holdings, level by level")


class BranchSchema(Schema):
    id = fields.String()
    name = fields.String()
    code = fields.String()
    level = fields.String()
    dates = fields.String()
    parts = fields.Integer(**described("How many records are directly below it."))
    preservationUrl = fields.String(allow_none=True)


class ReportQuery(PageQuery):
    record = fields.String(load_default=None, **described("The holder, or the top unit."))
    format = one_of(["csv"], load_default=None)


def _summary(record: Record) -> Document:
    document = record.document
    return {
        "id": record.identifier,
        "name": record.name,
        "code": record.code,
        "level": document.get("levelOfDescription") or document.get("functionType", ""),
        "dates": record.dates,
        "preservationUrl": preservation_link(registry().settings.preservation_url, document),
    }


def _branch(branch: Branch) -> Document:
    return _summary(branch.record) | {"parts": branch.size}


def _declare_tree(kind: Kind) -> None:
    def tops(query: Parameters) -> Response:
        """The records that are part of no other"""
        page = registry().trees.tops(actor(), kind, query["window"])
        return paged(page.total, [*map(_branch, page.items)], query["window"])

    def parts(identifier: str, query: Parameters) -> Response:
        """A record's parts in order, with its ancestors and what is inferred from below"""
        record = registry().records.get(actor(), kind, identifier)
        place = registry().trees.place(actor(), record, query["window"])
        dates, extent = place.inferred
        return paged(
            place.parts.total,
            [*map(_branch, place.parts.items)],
            query["window"],
            record=_summary(record),
            ancestors=[*map(_summary, place.ancestors)],
            inferred={"dates": dates and dates._asdict(), "extent": extent},
        )

    tops.__name__, parts.__name__ = f"tops_of_{kind.name}", f"parts_of_{kind.name}"
    blueprint.operation(
        f"GET /{kind.name}/tree",
        Operation.SEARCH.on(kind.name),
        query=PageQuery,
        gives=page_of(BranchSchema),
    )(tops)
    blueprint.operation(
        f"GET /{kind.name}/<identifier>/tree",
        Operation.READ.on(kind.name),
        query=PageQuery,
        gives=_PARTS,
    )(parts)


def _declare_report(name: str) -> None:
    def view(query: Parameters) -> Response:
        report = registry().reports.open(actor(), name, query["record"])
        if query["format"]:
            return files.report_as_csv(report)
        page = registry().reports.page(report, query["window"])
        return paged(page.total, page.items, query["window"])

    view.__name__, view.__doc__ = (
        name,
        f"The {name}, paged or whole as CSV: {', '.join(COLUMNS[name])}",
    )
    needs = Operation.READ.on(RELATIONSHIPS)
    blueprint.operation(f"GET /reports/{name}", needs, query=ReportQuery, gives="*/*")(view)


_PARTS = page_of(BranchSchema, "record", "ancestors", "inferred")
for _name in PART_OF:
    _declare_tree(KINDS[_name])
for _name in COLUMNS:
    _declare_report(_name)
