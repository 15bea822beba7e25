"""Reading `date`, `dateRange` and `dateSet`, with what their attributes say of doubt and era."""

import re

from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.source_dates import SourceDate, in_doubt, iso_as_text, span_or_none
from fnaa.formats.xml_tracking import Tracker, child, children
from fnaa.model.dates import ImpossibleDate, UnreadableDate, day_order, iso_of, read_iso, year_of
from fnaa.model.words import fold

DATES = ("date", "dateRange", "dateSet")
UNKNOWN = "?"
"""The text of an end that is not known, as against one that has not come yet."""

_NO_END = {"unknown": UNKNOWN, "open": ""}
_APPROXIMATE = re.compile(r"\b(app?rox|circa|cerca|ca?\b|about|around|estim|vers\b|environ|ungef)")
_UNCERTAIN = re.compile(
    r"\b([ui]ncert|incier|infer|question|pro[bv]a|poss?ib|doubt|duvid|dudos|conje|suppos|unsich)"
)
_CERTAIN = ("certain", "exact", "certa", "exata", "exacta")
_BEFORE_OUR_ERA = ("bce", "bc", "ac", "aec")
_POSITIVE_YEAR = re.compile(r"\d{1,4}(?![\dX])", re.ASCII)


def read_dates(xml: Tracker, node: Node | None) -> list[SourceDate]:
    """The dates directly in an element."""
    found: list[SourceDate] = []
    for date in children(node, *DATES):
        if local_name(date) == "dateSet":
            found += read_dates(xml, date)
        elif local_name(date) == "date" or not len(date):
            found.append(_point(xml, date))
        else:
            ranges = read_dates(xml, date) or [_range(xml, date)]
            before = date.getprevious()
            # ArchivesSpace gives the words in one range, and the ends in the next.
            if before is not None and local_name(before) == "dateRange" and not len(before):
                words = found.pop().text
                ranges[0] = ranges[0]._replace(text=words or ranges[0].text)
            found += ranges
    return [date for date in found if date.text]


def plain_dates(xml: Tracker, node: Node | None) -> list[SourceDate]:
    """With no regard to doubt or era."""
    found = []
    for date in children(node, *DATES):
        first = child(date, "fromDate") if local_name(date) == "dateRange" else date
        last = child(date, "toDate") if local_name(date) == "dateRange" else date
        start = xml.attribute(first, "standardDate", "notBefore")
        end = xml.attribute(last, "standardDate", "notAfter")
        if local_name(date) == "dateSet":
            found += plain_dates(xml, date)
        elif first is date:
            found.append(SourceDate.of_point(xml.text(date), start, end))
        else:
            found.append(SourceDate.of_range(xml.text(first), start, xml.text(last), end))
    return [date for date in found if date.text]


def doubt_of(certainty: str) -> tuple[bool, bool] | None:
    """Whether it says approximate, and whether uncertain. None for a word that is not known."""
    if not certainty:
        return None
    words = fold(certainty)
    doubt = bool(_APPROXIMATE.search(words)), bool(_UNCERTAIN.search(words))
    return doubt if any(doubt) or words in _CERTAIN else None


def _range(xml: Tracker, node: Node) -> SourceDate:
    ends = child(node, "fromDate"), child(node, "toDate")
    first, last = (SourceDate() if end is None else _end(xml, end) for end in ends)
    return SourceDate.of_range(first.text, first.start, last.text, last.end)


def _end(xml: Tracker, node: Node) -> SourceDate:
    date = _point(xml, node)
    if date.text in _NO_END:
        # Archives Portal Europe's words, beside which a standard date is only a filler.
        xml.attribute(node.getparent(), "localType")
        return SourceDate(_NO_END[date.text])
    if not date.text and node.get("status") == "unknown":
        return SourceDate(UNKNOWN)
    # A range has no bound for the inner limit of an end, so its text must keep the doubt.
    if node.get("notBefore") and node.get("notAfter") and _is_wider_than_its_text(date):
        return date._replace(text=in_doubt(date.text, approximate=True))
    return date


