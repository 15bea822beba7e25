"""What loading relationships takes, whoever states them. Each fact is stored once."""

from collections import Counter
from dataclasses import replace

from sqlalchemy import Connection

from fnaa.errors import Fault
from fnaa.formats.reading import Reference
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.model.relationship_types import RelationshipType
from fnaa.model.relationships import (
    check_attributes,
    essence,
    validate_relationship,
)
from fnaa.model.words import fold, words_of
from fnaa.registry import linking
from fnaa.registry.importing.candidates import identity_text
from fnaa.registry.importing.run import Run
from fnaa.search.hits import Search
from fnaa.search.matching import Matcher, Sought
from fnaa.search.query import Query, Word, Words
from fnaa.store import origins, records, relationships
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship


def record_named(connection: Connection, run: Run, resource: str, name: str) -> Record | None:
    """The only record with just this authorised name, for a table that has no identifiers."""
    clause = Words(tuple(map(Word, words_of(name))), True, ("authorizedFormsOfName",), "whole")
    keys = Search(connection, run.actor.viewer.only(resource), Query(clause)).keys(0, 50)
    found = [r for r in records.in_order(connection, keys) if fold(r.name) == fold(name)]
    return found[0] if len(found) == 1 else None


class FactLoader:
    """Serves one transaction. `made` counts what it creates besides the items read."""

    def __init__(self, connection: Connection, run: Run) -> None:
        self.connection = connection
        self.run = run
        self.types = relationships.types(connection)
        self.made: Counter[str] = Counter()
        self._matches: dict[tuple[str, str], Record | None] = {}

    def validated(
        self, type_: RelationshipType, body: Document, given: Document, warnings: list[str]
    ) -> Document:
        faults: list[Fault] = []
        attributes = check_attributes(type_, given, faults, given)
        warnings += [f"{type_.name} {fault}; left out" for fault in faults]
        body = body | {"attributes": attributes}
        return validate_relationship(type_, body, body)

    def find(self, resource: str, other: Reference, agency: str) -> Record | None:
        identifier, viewer = identity_text(other.identifier), self.run.actor.viewer
        found = linking.record_known_as(
            self.connection, viewer, resource, replace(other, identifier=identifier), agency
        )
        if not found and (own := records.get(self.connection, key_of(identifier, resource))):
            # One of our own exports, coming back.
            return own if own.name == other.name and viewer.sees(resource, own.public) else None
        return found

    def sure_match(self, resource: str, name: str) -> Record | None:
        if (resource, name) not in self._matches:
            viewer = self.run.actor.viewer.only(resource)
            found = Matcher(self.connection).matches(viewer, Sought((name,)), 1)
            self._matches[resource, name] = next((m.record for m in found if m.is_sure), None)
        return self._matches[resource, name]

    def same_fact(
        self, type_: RelationshipType, document: Document, stater: int
    ) -> Relationship | None:
        """The stored relationship that says this, or that the other end stated in its own words."""
        stored = [
            other
            for other in relationships.between(self.connection, type_, document)
            if other.state == "live" or not other.imported
        ]
        stored.sort(key=lambda other: other.state != "live")
        meaning = essence(document["attributes"])
        same = [other for other in stored if essence(other.attributes) == meaning]
        if same or not stater:
            return same[0] if same else None
        stored.sort(
            key=lambda other: essence(other.attributes).get("dates") != meaning.get("dates")
        )
        for other in stored:
            staters = origins.staters(self.connection, other.key)
            if staters and stater not in staters:
                return other
        return None

    def save(
        self, action: str, before: Relationship, document: Document, state: str = "live"
    ) -> Relationship:
        return relationships.save(self.connection, action, before, document, self.run.credit, state)


def named_end(end: str, reference: Reference, agency: str) -> Document:
    identifier = identity_text(reference.identifier)
    return {
        f"{end}Name": reference.name or identifier or reference.uri,
        f"{end}Uri": reference.uri,
        f"{end}Identifier": identifier,
        f"{end}Agency": agency if identifier else "",
    }
