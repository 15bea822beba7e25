"""Records that are parts of others: functions, and units of description."""

from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection

from fnaa.model.dates import Span
from fnaa.model.elements import Kind
from fnaa.model.extents import total_of
from fnaa.model.identifiers import key_range
from fnaa.model.kinds import ARCHIVAL, EXTERNAL_RESOURCES
from fnaa.model.levels import NEVER_NESTED
from fnaa.model.relationship_types import PART_OF
from fnaa.store import memo, sql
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
    outside = " OR ".join(
        f"(r.{end} NOT IN ({OPEN_START}, {OPEN_END}) "
        f"AND r.{end} NOT BETWEEN o.earliest AND o.latest)"
        for end in ("earliest", "latest")
    )
    nested = f"r.level_rank = o.level_rank AND r.level_rank IN {NEVER_NESTED}"
    parents = _from(",".join(f"'{name}'" for name in PART_OF.values()), viewer, "range")
    return (
        f"EXISTS (SELECT 1 {parents} AND l.domain_key = r.key "
        f"AND ({outside} OR r.level_rank < o.level_rank OR {nested}))"
    )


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
        seen, waiting = {key}, [(0, key, True)]
        while waiting:
            depth, key, has_parts = waiting.pop()
            if depth:
                yield depth, key
            parts = (
                [k for k in dict.fromkeys(self.parts(key)) if k not in seen] if has_parts else []
            )
            seen.update(parts)
            sizes = self.sizes(parts)
            waiting += [(depth + 1, part, part in sizes) for part in reversed(parts)]

    def inferred(self, key: int, dates: bool, extent: bool) -> Inferred:
        """From the nearest records below that state their own."""
        work = partial(self._infer, key, dates, extent)
        return memo.recalled(
            self.connection, ("inferred", self.viewer, key, dates, extent), work, itemgetter(1)
        )[0]

    def _infer(self, key: int, dates: bool, extent: bool) -> tuple[Inferred, int]:
        """With the number of records that it took."""
        spans = [*self._below(key, "earliest", "min(o.earliest), max(o.latest)")] if dates else []
        extents = [*self._below(key, "extent", "o.extent", "GROUP BY 1")] if extent else []
        days = [day for *bounds, _ in spans for day in bounds if day is not None]
        span = Span(_day(min(days)), _day(max(days))) if days else None
        totals = total_of((text, count) for text, count in extents if text)
        return Inferred(span, tuple(totals)), sum(row[-1] for row in spans + extents)

    def _below(
        self, key: int, column: str, values: str, ending: str = ""
    ) -> Iterator[tuple[Any, ...]]:
        source = f"{self._parts} AND l.range_key IN ({{}})"
        has_parts = "EXISTS (SELECT 1 FROM relationships p WHERE p.range_key = o.key)"
        level, seen = {key}, {key}
        while level:
            yield from sql.rows_among(
                self.connection, f"SELECT {values}, count(*) {source} {ending}", level
            )
            gaps = f"SELECT o.key {source} AND o.{column} IS NULL AND {has_parts}"
            level = {row[0] for row in sql.rows_among(self.connection, gaps, level)} - seen
            seen |= level


def _day(number: int) -> str | None:
    if number in (OPEN_START, OPEN_END):
        return None
    return f"{number // 10_000:04}-{number // 100 % 100:02}-{number % 100:02}"
