"""A record as the fields of a form, and back.

An entry's fields are named like `history-2-value`. The number is its place in the revision that
the form was made from, which is how a field that nobody touched keeps its exact text.
"""

import re
from collections.abc import Mapping

from fnaa.model.changes import with_values
from fnaa.model.elements import QUALIFIERS, Document, Element, Entry, Kind, Shape, value_at
from fnaa.model.kinds import ROLE_BLOCKS

_FIELD = re.compile(r"([A-Za-z.]+)-(\d{1,6})-value")


def kept_or_typed(typed: str, original: object) -> str:
    """Browsers rewrite line ends, and drop them from one-line fields."""
    if (
        isinstance(original, str)
        and re.sub(r"[\r\n]", "", typed) == re.sub(r"[\r\n]", "", original)
        and _lines(typed) in (_lines(original), 0)
    ):
        return original
    return typed.replace("\r\n", "\n").strip()


def _lines(text: str) -> int:
    return len(re.findall(r"\r\n|\r|\n", text))


def from_form(kind: Kind, form: Mapping[str, str], original: Document) -> Document:
    """An element that is `kept_if_omitted` is left out unless the form had it, even empty."""
    values = []
    for path, element in kind.leaves(internal=True):
        emptied: list[Entry] | None = [] if f"has-{path}" in form else None
        value = value_from(form, path, element, original)
        values.append((path, emptied if value is None else value))
    document = with_values({}, values)
    for block in ROLE_BLOCKS.values():
        # Unticking a role removes its block, but typing into a new one is enough to add it.
        if block in form:
            document.setdefault(block, {})
        elif block in original:
            document.pop(block, None)
    return document


def value_from(form: Mapping[str, str], path: str, element: Element, original: Document) -> object:
    before = value_at(original, path)
    if element.shape is Shape.FLAG:
        return path in form
    if element.shape is not Shape.ENTRIES:
        return kept_or_typed(form.get(path, ""), before) or None
    entries = []
    for name in form:
        if name.startswith(f"{path}-") and (field := _FIELD.fullmatch(name)):
            old = before[int(field[2])] if int(field[2]) < len(before or ()) else {}
            if entry := _entry(form, name.removesuffix("value"), old):
                entries.append(entry)
    return entries or None


def _entry(form: Mapping[str, str], prefix: str, old: Entry) -> Entry | None:
    typed = {
        name: kept_or_typed(form.get(prefix + name, ""), old.get(name))
        for name in ("value", *QUALIFIERS)
    }
    if not typed["value"] and all(typed[name] == old.get(name, "") for name in QUALIFIERS):
        return None  # Clearing an entry's value removes it.
    return {name: text for name, text in typed.items() if text or name == "value"}


def rows(path: str, document: Document, original: Document) -> list[tuple[int, Entry]]:
    """An element's entries for the form, each with its number."""
    before = [_written(entry) for entry in value_at(original, path) or ()]
    numbered: list[tuple[int, Entry]] = []
    for place, entry in enumerate(value_at(document, path) or ()):
        is_old = _written(entry) in before
        numbered.append((before.index(_written(entry)) if is_old else len(before) + place, entry))
        if is_old:
            before[numbered[-1][0]] = {}
    return numbered


def _written(entry: Entry) -> Entry:
    return {name: entry[name] for name in ("value", *QUALIFIERS) if name in entry}
