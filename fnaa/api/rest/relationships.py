"""Relationships: tables 3 to 5 and 9 to 11 of the paper."""

from flask import Response
from marshmallow import fields

from fnaa.api.conditions import if_match
from fnaa.api.replies import Resource, language, no_content, paged, versioned
from fnaa.api.routing import Routes
from fnaa.api.schemas import (
    NoteQuery,
    PageQuery,
    Parameters,
    RelationshipSchema,
    described,
    page_of,
)
from fnaa.model.elements import Document
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationships import ENDS
from fnaa.registry.permissions import Operation
from fnaa.store.relationships import Relationship
from fnaa.web.context import actor, registry, rest_url

blueprint = Routes(RELATIONSHIPS, "Relationships between records")

_READ, _UPDATE = Operation.READ.on(RELATIONSHIPS), Operation.UPDATE.on(RELATIONSHIPS)
_ONE = "/relationships/<identifier>"


class EndQuery(PageQuery):
    type = fields.String(load_default=None, **described("Only this type."))


class ListQuery(EndQuery):
    record = fields.String(load_default=None, **described("Only with this record at either end."))


_LISTS: Parameters = {"query": EndQuery, "gives": page_of(RelationshipSchema)}
_WRITES: Parameters = {"body": RelationshipSchema, "query": NoteQuery, "gives": RelationshipSchema}


def resources(items: list[Relationship]) -> list[Resource]:
    documents = registry().relationships.as_documents(items, language())
    return [Resource(RELATIONSHIPS, document) for document in documents]


def _one(item: Relationship, status: int = 200, location: str | None = None) -> Response:
    return versioned(resources([item])[0], status, location)


def _page(query: Parameters, record: str | None, ends: tuple[str, ...]) -> Response:
    page = registry().relationships.page(actor(), query["window"], record, ends, query["type"])
    return paged(page.total, resources(page.items), query["window"])


@blueprint.operation(
    "GET /relationships", _READ, query=ListQuery, gives=page_of(RelationshipSchema)
)
def list_relationships(query: Parameters) -> Response:
    """List relationships"""
    return _page(query, query["record"], ENDS)


@blueprint.operation("GET /relationships/domain/<identifier>", _READ, **_LISTS)
def list_from_domain(identifier: str, query: Parameters) -> Response:
    """The relationships that start at a record"""
    return _page(query, identifier, ("domain",))


@blueprint.operation("GET /relationships/range/<identifier>", _READ, **_LISTS)
def list_to_range(identifier: str, query: Parameters) -> Response:
    """The relationships that end at a record"""
    return _page(query, identifier, ("range",))


@blueprint.operation(f"GET {_ONE}", _READ, gives=RelationshipSchema)
def read_relationship(identifier: str) -> Response:
    """Read a relationship"""
    return _one(registry().relationships.get(actor(), identifier))


@blueprint.operation(
    "POST /relationships", Operation.CREATE.on(RELATIONSHIPS), status=201, **_WRITES
)
def create_relationship(body: Document, query: Parameters) -> Response:
    """Create a relationship"""
    created = registry().relationships.create(actor(), body, query["note"])
    return _one(created, 201, rest_url(RELATIONSHIPS, created.identifier))


@blueprint.operation(f"PUT {_ONE}", _UPDATE, **_WRITES)
def replace_relationship(identifier: str | None, body: Document, query: Parameters) -> Response:
    """Replace a relationship"""
    return _one(
        registry().relationships.update(actor(), identifier, body, query["note"], if_match())
    )


@blueprint.operation("PUT /relationships", _UPDATE, **_WRITES)
def replace_identified_relationship(body: Document, query: Parameters) -> Response:
    """Replace the relationship whose identifier is in the body"""
    return replace_relationship(None, body, query)


@blueprint.operation(
    f"DELETE {_ONE}", Operation.REMOVE.on(RELATIONSHIPS), query=NoteQuery, status=204
)
def remove_relationship(identifier: str, query: Parameters) -> Response:
    """Remove a relationship"""
    registry().relationships.remove(actor(), identifier, query["note"], if_match())
    return no_content()


@blueprint.operation(
    f"POST {_ONE}/restore",
    Operation.RESTORE.on(RELATIONSHIPS),
    query=NoteQuery,
    gives=RelationshipSchema,
)
def restore_relationship(identifier: str, query: Parameters) -> Response:
    """Bring a removed relationship back"""
    return _one(registry().relationships.restore(actor(), identifier, query["note"]))
