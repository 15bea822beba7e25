"""Counts of attempts, each kept until a moment given in seconds."""

from collections.abc import Iterable

from sqlalchemy import Connection

from fnaa.store import sql


def current(connection: Connection, keys: Iterable[str], now: int) -> list[tuple[str, int, int]]:
    """Each key with its count, and when that lapses."""
    statement = "SELECT key, count, until FROM attempts WHERE key IN ({})"
    return [row for row in sql.rows_among(connection, statement, keys) if row[2] > now]


def add(connection: Connection, keys: Iterable[str], now: int, until: int) -> None:
    sql.run(connection, "DELETE FROM attempts WHERE until <= ?", [now])
    statement = (
        "INSERT INTO attempts (key, count, until) VALUES (?, 1, ?) "
        "ON CONFLICT (key) DO UPDATE SET count = attempts.count + 1"
    )
    sql.run_many(connection, statement, [(key, until) for key in keys])


def forget(connection: Connection, key: str) -> None:
    sql.run(connection, "DELETE FROM attempts WHERE key = ?", [key])
