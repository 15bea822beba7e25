"""The numbered revisions of records and relationships."""

from dataclasses import dataclass
from typing import NamedTuple

import orjson
from sqlalchemy import Connection

from fnaa.model.elements import Document
from fnaa.store import sql, tables


@dataclass(frozen=True)
class Credit:
    """Who made a change, and why."""

    author: str
    note: str | None = None
    reviewer: str | None = None
    proposal: int | None = None
    import_id: int | None = None


class NewRevision(NamedTuple):
    """What one write leaves in the history."""

    subject: int
    number: int
    action: str
    at: str
    public: bool
    document: str


class Revision(NamedTuple):
    number: int
    action: str
    at: str
    author: str
    note: str | None
    reviewer: str | None
    proposal: int | None
    public: bool


def add(connection: Connection, versions: list[NewRevision], credit: Credit) -> None:
    by = (credit.author, credit.note, credit.reviewer, credit.proposal, credit.import_id)
    sql.insert(connection, tables.revisions, [(*v[:4], *by, *v[4:]) for v in versions])


def document(connection: Connection, subject: int, number: int) -> Document | None:
    statement = "SELECT document FROM revisions WHERE subject = ? AND number = ?"
    found = sql.scalar(connection, statement, [subject, number]) if 0 < number < 2**31 else None
    return orjson.loads(found) if found else None


def of(connection: Connection, subject: int) -> list[Revision]:
    statement = f"SELECT {','.join(Revision._fields)} FROM revisions WHERE subject = ? ORDER BY 1"
    return [Revision(*row) for row in sql.rows(connection, statement, [subject])]


def as_of(connection: Connection, subject: int | None, at: str) -> Revision | None:
    """The revision that was current at that time."""
    earlier = [revision for revision in of(connection, subject or 0) if revision.at <= at]
    return earlier[-1] if earlier else None


def documents_of(connection: Connection, subject: int) -> list[Document]:
    statement = "SELECT document FROM revisions WHERE subject = ? ORDER BY number"
    return [orjson.loads(row[0]) for row in sql.rows(connection, statement, [subject])]


def touched_by(
    connection: Connection, import_id: int, below: int, count: int
) -> list[tuple[int, int, int]]:
    """What an import wrote, from the highest key down, with its first and last revision of each."""
    statement = (
        "SELECT subject, min(number), max(number) FROM revisions "
        "WHERE import_id = ? AND subject < ? GROUP BY 1 ORDER BY 1 DESC LIMIT ?"
    )
    return [*sql.rows(connection, statement, [import_id, below, count])]
