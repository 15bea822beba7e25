"""Errors as RFC 9457 problems, in the negotiated format."""

from http import HTTPStatus
from typing import Any

from flask import Response, g, request
from werkzeug.exceptions import HTTPException

from fnaa.api.library_messages import LIBRARY_MESSAGES
from fnaa.api.replies import as_json, as_xml, wants_json
from fnaa.errors import Fault, Invalid, OutOfScope, Problem
from fnaa.formats.ardi.parsing import line_of
from fnaa.formats.xml_text import DECLARATION

BASIC_CHALLENGE = 'Basic realm="FNAA", charset="UTF-8"'
_BEARER_CHALLENGE = 'Bearer realm="FNAA"'


def answer(problem: Problem | HTTPException) -> Response:
    if isinstance(problem, HTTPException):
        return _answer_http(problem)
    members = problem.members
    if isinstance(problem, Invalid):
        members = {"errors": [_located(fault) for fault in problem.faults[:100]]}
    response = _response(problem.status, problem.detail, members)
    if isinstance(problem, OutOfScope):
        response.headers["WWW-Authenticate"] = (
            f'{_BEARER_CHALLENGE}, error="insufficient_scope", scope="{problem.permission}"'
        )
    return response


def _answer_http(error: HTTPException) -> Response:
    detail = error.description or ""
    response = _response(error.code or 500, LIBRARY_MESSAGES.get(detail, detail), {})
    response.headers.extend((name, value) for name, value in error.get_headers() if name == "Allow")
    return response


def _located(fault: Fault) -> dict[str, Any]:
    line = fault.line or (line_of(g.xml_body, fault.path) if "xml_body" in g else None)
    return {"path": fault.path, "message": fault.message} | ({"line": line} if line else {})


def _response(status: int, detail: str, members: dict[str, Any]) -> Response:
    title = HTTPStatus(status).phrase
    body = {"type": "about:blank", "title": title, "status": status, "detail": detail, **members}
    if wants_json():
        response = Response(as_json(body), status, mimetype="application/problem+json")
    else:
        text = as_xml("problem", body, "i").replace(
            "<problem>", '<problem xmlns="urn:ietf:rfc:7807">', 1
        )
        response = Response(DECLARATION + text, status, mimetype="application/problem+xml")
    response.vary.update(("Accept", "Accept-Language"))
    if status == 401:
        response.headers.setlist("WWW-Authenticate", _challenges())
    if status in (429, 503):
        response.headers["Retry-After"] = str(members.get("retryAfter", 5))
    return response


def _challenges() -> list[str]:
    """A header for each, and the caller's own scheme first: many clients read no further."""
    if request.authorization is not None and request.authorization.type == "bearer":
        return [f'{_BEARER_CHALLENGE}, error="invalid_token"', BASIC_CHALLENGE]
    return [BASIC_CHALLENGE, _BEARER_CHALLENGE]
