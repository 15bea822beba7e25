"""Reading and editing relationships."""

from sqlalchemy import Connection

from fnaa.errors import Conflict, Gone, Invalid, NotFound
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationship_types import RelationshipType
from fnaa.model.relationships import ENDS, validate_relationship
from fnaa.registry import linking, records
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.preconditions import RevisionTest, check_revision, target_of
from fnaa.registry.records import credit_for
from fnaa.store import neighbours, relationships
from fnaa.store.database import Database
from fnaa.store.lookups import Lookups
from fnaa.store.records import load
from fnaa.store.relationships import Relationship, Write
from fnaa.store.revisions import Credit
from fnaa.store.visibility import PUBLIC, Viewer


def find(connection: Connection, actor: Actor, identifier: str, live: bool = True) -> Relationship:
    """A relationship is seen only by those who see both its ends."""
    key = key_of(identifier, RELATIONSHIPS)
    relationship = relationships.get(connection, key, actor.viewer)
    if relationship and relationship.state != "erased":
        if relationship.state == "live" or not live:
            return relationship
        if relationships.get(connection, key, PUBLIC):
            raise Gone(
                Message("The relationship {identifier} has been removed.", identifier=identifier)
            )
    raise NotFound(Message("There is no relationship {identifier}.", identifier=identifier[:100]))


def maintainers_of(connection: Connection, document: Document) -> list[int | None]:
    """Those of its ends. The maintainer of either answers for a relationship."""
    keys = filter(None, (key_of(document.get(end)) for end in ENDS))
    return [record.maintainer for record in load(connection, keys).values()]


def rights_on(connection: Connection, actor: Actor, document: Document) -> Actor:
    """For asking `may`. Nothing is read for someone who belongs to no institution."""
    return actor.at(*maintainers_of(connection, document)) if actor.institution else actor


def require(connection: Connection, actor: Actor, operation: Operation, document: Document) -> None:
    if not actor.may(permission := operation.on(RELATIONSHIPS)):
        rights_on(connection, actor, document).require(permission)


def _find_for(
    connection: Connection, actor: Actor, operation: Operation, identifier: str, live: bool = True
) -> Relationship:
    actor.at_home.require(operation.on(RELATIONSHIPS))
    stored = find(connection, actor, identifier, live)
    require(connection, actor, operation, stored.document)
    return stored


def type_named(types: dict[str, RelationshipType], name: object) -> RelationshipType:
    if not isinstance(name, str) or name not in types:
        raise Invalid.at("type", Message("expected one of {choices}", choices=[*types]))
    return types[name]


def prepared(
    connection: Connection, actor: Actor, body: Document, stored: Relationship | None = None
) -> Document:
    """A body as it would be stored, once it has passed every rule."""
    type_ = type_named(relationships.types(connection), body.get("type"))
    document = validate_relationship(type_, body, stored.document if stored else None)
    if stored and document == stored.document:
        return document
    document = linking.with_named_end_joined(connection, actor.viewer, type_, document)
    linking.check(connection, actor.viewer, type_, document, stored.key if stored else 0)
    return document


def write(
    connection: Connection,
    action: str,
    before: Relationship,
    document: Document,
    credit: Credit,
    state: str = "live",
) -> Relationship:
    """Save a relationship, and return it with the names of its ends."""
    saved = relationships.save(connection, action, before, document, credit, state)
    return relationships.get(connection, saved.key) or saved


def write_all(
    connection: Connection, viewer: Viewer, writes: list[Write], credit: Credit
) -> list[Relationship]:
    """Save several that have been validated, each under the rules and after those before it."""
    lookups = Lookups(connection, viewer)
    lookups.read_around(write.document for write in writes)
    rules = linking.Rules(lookups)
    for one in writes:
        rules.admit(one)
    return relationships.save_all(connection, writes, credit)


class Relationships:
    def __init__(self, database: Database) -> None:
        self.database = database

    def get(self, actor: Actor, identifier: str) -> Relationship:
        actor.require(Operation.READ.on(RELATIONSHIPS))
        with self.database.reading() as connection:
            return find(connection, actor, identifier)

    def page(
        self,
        actor: Actor,
        window: Window,
        record: str | None = None,
        ends: tuple[str, ...] = ENDS,
        type_name: str | None = None,
    ) -> Page[Relationship]:
        """All of them, or those that have a record at one of `ends`."""
        actor.require(Operation.READ.on(RELATIONSHIPS))
        with self.database.reading() as connection:
            if not record:
                return Page(*relationships.page(connection, actor.viewer, type_name, *window))
            which = (records.find(connection, actor, None, record).key, type_name, ends)
            return Page(
                neighbours.total(connection, actor.viewer, *which),
                neighbours.page(connection, actor.viewer, *which, *window),
            )

    def as_documents(self, items: list[Relationship], language: str = "en") -> list[Document]:
        with self.database.reading() as connection:
            types = relationships.types(connection)
        return [item.to_document(types[item.type], language) for item in items]

    def create(self, actor: Actor, body: Document, note: str | None = None) -> Relationship:
        actor.at_home.require(Operation.CREATE.on(RELATIONSHIPS))
        with self.database.writing() as connection:
            document, credit = prepared(connection, actor, body), credit_for(actor, note)
            require(connection, actor, Operation.CREATE, document)
            return write(connection, "created", relationships.new(connection), document, credit)

    def update(
        self,
        actor: Actor,
        identifier: str | None,
        body: Document,
        note: str | None = None,
        if_match: RevisionTest | None = None,
    ) -> Relationship:
        actor.at_home.require(Operation.UPDATE.on(RELATIONSHIPS))
        with self.database.writing() as connection:
            identifier = target_of(body, "identifier", identifier)
            stored = _find_for(connection, actor, Operation.UPDATE, identifier)
            check_revision(stored.revision, body, if_match)
            document = prepared(connection, actor, body, stored)
            if document == stored.document:
                return stored
            require(connection, actor, Operation.UPDATE, document)
            return write(connection, "updated", stored, document, credit_for(actor, note))

    def remove(
        self,
        actor: Actor,
        identifier: str,
        note: str | None = None,
        if_match: RevisionTest | None = None,
    ) -> None:
        with self.database.writing() as connection:
            stored = _find_for(connection, actor, Operation.REMOVE, identifier)
            check_revision(stored.revision, None, if_match)
            write(
                connection, "removed", stored, stored.document, credit_for(actor, note), "removed"
            )

    def restore(self, actor: Actor, identifier: str, note: str | None = None) -> Relationship:
        with self.database.writing() as connection:
            stored = _find_for(connection, actor, Operation.RESTORE, identifier, live=False)
            if stored.state != "removed":
                raise Conflict(
                    Message(
                        "The relationship {identifier} has not been removed.", identifier=identifier
                    )
                )
            type_ = relationships.types(connection)[stored.type]
            document = validate_relationship(type_, stored.document, stored.document)
            linking.check(connection, actor.viewer, type_, document, stored.key)
            return write(connection, "restored", stored, document, credit_for(actor, note))
