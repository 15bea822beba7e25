"""Searching the records that an actor may see."""

from collections.abc import Iterator
from contextlib import contextmanager

from fnaa.model.elements import Kind
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation
from fnaa.search.hits import Search
from fnaa.search.query import Query
from fnaa.store import records
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.visibility import Viewer


def viewer_for(actor: Actor, kind: Kind | None, include_private: bool = False) -> Viewer:
    """Search finds public records only, unless someone who may see more asks for more."""
    actor.require(*([Operation.SEARCH.on(kind.name)] if kind else Operation.SEARCH.on_any_kind()))
    viewer = actor.searcher.only(kind.name if kind else None)
    return viewer if include_private else viewer.public_only()


class Searching:
    def __init__(self, database: Database) -> None:
        self.database = database

    @contextmanager
    def _search(self, viewer: Viewer, query: Query) -> Iterator[Search]:
        with self.database.reading() as connection:
            yield Search(connection, viewer, query)

    def page(
        self,
        actor: Actor,
        kind: Kind | None,
        query: Query,
        window: Window,
        include_private: bool = False,
    ) -> Page[Record]:
        with self._search(viewer_for(actor, kind, include_private), query) as search:
            total, keys = search.page(*window)
            return Page(total, records.in_order(search.connection, keys))
