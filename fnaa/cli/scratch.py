"""The folder for a server's metrics and temporary files. It goes however the server ends."""

import fcntl
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

_PREFIX, _CLAIMED = "fnaa-server-", "claimed"
_REMOVE_AT_END_OF_INPUT = 'exec 3<&0; (read -r _ <&3; rm -rf -- "$0") &'


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """While it lasts, this process and its children keep their temporary files there."""
    _remove_abandoned()
    with (
        tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name,
        _locked(Path(name)),
        _removed_if_killed(name),
    ):
        Path(name, _CLAIMED).touch()
        usual, tempfile.tempdir = tempfile.tempdir, name
        try:
            yield Path(name)
        finally:
            tempfile.tempdir = usual


def claim_number(folder: Path) -> int:
    """The lowest that no living worker has. It is this process's until it ends."""
    for number in count():
        descriptor = os.open(folder / f"worker-{number}", os.O_CREAT | os.O_RDONLY, 0o600)
        with suppress(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            break
        os.close(descriptor)
    return number


@contextmanager
def _locked(folder: Path, flags: int = 0) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | flags)
        yield
    finally:
        os.close(descriptor)


@contextmanager
def _removed_if_killed(folder: str) -> Iterator[None]:
    """A shell outside the server's process group waits on a pipe that closes when that is gone."""
    reading, writing = os.pipe()
    with open(writing, "wb"):
        with open(reading, "rb") as pipe, suppress(OSError):
            subprocess.call(
                ["/bin/sh", "-c", _REMOVE_AT_END_OF_INPUT, folder],
                stdin=pipe,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        yield


def _remove_abandoned() -> None:
    """After a power cut, say. A running server's folder is locked."""
    for mark in [*Path(tempfile.gettempdir()).glob(f"{_PREFIX}*/{_CLAIMED}")]:
        with suppress(OSError), _locked(mark.parent, fcntl.LOCK_NB):
            shutil.rmtree(mark.parent)
