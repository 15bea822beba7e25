"""Gzip for large text replies.

Never for one that may hold a secret: its compressed size would tell an onlooker whether a guess,
echoed in the same reply, was right.
"""

import re
import zlib
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.datastructures import Headers
from werkzeug.http import parse_accept_header
from werkzeug.wsgi import ClosingIterator

SECRET = "fnaa.secret"
"""Where the application notes, in the environment, that its reply may hold one."""

_TEXT = re.compile(r"text/|[^;]*(xml|json|javascript|n-triples)\s*(;|$)")
_SMALLEST, _LARGEST_AT_ONCE = 1_400, 2_000_000
_LEVEL, _GZIP = 3, 16 + zlib.MAX_WBITS

_Headers = list[tuple[str, str]]


def around(application: WSGIApplication) -> WSGIApplication:
    """The application must start its response before it returns, as Flask does."""

    def compressing(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started: list[Any] = []

        def start(*arguments: Any) -> Any:
            started[:] = arguments

        reply = application(environ, start)
        status, headers, *more = started
        if status.startswith("200") and _is_large_text(headers):
            headers = _varying(headers)
            if _may_compress(environ):
                headers, reply = _compressed(headers, reply, environ["REQUEST_METHOD"])
        elif status.startswith("304") and _may_compress(environ):
            headers = _as_cached(_varying(headers), environ.get("HTTP_IF_NONE_MATCH", ""))
        start_response(status, headers, *more)
        return reply

    return compressing


def _is_large_text(headers: _Headers) -> bool:
    found = dict(headers)
    is_large = int(found.get("Content-Length", _SMALLEST)) >= _SMALLEST
    is_text = _TEXT.match(found.get("Content-Type", "")) is not None
    return is_large and is_text and "Content-Encoding" not in found


def _may_compress(environ: WSGIEnvironment) -> bool:
    return not environ.get(SECRET) and _prefers_gzip(environ.get("HTTP_ACCEPT_ENCODING", ""))


@lru_cache(maxsize=32)
def _prefers_gzip(header: str) -> bool:
    weights = dict(parse_accept_header(header.lower()))
    weight = weights.get("gzip", weights.get("x-gzip", weights.get("*", 0)))
    return weight > 0 and weight >= weights.get("identity", 0)


def _varying(headers: _Headers) -> _Headers:
    vary = [value for name, value in headers if name == "Vary"]
    others = [header for header in headers if header[0] != "Vary"]
    return [*others, ("Vary", ", ".join([*vary, "Accept-Encoding"]))]


def _weakened(headers: _Headers) -> _Headers:
    """A strong tag promises the same bytes. Conditions on a record accept a weak one."""
    return [(n, f"W/{v.removeprefix('W/')}" if n == "ETag" else v) for n, v in headers]


def _as_cached(headers: _Headers, tags: str) -> _Headers:
    """A 304 names the copy that the client has."""
    return _weakened(headers) if f"W/{Headers(headers).get('ETag')}" in tags else headers


def _compressed(
    headers: _Headers, reply: Iterable[bytes], method: str
) -> tuple[_Headers, Iterable[bytes]]:
    length = dict(headers).get("Content-Length")
    headers = [h for h in _weakened(headers) if h[0] not in ("Content-Length", "Accept-Ranges")]
    headers.append(("Content-Encoding", "gzip"))
    if method == "HEAD":
        return headers, reply
    stream = ClosingIterator(_gzipped(reply), getattr(reply, "close", None))
    if length is None or int(length) > _LARGEST_AT_ONCE:
        return headers, stream
    try:
        whole = b"".join(stream)
    finally:
        stream.close()
    return [*headers, ("Content-Length", str(len(whole)))], [whole]


def _gzipped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    compressor = zlib.compressobj(_LEVEL, wbits=_GZIP)
    yield from filter(None, map(compressor.compress, pieces))
    yield compressor.flush()
