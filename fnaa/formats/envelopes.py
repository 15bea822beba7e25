"""What the XML around a record says of it: an OAI-PMH header, or that it is for internal use."""

from collections.abc import Callable, Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from fnaa.formats import safe_xml
from fnaa.formats.audience import Withheld, is_within_internal
from fnaa.formats.reading import Deletion, Item, Refused, Source, SourceRecord
from fnaa.formats.safe_xml import Events, Node, local_name
from fnaa.formats.xml_tracking import child

OAI_PMH = "oai-pmh"
"""The format of a reply that holds no record in any other."""


class _Header(NamedTuple):
    """`record` is the element around the header and its metadata."""

    node: Node = None
    record: Node = None
    identifier: str = ""
    is_deleted: bool = False


def is_header(node: Node) -> bool:
    if local_name(node) != "header" or (parent := node.getparent()) is None:
        return False
    is_like_one = "status" in node.attrib or child(node, "identifier") is not None
    return is_like_one and local_name(parent) in ("record", "ListIdentifiers")


def items(
    source: Source, names: Collection[str], read: Callable[[Events], Iterator[Item]]
) -> Iterator[Item]:
    """What `read` makes of the elements with these names, and the deletions among them."""
    with source.open() as stream:
        reply = _Reply(names)
        events = safe_xml.events(stream, (*names, "header", "record"))
        for header, run in groupby(events, reply.header_over):
            if header.is_deleted:
                yield _deletion(header)
                for event, node in run:
                    if event == "end":
                        safe_xml.release(node)
            else:
                yield from _under(header, run, names, read)


class _Reply:
    """Follows a file's events, to know which header they come under."""

    def __init__(self, names: Collection[str]) -> None:
        # MARC's `record` has the same name as OAI-PMH's.
        self.own = {*names} - {"record"}
        self.header = _Header()

    def header_over(self, step: tuple[str, Node]) -> _Header:
        event, node = step
        if event == "start":
            return self.header
        if node is self.header.record:
            self.header = _Header()
        elif is_header(node) and self.own.isdisjoint(map(local_name, node.iterancestors())):
            identifier = (node.findtext("{*}identifier") or "").strip()
            is_deleted = node.get("status", "").strip().lower() == "deleted"
            self.header = _Header(node, node.getparent(), identifier, is_deleted)
        return self.header


def _deletion(header: _Header) -> Deletion | Refused:
    if not header.identifier:
        return Refused("The deleted header has no identifier.", header.node.sourceline)
    return Deletion(header.identifier, header.node.sourceline)


def _under(
    header: _Header, run: Events, names: Collection[str], read: Callable[[Events], Iterator[Item]]
) -> Iterator[Item]:
    last = checked = None

    def wanted() -> Events:
        nonlocal last
        for event, node in run:
            if node is header.node:
                safe_xml.release(node)
            elif local_name(node) in names:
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
    """The deletions in a reply, and the reason why nothing else in it loads."""
    return items(source, ("metadata", "error"), _refusals)


def _refusals(events: Events) -> Iterator[Item]:
    for node in safe_xml.whole_elements(events):
        if local_name(node) == "error" and (code := node.get("code")) != "noRecordsMatch":
            yield Refused(f"The reply is the OAI-PMH error {code}.", node.sourceline)
        elif (root := child(node, "*")) is not None:
            reason = f"The metadata, <{local_name(root)}>, is not in a format that can be imported."
            yield Refused(reason, root.sourceline)
