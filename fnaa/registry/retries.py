"""Answering a retried request as the first time, without doing it again."""

import hashlib
import time
from collections.abc import Callable

from fnaa.errors import Gone, Invalid
from fnaa.messages import Message
from fnaa.registry.permissions import Actor
from fnaa.store import replies
from fnaa.store.database import Database
from fnaa.store.replies import Reply as Reply

_KEPT_SECONDS = 24 * 60 * 60


def once(
    database: Database, actor: Actor, key: str, request: bytes, answer: Callable[[], Reply]
) -> Reply:
    """The reply is kept in the same transaction as the write, so there is both or neither."""
    key, digest = (
        hashlib.sha256(b).hexdigest() for b in (f"{actor.user_id} {key}".encode(), request)
    )
    now = int(time.time())
    with database.writing() as connection:
        replies.drop_lapsed(connection, now)
        if stored := replies.find(connection, key):
            first, reply = stored
            if first != digest:
                raise Invalid.at(
                    "Idempotency-Key", Message("this key was used for another request")
                )
            if reply.status == replies.ERASED["status"]:
                raise Gone(
                    Message("This request was carried out, and its reply has since been erased.")
                )
            return reply
        reply = answer()
        replies.add(connection, key, digest, now + _KEPT_SECONDS, reply)
        return reply
