"""UNIMARC's coded dates: an era, a year, a month, a day and a mark of doubt, in ten places."""

import re

from fnaa.formats.marc.dating import Period
from fnaa.formats.marc.records import Field, Record
from fnaa.formats.source_dates import DateEnd, ends_of, span_or_none
from fnaa.model.dates import iso_of, year_of
from fnaa.model.elements import Entry

BIRTH, DEATH, ACTIVE = "1", "2", "3"
"""The first indicator of field 640."""

_CODED = re.compile(r"(?P<era>-?)(?P<year>\d[\dXx.? ]{3})(?P<month>\d\d)?(?P<day>\d\d)?.*?")


def _edtf(coded: str) -> str:
    text = coded.replace("#", " ").lstrip(" +")
    if not (found := _CODED.fullmatch(text.ljust(5))):
        return ""
    year = re.sub(r"\D", "X", found["year"])
    if year == "0000":
        return ""
    if "X" in year:
        return found["era"] + year[: year.index("X")].ljust(4, "X")
    # UNIMARC has no year 0: its -0044 is 44 BC.
    parts = [iso_of(1 - int(year)) if found["era"] else year]
    for part in (found["month"], found["day"]):
        # A month or a day that does not exist costs only itself.
        if not part or part == "00" or not span_or_none("-".join((*parts, part)), iso=True):
            break
        parts.append(part)
    return "-".join(parts) + "?" * text.rstrip().endswith("?")


def period_in(field: Field, codes: str) -> Period:
    return Period(*(_edtf(field.coded(code)) for code in codes))


def _of_103(field: Field) -> tuple[Period, Period]:
    """IdRef gives each end a subfield. The BnF has the life in `$a`, and the activity in `$b`."""
    life, activity = field.coded("a"), field.coded("b")
    if len(life) <= 11 and len(activity) <= 11:
        return period_in(field, "ab"), period_in(field, "cd")
    return _halves(life, 10), _halves(activity, 6)


def _halves(coded: str, size: int) -> Period:
    # Software that trims a value takes the blank for the first date's era with it.
    whole = " " * coded[:1].isdigit() + coded
    return Period(_edtf(whole[:size]), _edtf(whole[size:]))


def coded_dates(record: Record, is_person: bool) -> tuple[list[Period], list[Period]]:
    """The periods of existence, and those of activity. A body with only the second has no other."""
    french, activity = _of_103(record.get("103"))
    events = {field.indicators[0]: period_in(field, "fi") for field in reversed(record.all("640"))}
    born, died = (events.get(event, Period()) for event in (BIRTH, DEATH))
    accounts = (
        Period(born.start, died.start or died.end),
        french,
        period_in(record.get("104"), "ab"),
    )
    life = Period(*(max(ends, key=len) for ends in zip(*accounts, strict=True)))
    worked = [activity] + [
        period_in(field, "fi")
        for field in record.all("640")
        if field.indicators[0] == ACTIVE and not place_in(field)
    ]
    return ([life], worked) if is_person or any(life) else (worked, [])


def place_in(field: Field) -> str:
    """Of a field 640, from the smallest part to the largest."""
    return ", ".join(value for code in "ekdcbmao" for value in field.values(code))


def coded_ends(entry: Entry) -> tuple[str, str]:
    start, end = ends_of(entry)
    return _coded(start), _coded(end)


def _coded(end: DateEnd | None) -> str:
    if not end:
        return ""
    year = year_of(end.iso)
    digits = f"{year if year > 0 else 1 - year:04}"[: 4 - end.unknown_digits].ljust(4)
    rest = "".join(end.iso.lstrip("+-").split("-")[1:])
    doubt = "?" if end.approximate or end.uncertain else " "
    return f"{' ' if year > 0 else '-'}{digits}{rest:4}{doubt}"
