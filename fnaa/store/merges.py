"""What each merge that still stands has changed, for undoing it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import orjson
from sqlalchemy import Connection

from fnaa.model.absorbing import as_absorbed
from fnaa.model.elements import Document
from fnaa.model.gains import Version
from fnaa.store import sql, suppressions, tables

Offers = list[tuple[int, Document]]
"""Duplicates, each with something that its survivor may have taken from it."""


class Step(NamedTuple):
    """A relationship's revision before a merge touched it, and after. `last` may be 0, for none."""

    key: int
    first: int
    last: int


@dataclass(eq=False)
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


def ever_made(connection: Connection) -> list[tuple[int, int, int, int]]:
    """Undone or not, oldest first: the survivor and its revision, the duplicate and its own."""
    statement = (
        "SELECT s.subject, s.revision, d.subject, d.revision FROM changes s JOIN changes d "
        "ON d.sequence = s.sequence + 1 WHERE s.action = 'absorbed' AND d.action = 'merged' "
        "ORDER BY s.sequence"
    )
    return [*sql.rows(connection, statement)]


def later_offers(connection: Connection, duplicate: int) -> Offers:
    """What its sources and accepted proposals have said, which follows it to its survivor."""
    statement = (
        "SELECT base FROM origins WHERE record = ? UNION SELECT earlier_base FROM origins "
        "WHERE record = ? UNION SELECT document FROM proposals WHERE subject = ? "
        "AND action = 'update' AND state = 'accepted'"
    )
    texts = [row[0] for row in sql.rows(connection, statement, [duplicate] * 3) if row[0]]
    documents = [document for document in map(orjson.loads, texts) if document]
    return [(duplicate, as_absorbed(d)) for d in documents if "authorizedFormsOfName" in d]


def versions(
    connection: Connection, survivor: int, offers: dict[int, Offers], later: Offers
) -> Iterator[Version]:
    """A survivor's history. `offers` are those of its merges, by the number of the revision."""
    statement = (
        "SELECT number, action, document, coalesce(import_id, proposal) FROM revisions "
        "WHERE subject = ? ORDER BY number"
    )
    suppressed = suppressions.numbers(connection, survivor)
    givers: set[int] = set()
    for number, action, document, source in sql.rows(connection, statement, [survivor]):
        given = offers.get(number, [])
        givers.update(giver for giver, _ in given)
        if source and action == "updated":
            given = [offer for offer in later if offer[0] in givers]
        yield Version(action, orjson.loads(document), given, number in suppressed)


def forget(connection: Connection, duplicate: int) -> None:
    sql.run(connection, "DELETE FROM merges WHERE duplicate = ?", [duplicate])
