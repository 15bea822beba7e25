"""One's own account and tokens."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.replies import no_content, paged, reply
from fnaa.api.rest.directory import AllQuery, PermissionSchema, UserSchema, explained
from fnaa.api.routing import OPEN, Routes
from fnaa.api.schemas import Parameters, described, page_of, texts
from fnaa.model.elements import Document
from fnaa.registry.access.api_tokens import USUAL_DAYS
from fnaa.registry.paging import Page
from fnaa.registry.permissions import SCOPES, Permission
from fnaa.store.principals import USER
from fnaa.store.tokens import Token
from fnaa.web.context import actor, client_address, registry, rest_url

blueprint = Routes("ownAccount", "Your own account and tokens")

_TOKENS = [Permission.OWN_TOKENS, Permission.UPDATE_USERS]


class _DetailsSchema(Schema):
    title = fields.String()
    email = fields.String()


class RegistrationSchema(_DetailsSchema):
    name = fields.String(required=True)
    password = fields.String(required=True)


class AccountChangeSchema(_DetailsSchema):
    currentPassword = fields.String(required=True)
    password = fields.String()


class ResetRequestSchema(Schema):
    name = fields.String(required=True, **described("A user's name or e-mail address."))


class ResetSchema(Schema):
    token = fields.String(required=True)
    password = fields.String(required=True)


class NewTokenSchema(Schema):
    name = fields.String(load_default="")
    scopes = texts(
        load_default=list, **described(f"{', '.join(SCOPES)} or permissions. None is all.")
    )
    days = fields.Integer(load_default=USUAL_DAYS)


class TokenSchema(Schema):
    id = fields.Integer()
    name = fields.String()
    scopes = texts()
    created = fields.String()
    expires = fields.String()
    token = fields.String(**described("The secret, shown only when it is made."))


class OwnerQuery(AllQuery):
    user = fields.String(load_default=None, **described("For an administrator: whose tokens."))


@blueprint.operation(
    "POST /register", Permission.REGISTER, body=RegistrationSchema, gives=UserSchema, status=201
)
def register(body: Document) -> Response:
    """Make an account that can read"""
    user = registry().accounts.register(actor(), body, client_address())
    return reply(USER, user, 201, rest_url("account"))


@blueprint.operation("GET /account", Permission.OWN_ACCOUNT, gives=UserSchema)
def read_account() -> Response:
    """Your account"""
    return reply(USER, registry().directory.get(actor(), USER, actor().name))


@blueprint.operation(
    "GET /account/permissions",
    Permission.OWN_ACCOUNT,
    query=AllQuery,
    gives=page_of(PermissionSchema),
)
def explain_account(query: Parameters) -> Response:
    """All that you may do, and through which groups"""
    return explained(registry().directory.explain(actor(), USER, actor().name), query)


@blueprint.operation(
    "PUT /account", Permission.OWN_ACCOUNT, body=AccountChangeSchema, gives=UserSchema
)
def change_account(body: Document) -> Response:
    """Change your password, name or e-mail address"""
    return reply(
        USER, registry().accounts.change(actor(), body["currentPassword"], body, client_address())
    )


@blueprint.operation("POST /passwordResets", OPEN, body=ResetRequestSchema, status=204)
def request_reset(body: Document) -> Response:
    """Have a reset code sent by e-mail. The reply is the same for any name"""
    registry().accounts.request_reset(body["name"], client_address())
    return no_content()


@blueprint.operation("PUT /passwordResets", OPEN, body=ResetSchema, status=204)
def reset_password(body: Document) -> Response:
    """Set a new password with a reset code"""
    registry().accounts.reset(body["token"], body["password"])
    return no_content()


def _described(token: Token) -> Document:
    same = {name: getattr(token, name) for name in ("id", "name", "created", "expires")}
    return same | {"scopes": token.scope.split()}


@blueprint.operation("GET /tokens", _TOKENS, query=OwnerQuery, gives=page_of(TokenSchema))
def list_tokens(query: Parameters) -> Response:
    """Your personal tokens"""
    page = Page.cut(registry().tokens.all(actor(), query["user"]), query["window"])
    return paged(page.total, [*map(_described, page.items)], query["window"])


@blueprint.operation(
    "POST /tokens",
    _TOKENS,
    body=NewTokenSchema,
    query=OwnerQuery,
    gives=TokenSchema,
    status=201,
    gives_secret=True,
)
def create_token(body: Document, query: Parameters) -> Response:
    """Make a personal token"""
    token, secret = registry().tokens.create(actor(), user=query["user"], **body)
    response = reply(
        "token", _described(token) | {"token": secret}, 201, rest_url("tokens", token.id)
    )
    response.cache_control.no_store = True
    return response


@blueprint.operation("DELETE /tokens/<int:number>", _TOKENS, query=OwnerQuery, status=204)
def revoke_token(number: int, query: Parameters) -> Response:
    """Revoke a token, and the access tokens obtained with it"""
    registry().tokens.revoke(actor(), number, query["user"])
    return no_content()
