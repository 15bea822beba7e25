"""Who watches which record, and how far each user has read and been mailed."""

from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.store import sql, tables
from fnaa.store.visibility import Viewer, visible


class Watcher(NamedTuple):
    """`read_until` and `mailed_until` are places in the change feed."""

    user_id: int
    read_until: int = 0
    mailed_until: int = 0
    wants_mail: bool = True
    mail_due: str = ""


def followed(user_id: int, viewer: Viewer) -> str:
    """A common table: each record watched, and from then on each that it was merged into.

    A merge changes no watch, so undoing it has none to give back.
    """
    return (
        "WITH RECURSIVE followed (origin, key, since) AS ("
        "SELECT w.record, w.record, w.since FROM watches w JOIN records r ON r.key = w.record "
        f"WHERE w.user_id = {user_id:d} AND {visible(viewer, state=None)} "
        "UNION SELECT f.origin, r.merged_into, "
        "CASE WHEN r.modified > f.since THEN r.modified ELSE f.since END "
        "FROM followed f JOIN records r ON r.key = f.key WHERE r.merged_into IS NOT NULL)"
    )


def leading_to(connection: Connection, user_id: int, viewer: Viewer, record: int) -> list[int]:
    """The records watched that are this one, or were merged into it."""
    statement = f"{followed(user_id, viewer)} SELECT origin FROM followed WHERE key = ?"
    return [row[0] for row in sql.rows(connection, statement, [record])]


def add(connection: Connection, user_id: int, record: int) -> None:
    sql.upsert(connection, tables.watches, [(user_id, record, sql.timestamp())])


def remove(connection: Connection, user_id: int, records: list[int]) -> None:
    statement = "DELETE FROM watches WHERE user_id = ? AND record = ?"
    sql.run_many(connection, statement, [(user_id, record) for record in records])


def page(
    connection: Connection, user_id: int, viewer: Viewer, offset: int, limit: int
) -> tuple[int, list[tuple[int, str]]]:
    """The live records that the viewer sees, by name, each with since when it is watched."""
    start = followed(user_id, viewer)
    source = f"FROM followed f JOIN records r ON r.key = f.key WHERE {visible(viewer)}"
    total = sql.scalar(connection, f"{start} SELECT count(DISTINCT r.key) {source}")
    statement = (
        f"{start} SELECT r.key, min(f.since) {source} "
        "GROUP BY r.sort_key, r.key ORDER BY r.sort_key, r.key LIMIT ? OFFSET ?"
    )
    return total, [*sql.rows(connection, statement, [limit, offset])]


def watcher(connection: Connection, user_id: int) -> Watcher:
    statement = f"SELECT {','.join(Watcher._fields)} FROM watchers WHERE user_id = ?"
    found = sql.rows(connection, statement, [user_id])
    return Watcher(*found[0]) if found else Watcher(user_id)


def save_watcher(connection: Connection, one: Watcher) -> None:
    sql.upsert(connection, tables.watchers, [one._replace(wants_mail=bool(one.wants_mail))])


def first_due(connection: Connection, now: str) -> int | None:
    """A user who may have news, and can be mailed it now."""
    statement = (
        "SELECT p.id FROM principals p LEFT JOIN watchers w ON w.user_id = p.id "
        "WHERE p.kind = 'user' AND NOT p.disabled AND p.email <> '' "
        "AND (w.user_id IS NULL OR w.wants_mail AND w.mail_due <= ?) "
        "AND (p.institution IS NOT NULL OR EXISTS (SELECT 1 FROM watches WHERE user_id = p.id)) "
        "ORDER BY coalesce(w.mail_due, ''), p.id LIMIT 1"
    )
    found: int | None = sql.scalar(connection, statement, [now])
    return found
