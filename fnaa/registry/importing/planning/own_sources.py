"""Which of the sources that use an identifier are those of the institution that imports.

Identifiers with no agency, and OAI identifiers, are its own when it loaded them, or one that was
merged into it did, or it now maintains their record. Nobody else's stand in its way.
"""

from fnaa.formats.dublin_core.identifiers import agency_of
from fnaa.formats.oai_identifiers import identifier_in
from fnaa.formats.reading import Reference
from fnaa.model import agencies
from fnaa.model.elements import names_of
from fnaa.model.identifiers import key_of
from fnaa.registry.importing import resemblance
from fnaa.registry.importing.candidates import CREATED, Candidate
from fnaa.registry.importing.run import Run, digest
from fnaa.store import origins
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Origin


def _is_local(identifier: str, agency: str, envelope: str | None = None) -> bool:
    """Dublin Core's agency is only the host in its OAI identifier, which anyone may use."""
    if agencies.is_unnamed(agency):
        return True
    is_header = identifier.startswith("oai:") or identifier == identifier_in(envelope or "")
    return is_header and agencies.as_given(agency) == agency_of(identifier)


class OwnSources:
    def __init__(self, lookups: Lookups, run: Run) -> None:
        self._lookups, self._run, self._institution = lookups, run, run.institution
        self._loader = agencies.loader_for(run.institution, run.harvest)
        self._harvests: dict[int, bool] = {}

    def agency(self, given: str) -> str:
        """The one under which a source that names none is first loaded."""
        return agencies.with_loader(given, self._loader)

    def has(self, origin: Origin) -> bool:
        record = self._lookups.record(origin.record)
        if not (record and self._lookups.seen_survivor(record.key)):
            return False
        return record.maintainer == self._institution or self.has_loaded(origin)

    def has_loaded(self, origin: Origin) -> bool:
        loader = agencies.loader_in(origin.agency)
        if loader == self._loader:
            return bool(loader) or _is_local(origin.identifier, origin.agency, origin.envelope)
        institution = self._lookups.survivor(key_of(loader))
        return bool(institution and institution.key == self._institution)

    def is_inherited(self, origin: Origin) -> bool:
        """Whether another loaded it, whose identifiers may mean other things than ours."""
        loader = agencies.loader_in(origin.agency)
        return loader != self._loader and bool(loader or key_of(origin.identifier))

    def is_of_another_harvest(self, origin: Origin) -> bool:
        """Two sources of one institution stay apart, for as long as both are harvested."""
        other = agencies.harvest_in(origin.agency)
        if self._run.harvest is None or other is None or other == self._run.harvest:
            return False
        if other not in self._harvests:
            self._harvests[other] = origins.is_harvested(self._lookups.connection, other)
        return self._harvests[other]

    def earlier_among(self, found: list[Origin], candidate: Candidate) -> list[Origin]:
        """Those that it may be a version of.

        Someone who belongs nowhere may bring any archive's file, and then the name must agree.
        """
        ours = [one for one in found if self.has(one) and not self.is_of_another_harvest(one)]
        if ours or self._institution:
            return ours
        return [one for one in found if self._is_named(one, candidate.outcome.name)]

    def may_be_meant(self, origin: Origin, other: Reference) -> bool:
        if not self.has(origin):
            return not self._institution and self._is_named(origin, other.name)
        is_bare = other.name in ("", other.identifier) and not key_of(other.identifier)
        return is_bare or not self.is_inherited(origin) or self._is_named(origin, other.name)

    def _is_named(self, origin: Origin, name: str) -> bool:
        record = self._lookups.record(origin.record)
        if not (name and record and self._lookups.seen_survivor(record.key)):
            return False
        names = names_of(record.kind, record.document)
        return any(resemblance.names_agree(name, own) for own in names)

    def _is_version(self, origin: Origin, candidate: Candidate) -> bool:
        stored = self._lookups.records([origin.record])[origin.record].document
        return self._is_named(origin, candidate.outcome.name) or resemblance.is_version(
            candidate.kind, "", candidate.document, stored
        )

    def _alike(self, identifier: str, agency: str, kind: str) -> list[Origin]:
        """Whoever loaded them, and ours first."""
        plain, is_foreign = agencies.without_loader(agency), self._is_foreign(identifier)
        found = [
            origin
            for origin in self._lookups.origins([identifier])
            if origin.kind == kind
            if is_foreign or agencies.without_loader(origin.agency) == plain
        ]
        return sorted(found, key=lambda o: agencies.loader_in(o.agency) != self._loader)

    def _is_foreign(self, identifier: str) -> bool:
        """A harvested registry has identifiers like ours, under agencies that come and go."""
        return self._run.harvest is not None and bool(key_of(identifier))

    def _first_agency(self, identifier: str, agency: str, envelope: str = "") -> str:
        if self._is_foreign(identifier):
            return self.agency("")
        is_local = _is_local(identifier, agency, envelope)
        return self.agency(agency) if is_local else agencies.without_loader(agency)

    def place(self, candidate: Candidate, is_judged: bool) -> None:
        """Give it the agency under which this institution knows it. A judge may choose another."""
        identifier, given, kind = candidate.identity
        agency = self._first_agency(identifier, given, candidate.source.envelope)
        alike = [] if is_judged else self._alike(identifier, agency, kind)
        ours = self.earlier_among(alike, candidate)
        if len(ours) > 1 or any(map(self.is_inherited, ours)):
            versions = [origin for origin in ours if self._is_version(origin, candidate)]
            ours = versions or [origin for origin in ours if not self.is_inherited(origin)]
        if self._run.harvest is not None and not (is_judged or alike):
            ours = self._under_former_agency(candidate)
        candidate.identity = identifier, ours[0].agency if ours else agency, kind

    def _under_former_agency(self, candidate: Candidate) -> list[Origin]:
        """An archive that changes its name keeps its headers and its identifiers."""
        identifier, _, kind = candidate.identity
        return [
            origin
            for origin in self._lookups.origins([identifier])
            if (origin.kind, origin.envelope) == (kind, candidate.source.envelope)
            if self.has(origin) and not self.is_of_another_harvest(origin)
            if self._is_version(origin, candidate)
        ]

    def agency_meant(self, resource: str, other: Reference, agency: str) -> str:
        """The one under which this institution knows what a reference points to."""
        alike = self._alike(other.identifier, agency, resource)
        if key_of(other.identifier) and agency.startswith(CREATED):
            # Each record of another registry's export has an agency of its own.
            moved = (o for o in self._lookups.origins([other.identifier]) if o.kind == resource)
            alike = [
                o for o in moved if o.agency.startswith(CREATED) and self._is_named(o, other.name)
            ]
        # A loader in it comes from the record that refers, and so was already chosen.
        if agencies.loader_in(agency) and any(self._is_at(origin, agency) for origin in alike):
            return agency
        ours = (origin.agency for origin in alike if self.may_be_meant(origin, other))
        return next(ours, self._first_agency(other.identifier, agency))

    def _is_at(self, origin: Origin, agency: str) -> bool:
        return origin.agency == agency and bool(self._lookups.seen_survivor(origin.record))

    def clear_of_others(self, identifier: str, agency: str, kind: str) -> str:
        """An agency under which no unseen record, and no outline of another's, is in the way."""
        if not self._institution:
            return agency
        in_the_way = {
            origin.agency
            for origin in self._lookups.origins([identifier])
            if origin.kind == kind
            if not self._lookups.seen_survivor(origin.record)
            or (origin.outline and not self.has(origin))
        }
        while agency in in_the_way:
            own = self.agency(agency)
            agency = agencies.made_for(own, digest(own)) if own == agency else own
        return agency

    def under_header(self, found: list[Origin]) -> list[Origin]:
        """Of those that came under one OAI-PMH header, the ones that its deletion is about."""
        seen = [origin for origin in found if self._lookups.seen_survivor(origin.record)]
        ours = [o for o in seen if self.has(o) and not self.is_of_another_harvest(o)]
        ours = [o for o in ours if self.has_loaded(o) or not self.is_inherited(o)] or ours
        if ours or self._institution:
            return ours
        maintainers = {r.maintainer for r in self._lookups.records(o.record for o in seen).values()}
        is_unmistakable = len(maintainers) == 1 and all(
            resemblance.is_worldwide(o.envelope or "") and not agencies.loader_in(o.agency)
            for o in seen
        )
        return seen if is_unmistakable else []
