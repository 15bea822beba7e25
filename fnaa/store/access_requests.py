"""Requests to join an institution."""

from dataclasses import astuple, dataclass, fields

from sqlalchemy import Connection

from fnaa.store import counters, sql, tables

WAITING, ACCEPTED, REJECTED, WITHDRAWN = STATES = ("submitted", "accepted", "rejected", "withdrawn")


@dataclass(frozen=True)
class AccessRequest:
    """`destination` is the portal's page that the user wanted, and `answer` the decider's note."""

    id: int
    user_id: int
    institution: int
    state: str
    note: str
    destination: str
    created: str
    modified: str
    decider: str = ""
    group_name: str = ""
    answer: str = ""


@dataclass(frozen=True)
class RequestFilter:
    id: int | None = None
    user_id: int | None = None
    institution: int | None = None
    states: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reader:
    """Sees their own requests, and those to one institution or to all."""

    user_id: int | None = None
    institution: int | None = None
    sees_all: bool = False


EVERY = Reader(sees_all=True)
_COLUMNS = ",".join(field.name for field in fields(AccessRequest))


def add(
    connection: Connection, user_id: int, institution: int, note: str, destination: str
) -> AccessRequest:
    id_, now = counters.take(connection, "access_requests"), sql.timestamp()
    request = AccessRequest(id_, user_id, institution, WAITING, note, destination, now, now)
    save(connection, request)
    return request


def save(connection: Connection, request: AccessRequest) -> None:
    sql.upsert(connection, tables.access_requests, [astuple(request)])


def _where(reader: Reader, wanted: RequestFilter) -> tuple[str, list[object]]:
    conditions = ["TRUE"]
    values: list[object] = []
    if not reader.sees_all:
        conditions.append("(user_id = ? OR institution = ?)")
        values += [reader.user_id or 0, reader.institution or 0]
    for column in ("id", "user_id", "institution"):
        if (value := getattr(wanted, column)) is not None:
            conditions.append(f"{column} = ?")
            values.append(value)
    if wanted.states:
        conditions.append(f"state IN ({sql.marks(wanted.states)})")
        values += wanted.states
    return " AND ".join(conditions), values


def count(connection: Connection, reader: Reader, wanted: RequestFilter) -> int:
    where, values = _where(reader, wanted)
    return int(
        sql.scalar(connection, f"SELECT count(*) FROM access_requests WHERE {where}", values)
    )


def latest(
    connection: Connection, reader: Reader, wanted: RequestFilter, offset: int = 0, limit: int = 100
) -> list[AccessRequest]:
    where, values = _where(reader, wanted)
    statement = (
        f"SELECT {_COLUMNS} FROM access_requests WHERE {where} ORDER BY id DESC LIMIT ? OFFSET ?"
    )
    found = sql.rows(connection, statement, [*values, limit, offset])
    return [AccessRequest(*row) for row in found]
