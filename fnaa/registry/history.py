"""The revisions of records and relationships, and the feed of changes to them."""

from dataclasses import dataclass, replace

from sqlalchemy import Connection

from fnaa.errors import Conflict, Moved, NotFound
from fnaa.model.changes import Difference, differences
from fnaa.model.elements import INTERNAL_NOTES, Document, without_internal_notes
from fnaa.model.identifiers import identifier_of, key_of, resource_of_key
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.relationships import ENDS
from fnaa.registry import records, relationships
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation, Permission
from fnaa.registry.preconditions import RevisionTest, check_revision
from fnaa.store import changes, revisions
from fnaa.store.database import Database
from fnaa.store.records import Record, Write, load
from fnaa.store.relationships import Relationship
from fnaa.store.revisions import Revision

Subject = Record | Relationship
"""Whatever has a history."""


def follow(connection: Connection, actor: Actor, resource: str, identifier: str) -> Subject:
    """The subject, or the record that it has been merged into."""
    try:
        return find_subject(connection, actor, resource, identifier)
    except Moved as moved:
        return find_subject(connection, actor, resource, moved.survivor)


def find_subject(connection: Connection, actor: Actor, resource: str, identifier: str) -> Subject:
    if resource == RELATIONSHIPS:
        return relationships.find(connection, actor, identifier)
    return records.find(connection, actor, KINDS[resource], identifier)


def visible_revisions(connection: Connection, actor: Actor, subject: Subject) -> list[Revision]:
    """Oldest first. The public sees no revision made while the subject was private."""
    found, viewer = revisions.of(connection, subject.key), actor.viewer
    if isinstance(subject, Record):
        return [revision for revision in found if viewer.sees(subject.kind.name, revision.public)]

    def sees_ends(revision: Revision) -> bool:
        document = revisions.document(connection, subject.key, revision.number) or {}
        keys = {key for end in ENDS if (key := key_of(document.get(end)))}
        ends = load(connection, keys).values()
        return len(ends) == len(keys) and all(
            viewer.sees(end.kind.name, revision.public and end.public and end.state != "removed")
            for end in ends
        )

    return list(filter(sees_ends, found))


def as_it_was(connection: Connection, actor: Actor, subject: Subject, number: int) -> Subject:
    if number == subject.revision:
        return subject
    if number not in [r.number for r in visible_revisions(connection, actor, subject)]:
        raise Conflict(f"There is no revision {number} to base this on.", revision=subject.revision)
    document = revisions.document(connection, subject.key, number) or {}
    return replace(subject, revision=number, document=document)


@dataclass(frozen=True)
class Version:
    """A revision with its content, and how that differs from the revision `compared_to`."""

    revision: Revision
    document: Document
    compared_to: int | None
    differences: list[Difference]


class History:
    def __init__(self, database: Database) -> None:
        self.database = database

    def _trail(
        self, connection: Connection, actor: Actor, resource: str, identifier: str
    ) -> tuple[int, list[Revision]]:
        actor.require(Operation.HISTORY.on(resource))
        subject: Subject
        # Those who may restore something may first look at it.
        live = not actor.may(Operation.RESTORE.on(resource))
        if resource == RELATIONSHIPS:
            subject = relationships.find(connection, actor, identifier, live)
        else:
            subject = records.find(connection, actor, KINDS[resource], identifier, live)
        return subject.key, visible_revisions(connection, actor, subject)

    def page(self, actor: Actor, resource: str, identifier: str, window: Window) -> Page[Version]:
        """Latest first, each compared with the one before."""
        with self.database.reading() as connection:
            key, trail = self._trail(connection, actor, resource, identifier)
            pairs = list(zip(trail, [None, *trail], strict=False))[::-1]
            page = Page.cut(pairs, window)
            return Page(
                page.total, [_version(connection, actor, key, *pair) for pair in page.items]
            )

    def get(
        self,
        actor: Actor,
        resource: str,
        identifier: str,
        number: int,
        compare_to: int | None = None,
    ) -> Version:
        with self.database.reading() as connection:
            key, trail = self._trail(connection, actor, resource, identifier)
            earlier = [revision for revision in trail if revision.number < number]
            other = (
                _numbered(trail, compare_to)
                if compare_to is not None
                else next(reversed(earlier), None)
            )
            return _version(connection, actor, key, _numbered(trail, number), other)

    def base(self, actor: Actor, subject: Subject, number: int | None) -> Subject:
        """What an edit of something that the actor has in hand was made from."""
        with self.database.reading() as connection:
            return as_it_was(connection, actor, subject, number or subject.revision)

    def revert(
        self,
        actor: Actor,
        resource: str,
        identifier: str,
        number: int,
        note: str | None = None,
        if_match: RevisionTest | None = None,
    ) -> Subject:
        """An old revision's content as a new revision. It neither publishes nor hides a record."""
        actor.require(Operation.REVERT.on(resource))
        credit = records.credit_for(actor, note or f"Back to revision {number}")
        with self.database.writing() as connection:
            subject = find_subject(connection, actor, resource, identifier)
            check_revision(subject.revision, None, if_match)
            _numbered(visible_revisions(connection, actor, subject), number)
            old = revisions.document(connection, subject.key, number) or {}
            if isinstance(subject, Relationship):
                document = relationships.prepared(connection, actor, old, subject)
            else:
                body = actor.viewer.shown(resource, old) | {"publicEntity": subject.public}
                stored = without_internal_notes(old) | {
                    name: value
                    for name, value in subject.document.items()
                    if name == INTERNAL_NOTES
                }
                document = records.prepared(subject.kind, body, stored, actor.viewer)
            if document == subject.document:
                return subject
            if isinstance(subject, Relationship):
                return relationships.write(connection, "reverted", subject, document, credit)
            return records.write(connection, [Write("reverted", subject, document)], credit)[0]

    def changes(self, actor: Actor, cursor: int, limit: int) -> Page[Document]:
        """Whatever the actor can no longer see shows as removed, and tells no more than that."""
        actor.require(Permission.READ_CHANGES)
        links = actor.may(Operation.READ.on(RELATIONSHIPS))
        with self.database.reading() as connection:
            total, found = changes.after(connection, actor.viewer, links, cursor, limit)
        return Page(total, [_feed_entry(item) for item in found])


def _feed_entry(item: changes.FeedItem) -> Document:
    is_removal = item.action in ("removed", "erased", "merged")
    return {
        "cursor": item.sequence,
        "identifier": identifier_of(item.subject),
        "kind": resource_of_key(item.subject),
        "action": item.action if item.is_there or is_removal else "removed",
        "at": item.at,
        "deleted": not item.is_there,
        **({"revision": item.revision} if item.is_there else {}),
    }


def _numbered(trail: list[Revision], number: int) -> Revision:
    for revision in trail:
        if revision.number == number:
            return revision
    raise NotFound(f"There is no revision {number}.")


def _version(
    connection: Connection, actor: Actor, key: int, revision: Revision, other: Revision | None
) -> Version:
    def shown(number: int) -> Document:
        stored = revisions.document(connection, key, number) or {}
        return actor.viewer.shown(resource_of_key(key), stored)

    document, before = shown(revision.number), shown(other.number) if other else {}
    return Version(
        revision, document, other.number if other else None, differences(before, document)
    )
