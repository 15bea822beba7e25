"""Taking an OAI-PMH or SRU reply apart, so that each of its records is read or reported."""

from collections.abc import Iterator
from itertools import chain, islice

from fnaa.errors import Malformed
from fnaa.formats import safe_xml
from fnaa.formats.audience import is_within_internal
from fnaa.formats.envelopes import OAI_PMH, SRU, Header, Metadata, is_header
from fnaa.formats.reading import Item, Refused, Skipped, Source
from fnaa.formats.safe_xml import Events, Node, local_name
from fnaa.formats.xml_formats import LOOK_AHEAD, format_among, format_of_root
from fnaa.formats.xml_tracking import child, children, joined
from fnaa.messages import Message

_PROTOCOLS = {
    **dict.fromkeys(("OAI-PMH", "ListRecords", "GetRecord"), OAI_PMH),
    **dict.fromkeys(
        ("searchRetrieveResponse", "explainResponse", "scanResponse", "recordData", "Fault"), SRU
    ),
}
_NO_RECORDS = frozenset(
    {"about", "Identify", "ListSets", "ListMetadataFormats"}
    | {"extraRecordData", "extraResponseData", "echoedSearchRetrieveRequest", "facetedResults"}
    | {"explainResponse", "scanResponse"}
)
"""What these hold may look like a record, but is about one, or about the service."""
_REPOX_RECORD = "{http://repox.ist.utl.pt}record"
_MOST_PADDING = 50_000

_Parts = Iterator[Metadata | Item]


def protocol_of(source: Source) -> str | None:
    """Of XML that shows itself to be a reply before any record starts."""
    with source.open() as stream:
        for event, node in islice(safe_xml.events(stream, None, []), LOOK_AHEAD):
            if node.tag == _REPOX_RECORD or (event == "end" and is_header(node)):
                return OAI_PMH
            if event == "start" and (local_name(node) in _PROTOCOLS or format_of_root(node)):
                return _PROTOCOLS.get(local_name(node))
    return None


def parts_of(source: Source, warnings: list[str], asked: str | None = None) -> _Parts:
    """The metadata of each record, and the deletions and refusals, in the order of the file.

    All metadata is taken to be in the format `asked` for, if there is one.
    """
    with source.open() as stream:
        yield from _Reply(warnings, asked).parts(safe_xml.events(stream, None, warnings))


def _through(node: Node, events: Events) -> Events:
    """The events after an element's start, as far as its end."""
    for step in events:
        yield step
        if step[1] is node:
            return


def _pass_over(events: Events) -> None:
    for event, node in events:
        if event == "end":
            safe_xml.release(node)


def _text(node: Node | None) -> str:
    return "" if node is None else " ".join(" ".join(node.itertext()).split())


