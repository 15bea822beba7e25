"""Signing in through an OpenID Connect provider, when one is set."""

import re
from functools import cache
from typing import Any

from flask import Flask, current_app, flash, redirect, request, session, url_for
from flask.typing import ResponseReturnValue

from fnaa.errors import NotFound, NotSignedIn, Problem
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.portal import messages
from fnaa.portal.languages import _
from fnaa.portal.routing import OPEN, Pages, local_address, start_session
from fnaa.registry.access.sessions import VERIFYING_CLAIMS
from fnaa.settings import Settings
from fnaa.web.context import actor, base_url, registry

pages = Pages("openid")

_RETURN_PATH = "/account/openid/return"
_PROFILE_CLAIMS = ("preferred_username", "name")
_ADDRESS_CLAIMS = ("email", *VERIFYING_CLAIMS)
_LIKE_A_TOKEN = re.compile(r"[\w-]{32,}(\.[\w-]+)*")


@cache
def _client_for(settings: Settings) -> Any:
    from authlib.integrations.flask_client import OAuth  # Slow to import, and optional.

    if not settings.oidc_issuer:
        raise NotFound(Message("No OpenID Connect provider is set."))
    return OAuth(Flask(__name__)).register(
        "provider",
        client_id=settings.oidc_client_id,
        client_secret=settings.oidc_client_secret,
        server_metadata_url=f"{settings.oidc_issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": 15,
        },
    )


def _for_the_log(error: Exception) -> str:
    """A provider's words may quote what it was sent, and a visitor can write them in an address."""
    said = [getattr(error, name, None) for name in ("error", "description")]
    text = ": ".join(map(str, filter(None, said))) or str(error)
    for secret in filter(None, (request.args.get("code"), registry().settings.oidc_client_secret)):
        text = text.replace(secret, "…")
    text = "".join(c if c.isprintable() else " " for c in _LIKE_A_TOKEN.sub("…", text))
    return f"{type(error).__name__}: {text[:300]}"


def _failed(error: Exception) -> ResponseReturnValue:
    current_app.logger.warning("OpenID Connect sign-in failed: %s", _for_the_log(error))
    general = _("The identity provider did not sign you in.")
    flash(messages.say(error.detail) if isinstance(error, Problem) else general, "bad")
    return redirect(url_for("account.sign_in", next=session.get("next")))


def _claims(client: Any) -> Document:
    """Those of the ID token. A provider may keep the profile for its UserInfo endpoint."""
    from authlib.common.errors import AuthlibBaseError

    token = client.authorize_access_token()
    claims = dict(token["userinfo"])
    has_address = claims.get("email") and any(name in claims for name in VERIFYING_CLAIMS)
    is_whole = has_address and all(map(claims.get, _PROFILE_CLAIMS))
    if is_whole or not client.load_server_metadata().get("userinfo_endpoint"):
        return claims
    try:
        more = client.userinfo(token=token)
    except (AuthlibBaseError, OSError, TypeError, ValueError) as error:
        # The ID token is enough to tell who it is.
        current_app.logger.warning("OpenID Connect UserInfo failed: %s", _for_the_log(error))
        return claims
    if more.get("sub") != claims["sub"]:
        raise NotSignedIn(Message("The identity provider sent the profile of someone else."))
    claims |= {name: claims.get(name) or more.get(name) for name in _PROFILE_CLAIMS}
    if more.get("email") and not has_address:
        # Together, so that one's word never vouches for the other's address.
        claims |= {name: more.get(name) for name in _ADDRESS_CLAIMS}
    return claims


@pages.page("GET /account/openid", OPEN)
def start() -> ResponseReturnValue:
    client = _client_for(registry().settings)
    session["next"] = local_address(request.args.get("next"))
    try:
        response: ResponseReturnValue = client.authorize_redirect(base_url() + _RETURN_PATH)
    except (OSError, ValueError, RuntimeError) as error:
        return _failed(error)
    return response


@pages.page(f"GET {_RETURN_PATH}", OPEN)
def finish() -> ResponseReturnValue:
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError

    client, target = _client_for(registry().settings), local_address(session.get("next"))
    try:
        start_session(registry().sessions.open_by_provider(actor(), _claims(client)))
    except (AuthlibBaseError, JoseError, OSError, KeyError, ValueError, Problem) as error:
        return _failed(error)
    return redirect(target)
