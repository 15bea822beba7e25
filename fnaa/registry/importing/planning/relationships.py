"""What planning relationships takes, whoever states them. Each fact is stored once."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from fnaa.errors import Fault, Invalid
from fnaa.formats.reading import Reference
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationship_types import RelationshipType
from fnaa.model.relationships import ENDS, check_attributes, essence, validate_relationship
from fnaa.registry import linking, references
from fnaa.registry.importing.candidates import identity_text
from fnaa.registry.importing.plan import Pending, Plan, state_of
from fnaa.registry.importing.planning.names import Named, by_any_name, by_authorised_name
from fnaa.registry.importing.planning.own_sources import OwnSources
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation
from fnaa.search.matching import Matcher
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Statement
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship, Write


def record_named(connection: Connection, run: Run, resource: str, name: str) -> Record | None:
    """The only record with just this authorised name, for a table that has no identifiers."""
    return by_authorised_name(run.lookups(connection), run, resource, name).record


def named_end(end: str, reference: Reference, agency: str) -> Document:
    identifier = identity_text(reference.identifier)
    return {
        f"{end}Name": reference.name or identifier or reference.uri,
        f"{end}Uri": reference.uri,
        f"{end}Identifier": identifier,
        f"{end}Agency": agency if identifier else "",
    }


def plan_joins(connection: Connection, run: Run, items: list[Pending[int]]) -> list[Plan[Any]]:
    """Named ends that were waiting. As after a direct edit, they are joined whoever sees them."""
    lookups = run.lookups(connection) if run.dry_run else Lookups(connection)
    writes = linking.joins(lookups, lookups.relationships({i.subject for i in items}).values())
    return [Plan(items, relationships={write.before.key: write for write in writes})]


def require_on_ends(
    run: Run, write: Write, maintainers_of: Callable[[Document], list[int | None]]
) -> None:
    """As for a direct edit, the institution maintains an end both before and after."""
    operation = Operation.REMOVE if write.state == "removed" else Operation.UPDATE
    operation = operation if write.before.document else Operation.CREATE
    if not run.may(operation, RELATIONSHIPS):
        for document in filter(None, (write.before.document, write.document)):
            run.require(operation, RELATIONSHIPS, *maintainers_of(document))


class RelationshipPlanner:
    """Makes one plan, in which each relationship takes those before it as saved."""

    def __init__(self, connection: Connection, run: Run) -> None:
        self.connection, self.run = connection, run
        self.plan: Plan[Any] = Plan([], checked_in=state_of(connection))
        self.lookups = run.lookups(connection)
        self.rules = linking.Rules(self.lookups)
        self.types = self.lookups.types
        self.own = OwnSources(self.lookups, run)
        self._found: dict[tuple[str, Reference, str], Record | None] = {}
        self._matches: dict[tuple[str, str], Named] = {}
        self._matcher = Matcher(connection)
        self._staters: dict[int, list[int]] = {}
        self._allowed_operations: set[Operation] = set()

    def read_ahead(self, others: Iterable[tuple[Reference, str]]) -> None:
        """Fetch together the records that these references, each with its agency, may stand for."""
        wanted = [(_as_stored(other), agency) for other, agency in set(others)]
        references.read_ahead(self.lookups, wanted)
        self.lookups.records(filter(None, (key_of(other.identifier) for other, _ in wanted)))

    def read_staters(self, links: Iterable[Relationship]) -> None:
        if keys := {link.key for link in links} - self._staters.keys():
            self._staters |= {key: [] for key in keys}
            for statement in self.lookups.statements_about(keys):
                self._staters[statement.relationship].append(statement.record)

    def staters(self, link: Relationship) -> list[int]:
        """The record of each statement of it."""
        if link.key not in self._staters:
            self.read_staters([link])
        return self._staters[link.key]

    def require(self, operation: Operation) -> None:
        """Anywhere. Its ends are asked about when it is written."""
        if operation not in self._allowed_operations:
            self.run.require(operation, RELATIONSHIPS, self.run.actor.institution)
            self._allowed_operations.add(operation)

    def maintainers_of(self, document: Document) -> list[int | None]:
        ends = (self.lookups.survivor(key_of(document.get(end))) for end in ENDS)
        return [end.maintainer for end in ends if end]

    def may(self, operation: Operation, document: Document) -> bool:
        return self.run.may(operation, RELATIONSHIPS, *self.maintainers_of(document))

    def is_anothers(self, operation: Operation, document: Document) -> bool:
        return bool(self.run.actor.institution) and self.run.is_anothers(
            operation, RELATIONSHIPS, *self.maintainers_of(document)
        )

    def attributes(self, type_: RelationshipType, given: Document, warnings: list[str]) -> Document:
        """Those that the type allows. Only a missing required one is a fault."""
        faults: list[Fault] = []
        attributes = check_attributes(type_, given, faults, given)
        if faults:
            warnings += [
                Message("{type} {fault}; left out", type=type_.name, fault=fault.detail)
                for fault in faults
            ]
            check_attributes(type_, attributes, missing := list[Fault](), attributes)
            if missing:
                raise Invalid(missing)
        return attributes

    def validated(
        self, type_: RelationshipType, body: Document, given: Document, warnings: list[str]
    ) -> Document:
        body = body | {"attributes": self.attributes(type_, given, warnings)}
        return validate_relationship(type_, body, body)

    def find(self, resource: str, other: Reference, agency: str) -> Record | None:
        if (asked := (resource, other, agency)) not in self._found:
            agency = self.own.agency_meant(resource, stored := _as_stored(other), agency)
            found = references.record_for(self.lookups, resource, stored, agency)
            self._found[asked] = found or self._own(resource, other)
        return self._found[asked]

    def _own(self, resource: str, other: Reference) -> Record | None:
        """One of our own exports, coming back."""
        key = key_of(other.identifier, resource) if self.run.harvest is None else None
        own = self.lookups.record(key)
        return self.lookups.seen_survivor(key) if own and own.name == other.name else None

    def named(self, resource: str, name: str) -> Named:
        if (asked := (resource, name)) not in self._matches:
            self._matches[asked] = by_any_name(self.lookups, self.run, self._matcher, *asked)
        return self._matches[asked]

    def sure_match(self, resource: str, name: str) -> Record | None:
        return self.named(resource, name).record

    def same_fact(
        self, type_: RelationshipType, document: Document, stater: int
    ) -> Relationship | None:
        """The stored relationship that says this, or that the other end stated in its own words."""
        between = self.lookups.between(type_, document)
        if not (stored := [o for o in between if o.state == "live" or not o.imported]):
            return None
        stored.sort(key=lambda other: other.state != "live")
        meaning = essence(document["attributes"])
        same = [other for other in stored if essence(other.attributes) == meaning]
        if same or not stater:
            return same[0] if same else None
        stored.sort(
            key=lambda other: essence(other.attributes).get("dates") != meaning.get("dates")
        )
        for other in stored:
            if (staters := self.staters(other)) and stater not in staters:
                return other
        return None

    def create(self, document: Document) -> Relationship:
        key = -1 - len(self.plan.relationships)
        self._staters[key] = []
        return self.write("created", Relationship(key, {}), document)

    def write(
        self, action: str, before: Relationship, document: Document, state: str = "live"
    ) -> Relationship:
        """Raises if a direct edit would be refused. One already planned gets a single revision."""
        write, planned = Write(action, before, document, state), self.plan.relationships
        first = planned.get(before.key)
        whole = first._replace(document=document, state=state) if first else write
        require_on_ends(self.run, whole, self.maintainers_of)
        link, planned[before.key] = self.rules.admit(write), whole
        return link

    def note_statement(self, record: int, digest: str, link: Relationship) -> None:
        if self.is_anothers(Operation.CREATE, link.document):
            return
        self.staters(link).append(record)
        self.plan.stated.append(Statement(record, digest, link.key))

    def forget_statement(self, statement: Statement, link: Relationship) -> None:
        if statement.record in (staters := self.staters(link)):
            staters.remove(statement.record)
        self.plan.retracted.append(statement)


def _as_stored(other: Reference) -> Reference:
    identifier = identity_text(other.identifier)
    return other if identifier == other.identifier else replace(other, identifier=identifier)
