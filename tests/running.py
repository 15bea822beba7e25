"""Running the product as its users do: the command line, and a server on loopback."""

import dataclasses
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import requests
from click.testing import CliRunner

from fnaa.cli import main


def environment(settings):
    return {f"FNAA_{name.upper()}": str(v) for name, v in dataclasses.asdict(settings).items()}


def command(settings, *arguments, input=None):
    return CliRunner().invoke(
        main, [*map(str, arguments)], input, environment(settings), catch_exceptions=False
    )


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return result


@contextmanager
def server(settings, *arguments, fnaa=(sys.executable, "-m", "fnaa"), port=None, **options):
    port = port or free_port()
    url = f"http://127.0.0.1:{port}"
    with (
        tempfile.NamedTemporaryFile("a+") as log,
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
    ):
        process = subprocess.Popen(
            [*fnaa, "serve", "--port", str(port), "--workers", "2", *arguments],
            env=os.environ | environment(settings) | {"TMPDIR": scratch},
            stdout=log,
            stderr=log,
            start_new_session=True,
            **options,
        )

        def output():
            return Path(log.name).read_text()

        def is_up():
            assert process.poll() is None, output()
            with suppress(requests.ConnectionError):
                return requests.get(f"{url}/ardi.xsd", timeout=30) is not None

        def workers():
            children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()
            return [*map(int, children.split())]

        def kill():
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

        try:
            wait_until(is_up)
            yield SimpleNamespace(
                url=url,
                port=port,
                output=output,
                kill=kill,
                workers=workers,
                process=process,
                temporary=Path(scratch),
            )
        finally:
            kill()
