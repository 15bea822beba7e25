"""The first and last day that a date can mean, read from the text that an archivist wrote.

Numeric dates put the day first. "Before 1850" and "after 1850" include that year, as a
terminus does. A list of dates gives the span from its first day to its last.
"""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from fnaa.model.date_grammar import Period, periods_of
from fnaa.model.date_words import TIME, Point

LONGEST_TEXT = 1_000
"""Anything longer is prose, and is not read."""


class Span(NamedTuple):
    """ISO days, which sort as text. An open or unknown end is None."""

    earliest: str | None
    latest: str | None


class UnreadableDate(ValueError):
    """Text in which no date was recognised."""


class ImpossibleDate(ValueError):
    """A day or month that does not exist, or an end before its start."""


_PLAIN_POINT = r"([12]\d{3})(?:-(\d\d)-(\d\d))?"
_PLAIN = re.compile(rf"{_PLAIN_POINT}(?: ?[-/] ?{_PLAIN_POINT})?", re.ASCII)
_REMARK = re.compile(r"\(([^()]*)\)")
_ZONE = r"(?:Z|[+-]\d\d:\d\d)?"
_ISO_CALENDAR = re.compile(
    rf"(\d{{4}})(?:-(\d\d)(?:-(\d\d)(?:{TIME})?)?|(\d\d)(\d\d)(?:{TIME})?)?{_ZONE}", re.ASCII
)
_ISO_WEEK = re.compile(rf"(\d{{4}})-?W(\d\d)(?:-?(\d)(?:{TIME})?)?", re.ASCII)
_ISO_ORDINAL = re.compile(rf"(\d{{4}})-?(\d{{3}})(?:{TIME})?", re.ASCII)


def read_span(text: str) -> Span:
    """The bounds of a date in words or figures. An explicit "no date" has neither bound."""
    if len(text) > LONGEST_TEXT:
        raise _unreadable(text)
    return _read_span(text)


@lru_cache(maxsize=16_384)
def _read_span(text: str) -> Span:
    if found := _PLAIN.fullmatch(text):
        # Most of a bulk load is plain years and ISO days, which need no grammar.
        first, last = found.group(1, 2, 3), found.group(4, 5, 6) if found[4] else None
        with suppress(ValueError):
            earliest, latest = _plain_day(first, "01-01"), _plain_day(last or first, "12-31")
            if earliest <= latest:
                return Span(earliest, latest)
    # Parentheses may hold a remark, or the Gregorian form of a date in another calendar.
    for reading in dict.fromkeys((text, _REMARK.sub(" ", text), *_REMARK.findall(text))):
        if (periods := periods_of(reading)) is not None:
            return _envelope([_span(period, text) for period in periods])
    raise _unreadable(text)


def _plain_day(parts: tuple[str, ...], default: str) -> str:
    year, month, day = parts
    if not month:
        return f"{year}-{default}"
    whole = f"{year}-{month}-{day}"
    date.fromisoformat(whole)
    return whole


def read_iso(text: str) -> Span:
    """The bounds of one ISO 8601 date or date-time. Zeros stand for a part that is not known."""
    bare = text.strip()
    if found := _ISO_CALENDAR.fullmatch(bare):
        point = Point(int(found[1]), int(found[2] or found[4] or 0), int(found[3] or found[5] or 0))
        return _span((point, point), text) if point.year else Span(None, None)
    try:
        if found := _ISO_WEEK.fullmatch(bare):
            year, week = int(found[1]), int(found[2])
            first, last = (date.fromisocalendar(year, week, int(found[3] or d)) for d in (1, 7))
            return Span(first.isoformat(), last.isoformat())
        if found := _ISO_ORDINAL.fullmatch(bare):
            day = date(int(found[1]), 1, 1) + timedelta(int(found[2]) - 1)
            if day.year != int(found[1]):
                raise ValueError(text)
            return Span(day.isoformat(), day.isoformat())
    except (ValueError, OverflowError):
        raise ImpossibleDate(f"{_quoted(text)} names a day that its year does not have") from None
    raise UnreadableDate(f"{_quoted(text)} is not an ISO 8601 date, such as 1850 or 1850-03-02")


def _span(period: Period, text: str) -> Span:
    start, end = period
    earliest = _bounds(start, text)[0] if start else None
    latest = _bounds(end, text)[1] if end else None
    if earliest and latest and latest < earliest:
        raise ImpossibleDate(f"{_quoted(text)} ends ({latest}) before it starts ({earliest})")
    return Span(earliest, latest)


def _bounds(point: Point, text: str) -> tuple[str, str]:
    year, month, day, years = point
    if not month:
        return f"{year:04}-01-01", f"{year + years - 1:04}-12-31"
    if month > 12:
        raise ImpossibleDate(f"{_quoted(text)} names month {month}, but a year has 12")
    prefix, days = f"{year:04}-{month:02}", monthrange(year, month)[1]
    if day > days:
        raise ImpossibleDate(f"{_quoted(text)} names day {day}, but {prefix} has {days} days")
    return f"{prefix}-{day or 1:02}", f"{prefix}-{day or days:02}"


def _envelope(spans: list[Span]) -> Span:
    starts = [span.earliest or "" for span in spans]
    ends = [span.latest or "" for span in spans]
    return Span(min(starts, default="") or None, max(ends) if ends and all(ends) else None)


def _unreadable(text: str) -> UnreadableDate:
    return UnreadableDate(f"{_quoted(text)} could not be read as a date, such as 1755-1834")


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 80 else f"{text[:80]}…")