def _is_wider_than_its_text(date: SourceDate) -> bool:
    written = span_or_none(date.text)
    first, last = span_or_none(date.start, iso=True), span_or_none(date.end, iso=True)
    if not (written and first and last):
        return False
    pairs = ((first.earliest, written.earliest), (written.latest, last.latest))
    return any(one and other and day_order(one) < day_order(other) for one, other in pairs)


def _point(xml: Tracker, node: Node) -> SourceDate:
    text = xml.text(node)
    if not node.attrib:
        return SourceDate.of_point(text, "", "")
    is_bce = _says(xml, node, "era", *_BEFORE_OUR_ERA)
    _says(xml, node, "era", "ce", "ad", "dc")
    _says(xml, node, "calendar", "gregorian")
    _says(xml, node, "status", "unknown", "ongoing")
    text = _before_our_era(text) if is_bce else text
    # Beside a text, a day that does not exist is left, to be reported. Alone it becomes the text.
    normals = [
        ""
        if text and name in node.attrib and _is_impossible(node.get(name))
        else xml.attribute(node, name)
        for name in ("standardDate", "notBefore", "notAfter")
    ]
    standard, low, high = (_normal(normal, text, is_bce) for normal in normals)
    text = text or standard.text
    if not standard.start and bool(low.start) != bool(high.end):
        text = _as_limit(text, low.start, high.end)
    date = SourceDate.of_point(text, low.start or standard.start, high.end or standard.end)
    if doubt := doubt_of(node.get("certainty", "")):
        xml.attribute(node, "certainty")
    approximate, uncertain = doubt or (False, False)
    marks = set("".join(normals))
    text = in_doubt(
        date.text or low.text or high.text,
        approximate or not marks.isdisjoint("~%"),
        uncertain or not marks.isdisjoint("?%"),
    )
    return date._replace(text=text)


def _is_impossible(normal: str) -> bool:
    try:
        read_iso(normal)
    except (ImpossibleDate, UnreadableDate) as error:
        return isinstance(error, ImpossibleDate)
    return False


def _says(xml: Tracker, node: Node, name: str, *values: str) -> bool:
    """An attribute with any other value is left, to be reported."""
    return node.get(name, "").lower().replace(".", "") in values and bool(xml.attribute(node, name))


def _before_our_era(text: str) -> str:
    written = span_or_none(text)
    is_said = written and year_of(written.earliest or written.latest or "") <= 0
    return f"{text} BC" if text and not is_said and span_or_none(f"{text} BC") else text


def _normal(normal: str, text: str, is_bce: bool) -> SourceDate:
    """An attribute in ISO 8601 or EDTF."""
    if not normal:
        return SourceDate()
    if is_bce and (year := _POSITIVE_YEAR.match(normal)):
        # With an era, 0044 is 44 BC. ISO's own 0000 is 1 BC.
        number = min(1 - int(year[0]), 0)
        normal = (iso_of(number) if number else "+0000") + normal[year.end() :]
    if not (span := span_or_none(normal, iso=True)):
        return SourceDate.of_edtf(normal)
    written = span_or_none(text) if normal.startswith("-") else None
    years = {year_of(day) for day in written or () if day}
    if years == {year_of(span.earliest or "") + 1}:
        return SourceDate()  # XSD 1.0 counts with no year 0, so 44 BC is its -0044.
    return SourceDate(iso_as_text(normal), normal, normal)


def _as_limit(text: str, not_before: str, not_after: str) -> str:
    """The text of a date that has only one limit, made to say so if it merely repeats that."""
    limit = not_before or not_after
    text = text or SourceDate.of_point("", limit, limit).text
    written, span = span_or_none(text), span_or_none(limit, iso=True)
    if not (written and all(written) and span and span[bool(not_after)] in written):
        return text
    worded = f"{'after' if not_before else 'before'} {text}"
    return worded if span_or_none(worded) else text
