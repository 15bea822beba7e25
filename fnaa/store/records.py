"""Reading and writing records. A write stores the row, its revision and its index entries."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection

from fnaa.model.dates import day_order
from fnaa.model.elements import MAINTAINER, Document, Kind, name_of
from fnaa.model.extents import quantities
from fnaa.model.identifiers import identifier_of, kind_of_key, make_key, resource_of_key
from fnaa.model.isil import isil_of
from fnaa.model.kinds import PRODUCING_ENTITIES, ROLE_BLOCKS
from fnaa.model.levels import rank_of
from fnaa.model.quality import warnings_for
from fnaa.model.validation import envelope
from fnaa.store import (
    catalogue,
    changes,
    counters,
    harvest,
    indexing,
    maintainers,
    revisions,
    sql,
    tables,
)
from fnaa.store.changes import Change
from fnaa.store.revisions import Credit, NewRevision
from fnaa.store.visibility import PUBLIC, Viewer, visible

OPEN_START, OPEN_END = -99_999_999, 99_999_999
"""Days are stored as their `day_order`, such as 17551101. These two stand for open ends."""
NOBODY = 0

_SELECT = (
    "SELECT r.key, v.document, r.revision, r.state, r.created, r.modified, r.harvest_stamp, "
    "r.merged_into, r.maintainer FROM records r "
    "JOIN revisions v ON v.subject = r.key AND v.number = r.revision"
)


@dataclass(slots=True)
class Record:
    """`state` is `live`, `removed`, `merged` or `erased`. A record not yet saved has revision 0."""

    key: int
    document: Document
    revision: int = 0
    state: str = "live"
    created: str = ""
    modified: str = ""
    harvest_stamp: str | None = None
    merged_into: int | None = None
    maintainer: int | None = None

    @property
    def identifier(self) -> str:
        return identifier_of(self.key)

    @property
    def kind(self) -> Kind:
        return kind_of_key(self.key)

    @property
    def name(self) -> str:
        return name_of(self.document)

    @property
    def dates(self) -> str:
        """As they were typed."""
        return "; ".join(e["value"] for e in self.document.get(self.kind.date_element, ()))

    @property
    def code(self) -> str:
        """A function's place in its scheme, or a unit's reference code."""
        codes = self.document.get("classification") or self.document.get("otherIdentifiers", ())
        return next(
            (e["value"] for e in codes if not e.get("type", "").endswith(("Id", "Uuid"))), ""
        )

    @property
    def public(self) -> bool:
        return bool(self.document.get("publicEntity"))

    @property
    def is_published(self) -> bool:
        return self.public and self.state == "live"

    def has_role(self, role: str) -> bool:
        return ROLE_BLOCKS[role] in self.document

    def is_seen_by(self, viewer: Viewer) -> bool:
        """Whatever its state."""
        return viewer.at(self.maintainer).sees(self.kind.name, self.public)

    def to_document(self, viewer: Viewer = PUBLIC) -> Document:
        """As it is served to this viewer: with the values that the server sets."""
        return {
            "authorityRecordIdentifier": self.identifier,
            "revision": self.revision,
            "created": self.created,
            "modified": self.modified,
            **({MAINTAINER: identifier_of(self.maintainer)} if self.maintainer else {}),
            **viewer.at(self.maintainer).shown(resource_of_key(self.key), self.document),
        }


@dataclass
class Write:
    """One record's next revision. `entries` may be worked out ahead, outside the transaction.

    A `maintainer` of None leaves the record's as it is, and `NOBODY` takes it away.
    """

    action: str
    before: Record
    document: Document
    state: str = "live"
    merged_into: int | None = None
    entries: indexing.Entries | None = field(default=None, repr=False)
    maintainer: int | None = None


def _record(row: Any) -> Record:
    return Record(row[0], orjson.loads(row[1]), *row[2:])


def load(connection: Connection, keys: Iterable[int]) -> dict[int, Record]:
    """Whatever their state and whoever asks: the caller applies the visibility rule."""
    found = sql.rows_among(connection, f"{_SELECT} WHERE r.key IN ({{}})", keys)
    return {row[0]: _record(row) for row in found}


def get(connection: Connection, key: int | None) -> Record | None:
    return load(connection, [key]).get(key) if key else None


def survivor_of(connection: Connection, record: Record) -> Record:
    """The record itself, or the last of those it was merged into."""
    if not record.merged_into:
        return record
    statement = (
        "WITH RECURSIVE chain (key, next) AS (SELECT key, merged_into FROM records WHERE key = ? "
        "UNION SELECT next, (SELECT r.merged_into FROM records r WHERE r.key = next) FROM chain "
        "WHERE next IS NOT NULL) SELECT key FROM chain WHERE next IS NULL"
    )
    return get(connection, sql.scalar(connection, statement, [record.merged_into])) or record


def merged_into(connection: Connection, key: int) -> list[int]:
    return [
        row[0]
        for row in sql.rows(connection, "SELECT key FROM records WHERE merged_into = ?", [key])
    ]


def in_order(connection: Connection, keys: list[int]) -> list[Record]:
    found = load(connection, keys)
    return [found[key] for key in keys if key in found]


def in_batches(connection: Connection) -> Iterator[list[Record]]:
    """Every record that has not been erased."""
    statement, key = f"{_SELECT} WHERE r.key > ? ORDER BY r.key LIMIT 500", 0
    while batch := [*map(_record, sql.rows(connection, statement, [key]))]:
        yield batch
        key = batch[-1].key


def is_empty(connection: Connection) -> bool:
    return not sql.rows(connection, "SELECT 1 FROM records LIMIT 1")


def removed(
    connection: Connection, viewer: Viewer, offset: int, limit: int
) -> tuple[int, list[Record]]:
    where = f"WHERE r.state <> 'live' AND {visible(viewer, state='removed')}"
    total = sql.scalar(connection, f"SELECT count(*) FROM records r {where}")
    statement = f"{_SELECT} {where} ORDER BY r.modified DESC, r.key LIMIT ? OFFSET ?"
    return total, [_record(row) for row in sql.rows(connection, statement, [limit, offset])]


def new_keys(connection: Connection, kind: Kind, count: int = 1) -> range:
    first = make_key(kind.name, counters.take(connection, kind.name, count))
    return range(first, first + count)


def save(connection: Connection, writes: list[Write], credit: Credit) -> list[Record]:
    now = sql.timestamp()
    saved, rows, versions, changed, published = [], [], [], {}, {}
    for write in writes:
        before = write.before
        record = replace(
            before,
            document=write.document,
            revision=before.revision + 1,
            state=write.state,
            created=before.created or now,
            modified=now,
            merged_into=write.merged_into,
        )
        if write.maintainer is not None:
            record.maintainer = write.maintainer or None
        if record.is_published or before.is_published:
            record.harvest_stamp = now
        entries = write.entries or indexing.entries_of(record.kind, record.document)
        if record.document != before.document:
            changed[record.key] = entries
        if record.is_published:
            published[record.key] = entries
        saved.append(record)
        rows.append(row_of(record, entries))
        document = sql.to_json(record.document)
        versions.append(
            NewRevision(record.key, record.revision, write.action, now, record.public, document)
        )
    catalogue.remove(connection, [w.before.key for w in writes if w.before.is_published])
    indexing.remove(
        connection,
        {
            w.before.key: w.before.document
            for w in writes
            if w.before.revision and w.before.key in changed
        },
    )
    are_new = not any(write.before.revision for write in writes)
    (sql.insert if are_new else sql.upsert)(connection, tables.records, rows)
    revisions.add(connection, versions, credit)
    indexing.add(connection, changed)
    catalogue.add(connection, published)
    maintainers.add_transfers(
        connection,
        (
            (new.key, maintainers.Transfer(new.revision, w.before.maintainer, new.maintainer))
            for w, new in zip(writes, saved, strict=True)
            if w.before.revision and w.before.maintainer != new.maintainer
        ),
    )
    _announce(connection, writes, saved, now)
    return saved


def _announce(connection: Connection, writes: list[Write], saved: list[Record], now: str) -> None:
    pairs = list(zip(writes, saved, strict=True))
    feed = [
        Change(r.key, r.revision, w.action, r.modified, r.is_published or w.before.is_published)
        for w, r in pairs
    ]
    changes.add(connection, feed)
    edits = [(write.before, record) for write, record in pairs if write.before.revision]
    were_public = {
        old.key: old.is_published
        for old, new in edits
        if (old.state, old.public, old.maintainer) != (new.state, new.public, new.maintainer)
    }
    changes.add_for_relationships_of(connection, were_public, now)
    maintainers.add_departures(
        connection,
        (
            (old.maintainer, old.key, old.is_published)
            for old, new in edits
            if old.maintainer
            and (old.maintainer != new.maintainer or (old.is_published and not new.is_published))
        ),
    )
    published = [(old, new) for old, new in edits if old.is_published]
    renamed = [
        new.key for old, new in published if new.is_published and _as_named(old) != _as_named(new)
    ]
    changes.restamp_neighbours(connection, renamed, now)
    changes.restamp_maintained(
        connection, (new.key for old, new in edits if _as_agency(old) != _as_agency(new)), now
    )
    harvest.add_former_roles(
        connection,
        (
            (old.key, role)
            for old, new in published
            for role in ROLE_BLOCKS
            if old.has_role(role) and not (new.is_published and new.has_role(role))
        ),
    )


def _as_named(record: Record) -> tuple[str | None, ...]:
    """All that a format shows of a record at the other end of a relationship."""
    return record.name, record.document.get("entityType"), record.document.get("resourceType")


def _as_agency(record: Record) -> tuple[str, ...]:
    """All that a format shows the public of a record's maintainer."""
    can_be = record.is_published and record.kind is PRODUCING_ENTITIES
    return (record.name, isil_of(record.document)) if can_be else ()


