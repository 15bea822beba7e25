"""Clearing SQLite's files of what has been deleted.

FTS5 keeps a deleted word, with a mark, until all its segments are merged into the oldest. The
write-ahead log keeps old pages until it starts again. On PostgreSQL, vacuuming does both.
"""

import sqlite3
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, closing

from sqlalchemy import Connection

from fnaa.store import catalogue, indexing, sql, text_index
from fnaa.store.database import Database
from fnaa.store.text_index import CATALOGUE, INDEXES

Writing = Callable[[], AbstractContextManager[Connection]]

_FEW_PAGES = 50
_TOO_DEEP = bytes([0x88])
"""The first byte of a count of 1,024 levels. Before SQLite 3.41 each full merge adds a level or
two, and an index of 2,000 is taken for damaged."""
_ATTEMPTS, _PATIENCE_SECONDS = 8, 0.2


def purge_indexes(writing: Writing) -> None:
    """`writing` gives the transaction for each short step."""
    for index in INDEXES:
        with writing() as connection:
            if not sql.is_sqlite(connection):
                return
            if _is_better_refilled(connection, index):
                if index == CATALOGUE:
                    catalogue.refill(connection)
                else:
                    indexing.refill(connection, index)
                continue
        # Segments that all lie on one level are merged with their marks. A second merge, of the
        # result with a tiny new segment, is always into the oldest.
        for _ in range(2):
            with writing() as connection:
                text_index.of(connection).add(connection, index, [(0, "_")])
                text_index.of(connection).remove(connection, index, [(0, "_")])
            indexing.tidy_in_steps(writing, index)


def _is_better_refilled(connection: Connection, index: str) -> bool:
    pages = f"SELECT count(*) FROM (SELECT 1 FROM {index}_data LIMIT {_FEW_PAGES})"
    levels = f"SELECT substr(block, 5, 1) FROM {index}_data WHERE id = 10"
    return bool(
        sql.scalar(connection, pages) < _FEW_PAGES or sql.scalar(connection, levels) >= _TOO_DEEP
    )


def empty_log(database: Database) -> bool:
    """Returns whether it could: a long read holds the log, and writers must not wait for that."""
    if not database.is_sqlite:
        return True
    with closing(sqlite3.connect(str(database.url.database), _PATIENCE_SECONDS)) as connection:
        for _ in range(_ATTEMPTS):
            # The copying first, for which no writer waits.
            connection.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
            if not connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
                return True
            time.sleep(_PATIENCE_SECONDS)
    return False
