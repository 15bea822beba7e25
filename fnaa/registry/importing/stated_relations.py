"""The relations that a record states about itself, and the related records they outline."""

from typing import Any

from fnaa.errors import Invalid, Problem
from fnaa.formats.reading import Relation
from fnaa.model.elements import Document, names_of
from fnaa.model.identifiers import identifier_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationship_types import RelationshipType, resource_of
from fnaa.model.relationships import (
    attribute_essence,
    other_end,
)
from fnaa.model.words import fold
from fnaa.registry import linking
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.facts import FactLoader, named_end
from fnaa.registry.importing.outlines import records_for_outlines
from fnaa.registry.importing.run import digest
from fnaa.registry.permissions import Operation
from fnaa.registry.relationships import type_named
from fnaa.store import origins, relationships
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship


class StatedRelations(FactLoader):
    def load(self, candidates: list[Candidate]) -> None:
        """A statement already loaded is left alone, whatever was done to its relationship since."""
        old = [c.key for c in candidates if c.outcome.result != "created"]
        stated = origins.statements_of(self.connection, old)
        new: list[tuple[Candidate, str, Relation]] = []
        for candidate in candidates:
            before = stated.get(candidate.key, {})
            if not (before or candidate.source.relations):
                continue
            # A record may have several sources, and each takes back only its own statements.
            mark = digest(candidate.identity)[:8]
            now = {mark + digest(relation): relation for relation in candidate.source.relations}
            for statement in [s for s in before if s.startswith(mark) and s not in now]:
                _note(candidate, self._take_back(candidate, statement, before[statement]))
            new += [(candidate, s, relation) for s, relation in now.items() if s not in before]
        outlined = records_for_outlines(self, [(candidate, r) for candidate, _, r in new])
        for statement_of, record in zip(new, outlined, strict=True):
            _note(statement_of[0], self._state(*statement_of, record))

    def _take_back(self, candidate: Candidate, statement: str, key: int) -> bool:
        if not self.run.actor.may(Operation.REMOVE.on(RELATIONSHIPS)):
            return False
        origins.remove_statement(self.connection, candidate.key, statement)
        stored = relationships.get(self.connection, key)
        if not stored or stored.state != "live" or origins.staters(self.connection, key):
            return False
        if not stored.imported:
            warning = (
                f"The source no longer states {stored.identifier}, which was edited here; kept."
            )
            candidate.outcome.warnings.append(warning)
            return False
        self.save("removed", stored, stored.document, "removed")
        return True

    def _state(
        self, candidate: Candidate, statement: str, relation: Relation, record: Record | None
    ) -> bool:
        warnings, other = candidate.outcome.warnings, relation.other
        about = f"The {relation.type} relation with {other.name or other.identifier or other.uri}"
        try:
            self.run.actor.require(Operation.CREATE.on(RELATIONSHIPS))
            type_ = type_named(self.types, relation.type)
            near = "range" if relation.inverse else "domain"
            if not linking.fits(type_, near, Record(candidate.key, candidate.document)):
                raise Invalid.at(near, f"expected one of the {type_.kind_at(near)}")
            far, agency = other_end(near), candidate.identity[1]
            body = {near: identifier_of(candidate.key), **named_end(far, other, agency)}
            document = self.validated(type_, body, relation.attributes, warnings)
            resource = resource_of(type_.kind_at(far))
            record = record or self.find(resource, other, agency)
            if not record and relation.by_name:
                record = self.sure_match(resource, other.name or other.identifier)
            if not record and relation.expected and other.identifier not in self.run.coming:
                warnings.append(f"{about} keeps only the name: there is no such record.")
            if record and relation.outline:
                _keep_title(type_, document, record, other.name)
            if record and (objection := self._objection(type_, document, far, record)):
                warnings.append(f"{about} keeps only the name: {objection}.")
            elif record:
                document = linking.with_end(document, far, record)
            stored, changed = self._store(type_, document, candidate.key)
        except Problem as problem:
            warnings.append(f"{about} was left out: {problem.detail}")
            return False
        origins.add_statement(self.connection, candidate.key, statement, stored.key)
        return changed

    def _objection(
        self, type_: RelationshipType, document: Document, end: str, record: Record
    ) -> str | None:
        if document[other_end(end)] == record.identifier:
            return "it points to the record itself"
        if not linking.fits(type_, end, record):
            return f"{record.identifier} is not one of the {type_.kind_at(end)}"
        try:
            linking.check_cycle(self.connection, type_, document | {end: record.identifier})
        except Invalid:
            return "it would close a cycle"
        return None

    def _store(
        self, type_: RelationshipType, document: Document, stater: int
    ) -> tuple[Relationship, bool]:
        stored = self.same_fact(type_, document, stater)
        if not stored:
            self.made["relationships"] += 1
            return self.save("created", relationships.new(self.connection), document), True
        attributes = _combined(type_, stored.attributes, document["attributes"])
        if stored.imported and attributes != stored.attributes:
            return self.save("updated", stored, stored.document | {"attributes": attributes}), True
        return stored, False


def _combined(type_: RelationshipType, stored: Document, stated: Document) -> Document:
    """Two accounts of one fact. Where they disagree, the second goes into the description."""
    combined: dict[str, Any] = stated | stored
    notes = [stored["description"]] if "description" in stored else []
    for name, value in stated.items():
        if name in stored and attribute_essence(name, value) != attribute_essence(
            name, stored[name]
        ):
            note = str(value) if name == "description" else f"{name}: {value}"
            if name != "position" and not any(note in earlier for earlier in notes):
                notes.append(note)
    if notes and any(attribute.name == "description" for attribute in type_.attributes):
        first = (
            []
            if "description" in stored or "description" not in stated
            else [stated["description"]]
        )
        combined["description"] = "\n\n".join(first + notes)
    return {a.name: combined[a.name] for a in type_.attributes if a.name in combined}


def _keep_title(type_: RelationshipType, document: Document, record: Record, title: str) -> None:
    """A source may call a known resource by a title of its own, which must not be lost."""
    if title and fold(title) not in map(fold, names_of(record.kind, record.document)):
        document["attributes"] = _combined(type_, document["attributes"], {"description": title})


def _note(candidate: Candidate, changed: bool) -> None:
    if changed and candidate.outcome.result == "unchanged":
        candidate.outcome.result = "updated"
