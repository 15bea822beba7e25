"""Institutions as the maintainers of records, and the records that have left them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.store import counters, sql, tables
from fnaa.store.visibility import Viewer, visible


class Transfer(NamedTuple):
    """A revision that changed a record's maintainer."""

    revision: int
    giver: int | None
    taker: int | None


def successor_of(connection: Connection, key: int) -> int:
    """The institution itself, or the last of those it was merged into.

    The merge of a private record that was never an institution is not to be told.
    """
    statement = (
        "SELECT merged_into FROM records r WHERE key = ? AND (r.public "
        "OR EXISTS (SELECT 1 FROM former_belongings WHERE institution = r.key))"
    )
    passed = {key}
    while (survivor := sql.scalar(connection, statement, [key])) and survivor not in passed:
        passed.add(key := survivor)
    return key


def add_departures(connection: Connection, left: Iterable[tuple[int, int, bool]]) -> None:
    """Each is an institution, a record, and whether the public saw it there until now.

    The feed must already have the changes by which they left.
    """
    if rows := [*left]:
        sequence = counters.current(connection, "changes")
        sql.upsert(connection, tables.former_maintainers, [(*row, sequence) for row in rows])


def formerly_publishing(connection: Connection, records: Iterable[int]) -> dict[int, list[int]]:
    """For any of these records, the institutions that the public has seen it leave."""
    statement = "SELECT record, maintainer FROM former_maintainers WHERE record IN ({}) AND public"
    found = defaultdict(list)
    for record, institution in sql.rows_among(connection, statement, records):
        found[record].append(institution)
    return found


def with_records(connection: Connection, viewer: Viewer) -> list[int]:
    """The institutions that maintain a record that the viewer sees."""
    statement = (
        "SELECT key FROM (SELECT DISTINCT maintainer AS key FROM records "
        "WHERE maintainer IS NOT NULL) i WHERE EXISTS "
        f"(SELECT 1 FROM records r WHERE r.maintainer = i.key AND {visible(viewer)}) ORDER BY 1"
    )
    return [row[0] for row in sql.rows(connection, statement)]


def names(connection: Connection, viewer: Viewer, keys: Iterable[int]) -> dict[int, str]:
    """Of those institutions that the viewer sees."""
    statement = f"SELECT r.key, r.name FROM records r WHERE r.key IN ({{}}) AND {visible(viewer)}"
    return dict(map(tuple, sql.rows_among(connection, statement, keys)))


def add_transfers(connection: Connection, made: Iterable[tuple[int, Transfer]]) -> None:
    """Each with the key of its record."""
    sql.insert(connection, tables.transfers, [(record, *transfer) for record, transfer in made])


def transfers_of(connection: Connection, record: int) -> list[Transfer]:
    """Oldest first."""
    statement = "SELECT revision, giver, taker FROM transfers WHERE record = ? ORDER BY 1"
    return [Transfer(*row) for row in sql.rows(connection, statement, [record])]


def forget(connection: Connection, record: int) -> None:
    """Its departures stay, for mirrors must still hear that it is gone."""
    sql.run(connection, "DELETE FROM transfers WHERE record = ?", [record])
