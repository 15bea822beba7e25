"""Large counts, kept in this process until the next change to any record or relationship."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine

from fnaa.store import counters, sql

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

MANY = 300
"""Fewer rows than this are as quick to count again."""

_MOST = 5_000
_kept: WeakKeyDictionary[Engine, tuple[int, dict[Hashable, Any]]] = WeakKeyDictionary()


def recalled(
    connection: Connection, key: Hashable, compute: Callable[[], T], size: Callable[[T], int]
) -> T:
    return recalled_each(connection, key, [None], lambda _: {None: compute()}, size)[None]


def recalled_each(
    connection: Connection,
    question: Hashable,
    keys: Iterable[K],
    compute: Callable[[list[K]], dict[K, T]],
    size: Callable[[T], int],
) -> dict[K, T]:
    """One question about many keys. `compute` answers it at once for those not yet known."""
    kept = _still_true(connection)
    known, missing = {}, []
    for key in keys:
        if (question, key) in kept:
            known[key] = kept[question, key]
        else:
            missing.append(key)
    found = compute(missing) if missing else {}
    kept.update(((question, key), value) for key, value in found.items() if size(value) >= MANY)
    return known | found


def _still_true(connection: Connection) -> dict[Hashable, Any]:
    # What a write sees may yet be rolled back.
    if connection.get_execution_options().get("writing"):
        return {}
    version = counters.current(connection, "changes")
    known_at, values = _kept.get(connection.engine, (-1, {}))
    if known_at != version or len(values) > _MOST:
        _kept[connection.engine] = (version, values := {})
    return values


def count(connection: Connection, statement: str, values: tuple[object, ...]) -> int:
    return recalled(
        connection, (statement, values), lambda: int(sql.scalar(connection, statement, values)), int
    )
