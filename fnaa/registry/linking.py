"""The rules between a relationship and the records at its ends, and finding those records."""

import re

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, Problem
from fnaa.formats.reading import Reference
from fnaa.model.elements import Document, names_of
from fnaa.model.identifiers import key_of
from fnaa.model.likeness import resembles
from fnaa.model.relationship_types import NARROWED_KINDS, RelationshipType, resource_of
from fnaa.model.relationships import ENDS, NAMED_END, essence
from fnaa.store import indexing, origins, records, relationships
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship
from fnaa.store.revisions import Credit
from fnaa.store.visibility import EVERYTHING, Viewer

_WORDED_CODE = re.compile(r"[^\W\d]{2,}[\W_]+\w{2,}.*")
"""Such as an ISIL or a reference code."""


def fits(type_: RelationshipType, end: str, record: Record) -> bool:
    wanted = type_.kind_at(end)
    if record.kind.name != resource_of(wanted):
        return False
    return wanted not in NARROWED_KINDS or record.has_role(NARROWED_KINDS[wanted])


def check_ends(
    connection: Connection, viewer: Viewer, type_: RelationshipType, document: Document
) -> None:
    """Each record is there, is of the right kind, and is not the other."""
    keys = {end: key_of(document[end]) for end in ENDS if end in document}
    found = records.load(connection, filter(None, keys.values()))
    for end, key in keys.items():
        record = records.survivor_of(connection, found[key]) if key in found else None
        if not (record and record.state == "live" and viewer.sees(record.kind.name, record.public)):
            raise Invalid.at(end, f"there is no record {document[end][:100]}")
        if not fits(type_, end, record):
            raise Invalid.at(end, f"{type_.name} expects one of the {type_.kind_at(end)} here")
        document[end] = record.identifier
    if document.get("domain") == document.get("range"):
        raise Invalid.at("range", "a record cannot be related to itself")


def check_cycle(
    connection: Connection, type_: RelationshipType, document: Document, key: int = 0
) -> None:
    domain, range_ = (key_of(document.get(end)) for end in ENDS)
    if not (type_.acyclic and domain and range_):
        return
    if domain == range_ or relationships.leads_to(connection, type_.name, range_, domain, key):
        raise Invalid.at("range", f"this would close a cycle, which {type_.name} forbids")


def duplicate_of(
    connection: Connection, type_: RelationshipType, document: Document, key: int = 0
) -> Relationship | None:
    meaning = essence(document["attributes"])
    for other in relationships.between(connection, type_, document):
        if other.key != key and other.state == "live" and essence(other.attributes) == meaning:
            return other
    return None


def check(
    connection: Connection,
    viewer: Viewer,
    type_: RelationshipType,
    document: Document,
    key: int = 0,
) -> None:
    """Every rule that involves other records. `key` is the relationship's own, if it has one."""
    check_ends(connection, viewer, type_, document)
    if other := duplicate_of(connection, type_, document, key):
        raise Conflict(
            f"This relationship already exists, as {other.identifier}.", existing=other.identifier
        )
    check_cycle(connection, type_, document, key)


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
                    f"{record.identifier} must stay one of the {type_.kind_at(end)} "
                    f"while it has {type_.name} relationships."
                )


def record_known_as(
    connection: Connection, viewer: Viewer, resource: str, other: Reference, agency: str
) -> Record | None:
    """The one record that a source's identifier or link stands for."""
    found_origins = origins.find(connection, [other.identifier] if other.identifier else [])
    alike = [origin for origin in found_origins if origin.kind == resource]
    keys = [origin.record for origin in alike if origin.agency == agency]
    states = ("live", "removed") if keys else ("live",)
    if other.identifier and not keys:
        keys = _identified(connection, other, agency)
        if not keys and indexing.is_distinctive(other.identifier):
            keys = [origin.record for origin in alike]
    if other.uri and not keys:
        keys = indexing.records_identified_by(connection, other.uri)
    survivors = (
        records.survivor_of(connection, r) for r in records.load(connection, keys).values()
    )
    found = [
        record
        for record in {survivor.key: survivor for survivor in survivors}.values()
        if record.kind.name == resource
        and record.state in states
        and viewer.sees(resource, record.public)
    ]
    found = [record for record in found if record.state == "live"] or found
    return found[0] if len(found) == 1 else None


def _identified(connection: Connection, other: Reference, agency: str) -> list[int]:
    """Many agencies have a record `65`, so such an identifier needs something to confirm it."""
    identifier = other.identifier
    # Another registry's `fnaa:p:1` is not ours.
    keys = [] if key_of(identifier) else indexing.records_identified_by(connection, identifier)
    if not keys or not agency or indexing.is_distinctive(identifier):
        return keys
    if same_agency := origins.from_agency(connection, keys, agency):
        return same_agency
    if other.name in ("", identifier):
        return keys if _WORDED_CODE.fullmatch(identifier) else []
    return [
        record.key
        for record in records.load(connection, keys).values()
        if any(resembles(other.name, name) for name in names_of(record.kind, record.document))
    ]


def with_named_end_joined(
    connection: Connection, viewer: Viewer, type_: RelationshipType, document: Document
) -> Document:
    """The relationship with a record in place of its named end, where one is known."""
    for end in ENDS:
        if end in document:
            continue
        other = Reference(*(document.get(end + part, "") for part in ("Identifier", "Name", "Uri")))
        resource, agency = resource_of(type_.kind_at(end)), document.get(f"{end}Agency", "")
        record = record_known_as(connection, viewer, resource, other, agency)
        if record and record.state == "live":
            return with_end(document, end, record)
    return document


def with_end(document: Document, end: str, record: Record) -> Document:
    named = [end + part for part in NAMED_END]
    return {name: v for name, v in document.items() if name not in named} | {end: record.identifier}


def join_named_ends(connection: Connection, arrived: list[Record], credit: Credit) -> None:
    """Join the ends that name any of these records. One that would break a rule stays named."""
    waiting = relationships.awaiting(
        connection,
        (
            identifier
            for record in arrived
            if record.state == "live"
            for identifier in indexing.identifiers_of(record.kind, record.document)
        ),
    )
    types = relationships.types(connection) if waiting else {}
    for relationship in waiting:
        type_ = types[relationship.type]
        document = with_named_end_joined(connection, EVERYTHING, type_, relationship.document)
        if document == relationship.document:
            continue
        try:
            check(connection, EVERYTHING, type_, document, relationship.key)
        except Problem:
            continue
        relationships.save(connection, "joined", relationship, document, credit)
