"""Which record a source with no agency means by an identifier that other such sources use too."""

from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from fnaa.formats.reading import Reference
from fnaa.model import agencies
from fnaa.model.elements import names_of
from fnaa.model.likeness import resembles
from fnaa.registry.importing.candidates import identity_text
from fnaa.registry.importing.planning.own_sources import OwnSources
from fnaa.registry.importing.resemblance import is_worldwide, names_agree
from fnaa.registry.importing.run import Run
from fnaa.store import indexing
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Origin
from fnaa.store.records import Record


class Referrer(NamedTuple):
    """A relationship that stands by itself has only its file."""

    file: str
    agency: str = ""
    provenance: str = ""


class _Choice(NamedTuple):
    """`file` is the one of this import that the record was in."""

    origin: Origin
    record: Record
    file: str | None


def meant_by(
    lookups: Lookups, run: Run, referrer: Referrer, resource: str, other: Reference
) -> list[Origin] | None:
    """One origin, or several that nothing tells apart, or none of those that there are.

    None where no source without an agency has the identifier, so the question does not arise.
    """
    identifier, sources = identity_text(other.identifier), OwnSources(lookups, run)
    found = [
        (origin, record)
        for origin in lookups.origins([identifier])
        if origin.kind == resource and agencies.is_unnamed(origin.agency)
        if (record := lookups.seen_survivor(origin.record))
        if (referrer.provenance and origin.agency == referrer.agency)
        or sources.may_be_meant(origin, other)
    ]
    if not found or is_worldwide(identifier):
        return None
    if referrer.provenance and (
        own := [o for o, _ in found if o.provenance == referrer.provenance]
    ):
        return own[:1]
    if len(found) == 1 and not referrer.provenance:
        return [found[0][0]]
    met, rivals = run.memory.seen({identifier}), run.rivals.get(referrer.provenance, ())
    choices = [
        _Choice(origin, record, met[origin.identity].file if origin.identity in met else None)
        for origin, record in found
    ]
    choices = [
        one
        for one in choices
        if one.file == referrer.file
        or _may_be(one, referrer, other, one.origin.provenance in rivals)
    ]
    preferences: tuple[Callable[[_Choice], bool], ...] = (
        lambda one: one.file == referrer.file,
        lambda one: _is_named(one.record, other.name, names_agree),
        lambda one: _is_beside(one, referrer),
        lambda one: one.file is not None,
    )
    for is_preferred in preferences:
        choices = [*filter(is_preferred, choices)] or choices
    return [*{one.record.key: one.origin for one in choices}.values()]


def _may_be(one: _Choice, referrer: Referrer, other: Reference, is_rival: bool) -> bool:
    """A record of another file. A source that was told apart needs more than the identifier."""
    has_name = other.name not in ("", other.identifier)
    if not referrer.provenance or (has_name and _is_named(one.record, other.name, names_agree)):
        return True
    if is_rival:
        return False
    if _is_beside(one, referrer) or indexing.is_distinctive(other.identifier):
        return True
    if agencies.is_made(referrer.agency):
        return False
    return one.file is not None or not has_name or _is_named(one.record, other.name, resembles)


def _is_beside(one: _Choice, referrer: Referrer) -> bool:
    return one.file is not None and PurePath(one.file).parent == PurePath(referrer.file).parent


def _is_named(record: Record, name: str, alike: Callable[[str, str], bool]) -> bool:
    return bool(name) and any(alike(name, own) for own in names_of(record.kind, record.document))
