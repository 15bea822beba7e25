"""Connections and transactions, on SQLite or PostgreSQL."""

import re
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url

from fnaa.errors import Conflict, Malformed, Unavailable
from fnaa.messages import Message
from fnaa.settings import Settings
from fnaa.store.checkpoints import LOG_BYTES, Checkpoints
from fnaa.store.write_queue import Tickets, WriteQueue, postgresql_turn

SQLITE_FILE = "fnaa.sqlite3"
_WRITE_LOCK = 0x464E4141
_BEGAN = 0x464E4143
"""A writer on PostgreSQL holds a lock whose key is this and the second at which it began."""
_PATIENCE_SECONDS = 60
_KEEPALIVES = {"keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
"""So that a connection whose other end has vanished fails, and is replaced."""
_OLDEST_SQLITE = (3, 35)
"""For `RETURNING`. An import keeps notes in SQLite even when the registry is in PostgreSQL."""
_CACHE_BYTES = 40_000_000
"""For all of a process's connections to SQLite together."""


class Database:
    """Writers take turns, on both databases, in the order in which they asked.

    That one rule makes every check-then-write safe, and gives changes one order. A transaction
    opened inside another joins it, so use cases compose.
    """

    def __init__(self, settings: Settings) -> None:
        self.url = _url(settings)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        _require_sqlite(with_text_index=self.is_sqlite)
        self.engine = _sqlite(self.url) if self.is_sqlite else _postgresql(self.url)
        self._open = threading.local()
        self._idle: list[Connection] = []
        self._tickets = Tickets(Path(str(self.url.database)).resolve())
        self.writers = WriteQueue(
            self._tickets.turn if self.is_sqlite else partial(postgresql_turn, self.engine)
        )
        self._checkpoints = Checkpoints(self.engine, self._turn)
        driver = self.engine.dialect.loaded_dbapi
        self._driver_error = driver.Error
        self._outages = (
            *(exc.OperationalError, exc.InterfaceError, exc.TimeoutError),
            *(driver.OperationalError, driver.InterfaceError),
        )

    @contextmanager
    def reading(self, steady: bool = False) -> Iterator[Connection]:
        """A steady read sees one moment throughout, as every read does on SQLite."""
        if connection := getattr(self._open, "connection", None):
            yield connection
            return
        with self._transaction(writing=False) as connection:
            if steady and not self.is_sqlite:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self, keep: bool = True) -> Iterator[Connection]:
        """Commits at the end, unless something was raised or `keep` is false.

        Whoever is waiting goes before this caller's next transaction, so a loop needs no pause.
        """
        if getattr(self._open, "writing", False):
            yield self._open.connection
            return
        with self._transaction(writing=True) as connection:
            yield connection
            if keep:
                connection.commit()
                for callback in self._open.callbacks:
                    callback()
        if self.is_sqlite:
            self._checkpoints.start_if_due()

    def settled_until(self) -> datetime:
        """Now, or when the write in hand began. It waits for nothing.

        A read that starts afterwards sees every write that is stamped earlier.
        """
        # In this order: a writer that is not found has committed, or has yet to take its stamp.
        now = time.time()
        if self.is_sqlite:
            began = self._tickets.held_since()
        else:
            with self.reading() as connection:
                found = connection.exec_driver_sql(
                    "SELECT objid FROM pg_locks l JOIN pg_database d ON d.oid = l.database "
                    f"WHERE locktype = 'advisory' AND classid = {_BEGAN} "
                    "AND datname = current_database()"
                )
                began = [*found.scalars()]
        return datetime.fromtimestamp(min([now, *began]), UTC)

    def after_commit(self, callback: Callable[[], None]) -> None:
        self._open.callbacks.append(callback)

    @contextmanager
    def _transaction(self, writing: bool) -> Iterator[Connection]:
        state = self._open
        if getattr(state, "connection", None):
            raise RuntimeError("A write cannot start inside a read.")
        try:
            with self._turn() if writing else nullcontext(), self._begun(writing) as connection:
                state.connection, state.writing, state.callbacks = connection, writing, []
                yield connection
                if not (writing or self.is_sqlite):
                    # After a rollback, psycopg would prepare its statements again.
                    connection.connection.commit()
        except (self._driver_error, exc.DBAPIError, exc.TimeoutError) as error:
            if not isinstance(error, self._outages) and not _is_damage(error):
                raise
            raise Unavailable(
                Message("The database is not available. Try again shortly.")
            ) from error
        finally:
            state.connection, state.writing = None, False

    def _turn(self) -> AbstractContextManager[None]:
        return self.writers.turn(_PATIENCE_SECONDS)

    def _begun(self, writing: bool) -> AbstractContextManager[Connection]:
        if self.is_sqlite and not writing:
            return _Reader(self.engine, self._idle)
        connection = self.engine.connect().execution_options(writing=writing)
        try:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif writing:
                connection.exec_driver_sql(
                    "SELECT pg_advisory_xact_lock(%s), pg_advisory_xact_lock_shared(%s)",
                    (_WRITE_LOCK, _BEGAN << 32 | int(time.time())),
                )
        except BaseException:
            connection.close()
            raise
        return connection

    def copy_file(self, suffix: str) -> Path:
        """Copy what is committed in a SQLite database to a file beside it."""
        path = Path(f"{self.url.database}{suffix}")
        with (
            closing(sqlite3.connect(str(self.url.database))) as source,
            closing(sqlite3.connect(path)) as copy,
        ):
            source.backup(copy)
        return path

    def close(self) -> None:
        """Drop the open connections. New ones are made when needed."""
        self._checkpoints.finish()
        while self._idle:
            self._idle.pop().close()
        self.engine.dispose()


