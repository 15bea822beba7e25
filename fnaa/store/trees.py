"""Records that are parts of others: functions, and units of description."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple, Self

from sqlalchemy import Connection

from fnaa.model.dates import Span, iso_of
from fnaa.model.elements import Kind
from fnaa.model.extents import Total
from fnaa.model.identifiers import key_range
from fnaa.model.kinds import ARCHIVAL, EXTERNAL_RESOURCES
from fnaa.model.levels import ranks_clash
from fnaa.model.quality import dates_overrun
from fnaa.model.relationship_types import PART_OF
from fnaa.model.rolling_up import Parts, roll_up
from fnaa.store import memo, sql, tables, tree_order
from fnaa.store.records import OPEN_END, OPEN_START
from fnaa.store.visibility import Viewer, visible


class Inferred(NamedTuple):
    dates: Span | None = None
    extent: tuple[str, ...] = ()


def _from(types: str, viewer: Viewer, far: str) -> str:
    """Relationships `l` of these types, with the visible record `o` at one end."""
    return (
        f"FROM relationships l JOIN records o ON o.key = l.{far}_key "
        f"WHERE l.state = 'live' AND l.type IN ({types}) AND {visible(viewer, 'o')}"
    )


def misplaced(viewer: Viewer) -> str:
    """True for a record `r` of which `quality.warnings_within` has something to say."""
    parents = _from(",".join(f"'{name}'" for name in PART_OF.values()), viewer, "range")
    return f"EXISTS (SELECT 1 {parents} AND l.domain_key = r.key AND ({_misfit()}))"


@cache
def _misfit() -> str:
    """The model's rules of level and date, as SQL about a part `r` and its whole `o`."""
    part, whole = (tables.records.alias(name).c for name in "ro")
    rule = ranks_clash(whole.level_rank, part.level_rank) | dates_overrun(
        (part.earliest, part.latest), (whole.earliest, whole.latest), (OPEN_START, OPEN_END)
    )
    return str(rule.compile(compile_kwargs={"literal_binds": True}))


