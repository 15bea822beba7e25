"""Writing the `date` and `dateRange` of EAC and EAG, with as much doubt as each schema can say."""

import re
from collections.abc import Callable
from typing import NamedTuple

from fnaa.formats.source_dates import DASH, DateEnd, SourceDate, ends_of, in_doubt, span_or_none
from fnaa.formats.xml_text import Attributes, branch, leaf
from fnaa.model.dates import read_ends, year_of
from fnaa.model.elements import Entry

_LIMITS = ("earliest", "latest", "from", "to")
_SPACED_DASH = re.compile(rf"(?:^|\s){DASH}(?:\s|$)")
_YEARS = re.compile(r"(\d{3,4})?\s*-\s*(\d{3,4})?")
_LONGEST_RANGE = 100


class Point(NamedTuple):
    """One date, or one end of a range: its words, and the limits within which it lies."""

    words: str
    first: DateEnd | None
    last: DateEnd | None

    @property
    def ends(self) -> list[DateEnd]:
        return [end for end in (self.first, self.last) if end]

    def limits(self, normal: Callable[[DateEnd], str]) -> Attributes:
        first, last = (end and normal(end) for end in (self.first, self.last))
        if self.first and self.last and self.first.iso == self.last.iso:
            return {"standardDate": first}
        return {"notBefore": first, "notAfter": last}


DateForm = Callable[[Point], Attributes]


def xsd_date(iso: str | None) -> str | None:
    """XSD 1.0 has no year 0000, so there 1 BC is given in words alone."""
    return None if not iso or iso.startswith("0000") else iso


def in_xsd(point: Point) -> Attributes:
    """For EAC-CPF 2010 and EAG, where only the words and the limits can show doubt."""
    # One limit without the other would say "before" or "after".
    fits = all(xsd_date(end.iso) for end in point.ends)
    return point.limits(lambda end: end.iso) if fits else {}


def with_certainty(point: Point) -> Attributes:
    return point.limits(lambda end: end.iso) | _circumstances(point)


def in_edtf(point: Point) -> Attributes:
    return point.limits(_marked) | _circumstances(point)


def _marked(end: DateEnd) -> str:
    return end._replace(unknown_digits=0).edtf


def _circumstances(point: Point) -> Attributes:
    ends = point.ends
    certainty = "approximate" if any(end.approximate for end in ends) else None
    return {
        "certainty": "uncertain" if any(end.uncertain for end in ends) else certainty,
        "era": "bce" if ends and all(year_of(end.iso) <= 0 for end in ends) else None,
        "status": "unknown" if point.words == "?" and not ends else None,
    }


def dates(text: str | None, entry: Entry, both_ends: bool = False, form: DateForm = in_xsd) -> str:
    """A `date` or a `dateRange`, from a text and an entry's bounds."""
    if not (whole := _whole(text, entry)):
        return ""
    if not (halves := _halves(whole)):
        return leaf("date", whole.words, **form(whole))
    points = _end(halves[0], whole.first, False), _end(halves[1], whole.last, True)
    return branch(
        "dateRange",
        *(
            leaf(name, point.words, **form(point))
            for name, point in zip(("fromDate", "toDate"), points, strict=True)
            if point.words or point.ends or both_ends
        ),
    )


def edtf_date(text: str | None, entry: Entry) -> str:
    """For a place that takes no `dateRange`: a range becomes an interval of EDTF."""
    if not (whole := _whole(text, entry)):
        return ""
    if whole.first and whole.last and _halves(whole):
        interval = f"{_marked(whole.first)}/{_marked(whole.last)}"
        return leaf("date", whole.words, standardDate=interval)
    return leaf("date", whole.words, **in_edtf(whole))


def date_of(end: DateEnd) -> str:
    """One end by itself, as a `date` in XSD's form."""
    words = SourceDate.of_edtf(end.edtf).text if end.unknown_digits else _words(end)
    point = _read(words) if end.unknown_digits else Point(words, end, end)
    return leaf("date", words, **in_xsd(point))


def _words(end: DateEnd | None) -> str:
    if not end:
        return ""
    iso = end.iso if xsd_date(end.iso) else f"+{end.iso}"
    return in_doubt(SourceDate.of_point("", iso, iso).text, end.approximate, end.uncertain)


def _whole(text: str | None, entry: Entry) -> Point | None:
    first, last = ends_of({name: entry[name] for name in _LIMITS if name in entry} | _valued(text))
    if not (text or first or last):
        return None
    start, end = _words(None if text else first), _words(None if text else last)
    return Point(text or (start if start == end else f"{start} {DASH} {end}"), first, last)


def _valued(text: str | None) -> Entry:
    return {"value": text or ""}


def _read(words: str) -> Point:
    span = span_or_none(words)
    bounds = {name: day for name, day in span._asdict().items() if day} if span else {}
    return Point(words, *ends_of(_valued(words) | bounds))


def _halves(whole: Point) -> tuple[str, str] | None:
    """The words of each end, if the date is a range."""
    text = whole.words
    if len(ends := _SPACED_DASH.split(text)) == 2:
        return (ends[0].strip(), ends[1].strip()) if any(map(str.strip, ends)) else None
    if whole.first == whole.last:
        return None
    span = span_or_none(text) if len(text) <= _LONGEST_RANGE else None
    if span and len(set(read_ends(text))) == 1:
        return None  # Such as 185-, a decade.
    if years := _YEARS.fullmatch(text):
        return years[1] or "", years[2] or ""
    if not span:
        return None
    # A dash is the range's own if the words on each side of it give that side's bound.
    for dash in re.finditer(f"[-{DASH}]", text):
        halves = text[: dash.start()].strip(), text[dash.end() :].strip()
        if all(_gives(words, span[side], side) for side, words in enumerate(halves)):
            return halves
    return None


def _gives(words: str, day: str | None, side: int) -> bool:
    if span := span_or_none(words):
        return span[side] == day
    return not day and words in ("", "?")


def _end(words: str, bound: DateEnd | None, is_last: bool) -> Point:
    """An end lies between the range's bound and the inner limit that its words give, if any."""
    own = _read(words)
    outer, inner = (own.last, own.first) if is_last else (own.first, own.last)
    if bound and not own.ends:
        return Point(words, bound, bound)
    if bound:
        stated = outer or inner or bound
        bound = bound._replace(approximate=stated.approximate, uncertain=stated.uncertain)
        if outer and inner and outer.iso == inner.iso:
            inner = bound if _agree(bound.iso, inner.iso) else None
        elif inner and (_order(inner.iso) > _order(bound.iso)) == is_last:
            inner = None
    return Point(words, inner, bound) if is_last else Point(words, bound, inner)


def _order(iso: str) -> tuple[int, str]:
    return year_of(iso), iso.removeprefix("-")[4:]


def _agree(one: str, other: str) -> bool:
    return one.startswith(other) or other.startswith(one)
