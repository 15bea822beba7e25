"""The portal's sign-in. The cookie holds a token, so signing out ends it on every machine."""

from flask import request, session
from flask_wtf.csrf import validate_csrf
from wtforms import ValidationError

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
TOKEN = "token"


def is_cross_site() -> bool:
    return request.headers.get("Sec-Fetch-Site") == "cross-site"


def has_csrf_token() -> bool:
    try:
        validate_csrf(request.headers.get("X-CSRFToken") or request.form.get("csrf_token"))
    except (ValidationError, TypeError):
        return False
    return True


def session_token() -> str | None:
    return session.get(TOKEN)
