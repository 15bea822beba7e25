"""OAuth 2 client credentials. A client is a user, and its secret one of that user's tokens."""

from typing import Any
from urllib.parse import unquote, unquote_plus

from authlib.integrations.flask_oauth2 import AuthorizationServer
from authlib.oauth2.rfc6749 import ClientMixin, InsecureTransportError, InvalidScopeError
from authlib.oauth2.rfc6749.grants import ClientCredentialsGrant
from flask import Response, jsonify, request

from fnaa.api.problems import BASIC_CHALLENGE
from fnaa.api.routing import OPEN, Routes
from fnaa.errors import Invalid, NotSignedIn
from fnaa.registry.access.api_tokens import ACCESS_LIFETIME
from fnaa.registry.permissions import Actor
from fnaa.store.tokens import PERSONAL
from fnaa.web.context import client_address, registry

blueprint = Routes("oauth", "OAuth 2 for integrating systems", prefix="")


class _Client(ClientMixin):  # type: ignore[misc]
    actor: Actor

    def __init__(self, name: str) -> None:
        self.name = name

    def check_client_secret(self, secret: str, or_else: str = "") -> bool:
        authentication = registry().authentication
        try:
            self.actor = authentication.by_token(secret, PERSONAL)
        except NotSignedIn:
            try:
                self.actor = authentication.by_password(
                    self.name, secret, client_address(), or_else
                )
            except NotSignedIn:
                return False
        return self.actor.name.lower() == self.name.lower()

    def check_endpoint_auth_method(self, method: str, endpoint: str) -> bool:
        return True

    def check_grant_type(self, grant_type: str) -> bool:
        return True


def _by_basic(*_: Any) -> _Client | None:
    """Credentials are form-encoded, so `+` is a space. Many clients mean a plus by it."""
    sent = request.authorization
    if not (sent and sent.type == "basic" and sent.username and sent.password):
        return None
    client, secret = _Client(unquote_plus(sent.username)), sent.password
    return client if client.check_client_secret(unquote_plus(secret), unquote(secret)) else None


class _Grant(ClientCredentialsGrant):  # type: ignore[misc]
    TOKEN_ENDPOINT_AUTH_METHODS = ("client_secret_basic", "client_secret_post")


def _issue(client: _Client, scope: str | None = None, **_: Any) -> dict[str, Any]:
    try:
        token, secret = registry().tokens.access_token(client.actor, (scope or "").split())
    except Invalid:
        raise InvalidScopeError() from None
    lifetime = int(ACCESS_LIFETIME.total_seconds())
    issued = {"access_token": secret, "token_type": "Bearer", "expires_in": lifetime}
    return issued | ({"scope": token.scope} if token.scope else {})


_server = AuthorizationServer(query_client=_Client, save_token=lambda token, request: None)
_server.register_token_generator("default", _issue)
_server.register_client_auth_method("client_secret_basic", _by_basic)
_server.register_grant(_Grant)


def _fault() -> str | None:
    """A parameter with no value counts as left out."""
    if any(len([*filter(None, values)]) > 1 for values in request.values.listvalues()):
        return "A parameter is repeated."
    if not request.values.get("grant_type"):
        return "The parameter grant_type is missing."
    is_basic = request.authorization and request.authorization.type == "basic"
    if is_basic and request.form.get("client_secret"):
        return "Send the secret in the Authorization header or in the body, not in both."
    return None


def _invalid_request(description: str) -> Response:
    response = jsonify(error="invalid_request", error_description=description)
    response.status_code = 400
    response.cache_control.no_store = True
    return response


@blueprint.operation("POST /oauth/token", OPEN, gives="application/json")
def token() -> Response:
    """Exchange client credentials for an access token, as in RFC 6749"""
    if fault := _fault():
        return _invalid_request(fault)
    try:
        response: Response = _server.create_token_response()
    except InsecureTransportError:
        return _invalid_request("Use HTTPS, or localhost.")
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = f'{BASIC_CHALLENGE}, error="invalid_client"'
    return response
