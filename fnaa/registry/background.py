"""Work that a server does between requests. Its state is in the database, so any worker may."""

import logging
import os
import threading
from collections.abc import Callable

_PAUSE_SECONDS = 5
_log = logging.getLogger(__name__)


class Background:
    """Each job has a thread, and runs every few seconds or as soon as it is woken."""

    def __init__(self) -> None:
        self._jobs: dict[Callable[[], object], threading.Event] = {}
        self._started_in = 0
        self._lock = threading.Lock()

    def add(self, job: Callable[[], object]) -> None:
        self._jobs[job] = threading.Event()

    def wake(self) -> None:
        for event in self._jobs.values():
            event.set()

    def start(self) -> None:
        """Once in each process: threads do not survive a fork."""
        if self._started_in == os.getpid():
            return
        with self._lock:
            if self._started_in != os.getpid():
                self._started_in = os.getpid()
                for job, event in self._jobs.items():
                    threading.Thread(target=_repeat, args=(job, event), daemon=True).start()


def _repeat(job: Callable[[], object], woken: threading.Event) -> None:
    while True:
        woken.clear()
        try:
            job()
        except Exception:
            _log.exception("Background work failed, and will be tried again.")
        woken.wait(_PAUSE_SECONDS)
