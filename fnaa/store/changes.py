"""The change feed. Writers take turns, so a later number is never committed before an earlier."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.model.identifiers import key_range
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationships import ENDS, other_end
from fnaa.store import counters, maintainers, sql, tables
from fnaa.store.visibility import JOIN_ENDS, PUBLIC, Viewer, visible, visible_ends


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
    for keys in sql.batches(sorted({key for key in records if key}), 900):
        among = f"key IN ({sql.marks(keys)}) AND {visible(PUBLIC)}"
        sql.run(connection, f"UPDATE records AS r SET harvest_stamp = ? WHERE {among}", [at, *keys])


def restamp_maintained(connection: Connection, entities: Iterable[int], at: str) -> None:
    """For entities that have changed in what any records they maintain show of them."""
    statement = "SELECT DISTINCT maintainer FROM records WHERE maintainer IN ({})"
    for (key,) in sql.rows_among(connection, statement, entities):
        its = f"maintainer = ? AND {visible(PUBLIC)}"
        sql.run(connection, f"UPDATE records AS r SET harvest_stamp = ? WHERE {its}", [at, key])


def restamp_neighbours(connection: Connection, records: Collection[int], at: str) -> None:
    """For public records that have changed in what their neighbours show of them."""
    statement = "SELECT {}_key FROM relationships WHERE {}_key IN ({{}}) AND state = 'live'"
    found = (
        sql.rows_among(connection, statement.format(other_end(end), end), records) for end in ENDS
    )
    restamp(connection, (row[0] for rows in found for row in rows), at)


def add_for_relationships(connection: Connection, record: int, at: str, public: bool) -> None:
    add_for_relationships_of(connection, {record: public}, at)


def add_for_relationships_of(
    connection: Connection, was_public: Mapping[int, bool], at: str
) -> None:
    """Records that have just appeared or disappeared take their relationships with them."""
    statement = (
        f"SELECT l.key, l.revision, d.key, d.key IS NULL OR {visible(PUBLIC, 'd')}, "
        f"g.key, g.key IS NULL OR {visible(PUBLIC, 'g')} FROM relationships l "
        f"{JOIN_ENDS} "
        "WHERE l.state = 'live'"
    )
    feed, neighbours = {}, []
    for end in ENDS:
        found = sql.rows_among(connection, f"{statement} AND l.{end}_key IN ({{}})", was_public)
        for key, revision, domain, domain_is_public, range_, range_is_public in found:
            public = (domain_is_public and range_is_public) or (
                was_public.get(domain, domain_is_public) and was_public.get(range_, range_is_public)
            )
            feed[key] = Change(key, revision, "updated", at, bool(public))
            neighbours += [domain, range_] if public else []
    add(connection, [*feed.values()])
    restamp(connection, neighbours, at)


def after(
    connection: Connection,
    viewer: Viewer,
    with_relationships: bool,
    cursor: int,
    limit: int,
    maintainer: int | None = None,
    subjects: Collection[int] = (),
) -> tuple[int, list[FeedItem]]:
    """How many changes the viewer may know of since the cursor, and the first of them.

    `maintainer` and `subjects` keep it to some records and the relationships that touch them.
    """
    ever, always = viewer.whether_public_or_not(), viewer.insider_only()
    records = f"(c.public AND {visible(ever, state=None)}) OR {visible(always, state=None)}"
    sees_some = f"{viewer.sees_any_private} AND {visible_ends(viewer, None)}"
    links = f"(c.public AND {visible_ends(ever, None)}) OR ({sees_some})"
    is_there = f"({visible(viewer)}) OR (l.state = 'live' AND {visible_ends(viewer)})"
    if viewer.own and (own := viewer.institution):
        # What is given to another institution may pass out of sight with no other change.
        records += f" OR {_has_left(viewer, own, 'r')}"
        d, g = (
            f"{a}.key IS NULL OR {visible(viewer, a, None)} OR {_has_left(viewer, own, a)}"
            for a in "dg"
        )
        links += f" OR (({d}) AND ({g}))"
    narrowing = ""
    if maintainer:
        now = maintainers.successor_of(connection, maintainer)
        its = [f"({a}.maintainer = {now:d} AND {visible(viewer, a, None)})" for a in "rdg"]
        left = [_has_left(viewer, key, a) for key in {maintainer, now} for a in "rdg"]
        narrowing += f" AND ({' OR '.join(its + left)})"
        is_there = f"({is_there}) AND {now:d} IN (r.maintainer, d.maintainer, g.maintainer)"
    if subjects:
        among = f"IN ({','.join(f'{key:d}' for key in subjects)})"
        d, g = (
            f"{a}.key {among} AND ({a}.harvest_stamp IS NOT NULL OR {visible(viewer, a, None)})"
            for a in "dg"
        )
        narrowing += f" AND (c.subject {among} OR {d} OR {g})"
    source = (
        "FROM changes c LEFT JOIN records r ON r.key = c.subject "
        "LEFT JOIN relationships l ON l.key = c.subject "
        f"{JOIN_ENDS} "
        f"WHERE c.sequence > ?{narrowing} AND CASE WHEN c.subject < {key_range(RELATIONSHIPS)[0]} "
        f"THEN {records} ELSE {links if with_relationships else 'FALSE'} END"
    )
    columns = f"c.sequence, c.subject, c.revision, c.action, c.at, {is_there}"
    found = sql.rows(connection, f"SELECT {columns} {source} ORDER BY 1 LIMIT ?", [cursor, limit])
    total = sql.scalar(connection, f"SELECT count(*) {source}", [cursor])
    return total, [FeedItem(*row) for row in found]


def _has_left(viewer: Viewer, institution: int, alias: str) -> str:
    """True where the viewer saw a record at the institution, which it left by `c` or later."""
    there = viewer.at(institution)
    kinds, private = (Viewer(k, k) for k in (there.kinds, there.private_kinds))
    return (
        f"EXISTS (SELECT 1 FROM former_maintainers f WHERE f.maintainer = {institution:d} "
        f"AND f.record = {alias}.key AND f.sequence >= c.sequence AND (f.public AND c.public "
        f"AND {visible(kinds, alias, None)} OR {visible(private, alias, None)}))"
    )
