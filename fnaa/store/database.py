"""Connections and transactions, on SQLite or PostgreSQL."""

import re
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url

from fnaa.errors import Malformed, Unavailable
from fnaa.settings import Settings

SQLITE_FILE = "fnaa.sqlite3"
_WRITE_LOCK = 0x464E4141
_PATIENCE_SECONDS = 60


class Database:
    """Writers take turns, on both databases.

    That one rule makes every check-then-write safe, and gives changes one order. A transaction
    opened inside another joins it, so use cases compose.
    """

    def __init__(self, settings: Settings) -> None:
        self.url = _url(settings)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.engine = _sqlite(self.url) if self.is_sqlite else _postgresql(self.url)
        self._open = threading.local()
        driver = self.engine.dialect.loaded_dbapi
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
        """Commits at the end, unless something was raised or `keep` is false."""
        if getattr(self._open, "writing", False):
            yield self._open.connection
            return
        with self._transaction(writing=True) as connection:
            yield connection
            if keep:
                connection.commit()
                for callback in self._open.callbacks:
                    callback()

    def after_commit(self, callback: Callable[[], None]) -> None:
        self._open.callbacks.append(callback)

    @contextmanager
    def _transaction(self, writing: bool) -> Iterator[Connection]:
        state = self._open
        if getattr(state, "connection", None):
            raise RuntimeError("A write cannot start inside a read.")
        try:
            with self.engine.connect() as connection:
                if self.is_sqlite:
                    connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
                elif writing:
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
                state.connection, state.writing, state.callbacks = connection, writing, []
                yield connection
        except self._outages as error:
            raise Unavailable("The database is not available. Try again shortly.") from error
        finally:
            state.connection, state.writing = None, False

    def close(self) -> None:
        """Drop the open connections. New ones are made when needed."""
        self.engine.dispose()


def _url(settings: Settings) -> URL:
    if not settings.database_url:
        settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        return URL.create("sqlite", database=str(settings.data_dir.resolve() / SQLITE_FILE))
    try:
        url = make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        raise Malformed("FNAA_DATABASE_URL must look like postgresql://user@host/name.") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or not url.database:
        raise Malformed("FNAA_DATABASE_URL must name a PostgreSQL database or a SQLite file.")
    return url


def _sqlite(url: URL) -> Engine:
    arguments = {"isolation_level": None, "timeout": _PATIENCE_SECONDS}
    engine = create_engine(url, connect_args=arguments, pool_use_lifo=True, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def prepare(connection: sqlite3.Connection, _: Any) -> None:
        for pragma in (
            "journal_mode=WAL",
            "synchronous=FULL",
            "foreign_keys=ON",
            "temp_store=MEMORY",
            "secure_delete=ON",
            "cache_size=-24000",
        ):
            connection.execute(f"PRAGMA {pragma}")
        connection.create_function("regexp", 2, _regexp, deterministic=True)

    return engine


def _regexp(pattern: str, text: str) -> bool:
    return re.search(pattern, text) is not None


def _postgresql(url: URL) -> Engine:
    arguments = {"connect_timeout": 5, "client_encoding": "utf8"}
    return create_engine(
        url, connect_args=arguments, pool_pre_ping=True, pool_use_lifo=True, hide_parameters=True
    )
