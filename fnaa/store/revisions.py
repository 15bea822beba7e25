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
    import_id: int | None = None


class Version(NamedTuple):
    """What one write leaves in the history."""

    subject: int
    number: int
    action: str
    at: str
    public: bool
    document: str


def add(connection: Connection, versions: list[Version], credit: Credit) -> None:
    by = (credit.author, credit.note, credit.import_id)
    sql.insert(connection, tables.revisions, [(*v[:4], *by, *v[4:]) for v in versions])


def document(connection: Connection, subject: int, number: int) -> Document | None:
    statement = "SELECT document FROM revisions WHERE subject = ? AND number = ?"
    found = sql.scalar(connection, statement, [subject, number]) if number < 2**31 else None
    return orjson.loads(found) if found else None
