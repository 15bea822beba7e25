"""Dates as other formats give them: a text, and beside it a normalised form."""

import re
from functools import lru_cache
from typing import NamedTuple

from fnaa.model.date_ends import DateEnd as DateEnd
from fnaa.model.date_ends import ends_of as ends_of
from fnaa.model.date_ends import in_doubt as in_doubt
from fnaa.model.date_ends import shortest as shortest
from fnaa.model.dates import ImpossibleDate, Span, UnreadableDate, read_iso, read_span, year_of
from fnaa.model.elements import Entry

DASH = "–"

_EDTF_MARKS = str.maketrans("", "", "~?%")
_EDTF_UNSPECIFIED = re.compile(r"(-?\d{1,4})(X{0,3})(?:-(\d\d|[\dX]{2})(?:-[\dX]{2})?)?", re.ASCII)
_EDTF_OPEN = ("", "..", "open", "unknown")


@lru_cache(1024)  # EAC and EAD ask for each date several times.
def span_or_none(text: str, iso: bool = False) -> Span | None:
    try:
        span = (read_iso if iso else read_span)(text) if text else None
    except (UnreadableDate, ImpossibleDate):
        return None
    return span if span and any(span) else None


def normal_end(text: str, normal: str, is_end: bool) -> str:
    """An end in ISO 8601. A year padded to its first or last day stays a year."""
    written, standard = span_or_none(text), span_or_none(normal, iso=True)
    if standard and not (written and standard.earliest in written):
        return normal.partition("T")[0]
    if written and written.earliest == written.latest:
        return signed(written.earliest or "")
    return signed(shortest(written[is_end], is_end)) if written else ""


def signed(iso: str) -> str:
    """`read_iso` takes the year 0000 for 1 BC only when it has a sign."""
    return f"+{iso}" if iso.startswith("0000") else iso


def _after(start: str, end: str) -> str:
    """After a start before the common era, 0000 is 1 BC and no placeholder."""
    return signed(end) if start.startswith("-") else end


def iso_as_text(iso: str, before_christ: str = "BC") -> str:
    """In a date's text a leading dash means "until", so a year before the common era says BC."""
    if iso[:1] not in ("+", "-") or not span_or_none(iso, iso=True) or year_of(iso) > 0:
        return iso
    year, rest = 1 - year_of(iso), iso[5:11]
    return f"{year:04}{rest} {before_christ}" if rest else f"{year} {before_christ}"


def _edtf_point(edtf: str) -> "SourceDate | None":
    """One date of EDTF, or None if it is not one."""
    bare = edtf.translate(_EDTF_MARKS).upper().replace("U", "X").partition("T")[0]
    first = last = text = bare
    if found := _EDTF_UNSPECIFIED.fullmatch(bare):
        digits, blanks, month = found.groups("")
        if blanks:
            first, last = sorted((digits + digit * len(blanks) for digit in "09"), key=int)
            first = "0001" if first == "0000" else first
            text = (
                digits + blanks if digits[0] != "-" else f"{iso_as_text(first)}-{iso_as_text(last)}"
            )
        elif "X" in bare or "21" <= month <= "41":  # A season's months depend on the hemisphere.
            first = last = text = bare[:-3] if "01" <= month <= "12" and month.isdigit() else digits
    if not (span_or_none(first, iso=True) and span_or_none(last, iso=True)):
        return None
    text = in_doubt(iso_as_text(text), "~" in edtf or "%" in edtf, "?" in edtf or "%" in edtf)
    return SourceDate(text, first, last)


class SourceDate(NamedTuple):
    text: str = ""
    start: str = ""
    end: str = ""

    @classmethod
    def of_range(cls, first: str, start: str, last: str, end: str) -> "SourceDate":
        """From each end's text and normalised form."""
        end = _after(start, end)
        first, last = first or iso_as_text(start), last or iso_as_text(end)
        text = f"{first} {DASH} {last}".strip() if first or last else ""
        return cls(text, normal_end(first, start, False), normal_end(last, end, True))

    @classmethod
    def of_point(cls, text: str, start: str, end: str) -> "SourceDate":
        end = _after(start, end)
        text = text or "/".join(dict.fromkeys((iso_as_text(start), iso_as_text(end))))
        return cls(text, normal_end(text, start, False), normal_end(text, end, True))

    @classmethod
    def of_edtf(cls, text: str) -> "SourceDate":
        """A date, an interval or a set of EDTF, with its doubt in words. Other text is kept."""
        bare = text.strip()
        is_set = bare[:1] + bare[-1:] in ("[]", "{}")
        members = bare[1:-1].split(",") if is_set else [bare]
        ranges = [member.strip().split(".." if is_set else "/") for member in members]
        ranges = [[first, *(_after(first, last) for last in rest)] for first, *rest in ranges]
        points = {
            part: cls() if part in _EDTF_OPEN else _edtf_point(part)
            for parts in ranges
            for part in parts
        }
        known = {part: point for part, point in points.items() if point is not None}
        if len(known) < len(points) or any(len(parts) > 2 for parts in ranges):
            return cls(bare)
        if not any(point.text for point in known.values()):
            return cls()
        texts = (f" {DASH} ".join(known[part].text for part in parts).strip() for parts in ranges)
        joined = (" or " if bare[0] == "[" else ", ").join(texts)
        return cls(joined, known[ranges[0][0]].start, known[ranges[-1][-1]].end)

    def bounds(self) -> Entry:
        return {name: day for name, day in (("from", self.start), ("to", self.end)) if day}

    def qualifiers(self) -> Entry:
        """For an entry whose value is not itself a date."""
        return {"dates": self.text, **self.bounds()} if self.text else {}

    def readable(self) -> str:
        """For a place that takes text only."""
        if span_or_none(self.text) or not (self.start or self.end):
            return self.text
        start, end = iso_as_text(self.start), iso_as_text(self.end)
        return start if start == end else f"{start} {DASH} {end}".strip()
