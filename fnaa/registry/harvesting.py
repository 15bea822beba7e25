"""What a harvester sees: public records in the order they changed, and those no longer there."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.formats.writing import Format
from fnaa.model.identifiers import key_of, kind_of_key
from fnaa.model.kinds import KINDS, PRODUCING_ENTITIES, ROLE_BLOCKS
from fnaa.registry.permissions import Actor
from fnaa.registry.searching import viewer_for
from fnaa.store import harvest, records
from fnaa.store.database import Database
from fnaa.store.records import Record

SETS = (*KINDS, *(f"{PRODUCING_ENTITIES.name}:{role}" for role in ROLE_BLOCKS))


class Harvested(NamedTuple):
    """`record` is None for one that was there, and is now removed, merged, private or out of a
    role that was asked for. `roles` are all those that it has been published in."""

    key: int
    stamp: str
    record: Record | None
    roles: frozenset[str] = frozenset()

    @property
    def sets(self) -> list[str]:
        """A deleted one is to be taken out of every set that it was in."""
        kind, has = kind_of_key(self.key).name, self.record.has_role if self.record else None
        roles = (role for role in ROLE_BLOCKS if (has(role) if has else role in self.roles))
        return [kind, *(f"{kind}:{role}" for role in roles)]

    def in_format(self, format_: Format) -> "Harvested | None":
        """None if the format has never suited it."""
        needed = _needed_roles(format_)
        has_suited = kind_of_key(self.key).name in format_.kinds and needed <= self.roles
        return self._in_roles(needed) if has_suited else None

    def _in_roles(self, roles: set[str]) -> "Harvested":
        is_there = self.record and all(map(self.record.has_role, roles))
        return self if is_there else self._replace(record=None)


@dataclass(frozen=True)
class Selection:
    """After a stamp and key, and before another stamp. This keeps the last page cheap."""

    stamp: str = ""
    key: int = 0
    before: str = "~"
    set: str = ""


class Harvesting:
    def __init__(self, database: Database) -> None:
        self.database = database

    def next(
        self, actor: Actor, format_: Format, selection: Selection, count: int
    ) -> list[Harvested]:
        kind, _, role = selection.set.partition(":")
        kinds = viewer_for(actor, None).kinds & {k for k in format_.kinds if kind in ("", k)}
        roles, start = _needed_roles(format_, role), (selection.stamp, selection.key)
        with self.database.reading(steady=True) as connection:
            headers = harvest.after(connection, kinds, roles, start, selection.before, count)
            return [item._in_roles(roles) for item in _with_records(connection, headers)]

    def get(self, actor: Actor, identifier: str) -> Harvested | None:
        kinds = viewer_for(actor, None).kinds
        with self.database.reading(steady=True) as connection:
            headers = harvest.get(connection, kinds, key_of(identifier) or 0)
            return next(iter(_with_records(connection, headers)), None)


def _needed_roles(format_: Format, role_of_set: str = "") -> set[str]:
    return ROLE_BLOCKS.keys() & {format_.needs_role, role_of_set}


def _with_records(connection: Connection, headers: list[harvest.Header]) -> list[Harvested]:
    there = records.load(connection, [header.key for header in headers if header.is_published])
    return [Harvested(h.key, h.stamp, there.get(h.key), h.roles) for h in headers]
