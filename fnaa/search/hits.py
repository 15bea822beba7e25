"""Running a query: one page of keys in a stable order, and the count."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from sqlalchemy import Connection

from fnaa.model.identifiers import key_range
from fnaa.model.kinds import PRODUCING_ENTITIES, ROLE_BLOCKS
from fnaa.model.relationships import ENDS, other_end
from fnaa.search.fragments import Sql, all_of, any_of, first_if, joined
from fnaa.search.query import (
    AllOf,
    AnyOf,
    Clause,
    Dates,
    Heading,
    Identified,
    InCentury,
    InRole,
    MaintainedBy,
    Modified,
    Not,
    OfKind,
    OfType,
    OneRecord,
    Query,
    RelatedTo,
    SortKey,
    WithWarnings,
    Words,
)
from fnaa.search.word_search import WordSearch
from fnaa.store import maintainers, memo, sql, trees
from fnaa.store.records import OPEN_END, OPEN_START
from fnaa.store.visibility import Viewer, visible
from fnaa.store.vocabulary import LAST_CHARACTER

_COLUMNS = {
    "name": "r.sort_key",
    # A span with no start sorts by its end.
    "date": f"CASE WHEN r.earliest = {OPEN_START} THEN r.latest ELSE r.earliest END",
    "identifier": "r.key",
    "kind": "r.kind",
    "type": "r.type",
    "created": "r.created",
    "modified": "r.modified",
}
_LAST_DAY = f"CASE WHEN r.latest = {OPEN_END} THEN r.earliest ELSE r.latest END"
# The first century BC is 0. The sum is kept above zero, where SQL's division rounds down.
FIRST_CENTURY, LAST_CENTURY = (
    f"((({day}) + 100990000) / 1000000 - 100)" for day in (_COLUMNS["date"], _LAST_DAY)
)
_MAY_BE_MISSING = ("date", "type")


class Hits(NamedTuple):
    total: int
    keys: list[int]


class Search:
    """One query for one viewer. In its SQL, `r` is a row of `records`.

    `far_ends` says which records count at the other end of a hit's relationships, where those are
    not just the ones that may be hits.
    """

    def __init__(
        self, connection: Connection, viewer: Viewer, query: Query, far_ends: Viewer | None = None
    ) -> None:
        self.connection = connection
        self.viewer = viewer
        self.far_ends = far_ends or viewer
        self.query = query
        self.words = WordSearch(connection)
        present = [
            Sql(f"{_COLUMNS[key.field]} IS NOT NULL")
            for key in query.sort
            if key.missing == "omit" and key.field in _MAY_BE_MISSING
        ]
        self.where = all_of([self._condition(query.clause), *present, Sql(visible(viewer))])

    def select(self, columns: str, ending: Sql | None = None) -> list[Any]:
        statement = self.where.within(f"SELECT {columns} FROM records r WHERE {{}}")
        statement = joined(" ", [statement, ending]) if ending else statement
        return [*sql.rows(self.connection, *statement)]

    def count(self) -> int:
        return memo.count(
            self.connection, *self.where.within("SELECT count(*) FROM records r WHERE {}")
        )

    def exists(self) -> bool:
        return bool(self.select("1", Sql("LIMIT 1")))

    def keys(self, offset: int, limit: int) -> list[int]:
        ending = joined(
            " ", [self._order().within("ORDER BY {}"), Sql("LIMIT ? OFFSET ?", (limit, offset))]
        )
        return [row[0] for row in self.select("r.key", ending)] if limit else []

    def page(self, offset: int, limit: int) -> Hits:
        keys = self.keys(offset, limit)
        is_last = len(keys) < limit and (keys or not offset)
        return Hits(offset + len(keys) if is_last else self.count(), keys)

    def keys_between(self, first: int, last: int, limit: int) -> list[int]:
        """In the order of the keys, whatever the query's own."""
        ending = Sql("AND r.key BETWEEN ? AND ? ORDER BY 1 LIMIT ?", (first, last, limit))
        return [row[0] for row in self.select("r.key", ending)]

    def modified_between(self, first: int, last: int) -> list[tuple[int, str]]:
        """The keys in this range, each with when its record last changed."""
        ending = Sql("AND r.key BETWEEN ? AND ? ORDER BY 1", (first, last))
        return self.select("r.key, r.modified", ending)

    def keys_among(self, keys: Collection[int]) -> set[int]:
        ending = Sql(f"AND r.key IN ({sql.marks(keys)})", tuple(keys))
        return {row[0] for row in self.select("r.key", ending)} if keys else set()

    def maintainers(self) -> dict[int, int | None]:
        """That of every hit, in the order of their keys."""
        return dict(self.select("r.key, r.maintainer", Sql("ORDER BY 1")))

    def runs(self, length: int) -> list[int]:
        """The first key of each run of this length that has a hit."""
        return sorted(row[0] * length for row in self.select(f"DISTINCT r.key / {length}"))

    def _condition(self, clause: Clause) -> Sql:
        match clause:
            case Words():
                return self.words.condition(clause)
            case AllOf(parts):
                return all_of(map(self._condition, parts))
            case AnyOf(parts):
                return any_of(map(self._condition, parts))
            case Not(part):
                # Unlike NOT, this holds for a record with no date or type to compare.
                return self._condition(part).within("({}) IS NOT TRUE")
            case Dates():
                return _dates(clause)
            case InCentury(century):
                number = int(century) + century.startswith("-")
                return Sql(f"? BETWEEN {FIRST_CENTURY} AND {LAST_CENTURY}", (number,))
            case Modified(start, end):
                return Sql("(r.modified >= ? AND r.modified < ?)", (start, end))
            case Identified(value):
                return _identified(value)
            case OneRecord(key):
                return Sql("r.key = ?", (key,))
            case OfKind(kind):
                return Sql("r.key BETWEEN ? AND ?", key_range(kind))
            case OfType(value):
                return Sql("r.type = ?", (value,))
            case InRole(role):
                producing = OfKind(PRODUCING_ENTITIES.name)
                return Sql(f"r.{role}") if role in ROLE_BLOCKS else self._condition(producing)
            case Heading(letter) if "a" <= letter <= "z":
                return Sql(
                    "(r.sort_key >= ? AND r.sort_key < ?)", (letter, letter + LAST_CHARACTER)
                )
            case Heading():
                return Sql("(r.sort_key < 'a' OR r.sort_key >= '{')")
            case WithWarnings():
                return Sql(f"(r.warnings > 0 OR {trees.misplaced(self.far_ends)})")
            case RelatedTo(identifier):
                return self._related(identifier)
            case MaintainedBy(int(key)):
                return Sql("r.maintainer = ?", (maintainers.successor_of(self.connection, key),))
            case MaintainedBy():
                return Sql("r.maintainer IS NOT NULL")

    def _related(self, identifier: str) -> Sql:
        statements = (
            Sql(
                f"SELECT l.{other_end(end)}_key FROM identifiers i "
                "JOIN records o ON o.key = i.record "
                f"JOIN relationships l ON l.{end}_key = o.key AND l.state = 'live' "
                f"WHERE i.value = ? AND {visible(self.far_ends, 'o')}",
                (identifier,),
            )
            for end in ENDS
        )
        return joined(" UNION ALL ", statements).within("r.key IN ({})")

    def _order(self) -> Sql:
        terms = []
        if start := self.query.beginning:
            terms.append(Sql("r.sort_key < ? OR r.sort_key >= ?", (start, start + LAST_CHARACTER)))
        for key in self.query.sort or (SortKey("relevance"),):
            direction = " DESC" if key.descending else ""
            if key.field == "relevance":
                terms += [term.within("{}" + direction) for term in self._relevance()]
                continue
            if key.field in _MAY_BE_MISSING:
                first = key.missing == ("high" if key.descending else "low")
                direction += " NULLS FIRST" if first else " NULLS LAST"
            terms.append(Sql(_COLUMNS[key.field] + direction))
        return joined(", ", [*terms, Sql("r.sort_key, r.key")])

    def _relevance(self) -> list[Sql]:
        """A code typed whole; matches in a name before others; the nearest; then whole names."""
        wanted = list(sought(self.query.clause))
        clauses = [clause for clause in wanted if clause.in_names or not clause.elements]
        terms = [first_if(any_of(map(_identified, sorted(_codes(self.query.clause)))))]
        if not _needs_a_name(self.query.clause):
            in_name = (self.words.condition(replace(clause, in_names=True)) for clause in clauses)
            terms.append(first_if(any_of(in_name)))
        if distances := [d for clause in wanted for d in self.words.distances(clause) if d]:
            terms.append(joined(" + ", distances))
        if not (
            clauses == [self.query.clause] and clauses[0].in_names and clauses[0].mode == "whole"
        ):
            terms.append(first_if(any_of(map(self.words.names_with_only, clauses))))
        return [term for term in terms if term]


