"""Large counts, kept in this process until the next change to any record or relationship."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine

from fnaa.store import counters, sql

T = TypeVar("T")

MANY = 300
"""Fewer rows than this are as quick to count again."""

_MOST = 5_000
_kept: WeakKeyDictionary[Engine, tuple[int, dict[Hashable, Any]]] = WeakKeyDictionary()


def recalled(
    connection: Connection, key: Hashable, compute: Callable[[], T], size: Callable[[T], int]
) -> T:
    # What a write sees may yet be rolled back.
    if connection.get_execution_options().get("writing"):
        return compute()
    version = counters.current(connection, "changes")
    known_at, values = _kept.get(connection.engine, (-1, {}))
    if known_at != version or len(values) > _MOST:
        _kept[connection.engine] = (version, values := {})
    value: T = values[key] if key in values else compute()
    if size(value) >= MANY:
        values[key] = value
    return value


def count(connection: Connection, statement: str, values: tuple[object, ...]) -> int:
    return recalled(
        connection, (statement, values), lambda: int(sql.scalar(connection, statement, values)), int
    )
