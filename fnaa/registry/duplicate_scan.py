"""The scan that fills the queue of likely duplicates.

It never compares all pairs. Each changed record is filed under a few keys, and compared with the
records nearest in time that share one. Public and private records are filed apart, so that a
private one crowds no public one out. Only the filing and the findings take the write lock.
"""

import zlib
from collections.abc import Iterator

from sqlalchemy import Connection

from fnaa.model.elements import names_of
from fnaa.model.kinds import EXTERNAL_RESOURCES, KINDS
from fnaa.model.likeness import parse_name
from fnaa.model.sounds import sounds_of
from fnaa.search.matching import Match, Matcher, Sought
from fnaa.store import duplicates, indexing, records
from fnaa.store.database import Database
from fnaa.store.duplicates import Finding, Lane
from fnaa.store.records import Record
from fnaa.store.visibility import EVERYTHING, PUBLIC, Viewer

LIKELY = 0.8
_BATCH = 300
_MOST_BLOCKS_A_TURN = 600
_WORTH_SKIPPING = 3_000
"""A lane with nothing in it is not moved on for fewer changes than this: that takes a write."""


def carry_on(database: Database, viewer: Viewer, batches: int | None) -> int:
    """Scan the changes that the viewer sees, or some batches of them. Returns how many are left."""
    widest = viewer.at(viewer.institution)
    lanes = [Lane(k, public) for public in (True, False) for k in KINDS if widest.sees(k, public)]
    for lane in lanes:
        while batches != 0 and _scan_batch(database, lane):
            batches = batches and batches - 1
    with database.reading() as connection:
        return sum(
            duplicates.pending(connection, lane, None if viewer.sees(*lane) else viewer.institution)
            for lane in lanes
        )


def _scan_batch(database: Database, lane: Lane) -> bool:
    """Whether there was anything to scan."""
    with database.reading() as connection:
        start, end, keys = duplicates.next_stretch(connection, lane, _BATCH)
        changed = [r for r in records.in_order(connection, keys) if r.state == "live"]
    if not keys and end - start < _WORTH_SKIPPING:
        return False
    filings = [_Filing(record) for record in changed]
    with database.writing() as connection:
        if duplicates.place(connection, lane) != start:
            return True  # Another worker has done it.
        duplicates.unfile(connection, keys)
    for turn in _turns(filings):
        with database.writing() as connection:
            live = duplicates.live_among(connection, (filing.record.key for filing in turn))
            for filing in turn:
                if filing.record.key in live:
                    filing.file(connection)
    with database.reading() as connection:
        matcher = Matcher(connection)
        findings = [finding for filing in filings for finding in filing.compare(matcher)]
    with database.writing() as connection:
        if duplicates.place(connection, lane) == start:
            duplicates.replace_findings(connection, keys, findings)
            duplicates.advance(connection, lane, end)
    return bool(keys)


class _Filing:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.sought = Sought.like(record.kind, record.document)
        self.year = (years.first or 0) if (years := self.sought.years) else 0
        self.blocks = _blocks(record, self.sought, self.year)
        self.neighbours: set[int] = set()

    def file(self, connection: Connection) -> None:
        public, private = (
            [zlib.crc32(f"{self.record.kind.letter}{mark} {b}".encode()) for b in self.blocks]
            for mark in ("", " private")
        )
        self.neighbours = duplicates.nearest(connection, public + private, self.year)
        own = public if self.record.public else private
        duplicates.file(connection, self.record.key, own, self.year)

    def compare(self, matcher: Matcher) -> Iterator[Finding]:
        record = self.record
        for other in records.load(matcher.connection, self.neighbours - {record.key}).values():
            if other.kind is record.kind and (match := self._match(matcher, other)).score >= LIKELY:
                first, second = sorted((record.key, other.key))
                yield Finding(first, second, match.score, ",".join(match.reasons))

    def _match(self, matcher: Matcher, other: Record) -> Match:
        own = {indexing.identifier_value(text) for text in self.sought.identifiers}
        # Many units have the code `fol. 1-20`, each within its own book.
        may_decide = own and other.kind is not EXTERNAL_RESOURCES
        if may_decide and own & indexing.identifiers_of(other.kind, other.document):
            return Match(other, 1.0, ["same identifier"])
        return matcher.compare(self.sought, other, _weighing(self.record, other))


def _weighing(one: Record, other: Record) -> Viewer:
    """Words are weighed by the records that everyone who sees this pair sees too."""
    keepers = {record.maintainer for record in (one, other) if not record.public}
    is_national = len(keepers) > 1 or None in keepers
    viewer = EVERYTHING if is_national else PUBLIC.with_own(next(iter(keepers), None), EVERYTHING)
    return viewer.only(one.kind.name)


def _turns(filings: list[_Filing]) -> Iterator[list[_Filing]]:
    turn: list[_Filing] = []
    weight = 0
    for filing in filings:
        turn.append(filing)
        if (weight := weight + len(filing.blocks)) >= _MOST_BLOCKS_A_TURN:
            yield turn
            turn, weight = [], 0
    if turn:
        yield turn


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
