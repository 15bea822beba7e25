"""A resource's own dates, told from those of its stay in a repository."""

import re

from fnaa.formats.dublin_core.fields import Described, Field
from fnaa.formats.source_dates import DASH, SourceDate, span_or_none
from fnaa.formats.xml_tracking import add, entry
from fnaa.model.dates import day_order
from fnaa.model.elements import Document, Entry

_OWN = ("date", "created", "issued")
_OF_HANDLING = ("accessioned", "available", "modified", "dateAccepted", "dateSubmitted")
_LAST_RESORT = ("dateCopyrighted", "dateAccepted", "dateSubmitted")
TERMS = frozenset((*_OWN, *_OF_HANDLING, *_LAST_RESORT))

_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d)[T ]\d\d:\d\d[\d:.+Z-]*")
_POINT = re.compile(r"\d{4}(?:-\d\d){0,2}")
_ONLY_EDTF = re.compile(r"[~%]|\.\.|\d[Xu]|(?:^|/)-0\d{3}")
"""A bare -1834 more often means "until 1834" than a year before the common era."""
_PERIOD = re.compile(r"\b(start|end|name)\s*=\s*([^;]*)")
_EMBARGO = re.compile(r"info:eu-repo/date/(\w+)/(.*)")


def read_dates(described: Described, document: Document, is_unit: bool) -> None:
    found = [one for one in described.fields if one.term in TERMS]
    own = [one for one in found if one.term in _OWN and not _EMBARGO.match(one.value)]
    # Simple Dublin Core from DSpace has the moments of deposit beside the date of the work.
    own = [one for one in own if one.term != "date" or not _MOMENT.fullmatch(one.value)] or own
    own = own or [one for one in found if one.term in _LAST_RESORT][:1]
    if is_unit and _are_two_ends(own):
        document["dates"] = entry(f" {DASH} ".join(one.value for one in own))
    else:
        for one in {one.value: one for one in own}.values():
            add(document, "dates", _date(one))
    taken = {*own}
    for one in dict.fromkeys(one for one in found if one not in taken):
        type_, text = embargo.groups() if (embargo := _EMBARGO.match(one.value)) else one[:2]
        add(document, "maintenanceEvents", entry(text, type=one.qualifier or type_))


def _are_two_ends(dates: list[Field]) -> bool:
    """Portuguese archives give a unit's first and last dates as two elements."""
    if len(dates) != 2 or not all(d.term == "date" and _POINT.fullmatch(d.value) for d in dates):
        return False
    first, last = (span_or_none(one.value, iso=True) for one in dates)
    if not (first and first.earliest and last and last.latest) or first == last:
        return False
    return day_order(first.earliest) <= day_order(last.latest)


def _date(one: Field) -> list[Entry]:
    text = _MOMENT.sub(r"\1", " ".join(one.value.split()))
    if (period := dict(_PERIOD.findall(text))).keys() - {"name"}:
        date = SourceDate.of_edtf("/".join(period.get(end, "").strip() for end in ("start", "end")))
    elif one.qualifier.upper() == "EDTF" or _ONLY_EDTF.search(text):
        date = SourceDate.of_edtf(text)
    else:
        date = SourceDate(text)
    type_ = one.term if one.term != "date" else ""
    return [e | date.bounds() for e in entry(date.text, type=type_, note=period.get("name"))]
