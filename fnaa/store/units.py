"""What an import asks about units of description: which a finding aid gave, and which are loose."""

from collections.abc import Iterable

from sqlalchemy import Connection

from fnaa.model.identifiers import key_range
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.model.relationship_types import PART_OF
from fnaa.store import sql

BY_CODE = "by reference code"
"""In a digest's place: the statement that only its code makes a unit part of another."""

_KIND = EXTERNAL_RESOURCES.name


def identifiers_from(connection: Connection, prefix: str, agency: str) -> list[str]:
    """The source identifiers of one agency's units that begin so."""
    statement = (
        "SELECT identifier FROM origins WHERE identifier > ? AND identifier < ? "
        "AND agency = ? AND kind = ? AND NOT outline"
    )
    past = prefix[:-1] + chr(ord(prefix[-1]) + 1)
    return [row[0] for row in sql.rows(connection, statement, [prefix, past, agency, _KIND])]


def loose_under(connection: Connection, codes: Iterable[str], or_joined: bool) -> list[int]:
    """Those with no parent and an identifier that is or continues one of these folded codes.

    With `or_joined`, also those that have their parent by their code.
    """
    joined = f"EXISTS (SELECT 1 FROM statements WHERE record = i.record AND digest = '{BY_CODE}')"
    first, last = key_range(_KIND)
    found: list[tuple[str, int]] = []
    for batch in sql.batches(codes, 400):
        # CROSS JOIN keeps SQLite from starting at the identifiers.
        statement = (
            f"SELECT i.value, i.record FROM (VALUES {','.join(['(?,?)'] * len(batch))}) AS wanted "
            "CROSS JOIN identifiers i WHERE i.value >= wanted.column1 AND i.value < wanted.column2 "
            f"AND i.record BETWEEN {first} AND {last} AND (NOT EXISTS (SELECT 1 FROM relationships "
            f"WHERE domain_key = i.record AND state = 'live' AND type = '{PART_OF[_KIND]}')"
            f"{f' OR {joined}' * or_joined})"
        )
        bounds = [bound for code in batch for bound in (code, f"{code}!")]
        found += map(tuple, sql.rows(connection, statement, bounds))
    return [key for _, key in sorted(found)]


def link_keys(connection: Connection, records: Iterable[int], end: str) -> list[int]:
    """The live or removed relationships that have one of these records at this end."""
    statement = f"SELECT key FROM relationships WHERE {end}_key IN ({{}}) AND state <> 'erased'"
    return [row[0] for row in sql.rows_among(connection, statement, records)]


def absorbed_by(connection: Connection, records: Iterable[int]) -> list[int]:
    statement = "SELECT key FROM records WHERE merged_into IN ({})"
    return [row[0] for row in sql.rows_among(connection, statement, records)]


def last_moves(connection: Connection, records: Iterable[int]) -> dict[int, int | None]:
    """For each that has been in the recycle bin, the import that last moved it in or out."""
    statement = (
        "SELECT subject, import_id FROM revisions WHERE subject IN ({}) "
        "AND action IN ('removed', 'restored') ORDER BY number"
    )
    return dict(sql.rows_among(connection, statement, records))
