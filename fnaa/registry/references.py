"""Finding the record that a source's identifier or link stands for."""

import re

from fnaa.formats.reading import Reference
from fnaa.model.agencies import loader_in
from fnaa.model.elements import names_of
from fnaa.model.identifiers import key_of
from fnaa.model.likeness import resembles
from fnaa.store import indexing
from fnaa.store.lookups import Lookups
from fnaa.store.records import Record

_WORDED_CODE = re.compile(r"[^\W\d]{2,}[\W_]+\w{2,}.*")
"""Such as an ISIL or a reference code."""


def read_ahead(lookups: Lookups, references: list[tuple[Reference, str]]) -> None:
    """Fetch together what `record_for` will ask about each reference, given with its agency."""
    found = lookups.origins({other.identifier for other, _ in references})
    known = {(origin.identifier, origin.agency) for origin in found}
    others = [other for other, agency in references if (other.identifier, agency) not in known]
    identified = lookups.identified({text for o in others for text in (o.identifier, o.uri)})
    lookups.records([*(origin.record for origin in found), *identified])
    lookups.agencies(identified)


def record_for(lookups: Lookups, resource: str, other: Reference, agency: str) -> Record | None:
    """The one record, among those that the viewer sees."""

    def seen(keys: list[int]) -> list[int]:
        return [key for key in keys if lookups.seen_survivor(key)]

    alike = [origin for origin in lookups.origins([other.identifier]) if origin.kind == resource]
    keys = seen([origin.record for origin in alike if origin.agency == agency])
    states = ("live", "removed") if keys else ("live",)
    if other.identifier and not keys:
        # Another registry's `fnaa:p:1` is not ours.
        keys = [] if key_of(other.identifier) else seen(lookups.identified([other.identifier]))
        keys = _confirmed(lookups, keys, other, agency)
        if not keys and indexing.is_distinctive(other.identifier):
            keys = seen([origin.record for origin in alike])
    if other.uri and not keys:
        keys = seen(lookups.identified([other.uri]))
    survivors = {record.key: record for key in keys if (record := lookups.survivor(key))}
    found = [r for r in survivors.values() if r.kind.name == resource and r.state in states]
    found = [record for record in found if record.state == "live"] or found
    return found[0] if len(found) == 1 else None


def _confirmed(lookups: Lookups, keys: list[int], other: Reference, agency: str) -> list[int]:
    """Many agencies have a record `65`, so such an identifier needs something to confirm it."""
    if not keys or indexing.is_distinctive(other.identifier):
        return keys
    agencies = lookups.agencies(keys)
    # An institution's own numbers are as little anyone else's as another agency's are.
    if not agency and (shared := [k for k in keys if not any(map(loader_in, agencies[k]))]):
        return shared
    if same_agency := [key for key in keys if agency in agencies[key]]:
        return same_agency
    if other.name in ("", other.identifier):
        return keys if _WORDED_CODE.fullmatch(other.identifier) else []
    return [
        record.key
        for record in lookups.records(keys).values()
        if any(resembles(other.name, name) for name in names_of(record.kind, record.document))
    ]
