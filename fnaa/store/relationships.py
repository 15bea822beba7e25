"""Reading and writing relationships, and their types."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection

from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of, key_of, make_key
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationship_types import RelationshipType
from fnaa.model.relationships import ENDS, FIELDS, other_end, with_agencies_as_given
from fnaa.store import changes, counters, indexing, memo, revisions, sql, tables
from fnaa.store.changes import Change
from fnaa.store.revisions import Credit, NewRevision
from fnaa.store.visibility import JOIN_ENDS, PUBLIC, Viewer, visible, visible_ends

_FROM = f"FROM relationships l {JOIN_ENDS}"
_COLUMNS = (
    "l.key, l.document, l.revision, l.state, l.imported, l.created, l.modified, d.name, g.name"
)


class Pair(NamedTuple):
    """A type, and the records that it runs between. A named end is None."""

    type: str
    domain: int | None
    range: int | None

    @classmethod
    def of(cls, document: Document, type_name: str = "") -> "Pair":
        return _pair(type_name or document["type"], document.get("domain"), document.get("range"))

    def reversed(self) -> "Pair":
        return Pair(self.type, self.range, self.domain)


@lru_cache(maxsize=8192)
def _pair(type_name: str, domain: str | None, range_: str | None) -> Pair:
    """Each is asked for several times, on its way from a plan to its row."""
    return Pair(type_name, key_of(domain), key_of(range_))


@dataclass(slots=True)
class Relationship:
    """`imported` stays true until someone edits it here."""

    key: int
    document: Document
    revision: int = 0
    state: str = "live"
    imported: bool = False
    created: str = ""
    modified: str = ""
    domain_name: str | None = None
    range_name: str | None = None

    @property
    def identifier(self) -> str:
        return identifier_of(self.key)

    @property
    def type(self) -> str:
        return str(self.document["type"])

    @property
    def attributes(self) -> Document:
        return dict(self.document["attributes"])

    def key_at(self, end: str) -> int | None:
        return key_of(self.document.get(end))

    def name_at(self, end: str) -> str:
        name = self.domain_name if end == "domain" else self.range_name
        return name or self.document.get(f"{end}Name", "")

    def to_document(self, type_: RelationshipType, language: str = "en") -> Document:
        """As it is served: with both ends' names and the type's labels."""
        values = with_agencies_as_given(self.document) | {
            "identifier": self.identifier,
            "revision": self.revision,
            "created": self.created,
            "modified": self.modified,
            "label": type_.label(language),
            "inverseLabel": type_.label(language, inverse=True),
            **{f"{end}Name": self.name_at(end) for end in ENDS},
        }
        return {name: values[name] for name in (*FIELDS, "attributes") if name in values}


class Write(NamedTuple):
    """One relationship's next revision."""

    action: str
    before: Relationship
    document: Document
    state: str = "live"


def _select(
    connection: Connection, where: str, values: Iterable[Any] = (), source: str = _FROM
) -> list[Relationship]:
    found = sql.rows(connection, f"SELECT {_COLUMNS} {source} WHERE {where}", values)
    return [Relationship(row[0], orjson.loads(row[1]), *row[2:]) for row in found]


def get(
    connection: Connection, key: int | None, viewer: Viewer | None = None
) -> Relationship | None:
    """In any state. With a viewer, only when both ends are live and visible."""
    where = f"l.key = ? AND {visible_ends(viewer)}" if viewer else "l.key = ?"
    found = _select(connection, where, [key]) if key else []
    return found[0] if found else None


def load(connection: Connection, keys: Iterable[int]) -> dict[int, Relationship]:
    return {
        link.key: link
        for batch in sql.batches(keys, 900)
        for link in _select(connection, f"l.key IN ({sql.marks(batch)})", batch)
    }


def in_order(connection: Connection, keys: list[int]) -> list[Relationship]:
    found = load(connection, keys)
    return [found[key] for key in keys]


