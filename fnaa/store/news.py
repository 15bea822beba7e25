"""What others did to the records that a user watches, worked out from the change feed."""

from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.model.elements import INTERNAL_NOTES
from fnaa.model.relationships import ENDS
from fnaa.store import sql, watches
from fnaa.store.visibility import JOIN_ENDS, Viewer, visible, visible_ends

_BEFORE = "(SELECT {} FROM revisions p WHERE p.subject = v.subject AND p.number = v.number - 1)"


class Interest(NamedTuple):
    """What one user is to be told of.

    `viewer` has the records whose history they may read, and `link_viewer` the relationships' ends.
    `institution` is the one that they manage, and `link_institution` the only one whose
    relationships' history they may read, if it is so limited.
    """

    user_id: int
    name: str
    since: str
    viewer: Viewer
    link_viewer: Viewer | None
    institution: int | None
    link_institution: int | None


class Item(NamedTuple):
    """`subject` is the watched `record`, or one of its relationships."""

    sequence: int
    record: int
    subject: int
    revision: int
    action: str
    at: str
    author: str
    reviewer: str | None
    proposal: int | None
    imported: bool


class Totals(NamedTuple):
    """`latest` is a place in the feed."""

    changes: int = 0
    unread: int = 0
    latest: int = 0


def page(
    connection: Connection, interest: Interest, after: int, read_until: int, offset: int, limit: int
) -> tuple[Totals, list[Item]]:
    """The changes after a place in the feed, latest first."""
    statement = (
        f"{_news(connection, interest, after)} SELECT sequence, record, count(*) OVER (), "
        "count(*) FILTER (WHERE sequence > ?) OVER (), max(sequence) OVER () "
        "FROM news ORDER BY sequence DESC LIMIT ? OFFSET ?"
    )
    found = sql.rows(connection, statement, [interest.name, read_until, limit, offset])
    if not found and (offset or not limit):
        return page(connection, interest, after, read_until, 0, 1)[0], []
    return Totals(*found[0][2:]) if found else Totals(), _items(
        connection, dict(r[:2] for r in found)
    )


def by_record(
    connection: Connection, interest: Interest, after: int, limit: int
) -> tuple[int, list[tuple[Item, int]]]:
    """How many records have news; and of some, the latest item and the number of items.

    Those that only imports changed come last, so that a large one crowds out nothing else.
    """
    statement = (
        f"{_news(connection, interest, after)} SELECT max(sequence), record, count(*), "
        "count(*) OVER () FROM news GROUP BY record ORDER BY min(imported), 1 DESC LIMIT ?"
    )
    found = sql.rows(connection, statement, [interest.name, limit])
    items = _items(connection, dict(row[:2] for row in found))
    return found[0][3] if found else 0, [(i, row[2]) for i, row in zip(items, found, strict=True)]


def _items(connection: Connection, records: dict[int, int]) -> list[Item]:
    """`records` gives the watched record for each place in the feed."""
    # A revision does not name the maintainer, so that of a transfer repeats the one before.
    before = _BEFORE.format("document")
    is_transfer = f"v.action = 'updated' AND v.import_id IS NULL AND v.document = {before}"
    statement = (
        "SELECT c.sequence, c.subject, c.revision, "
        f"CASE WHEN {is_transfer} THEN 'transferred' ELSE c.action END, c.at, v.author, "
        "v.reviewer, v.proposal, v.import_id IS NOT NULL FROM changes c "
        "JOIN revisions v ON v.subject = c.subject AND v.number = c.revision "
        "WHERE c.sequence IN ({})"
    )
    found = {row[0]: row[1:] for row in sql.rows_among(connection, statement, records)}
    return [Item(sequence, record, *found[sequence]) for sequence, record in records.items()]


def _watched(interest: Interest) -> str:
    """Common tables that end in `watched`. A record is there once for each reason."""
    viewer, since = interest.viewer, f"'{interest.since}'"
    later = f"CASE WHEN since > {since} THEN since ELSE {since} END"
    wanted = f"SELECT key, {later} AS since FROM followed"
    if managed := interest.institution:
        wanted += f" UNION ALL SELECT key, {since} FROM records WHERE maintainer = {managed:d}"
    seen, private, notes = (
        visible(one, state=None)
        for one in (viewer, viewer.insider_only(), _of_internal_notes(viewer))
    )
    return (
        f"{watches.followed(interest.user_id, viewer)}, "
        "watched (key, since, state, revision, sees_private, sees_notes) AS MATERIALIZED ("
        f"SELECT r.key, w.since, r.state, r.revision, {private}, {notes} "
        f"FROM ({wanted}) AS w CROSS JOIN records r WHERE r.key = w.key AND {seen})"
    )


