"""Totals for many levels of a tree at once, each made from those of the level below."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, Self, TypeVar

_R_co = TypeVar("_R_co", covariant=True)
_R = TypeVar("_R")

Parts = dict[int, dict[int, None]]
"""Each record's parts, as an ordered set. Every part is itself a key."""


class _Sum(Protocol[_R_co]):
    """Made with no arguments, it is the sum of nothing."""

    def __len__(self) -> int:
        """What it costs to add it to another."""

    def add(self, other: Self) -> None: ...

    def result(self) -> _R_co: ...


def roll_up(parts: Parts, wanted: Iterable[int], own: Callable[[int], _Sum[_R]]) -> dict[int, _R]:
    """For each wanted record, the sum of a fresh `own` of it and of every record below it.

    A record that is reached by two ways counts once. So the sum of one with several wholes is kept
    apart, and added only to results.
    """
    wholes = Counter(part for below in parts.values() for part in below)
    results, asked = {}, set(wanted)
    sums: dict[int, _Sum[_R]] = {}
    shared: dict[int, set[int]] = {}
    for key in _from_the_bottom(parts):
        total, apart = own(key), set[int]()
        # A part with no sum yet is also above this record, in a cycle.
        for part in filter(sums.__contains__, parts[key]):
            if wholes[part] > 1:
                apart.add(part)
            else:
                smaller, total = sorted((sums.pop(part), total), key=len)
                total.add(smaller)
                fewer, apart = sorted((shared.pop(part), apart), key=len)
                apart |= fewer
        sums[key], shared[key] = total, apart
        if key in asked:
            pieces = [total, *(sums[other] for other in _reached(shared, apart))]
            results[key] = _added_up(pieces).result()
    return results


def _added_up(pieces: list[_Sum[_R]]) -> _Sum[_R]:
    """It changes none of them."""
    if len(pieces) == 1:
        return pieces[0]
    total = type(pieces[0])()
    for piece in pieces:
        total.add(piece)
    return total


def _reached(below: dict[int, set[int]], keys: set[int]) -> set[int]:
    reached, level = set(keys), keys
    while level := {part for key in level for part in below[key]} - reached:
        reached |= level
    return reached


def _from_the_bottom(parts: Parts) -> Iterator[int]:
    """Each record after its parts. No recursion: a tree may be deeper than Python's stack."""
    seen, waiting = set(), [(key, False) for key in parts]
    while waiting:
        key, parts_are_done = waiting.pop()
        if parts_are_done:
            yield key
        elif key not in seen:
            seen.add(key)
            waiting += [(key, True), *((part, False) for part in parts[key])]
