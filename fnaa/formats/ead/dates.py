"""A unit's dates: as text with a normal form, structured, or as DigitArq's two elements."""

import re

from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.source_dates import SourceDate, span_or_none
from fnaa.formats.xml_tracking import Tracker, child, descendants, entry
from fnaa.model.elements import Entry

_START = re.compile(r"inicial|initial|start|begin", re.IGNORECASE)
_END = re.compile(r"final|end$", re.IGNORECASE)
_UNKNOWN_PARTS = re.compile(r"^0000(?:-00)*$|(?<=\d{4})(?:-00){1,2}$|(?<=\d{4}-\d\d)-00$")


def read_dates(xml: Tracker, did: Node | None) -> list[Entry]:
    found, ends = list[Entry](), dict[bool, tuple[str, str]]()
    for node in descendants(did, "unitdate"):
        text, normal = xml.text(node), xml.attribute(node, "normal")
        role, label = xml.attribute(node, "datechar"), xml.attribute(node, "label")
        marks = [m for m in (role, label) if _START.search(m) or _END.search(m)]
        if marks and (is_end := bool(_END.search(marks[0]))) not in ends:
            ends[is_end] = (_UNKNOWN_PARTS.sub("", text), _UNKNOWN_PARTS.sub("", normal))
            continue
        start, slash, end = (part.strip() for part in normal.partition("/"))
        type_ = "bulk" if xml.attribute(node, "type", "unitdatetype") == "bulk" else ""
        found += _dated(text or normal, start, end if slash else start, type_)
    if ends:
        first, last = (ends.get(is_end, ("", "")) for is_end in (False, True))
        found[:0] = _ranged(first, last)
    structured = [
        one
        for node in descendants(did, "unitdatestructured")
        for date in descendants(node, "datesingle", "daterange")
        for one in _structured(xml, date)
    ]
    if len(found) == len(structured) == 1 and not found[0].keys() & {"from", "to"}:
        # The same dates twice: the words of one, and the bounds of the other.
        return [structured[0] | found[0]]
    return found + [one for one in structured if one["value"] not in [f["value"] for f in found]]


def _dated(text: str, start: str, end: str, type_: str = "") -> list[Entry]:
    """The normal form is kept only where it says more than the text."""
    first, last = (span_or_none(day, iso=True) for day in (start, end))
    if span_or_none(text) == (first and first.earliest, last and last.latest):
        return entry(text, type=type_)
    return entry(text, type=type_, from_=first and start, to=last and end)


def _ranged(first: tuple[str, str], last: tuple[str, str]) -> list[Entry]:
    if (text := first[0] or first[1]) == (last[0] or last[1]):
        return _dated(text, first[1], last[1] or first[1])
    date = SourceDate.of_range(*first, *last)
    return _dated(date.text, date.start, date.end)


def _structured(xml: Tracker, node: Node) -> list[Entry]:
    is_single = local_name(node) == "datesingle"
    first, last = (
        (xml.text(end), xml.attribute(end, "standarddate", "notbefore", "notafter"))
        for end in ((node, node) if is_single else (child(node, "fromdate"), child(node, "todate")))
    )
    return _ranged(first, last)
