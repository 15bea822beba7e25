"""The change feed. Writers take turns, so a later number is never committed before an earlier."""

from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.model.identifiers import key_range
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.store import counters, sql, tables
from fnaa.store.visibility import PUBLIC, Viewer, visible, visible_ends


class Change(NamedTuple):
    """`public` says whether the public saw the subject just before or just after."""

    subject: int
    revision: int
    action: str
    at: str
    public: bool


class FeedItem(NamedTuple):
    sequence: int
    subject: int
    revision: int
    action: str
    at: str
    is_there: bool


def add(connection: Connection, changes: list[Change]) -> None:
    if changes:
        first = counters.take(connection, "changes", len(changes))
        sql.insert(connection, tables.changes, [(n, *c) for n, c in enumerate(changes, first)])


def restamp(connection: Connection, records: Iterable[int | None], at: str) -> None:
    """Most formats give a record with its relationships, so harvesters must fetch it again."""
    statement = f"UPDATE records AS r SET harvest_stamp = ? WHERE key = ? AND {visible(PUBLIC)}"
    sql.run_many(connection, statement, [(at, key) for key in records if key])


def add_for_relationships(connection: Connection, record: int, at: str, public: bool) -> None:
    """A record that appears or disappears takes its relationships with it."""
    statement = (
        f"SELECT l.key, l.revision, o.key IS NULL OR {visible(PUBLIC, 'o')}, o.key "
        "FROM relationships l "
        "LEFT JOIN records o ON o.key = l.{far}_key WHERE l.{near}_key = ? AND l.state = 'live'"
    )
    for near, far in (("domain", "range"), ("range", "domain")):
        found = sql.rows(connection, statement.format(near=near, far=far), [record])
        add(
            connection,
            [Change(k, n, "updated", at, public and bool(seen)) for k, n, seen, _ in found],
        )
        restamp(connection, [other for *_, seen, other in found if public and seen], at)


def after(
    connection: Connection, viewer: Viewer, with_relationships: bool, cursor: int, limit: int
) -> tuple[int, list[FeedItem]]:
    """How many changes the viewer may know of since the cursor, and the first of them."""
    ever = Viewer(viewer.kinds, viewer.kinds)
    always = Viewer(frozenset(), viewer.private_kinds)
    records = f"(c.public AND {visible(ever, state=None)}) OR {visible(always, state=None)}"
    sees_some = f"{bool(viewer.private_kinds)} AND {visible_ends(viewer, None)}"
    links = f"(c.public AND {visible_ends(ever, None)}) OR ({sees_some})"
    source = (
        "FROM changes c LEFT JOIN records r ON r.key = c.subject "
        "LEFT JOIN relationships l ON l.key = c.subject "
        "LEFT JOIN records d ON d.key = l.domain_key LEFT JOIN records g ON g.key = l.range_key "
        f"WHERE c.sequence > ? AND CASE WHEN c.subject < {key_range(RELATIONSHIPS)[0]} "
        f"THEN {records} ELSE {links if with_relationships else 'FALSE'} END"
    )
    is_there = f"({visible(viewer)}) OR (l.state = 'live' AND {visible_ends(viewer)})"
    columns = f"c.sequence, c.subject, c.revision, c.action, c.at, {is_there}"
    found = sql.rows(connection, f"SELECT {columns} {source} ORDER BY 1 LIMIT ?", [cursor, limit])
    total = sql.scalar(connection, f"SELECT count(*) {source}", [cursor])
    return total, [FeedItem(*row) for row in found]
