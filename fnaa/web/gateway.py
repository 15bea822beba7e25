"""What every request passes before the application: proxies, the path prefix, log and metrics."""

import random
import re
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import accumulate, chain
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix
from werkzeug.wsgi import ClosingIterator

from fnaa.settings import Settings
from fnaa.web import compression, logs, metrics, receiving, threads
from fnaa.web.rate_limit import RateLimit

ROUTE, USER = "fnaa.route", "fnaa.user"
"""Where the application notes, in the environment, what it matched and who was acting."""
REFUSAL = "fnaa.refusal"
"""Where it finds a refusal to raise, so that this is answered in the caller's format."""

_REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")


def around(application: WSGIApplication, settings: Settings) -> WSGIApplication:
    gateway = _Gateway(compression.around(application), settings)
    count = settings.trusted_proxies
    # Each proxy adds to the list of addresses, but sets the other headers.
    return ProxyFix(gateway, x_for=count, x_proto=1, x_host=1, x_prefix=1) if count else gateway


def _needs_draining(environ: WSGIEnvironment) -> bool:
    """`fnaa serve` does it with no thread."""
    is_large = len(environ.get("CONTENT_LENGTH", "")) > 5 or "HTTP_TRANSFER_ENCODING" in environ
    is_sending = is_large and "wsgi.input_terminated" in environ and "HTTP_EXPECT" not in environ
    return is_sending and receiving.CONNECTION not in environ


def _draining(environ: WSGIEnvironment, seconds: int) -> Iterator[bytes]:
    """The empty end of a refusal."""
    with suppress(Exception):
        for drained in accumulate(map(len, receiving.arriving(environ, None, seconds))):
            if drained > receiving.MOST_DRAINED_BYTES:
                break
    yield b""


class _Gateway:
    def __init__(self, application: WSGIApplication, settings: Settings) -> None:
        self.application = application
        self.prefix = urlsplit(settings.base_url).path
        self.logs_access = settings.access_log
        self.body_timeout = settings.body_timeout
        self.rate_limit = RateLimit(settings)
        self.head_start = threads.head_start(settings)
        self.turn = threading.Lock()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started, status = time.perf_counter(), 500
        given = environ.get("HTTP_X_REQUEST_ID", "")
        request_id = given if _REQUEST_ID.fullmatch(given) else f"{random.getrandbits(64):016x}"
        restore = logs.request_id.set(request_id)
        if self.prefix:
            self._mount(environ)
        if refusal := self.rate_limit.count(environ.get("REMOTE_ADDR", "")):
            environ[REFUSAL] = refusal

        def start(
            line: str, headers: list[tuple[str, str]], *more: Any
        ) -> Callable[[bytes], object]:
            nonlocal status
            status = int(line[:3])
            return start_response(line, [*headers, ("X-Request-ID", request_id)], *more)

        # Under `fnaa serve`, requests have their head start already.
        is_read = environ["REQUEST_METHOD"] == "GET" and receiving.CONNECTION not in environ
        has_turn = is_read and self.head_start and self.turn.acquire(timeout=self.head_start)
        try:
            reply = self.application(environ, start)
            if status >= 400 and status != 408 and _needs_draining(environ):
                drained = chain(reply, _draining(environ, self.body_timeout))
                return ClosingIterator(drained, getattr(reply, "close", None))
            return reply
        finally:
            if has_turn:
                self.turn.release()
            self._note(environ, status, time.perf_counter() - started)
            logs.request_id.reset(restore)

    def _mount(self, environ: WSGIEnvironment) -> None:
        """A proxy may pass the prefix on, or take it off."""
        path = environ.get("PATH_INFO", "")
        if not environ.get("SCRIPT_NAME") and f"{path}/".startswith(f"{self.prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(self.prefix) or "/"
        environ["SCRIPT_NAME"] = self.prefix

    def _note(self, environ: WSGIEnvironment, status: int, seconds: float) -> None:
        """Never the query string, a header or a body: any of them may hold a secret."""
        method = environ["REQUEST_METHOD"]
        # A full disk must not fail a request that has been answered.
        with suppress(OSError):
            metrics.observe(method, environ.get(ROUTE, "none"), status, seconds)
            if self.logs_access:
                sys.stderr.write(
                    logs.line(
                        "info",
                        "request",
                        method=method,
                        path=environ.get("PATH_INFO", "")[:300],
                        status=status,
                        milliseconds=round(seconds * 1000, 1),
                        client=environ.get("REMOTE_ADDR"),
                        user=environ.get(USER),
                    )
                )
