"""The WSGI application behind Granian's ASGI interface, as `fnaa serve` runs it.

Granian's own WSGI interface cannot tell a broken body from a whole one, cannot give up on one,
and keeps a thread for each slow client. Here the event loop does the talking to clients.
"""

import asyncio
import logging
import os
import sys
import tempfile
from collections import deque
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from typing import IO, Any, NamedTuple
from urllib.parse import unquote_to_bytes
from wsgiref.types import WSGIApplication, WSGIEnvironment

from fnaa.settings import Settings
from fnaa.web import receiving
from fnaa.web.threads import Threads, head_start

_Message = dict[str, Any]
_Receive = Callable[[], Awaitable[_Message]]
_Send = Callable[[_Message], Awaitable[None]]

_TICK_SECONDS = 0.02
_DRAINING_PAUSE_SECONDS = 2
_READING_PAUSE_SECONDS = 600
_BLOCK_BYTES = 128_000
_MOST_BLOCKS_IN_MEMORY = 4
_CONSTANT = {
    "SCRIPT_NAME": "",
    "wsgi.version": (1, 0),
    "wsgi.errors": sys.stderr,
    "wsgi.input_terminated": True,
    "wsgi.multiprocess": True,
    "wsgi.multithread": True,
    "wsgi.run_once": False,
}
_log = logging.getLogger(__name__)


class Bridge:
    def __init__(self, application: WSGIApplication, settings: Settings) -> None:
        self._application = application
        self._threads = Threads(head_start(settings))
        self._answered: deque[_Reply] = deque()
        self._in_hand = 0
        self._is_ticking = False

    async def __call__(self, scope: _Message, receive: _Receive, send: _Send) -> None:
        loop, environ = asyncio.get_running_loop(), _environ(scope)
        body = environ["wsgi.input"] = environ[receiving.CONNECTION] = _Body(loop, receive, environ)
        reply = _Reply(loop, send, body)
        if not self._is_ticking:
            self._is_ticking = True
            loop.call_later(_TICK_SECONDS, self._tick, loop)
        self._in_hand += 1
        self._threads.submit(lambda: self._answer(environ, reply))
        try:
            await reply.deliver()
        finally:
            self._in_hand -= 1

    def _answer(self, environ: WSGIEnvironment, reply: "_Reply") -> None:
        # The loop is closed if the worker is stopping.
        with suppress(RuntimeError):
            if reply.make(self._application, environ):
                self._answered.append(reply)

    def _tick(self, loop: asyncio.AbstractEventLoop) -> None:
        """Waking the loop at the end of each request would add a fifth to a search."""
        while self._answered:
            self._answered.popleft().end()
        self._threads.start_due()
        self._is_ticking = self._in_hand > 0
        if self._is_ticking:
            loop.call_later(_TICK_SECONDS, self._tick, loop)


def _environ(scope: _Message) -> WSGIEnvironment:
    environ: WSGIEnvironment = {
        **_CONSTANT,
        "REQUEST_METHOD": scope["method"],
        "PATH_INFO": unquote_to_bytes(scope["raw_path"]).decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "SERVER_NAME": scope["server"][0],
        "SERVER_PORT": str(scope["server"][1]),
        "REMOTE_ADDR": scope["client"][0],
        "wsgi.url_scheme": scope["scheme"],
    }
    for name, value in scope["headers"]:
        # It would pass for the header with a hyphen, which a proxy may have vouched for.
        if b"_" in name:
            continue
        key, text = name.decode("latin-1").upper().replace("-", "_"), value.decode("latin-1")
        if key in ("CONTENT_TYPE", "CONTENT_LENGTH"):
            environ[key] = text
        elif (key := f"HTTP_{key}") in environ:
            environ[key] += ("; " if key == "HTTP_COOKIE" else ",") + text
        else:
            environ[key] = text
    return environ


class _Body:
    """`wsgi.input`, with a socket's time limit. A read gives what has come, up to its size."""

    def __init__(
        self, loop: asyncio.AbstractEventLoop, receive: _Receive, environ: WSGIEnvironment
    ) -> None:
        self._loop, self._receive = loop, receive
        self._unread = b""
        self._timeout: float | None = None
        self._left = receiving.stated_length(environ)
        self._has_more = bool(self._left) or "HTTP_TRANSFER_ENCODING" in environ
        self._awaits_leave = "HTTP_EXPECT" in environ

    @property
    def is_coming(self) -> bool:
        return self._has_more and self._left != 0 and not self._awaits_leave

    def gettimeout(self) -> float | None:
        return self._timeout

    def settimeout(self, seconds: float | None) -> None:
        self._timeout = seconds

    def read(self, size: int) -> bytes:
        while self._has_more and not self._unread:
            coming = asyncio.run_coroutine_threadsafe(self._next(self._timeout), self._loop)
            self._unread = coming.result()
        piece, self._unread = self._unread[:size], self._unread[size:]
        return piece

    async def drain(self) -> None:
        limit, drained = receiving.TimeLimit(_DRAINING_PAUSE_SECONDS), 0
        with suppress(OSError):
            while self._has_more and drained < receiving.MOST_DRAINED_BYTES:
                size = len(await self._next(limit.left()))
                limit.earn(size)
                drained += size

    async def until_client_leaves(self) -> None:
        while (await self._receive())["type"] != "http.disconnect":
            pass

    async def _next(self, seconds: float | None) -> bytes:
        self._has_more = self._awaits_leave = False
        async with asyncio.timeout(seconds):
            message = await self._receive()
        if message["type"] != "http.request":
            raise ConnectionAbortedError
        piece: bytes = message["body"]
        self._has_more, self._left = message["more_body"], self._left and self._left - len(piece)
        return piece


