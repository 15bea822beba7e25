"""Answering a retried request as the first time, without doing it again."""

import hashlib
import time
from collections.abc import Callable
from typing import NamedTuple

import orjson

from fnaa.errors import Invalid
from fnaa.registry.permissions import Actor
from fnaa.store import sql, tables
from fnaa.store.database import Database

_KEPT_SECONDS = 24 * 60 * 60


class Reply(NamedTuple):
    body: str
    status: int
    headers: list[tuple[str, str]]


def once(
    database: Database, actor: Actor, key: str, request: bytes, answer: Callable[[], Reply]
) -> Reply:
    """The reply is kept in the same transaction as the write, so there is both or neither."""
    key, digest = (
        hashlib.sha256(b).hexdigest() for b in (f"{actor.user_id} {key}".encode(), request)
    )
    now = int(time.time())
    with database.writing() as connection:
        sql.run(connection, "DELETE FROM replies WHERE until <= ?", [now])
        statement = "SELECT request, body, status, headers FROM replies WHERE key = ?"
        for first, body, status, headers in sql.rows(connection, statement, [key]):
            if first != digest:
                raise Invalid.at("Idempotency-Key", "this key was used for another request")
            return Reply(body, status, [*map(tuple, orjson.loads(headers))])
        reply = answer()
        row = (
            key,
            digest,
            now + _KEPT_SECONDS,
            reply.status,
            sql.to_json(reply.headers),
            reply.body,
        )
        sql.insert(connection, tables.replies, [row])
        return reply
