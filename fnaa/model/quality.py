"""The quality report: what a record lacks, though it may be saved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fnaa.messages import Message
from fnaa.model.dates import ImpossibleDate, Span, UnreadableDate, day_order
from fnaa.model.elements import (
    Content,
    Document,
    Element,
    Kind,
    Shape,
    name_of,
    without_internal_notes,
)
from fnaa.model.levels import may_contain
from fnaa.model.validation import envelope, span_of

_OPEN_ENDS = (-math.inf, math.inf)


@dataclass(frozen=True)
class QualityWarning:
    """`code` says which rule was broken; `value` is the text at fault, if any."""

    code: str
    path: str
    message: str
    value: str = ""


def warnings_for(kind: Kind, document: Document) -> list[QualityWarning]:
    return _warnings_in(kind.elements, without_internal_notes(document), "")


def _warnings_in(
    elements: dict[str, Element], block: Document, prefix: str
) -> list[QualityWarning]:
    warnings = []
    for name, element in elements.items():
        if name not in block:
            if element.essential:
                rule = f" ({element.number})" if element.number else ""
                message = Message("The essential element {name} is missing.", name=name + rule)
                warnings.append(QualityWarning("missingEssential", prefix + name, message))
        elif element.children:
            warnings += _warnings_in(element.children, block[name], f"{name}.")
        elif element.shape is Shape.ENTRIES:
            warnings += _date_warnings(prefix + name, block[name], element.content is Content.DATE)
    return warnings


def warnings_within(kind: Kind, document: Document, parent: Document) -> list[QualityWarning]:
    """Where a part does not fit the record above it."""
    warnings, title = [], name_of(parent)
    level, above = (d.get("levelOfDescription", "") for d in (document, parent))
    if not may_contain(above, level):
        message = Message(
            "A unit of level {level} cannot be part of one of level {above}.",
            level=level,
            above=above,
        )
        warnings.append(QualityWarning("impossibleLevel", "levelOfDescription", message, title))
    own, bounds = envelope(kind, document), envelope(kind, parent)
    if own and bounds and dates_overrun(_closed(own), _closed(bounds), _OPEN_ENDS):
        dates = "; ".join(entry["value"] for entry in parent[kind.date_element])
        message = Message(
            "The dates fall outside those of {title} ({dates}).", title=title, dates=dates
        )
        warnings.append(QualityWarning("datesOutsideParent", kind.date_element, message, dates))
    return warnings


def dates_overrun(part: Sequence[Any], whole: Sequence[Any], open_ends: Sequence[Any]) -> Any:
    """Whether a part has a known day outside its whole's dates.

    Each is a first and a last day, or the SQL columns that hold them. `open_ends` are the values,
    below and above every day, that stand for an unknown start and an unknown end.
    """
    starts_outside, ends_outside = (
        (day != open_ends[0]) & (day != open_ends[1]) & ((day < whole[0]) | (day > whole[1]))
        for day in part
    )
    return starts_outside | ends_outside


def _closed(span: Span) -> list[float]:
    return [day_order(day) if day else open_ for day, open_ in zip(span, _OPEN_ENDS, strict=True)]


def _date_warnings(path: str, entries: list[Document], is_date: bool) -> list[QualityWarning]:
    warnings = []
    for index, entry in enumerate(entries):
        if "earliest" in entry or "latest" in entry or not (is_date or len(entry) > 1):
            continue
        try:
            span_of(entry, is_date)
        except (UnreadableDate, ImpossibleDate) as error:
            code = "impossibleDate" if isinstance(error, ImpossibleDate) else "unreadableDate"
            text = entry["value"] if is_date else entry.get("dates", "")
            warnings.append(QualityWarning(code, f"{path}[{index}]", str(error), text))
    return warnings