class _Spooled(NamedTuple):
    size: int
    offset: int


class _Reply:
    """A thread makes it at its own pace. What the client is not ready for waits in a file."""

    def __init__(self, loop: asyncio.AbstractEventLoop, send: _Send, body: _Body) -> None:
        self._loop, self._send, self._body = loop, send, body
        self._start: _Message = {"type": "http.response.start", "status": 500, "headers": []}
        self._blocks: asyncio.Queue[tuple[bytes | _Spooled | None, bool]] = asyncio.Queue()
        self._made = self._sent = 0
        self._is_broken = False
        self._spool: IO[bytes] | None = None
        self._leaving: asyncio.Task[None] | None = None

    def make(self, application: WSGIApplication, environ: WSGIEnvironment) -> bool:
        """Whether it has been sent as well, so that it only remains to call `end`."""
        last = b""
        try:
            pieces = application(environ, self._start_response)
            try:
                last = self._hand_over_blocks(pieces)
            finally:
                if hasattr(pieces, "close"):
                    pieces.close()
        except BaseException:
            _log.exception("A reply could not be finished.")
            self._is_broken = self._made > 0
            if not self._is_broken:
                self._start.update(status=500, headers=[])
        if self._start["status"] == 408:
            self._start["headers"].append((b"connection", b"close"))
        if self._made or self._body.is_coming:
            self._loop.call_soon_threadsafe(self._blocks.put_nowait, (last, False))
            return False
        # Granian takes a whole reply at the call, from any thread, and leaves nothing to await.
        with suppress(OSError, RuntimeError):
            self._send(self._start)
            self._send(_part(last, False))
        return True

    def end(self) -> None:
        self._blocks.put_nowait((None, False))

    def _start_response(self, status: str, headers: list[tuple[str, str]], *_: Any) -> Any:
        encoded = [(name.encode("latin-1"), value.encode("latin-1")) for name, value in headers]
        self._start.update(status=int(status[:3]), headers=encoded)

    def _hand_over_blocks(self, pieces: Iterable[bytes]) -> bytes:
        """Returns the last, which for most replies is the only one."""
        held: list[bytes] = []
        size = 0
        for piece in pieces:
            if size >= _BLOCK_BYTES:
                self._hand_over(b"".join(held))
                held, size = [], 0
            if self._leaving and self._leaving.done():
                break
            held.append(piece)
            size += len(piece)
        return b"".join(held)

    def _hand_over(self, data: bytes) -> None:
        block: bytes | _Spooled = data
        if self._made - self._sent >= _MOST_BLOCKS_IN_MEMORY:
            # On a full disk it stays in memory.
            with suppress(OSError):
                spool = self._spool = self._spool or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                if spool.write(data) == len(data):
                    block = _Spooled(len(data), spool.tell() - len(data))
        self._made += 1
        self._loop.call_soon_threadsafe(self._blocks.put_nowait, (block, True))

    async def deliver(self) -> None:
        block, has_more = await self._blocks.get()
        if block is None:
            return
        drains = self._body.is_coming
        if has_more and not drains:
            # Granian drops in silence what is sent to a client that has gone.
            self._leaving = asyncio.create_task(self._body.until_client_leaves())
        try:
            await self._pass_on(self._start)
            while has_more:
                await self._pass_on(_part(self._bytes_of(block), True))
                self._sent += 1
                block, has_more = await self._blocks.get()
            if self._is_broken:
                raise ConnectionAbortedError("Broken off, so that it is not taken for the whole.")
            last = self._bytes_of(block)
            if drains:
                # Granian stops receiving once a reply is complete.
                await self._pass_on(_part(last[:-1], True))
                await self._body.drain()
                last = last[-1:]
            await self._pass_on(_part(last, False))
        finally:
            if self._leaving:
                self._leaving.cancel()
            if self._spool:
                self._spool.close()

    async def _pass_on(self, message: _Message) -> None:
        async with asyncio.timeout(_READING_PAUSE_SECONDS):
            with suppress(OSError, RuntimeError):
                await self._send(message)

    def _bytes_of(self, block: bytes | _Spooled | None) -> bytes:
        if not isinstance(block, _Spooled):
            return block or b""
        assert self._spool
        return os.pread(self._spool.fileno(), *block)


def _part(data: bytes, has_more: bool) -> _Message:
    return {"type": "http.response.body", "body": data, "more_body": has_more}
