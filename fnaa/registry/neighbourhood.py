"""A record among the others: its relationships by type, and its line of succession."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sqlalchemy import Connection

from fnaa.formats.writing import Description, Format, Link, Site
from fnaa.model.relationship_types import RelationshipType
from fnaa.model.relationships import ENDS, other_end
from fnaa.registry.describing import as_links, describe, maintainers_of
from fnaa.registry.paging import Window
from fnaa.registry.permissions import Actor
from fnaa.store import neighbours, records, relationships
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.visibility import Viewer

_MOST_IN_LINE = 8
"""On each side of a record."""


@dataclass(frozen=True)
class Group:
    """One type as read from one end. `links` is a page of the `total`."""

    type: RelationshipType
    inverse: bool
    total: int
    links: list[Link]


class Neighbourhood:
    def __init__(self, database: Database) -> None:
        self.database = database

    def describe(
        self,
        actor: Actor,
        record: Record,
        format_: Format,
        site: Site,
        private: bool = False,
        with_parts: bool = False,
    ) -> Description:
        """A record that the actor has found, with what the format tells of those around it."""
        return self.describer(actor, [record], format_, site, private, with_parts)(record)

    def describer(
        self,
        actor: Actor,
        found: Iterable[Record],
        format_: Format,
        site: Site,
        private: bool = False,
        with_parts: bool = False,
    ) -> Callable[[Record], Description]:
        """The same for each of these records, whose maintainers are read together."""
        viewer = actor.viewer_of_links(private)
        reader = actor.viewer if private else actor.viewer.public_only()
        maintainers = maintainers_of(self.database, reader, found)
        return lambda record: describe(
            self.database,
            viewer,
            record,
            format_,
            site,
            with_parts,
            maintainers.get(record.maintainer),
        )

    def groups(
        self, actor: Actor, record: Record, window: Window, only: tuple[str, bool] | None = None
    ) -> list[Group]:
        """`only` is a type's name, and whether the record is its range."""
        if not (viewer := actor.viewer_of_links()):
            return []
        with self.database.reading() as connection:
            types, totals = relationships.types(connection), dict[tuple[str, bool], int]()
            for (name, end), total in neighbours.counts(connection, viewer, record.key).items():
                group = (name, end == "range" and not types[name].symmetric)
                totals[group] = totals.get(group, 0) + total
            pages = {}
            for name, inverse in sorted(totals.keys() & {only} if only else totals):
                ends = ENDS if types[name].symmetric else (ENDS[inverse],)
                pages[name, inverse] = neighbours.page(
                    connection, viewer, record.key, name, ends, *window
                )
            links = iter(
                as_links(connection, record.key, [r for page in pages.values() for r in page])
            )
        return [
            Group(types[name], inverse, totals[name, inverse], [next(links) for _ in page])
            for (name, inverse), page in pages.items()
        ]

    def succession(self, actor: Actor, record: Record, groups: list[Group]) -> list[Record]:
        """Predecessors, the record, then successors; nothing when it has neither."""
        names = {
            g.type.name for g in groups if g.type.category == "temporal" and not g.type.symmetric
        }
        if not names:
            return []
        with self.database.reading() as connection:
            before, after = (
                _follow(connection, actor.viewer, record.key, names, end) for end in ENDS
            )
            keys = list(dict.fromkeys([*reversed(before), record.key, *after]))
            return records.in_order(connection, keys) if len(keys) > 1 else []


def _follow(
    connection: Connection, viewer: Viewer, start: int, names: set[str], end: str
) -> list[int]:
    """The records reached by these types from one end, nearest first."""
    reached = [start]
    for key in reached:
        for name in sorted(names):
            for link in neighbours.page(connection, viewer, key, name, (end,), 0, _MOST_IN_LINE):
                far = link.key_at(other_end(end))
                if far and far not in reached and len(reached) <= _MOST_IN_LINE:
                    reached.append(far)
    return reached[1:]