def page(
    connection: Connection, viewer: Viewer, type_name: str | None, offset: int, limit: int
) -> tuple[int, list[Relationship]]:
    """All the live ones, or those of a type. `neighbours` has those of one record."""
    values = (type_name,) if type_name else ()
    where = f"l.state = 'live' AND {visible_ends(viewer)}" + " AND l.type = ?" * len(values)
    total = memo.count(connection, f"SELECT count(*) {_FROM} WHERE {where}", values)
    ending = "ORDER BY l.key LIMIT ? OFFSET ?"
    return total, _select(connection, f"{where} {ending}", [*values, limit, offset])


def after(connection: Connection, viewer: Viewer, key: int, count: int) -> list[Relationship]:
    where = f"l.key > ? AND l.state = 'live' AND {visible_ends(viewer)} ORDER BY l.key LIMIT ?"
    return _select(connection, where, [key, count])


def in_batches(connection: Connection) -> Iterator[list[Relationship]]:
    """Every relationship that has not been erased."""
    where, key = "l.key > ? AND l.state <> 'erased' ORDER BY l.key LIMIT 500", 0
    while batch := _select(connection, where, [key]):
        yield batch
        key = batch[-1].key


def of_type(connection: Connection, type_name: str, after: int, count: int) -> list[Relationship]:
    where = "l.type = ? AND l.key > ? AND l.state = 'live' ORDER BY l.key LIMIT ?"
    return _select(connection, where, [type_name, after, count])


def ever_at(connection: Connection, record: int) -> list[Relationship]:
    """A record's relationships, live or removed."""
    where = "(l.domain_key = ? OR l.range_key = ?) AND l.state <> 'erased' ORDER BY l.key"
    return _select(connection, where, [record, record])


def first_at(connection: Connection, record: int, end: str, type_name: str) -> Relationship | None:
    where = f"l.{end}_key = ? AND l.state = 'live' AND l.type = ? LIMIT 1"
    return next(iter(_select(connection, where, [record, type_name])), None)


def between(
    connection: Connection, type_: RelationshipType, document: Document
) -> list[Relationship]:
    """Live or removed relationships of this type between the same ends."""
    pair, name = Pair.of(document, type_.name), named_end(document)
    found = of_pairs(connection, {pair, pair.reversed()} if type_.symmetric else {pair})
    return [other for other in found if named_end(other.document) == name]


def of_pairs(connection: Connection, pairs: Iterable[Pair]) -> list[Relationship]:
    """The live or removed relationships of any of these, oldest first."""
    by_ends: dict[str, list[Pair]] = {}
    for pair in pairs:
        ends = (
            f"l.domain_key {'= wanted.column2' if pair.domain else 'IS NULL'} "
            f"AND l.range_key {'= wanted.column3' if pair.range else 'IS NULL'}"
        )
        by_ends.setdefault(ends, []).append(pair)
    found = []
    for ends, alike in by_ends.items():
        for batch in sql.batches(alike, 300):
            # CROSS JOIN keeps SQLite from starting at the relationships.
            wanted = f"(VALUES {','.join(['(?,?,?)'] * len(batch))}) AS wanted"
            source = f"FROM {wanted} CROSS JOIN relationships l {JOIN_ENDS}"
            where = f"{ends} AND l.type = wanted.column1 AND l.state <> 'erased'"
            values = [value or 0 for pair in batch for value in pair]
            found += _select(connection, where, values, source)
    return sorted(found, key=lambda link: link.key)


def named_end(document: Document) -> str | None:
    """What tells the end that has no record from other such ends."""
    if "domain" in document and "range" in document:
        return None
    for part in ("Identifier", "Uri", "Name"):
        if text := document.get(f"domain{part}") or document.get(f"range{part}"):
            return indexing.identifier_value(text)
    return None


