"""The names in relationships that have no record yet."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.replies import paged, reply
from fnaa.api.routing import Routes
from fnaa.api.schemas import NoteQuery, PageQuery, Parameters, described, page_of, page_size, texts
from fnaa.model.elements import Document
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.registry.named_ends import RESOLVING, NamedEnd
from fnaa.registry.permissions import Operation
from fnaa.web.context import actor, propose_url, registry

blueprint = Routes("namedEnds", "Names with no record")


class NamedEndSchema(Schema):
    name = fields.String()
    identifier = fields.String(**described("What its source knows it by."))
    type = fields.String()
    relationship = fields.String(**described("The first that has this name."))
    uses = fields.Integer()
    candidates = texts()
    proposeUrl = fields.String()


class ResolutionSchema(Schema):
    record = fields.String(required=True)


class ResolvedSchema(Schema):
    resolved = fields.Integer()


class NamedEndsQuery(PageQuery):
    maximumRecords = page_size(20)


def _described(one: NamedEnd) -> Document:
    return {
        "name": one.name,
        "identifier": one.identifier,
        "type": one.type.name,
        "relationship": one.example.identifier,
        "uses": one.uses,
        "candidates": [match.record.identifier for match in one.candidates],
        "proposeUrl": propose_url(one.kind, name=one.name, identifier=one.identifier),
    }


@blueprint.operation(
    "GET /namedEnds", RESOLVING, query=NamedEndsQuery, gives=page_of(NamedEndSchema)
)
def list_named_ends(query: Parameters) -> Response:
    """The most used first, each with the records that it may stand for"""
    page = registry().named_ends.page(actor(), query["window"])
    return paged(page.total, [*map(_described, page.items)], query["window"])


@blueprint.operation(
    "POST /relationships/<identifier>/resolve",
    Operation.UPDATE.on(RELATIONSHIPS),
    body=ResolutionSchema,
    query=NoteQuery,
    gives=ResolvedSchema,
)
def resolve(identifier: str, body: Document, query: Parameters) -> Response:
    """Put a record in place of its named end, and of that name in all others of its type"""
    count = registry().named_ends.resolve(actor(), identifier, body["record"], query["note"])
    return reply("resolution", {"resolved": count})
