"""OAuth 2 client credentials. A client is a user, and its secret one of that user's tokens."""

from typing import Any

from authlib.integrations.flask_oauth2 import AuthorizationServer
from authlib.oauth2.rfc6749 import ClientMixin, InsecureTransportError, InvalidScopeError
from authlib.oauth2.rfc6749.grants import ClientCredentialsGrant
from flask import Response, jsonify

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

    def check_client_secret(self, secret: str) -> bool:
        authentication = registry().authentication
        try:
            self.actor = authentication.by_token(secret, PERSONAL)
        except NotSignedIn:
            try:
                self.actor = authentication.by_password(self.name, secret, client_address())
            except NotSignedIn:
                return False
        return self.actor.name.lower() == self.name.lower()

    def check_endpoint_auth_method(self, method: str, endpoint: str) -> bool:
        return True

    def check_grant_type(self, grant_type: str) -> bool:
        return True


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
_server.register_grant(_Grant)


@blueprint.operation("POST /oauth/token", OPEN, gives="application/json")
def token() -> Response:
    """Exchange client credentials for an access token, as in RFC 6749"""
    try:
        response: Response = _server.create_token_response()
    except InsecureTransportError:
        response = jsonify(error="invalid_request", error_description="Use HTTPS, or localhost.")
        response.status_code = 400
    return response
