"""Reading files and preparing their records. This needs no database, so it holds no lock."""

import copyreg
from collections.abc import Generator, Iterable
from contextlib import closing
from copy import copy
from dataclasses import dataclass, fields, replace
from operator import attrgetter
from typing import Any, Literal, NamedTuple

from fnaa.errors import Problem
from fnaa.formats import readers
from fnaa.formats.reading import (
    Deletion,
    ReadOptions,
    Reference,
    Refused,
    Relation,
    Skipped,
    Source,
    SourceRecord,
    SourceRelationship,
    SourceType,
    Supplement,
)
from fnaa.formats.tables.absent_columns import laid_over
from fnaa.formats.tables.columns import NAME
from fnaa.model.elements import SERVER_SET, Document, Kind, name_of
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import EXTERNAL_RESOURCES, KINDS
from fnaa.model.omissions import kept_if_omitted
from fnaa.model.validation import UNWRITABLE, validate_leniently
from fnaa.registry.importing.deliveries import Deliveries
from fnaa.registry.importing.reference_codes import code_of
from fnaa.registry.importing.report import Outcome, Result
from fnaa.registry.importing.run import Memory, Seen, digest
from fnaa.store import indexing

Identity = tuple[str, str, str]
"""A source identifier, its agency and the kind: how a record is recognised again."""

Visibility = Literal["public", "private", "draft", "unstated", "overruled"]
"""What a source says of who may see a record. It is `overruled` when only the import is private."""

BY_CONTENT = "content "
"""Begins the identifier of a record that has none."""
CREATED = "created "
"""Begins the agency of a record from a registry like ours."""
WITHHELD = " withheld"
"""Ends the digest by which a withheld record is remembered."""
_KEPT_IF_OMITTED = {kind: kept_if_omitted(name) for name, kind in KINDS.items()}


@dataclass(slots=True)
class Candidate:
    """Of `source.document` it keeps only what a server had set.

    `document` is the record as it would be if it were new. It says nothing of the elements that are
    `omitted`.
    """

    source: SourceRecord
    document: Document
    identity: Identity
    digest: str
    entries: indexing.Entries
    outcome: Outcome
    key: int = 0
    """The record that it is or became, once known."""
    visibility: Visibility = "unstated"
    omitted: tuple[str, ...] = ()
    is_own: bool = False
    """Whether it turned out to be an export of this registry's."""
    is_taken: bool = False
    """Whether it turned out to be neither refused nor a repeat, so that its relations count."""
    formerly: Identity | None = None
    """What the first release, or an earlier harvest, knew it by, where that differs."""
    delivery: int = 0
    """Numbers what came as one: a finding aid, what is under an OAI-PMH header, or else a file."""
    is_top: bool = False
    """Whether it is the top of a finding aid."""
    provenance: str = ""
    """Where its source names no agency: which such source it is from, once that is judged."""
    judgement: str = ""
    code: str = ""
    """The folded reference code of a unit."""

    @property
    def kind(self) -> Kind:
        return self.source.kind

    @property
    def seen(self) -> Seen:
        return Seen(
            self.key,
            self.digest + WITHHELD * self.is_withheld,
            self.outcome.place,
            self.outcome.name,
            self.outcome.file,
            self.delivery,
            self.provenance,
        )

    @property
    def is_withheld(self) -> bool:
        return self.visibility not in ("public", "unstated")

    @property
    def is_nameless(self) -> bool:
        """A row that has our identifier needs no name to update its record."""
        return bool(self.source.columns) and NAME not in dict(self.source.columns or ())

    def over(self, base: Document) -> Document:
        """The record with `base`'s visibility, and its values for what the source leaves out."""
        given = self.document
        if columns := self.source.columns:
            given = validate_leniently(self.kind, laid_over(self.kind, given, columns, base), [])
        else:
            given = given | {name: base[name] for name in self.omitted if name in base}
        return given | {"publicEntity": base.get("publicEntity", False)}


class Withholding(NamedTuple):
    """A source withholds a record that this import has met before, or else that record's parts."""

    identity: Identity
    line: int | None
    of_parts: bool = False


class Postponed(NamedTuple):
    """An item that refers to records, and so waits for them all."""

    file: str
    item: SourceRelationship | Supplement | SourceType | Deletion | Withholding


Late = Postponed


class Coming(NamedTuple):
    """The identifiers of the records that have waited for their turn, and are now to come."""

    identifiers: set[str]


def _pickle_by_position(type_: type[Any]) -> None:
    """Much quicker than by name, and each candidate passes from one process to another."""
    values = attrgetter(*(field.name for field in fields(type_)))
    copyreg.pickle(type_, lambda one: (type_, values(one)))


