"""Choosing an institution by its name."""

from fnaa.model.identifiers import key_of
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.words import fold
from fnaa.registry.permissions import Operation
from fnaa.search.query import InRole
from fnaa.store.records import Record
from fnaa.web.context import actor, registry

_MOST = 12
_LIKELIEST_FIRST: tuple[list[InRole], ...] = ([InRole("member")], [InRole("holding")], [])


def institution_at(identifier: str | None) -> Record | None:
    key = key_of(identifier or "", PRODUCING_ENTITIES.name)
    return registry().institutions.seen(actor(), key)


def institutions_named(typed: str) -> list[Record]:
    """Any producing entity may be one, but archives come before the people who share a name."""
    if known := institution_at(typed):
        return [known]
    if not (typed and actor().at_home.may(Operation.SEARCH.on(PRODUCING_ENTITIES.name))):
        return []
    complete = registry().searching.complete
    found = {
        record.key: record
        for roles in _LIKELIEST_FIRST
        for record in complete(actor(), PRODUCING_ENTITIES, typed, 3 * _MOST, True, *roles)
    }
    return sorted(found.values(), key=_is_personal)[:_MOST]


def plainly_meant(typed: str, found: list[Record]) -> Record | None:
    """The only one whose whole name or identifier was typed."""
    same = [one for one in found if fold(typed) in (fold(one.name), fold(one.identifier))]
    return same[0] if len(same) == 1 else None


def _is_personal(record: Record) -> bool:
    return record.document.get("entityType") in ("person", "family")
