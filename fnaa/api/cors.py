"""Any site's scripts may read. A browser sends no cookie or stored password with `*`."""

from flask import Response, request

READING_HEADERS = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "ETag"}

_READING = ("GET", "HEAD", "OPTIONS")
_READ_BY_POST = ("sru", "oai", "reconciliation")


def allow_reads(response: Response) -> Response:
    if request.method in _READING or request.blueprint in _READ_BY_POST:
        response.headers.update(READING_HEADERS)
    if request.method == "OPTIONS":
        by_post = request.blueprint in _READ_BY_POST
        response.headers["Access-Control-Allow-Methods"] = "GET, POST" if by_post else "GET"
        response.headers["Access-Control-Allow-Headers"] = "Content-Type, If-None-Match, SOAPAction"
    return response
