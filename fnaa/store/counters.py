"""Numbers that only go up: the last identifier of each resource, and the like."""

from sqlalchemy import Connection

from fnaa.store import sql


def current(connection: Connection, name: str) -> int:
    return sql.scalar(connection, "SELECT value FROM counters WHERE name = ?", [name]) or 0


def take(connection: Connection, name: str, count: int = 1) -> int:
    """Reserve `count` numbers in a row, and return the first."""
    statement = (
        "INSERT INTO counters (name, value) VALUES (?, ?) ON CONFLICT (name) "
        "DO UPDATE SET value = counters.value + excluded.value RETURNING value"
    )
    return int(sql.scalar(connection, statement, [name, count])) - count + 1


def raise_to(connection: Connection, name: str, value: int) -> None:
    take(connection, name, max(0, value - current(connection, name)))
