"""Giving the records that a search finds to another institution."""

from typing import NamedTuple

from fnaa.registry import records
from fnaa.registry.permissions import Actor, Permission
from fnaa.registry.searching import far_ends_for, viewer_for
from fnaa.search.hits import Search
from fnaa.search.query import Query
from fnaa.store.database import Database
from fnaa.store.records import NOBODY, Write, in_order
from fnaa.store.values import batches

_BATCH = 100


class Tally(NamedTuple):
    """`changed` leaves out the records found that had the maintainer already."""

    found: int
    changed: int


class Transfers:
    def __init__(self, database: Database) -> None:
        self.database = database

    def transfer(
        self,
        actor: Actor,
        query: Query,
        maintainer: str | None,
        note: str | None = None,
        preview: bool = False,
    ) -> Tally:
        """Private records too. Others write meanwhile. Do it again to finish one cut short."""
        actor.require(Permission.CHANGE_MAINTAINERS)
        credit, viewer = records.credit_for(actor, note), viewer_for(actor, None, True)
        with self.database.reading() as connection:
            taker = records.institution_named(connection, actor, maintainer, "maintainer")
            found = Search(connection, viewer, query, far_ends_for(actor, True)).maintainers()
        keys = [key for key, present in found.items() if (present or NOBODY) != taker]
        if preview:
            return Tally(len(found), len(keys))
        changed = 0
        for batch in batches(keys, _BATCH):
            with self.database.writing() as connection:
                # It may have been merged or removed since, and so may the records.
                taker = records.institution_named(connection, actor, maintainer, "maintainer")
                writes = [
                    Write("updated", record, record.document, maintainer=taker)
                    for record in in_order(connection, batch)
                    if record.state == "live"
                    and record.is_seen_by(viewer)
                    and (record.maintainer or NOBODY) != taker
                ]
                changed += len(records.write(connection, writes, credit, joins=False))
        return Tally(len(found), changed)
