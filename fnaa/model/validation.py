"""Checking a record against the model, and deriving the bounds of its dates."""

import re
from collections.abc import Mapping
from typing import Any

from fnaa.errors import Fault, Invalid
from fnaa.messages import Message
from fnaa.model import limits
from fnaa.model.dates import (
    ImpossibleDate,
    Span,
    UnreadableDate,
    day_order,
    is_reversed,
    read_iso,
    read_span,
)
from fnaa.model.elements import (
    BOUNDS,
    MAINTAINER,
    QUALIFIERS,
    SERVER_SET,
    Content,
    Document,
    Element,
    Entry,
    Kind,
    Shape,
)

UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""Characters that XML 1.0 cannot carry."""

_WRITABLE_FIELDS = ("value", *QUALIFIERS)
_IGNORED_FIELDS = frozenset((*BOUNDS, "key"))
_NO_SPAN = Span(None, None)
_LEFT_OUT = Message("left out")


def text_fault(text: object, longest: int = limits.TEXT) -> str | None:
    """Why this is not text that we can keep, if it is not."""
    if not isinstance(text, str):
        return Message("expected text")
    if len(text) > longest:
        return Message(
            "expected at most {most:,} characters, not {count:,}", most=longest, count=len(text)
        )
    if not text.isprintable() and (found := UNWRITABLE.search(text)):
        return Message(
            "character U+{code:04X} at position {position} cannot be in XML",
            code=ord(found[0]),
            position=found.start() + 1,
        )
    return None


def require_text(path: str, text: object, longest: int = limits.TEXT) -> None:
    if fault := text_fault(text, longest):
        raise Invalid.at(path, fault)


def span_of(entry: Entry, is_date: bool) -> Span:
    """An entry's bounds: each end from `from` or `to` where given, else from its text."""
    start, end = entry.get("from"), entry.get("to")
    text = entry["value"] if is_date else entry.get("dates")
    span = _NO_SPAN
    if text and not (start and end):
        try:
            span = read_span(text)
        except UnreadableDate:
            if not (start or end):
                raise
    earliest = read_iso(start).earliest if start else span.earliest
    latest = read_iso(end).latest if end else span.latest
    if is_reversed(Span(earliest, latest)):
        raise ImpossibleDate(
            Message(
                "the end ({latest}) is before the start ({earliest})",
                latest=latest,
                earliest=earliest,
            )
        )
    return Span(earliest, latest)


def validate(kind: Kind, body: object, stored: Document | None = None) -> Document:
    """An edit as it will be stored, or `Invalid` with every fault.

    An impossible date that an import left in `stored` may stay, so that it blocks no other edit.
    """
    return _Check(kind, None, stored).record(body)


def validate_leniently(kind: Kind, body: object, warnings: list[str]) -> Document:
    """An imported record: what can be understood is kept, and the rest named in `warnings`."""
    return _Check(kind, warnings, None).record(body)


