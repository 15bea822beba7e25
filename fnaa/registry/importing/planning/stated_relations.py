"""The relations that records state about themselves, and those that they no longer state."""

from typing import Any, NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, Problem
from fnaa.formats.reading import FAR_ENTITY_TYPE
from fnaa.messages import Message
from fnaa.model.elements import Document, names_of
from fnaa.model.relationship_types import RelationshipType, resource_of
from fnaa.model.relationships import attribute_essence, validate_relationship
from fnaa.model.words import fold
from fnaa.registry import linking
from fnaa.registry.importing.plan import Pending, Plan, shown_identifier
from fnaa.registry.importing.planning.names import ambiguity
from fnaa.registry.importing.planning.related_records import (
    Stated,
    only_the_name,
    outlined,
    record_outlined,
)
from fnaa.registry.importing.planning.relationships import RelationshipPlanner, named_end
from fnaa.registry.importing.planning.statements import compare_statements as compare_statements
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation
from fnaa.registry.relationships import type_named
from fnaa.search.matching import years_of
from fnaa.store.origins import Statement
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship

_YEARS_OF_DOUBT = 20


def plan_retractions(
    connection: Connection, run: Run, items: list[Pending[Statement]]
) -> list[Plan[Pending[Statement]]]:
    """A relationship goes when no source states it, unless it was edited here."""
    planner = RelationshipPlanner(connection, run)
    planner.plan.items, lookups = items, planner.lookups
    links = lookups.relationships({item.subject.relationship for item in items})
    lookups.read_around(link.document for link in links.values() if link.state == "live")
    planner.read_staters(links.values())
    for item in items:
        link = links[item.subject.relationship]
        ends = lookups.records(filter(None, map(link.key_at, ("domain", "range"))))
        if not (
            planner.may(Operation.REMOVE, link.document) and all(map(lookups.sees, ends.values()))
        ):
            continue
        planner.forget_statement(item.subject, link)
        if link.state != "live" or planner.staters(link):
            continue
        if link.imported:
            planner.write("removed", link, link.document, "removed")
            _note_change(item.outcome)
        else:
            item.outcome.warnings.append(
                Message(
                    "The source no longer states {link}, which was edited here; kept.",
                    link=link.identifier,
                )
            )
    return [planner.plan]


def plan_statements(connection: Connection, run: Run, items: list[Stated]) -> list[Plan[Stated]]:
    return [_Planner(connection, run).plan_for(items)]


class _Draft(NamedTuple):
    """A statement as a relationship. `record` is at its `far` end, unless that is only named."""

    stated: Stated
    type: RelationshipType
    far: str
    record: Record | None
    document: Document


