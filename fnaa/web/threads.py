"""The threads that answer a worker's requests. A few work at once; hundreds may be waiting."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from queue import SimpleQueue

from fnaa.errors import Unavailable
from fnaa.messages import Message
from fnaa.settings import Settings

_MOST_WORKING = 4
"""More would add memory and database connections, but no speed."""
_MOST_WAITING = 500

_Job = Callable[[], None]
_Inbox = SimpleQueue[_Job]
_own = threading.local()


def head_start(settings: Settings) -> float:
    """Seconds for which a request works alone, before the next may start.

    On SQLite, threads that read at once spend a third of their time passing Python's lock around.
    """
    return 0 if settings.database_url.startswith("postgres") else 0.02


class Threads:
    def __init__(self, head_start: float) -> None:
        self._head_start = head_start
        self._guard = threading.Lock()
        self._jobs: deque[_Job] = deque()
        self._idle: list[_Inbox] = []
        self._working_since: dict[_Inbox, float] = {}
        self._returning: deque[_Inbox] = deque()
        self._waiting = 0

    def submit(self, job: _Job) -> None:
        """The job must raise nothing."""
        with self._guard:
            self._jobs.append(job)
            self._fill_places()

    def start_due(self) -> None:
        """Call it every so often, to start the jobs that a slow one has kept waiting."""
        with self._guard:
            self._fill_places()

    def _fill_places(self) -> None:
        while (self._returning or self._jobs) and self._has_place():
            if self._returning:
                inbox, job = self._returning.popleft(), _go_on
            elif self._idle or self._start_thread():
                inbox, job = self._idle.pop(), self._jobs.popleft()
            else:
                return
            self._working_since[inbox] = time.monotonic()
            inbox.put(job)

    def _has_place(self) -> bool:
        starts = self._working_since.values()
        return not starts or (
            len(starts) < _MOST_WORKING and time.monotonic() - max(starts) >= self._head_start
        )

    def _start_thread(self) -> bool:
        inbox: _Inbox = SimpleQueue()
        try:
            threading.Thread(target=self._work, args=(inbox,), daemon=True).start()
        except RuntimeError:
            # The system allows no more, so the job waits for one that there is.
            return False
        self._idle.append(inbox)
        return True

    def _work(self, inbox: _Inbox) -> None:
        _own.place, is_needed = (self, inbox), True
        while is_needed:
            inbox.get()()
            with self._guard:
                del self._working_since[inbox]
                if is_needed := len(self._idle) < _MOST_WORKING:
                    self._idle.append(inbox)
                self._fill_places()

    def _give_up_place(self, inbox: _Inbox) -> None:
        with self._guard:
            if self._waiting >= _MOST_WAITING:
                raise Unavailable(Message("Too many requests are waiting. Try again shortly."))
            self._waiting += 1
            del self._working_since[inbox]
            self._fill_places()

    def _take_place(self, inbox: _Inbox) -> None:
        with self._guard:
            self._waiting -= 1
            self._returning.append(inbox)
            self._fill_places()
        inbox.get()


def _go_on() -> None:
    """What a thread that is in the middle of a job is sent, to say that it has a place again."""


@contextmanager
def aside() -> Iterator[None]:
    """Let another request work while this one waits. It does nothing on any other thread."""
    place: tuple[Threads, _Inbox] | None = getattr(_own, "place", None)
    if not place:
        yield
        return
    threads, inbox = place
    threads._give_up_place(inbox)
    _own.place = None
    try:
        yield
    finally:
        _own.place = place
        threads._take_place(inbox)