class _Reply:
    def __init__(self, warnings: list[str], asked: str | None) -> None:
        self.warnings, self.asked = warnings, asked
        self.header = Header()
        self.unanswered: Node = None
        """The record that is open, until something is said of it."""
        self.has_records = False
        self.base_url = ""

    def parts(self, events: Events) -> _Parts:
        for event, node in events:
            for part in self._started(node, events) if event == "start" else self._ended(node):
                self.unanswered = None
                yield part

    def _started(self, node: Node, events: Events) -> _Parts:
        name, parent = local_name(node), node.getparent()
        is_in_record = parent is not None and local_name(parent) == "record"
        if name in _NO_RECORDS or (self.header.is_deleted and parent is self.header.record):
            if name != "header":
                _pass_over(_through(node, events))
        elif name == "record":
            self.unanswered = node
            if node.tag == _REPOX_RECORD:
                self.header = Header.of_repox(node)
                if self.header.is_deleted:
                    yield self.header.deletion()
        elif name == "searchRetrieveResponse":
            self.has_records = False
        elif name == "recordData" or (name == "metadata" and is_in_record):
            self.has_records = True
            yield from self._contents(node, _through(node, events))
        elif format_name := format_of_root(node, or_dublin_core=True):
            # MARC is told by a field, so its `record` has started already.
            root = parent if is_in_record and parent is not self.header.record else node
            starts = [("start", one) for one in dict.fromkeys((root, node))]
            rest = _through(root, events)
            yield Metadata(
                self.asked or format_name, self.header, root.sourceline, chain(starts, rest)
            )
            _pass_over(rest)

    def _ended(self, node: Node) -> Iterator[Item]:
        name = local_name(node)
        if is_header(node):
            self.header = Header.of(node, self.base_url)
            if self.header.is_deleted:
                yield self.header.deletion()
        elif name == "request":
            self.base_url = _text(node)
        elif node is self.unanswered:
            yield Refused(Message("The record has no metadata."), node.sourceline)
        elif name == "error" and (code := node.get("code")) not in (None, "noRecordsMatch"):
            yield Refused(_error(code, _text(node)), node.sourceline)
        elif name == "diagnostics":
            yield from self._diagnostics(node)
        elif name == "Fault":
            cause = _text(child(node, "faultstring", "Reason")) or _text(node)
            reason = Message("The reply is a SOAP fault: {cause}", cause=cause)
            yield Refused(reason, node.sourceline)
        if node is self.header.record:
            self.header = Header()
        if name == "record" or node is self.header.node:
            safe_xml.release(node)

    def _diagnostics(self, node: Node) -> Iterator[Item]:
        """Beside records they are remarks. In their place they say why there are none."""
        for one in children(node, "diagnostic") or [node]:
            if said := _diagnostic(one):
                reason = Message("The reply has an SRU diagnostic: {cause}", cause=said)
                yield (Skipped if self.has_records else Refused)(reason, one.sourceline)

    def _contents(self, holder: Node, events: Events) -> _Parts:
        """Of the element that holds a record's metadata, from after its start."""
        line, is_internal = holder.sourceline, is_within_internal(holder)
        ahead = [*islice(events, 1)]
        if ahead[0][1] is not holder:
            events = chain([("start", holder)], ahead, events)
            yield from self._xml(events, ahead[0][1], is_internal)
        elif (text := holder.text or "").lstrip("\ufeff \t\r\n").startswith("<"):
            # Blank lines in front give its elements their lines, but cost time far into a file.
            padding = min(line - 1, _MOST_PADDING)
            text, shift = "\n" * padding + text.replace("\ufeff", ""), line - 1 - padding
            try:
                unpacked = [*safe_xml.events_in(text, self.warnings)]
            except Malformed as error:
                yield Refused(error.detail, error.line + shift if error.line else line)
            else:
                yield from self._xml(iter(unpacked), unpacked[0][1], is_internal, shift)
        elif text.strip():
            yield Refused(Message("The record's metadata is not XML."), line)
        else:
            yield Refused(Message("The record has no metadata."), line)

    def _xml(self, events: Events, root: Node, is_internal: bool, shift: int = 0) -> _Parts:
        name, line = local_name(root), root.sourceline + shift
        format_name, ahead = format_among(events)
        whole = chain(ahead, events)
        if name in ("diagnostic", "diagnostics"):
            cause = _diagnostic(child(root, "diagnostic") if name == "diagnostics" else root)
            yield Refused(
                Message("An SRU diagnostic stands for the record: {cause}", cause=cause), line
            )
        elif name == "record" and any(map(is_header, root)):
            # Some SRU servers give whole OAI-PMH records.
            yield from self.parts(step for step in whole if step[1] is not root.getparent())
        elif format_name := self.asked or format_name:
            yield Metadata(format_name, self.header, line, whole, is_internal, shift)
        else:
            reason = Message(
                "The metadata, <{name}>, is not in a format that can be imported.", name=name
            )
            yield Refused(reason, line)
        _pass_over(events)


def _error(code: str, cause: str) -> str:
    if not cause:
        return Message("The reply is the OAI-PMH error {code}.", code=code)
    return Message("The reply is the OAI-PMH error {code}: {cause}", code=code, cause=cause)


def _diagnostic(node: Node | None) -> str:
    said = (_text(child(node, name)) for name in ("message", "details", "uri"))
    return joined(said, "; ") or _text(node)
