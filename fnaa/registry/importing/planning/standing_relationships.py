"""Relationships that stand by themselves in a file. They come after every record."""

from functools import cached_property
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, Problem
from fnaa.formats.reading import Reference, SourceRelationship
from fnaa.messages import Message
from fnaa.model.changes import merge
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationship_types import RelationshipType, resource_of
from fnaa.model.relationship_words import type_for
from fnaa.model.relationships import ENDS
from fnaa.registry.importing.candidates import identity_text
from fnaa.registry.importing.plan import Pending, Plan
from fnaa.registry.importing.planning.relationships import (
    RelationshipPlanner,
    named_end,
    record_named,
)
from fnaa.registry.importing.run import Run, digest
from fnaa.registry.permissions import Operation
from fnaa.registry.relationships import type_named
from fnaa.store import revisions
from fnaa.store.relationships import Relationship

_Item = Pending[SourceRelationship]
_ATTRIBUTE_OF = {"startDate": "dates", "endDate": "dates"}


def plan_standing(connection: Connection, run: Run, items: list[_Item]) -> list[Plan[_Item]]:
    return [_Planner(connection, run, items).planned()]


class _Draft(NamedTuple):
    """`statement` is its first record and the digest of its words, by which it is known again."""

    item: _Item
    type: RelationshipType
    document: Document
    statement: tuple[int, str]