def awaiting(connection: Connection, identifiers: Iterable[str]) -> list[Relationship]:
    """Live relationships with a named end that has one of these folded identifiers or links."""
    if not sql.rows(
        connection,
        "SELECT 1 WHERE EXISTS (SELECT 1 FROM relationships WHERE awaited_identifier IS NOT NULL)"
        " OR EXISTS (SELECT 1 FROM relationships WHERE awaited_uri IS NOT NULL)",
    ):
        return []
    found = {
        relationship.key: relationship
        for batch in sql.batches(identifiers, 900)
        for column in ("awaited_identifier", "awaited_uri")
        for relationship in _select(connection, f"l.{column} IN ({sql.marks(batch)})", batch)
    }
    return [found[key] for key in sorted(found)]


def unresolved(
    connection: Connection, viewer: Viewer, offset: int, limit: int
) -> tuple[int, list[tuple[Relationship, int]]]:
    """Each name and type with no record, commonest first: one such relationship, and how many."""
    groups = (
        f"SELECT min(l.key) AS first, count(*) AS uses {_FROM} WHERE l.awaited_name IS NOT NULL "
        f"AND {visible_ends(viewer)} GROUP BY l.awaited_name, l.awaited_identifier, l.type"
    )
    total = sql.scalar(connection, f"SELECT count(*) FROM ({groups}) AS groups")
    found = sql.rows(connection, f"{groups} ORDER BY 2 DESC, 1 LIMIT ? OFFSET ?", [limit, offset])
    examples = in_order(connection, [row[0] for row in found])
    return total, [(link, row[1]) for link, row in zip(examples, found, strict=True)]


def named_alike(connection: Connection, viewer: Viewer, link: Relationship) -> list[Relationship]:
    """The group that `unresolved` puts this relationship in."""
    row = row_of(link)
    where = "l.awaited_name = ? AND coalesce(l.awaited_identifier, '') = ? AND l.type = ?"
    values = [row.awaited_name, row.awaited_identifier or "", link.type]
    return _select(connection, f"{where} AND {visible_ends(viewer)} ORDER BY l.key", values)


def leading_from(
    connection: Connection, type_name: str, starts: Iterable[int], ignoring: int = 0
) -> list[tuple[int, int, int]]:
    """The key, domain and range of all that one type leads through, from any of these records."""
    onward = (
        "CROSS JOIN relationships l WHERE l.domain_key = reached.key AND l.state = 'live' "
        "AND l.type = ? AND l.key <> ? AND l.range_key IS NOT NULL"
    )
    found: list[Any] = []
    # Ways from different starts run together, so the fewer statements the less is read twice.
    for batch in sql.batches(starts, 10_000):
        statement = (
            "WITH RECURSIVE reached (key) AS (SELECT CAST(column1 AS BIGINT) "
            f"FROM (VALUES {','.join(['(?)'] * len(batch))}) AS starts "
            f"UNION SELECT l.range_key FROM reached {onward}) "
            f"SELECT l.key, l.domain_key, l.range_key FROM reached {onward}"
        )
        found += sql.rows(connection, statement, [*batch, *[type_name, ignoring] * 2])
    return found


def leads_to(
    connection: Connection, type_name: str, start: int, goal: int, ignoring: int = 0
) -> bool:
    """Whether relationships of one type lead from domain to range, from `start` to `goal`."""
    return any(goal == end for *_, end in leading_from(connection, type_name, [start], ignoring))


def new_keys(connection: Connection, count: int) -> range:
    first = make_key(RELATIONSHIPS, counters.take(connection, RELATIONSHIPS, count))
    return range(first, first + count)


def new(connection: Connection) -> Relationship:
    return Relationship(new_keys(connection, 1)[0], {})


def save(
    connection: Connection,
    action: str,
    before: Relationship,
    document: Document,
    credit: Credit,
    state: str = "live",
) -> Relationship:
    return save_all(connection, [Write(action, before, document, state)], credit)[0]


def next_revision(write: Write, is_import: bool, now: str = "") -> Relationship:
    before = write.before
    return Relationship(
        before.key,
        write.document,
        before.revision + 1,
        write.state,
        before.imported if write.action == "joined" else is_import,
        before.created or now,
        now,
        before.domain_name,
        before.range_name,
    )


