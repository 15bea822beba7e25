"""The registry and the caller of the request in hand."""

from contextlib import suppress
from functools import lru_cache
from urllib.parse import urlencode

from flask import current_app, g, request
from werkzeug.sansio.utils import get_current_url
from werkzeug.wrappers import Request

from fnaa.errors import Forbidden, NotSignedIn
from fnaa.formats.writing import Site
from fnaa.messages import Message
from fnaa.model.elements import Kind
from fnaa.registry import Registry
from fnaa.registry.permissions import Actor
from fnaa.store.tokens import SESSION
from fnaa.web import gateway, sessions
from fnaa.web.negotiation import preferred_type

REST = "/core/rest"


def registry() -> Registry:
    found: Registry = current_app.extensions["fnaa"]
    return found


def actor() -> Actor:
    """Wrong credentials are refused, even where none were needed."""
    found: Actor | None = g.get("actor")
    if found is None:
        found = g.actor = _identify()
        request.environ[gateway.USER] = found.name if found.user_id else None
    return found


def _identify() -> Actor:
    authentication = registry().authentication
    if "HTTP_AUTHORIZATION" not in request.environ:
        # The portal checks its own forms, so that it can keep what was typed.
        is_safe = request.method in sessions.SAFE_METHODS or g.get("in_portal")
        if (secret := sessions.session_token()) and (is_safe or sessions.has_csrf_token()):
            with suppress(NotSignedIn):
                return authentication.by_token(secret, SESSION)
        return authentication.visitor()
    credentials = request.authorization
    if credentials and credentials.type == "basic":
        if request.method not in sessions.SAFE_METHODS and sessions.is_cross_site():
            # A browser adds a password that it remembers to any site's form.
            raise Forbidden(Message("This form was sent from another site."))
        name, password = credentials.username or "", credentials.password or ""
        return authentication.by_password(name, password, client_address())
    if credentials and credentials.type == "bearer":
        return authentication.by_token(credentials.token or "")
    raise NotSignedIn(Message("Expected HTTP Basic credentials or a bearer token."))


def prefers_html() -> bool:
    offered = ("application/xml", "text/html", "application/json")
    return preferred_type(request, offered) == "text/html"


def client_address() -> str:
    return request.remote_addr or ""


def base_url() -> str:
    return site().base_url


def site_of(request: Request, registry: Registry) -> Site:
    settings = registry.settings
    address = settings.base_url or _root(request.scheme, request.host, request.root_path)
    return Site(settings.registry_name, address)


@lru_cache(maxsize=64)
def _root(scheme: str, host: str, path: str) -> str:
    return get_current_url(scheme, host, path).rstrip("/")


def site() -> Site:
    return site_of(request, registry())


def rest_url(*steps: object) -> str:
    return "/".join((base_url() + REST, *map(str, steps)))


def propose_url(kind: Kind, **known: str) -> str:
    """The portal's form for a new record, with what is known of it filled in."""
    return f"{base_url()}/new/{kind.name}?{urlencode({n: v for n, v in known.items() if v})}"
