"""What a harvester sees: public records in the order they changed, and those no longer there."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.formats.writing import Format
from fnaa.model.elements import MAINTAINER
from fnaa.model.identifiers import identifier_of, key_of, key_range, kind_of_key
from fnaa.model.kinds import KINDS, PRODUCING_ENTITIES, ROLE_BLOCKS
from fnaa.registry.permissions import Actor
from fnaa.registry.searching import viewer_for
from fnaa.store import harvest, maintainers, records
from fnaa.store.database import Database
from fnaa.store.records import Record

SETS = (*KINDS, *(f"{PRODUCING_ENTITIES.name}:{role}" for role in ROLE_BLOCKS))
_ABOVE_INSTITUTIONS = (MAINTAINER, f"{MAINTAINER}:fnaa", f"{MAINTAINER}:fnaa:p")
"""Each colon in a set's name is a level, and a set has the records of those below it."""


class Harvested(NamedTuple):
    """`record` is None for one that was there, and is now removed, merged, private or out of a
    role or an institution that was asked for. `roles` and `maintainers` are all those that it has
    been published with."""

    key: int
    stamp: str
    record: Record | None
    roles: frozenset[str] = frozenset()
    maintainers: frozenset[int] = frozenset()

    @property
    def sets(self) -> list[str]:
        """A deleted one is to be taken out of every set that it was in."""
        kind, has = kind_of_key(self.key).name, self.record.has_role if self.record else None
        roles = (role for role in ROLE_BLOCKS if (has(role) if has else role in self.roles))
        institutions = [self.record.maintainer] if self.record else sorted(self.maintainers)
        return [
            kind,
            *(f"{kind}:{role}" for role in roles),
            *map(_set_of, filter(None, institutions)),
        ]

    def in_format(self, format_: Format) -> "Harvested | None":
        """None if the format has never suited it."""
        needed = _needed_roles(format_)
        has_suited = kind_of_key(self.key).name in format_.kinds and needed <= self.roles
        return self._in_roles(needed) if has_suited else None

    def _in_roles(self, roles: set[str]) -> "Harvested":
        is_there = self.record and all(map(self.record.has_role, roles))
        return self if is_there else self._replace(record=None)

    def _kept_by(self, institutions: range | None) -> "Harvested":
        """One that has been given away is not to be taken out of its new institution's set."""
        if not (institutions and self.record) or (self.record.maintainer or 0) in institutions:
            return self
        return self._replace(record=None, maintainers=self.maintainers - {self.record.maintainer})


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
        institutions = _institutions_in(selection.set)
        if not (institutions or selection.set in ("", *SETS)):
            return []
        kind, _, role = ("" if institutions else selection.set).partition(":")
        kinds = frozenset(k for k in format_.kinds if kind in ("", k))
        viewer = viewer_for(actor, None).kept_to(kinds)
        roles, start = _needed_roles(format_, role), (selection.stamp, selection.key)
        with self.database.reading(steady=True) as connection:
            headers = harvest.after(
                connection, viewer, roles, start, selection.before, count, institutions
            )
            found = _with_records(connection, headers)
        return [item._kept_by(institutions)._in_roles(roles) for item in found]

    def sets_of_institutions(self, actor: Actor) -> dict[str, str]:
        """Those with published records, each with its name, or else its identifier."""
        viewer = viewer_for(actor, None)
        with self.database.reading() as connection:
            keys = maintainers.with_records(connection, viewer)
            names = maintainers.names(connection, actor.viewer.public_only(), keys)
        return {_set_of(key): names.get(key, identifier_of(key)) for key in keys}

    def get(self, actor: Actor, identifier: str) -> Harvested | None:
        viewer = viewer_for(actor, None)
        with self.database.reading(steady=True) as connection:
            headers = harvest.get(connection, viewer, key_of(identifier) or 0)
            return next(iter(_with_records(connection, headers)), None)


def _set_of(institution: int) -> str:
    return f"{MAINTAINER}:{identifier_of(institution)}"


def _institutions_in(set_: str) -> range | None:
    """Their keys; None for a set of another sort."""
    if set_ in _ABOVE_INSTITUTIONS:
        return range(*key_range(PRODUCING_ENTITIES.name))
    above, _, identifier = set_.partition(":")
    key = key_of(identifier) if above == MAINTAINER else None
    return range(key, key + 1) if key else None


def _needed_roles(format_: Format, role_of_set: str = "") -> set[str]:
    return ROLE_BLOCKS.keys() & {format_.needs_role, role_of_set}


def _with_records(connection: Connection, headers: list[harvest.Header]) -> list[Harvested]:
    there = records.load(connection, [header.key for header in headers if header.is_published])
    return [Harvested(h.key, h.stamp, there.get(h.key), h.roles, h.maintainers) for h in headers]
