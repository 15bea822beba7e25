"""Matching names, and the queue of likely duplicates."""

from dataclasses import dataclass

from sqlalchemy import Connection

from fnaa.errors import Invalid
from fnaa.messages import Message
from fnaa.model.elements import Document, Kind
from fnaa.model.kinds import KINDS
from fnaa.registry import duplicate_scan
from fnaa.registry.duplicate_scan import LIKELY as LIKELY
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.records import find
from fnaa.registry.searching import viewer_for
from fnaa.registry.work_lists import is_kept_to_own
from fnaa.search.matching import Match, Matcher, Sought
from fnaa.store import duplicates, records
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.visibility import EVERYTHING, Viewer

REVIEWING = [*Operation.MERGE.on_any_kind(), *Operation.PROPOSE_MERGE.on_any_kind()]


@dataclass(frozen=True)
class Pair:
    first: Record
    second: Record
    score: float
    reasons: list[str]


def likely_duplicates(
    connection: Connection, viewer: Viewer, kind: Kind, document: Document
) -> list[Match]:
    return duplicates_by(Matcher(connection), viewer, kind, document)


def duplicates_by(matcher: Matcher, viewer: Viewer, kind: Kind, document: Document) -> list[Match]:
    """For many records in a row: a matcher counts each word once."""
    found = matcher.matches(viewer.only(kind.name), Sought.like(kind, document), 5)
    return [match for match in found if match.score >= LIKELY]


class Duplicates:
    def __init__(self, database: Database) -> None:
        self.database = database

    def match(
        self,
        actor: Actor,
        kind: Kind | None,
        sought: Sought,
        limit: int = 10,
        private: bool = False,
    ) -> list[Match]:
        viewer = viewer_for(actor, kind, private)
        with self.database.reading() as connection:
            return Matcher(connection).matches(viewer, sought, limit)

    def of(self, actor: Actor, kind: Kind, document: Document) -> list[Match]:
        """For a warning, before a new record is made."""
        with self.database.reading() as connection:
            return likely_duplicates(connection, actor.searcher, kind, document)

    def page(self, actor: Actor, window: Window) -> tuple[Page[Pair], int]:
        """Best first, and how many changes that the actor sees are still to be scanned."""
        actor.at_home.require(*REVIEWING)
        is_own = is_kept_to_own(actor, [*KINDS], Operation.MERGE, Operation.PROPOSE_MERGE)
        maintainer = actor.institution if is_own else None
        pending = self.scan(10, actor.viewer)
        with self.database.reading() as connection:
            total, rows = duplicates.page(connection, actor.viewer, *window, maintainer)
            found = records.load(connection, {key for row in rows for key in row[:2]})
            pairs = [
                Pair(found[a], found[b], score, reasons.split(",")) for a, b, score, reasons in rows
            ]
            return Page(total, pairs), pending

    def dismiss(self, actor: Actor, first: str, second: str) -> None:
        """Remember that two records are not the same. The maintainer of either can tell."""
        actor.at_home.require(*Operation.MERGE.on_any_kind())
        with self.database.writing() as connection:
            one = find(connection, actor, None, first)
            actor.at_home.require(merging := Operation.MERGE.on(one.kind.name))
            if one.key == (other := find(connection, actor, one.kind, second)).key:
                raise Invalid.at("second", Message("expected another record"))
            actor.at(one.maintainer, other.maintainer).require(merging)
            duplicates.dismiss(connection, one.key, other.key)

    def scan(self, batches: int | None = None, viewer: Viewer = EVERYTHING) -> int:
        """Scan what has changed, or some of it. Returns how many changes are left."""
        with self.database.reading() as connection:
            is_wanted = duplicates.is_wanted_to_date(connection)
        if not is_wanted:
            with self.database.writing() as connection:
                duplicates.want_to_date(connection)
        return duplicate_scan.carry_on(self.database, viewer, batches)

    def carry_on(self, batches: int | None = None) -> int:
        return duplicate_scan.carry_on(self.database, EVERYTHING, batches)
