"""What the XML around a record says of it: an OAI-PMH header, or that it is for internal use."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from fnaa.errors import Malformed
from fnaa.formats import safe_xml
from fnaa.formats.audience import Withheld, is_within_internal
from fnaa.formats.oai_identifiers import envelope_of
from fnaa.formats.reading import (
    Deletion,
    Item,
    Refused,
    Skipped,
    Source,
    SourceRecord,
    SourceRelationship,
)
from fnaa.formats.safe_xml import Events, Node, local_name
from fnaa.formats.xml_tracking import child
from fnaa.messages import Message

OAI_PMH, SRU = "oai-pmh", "sru"
"""The formats of a reply whose first record, if any, is in no other."""

_EventReader = Callable[[Events], Iterator[Item]]


class Header(NamedTuple):
    """`record` is the element around the header and its metadata."""

    node: Node = None
    record: Node = None
    identifier: str = ""
    is_deleted: bool = False

    @classmethod
    def of(cls, node: Node, base_url: str = "") -> "Header":
        identifier = envelope_of((node.findtext("{*}identifier") or "").strip(), base_url)
        is_deleted = node.get("status", "").strip().lower() == "deleted"
        return cls(node, node.getparent(), identifier, is_deleted)

    @classmethod
    def of_repox(cls, record: Node) -> "Header":
        """REPOX exports say in a record's attributes what OAI-PMH says in its header."""
        is_deleted = record.get("deleted", "").strip().lower() in ("true", "1")
        return cls(record, record, record.get("id", "").strip(), is_deleted)

    def deletion(self) -> Deletion | Refused:
        if not self.identifier:
            return Refused(Message("The deleted header has no identifier."), self.node.sourceline)
        return Deletion(self.identifier, self.node.sourceline)


class Metadata(NamedTuple):
    """One record of a reply. Its events must be used before the next record is asked for.

    `shift` is what the lines of its elements fall short of those of the file.
    """

    format: str
    header: Header
    line: int
    events: Events
    is_internal: bool = False
    shift: int = 0


@dataclass(frozen=True)
class Enclosed(Source):
    """A stretch of a reply whose records are in one format, and what is to be said between them."""

    parts: Iterator[Metadata | Item] = field(default_factory=lambda: iter(()))


def is_header(node: Node) -> bool:
    if local_name(node) != "header" or (parent := node.getparent()) is None:
        return False
    is_like_one = "status" in node.attrib or child(node, "identifier") is not None
    return is_like_one and local_name(parent) in ("record", "ListIdentifiers")


def items(source: Source, names: Collection[str] | None, read: _EventReader) -> Iterator[Item]:
    """What `read` makes of the elements with these names, or of all, and the deletions among them.

    A reader that gets its events from here also reads its format inside any reply.
    """
    if not isinstance(source, Enclosed):
        warnings: list[str] = []
        yield from with_warnings(_in_file(source, names, read, warnings), warnings)
        return
    for part in source.parts:
        if isinstance(part, Metadata):
            yield from _in_metadata(part, names, read)
        else:
            yield part


def with_warnings(found: Iterator[Item], warnings: list[str]) -> Iterator[Item]:
    """Gives each record the warnings that have come up while it was read."""
    failure = None
    try:
        for item in found:
            if warnings and isinstance(item, SourceRecord | SourceRelationship):
                item.warnings += warnings
                warnings.clear()
            yield item
    except Malformed as error:
        failure = error
    yield from map(Skipped, warnings)
    if failure:
        raise failure


def _in_metadata(
    metadata: Metadata, names: Collection[str] | None, read: _EventReader
) -> Iterator[Item]:
    item = None
    for item in _under(metadata.header, metadata.events, names, read):
        item.line = item.line + metadata.shift if item.line else metadata.line
        if isinstance(item, SourceRecord):
            Withheld(is_private=metadata.is_internal).apply_to(item)
        yield item
    if item is None:
        reason = Message("The record holds nothing in the format {name}.", name=metadata.format)
        yield Refused(reason, metadata.line)


def _in_file(
    source: Source, names: Collection[str] | None, read: _EventReader, warnings: list[str]
) -> Iterator[Item]:
    """A file that starts as no reply may still have had one appended."""
    with source.open() as stream:
        events = safe_xml.events(stream, names and (*names, "header", "record"), warnings)
        for header, run in groupby(events, _Headers(names or ()).over):
            if header.is_deleted:
                yield header.deletion()
                for event, node in run:
                    if event == "end":
                        safe_xml.release(node)
            else:
                yield from _under(header, run, names, read)


class _Headers:
    """Follows a file's events, to know which header they come under."""

    def __init__(self, names: Collection[str]) -> None:
        # MARC's `record` has the same name as OAI-PMH's.
        self.own = {*names} - {"record"}
        self.header = Header()

    def over(self, step: tuple[str, Node]) -> Header:
        event, node = step
        if event == "start":
            return self.header
        if node is self.header.record:
            self.header = Header()
        elif is_header(node) and self.own.isdisjoint(map(local_name, node.iterancestors())):
            self.header = Header.of(node)
        return self.header


def _under(
    header: Header, run: Events, names: Collection[str] | None, read: _EventReader
) -> Iterator[Item]:
    last = checked = None

    def wanted() -> Events:
        nonlocal last
        for event, node in run:
            if node is header.node:
                safe_xml.release(node)
            elif names is None or local_name(node) in names:
                last = node
                yield event, node

    for item in read(wanted()):
        if isinstance(item, SourceRecord):
            item.envelope = header.identifier
            # A reader gives its records at the end of their outermost element.
            if last is not checked:
                checked, withheld = last, Withheld(is_private=is_within_internal(last))
            withheld.apply_to(item)
        yield item


def read_reply(source: Source) -> Iterator[Item]:
    """Everything in a reply."""
    from fnaa.formats.readers import READERS  # It is made of the readers, which import this.

    return READERS[OAI_PMH](source)
