"""The few records worth comparing with a name, found from the indexes."""

import heapq
import math
from collections import Counter
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import Any

from sqlalchemy import Connection

from fnaa.model.kinds import KINDS
from fnaa.model.likeness import Name, Years
from fnaa.model.words import significant
from fnaa.search import spellings
from fnaa.store import catalogue, indexing, memo, sql, text_index
from fnaa.store.indexing import NAMES_PER_RECORD
from fnaa.store.text_index import CATALOGUE, NAMES, TEXTS, Lookup, Token
from fnaa.store.visibility import PUBLIC, Viewer, visible

Spellings = dict[str, list[Token]]
"""For each word of a name, the ways in which the registry may have it."""

_LENGTH, _CONTEMPORARIES = 40, 15
_MOST_NAMES = 2_500
_RARE = 300
_MOST_SPELLINGS, _MOST_COUNTS = 30, 50_000


class Shortlist:
    """Every count and every limit is of what one viewer sees, so no other record alters a match."""

    def __init__(self, connection: Connection, viewer: Viewer = PUBLIC) -> None:
        self.connection, self.viewer = connection, viewer
        self.index = text_index.of(connection)
        key = ("frequencies", viewer.kinds, viewer.private_kinds, viewer.institution, viewer.own)
        self._counts: dict[str, int] = memo.recalled(connection, key, dict, lambda _: memo.MANY)
        self._weights: dict[str, float] = {}
        if len(self._counts) > _MOST_COUNTS:
            self._counts.clear()

    @cached_property
    def size(self) -> int:
        statement = f"SELECT count(*) FROM records r WHERE {visible(self.viewer)}"
        return memo.count(self.connection, statement, ())

    def frequency(self, word: str) -> int:
        """How many records have the word in a name."""
        if (count := self._counts.get(word)) is None:
            count = self._counts[word] = self._count([[Token(word)]])
        return count

    def _count(self, lookup: Lookup) -> int:
        if self.viewer.private_kinds or self.viewer.own:
            statement, value = self.index.select(NAMES, lookup)
            counted = f"count(DISTINCT id / {NAMES_PER_RECORD})"
            statement = f"SELECT {counted} FROM ({statement}) AS hit WHERE {self._sees(NAMES)}"
        elif len(self.viewer.kinds) == len(KINDS):
            statement, value = self.index.select(CATALOGUE, lookup)
            statement = f"SELECT count(*) FROM ({statement}) AS hit"
        else:
            kinds = [KINDS[kind] for kind in self.viewer.kinds]
            return sum(catalogue.Hits(self.connection, kind, lookup).total() for kind in kinds)
        return int(sql.scalar(self.connection, statement, [value]))

    def _sees(self, index: str) -> str:
        key = f"hit.id / {NAMES_PER_RECORD}" if index == NAMES else "hit.id"
        return f"EXISTS (SELECT 1 FROM records r WHERE r.key = {key} AND {visible(self.viewer)})"

    def weigh(self, word: str) -> float:
        if len(word) == 1:
            return 1.5
        if word not in self._weights:
            self._weights[word] = 1 + math.log((self.size + 200) / (self.frequency(word) + 3) + 1)
        return self._weights[word]

    def keys(self, viewer: Viewer, name: Name, years: Years | None) -> set[int]:
        """Some may be hidden from the viewer."""
        if viewer != self.viewer:
            return Shortlist(self.connection, viewer).keys(viewer, name, years)
        words = [word for word in dict.fromkeys(name.words) if len(word) > 1][:12]
        groups = {word: self._spellings(word) for word in words}
        start = years.first if years else None
        ids = self._sharing_words(name, groups, start) + self._by_acronym(name, words)
        if start and groups:
            ids += self._of_the_year(groups, start)
        return {id_ // NAMES_PER_RECORD for id_ in ids}

    def _spellings(self, word: str) -> list[Token]:
        # The vocabulary has everyone's words.
        found = spellings.near(self.connection, word, not self.frequency(word), True, most=None)
        known = (other for other in found if other == word or self.frequency(other))
        return [*map(Token, islice(known, _MOST_SPELLINGS))]

    def _matching(self, index: str, lookup: Lookup, limit: int = 20_000) -> list[int]:
        """The first that the viewer sees. Hidden ones come too, when they take nobody's place."""
        found = text_index.ids(self.connection, index, lookup, limit=limit)
        if len(found) < limit:
            return found
        return text_index.ids(self.connection, index, lookup, self._sees(index), limit)

    def _names(self, columns: str, ids: list[int]) -> list[Any]:
        """The first of these names that the viewer sees, by id."""
        statement = (
            f"SELECT n.id, {columns} FROM names n JOIN records r ON r.key = n.id / "
            f"{NAMES_PER_RECORD} WHERE n.id IN ({{}}) AND {visible(self.viewer)}"
        )
        found: list[Any] = []
        done = 0
        while len(found) < _MOST_NAMES and done < len(ids):
            some = ids[done : done + max(_MOST_NAMES - len(found), 200)]
            rows = sql.rows_among(self.connection, statement, sorted(some))
            if len(found) + len(rows) > _MOST_NAMES:
                rows.sort(key=lambda row: some.index(row[0]))
            found += rows
            done += len(some)
        return sorted(found[:_MOST_NAMES], key=itemgetter(0))

    def _by_acronym(self, name: Name, words: list[str]) -> list[int]:
        tokens = [*map(Token, name.acronyms)]
        if len(words) == 1:
            tokens = [Token(indexing.acronym_token(words[0]), is_prefix=len(words[0]) > 2)]
        return self._matching(NAMES, [tokens], _LENGTH) if tokens else []

    def _sharing_words(self, name: Name, groups: Spellings, start: int | None) -> list[int]:
        """The likeliest of the names that share two words, or one rare word."""
        weights: Counter[int] = Counter()
        counts: Counter[int] = Counter()
        initials = [Token(word, is_prefix=True) for word in name.words if len(word) == 1]
        for word, group in groups.items():
            rest = [other for other in groups if other != word]
            others = [token for other in rest for token in groups[other]] or [*initials]
            alone = not others or sum(self.frequency(token.text) for token in group) <= _RARE
            # A catalogue's heading may be this one word, or give the others as initials.
            others += [Token(indexing.size_token(1)), *(Token(other[0]) for other in rest)]
            ids = self._matching(NAMES, [group] if alone else [group, others])
            counts.update(ids)
            weights.update(dict.fromkeys(ids, round(100 * self.weigh(word))))
        whole = sum(100 * self.weigh(word) for word in groups) or 1

        def promise(row: tuple[int, int, int | None]) -> float:
            id_, size, earliest = row
            shares = weights[id_] / whole, counts[id_] / max(size, 1)
            same_start = bool(start and earliest and abs(earliest // 10_000 - start) <= 1)
            return max(shares) + 0.6 * min(shares) + 0.7 * same_start

        found = self._names("n.size, r.earliest", [id_ for id_, _ in weights.most_common()])
        return [row[0] for row in heapq.nlargest(_LENGTH, found, promise)]

    def _of_the_year(self, groups: Spellings, year: int) -> list[int]:
        """With the year, one common word and some initials may be enough."""
        tokens = [token for group in groups.values() for token in group]
        keys = self._matching(TEXTS, [[Token(str(year))], tokens], _MOST_NAMES)
        worth = {word[0]: 1.5 for word in groups} | {
            token.text: self.weigh(word) for word, group in groups.items() for token in group
        }

        def promise(row: tuple[int, str]) -> float:
            words = significant([word for word in row[1].split() if word.isalpha()])
            return sum(worth.get(word, -1.5) for word in set(words))

        headings = self._names("n.words", [key * NAMES_PER_RECORD for key in keys])
        return [row[0] for row in heapq.nlargest(_CONTEMPORARIES, headings, promise)]