class _Check:
    def __init__(self, kind: Kind, warnings: list[str] | None, stored: Document | None) -> None:
        self.kind = kind
        self.warnings = warnings
        self.stored = stored or {}
        self.faults: list[Fault] = []

    def record(self, body: object) -> Document:
        if not isinstance(body, Mapping):
            raise Invalid.at("", Message("expected a record"))
        document = self.block(self.kind.elements, body, self.stored, "")
        names = "authorizedFormsOfName"
        if names not in document and not any(f.path.startswith(names) for f in self.faults):
            self.faults.append(
                Fault(names, Message("expected at least one authorised form of name"))
            )
        if self.faults:
            raise Invalid(self.faults)
        return document

    def object_to(self, path: str, message: str, remedy: str = _LEFT_OUT) -> None:
        """A fault in an edit, and a warning in an import."""
        if self.warnings is None:
            self.faults.append(Fault(path, message))
        else:
            self.warnings.append(
                Message("{path}: {fault}; {remedy}", path=path, fault=message, remedy=remedy)
            )

    def block(
        self, elements: dict[str, Element], body: Mapping[str, Any], stored: Document, prefix: str
    ) -> Document:
        for name in body:
            if name not in elements and (prefix or name not in (*SERVER_SET, MAINTAINER)):
                self.object_to(
                    prefix + name, Message("not an element of {kind}", kind=self.kind.name)
                )
        document = {}
        for name, element in elements.items():
            if (value := body.get(name)) is not None:
                value = self.element(element, value, stored.get(name), prefix + name)
                if value is not None:
                    document[name] = value
        return document

    def element(self, element: Element, value: Any, stored: Any, path: str) -> Any:
        if element.shape is Shape.ENTRIES:
            return self.entries(element, value, stored or (), path) or None
        if element.shape is Shape.BLOCK:
            if isinstance(value, Mapping):
                return self.block(element.children, value, stored or {}, f"{path}.")
            self.object_to(path, Message("expected a block of elements"))
        elif element.shape is Shape.FLAG:
            if isinstance(value, bool):
                return value
            # Never lenient: a misread flag could publish a private record.
            self.faults.append(
                Fault(path, Message("expected true or false, not {value!r:.40}", value=value))
            )
        elif element.shape is Shape.TEXT:
            text = self.text(value, path, limits.NAME)
            return text if text.strip() else None
        elif value in element.choices:
            return value
        else:
            self.object_to(
                path,
                Message(
                    "expected one of {choices}, not {value!r:.40}",
                    choices=[*element.choices],
                    value=value,
                ),
            )
        return None

    def entries(self, element: Element, value: Any, stored: Any, path: str) -> list[Entry]:
        if not isinstance(value, list):
            if self.warnings is None:
                self.object_to(path, Message("expected a list of entries"))
                return []
            value = [value]
        if len(value) > limits.ENTRIES:
            self.faults.append(
                Fault(path, Message("expected at most {most:,} entries", most=limits.ENTRIES))
            )
            return []
        entries = []
        for index, body in enumerate(value):
            if entry := self.entry(element, body, f"{path}[{index}]"):
                is_date = element.content is Content.DATE
                if is_date or "dates" in entry or "from" in entry or "to" in entry:
                    self.add_bounds(entry, is_date, entry in stored, f"{path}[{index}]")
                entries.append(entry)
        return entries

    def entry(self, element: Element, body: Any, path: str) -> Entry | None:
        if not isinstance(body, dict):
            if self.warnings is None or not isinstance(body, str | int):
                self.object_to(path, Message("expected an entry with a value"))
                return None
            body = {"value": body}
        longest = limits.NAME if element.content is Content.NAME else limits.TEXT
        entry, faults = {}, len(self.faults)
        for name, text in body.items():
            if name in _WRITABLE_FIELDS:
                if text is not None and (text := self.text(text, f"{path}.{name}", longest)):
                    entry[name] = text
            elif name not in _IGNORED_FIELDS:
                self.object_to(
                    f"{path}.{name}",
                    Message("expected one of {choices}", choices=[*_WRITABLE_FIELDS]),
                )
        if entry.get("value", "").strip():
            return entry
        if len(self.faults) == faults:
            self.object_to(f"{path}.value", Message("expected some text"))
        return None

    def text(self, text: Any, path: str, longest: int) -> str:
        if not (fault := text_fault(text, longest)):
            return str(text)
        if self.warnings is not None and type(text) in (int, float):
            return str(text)
        if self.warnings is not None and isinstance(text, str) and len(text) <= longest:
            self.object_to(path, fault, Message("replaced with a space"))
            return UNWRITABLE.sub(" ", text)
        self.faults.append(Fault(path, fault))
        return ""

    def add_bounds(self, entry: Entry, is_date: bool, tolerated: bool, path: str) -> None:
        try:
            span = span_of(entry, is_date)
        except (UnreadableDate, ImpossibleDate) as error:
            refused = isinstance(error, ImpossibleDate) or "from" in entry or "to" in entry
            if self.warnings is not None or (refused and not tolerated):
                self.object_to(path, str(error), Message("kept as text"))
            return
        if span.earliest:
            entry["earliest"] = span.earliest
        if span.latest:
            entry["latest"] = span.latest


def envelope(kind: Kind, document: Document) -> Span | None:
    """From the first to the last day of a record's dates; None when it has no readable date."""
    dated = [e for e in document.get(kind.date_element, ()) if "earliest" in e or "latest" in e]
    if len(dated) < 2:
        return Span(dated[0].get("earliest"), dated[0].get("latest")) if dated else None
    days = [entry[bound] for entry in dated for bound in BOUNDS if bound in entry]
    first, last = min(days, key=day_order), max(days, key=day_order)
    # A birth and a death given apart close each other's open ends.
    return Span(
        first if any(entry.get("earliest") == first for entry in dated) else None,
        last if any(entry.get("latest") == last for entry in dated) else None,
    )
