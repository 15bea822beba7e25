"""The revisions of records and relationships, and the feed of changes to them."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, Malformed, Moved, NotFound
from fnaa.messages import Message
from fnaa.model.changes import Difference, differences
from fnaa.model.elements import INTERNAL_NOTES, MAINTAINER, Document
from fnaa.model.identifiers import identifier_of, key_of, resource_of_key
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.relationships import ENDS, with_agencies_as_given
from fnaa.model.texts import words_in
from fnaa.model.words import words_of
from fnaa.registry import records, relationships
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation, Permission
from fnaa.registry.preconditions import RevisionTest, check_revision
from fnaa.settings import Settings
from fnaa.store import audit, changes, maintainers, revisions, suppressions
from fnaa.store.database import Database
from fnaa.store.records import Record, Write, load
from fnaa.store.relationships import Relationship
from fnaa.store.revisions import Revision
from fnaa.store.visibility import Viewer

Subject = Record | Relationship
"""Whatever has a history."""


def follow(connection: Connection, actor: Actor, resource: str, identifier: str) -> Subject:
    """The subject, or the record that it has been merged into."""
    try:
        return find_subject(connection, actor, resource, identifier)
    except Moved as moved:
        return find_subject(connection, actor, resource, moved.survivor)


def find_subject(
    connection: Connection, actor: Actor, resource: str, identifier: str, live: bool = True
) -> Subject:
    if resource == RELATIONSHIPS:
        return relationships.find(connection, actor, identifier, live)
    return records.find(connection, actor, KINDS[resource], identifier, live)


def maintainers_of(connection: Connection, subject: Subject) -> list[int | None]:
    if isinstance(subject, Record):
        return [subject.maintainer]
    return relationships.maintainers_of(connection, subject.document)


def viewer_of(actor: Actor, subject: Subject | None) -> Viewer:
    """As the actor sees any version of it. Its present maintainer answers for them all."""
    return actor.viewer.at(subject.maintainer if isinstance(subject, Record) else None)


def visible_revisions(connection: Connection, actor: Actor, subject: Subject) -> list[Revision]:
    """Oldest first. The public sees no revision made while the subject was private."""
    found, viewer = revisions.of(connection, subject.key), viewer_of(actor, subject)
    if isinstance(subject, Record):
        return [revision for revision in found if viewer.sees(subject.kind.name, revision.public)]

    keys = [
        {key for end in ENDS if (key := key_of(document.get(end)))}
        for document in revisions.documents_of(connection, subject.key)
    ]
    ends = load(connection, set().union(*keys))

    def sees_end(revision: Revision, end: Record | None) -> bool:
        return end is not None and viewer.at(end.maintainer).sees(
            end.kind.name, revision.public and end.public and end.state != "removed"
        )

    return [
        revision
        for revision, its_keys in zip(found, keys, strict=True)
        if all(sees_end(revision, ends.get(key)) for key in its_keys)
    ]


def withheld(connection: Connection, actor: Actor, key: int) -> set[int]:
    """The numbers of the revisions whose text is suppressed for this actor."""
    return set() if actor.may(Permission.SUPPRESS) else suppressions.numbers(connection, key)


def shows_names(actor: Actor, settings: Settings) -> bool:
    """Whether this reader is told who made and who accepted a revision."""
    return not (settings.hide_user_names and actor.is_visitor)


def as_it_was(connection: Connection, actor: Actor, subject: Subject, number: int) -> Subject:
    if number == subject.revision:
        return subject
    if number not in [r.number for r in visible_revisions(connection, actor, subject)]:
        raise Conflict(
            Message("There is no revision {number} to base this on.", number=number),
            revision=subject.revision,
        )
    if number in withheld(connection, actor, subject.key):
        raise Conflict(
            Message("Revision {number} is suppressed. Start from the current one.", number=number),
            revision=subject.revision,
        )
    document = revisions.document(connection, subject.key, number) or {}
    return replace(subject, revision=number, document=document)


@dataclass(frozen=True)
class Version:
    """A revision with its content, and how that differs from the revision `compared_to`.

    `document` is empty when the revision is suppressed for its reader. `same_text_in` tells
    whoever suppresses it which other revisions would still give its text away.
    """

    revision: Revision
    document: Document
    compared_to: int | None
    differences: list[Difference]
    suppressed: bool = False
    same_text_in: list[int] = field(default_factory=list)
    is_current: bool = False
    """Whether it is what the record says now, which must be edited before it is suppressed."""


class _Trail:
    """The revisions of one subject, as one actor may read them."""

    def __init__(
        self, connection: Connection, actor: Actor, resource: str, identifier: str
    ) -> None:
        actor.at_home.require(Operation.HISTORY.on(resource))
        self.connection, self.actor, self.resource = connection, actor, resource
        self.subject = find_subject(connection, actor, resource, identifier, live=False)
        rights = actor.at(*maintainers_of(connection, self.subject))
        # Those who may restore something may first look at it.
        if self.subject.state != "live" and not rights.may(Operation.RESTORE.on(resource)):
            find_subject(connection, actor, resource, identifier)
        rights.require(Operation.HISTORY.on(resource))
        self.revisions = visible_revisions(connection, actor, self.subject)
        self.suppressed = suppressions.numbers(connection, self.subject.key)
        self.withheld = withheld(connection, actor, self.subject.key)
        self._documents: dict[int, Document] = {}

    def version(self, revision: Revision, other: int | None) -> Version:
        number = revision.number
        if number in self.withheld:
            return Version(revision._replace(note=None), {}, None, [], suppressed=True)
        if revision.note and (self._changed_only_the_unseen(number) or self._quotes(revision.note)):
            revision = revision._replace(note=None)
        document = self._shown(number)
        return Version(
            revision,
            document,
            other,
            differences(self._shown(other) if other else {}, document)
            + self._transfer(other or number, number),
            number in self.suppressed,
            self._same_text_in(number) if self.actor.may(Permission.SUPPRESS) else [],
            self.is_current(number),
        )

    @cached_property
    def _transfers(self) -> list[maintainers.Transfer]:
        return maintainers.transfers_of(self.connection, self.subject.key)

    def _transfer(self, start: int, end: int) -> list[Difference]:
        """How the maintainer differs between two revisions, which their documents do not tell."""
        made = [t for t in self._transfers if min(start, end) < t.revision <= max(start, end)]
        if not made or made[0].giver == made[-1].taker:
            return []
        old, new = (identifier_of(key) if key else None for key in (made[0].giver, made[-1].taker))
        return [Difference(MAINTAINER, *((old, new) if start < end else (new, old)))]

    def is_current(self, number: int) -> bool:
        """A merged record cannot be edited, and only its history shows its text."""
        return number == self.subject.revision and self.subject.state != "merged"

    @cached_property
    def before(self) -> dict[int, int | None]:
        """For each revision, the last before it that the actor may read."""
        found: dict[int, int | None] = {}
        last = None
        for revision in self.revisions:
            found[revision.number] = last
            last = last if revision.number in self.withheld else revision.number
        return found

    def _stored(self, number: int) -> Document:
        if number not in self._documents:
            found = revisions.document(self.connection, self.subject.key, number)
            self._documents[number] = found or {}
        return self._documents[number]

    def _shown(self, number: int) -> Document:
        document = with_agencies_as_given(self._stored(number))
        return viewer_of(self.actor, self.subject).shown(self.resource, document)

    def _changed_only_the_unseen(self, number: int) -> bool:
        """The note on an edit of the internal notes alone can only be about them."""
        return self._stored(number) != self._stored(number - 1) and (
            self._shown(number) == self._shown(number - 1)
        )

    @cached_property
    def _words_withheld(self) -> set[str]:
        """Those of suppressed revisions that the record has since lost, but for the shortest."""
        words = {word for number in self.withheld for word in words_in(self._shown(number))}
        now = words_in(self._shown(self.subject.revision)) if words else set()
        return {word for word in words - now if len(word) > 4}

    def _quotes(self, note: str) -> bool:
        """The note on the edit that took a text out may well repeat it."""
        return not self._words_withheld.isdisjoint(words_of(note))

    @cached_property
    def _words_gone(self) -> dict[int, set[str]]:
        """The words of each revision that the current one does not have."""
        now = words_in(self._shown(self.subject.revision))
        return {r.number: words_in(self._shown(r.number)) - now for r in self.revisions}

    def _same_text_in(self, number: int) -> list[int]:
        gone = self._words_gone[number]
        return [
            other
            for other, words in self._words_gone.items()
            if other != number
            and other not in self.suppressed
            and (not gone.isdisjoint(words) or self._shown(other) == self._shown(number))
        ]


class History:
    def __init__(self, database: Database) -> None:
        self.database = database

    def page(self, actor: Actor, resource: str, identifier: str, window: Window) -> Page[Version]:
        """Latest first, each compared with the one before."""
        with self.database.reading() as connection:
            trail = _Trail(connection, actor, resource, identifier)
            page = Page.cut(trail.revisions[::-1], window)
            return Page(page.total, [trail.version(r, trail.before[r.number]) for r in page.items])

    def get(
        self,
        actor: Actor,
        resource: str,
        identifier: str,
        number: int,
        compare_to: int | None = None,
    ) -> Version:
        with self.database.reading() as connection:
            trail = _Trail(connection, actor, resource, identifier)
            revision = _numbered(trail.revisions, number)
            if compare_to is None:
                return trail.version(revision, trail.before[number])
            if _numbered(trail.revisions, compare_to).number in trail.withheld:
                raise NotFound(
                    Message(
                        "Revision {compare_to} is suppressed, so it cannot be compared.",
                        compare_to=compare_to,
                    )
                )
            return trail.version(revision, compare_to)

    def suppress(
        self,
        actor: Actor,
        resource: str,
        identifier: str,
        number: int,
        note: str | None = None,
        undo: bool = False,
    ) -> Version:
        """Withhold a revision's text from all who may not suppress, or with `undo` give it back."""
        actor.require(Permission.SUPPRESS)
        note = records.credit_for(actor, note).note or ""
        with self.database.writing() as connection:
            trail = _Trail(connection, actor, resource, identifier)
            subject = trail.subject
            _numbered(trail.revisions, number)
            if trail.is_current(number) and not undo:
                raise Conflict(
                    Message("The current revision cannot be suppressed. Edit the text out first.")
                )
            if (number in trail.suppressed) == undo:
                if undo:
                    suppressions.remove(connection, subject.key, number)
                else:
                    suppressions.add(connection, subject.key, number, actor.name, note)
                action = "revision.unsuppressed" if undo else "revision.suppressed"
                detail = f"revision {number}: {note}" if note else f"revision {number}"
                audit.log(connection, actor.name, action, subject.identifier, detail)
        return self.get(actor, resource, identifier, number)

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
        actor.at_home.require(permission := Operation.REVERT.on(resource))
        credit = records.credit_for(actor, note or f"Back to revision {number}")
        with self.database.writing() as connection:
            subject = find_subject(connection, actor, resource, identifier)
            actor.at(*maintainers_of(connection, subject)).require(permission)
            check_revision(subject.revision, None, if_match)
            _numbered(visible_revisions(connection, actor, subject), number)
            if number in suppressions.numbers(connection, subject.key):
                raise Conflict(
                    Message(
                        "Revision {number} is suppressed, so nobody can revert to it.",
                        number=number,
                    )
                )
            old = revisions.document(connection, subject.key, number) or {}
            if isinstance(subject, Relationship):
                document = relationships.prepared(connection, actor, old, subject)
                relationships.require(connection, actor, Operation.REVERT, document)
            else:
                document = _reverted(actor, subject, old)
            if document == subject.document:
                return subject
            if isinstance(subject, Relationship):
                return relationships.write(connection, "reverted", subject, document, credit)
            return records.write(connection, [Write("reverted", subject, document)], credit)[0]

    def changes(
        self,
        actor: Actor,
        cursor: int,
        limit: int,
        maintainer: str | None = None,
        identifiers: Collection[str] = (),
    ) -> Page[Document]:
        """Whatever the actor can no longer see shows as removed, and tells no more than that.

        So does what has left the `maintainer` that is asked for.
        """
        actor.require(Permission.READ_CHANGES)
        links = actor.may(Operation.READ.on(RELATIONSHIPS))
        institution = _key_in("maintainer", maintainer) if maintainer else None
        subjects = {_key_in("record", identifier) for identifier in identifiers if identifier}
        with self.database.reading() as connection:
            total, found = changes.after(
                connection, actor.viewer, links, cursor, limit, institution, subjects
            )
        return Page(total, [_feed_entry(item) for item in found])


def _key_in(parameter: str, identifier: str) -> int:
    if key := key_of(identifier):
        return key
    expected = Message(
        "expected an identifier such as fnaa:p:7, not {given}", given=identifier[:100]
    )
    raise Malformed(Invalid.at(parameter, expected).detail)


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
    raise NotFound(Message("There is no revision {number}.", number=number))


def _reverted(actor: Actor, record: Record, old: Document) -> Document:
    """Internal notes come back only for those who see them, and a revision with none keeps them."""
    body = viewer_of(actor, record).shown(record.kind.name, old) | {"publicEntity": record.public}
    if INTERNAL_NOTES not in body and INTERNAL_NOTES in record.document:
        body[INTERNAL_NOTES] = record.document[INTERNAL_NOTES]
    # Whatever was once stored may be stored again, even a date that an edit could not bring.
    return records.prepared(record.kind, body, body)
