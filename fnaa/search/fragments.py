"""Pieces of SQL with their values. A user's text only ever travels among the values."""

from collections.abc import Iterable
from typing import Any, NamedTuple


class Sql(NamedTuple):
    text: str
    values: tuple[Any, ...] = ()

    def within(self, template: str) -> "Sql":
        return Sql(template.replace("{}", self.text), self.values)


TRUE, FALSE = Sql("TRUE"), Sql("FALSE")


def joined(separator: str, parts: Iterable[Sql]) -> Sql:
    parts = list(parts)
    return Sql(
        separator.join(part.text for part in parts),
        tuple(value for part in parts for value in part.values),
    )


def all_of(parts: Iterable[Sql]) -> Sql:
    return _combined(" AND ", parts, TRUE, FALSE)


def any_of(parts: Iterable[Sql]) -> Sql:
    return _combined(" OR ", parts, FALSE, TRUE)


def _combined(operator: str, parts: Iterable[Sql], neutral: Sql, decisive: Sql) -> Sql:
    kept = [part for part in parts if part != neutral]
    if decisive in kept:
        return decisive
    if len(kept) < 2:
        return kept[0] if kept else neutral
    return joined(operator, kept).within("({})")


def first_if(condition: Sql) -> Sql | None:
    """0 where the condition holds, else 1; None when that would be the same for every row."""
    return (
        None if condition in (TRUE, FALSE) else condition.within("CASE WHEN {} THEN 0 ELSE 1 END")
    )
