"""Looking for damage: in the file, in the history, and in what is derived."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from sqlalchemy import Connection

from fnaa.model.identifiers import KEYS_PER_RESOURCE, identifier_of, key_range
from fnaa.model.kinds import KINDS, RELATIONSHIPS, RESOURCES
from fnaa.model.relationship_types import NARROWED_KINDS, RelationshipType, resource_of
from fnaa.model.relationships import ENDS
from fnaa.store import (
    catalogue,
    counters,
    indexing,
    records,
    relationships,
    sql,
    tables,
    text_index,
)
from fnaa.store.indexing import NAMES_PER_RECORD, Entries
from fnaa.store.records import Record
from fnaa.store.text_index import CATALOGUE, NAMES, TEXTS

_REBUILD = "`fnaa reindex` mends this."
_MOST_CYCLES = 100


def faults(connection: Connection) -> Iterator[str]:
    if sql.is_sqlite(connection):
        yield from _in_the_file(connection)
    yield from _in_the_history(connection)
    for batch in records.in_batches(connection):
        stored = _rows(connection, "records", [record.key for record in batch])
        for record in batch:
            for part in _stale_parts(connection, record, stored[record.key]):
                yield f"{record.identifier} has stale {part}. {_REBUILD}"
    types = relationships.types(connection)
    for links in relationships.in_batches(connection):
        stored = _rows(connection, "relationships", [link.key for link in links])
        for link in links:
            if link.type not in types:
                yield f"{link.identifier} has the unknown type {link.type}."
            if stored[link.key] != relationships.row_of(link):
                yield f"{link.identifier} has stale columns. {_REBUILD}"
    yield from _in_the_merges(connection)
    for type_ in types.values():
        yield from _at_the_ends(connection, type_)
        if type_.acyclic:
            yield from _cycles(connection, type_)


def _in_the_merges(connection: Connection) -> Iterator[str]:
    statement = (
        "SELECT r.key FROM records r LEFT JOIN records s ON s.key = r.merged_into "
        "LEFT JOIN merges m ON m.duplicate = r.key WHERE r.state = 'merged' "
        "AND (m.duplicate IS NULL OR s.key IS NULL OR s.state = 'erased') ORDER BY 1"
    )
    for (key,) in sql.rows(connection, statement):
        yield f"{identifier_of(key)} is merged, but its survivor or its merge is lost."


def _at_the_ends(connection: Connection, type_: RelationshipType) -> Iterator[str]:
    """A record in the recycle bin keeps its relationships, so it counts as an end."""
    live = "l.state = 'live' AND l.type = ?"
    statement = f"SELECT key FROM relationships l WHERE {live} AND domain_key = range_key"
    for (key,) in sql.rows(connection, statement, [type_.name]):
        yield f"{identifier_of(key)} relates a record to itself."
    for end in ENDS:
        wanted = type_.kind_at(end)
        fits = f"r.kind = '{KINDS[resource_of(wanted)].letter}'"
        fits += f" AND r.{NARROWED_KINDS[wanted]}" if wanted in NARROWED_KINDS else ""
        statement = (
            f"SELECT l.key, r.key, r.state FROM relationships l JOIN records r ON r.key = "
            f"l.{end}_key WHERE {live} AND NOT (r.state IN ('live', 'removed') AND {fits})"
        )
        for key, record, state in sql.rows(connection, statement, [type_.name]):
            why = state if state in ("merged", "erased") else f"not one of the {wanted}"
            yield f"The {end} of {identifier_of(key)} is {identifier_of(record)}, which is {why}."


def _cycles(connection: Connection, type_: RelationshipType) -> Iterator[str]:
    statement = (
        "SELECT domain_key, range_key, key FROM relationships "
        "WHERE state = 'live' AND type = ? AND domain_key <> range_key ORDER BY key"
    )
    links = {(row[0], row[1]): row[2] for row in sql.rows(connection, statement, [type_.name])}
    for _ in range(_MOST_CYCLES):
        sorter = TopologicalSorter[int]()
        for domain, range_ in links:
            sorter.add(range_, domain)
        try:
            sorter.prepare()
        except CycleError as error:
            cycle = ", ".join(identifier_of(links.pop(ends)) for ends in pairwise(error.args[1]))
            yield f"{cycle} form a cycle, which {type_.name} forbids. Remove one of them."
        else:
            return


def _rows(connection: Connection, table: str, keys: list[int]) -> dict[int, tuple[Any, ...]]:
    columns = ",".join(tables.metadata.tables[table].c.keys())
    found = sql.rows_among(connection, f"SELECT {columns} FROM {table} WHERE key IN ({{}})", keys)
    return {row[0]: tuple(row) for row in found}


def _in_the_file(connection: Connection) -> Iterator[str]:
    for (message,) in sql.rows(connection, "PRAGMA integrity_check"):
        if message != "ok":
            yield f"The database file is damaged: {message}"
    for table, _, parent, _ in sql.rows(connection, "PRAGMA foreign_key_check"):
        yield f"A row of {table} refers to one of {parent} that is not there."


def _in_the_history(connection: Connection) -> Iterator[str]:
    for table in ("records", "relationships"):
        statement = (
            f"SELECT key FROM {table} t WHERE state <> 'erased' AND (revision, revision) <> "
            "(SELECT count(*), coalesce(max(number), 0) FROM revisions WHERE subject = t.key)"
        )
        for (key,) in sql.rows(connection, statement):
            yield f"{identifier_of(key)} has lost a revision."
    for resource in RESOURCES:
        table = "relationships" if resource == RELATIONSHIPS else "records"
        statement = f"SELECT max(key) FROM {table} WHERE key BETWEEN ? AND ?"
        highest = sql.scalar(connection, statement, key_range(resource)) or 0
        if counters.current(connection, resource) < highest % KEYS_PER_RESOURCE:
            yield f"The identifier {identifier_of(highest)} would be given again."
    feed = sql.scalar(connection, "SELECT count(*) FROM changes")
    if feed != counters.current(connection, "changes"):
        yield "The change feed has lost an entry."


def _stale_parts(connection: Connection, record: Record, row: tuple[Any, ...]) -> Iterator[str]:
    key, entries = record.key, indexing.entries_of(record.kind, record.document)
    if row != records.row_of(record, entries):
        yield "columns"
    ids = indexing.name_ids(key)
    names = sql.rows(connection, "SELECT * FROM names WHERE id >= ? AND id < ? ORDER BY id", ids)
    text = sql.scalar(connection, "SELECT words FROM texts WHERE id = ?", [key])
    if [tuple(name[1:]) for name in names] != entries.names or text != entries.text:
        yield "names or text"
    statement = "SELECT 1 FROM identifiers WHERE value = ? AND record = ?"
    if not all(
        sql.rows(connection, statement, r)
        for r in indexing.identifier_rows(key, entries.identifiers)
    ):
        yield "identifiers"
    if not _is_indexed(connection, record, entries):
        yield "index entries"


def _is_indexed(connection: Connection, record: Record, entries: Entries) -> bool:
    def has(index: str, id_: int, tokens: str, expected: bool = True) -> bool:
        # A row is there whole or not at all, and a long word is the quickest to look up.
        word = max(tokens.split(), key=len, default="")
        return not word or text_index.of(connection).has(connection, index, id_, word) == expected

    names = enumerate(entries.names, record.key * NAMES_PER_RECORD)
    return (
        has(TEXTS, record.key, " ".join(entries.words))
        and has(CATALOGUE, *catalogue.row_of(record.key, entries), record.is_published)
        and all(has(NAMES, id_, name.words) for id_, name in names)
    )
