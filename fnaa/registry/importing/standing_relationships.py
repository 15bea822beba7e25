"""Relationships that stand by themselves in a file. They load after every record."""

from fnaa.errors import Conflict, Invalid
from fnaa.formats.reading import Reference, SourceRelationship
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationship_types import RelationshipType, resource_of
from fnaa.model.relationship_words import type_for
from fnaa.model.relationships import (
    ENDS,
)
from fnaa.registry import linking
from fnaa.registry.importing.batching import submit
from fnaa.registry.importing.candidates import identity_text
from fnaa.registry.importing.facts import FactLoader, named_end, record_named
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import digest
from fnaa.registry.permissions import Operation
from fnaa.registry.relationships import type_named
from fnaa.store import origins, records, relationships


class StandingRelationships(FactLoader):
    def load(self, source: SourceRelationship, outcome: Outcome) -> None:
        self.run.actor.require(Operation.CREATE.on(RELATIONSHIPS))
        ends, worded = (
            (source.domain, source.range),
            None if source.type in self.types else type_for(source.type),
        )
        type_ = type_named(self.types, worded[0] if worded else source.type)
        ends = ends[::-1] if worded and worded[1] else ends
        body: Document = {}
        # Beside an identifier, a bare name is an end that has no record.
        by_name = not any(end.identifier for end in ends)
        for end, reference in zip(ENDS, ends, strict=True):
            body |= self._standing_end(type_, end, reference, source.agency, by_name)
        document = self.validated(type_, body, source.attributes, outcome.warnings)
        outcome.name = f" {type_.name} ".join(end.name or end.identifier for end in ends)
        keys = [key for end in ENDS if (key := key_of(document.get(end)))]
        if self.run.dry_run and len(records.load(self.connection, set(keys))) < len(keys):
            outcome.result = "created"  # An end was made in a batch that has been rolled back.
            return
        statement = digest(
            [source.type, source.attributes, *(end.identifier or end.name for end in ends)]
        )
        if origins.has_statement(self.connection, keys[0], statement):
            return
        stored = self.same_fact(type_, document, 0)
        if self.run.proposing:
            if not stored or stored.attributes != document["attributes"]:
                submit(self.connection, self.run, RELATIONSHIPS, stored, document, outcome)
            return
        if not stored:
            linking.check(self.connection, self.run.actor.viewer, type_, document)
            stored = self.save("created", relationships.new(self.connection), document)
            outcome.result = "created"
        elif stored.attributes != document["attributes"]:
            self.run.actor.require(Operation.UPDATE.on(RELATIONSHIPS))
            if not stored.imported:
                raise Conflict(f"{stored.identifier} was edited here, and differs from the source.")
            self.save("updated", stored, stored.document | {"attributes": document["attributes"]})
            outcome.result = "updated"
        outcome.identifier = "" if self.run.dry_run else stored.identifier
        origins.add_statement(self.connection, keys[0], statement, stored.key)

    def _standing_end(
        self, type_: RelationshipType, end: str, reference: Reference, agency: str, by_name: bool
    ) -> Document:
        resource, identifier = resource_of(type_.kind_at(end)), identity_text(reference.identifier)
        keys = self.run.memory.keys_of(identifier, resource) if not agency else []
        if not keys and (own := key_of(identifier)):
            keys = self._moved_or_own(own, reference.name)
        elif len(keys) != 1:
            record = self.find(resource, reference, agency)
            keys = [record.key] if record else []
        if len(keys) == 1 and not keys[0]:
            raise Conflict(
                "Its records are only proposed. Propose the file again once they are accepted."
            )
        if not (keys or identifier or reference.uri or not by_name):
            keys = self.run.memory.keys_named(reference.name, resource) or [
                record.key
                for record in [record_named(self.connection, self.run, resource, reference.name)]
                if record
            ]
        if len(keys) == 1 and keys[0]:
            return {end: identifier_of(keys[0])}
        if not reference.name:
            raise Invalid.at(end, f"there is no record {identifier} among the {resource}")
        return named_end(end, reference, agency)

    def _moved_or_own(self, key: int, name: str) -> list[int]:
        """An identifier like ours is that of an earlier import's source, or else our own."""
        moved = [origin.record for origin in origins.find(self.connection, [identifier_of(key)])]
        found = records.load(self.connection, moved or [key]).values()
        named = [record.key for record in found if record.name == name]
        return named or [record.key for record in found if moved or not name]