def _codes(clause: Clause) -> set[str]:
    """What may be a reference code. Every unit below the one that has it has its words too."""
    if isinstance(clause, AllOf | AnyOf):
        return {code for part in clause.parts for code in _codes(part)}
    text = clause.value if isinstance(clause, Identified) else ""
    if isinstance(clause, Words) and not clause.in_names:
        text = " ".join(word.text for word in clause.words)
    return {text} if " " in text and "*" not in text and "?" not in text else set()


def _needs_a_name(clause: Clause) -> bool:
    if isinstance(clause, AllOf):
        return any(map(_needs_a_name, clause.parts))
    return isinstance(clause, Words) and clause.in_names


def sought(clause: Clause) -> Iterator[Words]:
    """The clauses of words that a hit has, as opposed to those it must not have."""
    if isinstance(clause, Words):
        yield clause
    elif isinstance(clause, AllOf | AnyOf):
        for part in clause.parts:
            yield from sought(part)


def _dates(clause: Dates) -> Sql:
    first, last = clause.first, clause.last
    text, values = {
        "within": ("r.earliest >= ? AND r.latest <= ?", (first, last)),
        "overlaps": ("r.earliest <= ? AND r.latest >= ?", (last, first)),
        "encloses": ("r.earliest <= ? AND r.latest >= ?", (first, last)),
        "outside": ("r.earliest > ? OR r.latest < ?", (last, first)),
        "<": ("r.latest < ?", (first,)),
        "<=": ("r.latest <= ?", (min(last, OPEN_END - 1),)),
        ">": ("r.earliest > ?", (last,)),
        ">=": ("r.earliest >= ?", (max(first, OPEN_START + 1),)),
    }[clause.relation]
    return Sql(f"({text})", values)


def _identified(value: str) -> Sql:
    start = value.replace("?", "*").partition("*")[0]
    where = Sql("value = ?", (value,))
    if start != value:
        pattern = value.replace("*", "%").replace("?", "_")
        where = Sql(
            "value >= ? AND value < ? AND value LIKE ?", (start, start + LAST_CHARACTER, pattern)
        )
    return where.within("r.key IN (SELECT record FROM identifiers WHERE {})")
