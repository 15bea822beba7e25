"""Dates of existence and years of activity, from a record's coded dates and from its heading."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from fnaa.formats.source_dates import DateEnd, SourceDate, ends_of, span_or_none
from fnaa.model.elements import Document, Entry

ACTIVITY = "years of activity"
"""The type of the entry of general context that holds them."""

_FLOURISHED = re.compile(
    r"\b(?:fl(?:or(?:uit|esceu)?|ourished)?|ac?t{1,2}iv[aeo]|actif|act|tätig|wirkung\w*)(?![^\W\d])",
    re.IGNORECASE,
)
_AROUND = re.compile(r"^[\s(<,;:]+|[\s)>,;:]+$|(?<=\d{4})[\s)>]*\.$|(?<=[)>])\.$")


class Period(NamedTuple):
    """Each end in EDTF, or empty."""

    start: str = ""
    end: str = ""

    def date(self) -> SourceDate:
        first, last = map(SourceDate.of_edtf, self)
        text = SourceDate.of_range(first.text, "", last.text, "").text
        return SourceDate(text, first.start, last.end)


def period_of(entry: Entry) -> Period:
    """Of an entry that has its bounds."""
    return Period(*(end.edtf if end else "" for end in ends_of(entry)))


def joined_periods(periods: Iterable[Period]) -> list[Period]:
    """A birth and a death that are given apart are one period."""
    whole: list[Period] = []
    for period in dict.fromkeys(filter(any, periods)):
        last = whole[-1] if whole else None
        if last and not (last.start and period.start) and not (last.end and period.end):
            whole[-1] = Period(last.start or period.start, last.end or period.end)
        else:
            whole.append(period)
    return whole


def life_and_activity(written: str) -> tuple[str, str]:
    """The dates of a heading, parted where they say "fl." or the like."""
    text = _AROUND.sub("", _AROUND.sub("", written))
    if not re.search(r"\d|\b[IVX]+\b", text):
        return "", ""
    if not (found := _FLOURISHED.search(text)):
        return text, ""
    life, activity = text[: found.start()].rstrip(" ,;(["), text[found.start() :]
    if re.search(r"\d", life) and re.search(r"\d", activity):
        return life, activity
    return "", text


def _ends_in(text: str) -> tuple[DateEnd | None, DateEnd | None]:
    span = span_or_none(text)
    bounds = {name: day for name, day in span._asdict().items() if day} if span else {}
    return ends_of({"value": text, **bounds})


def dated(periods: list[Period], written: str) -> list[Entry]:
    """Coded dates are the more precise. The heading's supply a missing end, and their doubt."""
    if len(periods) == 1 and written:
        written_ends = _ends_in(written)
        ends = zip(periods[0], written_ends, strict=True)
        merged = Period(*(_fuller(coded, end) for coded, end in ends))
        own = Period(*(end.edtf if end else "" for end in written_ends))
        periods = [] if merged == own != periods[0] else [merged]
    if not periods:
        return [{"value": written}] if written else []
    return [{"value": date.text, **date.bounds()} for date in map(Period.date, periods)]


def _fuller(coded: str, written: DateEnd | None) -> str:
    if written and not SourceDate.of_edtf(coded).start:
        return written.edtf
    if not written or coded.rstrip("?~%") != written.iso:
        return coded
    return written.edtf if written.edtf != written.iso else coded


def add_dates(
    document: Document, life: Iterable[Period], activity: Iterable[Period], written: str
) -> None:
    """`written` are the dates in the heading."""
    lived, worked = life_and_activity(written)
    document["datesOfExistence"] = dated(joined_periods(life), lived)
    for entry in dated(joined_periods(activity), worked):
        if "from" not in entry and "to" not in entry:
            entry["dates"] = entry["value"]
        document.setdefault("generalContext", []).append(entry | {"type": ACTIVITY})


def life_and_activity_of(document: Document) -> tuple[list[Entry], list[Entry]]:
    """A record's dated entries of each sort."""
    dates = document.get("datesOfExistence", [])
    life = [entry for entry in dates if not _FLOURISHED.match(entry["value"])]
    worked = [entry for entry in document.get("generalContext", ()) if is_activity(entry)]
    return life, worked + [entry for entry in dates if entry not in life]


def is_activity(entry: Entry) -> bool:
    return entry.get("type") == ACTIVITY and any(period_of(entry))
