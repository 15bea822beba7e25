"""Dozens of requests that wait, for a client or for the write lock, hold up no other."""

import dataclasses
import json
import socket
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
import requests

from fnaa.registry import Registry
from fnaa.web import receiving
from tests import running
from tests.clients import ENTITIES, record
from tests.operations import wire

DOZENS = 60
JSON = {"Content-Type": "application/json"}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
SCRIPT = "/docs/assets/swagger-ui-bundle.js"


@pytest.fixture(scope="module")
def settings(databases, engine):
    return dataclasses.replace(databases.fresh(engine), body_timeout=600)


@pytest.fixture(scope="module")
def worker(settings):
    with running.server(settings, "--workers", "1") as server:
        yield server


def assert_answering(server):
    for path in ("health", "", "core/rest/search?query=mesa", "oai?verb=Identify"):
        assert requests.get(f"{server.url}/{path}", timeout=20).status_code == 200
    assert requests.post(f"{server.url}/oai", {"verb": "Identify"}, timeout=20).status_code == 200


@pytest.mark.parametrize(
    ("path", "headers"),
    [
        ("/account/sign-in", FORM | {"Content-Length": 900}),
        ("/oai", FORM | wire.CHUNKED),
        ("/core/rest/imports", wire.EDITOR | {"Content-Length": 9_000_000}),
        (f"/core/rest/{ENTITIES}", JSON | {"Content-Length": 900_000}),
    ],
)
def test_slow_senders(worker, path, headers):
    with ExitStack() as senders:
        for _ in range(DOZENS):
            senders.enter_context(wire.begin(worker.port, path, headers, wire.chunk(b"a=b")))
        assert_answering(worker)


def test_slow_readers_get_all_in_the_end(worker):
    """Each asks for more than the sockets' buffers hold."""
    whole = requests.get(worker.url + SCRIPT).content
    assert len(whole) > 1_000_000
    with ExitStack() as stack:
        readers = [stack.enter_context(socket.socket()) for _ in range(DOZENS)]
        for reader in readers:
            reader.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 8_000)
            reader.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 1_000)
            reader.connect(("127.0.0.1", worker.port))
            reader.sendall(f"GET {SCRIPT} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        assert_answering(worker)
        assert wire.answer(readers[0]) == (200, whole.decode())


def test_writes_waiting_for_the_lock(worker, settings):
    body = json.dumps(record("Mesa")).encode()
    headers = wire.EDITOR | JSON | {"Content-Length": len(body)}
    with closing(Registry(settings)) as registry, registry.database.writing():
        path = f"/core/rest/{ENTITIES}"
        writers = [wire.begin(worker.port, path, headers, body) for _ in range(DOZENS)]
        if sys.platform == "linux":
            threads = Path(f"/proc/{worker.workers()[0]}/task")
            running.wait_until(lambda: len([*threads.iterdir()]) > DOZENS)
        assert_answering(worker)
    assert [wire.answer(writer)[0] for writer in writers] == [201] * DOZENS


def test_a_body_that_stalls_gets_408(settings):
    with running.server(dataclasses.replace(settings, body_timeout=1), "--workers", "1") as server:
        stalled = [
            wire.begin(server.port, path, headers, wire.chunk(b"a=b"))
            for path, headers in (
                ("/account/sign-in", FORM | {"Content-Length": 900}),
                ("/core/rest/imports", wire.EDITOR | wire.CHUNKED),
            )
        ]
        for (status, text), words in zip(
            map(wire.answer, stalled), ("devagar", "slowly"), strict=True
        ):
            assert (status, words in text) == (408, True)


def test_a_body_earns_time_by_arriving(monkeypatch):
    def seconds_allowed(bytes_a_second):
        clock = [0]
        with monkeypatch.context() as patch:
            patch.setattr(receiving, "time", type("Clock", (), {"monotonic": lambda: clock[0]}))
            limit = receiving.TimeLimit(30)
            for clock[0] in range(1, 1000):
                try:
                    limit.left()
                except TimeoutError:
                    break
                limit.earn(bytes_a_second(clock[0]))
        return clock[0]

    assert seconds_allowed(lambda _: 1) == 31
    assert seconds_allowed(lambda _: 10_000) == 999
    assert seconds_allowed(lambda second: 10**8 if second == 1 else 0) == 31
