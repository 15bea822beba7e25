"""Users and groups, who belongs to which, and what each was granted."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields, replace

from sqlalchemy import Connection

from fnaa.store import counters, sql, tables

USER, GROUP = "user", "group"
ACCESS_VERSION = "access"
"""The counter that every change here raises, so that each worker knows when to look again."""


@dataclass(frozen=True)
class Principal:
    """`title` is a user's full name, or what a group is for."""

    id: int
    kind: str
    name: str
    lowercase_name: str
    created: str
    title: str = ""
    email: str = ""
    disabled: bool = False
    password_hash: str = ""
    openid_subject: str | None = None
    institution: int | None = None


_SELECT = f"SELECT {','.join(field.name for field in fields(Principal))} FROM principals"


def where(connection: Connection, condition: str, *values: object) -> list[Principal]:
    found = sql.rows(connection, f"{_SELECT} WHERE {condition} ORDER BY lowercase_name", values)
    return [Principal(*row) for row in found]


def named(connection: Connection, kind: str, name: str) -> Principal | None:
    if not name.isprintable():
        return None
    return next(
        iter(where(connection, "kind = ? AND lowercase_name = ?", kind, name.lower())), None
    )


def get(connection: Connection, id_: int | None) -> Principal | None:
    return next(iter(where(connection, "id = ?", id_ or 0)), None)


def add(connection: Connection, kind: str, name: str) -> Principal:
    id_ = counters.take(connection, "principals")
    return save(connection, Principal(id_, kind, name, name.lower(), sql.timestamp()))


def save(connection: Connection, principal: Principal) -> Principal:
    row = astuple(replace(principal, disabled=bool(principal.disabled)))
    sql.upsert(connection, tables.principals, [row])
    counters.take(connection, ACCESS_VERSION)
    return principal


def delete(connection: Connection, id_: int) -> None:
    sql.run(connection, "DELETE FROM memberships WHERE member_id = ? OR group_id = ?", [id_, id_])
    sql.run(connection, "DELETE FROM access_requests WHERE user_id = ?", [id_])
    sql.run(connection, "DELETE FROM grants WHERE principal_id = ?", [id_])
    for table in ("tokens", "watches", "watchers"):
        sql.run(connection, f"DELETE FROM {table} WHERE user_id = ?", [id_])
    sql.run(connection, "DELETE FROM principals WHERE id = ?", [id_])
    counters.take(connection, ACCESS_VERSION)


def groups_of(connection: Connection, member_id: int) -> list[Principal]:
    return where(
        connection, "id IN (SELECT group_id FROM memberships WHERE member_id = ?)", member_id
    )


def members_of(connection: Connection, group_id: int) -> list[Principal]:
    return where(
        connection, "id IN (SELECT member_id FROM memberships WHERE group_id = ?)", group_id
    )


def users_within(connection: Connection, holder_ids: list[int]) -> list[Principal]:
    """The enabled users among these principals, or inside them however deeply."""
    inside = (
        "WITH RECURSIVE inside (id) AS "
        f"(SELECT id FROM principals WHERE id IN ({sql.marks(holder_ids)}) "
        "UNION SELECT member_id FROM memberships JOIN inside ON group_id = inside.id) "
        "SELECT id FROM inside"
    )
    return where(connection, f"kind = 'user' AND NOT disabled AND id IN ({inside})", *holder_ids)


def set_membership(connection: Connection, member_id: int, group_id: int, belongs: bool) -> None:
    if belongs:
        sql.upsert(connection, tables.memberships, [(member_id, group_id)])
    else:
        statement = "DELETE FROM memberships WHERE member_id = ? AND group_id = ?"
        sql.run(connection, statement, [member_id, group_id])
    counters.take(connection, ACCESS_VERSION)


def granted_to(connection: Connection, principal_id: int) -> frozenset[str]:
    statement = "SELECT permission FROM grants WHERE principal_id = ?"
    return frozenset(row[0] for row in sql.rows(connection, statement, [principal_id]))


def holders_of(connection: Connection, permission: str) -> list[int]:
    statement = "SELECT principal_id FROM grants WHERE permission = ?"
    return [row[0] for row in sql.rows(connection, statement, [permission])]


def set_grants(connection: Connection, principal_id: int, permissions: Iterable[str]) -> None:
    sql.run(connection, "DELETE FROM grants WHERE principal_id = ?", [principal_id])
    sql.insert(connection, tables.grants, [(principal_id, name) for name in sorted(permissions)])
    counters.take(connection, ACCESS_VERSION)
