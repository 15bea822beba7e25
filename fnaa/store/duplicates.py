"""The queue of likely duplicates, the blocks that records are filed under, and the scan's place."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from sqlalchemy import Connection

from fnaa.model.identifiers import key_range
from fnaa.store import counters, sql, tables
from fnaa.store.visibility import Viewer, visible

_WANTED = "duplicates wanted"
"""How far in the change feed the scan should go."""

_NEIGHBOURS = 4


class Lane(NamedTuple):
    """The changes to one kind of record that the public could see, or could not.

    Each is scanned by itself, so that nobody waits for, or counts, what they cannot see.
    """

    kind: str
    public: bool

    @property
    def counter(self) -> str:
        return f"duplicates scanned, {'public' if self.public else 'private'} {self.kind}"


class Stretch(NamedTuple):
    """Part of a lane, and the records that changed in it."""

    start: int
    end: int
    keys: list[int]


class Finding(NamedTuple):
    first: int
    second: int
    score: float
    reasons: str


def is_wanted_to_date(connection: Connection) -> bool:
    return counters.current(connection, _WANTED) >= counters.current(connection, "changes")


def want_to_date(connection: Connection) -> None:
    counters.raise_to(connection, _WANTED, counters.current(connection, "changes"))


def place(connection: Connection, lane: Lane) -> int:
    return counters.current(connection, lane.counter)


def advance(connection: Connection, lane: Lane, end: int) -> None:
    counters.raise_to(connection, lane.counter, end)


def _waiting(connection: Connection, lane: Lane) -> tuple[str, list[Any]]:
    source = (
        "FROM changes WHERE sequence > ? AND sequence <= ? AND subject BETWEEN ? AND ? "
        "AND public = ?"
    )
    span = place(connection, lane), counters.current(connection, _WANTED)
    return source, [*span, *key_range(lane.kind), lane.public]


def pending(connection: Connection, lane: Lane, maintainer: int | None = None) -> int:
    source, values = _waiting(connection, lane)
    if maintainer:
        source += " AND EXISTS (SELECT 1 FROM records WHERE key = subject AND maintainer = ?)"
        values.append(maintainer)
    return int(sql.scalar(connection, f"SELECT count(*) {source}", values))


def next_stretch(connection: Connection, lane: Lane, size: int) -> Stretch:
    source, values = _waiting(connection, lane)
    statement = f"SELECT sequence, subject {source} ORDER BY 1 LIMIT ?"
    found = sql.rows(connection, statement, [*values, size])
    end = found[-1][0] if len(found) == size else values[1]
    return Stretch(values[0], end, sorted({row[1] for row in found}))


def live_among(connection: Connection, keys: Iterable[int]) -> set[int]:
    statement = "SELECT key FROM records WHERE state = 'live' AND key IN ({})"
    return {row[0] for row in sql.rows_among(connection, statement, keys)}


def nearest(connection: Connection, blocks: list[int], year: int) -> set[int]:
    """In each block, the few records on either side of a year."""
    sides = [
        f"SELECT * FROM (SELECT record FROM blocks WHERE block = ? AND year {test} ? "
        f"ORDER BY year {order}, record {order} LIMIT {_NEIGHBOURS}) AS side"
        for test, order in (("<=", "DESC"), (">", "ASC"))
    ]
    found = set()
    for some in sql.batches(blocks, 6):
        values = [value for block in some for value in (block, year) * 2]
        statement = " UNION ALL ".join(sides * len(some))
        found |= {row[0] for row in sql.rows(connection, statement, values)}
    return found


def file(connection: Connection, record: int, blocks: list[int], year: int) -> None:
    sql.upsert(connection, tables.blocks, [(block, year, record) for block in blocks])


def unfile(connection: Connection, keys: list[int]) -> None:
    sql.run_many(connection, "DELETE FROM blocks WHERE record = ?", [(key,) for key in keys])


def replace_findings(connection: Connection, keys: list[int], findings: list[Finding]) -> None:
    """Of these records. What has been dismissed stays so."""
    statement = "DELETE FROM duplicates WHERE NOT dismissed AND (first = ? OR second = ?)"
    sql.run_many(connection, statement, [(key, key) for key in keys])
    live = live_among(connection, {key for finding in findings for key in finding[:2]})
    statement = "INSERT INTO duplicates VALUES (?, ?, ?, ?, FALSE) ON CONFLICT DO NOTHING"
    sql.run_many(connection, statement, [f for f in findings if live.issuperset(f[:2])])


def dismiss(connection: Connection, one: int, other: int) -> None:
    sql.upsert(connection, tables.duplicates, [(*sorted((one, other)), 0, "", True)])


def forget(connection: Connection, record: int) -> None:
    unfile(connection, [record])
    sql.run(connection, "DELETE FROM duplicates WHERE first = ? OR second = ?", [record, record])


def page(
    connection: Connection, viewer: Viewer, offset: int, limit: int, maintainer: int | None = None
) -> tuple[int, list[Finding]]:
    """With a `maintainer`, only the pairs in which it has a record."""
    source = (
        "FROM duplicates JOIN records a ON a.key = first JOIN records b ON b.key = second "
        f"WHERE NOT dismissed AND {visible(viewer, 'a')} AND {visible(viewer, 'b')}"
    )
    if maintainer:
        source += f" AND {maintainer:d} IN (a.maintainer, b.maintainer)"
    statement = (
        f"SELECT first, second, score, reasons {source} ORDER BY 3 DESC, 1, 2 LIMIT ? OFFSET ?"
    )
    found = [Finding(*row) for row in sql.rows(connection, statement, [limit, offset])]
    return sql.scalar(connection, f"SELECT count(*) {source}"), found
