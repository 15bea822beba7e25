"""SRU 1.1, 1.2 and 2.0, by GET, form POST and SOAP: table 1 of the paper."""

from flask import Response, request

from fnaa.api.conditions import for_the_caller
from fnaa.api.routing import Routes
from fnaa.api.sru import explain, operations
from fnaa.api.sru.replies import Reply
from fnaa.api.sru.requests import FORM, SruRequest
from fnaa.model.elements import Kind
from fnaa.model.kinds import KINDS
from fnaa.registry.permissions import Operation
from fnaa.search.diagnostics import Diagnostic
from fnaa.web.context import actor, registry

blueprint = Routes("sru", "Search with SRU and CQL")

PATHS = {f"/{name}/search": kind for name, kind in KINDS.items()} | {"/search": None}
_OPERATIONS = {
    "searchRetrieve": operations.search_retrieve,
    "scan": operations.scan,
    "explain": explain.explain,
}
_DOCUMENTED = (
    "operation",
    "version",
    "query",
    "startRecord",
    "maximumRecords",
    "sortBy",
    "recordSchema",
    "scanClause",
)


def answer(sru: SruRequest, kind: Kind | None) -> tuple[bytes, str]:
    """Faults are diagnostics, with HTTP 200."""
    reply = Reply(sru)
    try:
        sru.check()
        return reply.document(_OPERATIONS[sru.operation](sru, reply, kind))
    except Diagnostic as diagnostic:
        # What each reply must have, even when it only reports a fault.
        before = {"searchRetrieve": reply.leaf("numberOfRecords", 0), "scan": ""}.get(sru.operation)
        before = explain.record(reply, kind, "xml") if before is None else before
        return reply.document(before + reply.diagnostics(diagnostic))


@blueprint.before_request  # type: ignore[untyped-decorator]
def _keep_form() -> None:
    """Looking for a session's CSRF token would use up the body, and read it as UTF-8."""
    if request.mimetype == FORM and "HTTP_COOKIE" in request.environ:
        request.get_data()


def _declare(path: str, kind: Kind | None, method: str) -> None:
    def view() -> Response:
        """searchRetrieve, scan or explain"""
        body, content_type = answer(sru := SruRequest(request, registry(), actor()), kind)
        response = Response(body, content_type=content_type, headers={"Vary": "Accept-Language"})
        return for_the_caller(response, not sru.includes_private)

    view.__name__ = f"{method.lower()}_{kind.name if kind else 'all'}"
    needs = Operation.SEARCH.on_kind_or_any(kind)
    blueprint.operation(f"{method} {path}", needs, gives="*/*", takes=_DOCUMENTED)(view)


for _path, _kind in PATHS.items():
    for _method in ("GET", "POST"):
        _declare(_path, _kind, _method)
