"""Reading files and preparing their records. This needs no database, so it holds no lock."""

from collections.abc import Generator, Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple

from fnaa.errors import Problem
from fnaa.formats import readers
from fnaa.formats.reading import (
    Deletion,
    ReadOptions,
    Refused,
    Skipped,
    Source,
    SourceRecord,
    SourceRelationship,
    SourceType,
    Supplement,
)
from fnaa.model.elements import SERVER_SET, Document, Kind, name_of
from fnaa.model.identifiers import key_of
from fnaa.model.validation import UNWRITABLE, validate_leniently
from fnaa.registry.importing.report import Outcome, Result
from fnaa.registry.importing.run import Memory, digest
from fnaa.store import indexing

Identity = tuple[str, str, str]
"""A source identifier, its agency and the kind: how a record is recognised again."""


@dataclass(slots=True)
class Candidate:
    """Of `source.document` it keeps only what a server had set."""

    source: SourceRecord
    document: Document
    identity: Identity
    digest: str
    entries: indexing.Entries
    outcome: Outcome
    key: int = 0
    """The record that it is or became, once known."""

    @property
    def kind(self) -> Kind:
        return self.source.kind


class Late(NamedTuple):
    """An item that refers to records, and so waits for them all."""

    file: str
    item: SourceRelationship | Supplement | SourceType | Deletion


class Coming(NamedTuple):
    """The identifiers of the records that have waited for their turn, and are now to come."""

    identifiers: set[str]


def weight_of(entry: object) -> int:
    """A plain record weighs 1. One with much text or many relations takes more room and time."""
    if not isinstance(entry, Candidate):
        return 1
    return 1 + len(entry.source.relations) + len(entry.entries.text) // 1_000


def prepared_items(
    sources: Iterable[Source], options: ReadOptions, private: bool
) -> Generator[Candidate | Outcome | Late | Coming]:
    coming = set()
    with closing(Memory()) as memory:
        for source in sources:
            for item in readers.read(replace(source, options=options)):
                if isinstance(item, Refused | Skipped):
                    result: Result = "refused" if isinstance(item, Refused) else "skipped"
                    yield Outcome(source.name, item.line, result, reason=item.reason)
                elif not isinstance(item, SourceRecord):
                    yield Late(source.name, item)
                elif item.turn:
                    memory.postpone((source.name, item), item.turn)
                    coming.add(item.identifier)
                else:
                    yield _prepared(memory, source.name, item, private)
        yield Coming(coming)
        for file, item in memory.postponed():
            yield _prepared(memory, file, item, private)


def _prepared(memory: Memory, file: str, item: SourceRecord, private: bool) -> Candidate | Outcome:
    outcome = Outcome(file, item.line, warnings=item.warnings)
    try:
        return _candidate(memory, item, outcome, private)
    except Problem as problem:
        outcome.refuse(problem.detail)
        return outcome


def identity_text(text: str) -> str:
    """An identifier or agency in a form that fits an index."""
    text = " ".join(UNWRITABLE.sub(" ", text).split())
    return text if len(text) <= 250 else f"{text[:200]} {digest(text)}"


def _candidate(memory: Memory, source: SourceRecord, outcome: Outcome, private: bool) -> Candidate:
    """Raises `Invalid` for a record that cannot be saved."""
    document = validate_leniently(source.kind, source.document, outcome.warnings)
    stated = document.pop("publicEntity", document.get("status") != "draft")
    content = digest([document, source.relations] if source.relations else document)
    document["publicEntity"] = stated and not private
    outcome.name = name_of(document)
    identifier, agency = identity_text(source.identifier), identity_text(source.agency)
    if key_of(identifier) and (created := source.document.get("created")):
        # Every registry has its own fnaa:p:1. The moment of creation tells them apart.
        agency = identity_text(f"created {created}")
    elif not identifier:
        # Never by name alone: only the same content again is the same record.
        identifier = f"content {content} {memory.occurrence(outcome.file, content)}"
    entries = indexing.entries_of(source.kind, document)
    identity = (identifier, agency, source.kind.name)
    served = {name: source.document[name] for name in SERVER_SET if name in source.document}
    return Candidate(
        replace(source, document=served), document, identity, content, entries, outcome
    )
