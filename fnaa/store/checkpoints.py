"""Copying SQLite's write-ahead log into the database, with no writer waiting for it.

SQLite would do it within some commit. The log grows for as long as a long read lasts, such as a
backup, and the edit that came next would copy all of it.
"""

import logging
import os
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress

from sqlalchemy import Engine

LOG_BYTES = 32_000_000
"""A longer log is copied, and is cut back to this when it starts again."""

_BRIEF_SECONDS = 0.25
_MOST_PASSES = 5
_log = logging.getLogger(__name__)


class Checkpoints:
    def __init__(self, engine: Engine, turn: Callable[[], AbstractContextManager[None]]) -> None:
        self._engine, self._turn = engine, turn
        self._running = threading.Lock()

    def start_if_due(self) -> None:
        with suppress(OSError):
            is_due = os.path.getsize(f"{self._engine.url.database}-wal") > LOG_BYTES
            if is_due and self._running.acquire(blocking=False):
                threading.Thread(target=self._run, daemon=True).start()

    def finish(self) -> None:
        with self._running:
            pass

    def _run(self) -> None:
        try:
            for _ in range(_MOST_PASSES):
                started = time.monotonic()
                if not self._copy():
                    return
                if time.monotonic() - started < _BRIEF_SECONDS:
                    break
            # The log starts again only once all of it is copied, so writers wait for the last bit.
            with self._turn():
                self._copy()
        except Exception as error:
            _log.warning("The write-ahead log was not copied, and will be tried again: %s", error)
        finally:
            self._running.release()

    def _copy(self) -> bool:
        """Whether it copied all that there was when it began. A reader may hold some back."""
        with self._engine.connect() as connection:
            busy, pages, copied = connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").one()
        return bool(not busy and pages == copied)
