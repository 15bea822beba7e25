"""The WSGI application."""

import errno
from functools import wraps
from typing import Any

from flask import Flask, Response, current_app, g, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from fnaa import api, portal
from fnaa.api import problems
from fnaa.api.sru import visitor_search
from fnaa.errors import Moved, Problem, TooLarge, Unavailable
from fnaa.messages import Message
from fnaa.portal import errors
from fnaa.portal.pages import records
from fnaa.portal.routing import View
from fnaa.registry import Registry
from fnaa.settings import Settings
from fnaa.web import compression, gateway, logs, sessions, threads
from fnaa.web.context import base_url, prefers_html
from fnaa.web.requests import Request


def create_app(settings: Settings | None = None) -> Flask:
    """With no settings, they come from the environment."""
    registry = Registry(settings or Settings.from_environment())
    registry.database.writers.around_turn = registry.uploads.around_task = threads.aside
    logs.configure()
    app = Flask(__name__, static_folder=None)
    app.request_class = Request
    app.extensions["fnaa"] = registry
    app.secret_key = registry.secret()
    limit = registry.settings.max_body_bytes
    app.config.update(MAX_CONTENT_LENGTH=limit, MAX_FORM_MEMORY_SIZE=limit, MAX_FORM_PARTS=50_000)
    # These hooks run in reverse, so this one sees the headers that the others add.
    app.after_request(_note_secrets)
    api.install(app)
    portal.install(app)
    _share_permanent_address(app)
    for failure in (Problem, HTTPException):
        app.register_error_handler(failure, _answer)

    app.register_error_handler(OSError, _answer_full_disk)

    @app.before_request
    def admit() -> None:
        request.environ[gateway.ROUTE] = request.url_rule.rule if request.url_rule else "none"
        if refusal := request.environ.get(gateway.REFUSAL):
            raise refusal
        if not app.testing:
            registry.background.start()

    inner = visitor_search.before(app.wsgi_app, lambda: app.extensions["fnaa"])
    app.wsgi_app = gateway.around(inner, registry.settings)  # type: ignore[method-assign,assignment]
    # A server may fork after this, and its workers must not share a connection.
    registry.close()
    return app


def _note_secrets(response: Response) -> Response:
    environ = request.environ
    is_signed_in = "HTTP_AUTHORIZATION" in environ or environ.get(gateway.USER)
    # A POST may give a token, unless it is one that any site's scripts may read, such as a search.
    is_read = (
        request.method in sessions.SAFE_METHODS or "Access-Control-Allow-Origin" in response.headers
    )
    environ[compression.SECRET] = is_signed_in or "csrf_token" in g or not is_read
    return response


def _share_permanent_address(app: Flask) -> None:
    """A browser gets the portal's page there, and a program the API's reply."""
    for_programs: Any = app.view_functions["site.permanent_address"]

    @wraps(for_programs)
    def negotiated(identifier: str) -> ResponseReturnValue:
        view: View = (
            records.show if prefers_html() and "format" not in request.args else for_programs
        )
        return view(identifier=identifier)

    app.view_functions["site.permanent_address"] = negotiated


def _answer_full_disk(error: OSError) -> ResponseReturnValue:
    if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        raise error
    return _answer(Unavailable(Message("The server has no room on its disk. Try again later.")))


def _answer(error: Problem | HTTPException) -> ResponseReturnValue:
    if isinstance(error, Problem) and error.status >= 500:
        current_app.logger.error("%s (%s)", error.detail, error.__cause__)
    if isinstance(error, RequestEntityTooLarge):
        most = request.max_content_length
        error = TooLarge(
            Message("The request is too large. The limit is {most:,} bytes.", most=most)
        )
    if isinstance(error, Moved) and request.method in ("GET", "HEAD"):
        path = request.path.replace(error.identifier, error.survivor)
        query = request.query_string.decode("latin-1")
        response = redirect(base_url() + path + (query and f"?{query}"), 301)
        # A merge can be undone, so no browser should remember this for good.
        response.cache_control.no_cache = True
        if path != request.path:
            return response
    return errors.answer(error) if errors.is_for_a_person() else problems.answer(error)
