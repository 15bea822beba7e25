"""Each end of a date as it was stated: how precise it is, and whether it is in doubt.

Doubt is not stored apart. It lives in the text ("c. 1911", "1850?"), and is derived from it.
"""

import re
from typing import NamedTuple

from fnaa.model.date_grammar import Period
from fnaa.model.date_words import Point
from fnaa.model.dates import (
    ImpossibleDate,
    Span,
    UnreadableDate,
    days_in,
    iso_of,
    read_ends,
    read_span,
    year_of,
)
from fnaa.model.elements import Entry

_CIRCA = re.compile(r"\W*(?:ca?\.|circa\b|cerca de\b)", re.IGNORECASE)
_ISO_DAY = re.compile(r"\+?(-?\d{4}(?:-\d\d){0,2})(?:[T ].*)?", re.ASCII)


class DateEnd(NamedTuple):
    iso: str
    """A year, a month or a day: 1911, 1935-11-30, -0043."""
    approximate: bool = False
    uncertain: bool = False
    unknown_digits: int = 0
    """How many of the year's last digits were left blank, as in 18--."""

    @property
    def edtf(self) -> str:
        if self.unknown_digits:
            return self.iso[: -self.unknown_digits] + "X" * self.unknown_digits
        return self.iso + ("", "~", "?", "%")[self.approximate + 2 * self.uncertain]


def ends_of(entry: Entry) -> tuple[DateEnd | None, DateEnd | None]:
    """The start and the end of an entry that has its bounds. None where it is open or unknown."""
    if not (entry.get("earliest") or entry.get("latest")):
        return None, None
    text = entry.get("dates") or entry.get("value", "")
    span, (first, last) = _reading(text)
    start, end = (
        _end(entry.get(bound), entry.get(given, ""), point, span[is_end], text, is_end)
        for bound, given, point, is_end in (
            ("earliest", "from", first, False),
            ("latest", "to", last, True),
        )
    )
    return start, end


def _end(
    day: str | None, given: str, point: Point | None, read: str | None, text: str, is_end: bool
) -> DateEnd | None:
    if not day:
        return None
    iso, blanks = shortest(day, is_end), 0
    if (stated := _ISO_DAY.fullmatch(given)) and day.startswith(stated[1]):
        iso = stated[1]
    if point and read == day:
        if point.day:
            iso = day
        elif point.month and len(iso) < len(day) - 3:
            iso = day[:-3]
        if point.year > 0 and point.years in (10, 100, 1000) and not point.year % point.years:
            iso, blanks = iso_of(year_of(day)), len(str(point.years)) - 1
    doubt = point.doubt if point else _doubt_in_prose(text)
    return DateEnd(iso, "~" in doubt, "?" in doubt, blanks)


def shortest(day: str | None, is_end: bool) -> str:
    """A bound as the ISO date that says no more than it does: 1755 for 1755-01-01."""
    if not day:
        return ""
    if day.endswith("-12-31" if is_end else "-01-01"):
        return day[:-6]
    edge = days_in(year_of(day), int(day[-5:-3])) if is_end else 1
    return day[:-3] if int(day[-2:]) == edge else day


def in_doubt(text: str, approximate: bool = False, uncertain: bool = False) -> str:
    """The text, made to say that it is approximate or uncertain unless it does already."""
    if not text.strip():
        return text
    if approximate and "~" not in _doubt_in(text):
        until = re.match(r"\s*[-–/]\s*", text)
        place = until.end() if until else 0
        text = _first_saying("~", text, f"{text[:place]}c. {text[place:]}", f"{text} (c.)")
    if uncertain and "?" not in _doubt_in(text):
        # After an open end, a question mark would stand for that end.
        closed = text.rstrip(" -–/.")
        text = _first_saying(
            "?", text, f"{text}?", f"{closed}?{text[len(closed) :]}", f"{text} (?)"
        )
    return text


def _first_saying(mark: str, text: str, *wordings: str) -> str:
    span = _reading(text)[0]
    fitting = (w for w in wordings if _reading(w)[0] == span and mark in _doubt_in(w))
    return next(fitting, text)


def _doubt_in(text: str) -> str:
    points = [point for point in _reading(text)[1] if point]
    return "".join(point.doubt for point in points) if points else _doubt_in_prose(text)


def _doubt_in_prose(text: str) -> str:
    return "~" * bool(_CIRCA.match(text)) + "?" * text.rstrip(" )]").endswith("?")


def _reading(text: str) -> tuple[Span, Period]:
    try:
        return read_span(text), read_ends(text)
    except (UnreadableDate, ImpossibleDate):
        return Span(None, None), (None, None)
