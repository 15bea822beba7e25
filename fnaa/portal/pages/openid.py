"""Signing in through an OpenID Connect provider, when one is set."""

from functools import cache
from typing import Any

from flask import Flask, current_app, flash, redirect, request, session, url_for
from flask.typing import ResponseReturnValue

from fnaa.errors import NotFound, Problem
from fnaa.messages import Message
from fnaa.portal import messages
from fnaa.portal.languages import _
from fnaa.portal.routing import OPEN, Pages, local_address, start_session
from fnaa.settings import Settings
from fnaa.web.context import actor, base_url, registry

pages = Pages("openid")

_RETURN_PATH = "/account/openid/return"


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


def _failed(error: Exception) -> ResponseReturnValue:
    current_app.logger.warning("OpenID Connect sign-in failed: %s", type(error).__name__)
    general = _("The identity provider did not sign you in.")
    flash(messages.say(error.detail) if isinstance(error, Problem) else general)
    return redirect(url_for("account.sign_in"))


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
        claims = client.authorize_access_token()["userinfo"]
        start_session(registry().sessions.open_by_provider(actor(), claims))
    except (AuthlibBaseError, JoseError, OSError, KeyError, ValueError, Problem) as error:
        return _failed(error)
    return redirect(target)
