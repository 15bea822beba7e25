"""Comparing two versions of a record or relationship, and merging two changes to one."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from fnaa.model.alignment import between_landmarks
from fnaa.model.elements import BOUNDS, Document, Entry

_Tagged = tuple[tuple[tuple[str, str], ...], int]
"""An entry made hashable, with a count that tells equal entries apart."""

_Rewrites = dict[_Tagged, dict[_Tagged, None]]
"""For each entry that is gone, the ordered set of new entries that stand in its place."""


@dataclass(frozen=True)
class Difference:
    element: str
    before: Any
    after: Any


@dataclass(frozen=True)
class Clash:
    """An element that two changes each altered in their own way."""

    element: str
    base: Any
    current: Any
    proposed: Any


def differences(before: Document, after: Document) -> list[Difference]:
    """Element by element. A block is one difference only when it goes, or comes empty."""
    found = []
    for name in {**after, **before}:
        old, new = before.get(name), after.get(name)
        if old == new:
            continue
        if isinstance(new, dict) and (new or old):
            found += [
                Difference(f"{name}.{inner.element}", inner.before, inner.after)
                for inner in differences(old or {}, new)
            ]
        elif not (name == "attributes" and not old and not new):
            found.append(Difference(name, old, new))
    return found


def with_values(document: Document, values: Iterable[tuple[str, Any]]) -> Document:
    """A copy with these paths set; None removes an element."""
    result = deepcopy(document)
    for path, value in values:
        block, _, name = path.rpartition(".")
        if value is None:
            (result.get(block, {}) if block else result).pop(name, None)
        else:
            (result.setdefault(block, {}) if block else result)[name] = value
    return result


def merge(base: Document, current: Document, proposed: Document) -> tuple[Document, list[Clash]]:
    """Both changes to `base` together. An element that clashes keeps its current value."""
    merged: Document = {}
    clashes = []
    for name in {**current, **proposed, **base}:
        old, ours, theirs = base.get(name), current.get(name), proposed.get(name)
        value = theirs if ours == old else ours
        if ours != old and theirs not in (old, ours):
            if isinstance(ours, dict) and isinstance(theirs, dict):
                value, inner = merge(old or {}, ours, theirs)
                clashes += [
                    Clash(f"{name}.{c.element}", c.base, c.current, c.proposed) for c in inner
                ]
            elif isinstance(ours or theirs, list) and (
                entries := _merge_entries(old or [], ours or [], theirs or [])
            ):
                value = entries
            else:
                clashes.append(Clash(name, old, ours, theirs))
        if value is not None:
            merged[name] = value
    return merged, clashes


def _merge_entries(base: list[Entry], ours: list[Entry], theirs: list[Entry]) -> list[Entry] | None:
    """None for a clash: one entry rewritten in two ways, two new orders, or nothing left."""
    entries: dict[_Tagged, Entry] = {}
    old, first, second = (_tagged(version, entries) for version in (base, ours, theirs))
    first_rewrites, second_rewrites = _rewrites(old, first), _rewrites(old, second)
    if _disagree(first_rewrites, second_rewrites):
        return None
    kept = set(old) & set(first) & set(second)
    orders = [[entry for entry in version if entry in kept] for version in (old, first, second)]
    if orders[2] != orders[0]:
        if orders[1] not in (orders[0], orders[2]):
            return None
        first, second, second_rewrites = second, first, first_rewrites
    result = _with_additions(first, second, set(old), second_rewrites)
    dropped = set(old) - set(second)
    return [entries[entry] for entry in result if entry not in dropped] or None


def _disagree(first: _Rewrites, second: _Rewrites) -> bool:
    """Whether both rewrote an entry, and neither has all that the other wrote for it."""
    # Entries rewritten together share one set, and each pair of sets is compared once.
    pairs = {(id(first[e]), id(second[e])): (first[e], second[e]) for e in first if e in second}
    return any(
        longer and not (shorter and shorter.keys() <= longer.keys())
        for shorter, longer in (sorted(pair, key=len) for pair in pairs.values())
    )


def _with_additions(
    frame: list[_Tagged], other: list[_Tagged], old: set[_Tagged], rewrites: _Rewrites
) -> list[_Tagged]:
    """`frame` with the new entries of `other`, each where the entry it rewrote or followed is."""
    rewrote = {next(iter(new)): entry for entry, new in rewrites.items() if new}
    # An addition goes just before an old entry, or before None, which stands for the end.
    next_old: dict[_Tagged, _Tagged | None] = {}
    place = None
    for entry in reversed(frame):
        next_old[entry] = place
        place = entry if entry in old else place
    additions: defaultdict[_Tagged | None, list[_Tagged]] = defaultdict(list)
    for entry in other:
        if entry in next_old:
            place = next_old[entry]
        elif entry not in old:
            place = rewrote[entry] if rewrote.get(entry) in next_old else place
            additions[place].append(entry)
    return [e for entry in frame for e in (*additions.get(entry, ()), entry)] + additions[None]


def _tagged(version: list[Entry], entries: dict[_Tagged, Entry]) -> list[_Tagged]:
    seen: Counter[object] = Counter()
    tagged = []
    for entry in version:
        content = tuple(sorted(item for item in entry.items() if item[0] not in BOUNDS))
        seen[content] += 1
        tagged.append((content, seen[content]))
        entries[tagged[-1]] = entry
    return tagged


def _rewrites(old: list[_Tagged], new: list[_Tagged]) -> _Rewrites:
    rewrites: _Rewrites = {}
    before, after = set(old), set(new)
    for start, end, new_start, new_end in between_landmarks(old, new):
        gone = [entry for entry in old[start:end] if entry not in after]
        added = dict.fromkeys(entry for entry in new[new_start:new_end] if entry not in before)
        if len(gone) == len(added):
            rewrites |= {entry: {heir: None} for entry, heir in zip(gone, added, strict=True)}
        else:
            rewrites |= dict.fromkeys(gone, added)
    return rewrites
