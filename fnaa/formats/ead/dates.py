"""A unit's dates: as text with a normal form, structured, or as DigitArq's two elements."""

import re
from typing import NamedTuple

from fnaa.formats.eac_cpf import dates as eas
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.source_dates import SourceDate, in_doubt, span_or_none
from fnaa.formats.xml_tracking import Tracker, child, descendants, entry
from fnaa.model.elements import Entry
from fnaa.model.words import fold

_START = re.compile(r"inicial|initial|start|begin", re.IGNORECASE)
_END = re.compile(r"final|end$", re.IGNORECASE)
_UNKNOWN_PARTS = re.compile(r"^0000(?:-00)*$|(?<=\d{4})(?:-00){1,2}$|(?<=\d{4}-\d\d)-00$")
_IS_CERTAIN = {"yes": True, "true": True, "sim": True, "no": False, "false": False, "nao": False}
"""DigitArq's `certainty`. It shows a date that is not certain as approximate."""
_BEFORE_THE_ERA = ("bce", "bc", "b c", "b c e", "a c")


class _Stated(NamedTuple):
    """A date, or one end of a range: its words, and its first and last normal forms."""

    text: str = ""
    start: str = ""
    end: str = ""


def read_dates(xml: Tracker, did: Node | None, qualified: bool = True) -> list[Entry]:
    """Unless `qualified`, their texts say nothing of `certainty` and `era`."""
    found, ends = list[Entry](), dict[bool, _Stated]()
    for node in descendants(did, "unitdate"):
        text, normal = xml.text(node), xml.attribute(node, "normal", "standardDate")
        role, label = xml.attribute(node, "datechar"), xml.attribute(node, "label")
        marks = [m for m in (role, label) if _START.search(m) or _END.search(m)]
        if marks and (is_end := bool(_END.search(marks[0]))) not in ends:
            text, normal = (_UNKNOWN_PARTS.sub("", form) for form in (text, normal))
            ends[is_end] = _qualified(xml, [node] * qualified, _Stated(text, normal, normal))
        else:
            date = _qualified(xml, [node] * qualified, _with_normal(text, normal))
            found += _dated(date, _type(xml, node))
    if ends:
        found[:0] = _dated(_ranged(ends.get(False, _Stated()), ends.get(True, _Stated())))
    structured = [
        one
        for node in descendants(did, "unitdatestructured")
        for one in _structured(xml, node, qualified)
    ]
    if len(found) == len(structured) == 1 and not found[0].keys() & {"from", "to"}:
        # The same dates twice: the words of one, and the bounds of the other.
        return [structured[0] | found[0]]
    return found + [one for one in structured if one["value"] not in [f["value"] for f in found]]


def _type(xml: Tracker, node: Node) -> str:
    return "bulk" if xml.attribute(node, "type", "unitdatetype") == "bulk" else ""


def _with_normal(text: str, normal: str) -> _Stated:
    start, slash, end = (part.strip() for part in normal.partition("/"))
    if normal.startswith("-") or re.search("[~?%X]", normal):
        date = SourceDate.of_edtf(normal.replace(" ", ""))
        return _Stated(text or date.text, date.start, date.end)
    # For a date that is still open, AtoM's normal form is only its start.
    is_open = not slash and re.search(r"\d\s*[-–]\s*\??$", text)
    return _Stated(text or normal, start, end if slash or is_open else start)


def _qualified(xml: Tracker, nodes: list[Node], date: _Stated) -> _Stated:
    """With what the attributes of these elements say put in its words."""
    for node in nodes:
        if (era := node.get("era", "ce")) != "ce" and fold(era) in _BEFORE_THE_ERA:
            date = _before_the_era(date)
        if doubts := _doubts(node.get("certainty", "")):
            xml.attribute(node, "certainty")
            text = date.text or SourceDate.of_point("", date.start, date.end).text
            date = date._replace(text=in_doubt(text, *doubts))
    return date


def _doubts(certainty: str) -> tuple[bool, bool] | None:
    if not certainty:
        return None
    if (is_certain := _IS_CERTAIN.get(fold(certainty))) is not None:
        return not is_certain, False
    return eas.doubt_of(certainty)


def _before_the_era(date: _Stated) -> _Stated:
    """Some leave the era to the attribute, and count the years of the normal form backwards."""
    text = date.text or date.start
    written = span_or_none(text)
    is_said = written and (written.earliest or written.latest or "").startswith(("-", "0000"))
    if is_said or text.startswith("-") or not span_or_none(f"{text} BC"):
        return date
    signed = (day if day.startswith(("-", "+")) else "" for day in (date.start, date.end))
    return _Stated(f"{text} BC", *signed)


def _dated(date: _Stated, type_: str = "") -> list[Entry]:
    """The normal form is kept only where it says more than the text."""
    first, last = (span_or_none(day, iso=True) for day in (date.start, date.end))
    if span_or_none(date.text) == (first and first.earliest, last and last.latest):
        return entry(date.text, type=type_)
    return entry(date.text, type=type_, from_=first and date.start, to=last and date.end)


def _ranged(first: _Stated, last: _Stated) -> _Stated:
    if (first.text or first.start) == (last.text or last.end):
        text = first.text or SourceDate.of_point("", first.start, first.start).text
        return _Stated(text, first.start, last.end or first.end)
    return _Stated(*SourceDate.of_range(first.text, first.start, last.text, last.end))


def _structured(xml: Tracker, node: Node, qualified: bool) -> list[Entry]:
    dates = _of_version_4(xml, node)
    for date in descendants(node, "datesingle", "daterange"):
        if local_name(date) == "datesingle":
            dates.append(_point(xml, date, qualified))
        else:
            ends = (_point(xml, child(date, end), qualified) for end in ("fromdate", "todate"))
            dates.append(_ranged(*ends))
    return [
        one
        for date in dates
        for one in _dated(_qualified(xml, [node] * qualified, date), _type(xml, node))
    ]


def _of_version_4(xml: Tracker, node: Node) -> list[_Stated]:
    """Its dates are those of EAC-CPF, and may have beside them the words for them all."""
    dates = [_Stated(*date) for date in eas.read_dates(xml, node)]
    if not (words := xml.texts(node, "textualDate")):
        return dates
    said = " ".join(date.text for date in dates)
    first, last = (dates[0], dates[-1]) if dates else (_Stated(), _Stated())
    return [_Stated(in_doubt(words, "c. " in said, "?" in said), first.start, last.end)]


def _point(xml: Tracker, node: Node | None, qualified: bool) -> _Stated:
    if node is None:
        return _Stated()
    text, standard = xml.text(node), xml.attribute(node, "standarddate")
    start, end = (xml.attribute(node, bound) for bound in ("notbefore", "notafter"))
    date = _with_normal(text, standard) if standard else _Stated(text, start, end)
    if not date.text and start != end:
        date = _Stated(*SourceDate.of_range("", start, "", end))
    date = date._replace(text=date.text or SourceDate.of_point("", start, end).text)
    return _qualified(xml, [node] * qualified, date)
