"""The types of relationship."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.replies import no_content, paged, reply
from fnaa.api.routing import Routes
from fnaa.api.schemas import PageQuery, Parameters, described, one_of, page_of, schema_of, texts
from fnaa.model.elements import Document
from fnaa.model.labels import LANGUAGES
from fnaa.model.relationship_types import ATTRIBUTE_TYPES, CATEGORIES, END_KINDS, RelationshipType
from fnaa.registry.paging import Page
from fnaa.registry.permissions import Permission
from fnaa.registry.preconditions import target_of
from fnaa.web.context import actor, registry, rest_url

blueprint = Routes("relationshipTypes", "The types of relationship")

_ROOT = "relationshipType"
_ONE = "/relationshipTypes/<name>"
LabelsSchema = schema_of("Labels", {language: fields.String() for language in LANGUAGES})


class AttributeSchema(Schema):
    name = fields.String(required=True)
    type = one_of(ATTRIBUTE_TYPES)
    required = fields.Boolean()
    choices = texts()


class RelationshipTypeSchema(Schema):
    name = fields.String(required=True)
    labels = fields.Nested(LabelsSchema)
    inverseLabels = fields.Nested(LabelsSchema)
    domainKind = one_of(END_KINDS, required=True)
    rangeKind = one_of(END_KINDS, required=True)
    category = one_of(CATEGORIES)
    symmetric = fields.Boolean()
    acyclic = fields.Boolean(**described("Whether the type forbids cycles."))
    attributes = fields.List(fields.Nested(AttributeSchema))


_WRITES: Parameters = {"body": RelationshipTypeSchema, "gives": RelationshipTypeSchema}


@blueprint.operation(
    "GET /relationshipTypes",
    Permission.READ_TYPES,
    query=PageQuery,
    gives=page_of(RelationshipTypeSchema),
)
def list_types(query: Parameters) -> Response:
    """List the types"""
    page = Page.cut([*registry().relationship_types.all(actor()).values()], query["window"])
    return paged(page.total, [type_.to_document() for type_ in page.items], query["window"])


@blueprint.operation(f"GET {_ONE}", Permission.READ_TYPES, gives=RelationshipTypeSchema)
def read_type(name: str) -> Response:
    """Read a type"""
    return reply(_ROOT, registry().relationship_types.get(actor(), name).to_document())


@blueprint.operation("POST /relationshipTypes", Permission.CREATE_TYPES, status=201, **_WRITES)
def create_type(body: Document) -> Response:
    """Create a type"""
    type_ = RelationshipType.from_document(body)
    registry().relationship_types.create(actor(), type_)
    return reply(_ROOT, type_.to_document(), 201, rest_url("relationshipTypes", type_.name))


@blueprint.operation(f"PUT {_ONE}", Permission.UPDATE_TYPES, **_WRITES)
def replace_type(name: str, body: Document) -> Response:
    """Replace a type, unless that would invalidate a stored relationship"""
    target_of(body, "name", name)
    type_ = RelationshipType.from_document(body)
    registry().relationship_types.update(actor(), type_)
    return reply(_ROOT, type_.to_document())


@blueprint.operation(f"DELETE {_ONE}", Permission.REMOVE_TYPES, status=204)
def remove_type(name: str) -> Response:
    """Remove a type that is not in use"""
    registry().relationship_types.remove(actor(), name)
    return no_content()
