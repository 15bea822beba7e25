"""Reading and editing records. Every write takes the road through `Records.write`."""

from collections.abc import Mapping

from sqlalchemy import Connection

from fnaa.errors import Conflict, Forbidden, Gone, Invalid, Moved, NotFound, OutOfScope
from fnaa.messages import Message
from fnaa.model import quality
from fnaa.model.elements import INTERNAL_NOTES, MAINTAINER, Document, Kind
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.omissions import kept_if_omitted
from fnaa.model.relationship_types import PART_OF
from fnaa.model.validation import require_text, validate
from fnaa.registry import erasing, linking
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation, Permission
from fnaa.registry.preconditions import RevisionTest, check_revision, target_of
from fnaa.store import audit, institutions, records
from fnaa.store.database import Database
from fnaa.store.records import NOBODY, Record, Write
from fnaa.store.revisions import Credit
from fnaa.store.trees import Tree
from fnaa.store.visibility import EVERYTHING, Viewer

NOTE_LENGTH = 10_000
RECYCLING = [*Operation.RESTORE.on_any_kind(), *Operation.ERASE.on_any_kind()]


def credit_for(actor: Actor, note: str | None) -> Credit:
    require_text("note", note or "", NOTE_LENGTH)
    return Credit(actor.name, note or None)


def find(
    connection: Connection, actor: Actor, kind: Kind | None, identifier: str, live: bool = True
) -> Record:
    """A record that the actor may see. To anyone else, it does not exist."""
    record = records.get(connection, key_of(identifier, kind.name if kind else None))
    if record and record.state != "erased" and record.is_seen_by(actor.viewer):
        if record.state == "live" or not live:
            return record
        survivor = records.survivor_of(connection, record)
        if survivor.state == "live" and survivor.is_seen_by(actor.viewer):
            raise Moved(record.identifier, survivor.identifier)
        if record.public:
            raise Gone(Message("The record {identifier} has been removed.", identifier=identifier))
    raise NotFound(Message("There is no record {identifier}.", identifier=identifier[:100]))


def find_for(
    connection: Connection,
    actor: Actor,
    operation: Operation,
    kind: Kind | None,
    identifier: str,
    live: bool = True,
) -> Record:
    """The same, if the actor may do this to it."""
    actor.at_home.require(*operation.on_kind_or_any(kind))
    record = find(connection, actor, kind, identifier, live)
    actor.at(record.maintainer).require(operation.on(record.kind.name))
    return record


def require_to_end(connection: Connection, actor: Actor, record: Record, permission: str) -> None:
    """To remove it or merge it away. Of an institution, that touches all its records and people."""
    actor.at(record.maintainer).require(permission)
    if actor.may(permission) or not (
        institutions.is_in_use(connection, record.key)
        or institutions.was_in_use(connection, record.key)
    ):
        return
    if permission in actor.out_of_scope:
        raise OutOfScope(permission)
    raise Forbidden(
        Message(
            "{identifier} is an institution with records or people, so this needs the permission "
            "{permission} for every institution, not just your own.",
            identifier=record.identifier,
            permission=permission,
        )
    )


def institution_named(connection: Connection, actor: Actor, identifier: object, path: str) -> int:
    """The key of a producing entity, or of the one it was merged into. `NOBODY` for none."""
    if identifier in (None, ""):
        return NOBODY
    try:
        return find(connection, actor, PRODUCING_ENTITIES, str(identifier).strip()).key
    except Moved as moved:
        return key_of(moved.survivor) or NOBODY
    except (NotFound, Gone):
        expected = Message(
            "expected the identifier of a producing entity, not {given}",
            given=str(identifier)[:100],
        )
        raise Invalid.at(path, expected) from None


def _new_maintainer(
    connection: Connection, actor: Actor, body: object, present: int | None
) -> int | None:
    """None where a body leaves it as it is."""
    if not isinstance(body, Mapping) or MAINTAINER not in body:
        return None
    if (body[MAINTAINER] or None) == (identifier_of(present) if present else None):
        return None
    actor.require(Permission.CHANGE_MAINTAINERS)
    return institution_named(connection, actor, body[MAINTAINER], MAINTAINER)


def prepared(
    kind: Kind, body: object, stored: Document | None = None, viewer: Viewer = EVERYTHING
) -> Document:
    """A body as it would be stored. It is private unless it, or the stored record, says not."""
    document = validate(kind, body, stored)
    document.setdefault("publicEntity", bool(stored and stored["publicEntity"]))
    if not (stored and isinstance(body, Mapping)):
        return document
    document |= {n: stored[n] for n in kept_if_omitted(kind.name) if n in stored and n not in body}
    return with_unseen_notes(kind, document, stored, viewer)


def with_unseen_notes(kind: Kind, document: Document, stored: Document, viewer: Viewer) -> Document:
    """Whoever does not see the internal notes can add to them, and take none away."""
    if (notes := stored.get(INTERNAL_NOTES)) and not viewer.sees_internal_notes(kind.name):
        added = [note for note in document.get(INTERNAL_NOTES, ()) if note not in notes]
        document = document | {INTERNAL_NOTES: notes + added}
    return {name: document[name] for name in kind.elements if name in document}


