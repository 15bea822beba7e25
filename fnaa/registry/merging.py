"""Merging a duplicate into the record that survives, and undoing that."""

from dataclasses import dataclass

import orjson
from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid
from fnaa.model import changes
from fnaa.model.absorbing import absorb
from fnaa.model.elements import Document, Kind
from fnaa.model.relationships import ENDS
from fnaa.model.validation import validate_leniently
from fnaa.registry import linking
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.records import credit_for, find
from fnaa.store import neighbours, records, relationships, revisions, sql, tables
from fnaa.store.database import Database
from fnaa.store.records import Record, Write
from fnaa.store.relationships import Relationship
from fnaa.store.revisions import Credit


@dataclass(frozen=True)
class Merged:
    """`dropped` relationships would have been doubles or links from the record to itself."""

    record: Record
    moved: int
    dropped: int


def find_pair(
    connection: Connection, actor: Actor, kind: Kind, identifier: str, duplicate: str
) -> tuple[Record, Record]:
    survivor, other = (
        find(connection, actor, kind, identifier),
        find(connection, actor, kind, duplicate, live=False),
    )
    if other.key == survivor.key:
        raise Invalid.at("duplicate", "expected another record")
    if other.state != "live":
        raise Conflict(f"{duplicate} is {other.state}, so it cannot be merged.")
    return survivor, other


def merged_document(survivor: Record, duplicate: Record) -> Document:
    known_as = duplicate.identifier if duplicate.public or not survivor.public else None
    return validate_leniently(
        survivor.kind, absorb(survivor.document, duplicate.document, known_as), []
    )


def merge(connection: Connection, survivor: Record, duplicate: Record, credit: Credit) -> Merged:
    writes = [
        Write("absorbed", survivor, merged_document(survivor, duplicate)),
        Write("merged", duplicate, duplicate.document, "merged", survivor.key),
    ]
    saved = records.save(connection, writes, credit)[0]
    types, touched, moved = relationships.types(connection), {}, 0
    links = [
        link for link in relationships.ever_at(connection, duplicate.key) if link.state == "live"
    ]
    for link in links:
        touched[link.key], type_ = link.revision, types[link.type]
        document = _repointed(link, duplicate, survivor)
        double = linking.duplicate_of(connection, type_, document, link.key)
        if document.get("domain") == document.get("range") or double:
            relationships.save(connection, "removed", link, link.document, credit, "removed")
        else:
            linking.check_cycle(connection, type_, document, link.key)
            relationships.save(connection, "updated", link, document, credit)
            moved += 1
        own, other = (
            link.attributes.get("description", ""),
            double.attributes.get("description", "") if double else "",
        )
        if double and own not in other:
            touched.setdefault(double.key, double.revision)
            attributes = double.attributes | {"description": f"{other}\n\n{own}".strip()}
            relationships.save(
                connection, "updated", double, double.document | {"attributes": attributes}, credit
            )
    steps = [
        (link.key, touched[link.key], link.revision)
        for link in relationships.in_order(connection, [*touched])
    ]
    sql.upsert(connection, tables.merges, [(duplicate.key, saved.revision, sql.to_json(steps))])
    return Merged(saved, moved, len(links) - moved)


def _repointed(link: Relationship, old: Record, new: Record) -> Document:
    return link.document | {end: new.identifier for end in ENDS if link.key_at(end) == old.key}


class Merging:
    def __init__(self, database: Database) -> None:
        self.database = database

    def merge(
        self,
        actor: Actor,
        kind: Kind,
        identifier: str,
        duplicate: str,
        note: str | None = None,
        preview: bool = False,
    ) -> Merged:
        """A preview is the merge itself, rolled back, so it cannot differ from the result."""
        actor.require(
            Operation.MERGE.on(kind.name), *[Operation.PROPOSE_MERGE.on(kind.name)] * preview
        )
        with self.database.writing(keep=not preview) as connection:
            survivor, other = find_pair(connection, actor, kind, identifier, duplicate)
            seen = neighbours.total(connection, actor.viewer, other.key)
            result = merge(connection, survivor, other, credit_for(actor, note))
        moved = min(result.moved, seen)
        return Merged(result.record, moved, min(result.dropped, seen - moved))

    def absorbed_by(self, actor: Actor, record: Record) -> list[Record]:
        with self.database.reading() as connection:
            found = records.load(connection, records.merged_into(connection, record.key)).values()
        return [other for other in found if actor.viewer.sees(other.kind.name, other.public)]

    def undo(self, actor: Actor, kind: Kind, duplicate: str, note: str | None = None) -> Record:
        """Both records come back. What was edited in the survivor since stays there."""
        actor.require(Operation.MERGE.on(kind.name))
        credit = credit_for(actor, note)
        with self.database.writing() as connection:
            other = find(connection, actor, kind, duplicate, live=False)
            survivor = records.get(connection, other.merged_into)
            if not survivor or survivor.state != "live":
                raise Conflict("The record is not merged into a live one. Undo later merges first.")
            statement = "DELETE FROM merges WHERE duplicate = ? RETURNING revision, relationships"
            [(number, steps)] = sql.rows(connection, statement, [other.key])
            before, after = (
                revisions.document(connection, survivor.key, n) or {} for n in (number - 1, number)
            )
            document = validate_leniently(
                kind, changes.merge(after, survivor.document, before)[0], []
            )
            writes = [
                Write("unmerged", survivor, document),
                Write("unmerged", other, other.document),
            ]
            restored = records.save(connection, writes, credit)[1]
            for key, first, last in orjson.loads(steps):
                _put_back(connection, key, first, last, survivor, other, credit)
            linking.check_roles_kept(connection, survivor, document)
            return restored


def _put_back(
    connection: Connection,
    key: int,
    first: int,
    last: int,
    survivor: Record,
    other: Record,
    credit: Credit,
) -> None:
    link, old = relationships.get(connection, key), revisions.document(connection, key, first)
    if not (link and old) or link.state == "erased":
        return
    if link.revision == last or (
        link.document == revisions.document(connection, key, last) and link.state == "live"
    ):
        relationships.save(connection, "reverted", link, old, credit)
    elif link.state == "live" and other.identifier in map(old.get, ENDS):
        relationships.save(connection, "updated", link, _repointed(link, survivor, other), credit)
