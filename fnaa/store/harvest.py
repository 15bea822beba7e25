"""The records that the public has ever seen, in the order in which they last changed.

Every viewer here is one of public records alone.
"""

from collections.abc import Collection, Iterable
from itertools import compress
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.model.kinds import ROLE_BLOCKS
from fnaa.store import maintainers, sql, tables
from fnaa.store.visibility import PUBLIC, Viewer, visible


class Header(NamedTuple):
    """`roles` and `maintainers` are all that the record has been published with, now or before."""

    key: int
    stamp: str
    is_published: bool
    roles: frozenset[str]
    maintainers: frozenset[int] = frozenset()


def after(
    connection: Connection,
    viewer: Viewer,
    roles: Collection[str],
    start: tuple[str, int],
    before: str,
    count: int,
    institutions: range | None = None,
) -> list[Header]:
    """After a stamp and key and before another stamp: those ever published in all these roles,
    and by one of these institutions."""
    in_roles = "".join(f" AND {_ever_in(role)}" for role in ROLE_BLOCKS if role in roles)
    where = f"(r.harvest_stamp, r.key) > (?, ?) AND r.harvest_stamp < ?{in_roles}"
    if institutions:
        among = f"BETWEEN {institutions[0]} AND {institutions[-1]}"
        where += f" AND ((r.maintainer {among} AND {visible(viewer)}) OR {_has_left(among)})"
    return _select(connection, viewer, where, [*start, before], count)


def get(connection: Connection, viewer: Viewer, key: int) -> list[Header]:
    """One, or none."""
    return _select(connection, viewer, "r.key = ? AND r.harvest_stamp IS NOT NULL", [key], 1)


def add_former_roles(connection: Connection, lost: Iterable[tuple[int, str]]) -> None:
    """Each is a record, and a role in which the public no longer sees it."""
    sql.upsert(connection, tables.former_roles, [*lost])


def _ever_in(role: str) -> str:
    # A role that a record took on in private is not to be told.
    former = f"SELECT record FROM former_roles WHERE role = '{role}'"
    return f"((r.{role} AND {visible(PUBLIC)}) OR r.key IN ({former}))"


def _ever_seen(viewer: Viewer) -> str:
    """Whoever harvests only their own institution's records must hear of those that leave it."""
    seen = visible(viewer.whether_public_or_not(), state=None)
    if not viewer.own:
        return seen
    own = visible(viewer.own.whether_public_or_not(), state=None)
    return f"({seen} OR ({own} AND {_has_left(f'= {viewer.institution:d}')}))"


def _has_left(which: str) -> str:
    return f"r.key IN (SELECT record FROM former_maintainers WHERE maintainer {which} AND public)"


def _select(
    connection: Connection, viewer: Viewer, where: str, values: list[object], count: int
) -> list[Header]:
    statement = (
        f"SELECT r.key, r.harvest_stamp, {visible(viewer)}, r.maintainer, "
        f"{','.join(map(_ever_in, ROLE_BLOCKS))} "
        f"FROM records r WHERE {where} AND {_ever_seen(viewer)} "
        "ORDER BY 2, 1 LIMIT ?"
    )
    found = sql.rows(connection, statement, [*values, count])
    former = maintainers.formerly_publishing(connection, (row[0] for row in found))
    return [
        Header(
            key,
            stamp,
            bool(is_published),
            frozenset(compress(ROLE_BLOCKS, in_roles)),
            frozenset(former[key] + [maintainer] * bool(is_published and maintainer)),
        )
        for key, stamp, is_published, maintainer, *in_roles in found
    ]
