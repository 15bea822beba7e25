"""Where imported records and relationships came from, so that a re-import finds them."""

from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.store import sql, tables


class Origin(NamedTuple):
    """`outline` is true while all we have is what another record said of this one."""

    identifier: str
    agency: str
    kind: str
    record: int
    revision: int
    outline: bool
    base: str | None
    earlier_base: str | None = None
    """The base before the last import changed it, for undoing that import."""
    visibility: str | None = None
    """What the source last said: `public`, `private` or `unstated`. None if only the base tells."""
    envelope: str | None = None
    """The identifier of the OAI-PMH header that it came under."""


def find(connection: Connection, identifiers: Iterable[str]) -> list[Origin]:
    statement = f"SELECT {','.join(Origin._fields)} FROM origins WHERE identifier IN ({{}})"
    return [Origin(*row) for row in sql.rows_among(connection, statement, identifiers)]


def save(connection: Connection, origins: list[Origin]) -> None:
    sql.upsert(connection, tables.origins, [tuple(origin) for origin in origins])


def statements_of(connection: Connection, records: Iterable[int]) -> dict[int, dict[str, int]]:
    """For each record, the relationship that each of its source's statements became."""
    statement = "SELECT record, digest, relationship FROM statements WHERE record IN ({})"
    found: dict[int, dict[str, int]] = {}
    for record, digest, relationship in sql.rows_among(connection, statement, records):
        found.setdefault(record, {})[digest] = relationship
    return found


def staters(connection: Connection, relationship: int) -> set[int]:
    statement = "SELECT record FROM statements WHERE relationship = ?"
    return {row[0] for row in sql.rows(connection, statement, [relationship])}


def add_statement(connection: Connection, record: int, digest: str, relationship: int) -> None:
    sql.upsert(connection, tables.statements, [(record, digest, relationship)])


def remove_statement(connection: Connection, record: int, digest: str) -> None:
    sql.run(connection, "DELETE FROM statements WHERE record = ? AND digest = ?", [record, digest])


def settle(connection: Connection, record: int) -> None:
    """Note that a record known only in outline has now had a source of its own."""
    sql.run(connection, "UPDATE origins SET outline = FALSE WHERE record = ? AND outline", [record])


def has_statement(connection: Connection, record: int, digest: str) -> bool:
    statement = "SELECT 1 FROM statements WHERE record = ? AND digest = ?"
    return bool(sql.rows(connection, statement, [record, digest]))


def step_back(connection: Connection, record: int, revision: int) -> None:
    values = "base = earlier_base, earlier_base = NULL, revision = ?"
    sql.run(connection, f"UPDATE origins SET {values} WHERE record = ?", [revision, record])


def forget(connection: Connection, record: int) -> None:
    sql.run(connection, "DELETE FROM origins WHERE record = ?", [record])
    sql.run(connection, "DELETE FROM statements WHERE record = ?", [record])


def forget_statements_of(connection: Connection, relationship: int) -> None:
    sql.run(connection, "DELETE FROM statements WHERE relationship = ?", [relationship])


def knows(connection: Connection, identifier: str, agency: str, kind: str) -> bool:
    return any((o.agency, o.kind) == (agency, kind) for o in find(connection, [identifier]))


def from_agency(connection: Connection, records: list[int], agency: str) -> list[int]:
    statement = f"SELECT record FROM origins WHERE agency = ? AND record IN ({sql.marks(records)})"
    return [row[0] for row in sql.rows(connection, statement, [agency, *records])]