def _news(connection: Connection, interest: Interest, after: int) -> str:
    """Common tables that end in `news`. Their one value is the user's name."""
    # What only tells mirrors to fetch something again has a later time than its revision.
    told = (
        f"c.sequence > {after:d} AND c.at >= w.since AND v.subject = c.subject "
        "AND v.number = c.revision AND v.at = c.at AND coalesce(v.reviewer, v.author) <> me.name "
        "AND NOT EXISTS (SELECT 1 FROM suppressions s "
        "WHERE s.subject = v.subject AND s.number = v.number)"
    )
    parts = [_of_records(connection, told), *_of_relationships(interest, told)]
    columns = "c.sequence, w.key, CASE WHEN v.import_id IS NULL THEN 0 ELSE 1 END"
    found = " UNION ALL ".join(f"SELECT {columns} FROM me CROSS JOIN {part}" for part in parts)
    return (
        f"{_watched(interest)}, me (name) AS (SELECT CAST(? AS TEXT)), "
        f"found (sequence, record, imported) AS ({found}), "
        "news AS (SELECT sequence, min(record) AS record, min(imported) AS imported "
        "FROM found GROUP BY sequence)"
    )


def _is_live_or_just_gone(alias: str) -> str:
    """Of what is removed or merged, that is the only news."""
    return f"({alias}.state = 'live' OR c.action = {alias}.state AND c.revision = {alias}.revision)"


def _of_records(connection: Connection, told: str) -> str:
    shown = (
        f"json_remove({{}}, '$.{INTERNAL_NOTES}')"
        if sql.is_sqlite(connection)
        else f"CAST({{}} AS jsonb) - '{INTERNAL_NOTES}'"
    )
    shows_a_change = _BEFORE.format(
        "p.action = 'merged' OR v.action = 'updated' AND p.document = v.document "
        f"OR {shown.format('p.document')} <> {shown.format('v.document')}"
    )
    # CROSS JOIN keeps SQLite from starting at the feed.
    return (
        "watched w CROSS JOIN changes c CROSS JOIN revisions v "
        f"WHERE c.subject = w.key AND {told} AND {_is_live_or_just_gone('w')} "
        "AND (v.public OR w.sees_private) AND (w.sees_notes "
        f"OR v.action IN ('created', 'removed', 'restored', 'merged') OR {shows_a_change})"
    )


def _of_relationships(interest: Interest, told: str) -> list[str]:
    """Those that have a watched record at an end, and those that were moved away from one."""
    if not (viewer := interest.link_viewer):
        return []
    insider = viewer.insider_only()
    rest = (
        "relationships l CROSS JOIN changes c CROSS JOIN revisions v "
        f"{JOIN_ENDS} "
        f"WHERE w.state = 'live' AND c.subject = l.key AND {told} AND {_is_live_or_just_gone('l')} "
        f"AND {visible_ends(viewer)} "
        f"AND (v.public OR {visible(insider, 'd')} OR {visible(insider, 'g')}) "
        # An earlier revision had other ends than those that were just checked.
        "AND NOT EXISTS (SELECT 1 FROM former_ends later "
        "WHERE later.relationship = l.key AND later.revision > c.revision)"
    )
    if interest.link_institution:
        rest += f" AND {interest.link_institution:d} IN (d.maintainer, g.maintainer)"
    return [
        *(f"watched w CROSS JOIN {rest} AND l.{end}_key = w.key" for end in ENDS),
        f"watched w CROSS JOIN former_ends f CROSS JOIN {rest} AND f.record = w.key "
        "AND l.key = f.relationship AND c.revision = f.revision "
        f"AND (w.sees_private OR {_BEFORE.format('public')})",
    ]


def _of_internal_notes(viewer: Viewer) -> Viewer:
    """Sees only the records whose internal notes this viewer does."""
    own = viewer.own and _of_internal_notes(viewer.own)
    return Viewer(frozenset(), viewer.internal_kinds).with_own(viewer.institution, own)
