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

from fnaa.messages import Message
from fnaa.model.date_grammar import Period
from fnaa.model.date_remarks import periods_in
from fnaa.model.date_words import TIME, Point

LONGEST_TEXT = 1_000
"""Anything longer is prose, and is not read."""


class Span(NamedTuple):
    """ISO days, to be compared by `day_order`. An open or unknown end is None."""

    earliest: str | None
    latest: str | None


class UnreadableDate(ValueError):
    """Text in which no date was recognised."""


class ImpossibleDate(ValueError):
    """A day or month that does not exist, or an end before its start."""


_PLAIN_POINT = r"([12]\d{3})(?:-(\d\d)-(\d\d))?"
_PLAIN = re.compile(rf"{_PLAIN_POINT}(?: ?[-/–] ?{_PLAIN_POINT})?", re.ASCII)
_STILL_OPEN = re.compile(r"[12]\d{3}-", re.ASCII)
_ZONE = r"(?:Z|[+-]\d\d:\d\d)?"
_ISO_CALENDAR = re.compile(
    rf"([+-]?\d{{4}})(?:-(\d\d)(?:-(\d\d)(?:{TIME})?)?|(\d\d)(\d\d)(?:{TIME})?)?{_ZONE}", re.ASCII
)
_ISO_WEEK = re.compile(rf"(\d{{4}})-?W(\d\d)(?:-?(\d)(?:{TIME})?)?", re.ASCII)
_ISO_ORDINAL = re.compile(rf"(\d{{4}})-?(\d{{3}})(?:{TIME})?", re.ASCII)


def day_order(day: str) -> int:
    """A number that rises with the day. As text, days before the common era sort backwards."""
    return int(day[:-6]) * 10_000 + int(day[-5:-3]) * 100 + int(day[-2:])


def year_of(day: str) -> int:
    """ISO 8601's year of a day, a month or a year: 0 is 1 BC, and -43 is 44 BC."""
    return int(day[: 5 if day[0] in "+-" else 4])


def iso_of(year: int, month: int = 0, day: int = 0) -> str:
    """As precise as the parts that are given."""
    text = f"{year:04}" if year >= 0 else f"{year:05}"
    return text + (f"-{month:02}" if month else "") + (f"-{day:02}" if month and day else "")


def days_in(year: int, month: int) -> int:
    return monthrange(2000 + year % 400, month)[1]


def is_reversed(span: Span) -> bool:
    """Whether it ends before it starts."""
    return bool(span.earliest and span.latest and day_order(span.latest) < day_order(span.earliest))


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
    if _STILL_OPEN.fullmatch(text):
        return Span(f"{text}01-01", None)
    return _envelope([_span(period, text) for period in _periods(text)])


@lru_cache(maxsize=4_096)
def read_ends(text: str) -> Period:
    """The dates, as they were written, that give a text its first and its last day."""
    span, periods = read_span(text), _periods(text)
    starts = (p for p, _ in periods if p and _bounds(p, text)[0] == span.earliest)
    ends = (p for _, p in periods if p and _bounds(p, text)[1] == span.latest)
    return next(starts, None), next(ends, None)


def _periods(text: str) -> list[Period]:
    if (periods := periods_in(text)) is None:
        raise _unreadable(text)
    return periods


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
        # Without a sign, 0000 is what databases write for no date, far more often than 1 BC.
        return Span(None, None) if found[1] == "0000" else _span((point, point), text)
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
        raise ImpossibleDate(
            Message("{text} names a day that its year does not have", text=_quoted(text))
        ) from None
    raise UnreadableDate(
        Message("{text} is not an ISO 8601 date, such as 1850 or 1850-03-02", text=_quoted(text))
    )


def _span(period: Period, text: str) -> Span:
    start, end = period
    span = Span(start and _bounds(start, text)[0], end and _bounds(end, text)[1])
    if is_reversed(span):
        raise ImpossibleDate(
            Message(
                "{text} ends ({latest}) before it starts ({earliest})",
                text=_quoted(text),
                latest=span.latest,
                earliest=span.earliest,
            )
        )
    return span


def _bounds(point: Point, text: str) -> tuple[str, str]:
    year, month, day = point[:3]
    if not month:
        return iso_of(year, 1, 1), iso_of(year + point.years - 1, 12, 31)
    if month > 12:
        raise ImpossibleDate(
            Message(
                "{text} names month {month}, but a year has 12", text=_quoted(text), month=month
            )
        )
    if not day:
        last = month + point.months - 1
        return iso_of(year, month, 1), iso_of(year, last, days_in(year, last))
    if day > days_in(year, month):
        raise ImpossibleDate(
            Message(
                "{text} names day {day}, but {month} has {days} days",
                text=_quoted(text),
                day=day,
                month=iso_of(year, month),
                days=days_in(year, month),
            )
        )
    first = iso_of(year, month, day)
    if point.days == 1:
        return first, first
    return first, (date(year, month, day) + timedelta(point.days - 1)).isoformat()


def _envelope(spans: list[Span]) -> Span:
    starts, ends = [span.earliest for span in spans], [span.latest for span in spans]
    return Span(
        min(filter(None, starts), key=day_order) if starts and all(starts) else None,
        max(filter(None, ends), key=day_order) if ends and all(ends) else None,
    )


def _unreadable(text: str) -> UnreadableDate:
    return UnreadableDate(
        Message("{text} could not be read as a date, such as 1755-1834", text=_quoted(text))
    )


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 80 else f"{text[:80]}…")
