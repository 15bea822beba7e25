"""Counting attempts in the database, so that every worker and machine agrees."""

import hashlib
import time

from sqlalchemy import Connection

from fnaa.errors import TooManyRequests
from fnaa.store import sql

PERIOD_SECONDS = 15 * 60

Allowances = dict[str, int]
"""What is counted, and how many of each a period allows."""


def _key(name: str) -> str:
    # People do type their password where the name goes.
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[:32]


def check(connection: Connection, allowances: Allowances) -> set[str]:
    """Refuse when any allowance is spent. Returns those that have been drawn on."""
    names, now = {_key(name): name for name in allowances}, int(time.time())
    statement = (
        f"SELECT key, count, until FROM attempts WHERE until > ? AND key IN ({sql.marks(names)})"
    )
    found = sql.rows(connection, statement, [now, *names])
    for key, attempts, until in found:
        if attempts >= allowances[names[key]]:
            raise TooManyRequests("Too many attempts. Try again later.", retryAfter=until - now)
    return {names[row[0]] for row in found}


def count(connection: Connection, allowances: Allowances) -> None:
    now = int(time.time())
    sql.run(connection, "DELETE FROM attempts WHERE until <= ?", [now])
    statement = (
        "INSERT INTO attempts (key, count, until) VALUES (?, 1, ?) "
        "ON CONFLICT (key) DO UPDATE SET count = attempts.count + 1"
    )
    sql.run_many(connection, statement, [(_key(name), now + PERIOD_SECONDS) for name in allowances])


def spend(connection: Connection, allowances: Allowances) -> None:
    check(connection, allowances)
    count(connection, allowances)


def forgive(connection: Connection, name: str) -> None:
    sql.run(connection, "DELETE FROM attempts WHERE key = ?", [_key(name)])
