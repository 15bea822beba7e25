"""However a server ends, it leaves no file behind."""

import os
import signal
import sys
import tempfile

import pytest
import requests

from fnaa.cli.scratch import scratch_folder
from tests import running
from tests.operations import wire

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's process controls")


@pytest.mark.parametrize(
    ("send", "number"),
    [
        (os.kill, signal.SIGTERM),
        (os.killpg, signal.SIGINT),
        (os.kill, signal.SIGKILL),
        (os.killpg, signal.SIGKILL),
    ],
)
def test_the_server_is_ended(databases, send, number):
    with running.server(databases.fresh("sqlite"), "--workers", "1") as server:
        headers = wire.EDITOR | {"Content-Length": 900_000}
        wire.begin(server.port, "/core/rest/imports", headers, bytes(600_000)).close()
        assert [*server.temporary.iterdir()]
        send(server.process.pid, number)
        server.process.wait(60)
        running.wait_until(lambda: not [*server.temporary.iterdir()], 20)


def test_a_replaced_worker_goes_on_with_the_same_file(databases):
    with running.server(databases.fresh("sqlite"), "--workers", "1") as server:

        def counted():
            requests.get(f"{server.url}/health")
            lines = requests.get(f"{server.url}/metrics").text.splitlines()
            return next(line[-3:] for line in lines if "_count{" in line and "/health" in line)

        assert counted() == "1.0"
        files, dead = sorted(server.temporary.rglob("*")), server.workers()
        os.kill(dead[0], signal.SIGKILL)
        running.wait_until(lambda: server.workers() not in ([], dead))
        running.wait_until(lambda: running.is_listening(server.port))
        assert (counted(), sorted(server.temporary.rglob("*"))) == ("2.0", files)


def test_a_start_clears_what_a_power_cut_left_and_no_more(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with scratch_folder() as living:
        (left := tmp_path / "fnaa-server-left").mkdir()
        (left / "claimed").touch()
        tempfile.tempdir = str(tmp_path)
        with scratch_folder() as new:
            assert {*tmp_path.iterdir()} == {living, new}
    assert [*tmp_path.iterdir()] == []
