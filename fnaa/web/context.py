"""The registry and the caller of the request in hand."""

from flask import current_app, g, request

from fnaa.errors import NotSignedIn
from fnaa.formats.writing import Site
from fnaa.registry import Registry
from fnaa.registry.permissions import Actor

REST = "/core/rest"


def registry() -> Registry:
    found: Registry = current_app.extensions["fnaa"]
    return found


def actor() -> Actor:
    """Wrong credentials are refused, even where none were needed."""
    found: Actor | None = g.get("actor")
    if found is None:
        found = g.actor = _identify()
    return found


def _identify() -> Actor:
    authentication = registry().authentication
    if "HTTP_AUTHORIZATION" not in request.environ:
        return authentication.visitor()
    credentials = request.authorization
    if credentials and credentials.type == "basic":
        name, password = credentials.username or "", credentials.password or ""
        return authentication.by_password(name, password, client_address())
    if credentials and credentials.type == "bearer":
        return authentication.by_token(credentials.token or "")
    raise NotSignedIn("Expected HTTP Basic credentials or a bearer token.")


def client_address() -> str:
    return request.remote_addr or ""


def base_url() -> str:
    return registry().settings.base_url or request.url_root.rstrip("/")


def site() -> Site:
    return Site(registry().settings.registry_name, base_url())


def rest_url(*steps: object) -> str:
    return "/".join((base_url() + REST, *map(str, steps)))