class _Planner(RelationshipPlanner):
    def plan_for(self, items: list[Stated]) -> Plan[Stated]:
        self.plan.items, drafts = items, []
        self.lookups.records({item.candidate.key for item in items})
        self.read_ahead(
            outlined(self.types, item) or (item.relation.other, item.agency) for item in items
        )
        for item in items:
            try:
                drafts.append(self._draft(item))
            except Problem as problem:
                item.warn(_left_out(problem))
        self.read_staters(self.lookups.read_around(draft.document for draft in drafts))
        for draft in drafts:
            try:
                link = self._stored(draft.type, self._allowed(draft), draft.stated)
                self.note_statement(draft.stated.candidate.key, draft.stated.digest, link)
            except Problem as problem:
                draft.stated.warn(_left_out(problem))
        return self.plan

    def _draft(self, stated: Stated) -> _Draft:
        relation, own = stated.relation, self.lookups.survivor(stated.candidate.key)
        self.require(Operation.CREATE)
        type_ = type_named(self.types, relation.type)
        near, far = ("range", "domain") if relation.inverse else ("domain", "range")
        if not (own and linking.fits(type_, near, own)):
            raise Invalid.at(near, Message("expected one of the {kind}", kind=type_.kind_at(near)))
        given = {name: v for name, v in relation.attributes.items() if name != FAR_ENTITY_TYPE}
        attributes = self.attributes(type_, given, stated.outcome.warnings)
        record = self._far_record(stated, resource_of(type_.kind_at(far)))
        for end in (own, record):
            if end and end.state != "live":
                raise Conflict(Message("{record} is in the recycle bin.", record=end.identifier))
        document = {"type": type_.name, near: own.identifier, "attributes": attributes}
        if record and relation.outline:
            _keep_title(type_, document, record, relation.other.name)
        if record:
            return _Draft(stated, type_, far, record, document | {far: record.identifier})
        return _Draft(stated, type_, far, None, _named(type_, document, far, stated))

    def _far_record(self, stated: Stated, resource: str) -> Record | None:
        relation, other = stated.relation, stated.relation.other
        record = record_outlined(self, stated) or self.find(resource, other, stated.agency)
        if not record and relation.by_name:
            record, candidates = self.named(resource, name := other.name or other.identifier)
            if candidates:
                stated.warn(only_the_name(ambiguity(name, candidates)))
                return None
            if record and relation.type == "isSubjectOf" and self._came_later(record, stated):
                return None
        if not record and relation.expected:
            stated.warn(Message("keeps only the name: there is no such record."))
        return record

    def _came_later(self, subject: Record, stated: Stated) -> bool:
        """A document is not about a namesake who came long after it."""
        unit = self.lookups.survivor(stated.candidate.key)
        life, written = (years_of(r.kind, r.document) if r else None for r in (subject, unit))
        if not (life and life.first and written and written.last):
            return False
        return life.first > written.last + _YEARS_OF_DOUBT

    def _allowed(self, draft: _Draft) -> Document:
        if objection := draft.record and self._objection(draft, draft.record):
            draft.stated.warn(only_the_name(objection))
            return _named(draft.type, draft.document, draft.far, draft.stated)
        return draft.document

    def _objection(self, draft: _Draft, record: Record) -> str | None:
        if draft.document["domain"] == draft.document["range"]:
            return Message("it points to the record itself")
        if not linking.fits(draft.type, draft.far, record):
            which = shown_identifier(record.key) or record.name
            return Message(
                "{record} is not one of the {kind}",
                record=which,
                kind=draft.type.kind_at(draft.far),
            )
        try:
            self.rules.check_cycle(draft.type, draft.document)
        except Invalid:
            return Message("it would close a cycle")
        return None

    def _stored(self, type_: RelationshipType, document: Document, stated: Stated) -> Relationship:
        if not (stored := self.same_fact(type_, document, stated.candidate.key)):
            stored = self.create(document)
            self.plan.made["relationships"] += 1
            _note_change(stated.outcome)
            return stored
        attributes = _combined(type_, stored.attributes, document["attributes"])
        if not stored.imported or attributes == stored.attributes:
            return stored
        document = stored.document | {"attributes": attributes}
        if double := self.rules.duplicate_of(type_, document, stored.key):
            return double
        if stored.key > 0 and not self.may(Operation.UPDATE, document):
            stated.warn(Message("says more than is stored, but you may not update relationships."))
            return stored
        stored = self.write("updated", stored, document)
        _note_change(stated.outcome)
        return stored


def _left_out(problem: Problem) -> Message:
    return Message("was left out: {reason}", reason=problem.detail)


def _named(type_: RelationshipType, document: Document, far: str, stated: Stated) -> Document:
    body = document | {far: ""} | named_end(far, stated.relation.other, stated.agency)
    sort = stated.relation.attributes.get(FAR_ENTITY_TYPE)
    return validate_relationship(type_, body, body) | ({f"{far}EntityType": sort} if sort else {})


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


def _note_change(outcome: Outcome) -> None:
    if outcome.result == "unchanged":
        outcome.result = "updated"
