"""Merging a duplicate into the record that survives, and undoing that."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Conflict, Forbidden, Invalid, NotFound
from fnaa.messages import Message
from fnaa.model.absorbing import absorb, with_description_lent
from fnaa.model.elements import Document, Kind
from fnaa.model.identifiers import key_of, resource_of_key
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationship_types import RelationshipType
from fnaa.model.relationships import ENDS
from fnaa.model.validation import validate_leniently
from fnaa.registry import history, linking
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.preconditions import RevisionTest, check_revision
from fnaa.registry.records import credit_for, find, require_to_end
from fnaa.registry.unmerging import unmerge
from fnaa.store import indexing, institutions, merges, neighbours, records, relationships
from fnaa.store.database import Database
from fnaa.store.merges import Merge, Step
from fnaa.store.records import Record, Write
from fnaa.store.relationships import Relationship
from fnaa.store.revisions import Credit
from fnaa.store.values import timestamp
from fnaa.store.visibility import EVERYTHING, Viewer

_REMOVING = Operation.REMOVE.on(RELATIONSHIPS)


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
        raise Invalid.at("duplicate", Message("expected another record"))
    if other.state != "live":
        raise Conflict(
            Message(
                "{duplicate} is {state}, so it cannot be merged.",
                duplicate=duplicate,
                state=Message("merged") if other.state == "merged" else Message("removed"),
            )
        )
    return survivor, other


def require_on_both(
    connection: Connection, actor: Actor, pair: tuple[Record, Record], permission: str
) -> None:
    survivor, duplicate = pair
    actor.at(survivor.maintainer).require(permission)
    require_to_end(connection, actor, duplicate, permission)


def merged_document(survivor: Record, duplicate: Record) -> Document:
    known_as = duplicate.identifier if duplicate.public or not survivor.public else None
    return validate_leniently(
        survivor.kind, absorb(survivor.document, duplicate.document, known_as), []
    )


def merge(
    connection: Connection,
    survivor: Record,
    duplicate: Record,
    credit: Credit,
    may_remove: bool = True,
    viewer: Viewer = EVERYTHING,
) -> Merged:
    """Without `may_remove`, a merge that would drop a relationship is `Forbidden`.

    The refusal and the counts tell only of what `viewer` sees. So without `may_remove`, a double
    that is hidden from them moves like any other relationship.
    """
    types = relationships.types(connection)
    moves = _moves(connection, types, survivor, duplicate, viewer)
    if not may_remove:
        if barred := [move.link.identifier for move in moves if move.drops and move.is_seen]:
            raise Forbidden(
                Message(
                    "This needs the permission {permission}, because it would drop {barred} as a "
                    "double or a self-link.",
                    permission=_REMOVING,
                    barred=barred[:5],
                )
            )
        moves = [move._replace(drops=False) for move in moves]
    for move in moves:
        if not move.drops:
            linking.check_cycle(connection, types[move.link.type], move.document, move.link.key)
    writes = [
        Write("absorbed", survivor, merged_document(survivor, duplicate)),
        Write("merged", duplicate, duplicate.document, "merged", survivor.key),
    ]
    saved, steps = records.save(connection, writes, credit)[0], []
    for link, document, drops, _ in moves:
        if drops:
            relationships.save(connection, "removed", link, link.document, credit, "removed")
            double = linking.duplicate_of(connection, types[link.type], document, link.key)
            steps += _lend_description(connection, link, double, credit) if double else []
        else:
            relationships.save(connection, "updated", link, document, credit)
        steps.append(Step(link.key, link.revision, link.revision + 1))
    merges.save(connection, Merge(duplicate.key, survivor.key, saved.revision, steps))
    institutions.follow_merge(connection, duplicate.key, survivor.key)
    return _counted(records.get(connection, saved.key) or saved, moves)


def _previewed(
    connection: Connection, survivor: Record, duplicate: Record, viewer: Viewer
) -> Merged:
    """The merge as far as the viewer sees. Nothing is written."""
    types = relationships.types(connection)
    moves = _moves(connection, types, survivor, duplicate, viewer)
    for link, document, drops, is_seen in moves:
        try:
            if is_seen and not drops:
                linking.check_cycle(connection, types[link.type], document, link.key)
        except Invalid:
            if _sees_cycle(connection, viewer, types[link.type], document):
                raise
    offered = viewer.at(duplicate.maintainer).shown(duplicate.kind.name, duplicate.document)
    document = merged_document(survivor, replace(duplicate, document=offered))
    indexing.entries_of(survivor.kind, document)  # Refuses a record that is too large.
    result = replace(
        survivor,
        document=viewer.at(survivor.maintainer).shown(survivor.kind.name, document),
        revision=survivor.revision + 1,
        modified=timestamp(),
    )
    return _counted(result, moves)


class _Move(NamedTuple):
    """A relationship of the duplicate, and its document with the survivor in that place."""

    link: Relationship
    document: Document
    drops: bool
    is_seen: bool


def _moves(
    connection: Connection,
    types: dict[str, RelationshipType],
    survivor: Record,
    duplicate: Record,
    viewer: Viewer,
) -> list[_Move]:
    moves = []
    seen = {link.key for link in neighbours.page(connection, viewer, duplicate.key)}
    for link in relationships.ever_at(connection, duplicate.key):
        if link.state == "live":
            document = _repointed(link, duplicate, survivor)
            drops = document.get("domain") == document.get("range") or linking.duplicate_of(
                connection, types[link.type], document, link.key
            )
            moves.append(_Move(link, document, bool(drops), link.key in seen))
    return moves


def _counted(record: Record, moves: list[_Move]) -> Merged:
    drops = [move.drops for move in moves if move.is_seen]
    return Merged(record, drops.count(False), drops.count(True))


def _sees_cycle(
    connection: Connection, viewer: Viewer, type_: RelationshipType, document: Document
) -> bool:
    goal, start = (key_of(document[end]) or 0 for end in ENDS)
    reached, latest = {start}, {start}
    while latest and goal not in reached:
        latest = {*neighbours.ends(connection, viewer, type_.name, "range", [*latest])} - reached
        reached |= latest
    return goal in reached


def _lend_description(
    connection: Connection, link: Relationship, double: Relationship, credit: Credit
) -> list[Step]:
    if not (document := with_description_lent(double.document, link.document)):
        return []
    relationships.save(connection, "updated", double, document, credit)
    return [Step(double.key, double.revision, double.revision + 1)]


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
        if_match: RevisionTest | None = None,
    ) -> Merged:
        """A preview changes nothing, and waits for no writer."""
        merging, proposing = Operation.MERGE.on(kind.name), Operation.PROPOSE_MERGE.on(kind.name)
        actor.at_home.require(merging, *[proposing] * preview)
        credit = credit_for(actor, note)
        with self.database.reading() if preview else self.database.writing() as connection:
            pair = find_pair(connection, actor, kind, identifier, duplicate)
            check_revision(pair[0].revision, None, if_match)
            if preview:
                actor.at(*(record.maintainer for record in pair)).require(merging, proposing)
                return _previewed(connection, *pair, actor.viewer)
            require_on_both(connection, actor, pair, merging)
            may_remove = actor.at(pair[1].maintainer).may(_REMOVING)
            return merge(connection, *pair, credit, may_remove, actor.viewer)

    def follow(self, actor: Actor, identifier: str) -> Record:
        """A record of any kind, or the one that it has been merged into."""
        actor.at_home.require(*Operation.READ.on_any_kind())
        key = key_of(identifier)
        if not key or (resource := resource_of_key(key)) == RELATIONSHIPS:
            raise NotFound(Message("There is no record {identifier}.", identifier=identifier[:100]))
        with self.database.reading() as connection:
            found = history.follow(connection, actor, resource, identifier)
        assert isinstance(found, Record)
        return found

    def absorbed_by(self, actor: Actor, record: Record) -> list[Record]:
        with self.database.reading() as connection:
            found = records.load(connection, records.merged_into(connection, record.key)).values()
        return [other for other in found if other.is_seen_by(actor.viewer)]

    def undo(self, actor: Actor, kind: Kind, duplicate: str, note: str | None = None) -> Record:
        """Both records come back. What was edited in the survivor since stays there."""
        actor.at_home.require(merging := Operation.MERGE.on(kind.name))
        credit = credit_for(actor, note)
        with self.database.writing() as connection:
            other = find(connection, actor, kind, duplicate, live=False)
            survivor = records.get(connection, other.merged_into)
            if not survivor or survivor.state != "live":
                raise Conflict(
                    Message("The record is not merged into a live one. Undo later merges first.")
                )
            require_on_both(connection, actor, (survivor, other), merging)
            return unmerge(connection, survivor, other, credit)
