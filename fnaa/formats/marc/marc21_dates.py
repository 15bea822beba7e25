"""MARC 21's coded dates: field 046, the `$s` and `$t` of other fields, and the GND's 548."""

import re

from fnaa.formats.marc.authority import Authority
from fnaa.formats.marc.dating import Period
from fnaa.formats.marc.records import Field, Record
from fnaa.formats.source_dates import SourceDate
from fnaa.messages import Message

_BASIC = re.compile(r"(-?\d{4})(\d\d)(\d\d)?([?~%]?)")
_GERMAN_DAY = re.compile(r"([\dX]{2})\.([\dX]{2})\.([\dX]{4})")


def _edtf(value: str) -> str:
    """With no scheme in `$2`, a day has no hyphens. In any, two digits are a century."""
    if found := _BASIC.fullmatch(value):
        return "-".join(filter(None, found.groups()[:3])) + found[4]
    return f"{value}XX" if re.fullmatch(r"-?\d\d", value) else value


def period_in(field: Field, codes: str) -> Period:
    return Period(*(_edtf(field.first(code)) for code in codes))


def coded_dates(record: Record, entity: Authority) -> tuple[list[Period], list[Period]]:
    """The periods of existence, and those of activity. A body with only the second has no other."""
    fields = record.all("046")
    life = [period_in(field, codes) for field in fields for codes in ("fg", "qr")]
    activity = [period_in(field, codes) for field in fields for codes in ("st", "op")]
    life, activity = (
        [*filter(any, periods)] or _of_gnd(record, codes)
        for periods, codes in (
            (life, ("datx", "datl", "datb", "datv")),
            (activity, ("datz", "datw")),
        )
    )
    for field in fields:
        entity.leave(field, "fgqrstop2368")
        for value in field.values("fgqrstop") if not entity.is_ours else ():
            _warn_if_negative(value, entity)
    if entity.document["entityType"] != "person" and not life:
        return activity, []
    return life, activity


def _warn_if_negative(value: str, entity: Authority) -> None:
    """Not every cataloguer counts a year 0."""
    if value.startswith("-") and (date := SourceDate.of_edtf(_edtf(value))).start:
        entity.found.warnings.append(
            Message(
                "The year {coded} in field 046 was read as {date}: the year 0000 is 1 BC.",
                coded=value,
                date=date.text,
            )
        )


def _of_gnd(record: Record, codes: tuple[str, ...]) -> list[Period]:
    """By the first of these codes that the record has, as the days come before the years."""
    for code in codes:
        texts = [field.first("a") for field in record.all("548") if field.first("4") == code]
        if periods := [_german_period(text) for text in texts if text]:
            return periods
    return []


def _german_period(text: str) -> Period:
    start, dash, end = text.partition("-")
    return Period(_german_date(start.strip()), _german_date((end if dash else start).strip()))


def _german_date(text: str) -> str:
    """`v44` is 44 BC."""
    if found := re.fullmatch(r"(ca\. ?)?(v?)(\d{1,4})", text):
        year = 1 - int(found[3]) if found[2] else int(found[3])
        return f"{year:0{4 + (year < 0)}}" + "~" * bool(found[1])
    return _GERMAN_DAY.sub(r"\3-\2-\1", text)
