"""Recognising a file that this registry exported, and the revision that it was made from."""

import io
from dataclasses import replace
from functools import partial

from sqlalchemy import Connection

from fnaa.errors import Malformed
from fnaa.formats.readers import READERS, TABLES
from fnaa.formats.reading import Relation, Source, SourceRecord
from fnaa.formats.writers import FORMATS
from fnaa.formats.writing import Description, Site
from fnaa.model.changes import differences
from fnaa.model.elements import INTERNAL_NOTES, Document, name_of, without_internal_notes
from fnaa.model.identifiers import key_of
from fnaa.model.validation import validate_leniently
from fnaa.model.words import fold
from fnaa.registry.importing.candidates import Candidate
from fnaa.store import relationships, revisions, suppressions
from fnaa.store.lookups import Lookups
from fnaa.store.records import Record
from fnaa.store.visibility import EVERYTHING, PUBLIC

OUR_FORMATS = ("xml", "json", *TABLES)
"""They carry all of a record."""
_RELATION_NOTES = ("relation", "origination", "repository")
_MOST_REVISIONS = 50


def exported_from(lookups: Lookups, candidate: Candidate) -> tuple[Record, Document] | None:
    """Every registry has an `fnaa:p:1`, so the moment of creation or the name must agree too."""
    body, key = candidate.source.document, key_of(candidate.identity[0], candidate.kind.name)
    record = lookups.record(key) if lookups.seen_survivor(key) else None
    if not record or body.get("created", record.created) != record.created:
        return None
    is_ours = "created" in body or candidate.is_nameless
    if is_ours and type(number := body.get("revision")) is int:
        if number == record.revision:
            return record, record.document
        base = revisions.document(lookups.connection, record.key, number)
        return record, base if base and may_compare(
            lookups, record, number, base
        ) else record.document
    numbered = [*enumerate(revisions.documents_of(lookups.connection, record.key), 1)]
    versions = [
        version
        for number, version in reversed(numbered[-_MOST_REVISIONS:])
        if may_compare(lookups, record, number, version)
    ]
    is_named_so = candidate.is_nameless or name_of(candidate.document) in map(name_of, versions)
    if "created" not in body and not is_named_so:
        return None
    if candidate.source.columns and body.keys() == {"authorityRecordIdentifier"}:
        return record, record.document  # Written by hand, it means what it says of the present.
    if candidate.source.format not in OUR_FORMATS:
        _drop_notes_of_relations(candidate, record)
    return record, _likeliest(lookups, candidate, record, versions or [record.document])


def own_record(connection: Connection, candidate: Candidate) -> tuple[Record, Document] | None:
    return exported_from(Lookups(connection), candidate)


def may_compare(lookups: Lookups, record: Record, number: int, version: Document) -> bool:
    """Comparing a file with text that a contributor may not read would confirm a guess at it."""
    return lookups.viewer.at(record.maintainer).sees(record.kind.name, public=False) or (
        version["publicEntity"]
        and number not in suppressions.numbers(lookups.connection, record.key)
    )


def _drop_notes_of_relations(candidate: Candidate, record: Record) -> None:
    """An export marks a relationship with a private record as internal, so it reads as a note."""
    stored = [note["value"] for note in record.document.get(INTERNAL_NOTES, ())]
    notes = [
        note
        for note in candidate.document.get(INTERNAL_NOTES, ())
        if note.get("type") not in _RELATION_NOTES or note["value"] in stored
    ]
    candidate.document = without_internal_notes(candidate.document)
    if notes:
        candidate.document[INTERNAL_NOTES] = notes


def _likeliest(
    lookups: Lookups, candidate: Candidate, record: Record, versions: list[Document]
) -> Document:
    """The version from which the file differs least, and between equals the latest."""
    format_name = candidate.source.format
    shown = partial(lookups.viewer.at(record.maintainer).shown, record.kind.name)
    if format_name in FORMATS and format_name not in OUR_FORMATS:
        versions = [_as_exported(replace(record, document=one), candidate) for one in versions]
    return min(versions, key=lambda one: len(differences(shown(one), shown(candidate.over(one)))))


def _as_exported(record: Record, candidate: Candidate) -> Document:
    """What a format that carries only part of a record would give back of it."""
    format_ = FORMATS[candidate.source.format]
    if not format_.suits(record.kind, record.document):
        return record.document
    served = record.to_document(EVERYTHING if INTERNAL_NOTES in candidate.document else PUBLIC)
    try:
        text = format_.write(Description(record.kind, served, Site(candidate.source.agency, "")))
    except Malformed:
        return record.document
    read = next(READERS[format_.name](Source("", lambda: io.BytesIO(text.encode()))))
    document = (
        validate_leniently(record.kind, read.document, []) if isinstance(read, SourceRecord) else {}
    )
    return document | {"publicEntity": record.public}


def unknown_among(lookups: Lookups, key: int, relations: list[Relation]) -> list[Relation]:
    """An export states our relationships only roughly, so just those to someone new are loaded."""
    links = relationships.ever_at(lookups.connection, key) if relations else []
    ends = [(link, relationships.far_end(link, key)) for link in links]
    others = lookups.records(filter(None, (link.key_at(far) for link, far in ends)))
    known = set()
    for link, far in ends:
        if not (other := others.get(link.key_at(far) or 0)) or lookups.sees(other):
            known |= {link.document.get(far), fold(link.name_at(far))}
    return [r for r in relations if known.isdisjoint((r.other.identifier, fold(r.other.name)))]


def drop_known_relations(connection: Connection, candidate: Candidate) -> None:
    source = candidate.source
    source.relations = unknown_among(Lookups(connection), candidate.key, source.relations)
