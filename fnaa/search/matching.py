"""Finding the record that a name stands for."""

import heapq
import math
from collections import Counter
from dataclasses import dataclass, field

from sqlalchemy import Connection

from fnaa.model.elements import Document, Kind, names_of
from fnaa.model.likeness import (
    EXACT,
    Name,
    Years,
    compare_names,
    parse_name,
    readings,
    with_dates,
    years_in,
)
from fnaa.model.validation import envelope
from fnaa.search import spellings
from fnaa.store import counters, indexing, records, sql, text_index
from fnaa.store.indexing import NAMES_PER_RECORD
from fnaa.store.records import OPEN_START, Record
from fnaa.store.text_index import NAMES, Lookup, Token
from fnaa.store.visibility import Viewer, visible

_SHORTLIST = 40
_MOST_NAMES = 2_500
_RARE = 300
_LEAST_SCORE = 0.2
_DOUBTS = {
    "begins differently",
    "different order",
    "one word only",
    "different qualifiers",
    "shared words",
    "acronym",
    "other entity type",
    "dates differ",
}
_frequencies: dict[tuple[object, int, str], int] = {}


@dataclass(frozen=True)
class Sought:
    """What is known of the entity. A single name may carry its dates."""

    names: tuple[str, ...]
    dates: str = ""
    entity_type: str | None = None
    identifiers: tuple[str, ...] = ()
    known_years: Years | None = None

    @classmethod
    def like(cls, kind: Kind, document: Document) -> "Sought":
        names, identifiers = (
            names_of(kind, document)[:5],
            [e["value"] for e in document.get("otherIdentifiers", ())],
        )
        telling = tuple(filter(indexing.is_distinctive, identifiers))[:20]
        return cls(tuple(names), "", document.get("entityType"), telling, years_of(kind, document))

    @property
    def years(self) -> Years | None:
        return self.known_years or years_in(self.dates or parse_name(self.names[0]).dates)


@dataclass
class Match:
    record: Record
    score: float
    reasons: list[str] = field(default_factory=list)
    is_sure: bool = False


def years_of(kind: Kind, document: Document) -> Years | None:
    if span := envelope(kind, document):
        return Years(*(int(day[:4]) if day else None for day in span))
    return years_in(parse_name(names_of(kind, document)[0]).dates)


