"""Finding the record that a name stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from sqlalchemy import Connection

from fnaa.model.elements import Document, Kind, names_of
from fnaa.model.identifiers import key_of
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
from fnaa.search.shortlist import Shortlist
from fnaa.store import indexing, records
from fnaa.store.records import Record
from fnaa.store.visibility import PUBLIC, Viewer

_LEAST_SCORE, _AGREEING = 0.2, 0.5
_DISAGREEMENTS = {"shared words", "other entity type", "dates differ"}
_LONG_IDENTIFIER, _UNCONFIRMED = 8, "same identifier, other name"
_DOUBTS = {
    _UNCONFIRMED,
    "begins differently",
    "different order",
    "one word only",
    "different qualifiers",
    "shared words",
    "acronym",
    "other entity type",
    "dates differ",
}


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

    @classmethod
    def asked(
        cls, names: tuple[str, ...], dates: str, entity_type: str | None, identifiers: Sequence[str]
    ) -> "Sought":
        """From a caller's query, which may have an identifier in place of the name."""
        return cls(names, dates, entity_type, (*identifiers, *filter(_decides, names[:1])))

    @cached_property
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
        return Years.of(span)
    return years_in(parse_name(names_of(kind, document)[0]).dates)


class Matcher:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._shortlists: dict[Viewer, Shortlist] = {}
        self._readings: dict[tuple[tuple[str, ...], Viewer], list[Name]] = {}

    @property
    def shortlist(self) -> Shortlist:
        return self._shortlist(PUBLIC)

    def _shortlist(self, viewer: Viewer) -> Shortlist:
        if viewer not in self._shortlists:
            self._shortlists[viewer] = Shortlist(self.connection, viewer)
        return self._shortlists[viewer]

    def _names(self, sought: Sought, viewer: Viewer) -> list[Name]:
        if (key := (sought.names, viewer)) not in self._readings:
            is_known = self._shortlist(viewer).frequency
            self._readings[key] = [
                name for text in sought.names for name in readings(text, is_known)
            ]
        return self._readings[key]

    def compare(self, sought: Sought, record: Record, viewer: Viewer = PUBLIC) -> Match:
        """By name, dates and type. A word weighs by how rare it is in what the viewer sees."""
        weigh = self._shortlist(viewer).weigh
        forms = [parse_name(name) for name in names_of(record.kind, record.document)[:50]]
        score, reasons = max(
            (
                compare_names(name, form, weigh)
                for name in self._names(sought, viewer)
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
        holders = {
            text: indexing.records_identified_by(self.connection, text, viewer)
            for text in sought.identifiers
        }
        identified = {key for text, keys in holders.items() if _decides(text) for key in keys}
        keys = {key for keys in holders.values() for key in keys} | {
            key
            for name in self._names(sought, viewer)
            for key in self._shortlist(viewer).keys(viewer, name, sought.years)
        }
        found = [
            Match(record, 1.0, ["same identifier"])
            if record.key in identified
            else _confirmed(self.compare(sought, record, viewer), sought)
            for record in records.load(self.connection, keys).values()
            if record.state == "live" and record.is_seen_by(viewer)
        ]
        found = sorted(
            (m for m in found if m.score >= _LEAST_SCORE), key=lambda m: (-m.score, m.record.key)
        )
        if found:
            found[0].is_sure = _is_clear_winner(found[0], found[1].score if found[1:] else 0)
        return found[:limit]


def _decides(identifier: str) -> bool:
    return bool(key_of(identifier)) or indexing.is_distinctive(identifier.strip())


def _confirmed(match: Match, sought: Sought) -> Match:
    """Many agencies have a record `65`, so such an identifier counts only where the name agrees."""
    if not sought.identifiers:
        return match
    own = indexing.identifiers_of(match.record.kind, match.record.document)
    shared = [text for text in sought.identifiers if indexing.identifier_value(text) in own]
    if shared and match.score >= _AGREEING and _DISAGREEMENTS.isdisjoint(match.reasons):
        return Match(match.record, 1.0, ["same identifier", *match.reasons])
    # An ISNI or an ISIL is worth a look under any name, though nothing says which it is.
    if any(len(text.strip()) >= _LONG_IDENTIFIER for text in shared):
        return Match(match.record, max(match.score, 0.5), [_UNCONFIRMED, *match.reasons])
    return match


def _is_clear_winner(best: Match, next_score: float) -> bool:
    if "same identifier" in best.reasons:
        return next_score < 1
    if _DOUBTS.intersection(best.reasons):
        return False
    if best.score >= EXACT:
        return next_score < EXACT - 0.1
    is_confirmed = "dates agree" in best.reasons or "similar spelling" in best.reasons
    return is_confirmed and best.score >= 0.85 and best.score - next_score >= 0.15
