"""Changing the maintainer of many records."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.replies import reply
from fnaa.api.routing import Routes
from fnaa.api.schemas import NoteQuery, Parameters, described
from fnaa.errors import Invalid
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.registry.permissions import Permission
from fnaa.search import cql
from fnaa.web.context import actor, registry

blueprint = Routes("transfers", "Changing maintainers")


class TransferSchema(Schema):
    query = fields.String(required=True, **described("CQL. It finds private records too."))
    maintainer = fields.String(
        required=True, allow_none=True, **described("An institution. Empty or null for none.")
    )


class TransferQuery(NoteQuery):
    preview = fields.Boolean(load_default=False, **described("Count, and change nothing."))


class TransferredSchema(Schema):
    found = fields.Integer()
    changed = fields.Integer(**described("Those that had another maintainer."))


@blueprint.operation(
    "POST /records/maintainer",
    Permission.CHANGE_MAINTAINERS,
    body=TransferSchema,
    query=TransferQuery,
    gives=TransferredSchema,
)
def change_maintainer(body: Document, query: Parameters) -> Response:
    """Give every record that a search finds to an institution"""
    if not body["query"].strip():
        expected = Message("expected a query; for every record, it is cql.allRecords = 1")
        raise Invalid.at("query", expected)
    transfer = registry().transfers.transfer(
        actor(), cql.parse(body["query"]), body["maintainer"], query["note"], query["preview"]
    )
    return reply("transfer", transfer._asdict())
