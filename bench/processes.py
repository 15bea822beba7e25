"""Running the programs under test, on loopback."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from fnaa.settings import Settings

FNAA = (sys.executable, "-m", "fnaa")


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def environment(settings: Settings) -> dict[str, str]:
    others = {name: value for name, value in os.environ.items() if not name.startswith("FNAA_")}
    return others | {
        "FNAA_DATA_DIR": str(settings.data_dir),
        "FNAA_DATABASE_URL": settings.database_url,
    }


def measured(*command: object, **options: Any) -> Cost:
    """Wall time, and the most memory that the process held."""
    start = time.perf_counter()
    process = subprocess.Popen([*map(str, command)], stdout=subprocess.DEVNULL, **options)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def listening(command: Sequence[object], port: int, **options: Any) -> Iterator[int]:
    """The id of a server's process, once it answers."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([*map(str, command)], **quiet, **options)
    try:
        while process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        assert process.poll() is None, command
        yield process.pid
    finally:
        process.terminate()
        process.wait()


def largest_worker(server: int) -> float:
    """The most megabytes that one of its workers has held. This needs Linux."""
    workers = Path(f"/proc/{server}/task/{server}/children").read_text().split()
    statuses = (Path(f"/proc/{pid}/status").read_text() for pid in workers)
    return max(int(status.partition("VmHWM:")[2].split()[0]) for status in statuses) / 1024
