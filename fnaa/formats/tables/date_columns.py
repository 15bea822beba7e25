"""A record's dates from the columns that hold their text, their ends, and their days and months."""

import re
from collections import defaultdict
from itertools import zip_longest

from fnaa.formats.source_dates import SourceDate, span_or_none
from fnaa.formats.tables import cells
from fnaa.formats.tables.fields import Field, first_value, made
from fnaa.formats.tables.workbooks.shown import Formatted
from fnaa.messages import Message
from fnaa.model.choices import choice_for

_ENDS = ("birth", "existence", "founding", "production", "start")
"""Where several columns give one end, the first of these types that is filled."""
_GROUP = re.compile(r"\d+\W*$")
_NO_DATE = re.compile(
    r"^(?:0+|0001-01-01)(?:-00)*$|^[-–—]+$|(?<=\d{4})(?:-00){1,2}$|(?<=\d{4}-\d\d)-00$"
)
_GROUPED_YEAR = re.compile(r"\d\W?\d{3}(?:[.,]0+)?|\d{3}[.,]0+")
_YEAR_IN_THOUSANDS = re.compile(r"([12])[,.\s](\d{3})")
_CREATION = ("", "creation", "produção", "criação", "création", "creación")


def year_as_held(cell: str) -> str:
    """A year is the same year though a number format shows it as `1,850.00`."""
    if isinstance(cell, Formatted) and cell.stored.isdecimal() and _GROUPED_YEAR.fullmatch(cell):
        return cell.stored
    if found := _YEAR_IN_THOUSANDS.fullmatch(cell):
        return found[1] + found[2]
    return cell


def join_dates(row: list[Field], path: str, warnings: list[str]) -> None:
    """AtoM lists several dates in each cell, and others number their columns."""
    targets = (path, f"{path}.from", f"{path}.to", f"{path}.type")
    fields = [field for field in row if field.target in targets]
    row[:] = [field for field in row if field.target not in targets]
    groups: dict[str, list[Field]] = defaultdict(list)
    for field in fields:
        groups["".join(_GROUP.findall(field.header)).strip("1_) ")].append(field)
    is_person = choice_for("entityType", first_value(row, "entityType")) == "person"
    entries: list[tuple[str, str, str, str]] = []
    for group in groups.values():
        if is_person and any(field.meaning.type == "birth" for field in group):
            group = _without_founding(group, warnings)
        texts = [t for f in _composed(group, path, warnings) for t in _values(f)]
        starts, ends = (
            _end(_composed(group, target, warnings), warnings) for target in targets[1:3]
        )
        types = [t for field in group if field.target == targets[3] for t in _values(field)]
        entries += zip_longest(texts, starts, ends, types, fillvalue="")
    given = {field.target for field in fields}
    if path not in given and not {*targets[1:3]} <= given:
        # A start or an end by itself leaves the other as it is stored.
        row += [
            made(t, cells.joined([e[n] for e in entries]))
            for n, t in enumerate(targets)
            if t in given
        ]
        return
    is_life = any(field.meaning.type == "birth" for field in fields)
    dates = [one for entry in entries for one in _dates(*entry, is_life, warnings)]
    row += [
        made(t, cells.joined([d[n] for d in dates]))
        for n, t in enumerate(targets)
        if n < 3 or t in given
    ]


def _without_founding(group: list[Field], warnings: list[str]) -> list[Field]:
    """Of a person, a date of creation is that of the record."""
    warnings += [_left_out(f) for f in group if f.meaning.type == "founding" and f.value]
    return [field for field in group if field.meaning.type != "founding"]


def _values(field: Field) -> list[str]:
    return (
        [_NO_DATE.sub("", text) for text in cells.split(field.text)] if field.text.strip() else []
    )


def _composed(group: list[Field], target: str, warnings: list[str]) -> list[Field]:
    """The fields of a target, each year with its month and day from their own columns."""
    fields = [field for field in group if field.target == target]
    parts = [field for field in fields if field.meaning.part and field.value.strip("0")]
    found = []
    for field in (field for field in fields if not field.meaning.part):
        own = {p.meaning.part: p for p in parts if p.meaning.type == field.meaning.type}
        if "month" in own and re.fullmatch(r"\d{3,4}", field.value):
            month, day = own["month"].value, own["day"].value if "day" in own else ""
            text = f"{day} {month} {field.value}".strip()
            if month.isdecimal():
                text = "-".join(
                    filter(None, (field.value.zfill(4), month.zfill(2), day and day.zfill(2)))
                )
            parts, field = [p for p in parts if p not in own.values()], field._replace(text=text)
        found.append(field)
    warnings += map(_left_out, parts)
    return found


def _end(fields: list[Field], warnings: list[str]) -> list[str]:
    def preference(field: Field) -> tuple[int, int]:
        return (*_ENDS, field.meaning.type).index(field.meaning.type), -len(field.value)

    best, *others = sorted((f for f in fields if any(_values(f))), key=preference) or [made("", "")]
    warnings += [_left_out(other) for other in others if other.value not in best.value]
    return _values(best)


def _left_out(field: Field) -> Message:
    return Message(
        "The date {date} in the column {header} was left out: it does not fit the row's "
        "other dates.",
        date=field.value,
        header=field.header,
    )


def _dates(
    text: str, start: str, end: str, type_: str, is_life: bool, warnings: list[str]
) -> list[tuple[str, str, str, str]]:
    """Each entry's text, start, end and type."""
    type_ = "" if type_.lower() in _CREATION else type_
    ends = SourceDate.of_range(start, "", end, "")
    whole = start if start == end and not is_life else ends.text
    if (
        not text
        and start
        and end
        and bool(ends.start) != bool(ends.end)
        and not span_or_none(whole)
    ):
        unread = end if ends.start else start
        warnings.append(
            Message("{date!r} could not be read as a date, so that end is open.", date=unread)
        )
        return [(whole, ends.start, ends.end, type_)]
    if not (text and whole):
        return [(text or whole, "", "", type_)] if text or whole else []
    if (start and not ends.start) or (end and not ends.end):
        return [(text, "", "", type_), (whole, "", "", type_)]
    if span_or_none(text) == span_or_none(ends.text):
        return [(text, "", "", type_)]
    return [(text, ends.start, ends.end, type_)]
