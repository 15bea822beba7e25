"""What some items of an import would change."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

from sqlalchemy import Connection

from fnaa.errors import Problem
from fnaa.messages import Message
from fnaa.model.elements import Document, Kind
from fnaa.model.identifiers import KEYS_PER_RESOURCE, identifier_of
from fnaa.model.relationship_types import RelationshipType
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.report import Outcome
from fnaa.store import counters, indexing, relationships
from fnaa.store.origins import Origin, Statement
from fnaa.store.records import Record
from fnaa.store.rehearsal import FIRST_NUMBER
from fnaa.store.relationships import Write


class Reported(Protocol):
    """Something to plan. The planner writes in `outcome` what would become of it."""

    @property
    def outcome(self) -> Outcome: ...


Item = TypeVar("Item", bound=Reported)
_Subject = TypeVar("_Subject")


@dataclass(slots=True)
class Pending(Generic[_Subject]):
    """An item of a file other than a record. A `folded` one is counted with its record."""

    subject: _Subject
    outcome: Outcome
    folded: bool = False
    problem: Problem | None = None

    def refuse(self, problem: Problem) -> None:
        self.problem = problem
        self.outcome.refuse(problem.detail)


@dataclass(slots=True)
class RecordChange:
    """`before` is the record as the plan saw it, and None for a new one.

    The `origin` of a new record has no key yet. With the same document as before, only the origin
    changes. `candidate` is the source's record that this comes from, if it comes from one.
    """

    kind: Kind
    before: Record | None
    document: Document
    outcome: Outcome
    origin: Origin | None = None
    candidate: Candidate | None = None
    entries: indexing.Entries | None = None
    replaces: Origin | None = None
    """An origin under which the record was known until now."""
    state: str = ""
    """Where it goes into the recycle bin or comes out: `removed` or `live`."""
    is_proposed: bool = False
    """Whether it needs a decision, though the rest of its plan is saved."""
    older: Record | None = None
    """The record that a newly harvested one surely is."""

    @property
    def is_revision(self) -> bool:
        return not self.before or bool(self.state) or self.document != self.before.document

    @property
    def action(self) -> str:
        if self.state:
            return "removed" if self.state == "removed" else "restored"
        return "updated" if self.before else "created"


@dataclass
class Plan(Generic[Item]):
    """For one transaction. A new relationship has a negative key until it is saved.

    `stated` are the statements to note and `retracted` those to forget. `reported` has the
    outcomes that are to name a relationship. `made` counts what comes besides the items.
    `checked_in` is the state of the registry in which the relationships passed its rules.
    """

    items: list[Item]
    types: list[RelationshipType] = field(default_factory=list)
    records: list[RecordChange] = field(default_factory=list)
    relationships: dict[int, Write] = field(default_factory=dict)
    stated: list[Statement] = field(default_factory=list)
    retracted: list[Statement] = field(default_factory=list)
    reported: list[tuple[int, Outcome]] = field(default_factory=list)
    made: Counter[str] = field(default_factory=Counter)
    checked_in: object = None

    @property
    def is_empty(self) -> bool:
        return not any((self.types, self.records, self.relationships, self.stated, self.retracted))


def shown_identifier(key: int) -> str:
    """What a preview would create has none yet."""
    return identifier_of(key) if key % KEYS_PER_RESOURCE <= FIRST_NUMBER else ""


def in_words(key: int, name: str) -> str:
    """A record, for a report."""
    identifier = shown_identifier(key) if key else ""
    return f"{identifier} ({name})" if identifier else f"“{name}”"


def state_in_words(record: Record) -> Message:
    """Of a record that is not live."""
    if record.state == "merged":
        return Message("merged")
    return Message("erased") if record.state == "erased" else Message("removed")


def state_of(connection: Connection) -> object:
    """It is the same for as long as the rules for relationships give the same answers."""
    return counters.current(connection, "changes"), relationships.types(connection)
