"""Giving the stored dates the bounds that this release reads in them.

Bounds are derived, so this is no edit and makes no revision. They change in every stored version
of a record at once: were one left, an import or a proposal would take the difference for an edit.
Relationships keep only the text of their dates, which is read at each use.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import orjson
from sqlalchemy import Connection

from fnaa.model.dates import ImpossibleDate, Span, UnreadableDate
from fnaa.model.elements import BOUNDS, Content, Document, Kind, Shape, value_at
from fnaa.model.identifiers import kind_of_key, resource_of_key
from fnaa.model.kinds import KINDS
from fnaa.model.validation import span_of
from fnaa.store import changes, sql
from fnaa.store.values import timestamp, to_json

GAINED, CORRECTED, UNREAD = "gained", "corrected", "unread"

_BATCH = 500


def read_dates_again(connection: Connection) -> Counter[str]:
    """How many of the records' present dates gained bounds, had wrong ones, or are still unread."""
    counts = _in_revisions(connection)
    _in_origins(connection)
    _in_proposals(connection)
    return counts


def _reread(kind: Kind, document: Document | None) -> Counter[str]:
    """Changes the document."""
    counts: Counter[str] = Counter()
    for path, element in kind.leaves(internal=True) if document else ():
        if element.shape is not Shape.ENTRIES:
            continue
        for entry in value_at(document or {}, path) or ():
            before = Span(*(entry.pop(bound, None) for bound in BOUNDS))
            try:
                span = span_of(entry, element.content is Content.DATE)
            except (UnreadableDate, ImpossibleDate):
                span = Span(None, None)
                counts[UNREAD] += 1
            entry |= {bound: day for bound, day in zip(BOUNDS, span, strict=True) if day}
            if span != before:
                counts[CORRECTED if any(before) else GAINED] += 1
    return counts


def has_changed(counts: Counter[str]) -> bool:
    return bool(counts[GAINED] or counts[CORRECTED])


def _batches(connection: Connection, table: str, key: str, columns: str) -> Iterator[list[Any]]:
    """Each row is the columns of its key, and then the others."""
    select, order = f"SELECT {key}, {columns} FROM {table}", f"ORDER BY {key} LIMIT {_BATCH}"
    size = key.count(",") + 1
    onwards = f"{select} WHERE ({key}) > ({','.join('?' * size)}) {order}"
    batch = [*sql.rows(connection, f"{select} {order}")]
    while batch:
        yield batch
        batch = [*sql.rows(connection, onwards, batch[-1][:size])]


def _in_revisions(connection: Connection) -> Counter[str]:
    total: Counter[str] = Counter()
    columns = "document, number = (SELECT revision FROM records WHERE key = subject)"
    for batch in _batches(connection, "revisions", "subject, number", columns):
        rows, changed = [], []
        for key, number, text, is_latest in batch:
            if resource_of_key(key) not in KINDS:
                continue
            counts = _reread(kind_of_key(key), document := orjson.loads(text))
            if has_changed(counts):
                rows.append((to_json(document), key, number))
                changed += [key] * bool(is_latest)
            if is_latest:
                total += counts
        statement = "UPDATE revisions SET document = ? WHERE subject = ? AND number = ?"
        sql.run_many(connection, statement, rows)
        changes.restamp(connection, changed, timestamp())
    return total


def _in_origins(connection: Connection) -> None:
    for column in ("base", "earlier_base"):
        statement = (
            f"UPDATE origins SET {column} = ? WHERE identifier = ? AND agency = ? AND kind = ?"
        )
        columns = f"record, {column}"
        for batch in _batches(connection, "origins", "identifier, agency, kind", columns):
            rows = [
                (to_json(document), *identity)
                for *identity, key, text in batch
                if text and has_changed(_reread(kind_of_key(key), document := orjson.loads(text)))
            ]
            sql.run_many(connection, statement, rows)


def _in_proposals(connection: Connection) -> None:
    statement = "UPDATE proposals SET document = ?, appraised = ?, source = ? WHERE id = ?"
    for batch in _batches(connection, "proposals", "id", "resource, document, appraised, source"):
        rows = []
        for id_, resource, *texts in batch:
            if resource not in KINDS:
                continue
            document, appraised, source = stored = [orjson.loads(text) for text in texts]
            versions = (document, appraised, *map((source or {}).get, ("document", "earlier")))
            if has_changed(sum((_reread(KINDS[resource], one) for one in versions), Counter())):
                rows.append((*map(to_json, stored), id_))
        sql.run_many(connection, statement, rows)
