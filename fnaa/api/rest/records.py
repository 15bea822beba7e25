"""The four kinds of record: tables 2 and 6 to 8 of the paper, and the recycle bin."""

from dataclasses import asdict

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.conditions import if_match
from fnaa.api.replies import Resource, no_content, paged, reply, versioned
from fnaa.api.representations import FormatQuery, represented
from fnaa.api.routing import Routes
from fnaa.api.schemas import SCHEMAS, NoteQuery, PageQuery, Parameters, page_of
from fnaa.model import labels
from fnaa.model.elements import Document, Kind
from fnaa.registry.permissions import Operation
from fnaa.registry.records import RECYCLING
from fnaa.web.context import actor, registry, rest_url


class WarningSchema(Schema):
    code = fields.String()
    path = fields.String()
    message = fields.String()
    value = fields.String()


class QualitySchema(Schema):
    authorityRecordIdentifier = fields.String()
    warnings = fields.List(fields.Nested(WarningSchema))


def routes_for(kind: Kind) -> Routes:
    routes = Routes(kind.name, labels.term("kind", kind.name))
    schema, many, one = SCHEMAS[kind.name], f"/{kind.name}", f"/{kind.name}/<identifier>"
    read, create, update, remove, restore = (
        Operation(name).on(kind.name) for name in ("read", "create", "update", "remove", "restore")
    )

    @routes.operation(f"GET {one}", read, query=FormatQuery, gives=schema)
    def read_record(identifier: str, query: Parameters) -> Response:
        """Read a record"""
        return represented(registry().records.get(actor(), kind, identifier), query["format"])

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


recycle_bin = Routes("recycleBin", "Removed records")


@recycle_bin.operation("GET /recycleBin", RECYCLING, query=PageQuery, gives=page_of(None))
def list_recycle_bin(query: Parameters) -> Response:
    """The removed records, latest first"""
    page = registry().records.recycle_bin(actor(), query["window"])
    return paged(page.total, [*map(Resource.of, page.items)], query["window"])


@recycle_bin.operation("DELETE /recycleBin/<identifier>", Operation.ERASE.on_any_kind(), status=204)
def erase_record(identifier: str) -> Response:
    """Erase a removed record for good, with its history and relationships"""
    registry().records.erase(actor(), identifier)
    return no_content()
