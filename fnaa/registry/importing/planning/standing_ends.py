"""The record at an end of a relationship that stands by itself in a file."""

from fnaa.errors import Conflict
from fnaa.formats.reading import Reference, SourceRelationship
from fnaa.messages import Message
from fnaa.model.agencies import loader_in
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.registry.importing.candidates import identity_text
from fnaa.registry.importing.planning.names import Named, by_authorised_name, one_of
from fnaa.registry.importing.planning.own_references import Referrer, meant_by
from fnaa.registry.importing.planning.relationships import RelationshipPlanner


class EndFinder:
    def __init__(self, planner: RelationshipPlanner, sources: list[SourceRelationship]) -> None:
        self._planner, self._lookups, self._run = planner, planner.lookups, planner.run
        ends = {(end, one.agency) for one in sources for end in (one.domain, one.range)}
        met = self._run.memory.seen({identity_text(end.identifier) for end, _ in ends})
        self._met: dict[tuple[str, str], list[int]] = {}
        """The records of this same import, by their source's identifier and their kind."""
        for (identifier, _, kind), seen in met.items():
            self._met.setdefault((identifier, kind), []).append(seen.key)
        self._lookups.records(seen.key for seen in met.values())
        settled = {identifier for (identifier, _), keys in self._met.items() if len(keys) == 1}
        planner.read_ahead(end for end in ends if end[1] or end[0].identifier not in settled)
        self._found: dict[object, Named] = {}

    def find(self, resource: str, other: Reference, agency: str, file: str, by_name: bool) -> Named:
        if (asked := (resource, other, agency, file, by_name)) not in self._found:
            self._found[asked] = self._find(*asked)
        return self._found[asked]

    def _find(
        self, resource: str, other: Reference, agency: str, file: str, by_name: bool
    ) -> Named:
        keys = self._identified(resource, other, agency, file)
        by_name = by_name and not (keys or other.uri)
        if 0 in (self._run.memory.keys_named(other.name, resource) if by_name else keys):
            raise Conflict(
                Message(
                    "Its records are only proposed. Propose the file again once they are accepted."
                )
            )
        if by_name:
            return by_authorised_name(self._lookups, self._run, resource, other.name)
        records = {r.key: r for r in filter(None, map(self._lookups.survivor, keys))}
        return one_of([*records.values()])

    def _identified(self, resource: str, other: Reference, agency: str, file: str) -> list[int]:
        identifier = identity_text(other.identifier)
        keys = [] if agency else self._met.get((identifier, resource), [])
        if len(keys) == 1 or 0 in keys:
            return keys
        if not keys and (own := key_of(identifier)):
            return self._moved_or_own(own, other.name)
        if not agency and (
            meant := meant_by(self._lookups, self._run, Referrer(file), resource, other)
        ):
            if len(meant) > 1:
                return [origin.record for origin in meant]
            agency = meant[0].agency
        record = self._planner.find(resource, other, agency)
        return [record.key] if record else []

    def _moved_or_own(self, key: int, name: str) -> list[int]:
        """An identifier like ours is that of an earlier import's source, or else our own."""
        lookups = self._lookups
        sources = lookups.origins([identifier_of(key)])
        sources = [origin for origin in sources if lookups.seen_survivor(origin.record)]
        ours = [
            o for o in sources if self._planner.own.may_be_meant(o, Reference(o.identifier, name))
        ]
        if self._run.harvest is not None:
            return [origin.record for origin in ours][:1]
        shared = [origin for origin in sources if not loader_in(origin.agency)]
        moved = [origin.record for origin in {*ours, *shared}]
        found = [
            r for r in lookups.records(moved or [key]).values() if lookups.seen_survivor(r.key)
        ]
        named = [record.key for record in found if record.name == name]
        keys = named or [record.key for record in found if moved or not name]
        return keys if len(keys) == 1 else []