class Matcher:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.index = text_index.of(connection)
        self.size = counters.current(connection, "changes")
        # Frequencies are counted again once the registry has changed by a twentieth.
        self._age = (connection.engine, round(20 * math.log(self.size + 1)))

    def _frequency(self, word: str) -> int:
        if (key := (*self._age, word)) not in _frequencies:
            if len(_frequencies) > 50_000:
                _frequencies.clear()
            statement, value = self.index.select(NAMES, [[Token(word)]])
            _frequencies[key] = sql.scalar(
                self.connection, f"SELECT count(*) FROM ({statement}) AS n", [value]
            )
        return _frequencies.get(key, 0)

    def weigh(self, word: str) -> float:
        if len(word) == 1:
            return 1.5
        return 1 + math.log((self.size + 200) / (self._frequency(word) + 3) + 1)

    def _names(self, sought: Sought) -> list[Name]:
        return [name for text in sought.names for name in readings(text, self._frequency)]

    def compare(self, sought: Sought, record: Record) -> Match:
        forms = [parse_name(name) for name in names_of(record.kind, record.document)[:50]]
        score, reasons = max(
            (
                compare_names(name, form, self.weigh)
                for name in self._names(sought)
                for form in forms
            ),
            key=lambda found: found[0],
        )
        score, about_dates = with_dates(score, sought.years, years_of(record.kind, record.document))
        if (
            sought.entity_type
            and record.document.get("entityType", sought.entity_type) != sought.entity_type
        ):
            return Match(record, score * 0.3, [*reasons, "other entity type"])
        return Match(record, score, reasons + about_dates)

    def matches(self, viewer: Viewer, sought: Sought, limit: int = 10) -> list[Match]:
        identified = {
            key
            for text in sought.identifiers
            for key in indexing.records_identified_by(self.connection, text)
        }
        keys = identified | {
            key
            for name in self._names(sought)
            for key in self._shortlist(viewer, name, sought.years)
        }
        found = [
            Match(record, 1.0, ["same identifier"])
            if record.key in identified
            else self.compare(sought, record)
            for record in records.load(self.connection, keys).values()
            if record.state == "live" and viewer.sees(record.kind.name, record.public)
        ]
        found = sorted(
            (m for m in found if m.score >= _LEAST_SCORE), key=lambda m: (-m.score, m.record.key)
        )
        if found:
            found[0].is_sure = _is_clear_winner(found[0], found[1].score if found[1:] else 0)
        return found[:limit]

    def _ids(self, lookup: Lookup) -> list[int]:
        statement, value = self.index.select(NAMES, lookup)
        return [row[0] for row in sql.rows(self.connection, f"{statement} LIMIT 20000", [value])]

    def _shortlist(self, viewer: Viewer, name: Name, years: Years | None) -> list[int]:
        """Names that share two words, or one rare word; the likeliest are then compared in full."""
        words = [word for word in dict.fromkeys(name.words) if len(word) > 1][:10]
        groups = {
            word: [
                *map(Token, spellings.near(self.connection, word, not self._frequency(word), True))
            ][:30]
            for word in words
        }
        weights: Counter[int] = Counter()
        counts: Counter[int] = Counter()
        for word, group in groups.items():
            others = [
                token for other, tokens in groups.items() if other != word for token in tokens
            ]
            others += [
                Token(initial, is_prefix=True)
                for initial in name.words
                if len(initial) == 1 and not others
            ]
            alone = not others or sum(self._frequency(token.text) for token in group) <= _RARE
            # A catalogue's heading may be this one word, or give the others as initials.
            others += [Token(indexing.size_token(1)), *(Token(w[0]) for w in words if w != word)]
            ids = self._ids([group] if alone else [group, others])
            counts.update(ids)
            weights.update(dict.fromkeys(ids, round(100 * self.weigh(word))))
        acronyms = [*map(Token, name.acronyms)]
        if len(words) == 1:
            acronyms = [Token(indexing.acronym_token(words[0]), is_prefix=len(words[0]) > 2)]
        extra = self._ids([acronyms])[:_SHORTLIST] if acronyms else []
        statement = (
            "SELECT n.id, n.size, r.earliest FROM names n JOIN records r ON r.key = n.id / "
            f"{NAMES_PER_RECORD} "
            f"WHERE n.id IN ({{}}) AND {visible(viewer)}"
        )
        whole = sum(100 * self.weigh(word) for word in words) or 1

        def promise(row: tuple[int, int, int | None]) -> float:
            id_, size, earliest = row
            shares = weights[id_] / whole, counts[id_] / max(size, 1)
            same_start = (
                years
                and years.first
                and earliest != OPEN_START
                and abs((earliest or 0) // 10_000 - years.first) <= 1
            )
            return max(shares) + 0.6 * min(shares) + 0.7 * bool(same_start)

        found = sql.rows_among(
            self.connection, statement, [id_ for id_, _ in weights.most_common(_MOST_NAMES)]
        )
        return [
            id_ // NAMES_PER_RECORD
            for id_ in (*extra, *(row[0] for row in heapq.nlargest(_SHORTLIST, found, promise)))
        ]


def _is_clear_winner(best: Match, next_score: float) -> bool:
    if "same identifier" in best.reasons:
        return next_score < 1
    if _DOUBTS.intersection(best.reasons):
        return False
    if best.score >= EXACT:
        return next_score < EXACT - 0.1
    is_confirmed = "dates agree" in best.reasons or "similar spelling" in best.reasons
    return is_confirmed and best.score >= 0.85 and best.score - next_score >= 0.15