for _type in (Candidate, SourceRecord, Outcome, Relation, Reference):
    _pickle_by_position(_type)


def weight_of(entry: object) -> int:
    """A plain record weighs 1. One with much text or many relations takes more room and time."""
    if not isinstance(entry, Candidate):
        return 1
    return 1 + len(entry.source.relations) + len(entry.entries.text) // 1_000


def prepared_items(
    sources: Iterable[Source], options: ReadOptions, private: bool
) -> Generator[Candidate | Outcome | Postponed | Coming]:
    coming, deliveries = set(), Deliveries()
    with closing(Memory()) as memory:
        for source in sources:
            deliveries.begin_file()
            for item in readers.read(replace(source, options=options)):
                if isinstance(item, Refused | Skipped):
                    result: Result = "refused" if isinstance(item, Refused) else "skipped"
                    yield Outcome(source.name, item.line, result, reason=item.reason)
                elif not isinstance(item, SourceRecord):
                    yield Postponed(source.name, item)
                elif item.turn:
                    weight = len(item.relations) + len(str(item.document)) // 100
                    memory.postpone((source.name, item, deliveries.of(item)), item.turn, weight)
                    coming.add(item.identifier)
                else:
                    yield _prepared(memory, source.name, item, deliveries.of(item), private)
        yield Coming(coming)
        for file, item, delivery in memory.postponed():
            yield _prepared(memory, file, item, delivery, private)


def _prepared(
    memory: Memory, file: str, item: SourceRecord, delivery: tuple[int, bool], private: bool
) -> Candidate | Outcome:
    outcome = Outcome(file, item.line, warnings=item.warnings)
    try:
        candidate = _candidate(memory, item, outcome, private)
    except Problem as problem:
        outcome.refuse(problem.detail)
        return outcome
    candidate.delivery, candidate.is_top = delivery
    return candidate


def identity_text(text: str) -> str:
    """An identifier or agency in a form that fits an index."""
    text = " ".join(UNWRITABLE.sub(" ", text).split())
    return text if len(text) <= 250 else f"{text[:200]} {digest(text)}"


def _candidate(memory: Memory, source: SourceRecord, outcome: Outcome, private: bool) -> Candidate:
    """Raises `Invalid` for a record that cannot be saved."""
    document = validate_leniently(source.kind, source.document, outcome.warnings)
    stated = document.pop("publicEntity", None)
    visibility = _visibility(stated, private, document)
    content = _content(source, document)
    document["publicEntity"] = visibility in ("public", "unstated")
    outcome.name = name_of(document)
    identity = _identity(memory, outcome.file, source, content)
    formerly = _former_identity(memory, outcome.file, source.formerly) if source.formerly else None
    entries = indexing.entries_of(source.kind, document)
    served = {name: source.document[name] for name in SERVER_SET if name in source.document}
    omitted = tuple(name for name in _KEPT_IF_OMITTED[source.kind] if name not in source.document)
    source = copy(source)
    source.document, source.envelope = served, source.envelope and identity_text(source.envelope)
    source.formerly = None
    found = Candidate(source, document, identity, content, entries, outcome, 0, visibility, omitted)
    found.formerly = None if formerly == identity else formerly
    if source.kind is EXTERNAL_RESOURCES:
        found.code = indexing.identifier_value(code_of(document))
    return found


def _content(source: SourceRecord, document: Document) -> str:
    return digest([document, source.relations] if source.relations else document)


def _identity(memory: Memory, file: str, source: SourceRecord, content: str) -> Identity:
    identifier, agency = identity_text(source.identifier), identity_text(source.agency)
    if key_of(identifier) and (created := source.document.get("created")):
        # Every registry has its own fnaa:p:1. The moment of creation tells them apart.
        agency = identity_text(f"{CREATED}{created}")
    elif not identifier:
        # Never by name alone: only the same content again is the same record.
        identifier = f"{BY_CONTENT}{content} {memory.occurrence(file, content)}"
    return identifier, agency, source.kind.name


def _former_identity(memory: Memory, file: str, source: SourceRecord) -> Identity | None:
    try:
        document = validate_leniently(source.kind, source.document, [])
    except Problem:
        return None
    document.pop("publicEntity", None)
    # Its repeats are counted apart from those of the records as they are read now.
    return _identity(memory, f"formerly {file}", source, _content(source, document))


def _visibility(stated: bool | None, private: bool, document: Document) -> Visibility:
    if stated is False:
        return "private"
    if private:
        return "overruled"
    if stated:
        return "public"
    return "draft" if document.get("status") == "draft" else "unstated"
