"""A visitor's searchRetrieve by GET, answered without Flask, which would add a quarter to it.

Any other request, and any that is refused, goes on to the application as usual.
"""

from collections.abc import Callable, Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Request

from fnaa.api import conditions, cors
from fnaa.api.sru import PATHS, answer
from fnaa.api.sru.requests import SruRequest
from fnaa.errors import Problem
from fnaa.registry import Registry
from fnaa.registry.permissions import Operation
from fnaa.web import gateway
from fnaa.web.context import REST

_KINDS = {REST + path: kind for path, kind in PATHS.items()}
_PARTICULAR = ("HTTP_AUTHORIZATION", "HTTP_COOKIE", gateway.REFUSAL)
_HEADERS = (
    *cors.READING_HEADERS.items(),
    ("Vary", ", ".join(("Accept-Language", *conditions.VARIES_BY))),
    ("X-Content-Type-Options", "nosniff"),
)


def before(application: WSGIApplication, registry: Callable[[], Registry]) -> WSGIApplication:
    def answer_or_pass_on(
        environ: WSGIEnvironment, start_response: StartResponse
    ) -> Iterable[bytes]:
        is_visitor = environ.keys().isdisjoint(_PARTICULAR)
        is_search = environ.get("PATH_INFO") in _KINDS and environ["REQUEST_METHOD"] == "GET"
        if not (is_visitor and is_search and (found := _answer(environ, registry()))):
            return application(environ, start_response)
        environ[gateway.ROUTE], (body, content_type) = environ["PATH_INFO"], found
        length = str(len(body))
        start_response(
            "200 OK", [("Content-Type", content_type), ("Content-Length", length), *_HEADERS]
        )
        return [body]

    return answer_or_pass_on


def _answer(environ: WSGIEnvironment, registry: Registry) -> tuple[bytes, str] | None:
    kind = _KINDS[environ["PATH_INFO"]]
    try:
        with registry.searching.in_one_read():
            actor = registry.authentication.visitor()
            actor.require(*Operation.SEARCH.on_kind_or_any(kind))
            sru = SruRequest(Request(environ, populate_request=False), registry, actor)
            return answer(sru, kind) if sru.operation == "searchRetrieve" else None
    except (Problem, HTTPException):
        return None