class _Reader:
    """A read on SQLite. Going back to SQLAlchemy's pool each time would cost more than a search."""

    def __init__(self, engine: Engine, idle: list[Connection]) -> None:
        self.idle = idle
        try:
            self.connection = idle.pop()
        except IndexError:
            self.connection = engine.connect()
        self.driver: Any = self.connection.connection.dbapi_connection

    def __enter__(self) -> Connection:
        self.driver.execute("BEGIN")
        return self.connection

    def __exit__(self, *_: object) -> None:
        (self.connection if self.connection.in_transaction() else self.driver).rollback()
        self.idle.append(self.connection)


def _is_damage(error: Exception) -> bool:
    return type(getattr(error, "orig", error)) is sqlite3.DatabaseError


def _url(settings: Settings) -> URL:
    if not settings.database_url:
        settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        return URL.create("sqlite", database=str(settings.data_dir.resolve() / SQLITE_FILE))
    try:
        url = make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        raise Malformed(
            Message("FNAA_DATABASE_URL must look like postgresql://user@host/name.")
        ) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or not url.database:
        raise Malformed(
            Message("FNAA_DATABASE_URL must name a PostgreSQL database or a SQLite file.")
        )
    return url


def _require_sqlite(with_text_index: bool) -> None:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        found, needed = (
            ".".join(map(str, v)) for v in (sqlite3.sqlite_version_info, _OLDEST_SQLITE)
        )
        raise Conflict(
            Message(
                "FNAA needs SQLite {needed} or later, and this Python has {found}. Install a "
                "newer SQLite, or a Python built with one.",
                needed=needed,
                found=found,
            )
        )
    if with_text_index:
        with closing(sqlite3.connect(":memory:")) as trial:
            try:
                trial.execute("CREATE VIRTUAL TABLE trial USING fts5(words)")
            except sqlite3.OperationalError:
                raise Conflict(
                    Message(
                        "FNAA needs SQLite's FTS5 extension, which this Python's SQLite lacks. "
                        "Install one that has it, or use PostgreSQL."
                    )
                ) from None


def _sqlite(url: URL) -> Engine:
    arguments = {"isolation_level": None, "timeout": _PATIENCE_SECONDS}
    engine = create_engine(
        url, connect_args=arguments, max_overflow=-1, pool_use_lifo=True, hide_parameters=True
    )

    @event.listens_for(engine, "connect")
    def prepare(connection: sqlite3.Connection, _: Any) -> None:
        for pragma in (
            "journal_mode=WAL",
            "synchronous=FULL",
            "foreign_keys=ON",
            "temp_store=MEMORY",
            "wal_autocheckpoint=0",
            f"journal_size_limit={LOG_BYTES}",
            "secure_delete=ON",
            f"cache_size=-{_CACHE_BYTES // 1024}",
            f"soft_heap_limit={_CACHE_BYTES}",
        ):
            connection.execute(f"PRAGMA {pragma}")
        connection.create_function("regexp", 2, _regexp, deterministic=True)

    return engine


def _regexp(pattern: str, text: str) -> bool:
    return re.search(pattern, text) is not None


def _postgresql(url: URL) -> Engine:
    arguments = {"connect_timeout": 5, "client_encoding": "utf8", **_KEEPALIVES}
    engine = create_engine(
        url, connect_args=arguments, pool_pre_ping=True, pool_use_lifo=True, hide_parameters=True
    )

    # First, for SQLAlchemy's own first queries fail obscurely in some encodings.
    @event.listens_for(engine, "connect", insert=True)
    def prepare(connection: Any, _: Any) -> None:
        if (encoding := connection.info.parameter_status("server_encoding")) != "UTF8":
            connection.close()
            raise Conflict(
                Message(
                    "The database {database} has the encoding {encoding}, and FNAA needs UTF8. "
                    "Create one with `createdb --encoding=UTF8 --locale=C --template=template0 "
                    "NAME`.",
                    database=url.database,
                    encoding=encoding,
                )
            )
        # The planner takes `@@` for cheap, and would try a hundred spellings on every row.
        connection.execute(
            "SET enable_seqscan = off; SET jit = off; SET max_parallel_workers_per_gather = 0;"
            "SET work_mem = '16MB'"
        )
        connection.commit()

    return engine
