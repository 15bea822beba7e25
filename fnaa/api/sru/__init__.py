"""SRU 1.1, 1.2 and 2.0, by GET, form POST and SOAP: table 1 of the paper."""

from flask import Response

from fnaa.api.routing import Routes
from fnaa.api.sru import explain, operations
from fnaa.api.sru.replies import Reply
from fnaa.api.sru.requests import SruRequest
from fnaa.model.elements import Kind
from fnaa.model.kinds import KINDS
from fnaa.registry.permissions import Operation
from fnaa.search.diagnostics import Diagnostic

blueprint = Routes("sru", "Search with SRU and CQL")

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


def answer(kind: Kind | None) -> Response:
    """Faults are diagnostics, with HTTP 200."""
    sru = SruRequest()
    reply = Reply(sru)
    try:
        sru.check()
        return reply.response(_OPERATIONS[sru.operation](sru, reply, kind))
    except Diagnostic as diagnostic:
        # What each reply must have, even when it only reports a fault.
        before = {"searchRetrieve": reply.leaf("numberOfRecords", 0), "scan": ""}.get(sru.operation)
        before = explain.record(reply, kind, "xml") if before is None else before
        return reply.response(before + reply.diagnostics(diagnostic))


def _declare(kind: Kind | None, method: str) -> None:
    def view() -> Response:
        """searchRetrieve, scan or explain"""
        return answer(kind)

    view.__name__ = f"{method.lower()}_{kind.name if kind else 'all'}"
    path = f"/{kind.name}/search" if kind else "/search"
    needs = Operation.SEARCH.on(kind.name) if kind else Operation.SEARCH.on_any_kind()
    parameters = [
        {"name": name, "in": "query", "schema": {"type": "string"}} for name in _DOCUMENTED
    ]
    blueprint.operation(f"{method} {path}", needs, gives="*/*", parameters=parameters)(view)


for _kind in (*KINDS.values(), None):
    for _method in ("GET", "POST"):
        _declare(_kind, _method)
