"""Reading and writing relationships, and their types."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import orjson
from sqlalchemy import Connection

from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of, key_of, make_key
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationship_types import RelationshipType
from fnaa.model.relationships import ENDS, FIELDS, other_end
from fnaa.store import changes, counters, indexing, memo, revisions, sql, tables
from fnaa.store.changes import Change
from fnaa.store.revisions import Credit, NewRevision
from fnaa.store.visibility import PUBLIC, Viewer, visible, visible_ends

_FROM = (
    "FROM relationships l LEFT JOIN records d ON d.key = l.domain_key "
    "LEFT JOIN records g ON g.key = l.range_key"
)
_SELECT = (
    "SELECT l.key, l.document, l.revision, l.state, l.imported, l.created, l.modified, "
    f"d.name, g.name {_FROM}"
)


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
        values = self.document | {
            "identifier": self.identifier,
            "revision": self.revision,
            "created": self.created,
            "modified": self.modified,
            "label": type_.label(language),
            "inverseLabel": type_.label(language, inverse=True),
            **{f"{end}Name": self.name_at(end) for end in ENDS},
        }
        return {name: values[name] for name in (*FIELDS, "attributes") if name in values}


def _select(connection: Connection, where: str, values: Iterable[Any] = ()) -> list[Relationship]:
    found = sql.rows(connection, f"{_SELECT} WHERE {where}", values)
    return [Relationship(row[0], orjson.loads(row[1]), *row[2:]) for row in found]


def get(
    connection: Connection, key: int | None, viewer: Viewer | None = None
) -> Relationship | None:
    """In any state. With a viewer, only when both ends are live and visible."""
    where = f"l.key = ? AND {visible_ends(viewer)}" if viewer else "l.key = ?"
    found = _select(connection, where, [key]) if key else []
    return found[0] if found else None


def in_order(connection: Connection, keys: list[int]) -> list[Relationship]:
    found = {
        link.key: link
        for batch in sql.batches(keys, 900)
        for link in _select(connection, f"l.key IN ({sql.marks(batch)})", batch)
    }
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
    keys = {end: key_of(document.get(end)) for end in ENDS}
    found = []
    for ends in (ENDS, ENDS[::-1]) if type_.symmetric else (ENDS,):
        where, values = "l.state <> 'erased' AND l.type = ?", list[Any]([type_.name])
        for end, key in zip(ends, keys.values(), strict=True):
            where += f" AND l.{end}_key = ?" if key else f" AND l.{end}_key IS NULL"
            values += [key] if key else []
        found += _select(connection, f"{where} ORDER BY l.key", values)
    named = _named_end(document)
    return [other for other in found if _named_end(other.document) == named]


def _named_end(document: Document) -> str | None:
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
    identifier, _, name = row_of(link)[8:11]
    where = "l.awaited_name = ? AND coalesce(l.awaited_identifier, '') = ? AND l.type = ?"
    values = [name, identifier or "", link.type]
    return _select(connection, f"{where} AND {visible_ends(viewer)} ORDER BY l.key", values)


def leads_to(
    connection: Connection, type_name: str, start: int, goal: int, ignoring: int = 0
) -> bool:
    """Whether relationships of one type lead from domain to range, from `start` to `goal`."""
    # Nothing leads to a new unit, however deep it lies.
    arriving = "SELECT 1 FROM relationships WHERE range_key = ? AND state = 'live' AND type = ?"
    if not sql.rows(connection, f"{arriving} LIMIT 1", [goal, type_name]):
        return False
    statement = (
        "WITH RECURSIVE reached (key) AS (SELECT CAST(? AS BIGINT) UNION "
        "SELECT l.range_key FROM reached JOIN relationships l ON l.domain_key = reached.key "
        "AND l.state = 'live' AND l.type = ? AND l.key <> ?) SELECT 1 FROM reached WHERE key = ?"
    )
    return bool(sql.rows(connection, statement, [start, type_name, ignoring, goal]))


def new(connection: Connection) -> Relationship:
    return Relationship(make_key(RELATIONSHIPS, counters.take(connection, RELATIONSHIPS)), {})


def save(
    connection: Connection,
    action: str,
    before: Relationship,
    document: Document,
    credit: Credit,
    state: str = "live",
) -> Relationship:
    now = sql.timestamp()
    saved = replace(
        before,
        document=document,
        revision=before.revision + 1,
        state=state,
        imported=before.imported if action == "joined" else credit.import_id is not None,
        created=before.created or now,
        modified=now,
    )
    is_public = _has_public_ends(connection, saved)
    was_public = before.state == "live" and bool(before.revision)
    was_public = was_public and _has_public_ends(connection, before)
    row, stamp = row_of(saved), (saved.key, saved.revision, action, now)
    sql.upsert(connection, tables.relationships, [row])
    revisions.add(connection, [NewRevision(*stamp, is_public, row[-1])], credit)
    changes.add(connection, [Change(*stamp, is_public or was_public)])
    if is_public or was_public:
        changes.restamp(connection, {r.key_at(end) for r in (before, saved) for end in ENDS}, now)
    return saved


def row_of(link: Relationship) -> tuple[Any, ...]:
    document, position = link.document, link.document["attributes"].get("position")
    named = next((end for end in ENDS if end not in document and link.state == "live"), None)
    return (
        link.key,
        link.type,
        *map(link.key_at, ENDS),
        link.state,
        link.revision,
        bool(link.imported),
        position if type(position) in (int, float) else 0,
        *(
            indexing.identifier_value(document.get(f"{named}{part}", "")) or None
            for part in ("Identifier", "Uri", "Name")
        ),
        link.created,
        link.modified,
        sql.to_json(document),
    )


def _has_public_ends(connection: Connection, link: Relationship) -> bool:
    statement = f"SELECT 1 FROM records r WHERE r.key IN (?, ?) AND NOT ({visible(PUBLIC)})"
    return not sql.rows(connection, statement, map(link.key_at, ENDS))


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
