"""Users and groups, who belongs to which, and what each was granted."""

from dataclasses import dataclass

from sqlalchemy import Connection, insert, select

from fnaa.store import counters, sql, tables

USER, GROUP = "user", "group"
ACCESS_VERSION = "access"
"""The counter that every change here raises, so that each worker knows when to look again."""

_table = tables.principals


@dataclass(frozen=True)
class Principal:
    id: int
    kind: str
    name: str
    lowercase_name: str
    password_hash: str | None
    created: str


def named(connection: Connection, kind: str, name: str) -> Principal | None:
    query = select(_table).where(_table.c.kind == kind, _table.c.lowercase_name == name.lower())
    row = connection.execute(query).first()
    return Principal(**row._asdict()) if row else None


def all_of(connection: Connection, kind: str) -> list[Principal]:
    query = select(_table).where(_table.c.kind == kind).order_by(_table.c.lowercase_name)
    return [Principal(**row._asdict()) for row in connection.execute(query)]


def add(connection: Connection, kind: str, name: str, password_hash: str | None = None) -> int:
    id_ = counters.take(connection, "principals")
    values = {"name": name, "lowercase_name": name.lower(), "password_hash": password_hash}
    connection.execute(insert(_table).values(id=id_, kind=kind, created=sql.timestamp(), **values))
    return id_


def join(connection: Connection, member_id: int, group_id: int) -> None:
    sql.upsert(connection, tables.memberships, [(member_id, group_id)])
    counters.take(connection, ACCESS_VERSION)


def grant(connection: Connection, principal_id: int, permissions: frozenset[str]) -> None:
    sql.upsert(connection, tables.grants, [(principal_id, name) for name in sorted(permissions)])
    counters.take(connection, ACCESS_VERSION)


def permissions_of(connection: Connection, principal_id: int) -> frozenset[str]:
    """Its own, and those of every group that it is in, however indirectly."""
    statement = (
        "WITH RECURSIVE holders (id) AS (SELECT CAST(? AS BIGINT) UNION "
        "SELECT group_id FROM memberships JOIN holders ON member_id = holders.id) "
        "SELECT permission FROM grants JOIN holders ON principal_id = holders.id"
    )
    return frozenset(row[0] for row in sql.rows(connection, statement, [principal_id]))
