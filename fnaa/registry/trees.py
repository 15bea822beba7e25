"""Going down a tree of functions or of units of description, level by level."""

from dataclasses import dataclass, field

from fnaa.formats.source_dates import DASH, iso_as_text, shortest, signed
from fnaa.model.elements import Kind
from fnaa.model.kinds import EXTERNAL_RESOURCES, RELATIONSHIPS
from fnaa.model.relationship_types import PART_OF
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.searching import viewer_for
from fnaa.store import neighbours, records
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.trees import Inferred, Tree


@dataclass(frozen=True)
class Branch:
    """A record, and how many parts it has."""

    record: Record
    size: int


@dataclass(frozen=True)
class Place:
    """Where a record is in its tree. What is `inferred` is only what the record leaves unsaid."""

    ancestors: list[Record] = field(default_factory=list)
    parts: Page[Branch] = field(default_factory=lambda: Page(0, []))
    inferred: Inferred = field(default_factory=Inferred)


def years_text(inferred: Inferred, before_christ: str = "BC") -> str:
    if not inferred.dates:
        return ""
    first, last = (
        iso_as_text(signed(shortest(inferred.dates[is_end], is_end)), before_christ)
        for is_end in (False, True)
    )
    return first if first == last else f"{first} {DASH} {last}".strip()


def inferred_for(tree: Tree, record: Record) -> Inferred:
    return tree.inferred(record.key, *_unsaid(record))


def left_unsaid(record: Record, inferred: Inferred) -> Inferred:
    dates, extent = _unsaid(record)
    return Inferred(inferred.dates if dates else None, inferred.extent if extent else ())


def _unsaid(record: Record) -> tuple[bool, bool]:
    """Whether it is a unit with no dates, and whether one with no extent."""
    is_unit, document = record.kind is EXTERNAL_RESOURCES, record.document
    return is_unit and "dates" not in document, is_unit and "extent" not in document


class Trees:
    def __init__(self, database: Database) -> None:
        self.database = database

    def tops(self, actor: Actor, kind: Kind, window: Window) -> Page[Branch]:
        actor.require(Operation.READ.on(RELATIONSHIPS))
        with self.database.reading() as connection:
            tree = Tree(connection, viewer_for(actor, kind, include_private=True), kind)
            total, keys = tree.tops(*window)
            return Page(total, _branches(tree, keys))

    def place(self, actor: Actor, record: Record, window: Window) -> Place:
        if not (viewer := actor.viewer_of_links()):
            return Place()
        with self.database.reading() as connection:
            tree = Tree(connection, viewer, record.kind)
            total = neighbours.total(
                connection, viewer, record.key, PART_OF[record.kind.name], ("range",)
            )
            return Place(
                records.in_order(connection, tree.ancestors(record.key)),
                Page(total, _branches(tree, tree.parts(record.key, *window))),
                inferred_for(tree, record) if total else Inferred(),
            )


def _branches(tree: Tree, keys: list[int]) -> list[Branch]:
    sizes = tree.sizes(keys)
    return [Branch(r, sizes.get(r.key, 0)) for r in records.in_order(tree.connection, keys)]
