"""An institution and what it maintains, as the public and as its own people see that."""

from dataclasses import dataclass

from sqlalchemy import Connection

from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.kinds import KINDS, PRODUCING_ENTITIES
from fnaa.registry import history
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation, Permission
from fnaa.registry.searching import far_ends_for
from fnaa.search.hits import Search
from fnaa.search.query import MaintainedBy, OfKind, Query, SortKey, WithWarnings
from fnaa.store import institutions, maintained, records
from fnaa.store.database import Database
from fnaa.store.maintained import LastChange
from fnaa.store.records import Record
from fnaa.store.visibility import Viewer

CURATING = [*Operation.UPDATE.on_any_kind(), *Operation.DECIDE.on_any_kind()]
OVERSEEING = [*CURATING, Permission.READ_USERS.value]
"""Any of these, held everywhere, opens every institution's working page."""

_SHOWN = 6


@dataclass(frozen=True)
class Institution:
    """It has no `record` for a member from whom that is hidden."""

    key: int
    record: Record | None

    @property
    def identifier(self) -> str:
        return identifier_of(self.key)


@dataclass(frozen=True)
class Showcase:
    """What an institution has published: how many of each kind, and the first few."""

    counts: dict[str, int]
    records: list[Record]


@dataclass(frozen=True)
class Stock:
    """An institution's records by kind. `with_warnings` is only for those who could mend them."""

    public: dict[str, int]
    private: dict[str, int]
    with_warnings: Page[Record] | None


class Institutions:
    def __init__(self, database: Database) -> None:
        self.database = database

    def seen(self, actor: Actor, key: int | None) -> Record | None:
        """A record's maintainer, or a user's institution, unless it is hidden from the actor."""
        if not key:
            return None
        with self.database.reading() as connection:
            found = records.get(connection, key)
        return found if found and found.state == "live" and found.is_seen_by(actor.viewer) else None

    def showcase(self, actor: Actor, record: Record) -> Showcase | None:
        if record.kind is not PRODUCING_ENTITIES:
            return None
        viewer = actor.searcher.public_only()
        with self.database.reading() as connection:
            if not (first := Search(connection, viewer, _records_of(record.key)).keys(0, _SHOWN)):
                return None
            counts = _counts(connection, viewer, record.key)
            return Showcase(counts, records.in_order(connection, first))

    def has_working_page(self, actor: Actor, record: Record) -> bool:
        """One that is worth this actor's opening."""
        if record.key == actor.institution:
            return True
        if record.kind is not PRODUCING_ENTITIES or not actor.may(*OVERSEEING):
            return False
        with self.database.reading() as connection:
            return record.maintainer == record.key or institutions.is_in_use(connection, record.key)

    def page(self, actor: Actor, window: Window) -> Page[tuple[Record, int]]:
        actor.require(*OVERSEEING)
        with self.database.reading() as connection:
            return Page(*maintained.institutions(connection, actor.viewer, *window))

    def open(self, actor: Actor, identifier: str) -> Institution:
        """For its members, and for those who oversee them all."""
        if actor.institution and key_of(identifier) == actor.institution:
            return Institution(actor.institution, self.seen(actor, actor.institution))
        with self.database.reading() as connection:
            found = history.follow(connection, actor, PRODUCING_ENTITIES.name, identifier)
        if found.key != actor.institution:
            actor.require(*OVERSEEING)
        assert isinstance(found, Record)
        return Institution(found.key, found)

    def stock(self, actor: Actor, institution: Institution) -> Stock:
        key, viewer, with_warnings = institution.key, actor.searcher, None
        with self.database.reading() as connection:
            public = _counts(connection, viewer.public_only(), key)
            every = _counts(connection, viewer, key)
            if actor.at(key).may(*CURATING):
                query = _records_of(key).narrowed(WithWarnings())
                search = Search(connection, viewer, query, far_ends_for(actor, True))
                total, keys = search.page(0, _SHOWN)
                with_warnings = Page(total, records.in_order(connection, keys))
        private = {kind: count - public.get(kind, 0) for kind, count in every.items()}
        return Stock(public, private, with_warnings)

    def changes(self, actor: Actor, institution: Institution, window: Window) -> Page[LastChange]:
        """The last change to each of its records whose history the actor may read."""
        viewer = actor.viewer_for(Operation.HISTORY)
        restores = actor.at(institution.key).kinds_for(Operation.RESTORE)
        with self.database.reading() as connection:
            found = maintained.last_changes(
                connection, institution.key, viewer, viewer.kept_to(restores), *window
            )
        return Page(*found)


def _records_of(institution: int) -> Query:
    return Query(MaintainedBy(institution), (SortKey("identifier"),))


def _counts(connection: Connection, viewer: Viewer, institution: int) -> dict[str, int]:
    query = _records_of(institution)
    counts = {k: Search(connection, viewer, query.narrowed(OfKind(k))).count() for k in KINDS}
    return {kind: count for kind, count in counts.items() if count}
