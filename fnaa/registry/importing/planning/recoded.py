"""A harvested record that has a new identifier, and is known again by its OAI-PMH header."""

from collections import defaultdict

from fnaa.model.elements import Document, name_of
from fnaa.registry.importing import resemblance
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.planning.own_sources import OwnSources
from fnaa.registry.importing.planning.refreshing import base_of
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Origin


class Recoded:
    def __init__(self, lookups: Lookups, own: OwnSources, candidates: list[Candidate]) -> None:
        self._lookups = lookups
        self._identifiers = {one.identity[0] for one in candidates}
        found = lookups.in_envelopes({one.source.envelope for one in candidates} - {""}, [])
        lookups.records(origin.record for origin in found)
        self._under: dict[str | None, list[Origin]] = defaultdict(list)
        for origin in found:
            if own.has(origin) and not (origin.outline or own.is_of_another_harvest(origin)):
                self._under[origin.envelope].append(origin)

    def origin_of(self, candidate: Candidate) -> Origin | None:
        """The header's only record, if it is alike: a catalogue that is rebuilt reuses headers."""
        source = candidate.source
        if source.stand_in or source.format.startswith("ead"):
            return None
        found = self._under.get(source.envelope, [])
        if len({origin.record for origin in found}) != 1 or any(
            origin.kind != candidate.kind.name or origin.identifier in self._identifiers
            for origin in found
        ):
            return None
        origin = max(found, key=lambda one: one.revision)
        base = base_of(self._lookups, origin, self._lookups.records([origin.record])[origin.record])
        if name_of(base) != name_of(candidate.document) and not resemblance.is_version(
            candidate.kind, "", _uncoded(candidate.document), _uncoded(base)
        ):
            return None
        del self._under[source.envelope]
        return origin


def _uncoded(document: Document) -> Document:
    return {name: value for name, value in document.items() if name != "otherIdentifiers"}