def day_number(day: str) -> int:
    return day_order(day)


class _Row(NamedTuple):
    """A row of `tables.records`."""

    key: int
    kind: str
    state: str
    public: bool
    sort_key: str
    revision: int
    type: str | None
    earliest: int | None
    latest: int | None
    holding: bool
    member: bool
    warnings: int
    name: str
    created: str
    modified: str
    merged_into: int | None
    harvest_stamp: str | None
    level_rank: int | None
    extent: str | None
    maintainer: int | None = None


def row_of(record: Record, entries: indexing.Entries) -> _Row:
    kind, document = record.kind, record.document
    earliest = latest = None
    if span := envelope(kind, document):
        earliest = day_number(span.earliest) if span.earliest else OPEN_START
        latest = day_number(span.latest) if span.latest else OPEN_END
    return _Row(
        key=record.key,
        kind=kind.letter,
        state=record.state,
        public=record.public,
        sort_key=entries.sort_key,
        revision=record.revision,
        type=document.get(kind.type_element),
        earliest=earliest,
        latest=latest,
        holding=record.has_role("holding"),
        member=record.has_role("member"),
        warnings=len(warnings_for(kind, document)),
        name=record.name,
        created=record.created,
        modified=record.modified,
        merged_into=record.merged_into,
        harvest_stamp=record.harvest_stamp,
        level_rank=rank_of(document.get("levelOfDescription", "")),
        extent=quantities(document.get("extent", ()))[:200] or None,
        maintainer=record.maintainer,
    )
