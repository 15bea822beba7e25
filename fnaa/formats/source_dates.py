"""Dates as other formats give them: a text, and beside it a normalised form."""

from typing import NamedTuple

from fnaa.model.dates import ImpossibleDate, Span, UnreadableDate, read_iso, read_span
from fnaa.model.elements import Entry

DASH = "–"


def span_or_none(text: str, iso: bool = False) -> Span | None:
    try:
        span = (read_iso if iso else read_span)(text) if text else None
    except (UnreadableDate, ImpossibleDate):
        return None
    return span if span and any(span) else None


def shortest(day: str | None, is_end: bool) -> str:
    """A bound as the ISO date that says no more than it does: 1755 for 1755-01-01."""
    for length in (4, 7, 10):
        if day and read_iso(day[:length])[is_end] == day:
            return day[:length]
    return ""


def normal_end(text: str, normal: str, is_end: bool) -> str:
    """An end in ISO 8601. A year padded to its first or last day stays a year."""
    written, standard = span_or_none(text), span_or_none(normal, iso=True)
    if standard and not (written and standard.earliest in written):
        return normal.partition("T")[0]
    if written and written.earliest == written.latest:
        return written.earliest or ""
    return shortest(written[is_end], is_end) if written else ""


class SourceDate(NamedTuple):
    text: str = ""
    start: str = ""
    end: str = ""

    @classmethod
    def of_range(cls, first: str, start: str, last: str, end: str) -> "SourceDate":
        """From each end's text and normalised form."""
        first, last = first or start, last or end
        text = f"{first} {DASH} {last}".strip() if first or last else ""
        return cls(text, normal_end(first, start, False), normal_end(last, end, True))

    @classmethod
    def of_point(cls, text: str, start: str, end: str) -> "SourceDate":
        text = text or (start if start == end else f"{start}/{end}")
        return cls(text, normal_end(text, start, False), normal_end(text, end, True))

    def bounds(self) -> Entry:
        return {name: day for name, day in (("from", self.start), ("to", self.end)) if day}

    def qualifiers(self) -> Entry:
        """For an entry whose value is not itself a date."""
        return {"dates": self.text, **self.bounds()} if self.text else {}

    def readable(self) -> str:
        """For a place that takes text only."""
        if span_or_none(self.text) or not (self.start or self.end):
            return self.text
        return self.start if self.start == self.end else f"{self.start} {DASH} {self.end}".strip()
