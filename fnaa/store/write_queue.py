"""The order in which writers get their turn: that in which they asked.

The database's own lock keeps writers apart, but SQLite gives it to whoever polls at the right
moment, and PostgreSQL needs a connection for each who waits. So threads queue within their
process, and the process holds one place in a queue of processes.
"""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path

from sqlalchemy import Engine

from fnaa.errors import Unavailable
from fnaa.messages import Message

if sys.platform != "win32":
    import fcntl

_BUSY = Message("The database is busy with another write. Try again shortly.")
_POLL_SECONDS = 0.002
_QUEUE_LOCK = 0x464E4142

ProcessTurn = Callable[[float], AbstractContextManager[None]]
"""Waits for this process's turn until a deadline on the monotonic clock, and holds it."""


class WriteQueue:
    """A process's turn serves all its threads that were waiting when it came.

    So however many edits are waiting, a load in another process gets in ahead of them only once.
    """

    def __init__(self, process_turn: ProcessTurn) -> None:
        self._process_turn = process_turn
        self.around_turn: Callable[[], AbstractContextManager[None]] = nullcontext
        """Entered from joining the queue to leaving it, so that a server can get on meanwhile."""
        self._held = ExitStack()
        self._guard = threading.Lock()
        self._waiting: deque[threading.Event] = deque()
        self._admitted: set[threading.Event] = set()

    def __len__(self) -> int:
        """How many threads of this process have the turn or wait for it."""
        return len(self._waiting)

    @contextmanager
    def turn(self, patience: float) -> Iterator[None]:
        with self.around_turn(), self._queued(patience):
            yield

    @contextmanager
    def _queued(self, patience: float) -> Iterator[None]:
        deadline, is_first = time.monotonic() + patience, threading.Event()
        with self._guard:
            self._waiting.append(is_first)
            self._waiting[0].set()
        try:
            if not is_first.wait(patience):
                raise Unavailable(_BUSY)
            if is_first not in self._admitted:
                self._held.enter_context(self._process_turn(deadline))
                with self._guard:
                    self._admitted = set(self._waiting)
            yield
        finally:
            self._leave(is_first)

    def _leave(self, waiter: threading.Event) -> None:
        with self._guard:
            try:
                if self._admitted == {waiter}:
                    self._held.close()
            finally:
                self._admitted.discard(waiter)
                self._waiting.remove(waiter)
                if self._waiting:
                    self._waiting[0].set()


class Tickets:
    """The queue of processes for SQLite: an empty file each, named for when it joined.

    Its owner keeps it locked, which tells it from one that a killed process left.
    """

    def __init__(self, database: Path) -> None:
        self._folder, self._prefix = database.parent, f"{database.name}-writer-"

    @contextmanager
    def turn(self, deadline: float) -> Iterator[None]:
        if sys.platform == "win32":
            # With no such locks, processes take their chance at SQLite's own.
            yield
            return
        with ExitStack() as held:
            try:
                own = held.enter_context(self._ticket())
                for earlier in (ticket for ticket in self._issued() if ticket < own):
                    while _is_held(earlier):
                        if time.monotonic() > deadline:
                            raise Unavailable(_BUSY)
                        time.sleep(_POLL_SECONDS)
            except OSError as error:
                raise Unavailable(
                    Message("The database is not available. Try again shortly.")
                ) from error
            yield

    def held_since(self) -> list[float]:
        """When each process that has or awaits the turn joined, in seconds since the epoch."""
        names = (ticket.name for ticket in self._issued() if _is_held(ticket))
        return [int(name.removeprefix(self._prefix).partition("-")[0]) / 1e9 for name in names]

    def _issued(self) -> list[Path]:
        names = (name for name in os.listdir(self._folder) if name.startswith(self._prefix))
        return [self._folder / name for name in names]

    @contextmanager
    def _ticket(self) -> Iterator[Path]:
        while True:
            path = self._folder / f"{self._prefix}{time.time_ns():020}-{os.urandom(4).hex()}"
            with path.open("xb") as file:
                # An operator may run a command as another user than the server's.
                os.fchmod(file.fileno(), 0o644)
                fcntl.flock(file, fcntl.LOCK_EX)
                # Before it was locked, another process may have cleared it away.
                if path.exists():
                    try:
                        yield path
                    finally:
                        path.unlink(missing_ok=True)
                    return


def _is_held(ticket: Path) -> bool:
    """One that nobody holds is cleared away."""
    try:
        with ticket.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            ticket.unlink()
    except BlockingIOError:
        return True
    except (FileNotFoundError, PermissionError):
        pass
    return False


@contextmanager
def postgresql_turn(engine: Engine, deadline: float) -> Iterator[None]:
    """PostgreSQL grants a lock in the order asked. This one lasts through several transactions."""
    milliseconds = max(int((deadline - time.monotonic()) * 1000), 1)
    with engine.connect() as connection:
        connection.exec_driver_sql(
            f"SET LOCAL lock_timeout = {milliseconds}; SELECT pg_advisory_xact_lock({_QUEUE_LOCK})"
        )
        yield
        # The writes are done, and a connection that broke has let go of the lock.
        with suppress(Exception):
            connection.commit()
