"""Matching names, and the queue of likely duplicates.

The queue never compares all pairs. Each changed record is filed under a few keys, and compared
with the records nearest in time that share one.
"""

import zlib
from dataclasses import dataclass

from sqlalchemy import Connection

from fnaa.errors import Invalid
from fnaa.model.elements import Document, Kind, names_of
from fnaa.model.identifiers import key_range
from fnaa.model.kinds import EXTERNAL_RESOURCES, RELATIONSHIPS
from fnaa.model.likeness import parse_name
from fnaa.model.sounds import sounds_of
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.records import find
from fnaa.registry.searching import viewer_for
from fnaa.search.matching import Match, Matcher, Sought
from fnaa.store import counters, indexing, records, sql, tables
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.visibility import Viewer, visible

LIKELY = 0.8
REVIEWING = [*Operation.MERGE.on_any_kind(), *Operation.PROPOSE_MERGE.on_any_kind()]
_SCANNED, _WANTED = "duplicates scanned", "duplicates wanted"
"""Places in the change feed: how far the scan has come, and how far it should go."""
_BATCH, _NEIGHBOURS = 300, 4


@dataclass(frozen=True)
class Pair:
    first: Record
    second: Record
    score: float
    reasons: list[str]


def likely_duplicates(
    connection: Connection, viewer: Viewer, kind: Kind, document: Document
) -> list[Match]:
    found = Matcher(connection).matches(viewer.only(kind.name), Sought.like(kind, document), 5)
    return [match for match in found if match.score >= LIKELY]


class Duplicates:
    def __init__(self, database: Database) -> None:
        self.database = database

    def match(
        self,
        actor: Actor,
        kind: Kind | None,
        sought: Sought,
        limit: int = 10,
        private: bool = False,
    ) -> list[Match]:
        viewer = viewer_for(actor, kind, private)
        with self.database.reading() as connection:
            return Matcher(connection).matches(viewer, sought, limit)

    def of(self, actor: Actor, kind: Kind, document: Document) -> list[Match]:
        """For a warning, before a new record is made."""
        with self.database.reading() as connection:
            return likely_duplicates(connection, actor.searcher, kind, document)

    def page(self, actor: Actor, window: Window) -> tuple[Page[Pair], int]:
        """Best first, and how many changes are still to be scanned in the background."""
        actor.require(*REVIEWING)
        pending = self.scan(batches=10)
        source = (
            "FROM duplicates JOIN records a ON a.key = first JOIN records b ON b.key = second "
            f"WHERE NOT dismissed AND {visible(actor.viewer, 'a')} AND {visible(actor.viewer, 'b')}"
        )
        with self.database.reading() as connection:
            statement = (
                f"SELECT first, second, score, reasons {source} ORDER BY 3 DESC, 1, 2 LIMIT ? "
                "OFFSET ?"
            )
            rows = sql.rows(connection, statement, window[::-1])
            found = records.load(connection, {key for row in rows for key in row[:2]})
            pairs = [
                Pair(found[a], found[b], score, reasons.split(",")) for a, b, score, reasons in rows
            ]
            return Page(sql.scalar(connection, f"SELECT count(*) {source}"), pairs), pending

    def dismiss(self, actor: Actor, first: str, second: str) -> None:
        """Remember that two records are not the same."""
        actor.require(*Operation.MERGE.on_any_kind())
        with self.database.writing() as connection:
            one = find(connection, actor, None, first)
            actor.require(Operation.MERGE.on(one.kind.name))
            if one.key == (other := find(connection, actor, one.kind, second)).key:
                raise Invalid.at("second", "expected another record")
            sql.upsert(
                connection, tables.duplicates, [(*sorted((one.key, other.key)), 0, "", True)]
            )

    def scan(self, batches: int | None = None) -> int:
        """Scan what has changed, or some of it. Returns how many changes are left."""
        with self.database.writing() as connection:
            counters.raise_to(connection, _WANTED, counters.current(connection, "changes"))
        return self.carry_on(batches)

    def carry_on(self, batches: int | None = None) -> int:
        while True:
            with self.database.reading() as connection:
                left = counters.current(connection, _WANTED) - counters.current(
                    connection, _SCANNED
                )
            if left <= 0 or batches == 0:
                return max(left, 0)
            with self.database.writing() as connection:
                _scan_batch(connection)
            batches = batches and batches - 1


def _scan_batch(connection: Connection) -> None:
    start = counters.current(connection, _SCANNED)
    end = min(start + _BATCH, counters.current(connection, _WANTED))
    statement = (
        "SELECT DISTINCT subject FROM changes WHERE sequence > ? AND sequence <= ? AND subject < ?"
    )
    keys = [
        row[0] for row in sql.rows(connection, statement, [start, end, key_range(RELATIONSHIPS)[0]])
    ]
    sql.run_many(connection, "DELETE FROM blocks WHERE record = ?", [(key,) for key in keys])
    sql.run_many(
        connection,
        "DELETE FROM duplicates WHERE NOT dismissed AND (first = ? OR second = ?)",
        [(key, key) for key in keys],
    )
    matcher = Matcher(connection)
    for record in records.load(connection, keys).values():
        if record.state == "live":
            _file(connection, matcher, record)
    counters.raise_to(connection, _SCANNED, end)


def _file(connection: Connection, matcher: Matcher, record: Record) -> None:
    sought = Sought.like(record.kind, record.document)
    year = (years.first or 0) if (years := sought.years) else 0
    blocks = [
        zlib.crc32(f"{record.kind.letter} {block}".encode())
        for block in _blocks(record, sought, year)
    ]
    nearest = "SELECT record FROM blocks WHERE block = ? AND year {} ? ORDER BY year {} LIMIT ?"
    others = {
        row[0]
        for block in blocks
        for side in (("<=", "DESC"), (">", "ASC"))
        for row in sql.rows(connection, nearest.format(*side), [block, year, _NEIGHBOURS])
    }
    sql.upsert(connection, tables.blocks, [(block, year, record.key) for block in blocks])
    own = {indexing.identifier_value(text) for text in sought.identifiers}
    for other in records.load(connection, others).values():
        # Many units have the code `fol. 1-20`, each within its own book.
        decides = record.kind is not EXTERNAL_RESOURCES and own & indexing.identifiers_of(
            other.kind, other.document
        )
        match = (
            Match(other, 1.0, ["same identifier"]) if decides else matcher.compare(sought, other)
        )
        if match.score >= LIKELY and other.kind is record.kind:
            values = [*sorted((record.key, other.key)), match.score, ",".join(match.reasons)]
            sql.run(
                connection,
                "INSERT INTO duplicates VALUES (?, ?, ?, ?, FALSE) ON CONFLICT DO NOTHING",
                values,
            )


def _blocks(record: Record, sought: Sought, year: int) -> set[str]:
    blocks = {f"id {indexing.identifier_value(text)}" for text in sought.identifiers}
    # Units of description share their titles as a matter of course.
    for name in (
        () if record.kind is EXTERNAL_RESOURCES else names_of(record.kind, record.document)[:5]
    ):
        if sounds := [min(sounds_of(word)) for word in parse_name(name).words]:
            blocks.add(" ".join(sorted(sounds)))
            blocks.add(f"ends {sounds[0][:3]} {sounds[-1]} {year or sounds[len(sounds) // 2][:1]}")
            blocks.add(f"starts {' '.join(sounds[:2])} {sounds[-1][:1]} {year or len(sounds)}")
    return blocks
