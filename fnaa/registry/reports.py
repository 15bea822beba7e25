"""The reports that archives print: a guide to the fonds, an inventory, the list of producers."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from sqlalchemy import Connection

from fnaa.errors import Invalid
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.extents import quantities
from fnaa.model.kinds import EXTERNAL_RESOURCES, PRODUCING_ENTITIES, RELATIONSHIPS
from fnaa.model.relationships import other_end
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.records import find
from fnaa.registry.trees import left_unsaid, years_text
from fnaa.store import neighbours, records
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.trees import Inferred, Tree
from fnaa.store.values import batches
from fnaa.store.visibility import Viewer

_UNIT = ("identifier", "referenceCode", "title", "level", "dates", "extent", "inferred")
COLUMNS = {
    "guide": (*_UNIT, "creators", "scope"),
    "inventory": ("depth", *_UNIT, "creators", "scope"),
    "producers": ("identifier", "name", "entityType", "dates", "holdings"),
}
_ABOUT = {
    "guide": PRODUCING_ENTITIES,
    "inventory": EXTERNAL_RESOURCES,
    "producers": PRODUCING_ENTITIES,
}
_MOST_NAMES = 50


@dataclass(frozen=True)
class Report:
    """`lines` are each row's depth and record. The rows are read as they are asked for."""

    name: str
    subject: Record | None
    viewer: Viewer
    lines: list[tuple[int, int]]


class Reports:
    def __init__(self, database: Database) -> None:
        self.database = database

    def open(self, actor: Actor, name: str, identifier: str | None) -> Report:
        """A guide is about a holder, and an inventory about a unit. Producers may be a holder's."""
        actor.require(Operation.READ.on(RELATIONSHIPS))
        if not identifier and name != "producers":
            raise Invalid.at(
                "record", Message("expected the identifier of the record to report on")
            )
        viewer = actor.viewer
        with self.database.reading() as connection:
            subject = find(connection, actor, _ABOUT[name], identifier) if identifier else None
            if subject and name == "inventory":
                below = Tree(connection, viewer, EXTERNAL_RESOURCES).descendants(subject.key)
                return Report(name, subject, viewer, [*chain([(0, subject.key)], below)])
            keys = None
            if subject:
                keys = neighbours.ends(connection, viewer, "isHolderOf", "range", [subject.key])
            if name == "producers":
                keys = neighbours.ends(connection, viewer, "isCreatorOf", "domain", keys)
        return Report(name, subject, viewer, [(0, key) for key in keys or ()])

    def rows(self, report: Report, window: Window | None = None) -> Iterator[Document]:
        lines = report.lines[window.offset : sum(window)] if window else report.lines
        # For all the rows at once: a level's totals are made from those of the level below.
        with self.database.reading() as connection:
            tree = Tree(connection, report.viewer, EXTERNAL_RESOURCES)
            inferred = tree.inferred_for_each(*tree.silent_wholes(key for _, key in lines))
        for batch in batches(lines, 500):
            with self.database.reading() as connection:
                rows = [*_rows(connection, report, batch, inferred)]
            yield from rows

    def page(self, report: Report, window: Window) -> Page[Document]:
        return Page(len(report.lines), [*self.rows(report, window)])


def _rows(
    connection: Connection,
    report: Report,
    lines: list[tuple[int, int]],
    inferred: dict[int, Inferred],
) -> Iterator[Document]:
    viewer, keys = report.viewer, [key for _, key in lines]
    found, near = (
        records.load(connection, keys),
        "domain" if report.name == "producers" else "range",
    )
    links = neighbours.first_of_each(connection, viewer, keys, "isCreatorOf", near, _MOST_NAMES)
    for depth, key in lines:
        record = found[key]
        if record.state != "live" or not record.is_seen_by(viewer):
            continue
        names = [*dict.fromkeys(link.name_at(other_end(near)) for link in links[key])]
        if report.name == "producers":
            row = _producer(record) | {"holdings": names}
        else:
            unsaid = left_unsaid(record, inferred.get(key, Inferred()))
            row = _unit(record, unsaid) | {"depth": depth, "creators": names}
        yield {column: row[column] for column in COLUMNS[report.name]}


def _producer(record: Record) -> Document:
    return {
        "identifier": record.identifier,
        "name": record.name,
        "entityType": record.document.get("entityType", ""),
        "dates": record.dates,
    }


def _unit(record: Record, inferred: Inferred) -> Document:
    document = record.document
    scope = [e["value"] for e in document.get("description", ()) if "type" not in e]
    return {
        "identifier": record.identifier,
        "referenceCode": record.code,
        "title": record.name,
        "level": document.get("levelOfDescription", ""),
        "dates": record.dates or years_text(inferred),
        "extent": quantities(document.get("extent", ())).replace("\n", "; ")
        or "; ".join(inferred.extent),
        "inferred": [name for name, value in inferred._asdict().items() if value],
        "scope": "\n\n".join(scope),
    }
