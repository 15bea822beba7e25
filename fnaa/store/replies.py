"""The replies to requests that came with an `Idempotency-Key`, kept for their retries."""

from typing import NamedTuple

import orjson
from sqlalchemy import Connection

from fnaa.store import sql, tables

ERASED = {"status": 410, "headers": "[]", "body": ""}
"""What is left of a reply that held erased text."""


class Reply(NamedTuple):
    body: str
    status: int
    headers: list[tuple[str, str]]


def find(connection: Connection, key: str) -> tuple[str, Reply] | None:
    """The digest of the request, and its reply."""
    statement = "SELECT request, body, status, headers FROM replies WHERE key = ?"
    for request, body, status, headers in sql.rows(connection, statement, [key]):
        return request, Reply(body, status, [*map(tuple, orjson.loads(headers))])
    return None


def add(connection: Connection, key: str, request: str, until: int, reply: Reply) -> None:
    row = (key, request, until, reply.status, sql.to_json(reply.headers), reply.body)
    sql.insert(connection, tables.replies, [row])


def drop_lapsed(connection: Connection, now: int) -> None:
    sql.run(connection, "DELETE FROM replies WHERE until <= ?", [now])
