"""Recognising a file that this registry exported, and the revision that it was made from."""

import io
from dataclasses import replace

from sqlalchemy import Connection

from fnaa.errors import Malformed
from fnaa.formats.readers import READERS
from fnaa.formats.reading import Source, SourceRecord
from fnaa.formats.writers import FORMATS
from fnaa.formats.writing import Description, Site
from fnaa.model.changes import differences
from fnaa.model.elements import Document, name_of
from fnaa.model.identifiers import key_of
from fnaa.model.validation import validate_leniently
from fnaa.model.words import fold
from fnaa.registry.importing.candidates import Candidate
from fnaa.store import records, relationships, revisions
from fnaa.store.records import Record

_LOSSLESS = ("xml", "json", "csv", "tsv", "xlsx")
_MOST_REVISIONS = 50


def own_record(connection: Connection, candidate: Candidate) -> tuple[Record, Document] | None:
    """Every registry has an `fnaa:p:1`, so the moment of creation or the name must agree too."""
    body, format_name = candidate.source.document, candidate.source.format
    record = records.get(connection, key_of(candidate.identity[0], candidate.kind.name))
    if not record or body.get("created", record.created) != record.created:
        return None
    if "created" in body and type(number := body.get("revision")) is int:
        return record, revisions.document(connection, record.key, number) or record.document
    versions = revisions.documents_of(connection, record.key)[-_MOST_REVISIONS:][::-1]
    if "created" not in body and name_of(candidate.document) not in map(name_of, versions):
        return None
    if format_name in FORMATS and format_name not in _LOSSLESS:
        versions = [
            _as_exported(replace(record, document=version), candidate) for version in versions
        ]
    return record, min(versions, key=lambda version: len(differences(version, candidate.document)))


def _as_exported(record: Record, candidate: Candidate) -> Document:
    """What a format that carries only part of a record would give back of it."""
    format_ = FORMATS[candidate.source.format]
    if not format_.suits(record.kind, record.document):
        return record.document
    try:
        text = format_.write(
            Description(record.kind, record.to_document(), Site(candidate.source.agency, ""))
        )
    except Malformed:
        return record.document
    read = next(READERS[format_.name](Source("", lambda: io.BytesIO(text.encode()))))
    document = (
        validate_leniently(record.kind, read.document, []) if isinstance(read, SourceRecord) else {}
    )
    return document | {"publicEntity": candidate.document["publicEntity"]}


def drop_known_relations(connection: Connection, candidate: Candidate) -> None:
    """An export states our relationships only roughly, so just those to someone new are loaded."""
    if not candidate.source.relations:
        return
    known = set()
    for stored in relationships.ever_at(connection, candidate.key):
        far = relationships.far_end(stored, candidate.key)
        known |= {stored.document.get(far), fold(stored.name_at(far))}
    candidate.source.relations = [
        r
        for r in candidate.source.relations
        if known.isdisjoint((r.other.identifier, fold(r.other.name)))
    ]
