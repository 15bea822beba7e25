"""Scan: the terms of an index around a point, each with the hits that a search for it gives."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.messages import Message
from fnaa.model.words import fold
from fnaa.search.clauses import clause_for
from fnaa.search.diagnostics import Code, Diagnostic
from fnaa.search.hits import Search
from fnaa.search.indexes import Covers, Index
from fnaa.search.query import Query
from fnaa.store import sql
from fnaa.store.indexing import HEADING_LENGTH, NAMES_PER_RECORD
from fnaa.store.visibility import Viewer, visible

MOST_TERMS = 200
_STEP = 100
_MOST_STEPS = 2_000


class Term(NamedTuple):
    """`record` has this term as one of its names, when the term is a whole name."""

    value: str
    hits: int
    record: int | None = None


def can_scan(index: Index) -> bool:
    return bool(index.choices) or index.covers in (Covers.NAMES, Covers.TEXT, Covers.IDENTIFIERS)


class Scan:
    """With `==` on a name index the terms are whole names; otherwise they are words."""

    def __init__(self, connection: Connection, viewer: Viewer, index: Index, relation: str) -> None:
        if not can_scan(index):
            raise Diagnostic(Code.INDEX, Message("{names} cannot be scanned", names=index.names[0]))
        whole = relation in ("==", "exact")
        if not (whole and index.covers is not Covers.TEXT) and relation not in (
            "=",
            "scr",
            "all",
            "any",
            "adj",
        ):
            raise Diagnostic(Code.RELATION, relation)
        self.connection = connection
        self.viewer = viewer
        self.index = index
        self.relation = "==" if whole else "="

    def around(self, start: str, position: int, count: int) -> list[Term]:
        """`position` is where the start, or the first term after it, comes in the list."""
        start = start.lower() if self.index.choices else fold(start)[:HEADING_LENGTH]
        before = [*islice(self._terms(start, "<"), max(position - 1, 0))][::-1]
        after = self._terms(start, ">=" if position else ">")
        return [*before, *islice(after, count - len(before))]

    def _search(self, relation: str, term: str) -> Search:
        clause = clause_for(self.index, relation, {"unmasked"}, term)
        return Search(self.connection, self.viewer, Query(clause))

    def _terms(self, start: str, comparison: str) -> Iterator[Term]:
        for _ in range(_MOST_STEPS):
            if not (batch := self._next(start, comparison)):
                return
            # One look passes over a run of words that only other indexes have.
            are_words = self.relation == "=" and self.index.covers in (Covers.NAMES, Covers.TEXT)
            if not are_words or self._search("any", " ".join(batch)).exists():
                for value, record in batch.items():
                    if value and (hits := self._search(self.relation, value).count()):
                        yield Term(value, hits, record)
            start, comparison = [*batch][-1].lower()[:HEADING_LENGTH], comparison[0]
        raise Diagnostic(
            Code.FEATURE, Message("the index has too few terms near this one; search instead")
        )

    def _next(self, start: str, comparison: str) -> dict[str, int | None]:
        index, descending = self.index, comparison == "<"
        if index.choices:
            wanted = {"<": str.__lt__, ">": str.__gt__, ">=": str.__ge__}[comparison]
            choices = sorted(index.choices, key=str.lower, reverse=descending)
            return {choice: None for choice in choices if wanted(choice.lower(), start)}
        values: list[object] = [start]
        if index.covers is Covers.IDENTIFIERS:
            select, column, where = (
                "value, NULL FROM identifiers JOIN records r ON r.key = record",
                "value",
                visible(self.viewer),
            )
        elif self.relation == "==":
            select = f"words, r.key FROM names JOIN records r ON r.key = id / {NAMES_PER_RECORD}"
            column, where = "heading", visible(self.viewer)
            if index.elements:
                where += f" AND element IN ({sql.marks(index.elements)})"
                values += index.elements
        else:
            select, column, where = "word, NULL FROM vocabulary", "word", "TRUE"
        statement = (
            f"SELECT {select} WHERE {column} {comparison} ? AND {where} "
            f"ORDER BY {column}{' DESC' * descending} LIMIT {_STEP}"
        )
        return dict(map(tuple, sql.rows(self.connection, statement, values)))
