"""How `fnaa serve` passes on a reply that is made piece by piece."""

import asyncio
import threading

import pytest

from fnaa.settings import Settings
from fnaa.web.bridge import Bridge

PIECES = [bytes([number]) * 100_000 for number in range(40)]
SCOPE = {
    "method": "GET",
    "raw_path": b"/",
    "query_string": b"",
    "http_version": "1.1",
    "scheme": "http",
    "server": ("127.0.0.1", 80),
    "client": ("127.0.0.1", 1),
    "headers": [],
}


def serve(pieces, before_reading=None, leaves=False):
    """What the client is sent."""
    sent = []

    def application(environ, start_response):
        start_response("200 OK", [])
        return pieces

    async def receive():
        if not leaves:
            await asyncio.Event().wait()
        return {"type": "http.disconnect"}

    async def send(message):
        assert not before_reading or await asyncio.to_thread(before_reading.wait, 30)
        sent.append(message.get("body", b""))

    asyncio.run(Bridge(application, Settings())(SCOPE, receive, send))
    return b"".join(sent)


def test_it_is_made_to_the_end_before_a_slow_client_reads_any():
    made = threading.Event()

    def pieces():
        yield from PIECES
        made.set()

    assert serve(pieces(), before_reading=made) == b"".join(PIECES)


def test_it_is_not_finished_for_a_client_that_has_gone():
    pieces = (threading.Event().wait(0.01) or PIECES[0] for _ in range(1000))
    assert len(serve(pieces, leaves=True)) < 1000 * len(PIECES[0])
    assert pieces.gi_frame is None


def test_one_that_fails_midway_is_broken_off():
    def pieces():
        yield from PIECES
        raise OSError

    with pytest.raises(ConnectionAbortedError):
        serve(pieces())
