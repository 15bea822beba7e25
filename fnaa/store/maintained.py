"""The institutions that are in use, and what last happened to their records."""

from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.store import memo, records, sql
from fnaa.store.records import Record
from fnaa.store.visibility import Viewer, visible


class LastChange(NamedTuple):
    record: Record
    action: str
    author: str


def last_changes(
    connection: Connection,
    institution: int,
    viewer: Viewer,
    restorer: Viewer,
    offset: int,
    limit: int,
) -> tuple[int, list[LastChange]]:
    """Latest first. Removed and merged records are seen as `restorer` sees them."""
    source = (
        f"FROM records r WHERE r.maintainer = ? AND ({visible(viewer)} "
        f"OR r.state IN ('removed', 'merged') AND {visible(restorer, state=None)})"
    )
    statement = (
        "SELECT l.key, v.action, v.author FROM (SELECT r.key, r.revision, r.modified "
        f"{source} ORDER BY r.modified DESC, r.key DESC LIMIT ? OFFSET ?) l "
        "JOIN revisions v ON v.subject = l.key AND v.number = l.revision "
        "ORDER BY l.modified DESC, l.key DESC"
    )
    rows = [*sql.rows(connection, statement, [institution, limit, offset])]
    found = records.load(connection, [key for key, _, _ in rows])
    total = memo.count(connection, f"SELECT count(*) {source}", (institution,))
    return total, [LastChange(found[key], action, author) for key, action, author in rows]


def institutions(
    connection: Connection, viewer: Viewer, offset: int, limit: int
) -> tuple[int, list[tuple[Record, int]]]:
    """Those with records or people, by name, each with how many of its records the viewer sees."""
    its_records = f"FROM records m WHERE m.maintainer IS NOT NULL AND {visible(viewer, 'm')}"
    source = (
        f"FROM records r WHERE r.key IN (SELECT m.maintainer {its_records} "
        f"UNION SELECT institution FROM principals) AND {visible(viewer)}"
    )
    statement = (
        f"SELECT r.key, (SELECT count(*) {its_records} AND m.maintainer = r.key) "
        f"{source} ORDER BY r.sort_key, r.key LIMIT ? OFFSET ?"
    )
    counts = dict(sql.rows(connection, statement, [limit, offset]))
    page = [(record, counts[record.key]) for record in records.in_order(connection, [*counts])]
    return sql.scalar(connection, f"SELECT count(*) {source}"), page
