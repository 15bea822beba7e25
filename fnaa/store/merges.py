"""What each merge that still stands has changed, for undoing it."""

from dataclasses import dataclass
from typing import NamedTuple

import orjson
from sqlalchemy import Connection

from fnaa.store import sql, tables


class Step(NamedTuple):
    """A relationship's revision before a merge touched it, and after."""

    key: int
    first: int
    last: int


@dataclass
class Merge:
    """`revision` is the survivor's, in which it absorbed the duplicate."""

    duplicate: int
    survivor: int
    revision: int
    steps: list[Step]


def save(connection: Connection, merge: Merge) -> None:
    steps = sql.to_json([*map(tuple, merge.steps)])
    sql.upsert(connection, tables.merges, [(merge.duplicate, merge.revision, steps)])


def standing(connection: Connection) -> dict[int, Merge]:
    """By the key of the duplicate."""
    statement = (
        "SELECT m.duplicate, r.merged_into, m.revision, m.relationships FROM merges m "
        "JOIN records r ON r.key = m.duplicate WHERE r.state = 'merged' ORDER BY 1"
    )
    return {
        key: Merge(key, survivor, revision, [Step(*step) for step in orjson.loads(steps)])
        for key, survivor, revision, steps in sql.rows(connection, statement)
    }


def forget(connection: Connection, duplicate: int) -> None:
    sql.run(connection, "DELETE FROM merges WHERE duplicate = ?", [duplicate])
