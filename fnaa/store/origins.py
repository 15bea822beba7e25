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
    provenance: str | None = None
    """For a source that names no agency, the mark that its records share."""

    @property
    def identity(self) -> tuple[str, str, str]:
        return self.identifier, self.agency, self.kind


class Statement(NamedTuple):
    """That a record's source stated a relationship. `digest` stands for the words it used."""

    record: int
    digest: str
    relationship: int


def _among(connection: Connection, column: str, values: Iterable[object]) -> list[Origin]:
    statement = f"SELECT {','.join(Origin._fields)} FROM origins WHERE {column} IN ({{}})"
    return [Origin(*row) for row in sql.rows_among(connection, statement, values)]


def find(connection: Connection, identifiers: Iterable[str]) -> list[Origin]:
    return _among(connection, "identifier", identifiers)


def of_records(connection: Connection, records: Iterable[int]) -> list[Origin]:
    return _among(connection, "record", records)


def in_envelopes(connection: Connection, envelopes: Iterable[str]) -> list[Origin]:
    return _among(connection, "envelope", envelopes)


def in_envelopes_beginning(connection: Connection, word: str) -> list[Origin]:
    """Those whose envelope is this word, alone or with more after a space."""
    columns = ",".join(Origin._fields)
    statement = f"SELECT {columns} FROM origins WHERE envelope >= ? AND envelope < ?"
    return [Origin(*row) for row in sql.rows(connection, statement, (word, f"{word}!"))]


def save(connection: Connection, origins: list[Origin]) -> None:
    sql.upsert(connection, tables.origins, origins)


def remove(connection: Connection, origins: list[Origin]) -> None:
    statement = "DELETE FROM origins WHERE identifier = ? AND agency = ? AND kind = ?"
    sql.run_many(connection, statement, [origin.identity for origin in origins])


def statements_of(connection: Connection, records: Iterable[int]) -> dict[int, dict[str, int]]:
    """For each record, the relationship that each of its source's statements became."""
    statement = "SELECT record, digest, relationship FROM statements WHERE record IN ({})"
    found: dict[int, dict[str, int]] = {}
    for record, digest, relationship in sql.rows_among(connection, statement, records):
        found.setdefault(record, {})[digest] = relationship
    return found


def statements_about(connection: Connection, relationships: Iterable[int]) -> list[Statement]:
    statement = "SELECT record, digest, relationship FROM statements WHERE relationship IN ({})"
    return [Statement(*row) for row in sql.rows_among(connection, statement, relationships)]


def staters(connection: Connection, relationship: int) -> set[int]:
    return {statement.record for statement in statements_about(connection, [relationship])}


def add_statements(connection: Connection, statements: list[Statement]) -> None:
    sql.upsert(connection, tables.statements, sorted(statements))


def add_statement(connection: Connection, record: int, digest: str, relationship: int) -> None:
    add_statements(connection, [Statement(record, digest, relationship)])


def remove_statements(connection: Connection, statements: list[Statement]) -> None:
    rows = [(statement.record, statement.digest) for statement in statements]
    sql.run_many(connection, "DELETE FROM statements WHERE record = ? AND digest = ?", rows)


def remove_statement(connection: Connection, record: int, digest: str) -> None:
    remove_statements(connection, [Statement(record, digest, 0)])


def settle_all(connection: Connection, records: list[int]) -> None:
    """Note that records known only in outline have now had a source of their own."""
    statement = "UPDATE origins SET outline = FALSE WHERE record = ? AND outline"
    sql.run_many(connection, statement, [(record,) for record in records])


def settle(connection: Connection, record: int) -> None:
    settle_all(connection, [record])


def stated_among(connection: Connection, wanted: Iterable[tuple[int, str]]) -> set[tuple[int, str]]:
    """Which of these pairs of a record and a digest are statements."""
    found = set()
    for batch in sql.batches(wanted, 450):
        statement = (
            f"SELECT s.record, s.digest FROM (VALUES {','.join(['(?,?)'] * len(batch))}) AS wanted "
            "CROSS JOIN statements s WHERE s.record = wanted.column1 AND s.digest = wanted.column2"
        )
        found |= {*sql.rows(connection, statement, [value for pair in batch for value in pair])}
    return found


def has_statement(connection: Connection, record: int, digest: str) -> bool:
    return bool(stated_among(connection, [(record, digest)]))


def step_back(connection: Connection, record: int, revision: int) -> None:
    """For the sources that have changed the record since this revision."""
    values = "base = earlier_base, earlier_base = NULL, visibility = NULL, revision = ?"
    statement = f"UPDATE origins SET {values} WHERE record = ? AND revision > ?"
    sql.run(connection, statement, [revision, record, revision])


def forget(connection: Connection, record: int) -> None:
    sql.run(connection, "DELETE FROM origins WHERE record = ?", [record])
    sql.run(connection, "DELETE FROM statements WHERE record = ?", [record])


def forget_statements_of(connection: Connection, relationship: int) -> None:
    sql.run(connection, "DELETE FROM statements WHERE relationship = ?", [relationship])


def is_harvested(connection: Connection, source: int) -> bool:
    return bool(sql.rows(connection, "SELECT 1 FROM harvest_sources WHERE id = ?", [source]))


def knows(connection: Connection, identifier: str, agency: str, kind: str) -> bool:
    return any((o.agency, o.kind) == (agency, kind) for o in find(connection, [identifier]))


def from_agency(connection: Connection, records: list[int], agency: str) -> list[int]:
    return [origin.record for origin in of_records(connection, records) if origin.agency == agency]
