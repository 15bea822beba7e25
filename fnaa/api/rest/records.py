"""The four kinds of record: tables 2 and 6 to 8 of the paper, lists and the recycle bin."""

from dataclasses import asdict

from flask import Response, request
from marshmallow import Schema, fields

from fnaa.api.bodies import if_match
from fnaa.api.replies import Resource, no_content, paged, reply, versioned
from fnaa.api.routing import Routes
from fnaa.api.schemas import SCHEMAS, NoteQuery, PageQuery, Parameters, described, one_of, page_of
from fnaa.model import labels
from fnaa.model.elements import Document, Kind
from fnaa.model.kinds import KINDS
from fnaa.registry.permissions import Operation
from fnaa.registry.records import RECYCLING
from fnaa.search import cql
from fnaa.web.context import actor, registry, rest_url


class SearchQuery(PageQuery):
    query = fields.String(load_default=None, **described("CQL. With none, everything is listed."))
    sortBy = fields.String(load_default=None, **described("As in CQL: `date/descending name`."))
    include = one_of(["private"], data_key="x-include", load_default=None)


class WarningSchema(Schema):
    code = fields.String()
    path = fields.String()
    message = fields.String()
    value = fields.String()


class QualitySchema(Schema):
    authorityRecordIdentifier = fields.String()
    warnings = fields.List(fields.Nested(WarningSchema))


def blueprints() -> list[Routes]:
    return [*map(_routes_for, KINDS.values()), _all_kinds]


def _search(kind: Kind | None, query: Parameters) -> Response:
    parsed = cql.parse(query["query"], query["sortBy"])
    page = registry().searching.page(actor(), kind, parsed, query["window"], bool(query["include"]))
    return paged(page.total, [*map(Resource.of, page.items)], query["window"])


def _routes_for(kind: Kind) -> Routes:
    routes = Routes(kind.name, labels.term("kind", kind.name))
    schema, many, one = SCHEMAS[kind.name], f"/{kind.name}", f"/{kind.name}/<identifier>"
    search, read, create, update, remove, restore = (
        Operation(name).on(kind.name)
        for name in ("search", "read", "create", "update", "remove", "restore")
    )

    @routes.operation(f"GET {many}", search, query=SearchQuery, gives=page_of(schema))
    def list_records(query: Parameters) -> Response:
        """Search or list"""
        return _search(kind, query)

    @routes.operation(f"GET {one}", read, gives=schema)
    def read_record(identifier: str) -> Response:
        """Read a record"""
        response = versioned(Resource.of(registry().records.get(actor(), kind, identifier)))
        response.make_conditional(request)
        return response

    @routes.operation(
        f"POST {many}", create, body=schema, query=NoteQuery, gives=schema, status=201
    )
    def create_record(body: Document, query: Parameters) -> Response:
        """Create a record, which is private unless it says otherwise"""
        record = registry().records.create(actor(), kind, body, query["note"])
        return versioned(Resource.of(record), 201, rest_url(kind.name, record.identifier))

    @routes.operation(f"PUT {one}", update, body=schema, query=NoteQuery, gives=schema)
    def replace_record(identifier: str | None, body: Document, query: Parameters) -> Response:
        """Replace a record"""
        record = registry().records.update(
            actor(), kind, identifier, body, query["note"], if_match()
        )
        return versioned(Resource.of(record))

    @routes.operation(f"PUT {many}", update, body=schema, query=NoteQuery, gives=schema)
    def replace_identified_record(body: Document, query: Parameters) -> Response:
        """Replace the record whose identifier is in the body"""
        return replace_record(None, body, query)

    @routes.operation(f"DELETE {one}", remove, query=NoteQuery, status=204)
    def remove_record(identifier: str, query: Parameters) -> Response:
        """Move a record to the recycle bin"""
        registry().records.remove(actor(), kind, identifier, query["note"], if_match())
        return no_content()

    @routes.operation(f"POST {one}/restore", restore, query=NoteQuery, gives=schema)
    def restore_record(identifier: str, query: Parameters) -> Response:
        """Bring a record back from the recycle bin, with its relationships"""
        record = registry().records.restore(actor(), kind, identifier, query["note"])
        return versioned(Resource.of(record))

    @routes.operation(f"GET {one}/quality", read, gives=QualitySchema)
    def read_quality(identifier: str) -> Response:
        """What a record lacks"""
        warnings = [*map(asdict, registry().records.quality(actor(), kind, identifier))]
        return reply("quality", {"authorityRecordIdentifier": identifier, "warnings": warnings})

    return routes


_all_kinds = Routes("records", "Records of every kind")


@_all_kinds.operation(
    "GET /records", Operation.SEARCH.on_any_kind(), query=SearchQuery, gives=page_of(None)
)
def list_all_records(query: Parameters) -> Response:
    """Search or list every kind"""
    return _search(None, query)


@_all_kinds.operation("GET /recycleBin", RECYCLING, query=PageQuery, gives=page_of(None))
def list_recycle_bin(query: Parameters) -> Response:
    """The removed records, latest first"""
    page = registry().records.recycle_bin(actor(), query["window"])
    return paged(page.total, [*map(Resource.of, page.items)], query["window"])


@_all_kinds.operation("DELETE /recycleBin/<identifier>", Operation.ERASE.on_any_kind(), status=204)
def erase_record(identifier: str) -> Response:
    """Erase a removed record for good, with its history and relationships"""
    registry().records.erase(actor(), identifier)
    return no_content()
