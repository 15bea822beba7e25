"""Walking a tree in the order of a finding aid, with a few bytes in memory for each record."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from sqlalchemy import Connection

from fnaa.store import sql


def walk(connection: Connection, parts: str, top: int) -> Iterator[tuple[int, int]]:
    """Each record below `top` once, with its depth. `parts` joins each link `l` to its part `o`."""
    below, seen = _parts_of_each(connection, parts, top), _Keys()
    seen.add(top)
    line = [iter(array("q", filter(seen.add, below.pop(top, ()))))]
    while line:
        if (key := next(line[-1], None)) is None:
            line.pop()
            continue
        yield len(line), key
        if key in below:
            line.append(iter(array("q", filter(seen.add, below.pop(key)))))


def _parts_of_each(connection: Connection, parts: str, top: int) -> dict[int, Sequence[int]]:
    statement = (
        f"SELECT l.range_key, o.key {parts} AND l.range_key IN ({{}}) "
        "ORDER BY l.range_key, l.position, l.key"
    )
    below, asked, level = dict[int, Sequence[int]](), _Keys(), array("q", [top])
    while level:
        rows = sql.each_row_among(connection, statement, filter(asked.add, level))
        level = array("q")
        for whole, found in groupby(rows, itemgetter(0)):
            below[whole] = array("q", map(itemgetter(1), found))
            level.extend(below[whole])
    return below


class _Keys:
    """A set of keys, as a bit for each."""

    def __init__(self) -> None:
        self._words: dict[int, int] = {}

    def add(self, key: int) -> bool:
        """Whether it was new."""
        place, bit = divmod(key, 512)
        word = self._words.get(place, 0)
        self._words[place] = word | 1 << bit
        return not word >> bit & 1
