"""The rules between a relationship and the records at its ends."""

from collections.abc import Iterable

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, Problem
from fnaa.formats.reading import Reference
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.model.relationship_types import NARROWED_KINDS, RelationshipType, resource_of
from fnaa.model.relationships import ENDS, NAMED_END, essence
from fnaa.registry import references
from fnaa.store import indexing, relationships
from fnaa.store.lookups import Lookups
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship, Write
from fnaa.store.revisions import Credit
from fnaa.store.visibility import EVERYTHING, Viewer


def fits(type_: RelationshipType, end: str, record: Record) -> bool:
    wanted = type_.kind_at(end)
    if record.kind.name != resource_of(wanted):
        return False
    return wanted not in NARROWED_KINDS or record.has_role(NARROWED_KINDS[wanted])


class Rules:
    """Every rule that involves other records. `key` is the relationship's own, if it has one."""

    def __init__(self, lookups: Lookups) -> None:
        self.lookups = lookups
        self._fit_ends: dict[tuple[str, str], str] = {}

    def _fit_end(self, type_: RelationshipType, end: str, identifier: str) -> str:
        record = self.lookups.survivor(key_of(identifier))
        if not (record and record.state == "live" and self.lookups.sees(record)):
            raise Invalid.at(
                end, Message("there is no record {identifier}", identifier=identifier[:100])
            )
        if not fits(type_, end, record):
            raise Invalid.at(
                end,
                Message(
                    "{type} expects one of the {kind} here",
                    type=type_.name,
                    kind=type_.kind_at(end),
                ),
            )
        return record.identifier

    def check_ends(self, type_: RelationshipType, document: Document) -> None:
        """Each record is there, is of the right kind, and is not the other."""
        for end in ENDS:
            if end in document:
                if (asked := (type_.kind_at(end), document[end])) not in self._fit_ends:
                    self._fit_ends[asked] = self._fit_end(type_, end, document[end])
                document[end] = self._fit_ends[asked]
        if document.get("domain") == document.get("range"):
            raise Invalid.at("range", Message("a record cannot be related to itself"))

    def check_cycle(self, type_: RelationshipType, document: Document, key: int = 0) -> None:
        if not type_.acyclic:
            return
        domain, range_ = (key_of(document.get(end)) for end in ENDS)
        if domain and range_ and self.lookups.leads_to(type_.name, range_, domain, key):
            raise Invalid.at(
                "range", Message("this would close a cycle, which {type} forbids", type=type_.name)
            )

    def duplicate_of(
        self, type_: RelationshipType, document: Document, key: int = 0
    ) -> Relationship | None:
        for other in self.lookups.between(type_, document):
            is_other = other.key != key and other.state == "live"
            if is_other and essence(other.attributes) == essence(document["attributes"]):
                return other
        return None

    def check(self, type_: RelationshipType, document: Document, key: int = 0) -> None:
        self.check_ends(type_, document)
        if other := self.duplicate_of(type_, document, key):
            detail = Message(
                "This relationship already exists, as {identifier}.", identifier=other.identifier
            )
            raise Conflict(detail, existing=other.identifier)
        self.check_cycle(type_, document, key)

    def admit(self, write: Write) -> Relationship:
        """Check one of several writes, and take it as made when checking the next."""
        if write.state == "live":
            self.check(self.lookups.types[write.document["type"]], write.document, write.before.key)
        return self.lookups.assume(write)


def check_ends(
    connection: Connection, viewer: Viewer, type_: RelationshipType, document: Document
) -> None:
    Rules(Lookups(connection, viewer)).check_ends(type_, document)


def check_cycle(
    connection: Connection, type_: RelationshipType, document: Document, key: int = 0
) -> None:
    Rules(Lookups(connection)).check_cycle(type_, document, key)


def duplicate_of(
    connection: Connection, type_: RelationshipType, document: Document, key: int = 0
) -> Relationship | None:
    return Rules(Lookups(connection)).duplicate_of(type_, document, key)


