"""Requests to join an institution."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.replies import paged, reply
from fnaa.api.routing import Routes
from fnaa.api.schemas import NoteQuery, PageQuery, Parameters, described, one_of, page_of, texts
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.registry.access.access_requests import DECIDING, ShownRequest
from fnaa.registry.permissions import Permission
from fnaa.store.access_requests import STATES, RequestFilter
from fnaa.web.context import actor, registry, rest_url

blueprint = Routes("accessRequests", "Asking to join an institution, and deciding who does")

_ONE = "/accessRequests/<int:number>"
_READING = [Permission.OWN_ACCOUNT, DECIDING]
_INSTITUTION = described("The identifier of a producing entity.")


class AccessRequestSchema(Schema):
    id = fields.Integer(required=True)
    state = one_of(STATES, required=True)
    user = fields.String()
    title = fields.String(**described("The user's full name."))
    email = fields.String()
    institution = fields.String(**_INSTITUTION)
    institutionName = fields.String(allow_none=True)
    note = fields.String()
    created = fields.String()
    modified = fields.String()
    decider = fields.String(allow_none=True)
    group = fields.String(allow_none=True, **described("The group that acceptance gave."))
    answer = fields.String(allow_none=True, **described("The decider's note."))
    actions = texts(**described("What the caller may do with it now."))


class AccessNoteSchema(Schema):
    note = fields.String(load_default=None)


class AskingSchema(AccessNoteSchema):
    institution = fields.String(required=True, **_INSTITUTION)


class AdmissionSchema(AccessNoteSchema):
    group = fields.String(required=True, **described("It may give no more than you hold."))


class AccessRequestQuery(PageQuery):
    state = fields.List(one_of(STATES), load_default=list)
    institution = fields.String(load_default=None, **_INSTITUTION)


def _document(shown: ShownRequest) -> Document:
    request, user = shown.request, shown.user
    return {
        "id": request.id,
        "state": request.state,
        "user": user.name,
        "title": user.title,
        "email": user.email,
        "institution": shown.identifier,
        "institutionName": shown.institution.name if shown.institution else None,
        "note": request.note,
        "created": request.created,
        "modified": request.modified,
        "decider": request.decider or None,
        "group": request.group_name or None,
        "answer": request.answer or None,
        "actions": shown.actions,
    }


def _reply(shown: ShownRequest, status: int = 200) -> Response:
    location = rest_url("accessRequests", shown.request.id) if status == 201 else None
    return reply("accessRequest", _document(shown), status, location)


@blueprint.operation(
    "POST /accessRequests",
    Permission.OWN_ACCOUNT,
    any_user=True,
    body=AskingSchema,
    gives=AccessRequestSchema,
    status=201,
)
def ask(body: Document) -> Response:
    """Ask to join an institution"""
    return _reply(registry().access_requests.ask(actor(), body["institution"], body["note"]), 201)


@blueprint.operation(
    "GET /accessRequests",
    _READING,
    any_user=True,
    query=AccessRequestQuery,
    gives=page_of(AccessRequestSchema),
)
def list_all(query: Parameters) -> Response:
    """Your own requests and those that you may decide, latest first"""
    institution = (key_of(query["institution"]) or 0) if query["institution"] else None
    wanted = RequestFilter(institution=institution, states=tuple(query["state"]))
    page = registry().access_requests.page(actor(), wanted, query["window"])
    return paged(page.total, [*map(_document, page.items)], query["window"])


@blueprint.operation(f"GET {_ONE}", _READING, any_user=True, gives=AccessRequestSchema)
def read(number: int) -> Response:
    """Read one"""
    return _reply(registry().access_requests.get(actor(), number))


@blueprint.operation(
    f"POST {_ONE}/accept", DECIDING, body=AdmissionSchema, gives=AccessRequestSchema
)
def accept(number: int, body: Document) -> Response:
    """Take the user into the institution, and into a group"""
    return _reply(registry().access_requests.accept(actor(), number, body["group"], body["note"]))


@blueprint.operation(
    f"POST {_ONE}/reject",
    DECIDING,
    body=AccessNoteSchema,
    query=NoteQuery,
    gives=AccessRequestSchema,
)
def reject(number: int, body: Document, query: Parameters) -> Response:
    """Reject it, with a note"""
    return _reply(registry().access_requests.reject(actor(), number, body["note"] or query["note"]))


@blueprint.operation(
    f"POST {_ONE}/withdraw", Permission.OWN_ACCOUNT, any_user=True, gives=AccessRequestSchema
)
def withdraw(number: int) -> Response:
    """Withdraw your own request"""
    return _reply(registry().access_requests.withdraw(actor(), number))
