"""Searching the records that an actor may see."""

import re
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager

from rapidfuzz.distance import OSA

from fnaa.model.elements import Kind, names_of, without_internal_notes
from fnaa.model.identifiers import (
    KEYS_PER_RESOURCE,
    identifier_of,
    key_of,
    make_key,
    resource_of_key,
)
from fnaa.model.kinds import KINDS
from fnaa.model.words import fold
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation
from fnaa.search import cql, facets, name_search, plain
from fnaa.search.hits import Search
from fnaa.search.query import Clause, OfKind, Query, Word, Words
from fnaa.search.scanning import Scan, Term
from fnaa.store import maintainers, records
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.visibility import NOTHING, Viewer

_SHELF = 20_000
_WRITTEN_WORD = re.compile(r"[^\W_]+")


def viewer_for(actor: Actor, kind: Kind | None, include_private: bool = False) -> Viewer:
    """Search finds public records only, unless someone who may see more asks for more."""
    actor.at_home.require(*Operation.SEARCH.on_kind_or_any(kind))
    viewer = actor.searcher.only(kind.name if kind else None)
    return viewer if include_private else viewer.public_only()


def far_ends_for(actor: Actor, include_private: bool = False) -> Viewer:
    """A hit may be related to a record of any kind, if the actor may read relationships."""
    return actor.viewer_of_links(include_private) or NOTHING


class Searching:
    def __init__(self, database: Database) -> None:
        self.database = database

    def in_one_read(self) -> AbstractContextManager[object]:
        """What is read within shares one transaction, which is cheaper than one each."""
        return self.database.reading()

    @contextmanager
    def _search(
        self, actor: Actor, kind: Kind | None, query: Query, private: bool = False
    ) -> Iterator[Search]:
        viewer = viewer_for(actor, kind, private)
        with self.database.reading() as connection:
            yield Search(connection, viewer, query, far_ends_for(actor, private))

    def page(
        self, actor: Actor, kind: Kind | None, query: Query, window: Window, private: bool = False
    ) -> Page[Record]:
        viewer = viewer_for(actor, kind, private)
        with self.database.reading() as connection:
            found = name_search.page(connection, viewer, query, *window)
            far_ends = far_ends_for(actor, private)
            total, keys = found or Search(connection, viewer, query, far_ends).page(*window)
            return Page(total, records.in_order(connection, keys))

    def first(
        self, actor: Actor, kind: Kind | None, query: Query, window: Window, private: bool = False
    ) -> list[Record]:
        """A page without the count."""
        with self._search(actor, kind, query, private) as search:
            return records.in_order(search.connection, search.keys(*window))

    def counts(self, actor: Actor) -> dict[str, int]:
        """The public records of each kind."""
        viewer = viewer_for(actor, None)
        with self.database.reading() as connection:
            return {k: Search(connection, viewer, Query(OfKind(k))).count() for k in KINDS}

    def shelves(self, actor: Actor) -> list[tuple[str, int]]:
        """The runs of identifiers that have public records, by kind and number."""
        with self._search(actor, None, Query()) as search:
            starts = search.runs(_SHELF)
        return [(resource_of_key(key), key % KEYS_PER_RESOURCE // _SHELF) for key in starts]

    def shelf(self, actor: Actor, kind: Kind, number: int) -> list[tuple[str, str]]:
        """The identifiers of the public records in one run, each with when it last changed."""
        first = make_key(kind.name, number * _SHELF)
        with self._search(actor, kind, Query()) as search:
            found = search.modified_between(first, first + _SHELF - 1)
        return [(identifier_of(key), at) for key, at in found]

    def facets(
        self, actor: Actor, kind: Kind | None, query: Query, private: bool = False
    ) -> facets.Facets:
        with self._search(actor, kind, query, private) as search:
            return facets.count(search)

    def names_of_maintainers(self, actor: Actor, identifiers: Iterable[str]) -> dict[str, str]:
        """By identifier. An institution that the actor may not see is left out."""
        with self.database.reading() as connection:
            found = maintainers.names(
                connection, actor.viewer, filter(None, map(key_of, identifiers))
            )
        return {identifier_of(key): name for key, name in found.items()}

    def complete(
        self,
        actor: Actor,
        kind: Kind | None,
        typed: str,
        count: int = 10,
        private: bool = False,
        *narrowing: Clause,
    ) -> list[Record]:
        """Names for what is being typed. Those that begin with it come first."""
        query = Query(plain.being_typed(typed), beginning=fold(typed[:200])).narrowed(*narrowing)
        return self.first(actor, kind, query, Window(0, count), private)

    def did_you_mean(
        self, actor: Actor, kind: Kind | None, typed: str, private: bool = False
    ) -> str | None:
        """The typed words as the nearest record spells them, so that they are sure to find it."""
        words = plain.plain_words(typed)
        if not words:
            return None
        clause = Words(tuple(map(Word, words)), in_names=False, fuzzy=True, phonetic=True)
        with self._search(actor, kind, Query(clause), private) as search:
            for record in records.in_order(search.connection, search.keys(0, 1)):
                written = {
                    fold(word): word
                    for word in reversed(
                        _WRITTEN_WORD.findall(_text_of(without_internal_notes(record.document)))
                    )
                }
                meant = [
                    _nearest(word, search.words.spellings(clause, Word(word)), written)
                    for word in words
                ]
                return " ".join(meant) if [*map(fold, meant)] != words else None
        return None

    def scan(
        self,
        actor: Actor,
        kind: Kind | None,
        clause: str,
        position: int,
        count: int,
        private: bool = False,
    ) -> list[tuple[Term, str | None]]:
        """Each term, with its form as written when it is a whole name."""
        viewer = viewer_for(actor, kind, private)
        index, relation, start = cql.scan_clause(clause)
        with self.database.reading() as connection:
            terms = Scan(connection, viewer, index, relation).around(start, position, count)
            found = records.load(connection, {term.record for term in terms if term.record})
        names = {
            fold(name): name
            for record in found.values()
            for name in names_of(record.kind, record.document)
        }
        return [(term, names.get(term.value)) for term in terms]


def _text_of(value: object) -> str:
    if isinstance(value, dict | list):
        return " ".join(map(_text_of, value.values() if isinstance(value, dict) else value))
    return str(value)


def _nearest(word: str, spellings: dict[str, int], written: dict[str, str]) -> str:
    there = [spelling for spelling in spellings if spelling in written]
    best = min(there, key=lambda other: (spellings[other], OSA.distance(word, other)), default=word)
    return written.get(best, best)
