"""The registry and the caller of the request in hand."""

from flask import current_app, g, request

from fnaa.errors import NotSignedIn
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
    accounts = registry().accounts
    if "HTTP_AUTHORIZATION" not in request.environ:
        return accounts.visitor()
    credentials = request.authorization
    if credentials and credentials.type == "basic":
        return accounts.sign_in(credentials.username or "", credentials.password or "")
    raise NotSignedIn("Expected HTTP Basic credentials.")


def base_url() -> str:
    return registry().settings.base_url or request.url_root.rstrip("/")


def rest_url(*steps: object) -> str:
    return "/".join((base_url() + REST, *map(str, steps)))
