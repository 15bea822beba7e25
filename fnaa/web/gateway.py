"""What every request passes before the application: proxies, the path prefix, log and metrics."""

import random
import re
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from fnaa.settings import Settings
from fnaa.web import logs, metrics
from fnaa.web.rate_limit import RateLimit

ROUTE, USER = "fnaa.route", "fnaa.user"
"""Where the application notes, in the environment, what it matched and who was acting."""
REFUSAL = "fnaa.refusal"
"""Where it finds a refusal to raise, so that this is answered in the caller's format."""

_REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")
_MOST_DRAINED_MEGABYTES = 500
_LONGEST_WAIT = 0.02
"""Seconds that a read waits for its turn, so that a slow one holds up no other."""


def around(application: WSGIApplication, settings: Settings) -> WSGIApplication:
    gateway = _Gateway(application, settings)
    count = settings.trusted_proxies
    # Each proxy adds to the list of addresses, but sets the other headers.
    return ProxyFix(gateway, x_for=count, x_proto=1, x_host=1, x_prefix=1) if count else gateway


def _is_sending(environ: WSGIEnvironment) -> bool:
    is_large = len(environ.get("CONTENT_LENGTH", "")) > 5 or "HTTP_TRANSFER_ENCODING" in environ
    return is_large and "wsgi.input_terminated" in environ and "HTTP_EXPECT" not in environ


def _then_drained(reply: Iterable[bytes], environ: WSGIEnvironment) -> Iterator[bytes]:
    """Many clients read no refusal until they have sent their whole body."""
    yield from reply
    with suppress(Exception):
        for _ in range(_MOST_DRAINED_MEGABYTES):
            if not environ["wsgi.input"].read(1_000_000):
                return


class _Gateway:
    def __init__(self, application: WSGIApplication, settings: Settings) -> None:
        self.application = application
        self.prefix = urlsplit(settings.base_url).path
        self.logs_access = settings.access_log
        self.rate_limit = RateLimit(settings)
        self.takes_turns = not settings.database_url.startswith("postgres")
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

        # Threads that read at once spend a third of their time passing Python's lock around.
        has_turn = self.takes_turns and environ["REQUEST_METHOD"] == "GET"
        has_turn = has_turn and self.turn.acquire(timeout=_LONGEST_WAIT)
        try:
            reply = self.application(environ, start)
            return (
                _then_drained(reply, environ) if status >= 400 and _is_sending(environ) else reply
            )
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
