"""Receiving a request's body: whole, and in good time."""

import time
from collections.abc import Iterator
from wsgiref.types import WSGIEnvironment

from werkzeug.exceptions import LengthRequired
from werkzeug.sansio.utils import get_content_length

from fnaa.errors import Malformed, TooSlow
from fnaa.messages import Message

CONNECTION = "fnaa.connection"
"""Where `fnaa serve` puts, in the environment, what stands for the socket."""
MOST_DRAINED_BYTES = 500_000_000
"""Many clients read no refusal until they have sent their whole body, so this much is let in."""

_SOCKETS = (CONNECTION, "gunicorn.socket", "werkzeug.socket")
_PIECE_BYTES = 256_000
_SLOWEST_BYTES_A_SECOND = 10_000


class TimeLimit:
    """A body starts with so many seconds, and earns them back as it arrives."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._ends = time.monotonic() + seconds

    def earn(self, size: int) -> None:
        earned = self._ends + size / _SLOWEST_BYTES_A_SECOND
        self._ends = min(earned, time.monotonic() + self._seconds)

    def left(self) -> float | None:
        """Raises `TimeoutError` when no time is. None stands for no limit."""
        if not self._seconds:
            return None
        if (seconds := self._ends - time.monotonic()) <= 0:
            raise TimeoutError
        return seconds


def stated_length(environ: WSGIEnvironment) -> int | None:
    """None when the body comes in chunks, or the request says nothing of one."""
    is_chunked = "HTTP_TRANSFER_ENCODING" in environ
    return None if is_chunked else get_content_length(environ.get("CONTENT_LENGTH") or None)


def pieces(environ: WSGIEnvironment, seconds: float) -> Iterator[bytes]:
    """The body as it arrives. Only if this ends without a refusal was it whole."""
    length, received = stated_length(environ), 0
    if "HTTP_TRANSFER_ENCODING" in environ and not _notices_lost_chunks(environ):
        raise LengthRequired(
            Message("This server needs a Content-Length, and not a body in chunks.")
        )
    if length is None and not environ.get("wsgi.input_terminated"):
        return
    try:
        for piece in arriving(environ, length, seconds):
            received += len(piece)
            yield piece
    except TimeoutError:
        raise TooSlow(
            Message(
                "The body came too slowly, so nothing was saved. It may pause for {seconds} "
                "seconds, and must average {rate:,} bytes a second.",
                seconds=seconds,
                rate=_SLOWEST_BYTES_A_SECOND,
            )
        ) from None
    except (OSError, ValueError) as error:
        raise _cut_short(received) from error
    if received < (length or 0):
        raise _cut_short(received)


def _notices_lost_chunks(environ: WSGIEnvironment) -> bool:
    # Granian's WSGI interface ends a broken body just as it ends a whole one.
    return "wsgi.input_terminated" in environ and environ.get("SERVER_SOFTWARE") != "Granian"


def _cut_short(received: int) -> Malformed:
    return Malformed(
        Message(
            "The body was cut short after {received:,} bytes, so nothing was saved.",
            received=received,
        )
    )


def arriving(environ: WSGIEnvironment, left: int | None, seconds: float) -> Iterator[bytes]:
    """So many bytes, or else all. With no socket, a read cannot be interrupted for its time."""
    source, limit = environ["wsgi.input"], TimeLimit(seconds)
    read = getattr(source, "read1", source.read)
    socket = next((environ[key] for key in _SOCKETS if key in environ), None)
    usual_timeout = socket and socket.gettimeout()
    try:
        while left != 0:
            timeout = limit.left()
            if socket:
                socket.settimeout(timeout)
            if not (piece := read(min(left or _PIECE_BYTES, _PIECE_BYTES))):
                return
            limit.earn(len(piece))
            left = left and left - len(piece)
            yield piece
    finally:
        if socket:
            socket.settimeout(usual_timeout)
