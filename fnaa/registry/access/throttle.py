"""Counting attempts in the database, so that every worker and machine agrees."""

import hashlib
import time

from sqlalchemy import Connection

from fnaa.errors import TooManyRequests
from fnaa.messages import Message
from fnaa.store import attempts

PERIOD_SECONDS = 15 * 60

Allowances = dict[str, int]
"""What is counted, and how many of each a period allows."""


def _key(name: str) -> str:
    # People do type their password where the name goes.
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[:32]


def check(connection: Connection, allowances: Allowances) -> set[str]:
    """Refuse when any allowance is spent. Returns those that have been drawn on."""
    names, now = {_key(name): name for name in allowances}, int(time.time())
    found = attempts.current(connection, names, now)
    for key, made, until in found:
        if made >= allowances[names[key]]:
            raise TooManyRequests(
                Message("Too many attempts. Try again later."), retryAfter=until - now
            )
    return {names[row[0]] for row in found}


def count(connection: Connection, allowances: Allowances) -> None:
    now = int(time.time())
    attempts.add(connection, map(_key, allowances), now, now + PERIOD_SECONDS)


def spend(connection: Connection, allowances: Allowances) -> None:
    check(connection, allowances)
    count(connection, allowances)


def forgive(connection: Connection, name: str) -> None:
    attempts.forget(connection, _key(name))
