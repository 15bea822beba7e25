"""Relationships that stand by themselves in a file. They come after every record."""

from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, Problem
from fnaa.formats.reading import Reference, SourceRelationship
from fnaa.messages import Message
from fnaa.model.changes import merge
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationship_types import RelationshipType, resource_of
from fnaa.model.relationship_words import type_for
from fnaa.model.relationships import ENDS
from fnaa.registry.importing.candidates import identity_text
from fnaa.registry.importing.plan import Pending, Plan
from fnaa.registry.importing.planning.names import ambiguity
from fnaa.registry.importing.planning.relationships import (
    RelationshipPlanner,
    named_end,
)
from fnaa.registry.importing.planning.standing_ends import EndFinder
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
        self._ends = EndFinder(self, sources)

    def planned(self) -> Plan[_Item]:
        items, drafts = self.plan.items, []
        for item in items:
            try:
                if draft := self._draft(item):
                    drafts.append(draft)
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

    def _draft(self, item: _Item) -> _Draft | None:
        source, outcome = item.subject, item.outcome
        self.require(Operation.CREATE)
        worded = None if source.type in self.types else type_for(source.type)
        type_ = type_named(self.types, worded[0] if worded else source.type)
        ends = (
            (source.range, source.domain) if worded and worded[1] else (source.domain, source.range)
        )
        outcome.name = f" {type_.name} ".join(end.name or end.identifier for end in ends)
        words = digest([source.type, source.attributes, *(e.identifier or e.name for e in ends)])
        if not (body := self._body(item, type_, ends, words)):
            return None
        if body.keys() == {*ENDS}:
            attributes = self.attributes(type_, source.attributes, outcome.warnings)
            document = {"type": type_.name, **body, "attributes": attributes}
        else:
            document = self.validated(type_, body, source.attributes, outcome.warnings)
        first = next(filter(None, (key_of(document.get(end)) for end in ENDS)))
        return _Draft(item, type_, document, (first, words))

    def _body(
        self, item: _Item, type_: RelationshipType, ends: tuple[Reference, ...], words: str
    ) -> Document | None:
        """Its two ends. None if it was loaded before, while they were not yet ambiguous."""
        source, outcome = item.subject, item.outcome
        # Beside an identifier, a bare name is an end that has no record.
        by_name = not any(end.identifier for end in ends)
        found = [
            self._ends.find(
                resource_of(type_.kind_at(end)), other, source.agency, outcome.file, by_name
            )
            for end, other in zip(ENDS, ends, strict=True)
        ]
        if found[0].candidates or found[1].candidates:
            outcome.warnings += [
                Message("{reason}.", reason=ambiguity(other.identifier or other.name, candidates))
                for other, (_, candidates) in zip(ends, found, strict=True)
                if candidates
            ]
            possible = (r for one in found for r in (one.record, *one.candidates) if r)
            if self.lookups.stated_among({(record.key, words) for record in possible}):
                return None
        body: Document = {}
        for end, other, (record, candidates) in zip(ENDS, ends, found, strict=True):
            if record:
                body[end] = record.identifier
            elif (
                other.name
                and not (candidates and other.identifier)
                and other not in source.private_ends
            ):
                body |= named_end(
                    end,
                    other,
                    self.own.agency_meant(resource_of(type_.kind_at(end)), other, source.agency),
                )
            else:
                raise Invalid.at(
                    end, _why_not(other, resource_of(type_.kind_at(end)), bool(candidates))
                )
        return body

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
        if number.isdecimal() and int(number) < stored.revision and self._may_read_history(stored):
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

    def _may_read_history(self, link: Relationship) -> bool:
        actor = self.run.actor.at(*self.maintainers_of(link.document))
        return actor.may(Operation.UPDATE.on(RELATIONSHIPS))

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


def _why_not(other: Reference, resource: str, is_ambiguous: bool) -> Message:
    """Of an end that has no record, and cannot stay as a name."""
    if is_ambiguous:
        return Message(
            "several sources have a record {record}; import this file together with its own",
            record=other.identifier or other.name,
        )
    if other.name:
        return Message("load the private record {record} first", record=other.identifier)
    record = identity_text(other.identifier)
    return Message("there is no record {record} among the {kind}", record=record, kind=resource)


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
