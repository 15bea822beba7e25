"""Where a preview keeps what it would have stored, so that its later items find the earlier.

It has the registry's own tables, in a file that has no name and goes when it is closed.
"""

import sqlite3
from collections.abc import Iterable

from sqlalchemy import NullPool, create_engine

from fnaa.model.kinds import RESOURCES
from fnaa.store import counters, indexing, records, relationships, sql, tables
from fnaa.store.origins import Statement
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship

FIRST_NUMBER = 9 * 10**10
"""Its identifiers start here, far past those of any registry."""

_TABLES = (
    *(tables.counters, tables.records, tables.revisions, tables.identifiers),
    *(tables.relationship_types, tables.relationships, tables.origins, tables.statements),
    tables.former_ends,
)


class Rehearsal:
    def __init__(self) -> None:
        engine = create_engine(
            "sqlite://",
            creator=lambda: sqlite3.connect("", check_same_thread=False),
            poolclass=NullPool,
        )
        self.connection = engine.connect()
        self.retracted: set[Statement] = set()
        sql.run(self.connection, "PRAGMA journal_mode=OFF")
        tables.metadata.create_all(self.connection, _TABLES, checkfirst=False)
        for resource in RESOURCES:
            counters.raise_to(self.connection, resource, FIRST_NUMBER)

    def keep_records(self, kept: list[tuple[Record, indexing.Entries]]) -> None:
        rows = [records.row_of(record, entries) for record, entries in kept]
        sql.upsert(self.connection, tables.records, rows)
        sql.insert_into(
            self.connection,
            tables.revisions.name,
            ("subject", "number", "document", "public", "action", "at", "author"),
            [(r.key, r.revision, sql.to_json(r.document), r.public, "", "", "") for r, _ in kept],
        )
        identifiers = [(value, r.key) for r, entries in kept for value in entries.identifiers]
        sql.upsert(self.connection, tables.identifiers, identifiers)

    def keep_relationships(self, kept: list[Relationship]) -> None:
        sql.upsert(self.connection, tables.relationships, [*map(relationships.row_of, kept)])

    def has_among(self, relationship_keys: Iterable[int]) -> set[int]:
        statement = "SELECT key FROM relationships WHERE key IN ({})"
        return {row[0] for row in sql.rows_among(self.connection, statement, relationship_keys)}

    def close(self) -> None:
        # With no journal there is no rolling back, and the file goes anyway.
        self.connection.connection.commit()
        self.connection.close()