def check(
    connection: Connection,
    viewer: Viewer,
    type_: RelationshipType,
    document: Document,
    key: int = 0,
) -> None:
    Rules(Lookups(connection, viewer)).check(type_, document, key)


def check_roles_kept(connection: Connection, record: Record, document: Document) -> None:
    """A record keeps its holding or member block while a relationship depends on it."""
    after = Record(record.key, document)
    if not any(record.has_role(r) and not after.has_role(r) for r in NARROWED_KINDS.values()):
        return
    for type_ in relationships.types(connection).values():
        for end in ENDS:
            lost = fits(type_, end, record) and not fits(type_, end, after)
            if lost and relationships.first_at(connection, record.key, end, type_.name):
                raise Conflict(
                    Message(
                        "{identifier} must stay one of the {kind} while it has "
                        "{type} relationships.",
                        identifier=record.identifier,
                        kind=type_.kind_at(end),
                        type=type_.name,
                    )
                )


def record_known_as(
    connection: Connection, viewer: Viewer, resource: str, other: Reference, agency: str
) -> Record | None:
    return references.record_for(Lookups(connection, viewer), resource, other, agency)


def _named_ends(document: Document) -> list[tuple[str, Reference, str]]:
    """Each end that has no record, with what is known of it and the agency that says so."""
    return [
        (
            end,
            Reference(*(document.get(end + part, "") for part in ("Identifier", "Name", "Uri"))),
            document.get(f"{end}Agency", ""),
        )
        for end in ENDS
        if end not in document
    ]


def _joined(lookups: Lookups, type_: RelationshipType, document: Document) -> Document:
    for end, other, agency in _named_ends(document):
        record = references.record_for(lookups, resource_of(type_.kind_at(end)), other, agency)
        if record and record.state == "live":
            return with_end(document, end, record)
    return document


def with_named_end_joined(
    connection: Connection, viewer: Viewer, type_: RelationshipType, document: Document
) -> Document:
    """The relationship with a record in place of its named end, where one is known."""
    return _joined(Lookups(connection, viewer), type_, document)


def with_end(document: Document, end: str, record: Record) -> Document:
    named = [end + part for part in (*NAMED_END, "EntityType")]
    return {name: v for name, v in document.items() if name not in named} | {end: record.identifier}


def _hides_from_maintainer(lookups: Lookups, link: Relationship, joined: Document) -> bool:
    """Another's private record would take the relationship out of sight, and so betray itself."""
    ends = [record for end in ENDS if (record := lookups.survivor(key_of(joined.get(end))))]
    new = {key_of(joined.get(end)) for end in ENDS if end not in link.document}
    return len({record.maintainer for record in ends}) > 1 and any(
        record.key in new and not record.public for record in ends
    )


def joins(lookups: Lookups, waiting: Iterable[Relationship]) -> list[Write]:
    """What joins these to records that are now known. One that would break a rule stays named."""
    waiting = [link for link in waiting if link.state == "live"]
    named = (end for link in waiting for end in _named_ends(link.document))
    references.read_ahead(lookups, [(other, agency) for _, other, agency in named])
    writes = [
        Write("joined", link, document)
        for link in waiting
        if (document := _joined(lookups, lookups.types[link.type], link.document)) != link.document
        and not _hides_from_maintainer(lookups, link, document)
    ]
    lookups.read_around(write.document for write in writes)
    rules, admitted = Rules(lookups), []
    for write in writes:
        try:
            rules.admit(write)
        except Problem:
            continue
        admitted.append(write)
    return admitted


def join_named_ends(connection: Connection, arrived: list[Record], credit: Credit) -> None:
    """Join the ends that name any of these records."""
    identifiers = (
        identifier
        for record in arrived
        if record.state == "live"
        for identifier in indexing.identifiers_of(record.kind, record.document)
    )
    waiting = relationships.awaiting(connection, identifiers)
    if writes := joins(Lookups(connection, EVERYTHING), waiting):
        relationships.save_all(connection, writes, credit)
