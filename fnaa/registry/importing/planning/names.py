"""The record that a name stands for, or the several that it could be."""

from collections.abc import Iterable
from typing import NamedTuple

from fnaa.messages import Message
from fnaa.model.elements import names_of
from fnaa.model.words import fold, words_of
from fnaa.registry.importing.plan import in_words
from fnaa.registry.importing.run import Run
from fnaa.search.hits import Search
from fnaa.search.matching import Matcher, Sought
from fnaa.search.query import Query, Word, Words
from fnaa.store.lookups import Lookups
from fnaa.store.records import Record

_MOST_READ, _MOST_SHOWN = 200, 5
_LIKELY, _AS_LIKELY = 0.7, 0.15
"""The least score of a record that a name could be, and how far it may be behind the best."""


class Named(NamedTuple):
    """`candidates` are two or more, where the name is ambiguous. All are seen by the actor."""

    record: Record | None = None
    candidates: tuple[Record, ...] = ()


def ambiguity(name: str, candidates: Iterable[Record]) -> Message:
    listed: list[str] = [in_words(record.key, record.name) for record in candidates]
    if len(listed) > _MOST_SHOWN:
        listed[_MOST_SHOWN:] = [Message("and {count} more", count=len(listed) - _MOST_SHOWN)]
    return Message("{name} is ambiguous: it could be {records}", name=f"“{name}”", records=listed)


def by_authorised_name(lookups: Lookups, run: Run, resource: str, name: str) -> Named:
    """For a table that has no identifiers. A record of the same import comes first."""
    if met := _met(lookups, run, resource, name):
        return one_of(met)
    clause = Words(tuple(map(Word, words_of(name))), True, ("authorizedFormsOfName",), "whole")
    search = Search(lookups.connection, run.actor.viewer.only(resource), Query(clause))
    # These have the name with or without dates after it.
    found = [*lookups.records(search.keys(0, _MOST_READ)).values()]
    return _exactly(name, found) or _several(found)


def by_any_name(lookups: Lookups, run: Run, matcher: Matcher, resource: str, name: str) -> Named:
    """For a creator, a holder or a subject, where a sure match will do."""
    matches = matcher.matches(run.actor.viewer.only(resource), Sought((name,)), _MOST_READ)
    # What a preview would have created is in no index.
    found = _met(lookups, run, resource, name) if run.dry_run else []
    found = [*{r.key: r for r in (*found, *(match.record for match in matches))}.values()]
    if exact := _exactly(name, found):
        return exact
    if matches and matches[0].is_sure:
        return Named(matches[0].record)
    least = max(_LIKELY, matches[0].score - _AS_LIKELY) if matches else 0
    likely = [match.record for match in matches if match.score >= least]
    variants = [r for r in likely if fold(name) in map(fold, names_of(r.kind, r.document))]
    # A variant that is just the name beats a longer name, but not the same one with its dates.
    is_alone = len(variants) == 1 and sum(m.score >= matches[0].score for m in matches) == 1
    return Named(variants[0]) if is_alone and variants[0] is likely[0] else _several(likely)


def _met(lookups: Lookups, run: Run, resource: str, name: str) -> list[Record]:
    found = filter(None, map(lookups.survivor, run.memory.keys_named(name, resource)))
    return [*{record.key: record for record in found if record.state == "live"}.values()]


def _exactly(name: str, found: list[Record]) -> Named | None:
    """Letter for letter, or else but for case, accents and punctuation."""
    same = [record for record in found if fold(record.name) == fold(name)]
    return one_of([record for record in same if record.name == name] or same) if same else None


def one_of(found: list[Record]) -> Named:
    return Named(found[0]) if len(found) == 1 else _several(found)


def _several(found: list[Record]) -> Named:
    return Named(None, tuple(sorted(found, key=lambda r: r.key)) if len(found) > 1 else ())
