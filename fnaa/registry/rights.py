"""What an actor may do to something in hand, so that a page offers only what would go through."""

from fnaa.errors import Forbidden, NotSignedIn
from fnaa.model.elements import Document
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.registry import history, merging, relationships
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.records import require_to_end
from fnaa.store.database import Database
from fnaa.store.records import Record

Allowed = frozenset[Operation]


def allowed_at(actor: Actor, resource: str, *maintainers: int | None) -> Allowed:
    """On a record with this maintainer, or a relationship with these at its ends."""
    there = actor.at(*maintainers)
    return frozenset(operation for operation in Operation if there.may(operation.on(resource)))


class Rights:
    """The cases that take a read to tell."""

    def __init__(self, database: Database) -> None:
        self.database = database

    def may_remove(self, actor: Actor, record: Record) -> bool:
        with self.database.reading() as connection:
            try:
                require_to_end(connection, actor, record, Operation.REMOVE.on(record.kind.name))
            except (Forbidden, NotSignedIn):
                return False
        return True

    def on_relationship(self, actor: Actor, document: Document) -> Allowed:
        with self.database.reading() as connection:
            maintainers = relationships.maintainers_of(connection, document)
        return allowed_at(actor, RELATIONSHIPS, *maintainers)

    def on_pair(self, actor: Actor, survivor: Record, duplicate: Record) -> Allowed:
        """Whether they may be merged, or parted again, and whether a merge may be proposed."""
        kind = survivor.kind.name
        proposing = allowed_at(actor, kind, survivor.maintainer) & {Operation.PROPOSE_MERGE}
        with self.database.reading() as connection:
            try:
                merging.require_on_both(
                    connection, actor, (survivor, duplicate), Operation.MERGE.on(kind)
                )
            except (Forbidden, NotSignedIn):
                return proposing
        return proposing | {Operation.MERGE}

    def may_revert(self, actor: Actor, resource: str, identifier: str) -> bool:
        with self.database.reading() as connection:
            subject = history.find_subject(connection, actor, resource, identifier, live=False)
            allowed = allowed_at(actor, resource, *history.maintainers_of(connection, subject))
        return subject.state == "live" and Operation.REVERT in allowed