def write(
    connection: Connection, writes: list[Write], credit: Credit, joins: bool = True
) -> list[Record]:
    """Save records that have been validated, and join the named ends that were waiting for them.

    An import `joins` them itself afterwards, for there may be too many for one transaction.
    """
    for change in writes:
        if change.before.revision:
            linking.check_roles_kept(connection, change.before, change.document)
    saved = records.save(connection, writes, credit)
    _audit_transfers(connection, writes, credit)
    if joins:
        linking.join_named_ends(connection, saved, credit)
    return saved


def _audit_transfers(connection: Connection, writes: list[Write], credit: Credit) -> None:
    """A new maintainer changes who may see and edit a record, as a grant does."""
    for one in writes:
        if one.maintainer is not None and one.before.revision:
            old, new = (
                identifier_of(k) if k else "-" for k in (one.before.maintainer, one.maintainer)
            )
            audit.log(
                connection,
                credit.author,
                "maintainer.changed",
                one.before.identifier,
                f"{old} → {new}",
            )


class Records:
    def __init__(self, database: Database) -> None:
        self.database = database

    def get(self, actor: Actor, kind: Kind | None, identifier: str) -> Record:
        actor.at_home.require(*Operation.READ.on_kind_or_any(kind))
        with self.database.reading() as connection:
            return find(connection, actor, kind, identifier)

    def quality(self, actor: Actor, kind: Kind, identifier: str) -> list[quality.QualityWarning]:
        with self.database.reading() as connection:
            record = self.get(actor, kind, identifier)
            warnings = quality.warnings_for(kind, record.document)
            if kind.name in PART_OF and (viewer := actor.viewer_of_links()):
                parents = Tree(connection, viewer, kind).parents(record.key)
                for parent in records.in_order(connection, parents):
                    warnings += quality.warnings_within(kind, record.document, parent.document)
        return warnings

    def create(self, actor: Actor, kind: Kind, body: object, note: str | None = None) -> Record:
        actor.at_home.require(Operation.CREATE.on(kind.name))
        document, credit = prepared(kind, body), credit_for(actor, note)
        with self.database.writing() as connection:
            new = Record(records.new_keys(connection, kind)[0], {}, maintainer=actor.institution)
            creation = Write("created", new, document)
            # Anyone may send a copy of another's record, whose maintainer then means nothing.
            if actor.may(Permission.CHANGE_MAINTAINERS):
                creation.maintainer = _new_maintainer(connection, actor, body, new.maintainer)
            return write(connection, [creation], credit)[0]

    def update(
        self,
        actor: Actor,
        kind: Kind,
        identifier: str | None,
        body: Document,
        note: str | None = None,
        if_match: RevisionTest | None = None,
    ) -> Record:
        actor.at_home.require(Operation.UPDATE.on(kind.name))
        identifier = target_of(body, "authorityRecordIdentifier", identifier)
        with self.database.writing() as connection:
            record = find_for(connection, actor, Operation.UPDATE, kind, identifier)
            check_revision(record.revision, body, if_match)
            document = prepared(kind, body, record.document, actor.viewer.at(record.maintainer))
            maintainer = _new_maintainer(connection, actor, body, record.maintainer)
            if document == record.document and maintainer is None:
                return record
            edit = Write("updated", record, document, maintainer=maintainer)
            return write(connection, [edit], credit_for(actor, note))[0]

    def remove(
        self,
        actor: Actor,
        kind: Kind,
        identifier: str,
        note: str | None = None,
        if_match: RevisionTest | None = None,
    ) -> None:
        """To the recycle bin. Its relationships stay as they are, unseen until it is restored."""
        with self.database.writing() as connection:
            record = find_for(connection, actor, Operation.REMOVE, kind, identifier)
            require_to_end(connection, actor, record, Operation.REMOVE.on(kind.name))
            check_revision(record.revision, None, if_match)
            removal = Write("removed", record, record.document, "removed")
            write(connection, [removal], credit_for(actor, note))

    def restore(self, actor: Actor, kind: Kind, identifier: str, note: str | None = None) -> Record:
        with self.database.writing() as connection:
            record = find_for(connection, actor, Operation.RESTORE, kind, identifier, live=False)
            if record.state != "removed":
                raise Conflict(
                    Message(
                        "The record {identifier} is not in the recycle bin.", identifier=identifier
                    )
                )
            restoral = Write("restored", record, record.document)
            return write(connection, [restoral], credit_for(actor, note))[0]

    def erase(self, actor: Actor, identifier: str) -> None:
        """For good, with its history, its relationships and the proposals about it."""

        def erasable(connection: Connection) -> Record:
            record = find_for(connection, actor, Operation.ERASE, None, identifier, live=False)
            if record.state != "removed":
                raise Conflict(Message("Only a record in the recycle bin can be erased."))
            if institutions.is_in_use(connection, record.key):
                raise Conflict(
                    Message("This institution still has records or people. Give them to another.")
                )
            return record

        erasing.erase(self.database, actor.name, erasable)

    def recycle_bin(self, actor: Actor, window: Window) -> Page[Record]:
        actor.at_home.require(*RECYCLING)
        viewer = actor.viewer_for(Operation.RESTORE, Operation.ERASE)
        with self.database.reading() as connection:
            return Page(*records.removed(connection, viewer, *window))
