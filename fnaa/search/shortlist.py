"""The few records worth comparing with a name, found from the indexes."""

import heapq
import math
from collections import Counter

from sqlalchemy import Connection

from fnaa.model.likeness import Name, Years
from fnaa.model.words import significant
from fnaa.search import spellings
from fnaa.store import counters, indexing, sql, text_index
from fnaa.store.indexing import NAMES_PER_RECORD
from fnaa.store.text_index import NAMES, TEXTS, Lookup, Token
from fnaa.store.visibility import Viewer, visible

Spellings = dict[str, list[Token]]
"""For each word of a name, the ways in which the registry may have it."""

_LENGTH, _CONTEMPORARIES = 40, 15
_MOST_NAMES = 2_500
_RARE = 300
_frequencies: dict[tuple[object, int, str], int] = {}


class Shortlist:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.index = text_index.of(connection)
        self.size = counters.current(connection, "changes")
        # Frequencies are counted again once the registry has changed by a twentieth.
        self._age = (connection.engine, round(20 * math.log(self.size + 1)))

    def frequency(self, word: str) -> int:
        if (key := (*self._age, word)) not in _frequencies:
            if len(_frequencies) > 50_000:
                _frequencies.clear()
            statement, value = self.index.select(NAMES, [[Token(word)]])
            count = f"SELECT count(*) FROM ({statement}) AS n"
            _frequencies[key] = sql.scalar(self.connection, count, [value])
        return _frequencies.get(key, 0)

    def weigh(self, word: str) -> float:
        if len(word) == 1:
            return 1.5
        return 1 + math.log((self.size + 200) / (self.frequency(word) + 3) + 1)

    def keys(self, viewer: Viewer, name: Name, years: Years | None) -> set[int]:
        """Some may be hidden from the viewer."""
        words = [word for word in dict.fromkeys(name.words) if len(word) > 1][:12]
        groups = {word: self._spellings(word) for word in words}
        start = years.first if years else None
        ids = self._sharing_words(viewer, name, groups, start) + self._by_acronym(name, words)
        if start and groups:
            ids += self._of_the_year(groups, start)
        return {id_ // NAMES_PER_RECORD for id_ in ids}

    def _spellings(self, word: str) -> list[Token]:
        found = spellings.near(self.connection, word, not self.frequency(word), phonetic=True)
        return [*map(Token, found)][:30]

    def _ids(self, index: str, lookup: Lookup, limit: int = 20_000) -> list[int]:
        statement, value = self.index.select(index, lookup)
        return [row[0] for row in sql.rows(self.connection, f"{statement} LIMIT ?", [value, limit])]

    def _by_acronym(self, name: Name, words: list[str]) -> list[int]:
        tokens = [*map(Token, name.acronyms)]
        if len(words) == 1:
            tokens = [Token(indexing.acronym_token(words[0]), is_prefix=len(words[0]) > 2)]
        return self._ids(NAMES, [tokens], _LENGTH) if tokens else []

    def _sharing_words(
        self, viewer: Viewer, name: Name, groups: Spellings, start: int | None
    ) -> list[int]:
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
            ids = self._ids(NAMES, [group] if alone else [group, others])
            counts.update(ids)
            weights.update(dict.fromkeys(ids, round(100 * self.weigh(word))))
        whole = sum(100 * self.weigh(word) for word in groups) or 1

        def promise(row: tuple[int, int, int | None]) -> float:
            id_, size, earliest = row
            shares = weights[id_] / whole, counts[id_] / max(size, 1)
            same_start = bool(start and earliest and abs(earliest // 10_000 - start) <= 1)
            return max(shares) + 0.6 * min(shares) + 0.7 * same_start

        statement = (
            "SELECT n.id, n.size, r.earliest FROM names n JOIN records r "
            f"ON r.key = n.id / {NAMES_PER_RECORD} WHERE n.id IN ({{}}) AND {visible(viewer)}"
        )
        ids = [id_ for id_, _ in weights.most_common(_MOST_NAMES)]
        found = sql.rows_among(self.connection, statement, ids)
        return [row[0] for row in heapq.nlargest(_LENGTH, found, promise)]

    def _of_the_year(self, groups: Spellings, year: int) -> list[int]:
        """With the year, one common word and some initials may be enough."""
        tokens = [token for group in groups.values() for token in group]
        keys = self._ids(TEXTS, [[Token(str(year))], tokens], _MOST_NAMES)
        worth = {word[0]: 1.5 for word in groups} | {
            token.text: self.weigh(word) for word, group in groups.items() for token in group
        }

        def promise(row: tuple[int, str]) -> float:
            words = significant([word for word in row[1].split() if word.isalpha()])
            return sum(worth.get(word, -1.5) for word in set(words))

        statement = "SELECT id, words FROM names WHERE id IN ({})"
        headings = sql.rows_among(
            self.connection, statement, [key * NAMES_PER_RECORD for key in keys]
        )
        return [row[0] for row in heapq.nlargest(_CONTEMPORARIES, headings, promise)]
