"""Working out again everything that is derived from the stored documents."""

from sqlalchemy import Connection

from fnaa.store import catalogue, indexing, records, relationships, sql, tables, text_index
from fnaa.store.text_index import INDEXES


def rebuild(connection: Connection) -> int:
    """Returns how many records there are."""
    for table in tables.DERIVED:
        sql.run(connection, f"DELETE FROM {table.name}")
    for index in INDEXES:
        text_index.of(connection).clear(connection, index)
    count = 0
    for batch in records.in_batches(connection):
        entries = {r.key: indexing.entries_of(r.kind, r.document) for r in batch}
        sql.upsert(connection, tables.records, [records.row_of(r, entries[r.key]) for r in batch])
        indexing.add(connection, entries)
        catalogue.add(connection, {r.key: entries[r.key] for r in batch if r.is_published})
        count += len(batch)
    for links in relationships.in_batches(connection):
        sql.upsert(connection, tables.relationships, [*map(relationships.row_of, links)])
    indexing.tidy(connection)
    return count
