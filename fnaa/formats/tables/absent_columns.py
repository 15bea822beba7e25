"""A row that updates a record: an absent column changes nothing, and an empty cell clears."""

from collections import defaultdict, deque
from functools import lru_cache
from itertools import zip_longest

from fnaa.formats.reading import Columns
from fnaa.formats.source_dates import DASH, SourceDate, shortest
from fnaa.formats.tables.rows import TYPED_BY_HEADER, type_of
from fnaa.model.changes import with_values
from fnaa.model.elements import QUALIFIERS, Content, Document, Element, Entry, Kind, Shape, value_at
from fnaa.model.kinds import ROLE_BLOCKS

_OF_THE_VALUE = {Content.DATE: ("from", "to"), Content.IDENTIFIER: ("uri",)}
"""The qualifiers that restate an entry's value, and so would be wrong beside another."""


@lru_cache(maxsize=32)
def _types(columns: Columns) -> dict[str, set[str]]:
    """For each target, the types that its columns give. A plain column gives the empty one."""
    found = defaultdict(set)
    for target, header in columns:
        found[target].add(type_of(header).lower())
    return dict(found)


def laid_over(kind: Kind, row: Document, columns: Columns, stored: Document) -> Document:
    headers, values = _types(columns), []
    for path, element in kind.leaves(internal=True):
        old, new = value_at(stored, path), value_at(row, path)
        if old and element.shape is Shape.ENTRIES:
            new = _entries(path, element, headers, old, new or []) or None
        elif path not in headers and new is None:
            new = old
        values.append((path, new))
    document = with_values({}, values)
    for block in ROLE_BLOCKS.values():
        if block in row or (block in stored and block not in headers):
            document.setdefault(block, {})
        else:
            document.pop(block, None)
    return document


def _entries(
    path: str, element: Element, headers: dict[str, set[str]], old: list[Entry], new: list[Entry]
) -> list[Entry]:
    absent = [name for name in QUALIFIERS if f"{path}.{name}" not in headers]
    if path not in headers:
        if element.content is not Content.DATE or {"from", "to"} <= {*absent}:
            return old
        if len(old) == 1 and len(new) < 2 and not {"from", "to"}.isdisjoint(absent):
            new = _with_other_end(old[0], new, is_end="from" in absent)
    types, values = headers.get(path, {""}), {entry["value"] for entry in new}
    spoken_of = [entry for entry in old if _has_column(entry, types) or entry["value"] in values]
    given = iter(_with_qualifiers(element, spoken_of, new, absent))
    # Entries of absent columns keep their places among the others.
    placed = [next(given, None) if entry in spoken_of else entry for entry in old]
    return [*filter(None, placed), *given]


def _has_column(entry: Entry, types: set[str]) -> bool:
    """Columns such as `telephone` and `email` each hold the entries of their own type."""
    type_ = entry.get("type", "").lower()
    return types == {""} or type_ in types or ("" in types and type_ not in TYPED_BY_HEADER)


def _with_qualifiers(
    element: Element, old: list[Entry], new: list[Entry], absent: list[str]
) -> list[Entry]:
    """Each entry takes them from the old one of its value, or else from the one it rewrites."""
    by_value: dict[str, deque[Entry]] = defaultdict(deque)
    for entry in old:
        by_value[entry["value"]].append(entry)
    same = [by_value[e["value"]].popleft() if by_value[e["value"]] else None for e in new]
    lasting = [name for name in absent if name not in _OF_THE_VALUE.get(element.content, ())]
    entries = []
    for entry, kept, in_place in zip_longest(new, same, old[: len(new)]):
        is_rewrite = len(old) == len(new) and bool(by_value[in_place["value"]])
        source, names = (kept, absent) if kept else (in_place if is_rewrite else {}, lasting)
        entries.append({name: source[name] for name in names if name in source} | entry)
    return entries


def _with_other_end(old: Entry, new: list[Entry], is_end: bool) -> list[Entry]:
    """A table with a column for the start or for the end leaves the other as it was."""
    ends = [text.strip() for text in old["value"].split(DASH)]
    if len(ends) != 2:
        ends = [shortest(old.get("earliest"), False), shortest(old.get("latest"), True)]
    given = new[0]["value"].strip(f"{DASH} ") if new else ""
    if given == ends[is_end]:
        return [(new[0] if new else {}) | {"value": old["value"]}]
    first, last = (ends[0], given) if is_end else (given, ends[1])
    text = SourceDate.of_range(first, "", last, "").text
    return [(new[0] if new else {}) | {"value": text}] if text else []
