"""The catalogue: a text index of the names of published records, filed almost from A to Z.

A row's id begins with its kind and the first letters of its heading. So the first hits in id
order include the first by name, and a search counts and pages without visiting every hit.
"""

from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from typing import Any

from sqlalchemy import Connection

from fnaa.model.elements import Kind
from fnaa.model.identifiers import KEYS_PER_RESOURCE, key_range
from fnaa.store import memo, sql, text_index
from fnaa.store.indexing import NAMES_PER_RECORD, Entries, name_ids
from fnaa.store.text_index import CATALOGUE, Lookup
from fnaa.store.visibility import PUBLIC, visible

_LETTERS, _BASE = 5, 29
_NAMES = "SELECT r.key, r.sort_key, n.words FROM names n JOIN records r"
_NUMBERS = 10**11
_IDS_PER_KIND: int = _BASE**_LETTERS * _NUMBERS


@lru_cache(maxsize=10_000)
def _drawer(start: str) -> int:
    """Never lower for a later heading. All digits count as one letter, as do all other scripts."""
    drawer = 0
    for place, letter in enumerate(start, 1):
        is_plain = letter == " " or "a" <= letter <= "z"
        value = max(0, ord(letter) - 95) if is_plain else 1 if letter < "a" else _BASE - 1
        drawer += value * _BASE ** (_LETTERS - place)
        if not is_plain:
            break
    return drawer


def id_of(key: int, heading: str) -> int:
    kind, number = divmod(key, KEYS_PER_RESOURCE)
    return (kind - 1) * _IDS_PER_KIND + _drawer(heading[:_LETTERS]) * _NUMBERS + number


def key_at(id_: int) -> int:
    return (id_ // _IDS_PER_KIND + 1) * KEYS_PER_RESOURCE + id_ % _NUMBERS


def _row(key: int, sort_key: str, names: Iterable[str]) -> tuple[int, str]:
    return id_of(key, sort_key), " ".join(names)


def row_of(key: int, entries: Entries) -> tuple[int, str]:
    return _row(key, entries.sort_key, (name.words for name in entries.names))


def _rows(names: Iterable[Any]) -> list[tuple[int, str]]:
    found = groupby(names, lambda row: row[:2])
    return [_row(key, sort_key, (words for *_, words in its)) for (key, sort_key), its in found]


def add(connection: Connection, records: dict[int, Entries]) -> None:
    rows = [row_of(key, entries) for key, entries in records.items()]
    text_index.of(connection).add(connection, CATALOGUE, rows)


def remove(connection: Connection, keys: Iterable[int]) -> None:
    """Before the records' rows and names change, for they say what was filed."""
    statement = f"{_NAMES} ON r.key = ? WHERE n.id >= ? AND n.id < ? ORDER BY n.id"
    names = (n for key in keys for n in sql.rows(connection, statement, (key, *name_ids(key))))
    text_index.of(connection).remove(connection, CATALOGUE, _rows(names))


def refill(connection: Connection) -> None:
    """Afresh, from the table of names."""
    statement = (
        f"{_NAMES} ON r.key = n.id / {NAMES_PER_RECORD} WHERE {visible(PUBLIC)} ORDER BY n.id"
    )
    rows = _rows(sql.rows(connection, statement))
    text_index.of(connection).clear(connection, CATALOGUE)
    text_index.of(connection).add(connection, CATALOGUE, rows)


class Hits:
    """The records of one kind that have these words, in any of their names."""

    def __init__(self, connection: Connection, kind: Kind, lookup: Lookup) -> None:
        self.connection = connection
        self.statement, self.value = text_index.of(connection).select_between(CATALOGUE, lookup)
        self.start = id_of(key_range(kind.name)[0], "")
        self.end = self.start + _IDS_PER_KIND - 1

    def _ids(self, start: int, end: int, limit: int = 2**62) -> list[int]:
        statement = f"{self.statement} ORDER BY 1 LIMIT ?"
        return [r[0] for r in sql.rows(self.connection, statement, [self.value, start, end, limit])]

    def total(self) -> int:
        statement = f"SELECT count(*) FROM ({self.statement}) AS hits"
        return memo.count(self.connection, statement, (self.value, self.start, self.end))

    def has(self, key: int, heading: str) -> bool:
        id_ = id_of(key, heading)
        return self.start <= id_ <= self.end and bool(self._ids(id_, id_))

    def first(self, count: int) -> tuple[int, list[int]]:
        """How many there are, and some keys among which are the first `count` by name."""
        ids = self._ids(self.start, self.end, count + 20)
        total = len(ids)
        if total == count + 20:
            total = self.total()
        if total > len(ids) and ids[-1] < (last := _end_of_drawer(ids, count)):
            ids += self._ids(ids[-1] + 1, last)
        return total, _first_keys(ids, count)

    def first_among(self, keys: set[int], count: int) -> tuple[int, list[int]]:
        ids = [id_ for id_ in self._ids(self.start, self.end) if key_at(id_) in keys]
        return len(ids), _first_keys(ids, count)


def _end_of_drawer(ids: list[int], count: int) -> int:
    """Within a drawer the ids are in no order, so all of the last one is needed."""
    return max((id_ // _NUMBERS + 1 for id_ in ids[:count][-1:]), default=0) * _NUMBERS - 1


def _first_keys(ids: list[int], count: int) -> list[int]:
    return [*map(key_at, ids[: bisect_right(ids, _end_of_drawer(ids, count))])]
