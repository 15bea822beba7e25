"""A worker's hold on a run, which keeps any other from running the same source."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection

from fnaa.errors import Conflict, Unavailable
from fnaa.messages import Message
from fnaa.registry.importing.worker import lease
from fnaa.store import harvests
from fnaa.store.database import Database
from fnaa.store.harvests import HarvestRun
from fnaa.store.values import timestamp

_RENEWED_EVERY = 2


class Lost(Conflict):
    """The run is no longer this worker's, which must write nothing more of it."""


class Stopped(Conflict):
    """An administrator's change has made the run pointless."""


def in_seconds(seconds: float) -> str:
    return timestamp(datetime.now(UTC) + timedelta(seconds=seconds))


class Lease:
    def __init__(self, database: Database, run: HarvestRun) -> None:
        self.database, self.run = database, run
        self._ending: Conflict | None = None
        self._must_end = threading.Event()

    @contextmanager
    def kept(self) -> Iterator[None]:
        ended = threading.Event()

        def renew() -> None:
            while not ended.wait(_RENEWED_EVERY):
                with suppress(Lost, Unavailable), self.writing(even_if_stopped=True) as connection:
                    harvests.change(connection, self.run, lease=lease())

        thread = threading.Thread(target=renew, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()

    @contextmanager
    def writing(self, even_if_stopped: bool = False) -> Iterator[Connection]:
        with self.database.writing() as connection:
            now = harvests.running(connection, self.run.source)
            if not now or (now.id, now.attempt) != (self.run.id, self.run.attempt):
                self._end(Lost(Message("The source was removed, or another worker took the run.")))
            elif now.failure:
                self._end(Stopped(now.failure))
            if not (even_if_stopped and self.is_stopped):
                self.check()
            yield connection

    def _end(self, reason: Conflict) -> None:
        self._ending = reason
        self._must_end.set()

    @property
    def is_stopped(self) -> bool:
        return isinstance(self._ending, Stopped)

    def check(self) -> None:
        if self._ending:
            raise self._ending

    def pause(self, seconds: float) -> None:
        self._must_end.wait(seconds)
        self.check()