class Tree:
    """One kind's records as one viewer sees them. A hidden record cuts off what is below it."""

    def __init__(self, connection: Connection, viewer: Viewer, kind: Kind) -> None:
        self.connection, self.viewer, self.kind = connection, viewer, kind
        self._parts = _from(f"'{PART_OF[kind.name]}'", viewer, "domain")
        self._wholes = _from(f"'{PART_OF[kind.name]}'", viewer, "range")

    def _keys(self, statement: str, *values: object) -> list[int]:
        return [row[0] for row in sql.rows(self.connection, statement, values)]

    def tops(self, offset: int, limit: int) -> tuple[int, list[int]]:
        """Functions in the order they came, which is their scheme's; units by title."""
        is_unit = self.kind is EXTERNAL_RESOURCES
        source = (
            f"FROM records r WHERE r.key BETWEEN ? AND ? AND {visible(self.viewer)} "
            f"AND {f'r.type IN {ARCHIVAL}' if is_unit else 'TRUE'} "
            f"AND NOT EXISTS (SELECT 1 {self._wholes} AND l.domain_key = r.key)"
        )
        statement = (
            f"SELECT r.key, count(*) OVER () {source} "
            f"ORDER BY {'r.sort_key, ' * is_unit}r.key LIMIT ? OFFSET ?"
        )
        keys = key_range(self.kind.name)
        found = sql.rows(self.connection, statement, [*keys, limit, offset])
        total = found[0][1] if found else self._keys(f"SELECT count(*) {source}", *keys)[0]
        return total, [row[0] for row in found]

    def parts(self, key: int, offset: int = 0, limit: int = 2**62) -> list[int]:
        ending = "AND l.range_key = ? ORDER BY l.position, l.key LIMIT ? OFFSET ?"
        return self._keys(f"SELECT o.key {self._parts} {ending}", key, limit, offset)

    def sizes(self, keys: list[int]) -> dict[int, int]:
        """How many parts each has, if any."""
        statement = (
            f"SELECT l.range_key, count(*) {self._parts} AND l.range_key IN ({{}}) GROUP BY 1"
        )
        return dict(sql.rows_among(self.connection, statement, keys))

    def silent_wholes(self, keys: Iterable[int]) -> tuple[list[int], list[int]]:
        """Of these records, those with parts and no readable date; and those with no extent."""
        statement = (
            "SELECT r.key, r.earliest IS NULL, r.extent IS NULL FROM records r WHERE r.key IN ({}) "
            f"AND EXISTS (SELECT 1 {self._parts} AND l.range_key = r.key)"
        )
        found = sql.rows_among(self.connection, statement, keys)
        return [row[0] for row in found if row[1]], [row[0] for row in found if row[2]]

    def parents(self, key: int) -> list[int]:
        return self._keys(f"SELECT o.key {self._wholes} AND l.domain_key = ? ORDER BY l.key", key)

    def ancestors(self, key: int) -> list[int]:
        """From the top down, by each record's first parent."""
        line = {key: None}
        while (parents := self.parents(key)) and (key := parents[0]) not in line:
            line[key] = None
        return [*line][:0:-1]

    def descendants(self, key: int) -> Iterator[tuple[int, int]]:
        """Each once, with its depth, in the order of a finding aid."""
        return tree_order.walk(self.connection, self._parts, key)

    def _below(self, keys: Iterable[int], condition: str) -> Parts:
        """All that is reached from these records through parts `o` that meet the condition."""
        statement = (
            f"SELECT l.range_key, o.key {self._parts} AND l.range_key IN ({{}}) AND {condition} "
            "ORDER BY l.range_key, l.position, l.key"
        )
        below: Parts = {}
        level = set(keys)
        while level:
            below.update((key, {}) for key in level)
            found = sql.rows_among(self.connection, statement, level)
            for whole, part in found:
                below[whole][part] = None
            level = {part for _, part in found if part not in below}
        return below

    def inferred(self, key: int, dates: bool, extent: bool) -> Inferred:
        """From the nearest records below that state their own."""
        return self.inferred_for_each([key] * dates, [key] * extent).get(key, Inferred())

    def inferred_for_each(self, dates: list[int], extent: list[int]) -> dict[int, Inferred]:
        """The dates of some records and the extent of others, reading what is below them once."""
        spans, totals = (
            memo.recalled_each(self.connection, (name, self.viewer), keys, infer, itemgetter(1))
            if keys
            else {}
            for name, keys, infer in (("dates", dates, self._spans), ("extent", extent, self._sums))
        )
        return {
            key: Inferred(spans.get(key, (None,))[0], totals.get(key, ((),))[0])
            for key in (*dates, *extent)
        }

    def _spans(self, keys: list[int]) -> dict[int, tuple[Any, int]]:
        below, found = self._stated(keys, "earliest", "min(o.earliest), max(o.latest)", "1")
        return roll_up(below, keys, lambda key: _Days(found[key]))

    def _sums(self, keys: list[int]) -> dict[int, tuple[Any, int]]:
        below, found = self._stated(keys, "extent", "o.extent", "1, 2")
        return roll_up(below, keys, lambda key: _Extents(found[key]))

    def _stated(
        self, keys: list[int], column: str, values: str, groups: str
    ) -> tuple[Parts, dict[int, list[Any]]]:
        """The records from these down that leave a column empty, and what their parts state."""
        has_parts = "EXISTS (SELECT 1 FROM relationships p WHERE p.range_key = o.key)"
        below = self._below(keys, f"o.{column} IS NULL AND {has_parts}")
        statement = (
            f"SELECT l.range_key, {values}, count(*) {self._parts} AND l.range_key IN ({{}}) "
            f"GROUP BY {groups}"
        )
        found = defaultdict(list)
        for key, *row in sql.rows_among(self.connection, statement, below):
            found[key].append(row)
        return below, found


class _Days:
    """The first and last days of some records, and how many records there were."""

    def __init__(self, rows: Sequence[Any] = ()) -> None:
        self.days = [day for *bounds, _ in rows for day in bounds if day is not None]
        self.records = sum(row[-1] for row in rows)

    def __len__(self) -> int:
        return len(self.days)

    def add(self, other: Self) -> None:
        days = sorted(self.days + other.days)
        self.days = days[:1] + days[-1:]
        self.records += other.records

    def result(self) -> tuple[Span | None, int]:
        return Span(_day(min(self.days)), _day(max(self.days))) if self.days else None, self.records


class _Extents:
    """The extents of some records, and how many records there were."""

    def __init__(self, rows: Sequence[Any] = ()) -> None:
        self.total = Total((text, count) for text, count in rows if text)
        self.records = sum(count for _, count in rows)

    def __len__(self) -> int:
        return len(self.total)

    def add(self, other: Self) -> None:
        self.total.add(other.total)
        self.records += other.records

    def result(self) -> tuple[tuple[str, ...], int]:
        return tuple(self.total.largest()), self.records


def _day(number: int) -> str | None:
    if number in (OPEN_START, OPEN_END):
        return None
    return iso_of(number // 10_000, number // 100 % 100, number % 100)
