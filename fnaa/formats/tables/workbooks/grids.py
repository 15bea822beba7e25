"""What the three kinds of workbook have in common: sheets of rows, with some cells merged."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fnaa.formats.tables.workbooks.shown import Faulty, Merged

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384

Row = tuple[int, list[str]]
"""A row's line or number, and its cells."""


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends are included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Grid:
    """A merge is among `merges` by the time its top row is given."""

    name: str
    is_hidden: bool = False
    rows: Iterable[Row] = ()
    merges: dict[int, list[Merge]] = field(default_factory=dict)
    """By their top rows."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)

    def add(self, merge: Merge) -> None:
        self.merges.setdefault(merge.top, []).append(merge)


def is_filled(cells: list[str]) -> bool:
    return any(map(str.strip, cells)) or Faulty in map(type, cells)


def as_seen(grid: Grid) -> Iterator[Row]:
    """The rows that have anything. A merged cell is in the first column of each of its rows."""
    reaching: dict[int, tuple[Merge, str]] = {}
    for number, cells in grid.rows:
        reaching = {left: one for left, one in reaching.items() if one[0].bottom >= number}
        for merge in grid.merges.pop(number, ()):
            reaching[merge.left] = merge, "".join(cells[merge.left : merge.left + 1])
        for merge, _ in reaching.values():
            # What a merge covers may still be in the file.
            covered = slice(merge.left + (merge.top == number), merge.right + 1)
            cells[covered] = [""] * len(cells[covered])
        if not is_filled(cells):
            continue
        for merge, text in reaching.values():
            if text and merge.top < number:
                cells += [""] * (merge.left + 1 - len(cells))
                cells[merge.left] = Merged(text)
        while cells[-1] == "" and not isinstance(cells[-1], Faulty):
            cells.pop()
        yield number, cells
