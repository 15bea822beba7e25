"""Fetching a source's replies over HTTP, within limits on time, size and where it may lead."""

import socket
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any
from urllib.parse import urljoin, urlsplit
from weakref import WeakSet

import requests
from requests.adapters import HTTPAdapter
from werkzeug.http import parse_date

from fnaa import __version__
from fnaa.errors import Problem
from fnaa.messages import Message
from fnaa.settings import Settings

_LONGEST_WAIT = 300
"""Seconds. A source that asks for a longer one fails the run."""
_MOST_REDIRECTS, _MOST_WAITS = 5, 5
_PAUSES = (1, 2)
"""The seconds before each new try, after a fault that may pass."""
_PASSING = (408, 429, 500, 502, 503, 504)
_PORTS = {"http": 80, "https": 443}


class SourceFailure(Problem):
    """`wait` is for how many seconds the source asked to be left alone."""

    def __init__(self, detail: str, wait: float = 0) -> None:
        super().__init__(detail)
        self.wait = wait


class _Passing(SourceFailure):
    """Worth another try."""


def site_of(url: str) -> tuple[str, str, int] | None:
    """The scheme, host and port of an HTTP or HTTPS address with no credentials."""
    try:
        # As it would be sent, for parsers disagree on odd addresses.
        parts = urlsplit(requests.Request("GET", url).prepare().url or "")
        if parts.scheme in _PORTS and parts.hostname and "@" not in parts.netloc:
            host = parts.hostname.encode("idna").decode()
            return parts.scheme, host, parts.port or _PORTS[parts.scheme]
    except ValueError:
        pass
    return None


def may_redirect(url: str, target: str) -> bool:
    """Within the site, or from its HTTP to its HTTPS."""
    old, new = site_of(url), site_of(target)
    if not (old and new):
        return False
    return old == new or (old, new) == (("http", old[1], 80), ("https", old[1], 443))


class _Connections(HTTPAdapter):
    """With no `Session`, it takes no proxy, `.netrc` or cookie, and follows no redirect."""

    def __init__(self) -> None:
        super().__init__()
        self._sockets = sockets = WeakSet[socket.socket]()

        def noting(pool: Any) -> type:
            class Connection(pool.ConnectionCls):  # type: ignore[misc]
                def connect(self) -> None:
                    super().connect()
                    sockets.add(self.sock)

            return type(pool.__name__, (pool,), {"ConnectionCls": Connection})

        pools = self.poolmanager.pool_classes_by_scheme
        self.poolmanager.pool_classes_by_scheme = {name: noting(p) for name, p in pools.items()}

    @contextmanager
    def cut_after(self, seconds: int) -> Iterator[threading.Event]:
        """A socket's timeout starts again with each byte, so it would never end a trickle."""
        ended, is_late = threading.Event(), threading.Event()

        def watch() -> None:
            # Again and again, as a connection may still be opening.
            while not ended.wait(0.1 if is_late.is_set() else seconds):
                is_late.set()
                with suppress(RuntimeError):
                    for one in list(self._sockets):
                        with suppress(OSError):
                            socket.socket.shutdown(one, socket.SHUT_RDWR)

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield is_late
        finally:
            ended.set()


class Fetcher:
    def __init__(self, url: str, settings: Settings, pause: Callable[[float], None]) -> None:
        self._url, self._pause = url, pause
        self._seconds = max(settings.harvest_timeout, 1)
        self._most_bytes = settings.harvest_page_bytes
        self._connections = _Connections()
        self._headers = {
            "User-Agent": f"FNAA/{__version__}",
            "Accept": "text/xml, application/xml, */*;q=0.1",
            "Accept-Encoding": "gzip, deflate",
        }

    def close(self) -> None:
        self._connections.close()

    def get(self, arguments: Mapping[str, str]) -> bytes:
        pauses, waits = iter(_PAUSES), 0
        while True:
            try:
                return self._in_time(arguments)
            except _Passing as fault:
                seconds = fault.wait or next(pauses, 0)
                if not 0 < seconds <= _LONGEST_WAIT or waits == _MOST_WAITS:
                    raise
            self._pause(seconds)
            waits += 1

    def _in_time(self, arguments: Mapping[str, str]) -> bytes:
        late = Message("The source took over {count} seconds to reply.", count=self._seconds)
        with self._connections.cut_after(self._seconds) as is_late:
            try:
                body = self._following_redirects(arguments)
            except requests.RequestException as error:
                if is_late.is_set() or isinstance(error, requests.Timeout):
                    raise SourceFailure(late) from None
                raise _failure_of(error) from None
            if is_late.is_set():
                raise SourceFailure(late)
        return body

    def _following_redirects(self, arguments: Mapping[str, str]) -> bytes:
        request = requests.Request("GET", self._url, self._headers, params=arguments).prepare()
        for _ in range(_MOST_REDIRECTS + 1):
            with self._connections.send(request, stream=True, timeout=self._seconds) as response:
                if not response.is_redirect:
                    return self._body(response)
                url, target = request.url or "", response.headers["Location"]
            with suppress(ValueError):
                target = urljoin(url, target)
            if not may_redirect(url, target):
                raise SourceFailure(
                    Message(
                        "The source redirects to another site, which is not followed: {url!r}",
                        url=target.partition("?")[0][:200],
                    )
                )
            request = requests.Request("GET", target, self._headers).prepare()
        raise SourceFailure(
            Message("The source redirects more than {count} times.", count=_MOST_REDIRECTS)
        )

    def _body(self, response: requests.Response) -> bytes:
        status = response.status_code
        # Some send the protocol's errors with a status of HTTP's.
        is_xml = response.headers.get("Content-Type", "").partition(";")[0].endswith("/xml")
        if status != 200 and not (status in (400, 404, 422) and is_xml):
            raise _refusal(response)
        body = bytearray()
        for piece in response.iter_content(1 << 16):
            body += piece
            if len(body) > self._most_bytes:
                raise SourceFailure(
                    Message("A reply has more than {count:,} bytes.", count=self._most_bytes)
                )
        if status != 200 and b"error" not in body:
            raise _refusal(response)
        return bytes(body)


def _refusal(response: requests.Response) -> SourceFailure:
    status = response.status_code
    if wait := _retry_after(response.headers) if status in _PASSING else 0:
        detail = Message(
            "The source is busy (HTTP {status}), and asks for a wait of {count} seconds.",
            status=status,
            count=wait,
        )
        return _Passing(detail, wait)
    detail = Message("The source answered with HTTP status {status}.", status=status)
    return (_Passing if status in _PASSING else SourceFailure)(detail)


def _retry_after(headers: Mapping[str, str]) -> int:
    """A date is by the source's clock, which need not agree with ours."""
    text = headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return max(int(text[:12]), 1)
    if not (until := parse_date(text)):
        return 0
    now = parse_date(headers.get("Date")) or datetime.now(UTC)
    return max(round((until - now).total_seconds()), 1)


def _failure_of(error: requests.RequestException) -> SourceFailure:
    if isinstance(error, requests.exceptions.SSLError):
        return SourceFailure(
            Message("No secure connection could be made. Check the source's certificate.")
        )
    if isinstance(error, requests.ConnectionError):
        return _Passing(Message("The source could not be reached, or closed the connection."))
    return _Passing(Message("The reply was cut short or damaged on its way."))