class _Planner(RelationshipPlanner):
    def __init__(self, connection: Connection, run: Run, items: list[_Item]) -> None:
        super().__init__(connection, run)
        self.plan.items = items
        sources = [item.subject for item in items]
        ends = {(end, one.agency) for one in sources for end in (one.domain, one.range)}
        met = run.memory.seen({identity_text(end.identifier) for end, _ in ends})
        self._met: dict[tuple[str, str], list[int]] = {}
        """The records of this same import, by their source's identifier and their kind."""
        for (identifier, _, kind), seen in met.items():
            self._met.setdefault((identifier, kind), []).append(seen.key)
        self.lookups.records(seen.key for seen in met.values())
        identifiers = {identifier for identifier, _ in self._met}
        self.read_ahead(end for end in ends if end[1] or end[0].identifier not in identifiers)
        self._ends: dict[object, Document] = {}

    def planned(self) -> Plan[_Item]:
        items, drafts = self.plan.items, []
        for item in items:
            try:
                drafts.append(self._draft(item))
            except Problem as problem:
                item.refuse(problem)
        known = self.lookups.stated_among({draft.statement for draft in drafts})
        self.read_staters(
            self.lookups.read_around(d.document for d in drafts if d.statement not in known)
        )
        keys = (key_of(item.subject.served.get("identifier"), RELATIONSHIPS) for item in items)
        named = self.lookups.relationships({*filter(None, keys)})
        self.lookups.read_around(link.document for link in named.values() if link.state == "live")
        for draft in drafts:
            try:
                if own := self._own_relationship(draft, named):
                    self._refresh(draft, own, is_repeat=draft.statement in known)
                elif draft.statement not in known:
                    self._add(draft)
                    known.add(draft.statement)
            except Problem as problem:
                draft.item.refuse(problem)
        return self.plan

    def _draft(self, item: _Item) -> _Draft:
        source, outcome = item.subject, item.outcome
        self.require(Operation.CREATE)
        worded = None if source.type in self.types else type_for(source.type)
        type_ = type_named(self.types, worded[0] if worded else source.type)
        ends = (
            (source.range, source.domain) if worded and worded[1] else (source.domain, source.range)
        )
        body: Document = {}
        # Beside an identifier, a bare name is an end that has no record.
        by_name = not any(end.identifier for end in ends)
        for end, reference in zip(ENDS, ends, strict=True):
            asked = (resource_of(type_.kind_at(end)), end, reference, source.agency, by_name)
            body |= self._ends.get(asked) or self._ends.setdefault(asked, self._end(*asked))
            if end not in body and reference in source.private_ends:
                raise Invalid.at(
                    end,
                    Message("load the private record {record} first", record=reference.identifier),
                )
        if body.keys() == {*ENDS}:
            attributes = self.attributes(type_, source.attributes, outcome.warnings)
            document = {"type": type_.name, **body, "attributes": attributes}
        else:
            document = self.validated(type_, body, source.attributes, outcome.warnings)
        outcome.name = f" {type_.name} ".join(end.name or end.identifier for end in ends)
        first = next(filter(None, (key_of(document.get(end)) for end in ENDS)))
        words = digest([source.type, source.attributes, *(e.identifier or e.name for e in ends)])
        return _Draft(item, type_, document, (first, words))

    def _own_relationship(
        self, draft: _Draft, named: dict[int, Relationship]
    ) -> Relationship | None:
        """Every registry has an `fnaa:r:1`, so its type, ends and moment of creation must agree."""
        served = draft.item.subject.served
        link = named.get(key_of(served.get("identifier")) or 0)
        if not link or link.state != "live" or served.get("created", link.created) != link.created:
            return None
        between = self.lookups.between(draft.type, draft.document)
        return next((other for other in between if other.key == link.key), None)

    def _refresh(self, draft: _Draft, stored: Relationship, is_repeat: bool) -> None:
        """Our own export changes only what was edited in it."""
        outcome, number = draft.item.outcome, str(draft.item.subject.served.get("revision", ""))
        base = stored.document
        if number.isdecimal() and int(number) < stored.revision and self._may_read_history:
            base = revisions.document(self.connection, stored.key, int(number)) or base
        given = _attributes(draft, base["attributes"])
        attributes, clashes = merge(base["attributes"], stored.attributes, given)
        if clashes and not is_repeat:
            raise _edited_here(stored)
        if attributes != stored.attributes and not is_repeat:
            self.require(Operation.UPDATE)
            attributes = self.attributes(draft.type, attributes, outcome.warnings)
            stored = self.write("updated", stored, stored.document | {"attributes": attributes})
            outcome.result = "updated"
            self.note_statement(*draft.statement, stored)
        self.plan.reported.append((stored.key, outcome))

    @cached_property
    def _may_read_history(self) -> bool:
        return self.run.actor.may(Operation.UPDATE.on(RELATIONSHIPS))

    def _add(self, draft: _Draft) -> None:
        item, type_, document, statement = draft
        if not (stored := self.same_fact(type_, document, 0)):
            stored, item.outcome.result = self.create(document), "created"
        elif (attributes := _attributes(draft, stored.attributes)) != stored.attributes:
            self.require(Operation.UPDATE)
            if not stored.imported and (stored.state != "live" or not self.run.proposing):
                raise _edited_here(stored)
            document = stored.document | {"attributes": attributes}
            stored, item.outcome.result = self.write("updated", stored, document), "updated"
        self.plan.reported.append((stored.key, item.outcome))
        self.note_statement(*statement, stored)

    def _end(
        self, resource: str, end: str, reference: Reference, agency: str, by_name: bool
    ) -> Document:
        identifier = identity_text(reference.identifier)
        keys = [] if agency else self._met.get((identifier, resource), [])
        if not keys and (own := key_of(identifier)):
            keys = self._moved_or_own(own, reference.name)
        elif len(keys) != 1:
            record = self.find(resource, reference, agency)
            keys = [record.key] if record else []
        if not (keys or identifier or reference.uri or not by_name):
            keys = self.run.memory.keys_named(reference.name, resource)
            record = (
                None if keys else record_named(self.connection, self.run, resource, reference.name)
            )
            keys = [record.key] if record else keys
        if keys == [0]:
            raise Conflict(
                Message(
                    "Its records are only proposed. Propose the file again once they are accepted."
                )
            )
        if len(keys) == 1 and (record := self.lookups.survivor(keys[0])):
            return {end: record.identifier}
        if not reference.name:
            raise Invalid.at(
                end,
                Message(
                    "there is no record {record} among the {kind}", record=identifier, kind=resource
                ),
            )
        return named_end(end, reference, agency)

    def _moved_or_own(self, key: int, name: str) -> list[int]:
        """An identifier like ours is that of an earlier import's source, or else our own."""
        sources = self.lookups.origins([identifier_of(key)])
        moved = [origin.record for origin in sources if self.lookups.seen_survivor(origin.record)]
        found = [
            record
            for record in self.lookups.records(moved or [key]).values()
            if self.lookups.seen_survivor(record.key)
        ]
        named = [record.key for record in found if record.name == name]
        return named or [record.key for record in found if moved or not name]


def _edited_here(link: Relationship) -> Conflict:
    return Conflict(
        Message("{link} was edited here, and differs from the source.", link=link.identifier)
    )


def _attributes(draft: _Draft, stored: Document) -> Document:
    """A table changes no attribute for which it has no column."""
    given, columns = draft.document["attributes"], draft.item.subject.columns
    if columns is None:
        return dict(given)
    present = {_ATTRIBUTE_OF.get(t, t).removeprefix("attributes.") for t, _ in columns}
    values = {name: v for name, v in stored.items() if name not in present} | given
    return {a.name: values[a.name] for a in draft.type.attributes if a.name in values}