def save_all(connection: Connection, writes: list[Write], credit: Credit) -> list[Relationship]:
    """Each relationship is among the writes once at most."""
    now = sql.timestamp()
    saved = [next_revision(write, credit.import_id is not None, now) for write in writes]
    rows = [*map(row_of, saved)]
    former = {w.before.key: Pair.of(w.before.document)[1:] for w in writes if w.before.revision}
    records = {key for row in rows for key in (row.domain_key, row.range_key)}
    hidden = _unpublished(connection, records.union(*former.values()))
    versions, feed, left, restamped = [], [], [], set[int | None]()
    for write, row in zip(writes, rows, strict=True):
        ends, ends_before = (row.domain_key, row.range_key), former.get(row.key, ())
        is_public = hidden.isdisjoint(ends)
        was_public = (
            row.revision > 1 and write.before.state == "live" and hidden.isdisjoint(ends_before)
        )
        key, number, action = row.key, row.revision, write.action
        versions.append(NewRevision(key, number, action, now, is_public, row.document))
        feed.append(Change(key, number, action, now, is_public or was_public))
        left += [(key, number, end) for end in ends_before if end and end not in ends]
        if is_public or was_public:
            restamped.update(ends, ends_before)
    (sql.upsert if former else sql.insert)(connection, tables.relationships, rows)
    revisions.add(connection, versions, credit)
    changes.add(connection, feed)
    sql.upsert(connection, tables.former_ends, [*left])
    changes.restamp(connection, restamped, now)
    return saved


class _Row(NamedTuple):
    """A row of `tables.relationships`."""

    key: int
    type: str
    domain_key: int | None
    range_key: int | None
    state: str
    revision: int
    imported: bool
    position: float
    awaited_identifier: str | None
    awaited_uri: str | None
    awaited_name: str | None
    created: str
    modified: str
    document: str


def row_of(link: Relationship) -> _Row:
    document, position = link.document, link.document["attributes"].get("position")
    type_name, domain, range_ = Pair.of(document)
    named = None if link.state != "live" or (domain and range_) else "range" if domain else "domain"

    def awaited(part: str) -> str | None:
        return indexing.identifier_value(document.get(f"{named}{part}", "")) or None

    return _Row(
        key=link.key,
        type=type_name,
        domain_key=domain,
        range_key=range_,
        state=link.state,
        revision=link.revision,
        imported=bool(link.imported),
        position=position if type(position) in (int, float) else 0,
        awaited_identifier=named and awaited("Identifier"),
        awaited_uri=named and awaited("Uri"),
        awaited_name=named and awaited("Name"),
        created=link.created,
        modified=link.modified,
        document=sql.to_json(document),
    )


def _unpublished(connection: Connection, records: set[int | None]) -> set[int]:
    statement = f"SELECT r.key FROM records r WHERE r.key IN ({{}}) AND NOT ({visible(PUBLIC)})"
    return {row[0] for row in sql.rows_among(connection, statement, filter(None, records))}


def far_end(relationship: Relationship, record: int) -> str:
    """The end at which a record is not."""
    return other_end("domain" if relationship.key_at("domain") == record else "range")


def types(connection: Connection) -> dict[str, RelationshipType]:
    found = sql.rows(connection, "SELECT name, document FROM relationship_types ORDER BY name")
    return {name: RelationshipType.from_document(orjson.loads(text)) for name, text in found}


def save_types(connection: Connection, types: Iterable[RelationshipType]) -> None:
    rows = [(type_.name, sql.to_json(type_.to_document())) for type_ in types]
    sql.upsert(connection, tables.relationship_types, [*rows])


def delete_type(connection: Connection, name: str) -> None:
    """Removed relationships of the type stay in the history, and can no longer be restored."""
    sql.run(connection, "UPDATE relationships SET state = 'erased' WHERE type = ?", [name])
    sql.run(connection, "DELETE FROM relationship_types WHERE name = ?", [name])
