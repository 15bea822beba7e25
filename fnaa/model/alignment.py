"""Where two sequences differ, in time that grows with their length and not with its square.

The smallest set of changes takes quadratic time to find, so long sequences are aligned piece by
piece. What lies outside the changes is always equal; the changes may be larger than they need be.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

_WINDOW = 2_000
"""The most items of each side that are aligned at once."""

_PHRASE = 24


class Stretch(NamedTuple):
    """`old[start:end]`, and `new[new_start:new_end]` that stands in its place."""

    start: int
    end: int
    new_start: int
    new_end: int


def changed_stretches(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Stretch]:
    """In order, with something equal between each and the next."""
    in_old, in_new = Counter(old), Counter(new)
    unavoidable = (in_old - in_new).total() + (in_new - in_old).total()
    ways = []
    for guide in _guides(old, new):
        ways.append(_joined(c for stretch in guide for c in _changes_in(old, new, stretch)))
        if _size(ways[-1]) <= unavoidable + len(old) // 1_000:
            break
    return min(ways, key=_size)


def _size(changes: list[Stretch]) -> int:
    return sum(end - start + new_end - new_start for start, end, new_start, new_end in changes)


def _guides(old: Sequence[Hashable], new: Sequence[Hashable]) -> Iterator[Iterable[Stretch]]:
    """Ways to cut the work. Landmarks bridge a long insertion, but one that was moved misleads."""
    yield [Stretch(0, len(old), 0, len(new))]
    yield between_landmarks(old, new)
    if max(len(old), len(new)) > _WINDOW:
        yield between_landmarks(_phrases(old), _phrases(new))


def _phrases(items: Sequence[Hashable]) -> list[tuple[Hashable, int]]:
    """Each item with a hash of those that follow it: a landmark where no single item is rare."""
    following = zip_longest(*(islice(items, skip, None) for skip in range(_PHRASE)))
    return [*zip(items, map(hash, following), strict=True)]


def between_landmarks(old: Sequence[Hashable], new: Sequence[Hashable]) -> Iterator[Stretch]:
    """What differs between the items that each side has just once, and in the same order."""
    in_old, in_new = Counter(old), Counter(new)
    places = {item: place for place, item in enumerate(new) if in_new[item] == 1 == in_old[item]}
    pairs = [(place, places[item]) for place, item in enumerate(old) if item in places]
    start = new_start = 0
    for end, new_end in (*_longest_rising(pairs), (len(old), len(new))):
        if old[start:end] != new[new_start:new_end]:
            yield Stretch(start, end, new_start, new_end)
        start, new_start = end + 1, new_end + 1


def _longest_rising(pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The most pairs whose second numbers rise, by patience sorting. The earliest win a tie."""
    tops: list[int] = []
    piles = []
    for _, number in reversed(pairs):
        piles.append(pile := bisect_left(tops, -number))
        tops[pile : pile + 1] = [-number]
    chosen: list[tuple[int, int]] = []
    for pair, pile in zip(pairs, reversed(piles), strict=True):
        if pile == len(tops) - len(chosen) - 1:
            chosen.append(pair)
    return chosen


def _changes_in(
    old: Sequence[Hashable], new: Sequence[Hashable], stretch: Stretch
) -> Iterator[Stretch]:
    start, end, new_start, new_end = stretch
    while start < end and new_start < new_end and old[end - 1] == new[new_end - 1]:
        end, new_end = end - 1, new_end - 1
    while start < end and new_start < new_end:
        ours = old[start : min(end, start + _WINDOW)]
        theirs = new[new_start : min(new_end, new_start + _WINDOW)]
        is_last = max(end - start, new_end - new_start) <= _WINDOW
        for tag, first, last, new_first, new_last in Levenshtein.opcodes(ours, theirs).as_list():
            if tag != "equal":
                yield Stretch(
                    start + first, start + last, new_start + new_first, new_start + new_last
                )
            # The far half of a window was aligned without knowing what follows: do it again.
            if not is_last and max(last, new_last) >= _WINDOW // 2:
                break
        start, new_start = start + last, new_start + new_last
    if start < end or new_start < new_end:
        yield Stretch(start, end, new_start, new_end)


def _joined(changes: Iterable[Stretch]) -> list[Stretch]:
    joined: list[Stretch] = []
    for change in changes:
        if joined and joined[-1].end == change.start:
            joined[-1] = Stretch(joined[-1].start, change.end, joined[-1].new_start, change.new_end)
        else:
            joined.append(change)
    return joined
