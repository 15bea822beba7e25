"""Preparing a record that was read. This needs no database, so it holds no lock."""

from dataclasses import dataclass

from fnaa.formats.reading import SourceRecord
from fnaa.model.elements import Document, Kind, name_of
from fnaa.model.identifiers import key_of
from fnaa.model.validation import UNWRITABLE, validate_leniently
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run, digest
from fnaa.store import indexing

Identity = tuple[str, str, str]
"""A source identifier, its agency and the kind: how a record is recognised again."""


@dataclass(slots=True)
class Candidate:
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


def identity_text(text: str) -> str:
    """An identifier or agency in a form that fits an index."""
    text = " ".join(UNWRITABLE.sub(" ", text).split())
    return text if len(text) <= 250 else f"{text[:200]} {digest(text)}"


def prepare(run: Run, source: SourceRecord, outcome: Outcome) -> Candidate:
    """Raises `Invalid` for a record that cannot be saved."""
    document = validate_leniently(source.kind, source.document, outcome.warnings)
    stated = document.pop("publicEntity", document.get("status") != "draft")
    content = digest([document, source.relations] if source.relations else document)
    document["publicEntity"] = stated and not run.private
    outcome.name = name_of(document)
    identifier, agency = identity_text(source.identifier), identity_text(source.agency)
    if key_of(identifier) and (created := source.document.get("created")):
        # Every registry has its own fnaa:p:1. The moment of creation tells them apart.
        agency = identity_text(f"created {created}")
    elif not identifier:
        # Never by name alone: only the same content again is the same record.
        identifier = f"content {content} {run.memory.occurrence(outcome.file, content)}"
    entries = indexing.entries_of(source.kind, document)
    identity = (identifier, agency, source.kind.name)
    return Candidate(source, document, identity, content, entries, outcome)
