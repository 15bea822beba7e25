"""E-mail that waits to be sent."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.store import counters, sql, tables


class Letter(NamedTuple):
    id: int
    address: str
    subject: str
    text: str
    attempts: int


def add(connection: Connection, address: str, subject: str, text: str) -> None:
    letter = Letter(counters.take(connection, "outbox"), address, subject, text, attempts=0)
    sql.insert(connection, tables.outbox, [(*letter, sql.timestamp())])


def first_due(connection: Connection) -> Letter | None:
    statement = f"SELECT {','.join(Letter._fields)} FROM outbox WHERE due <= ? ORDER BY id LIMIT 1"
    found = sql.rows(connection, statement, [sql.timestamp()])
    return Letter(*found[0]) if found else None


def count_attempt(connection: Connection, id_: int, due_again: datetime) -> None:
    statement = "UPDATE outbox SET attempts = attempts + 1, due = ? WHERE id = ?"
    sql.run(connection, statement, [sql.timestamp(due_again), id_])


def remove(connection: Connection, id_: int) -> None:
    sql.run(connection, "DELETE FROM outbox WHERE id = ?", [id_])
