"""Erasing a record while others go on writing."""

import logging
from collections.abc import Callable

from sqlalchemy import Connection

from fnaa.store import audit, counters, erasure, purging
from fnaa.store.database import Database
from fnaa.store.erased import Erased
from fnaa.store.import_traces import reported
from fnaa.store.records import Record
from fnaa.store.traces import Traces

_log = logging.getLogger(__name__)


def erase(database: Database, author: str, erasable: Callable[[Connection], Record]) -> None:
    """`erasable` gives the record, or raises. The search for its traces takes no lock."""
    with database.reading(steady=True) as connection:
        erased, seen = Erased(connection, erasable(connection)), _progress(connection)
        traces = Traces(connection, erased)
    with database.writing() as connection:
        record, is_stale = erasable(connection), _progress(connection) != seen
        if record.revision != erased.record.revision:
            erased = Erased(connection, record)
            traces = Traces(connection, erased)
        erasure.remove(connection, erased, traces, author)
        audit.log(connection, author, "record.erased", record.identifier)
    if is_stale:
        with database.reading(steady=True) as connection:
            traces = Traces(connection, erased)
        with database.writing() as connection:
            traces.remove(connection)
            erasure.remove_relationships(connection, erased)
    purging.purge_indexes(database.writing)
    if not purging.empty_log(database):
        _log.warning("A long read keeps erased text in the write-ahead log until it is reused.")


def _progress(connection: Connection) -> list[int]:
    """Whatever could copy a record's text moves one of these."""
    names = ("changes", "imports", "proposal_events", "audit", "outbox")
    return [*(counters.current(connection, name) for name in names), reported(connection)]
