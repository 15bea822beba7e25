"""EAC-CPF dates: the text as it was written, with the standard form of each end."""

from typing import NamedTuple

from fnaa.formats.eac.texts import term_of
from fnaa.formats.xml_reading import Tag, joined
from fnaa.model.dates import ImpossibleDate, Span, UnreadableDate, read_iso, read_span
from fnaa.model.elements import Entry

_NEVER = "9999"
"""The year that some systems write for "still going on"."""


class Dating(NamedTuple):
    text: str
    start: str
    end: str
    standard_text: str
    """The same, written with the standard forms where there are any."""


def date_tags(tag: Tag) -> list[Tag]:
    """The dates and ranges in an element, with those in its sets."""
    found = []
    for child in tag.all("date", "dateRange", "dateSet"):
        found += date_tags(child) if child.name == "dateSet" else [child]
    return found


def dating(tag: Tag, warnings: list[str]) -> Dating:
    if not tag.all("fromDate", "toDate"):
        return _point(tag, warnings)
    first, last = _point(tag.first("fromDate"), warnings), _point(tag.first("toDate"), warnings)
    return Dating(
        _range(first.text, last.text),
        first.start,
        last.end,
        _range(first.start or first.text, last.end or last.text),
    )


def date_type(tag: Tag) -> str:
    """What a date is of, such as a birth or a period of activity."""
    ends = (term_of(end.take("localType")) for end in tag.all("fromDate", "toDate"))
    return tag.take("localType") or joined(*dict.fromkeys(ends), by="/")


def date_qualifiers(tag: Tag, warnings: list[str]) -> Entry:
    """All the dates in an element, as the `dates`, `from` and `to` of one entry."""
    if not (dates := _datings(tag, warnings)):
        return {}
    starts, ends = [date.start for date in dates], [date.end for date in dates]
    return {
        "dates": "; ".join(date.text for date in dates),
        "from": min(starts),
        "to": max(ends) if all(ends) else "",
    }


def dates_as_text(tag: Tag, warnings: list[str]) -> tuple[str, str]:
    """For a relationship, whose dates are text alone.

    Where the wording does not give the standard dates, they replace it, and it comes second.
    """
    dates = _datings(tag, warnings)
    written = "; ".join(date.text for date in dates)
    standard = "; ".join(date.standard_text for date in dates)
    if written == standard or _span(standard) in (None, _span(written)):
        return written, ""
    return standard, written


def _datings(tag: Tag, warnings: list[str]) -> list[Dating]:
    return [date for child in date_tags(tag) if (date := dating(child, warnings)).text]


def _range(start: str, end: str) -> str:
    return f"{start} – {end}".strip() if start or end else ""


def _point(tag: Tag, warnings: list[str]) -> Dating:
    text = tag.text()
    given = tag.take("standardDate", "standardDateTime")
    if given.startswith(_NEVER):
        return Dating(text, "", "", text)
    if standard := _checked(given, tag, warnings):
        standard = _unpadded(standard, text)
        return Dating(text or standard, standard, standard, standard)
    start, end = (_checked(tag.take(name), tag, warnings) for name in ("notBefore", "notAfter"))
    between = _range(start, end)
    return Dating(text or between or given, start, end, between or text or given)


def _checked(standard: str, tag: Tag, warnings: list[str]) -> str:
    try:
        return standard if standard and read_iso(standard).earliest else ""
    except (UnreadableDate, ImpossibleDate) as error:
        warnings.append(f"The standard form of {tag.name} (line {tag.line}) is not used: {error}.")
        return ""


def _unpadded(standard: str, text: str) -> str:
    """Some systems fill a year or a month out to its first or last day, which nobody knew."""
    if standard[8:] in ("01", "28", "29", "30", "31") and standard in (span := _span(text) or ()):
        for shorter in (standard[:4], standard[:7]):
            if read_iso(shorter) == span:
                return shorter
    return standard


def _span(text: str) -> Span | None:
    try:
        return read_span(text)
    except (UnreadableDate, ImpossibleDate):
        return None
