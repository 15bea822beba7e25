"""Secrets that stand for a user. Only their digests are kept."""

import hashlib
import secrets
from dataclasses import astuple, dataclass, fields
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection

from fnaa.store import counters, sql, tables

PERSONAL, ACCESS, SESSION, RESET = "personal", "access", "session", "reset"


@dataclass(frozen=True)
class Token:
    """`scope` is as in OAuth, and empty for all that the user may do.

    An access token ends with the personal token that is its `parent_id`.
    """

    id: int
    user_id: int
    kind: str
    name: str
    digest: str
    scope: str
    created: str
    expires: str
    parent_id: int | None


_SELECT = f"SELECT {','.join(field.name for field in fields(Token))} FROM tokens"


def _digest(secret: str) -> str:
    # The secret is random and long, so a fast hash is enough.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue(
    connection: Connection,
    user_id: int,
    kind: str,
    lifetime: timedelta,
    name: str = "",
    scope: str = "",
    parent: Token | None = None,
) -> tuple[Token, str]:
    """The token, and its secret."""
    secret, now = f"fnaa_{secrets.token_urlsafe(32)}", datetime.now(UTC)
    created, expires = sql.timestamp(now), sql.timestamp(now + lifetime)
    expires = min(expires, parent.expires) if parent else expires
    id_, parent_id = counters.take(connection, "tokens"), parent.id if parent else None
    token = Token(id_, user_id, kind, name, _digest(secret), scope, created, expires, parent_id)
    sql.run(connection, "DELETE FROM tokens WHERE user_id = ? AND expires < ?", [user_id, created])
    sql.insert(connection, tables.tokens, [astuple(token)])
    return token, secret


def _current(connection: Connection, condition: str, *values: object) -> list[Token]:
    statement = f"{_SELECT} WHERE expires > ? AND {condition} ORDER BY id"
    return [Token(*row) for row in sql.rows(connection, statement, [sql.timestamp(), *values])]


def with_secret(connection: Connection, secret: str, *kinds: str) -> Token | None:
    found = _current(connection, "digest = ?", _digest(secret))
    return found[0] if found and found[0].kind in kinds else None


def personal(connection: Connection, user_id: int) -> list[Token]:
    return _current(connection, "user_id = ? AND kind = ?", user_id, PERSONAL)


def revoke(connection: Connection, id_: int) -> None:
    sql.run(connection, "DELETE FROM tokens WHERE id = ? OR parent_id = ?", [id_, id_])


def revoke_all(connection: Connection, user_id: int, *kinds: str) -> None:
    statement = f"DELETE FROM tokens WHERE user_id = ? AND kind IN ({sql.marks(kinds)})"
    sql.run(connection, statement, [user_id, *kinds])
