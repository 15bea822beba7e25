"""What a harvester sees: public records in the order they changed, and those no longer there."""

from dataclasses import dataclass
from typing import NamedTuple

from fnaa.formats.writing import Format
from fnaa.model.identifiers import key_of, kind_of_key
from fnaa.model.kinds import KINDS, PRODUCING_ENTITIES, ROLE_BLOCKS
from fnaa.registry.permissions import Actor
from fnaa.registry.searching import viewer_for
from fnaa.store import records, sql
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.visibility import Viewer, visible

SETS = (*KINDS, *(f"{PRODUCING_ENTITIES.name}:{role}" for role in ROLE_BLOCKS))


class Harvested(NamedTuple):
    """`record` is None for one that was public, and is now removed, merged or private."""

    key: int
    stamp: str
    record: Record | None

    @property
    def sets(self) -> list[str]:
        kind = kind_of_key(self.key).name
        return [
            kind,
            *(
                f"{kind}:{role}"
                for role in ROLE_BLOCKS
                if self.record and self.record.has_role(role)
            ),
        ]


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
        kinds = frozenset(name for name in format_.kinds if kind in ("", name))
        roles = "".join(
            f" AND r.{name}" for name in ROLE_BLOCKS if name in (role, format_.needs_role)
        )
        where = f"(r.harvest_stamp, r.key) > (?, ?) AND r.harvest_stamp < ?{roles}"
        return self._select(
            actor, kinds, where, [selection.stamp, selection.key, selection.before], count
        )

    def get(self, actor: Actor, identifier: str) -> Harvested | None:
        where = "r.key = ? AND r.harvest_stamp IS NOT NULL"
        return next(
            iter(self._select(actor, frozenset(KINDS), where, [key_of(identifier) or 0], 1)), None
        )

    def _select(
        self, actor: Actor, kinds: frozenset[str], where: str, values: list[object], count: int
    ) -> list[Harvested]:
        kinds &= viewer_for(actor, None).kinds
        statement = (
            f"SELECT r.key, r.harvest_stamp, {visible(Viewer(kinds))} FROM records r WHERE {where} "
            f"AND {visible(Viewer(kinds, kinds), state=None)} ORDER BY 2, 1 LIMIT ?"
        )
        with self.database.reading() as connection:
            found = sql.rows(connection, statement, [*values, count])
            there = records.load(connection, [key for key, _, is_there in found if is_there])
        return [Harvested(key, stamp, there.get(key)) for key, stamp, _ in found]
