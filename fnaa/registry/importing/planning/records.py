"""Deciding, for each record in a batch, whether it is new, changed or the same."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sqlalchemy import Connection

from fnaa.errors import Conflict, Problem
from fnaa.formats.reading import RELATION_COLUMN, Reference
from fnaa.messages import Message
from fnaa.model.agencies import is_unnamed, without_loader
from fnaa.model.elements import name_of
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.registry import references
from fnaa.registry.duplicates import duplicates_by
from fnaa.registry.importing.candidates import (
    BY_CONTENT,
    WITHHELD,
    Candidate,
    Identity,
    Withholding,
)
from fnaa.registry.importing.deliveries import IS_PART_OF, states_parent
from fnaa.registry.importing.own_records import exported_from
from fnaa.registry.importing.plan import Plan, RecordChange, shown_identifier
from fnaa.registry.importing.planning.older_records import OlderRecords
from fnaa.registry.importing.planning.own_sources import OwnSources
from fnaa.registry.importing.planning.provenance import Judge, is_judged
from fnaa.registry.importing.planning.pruning import may_return
from fnaa.registry.importing.planning.recoded import Recoded
from fnaa.registry.importing.planning.refreshing import Earlier, base_of, refreshed
from fnaa.registry.importing.planning.supplements import supplemented
from fnaa.registry.importing.resemblance import names_agree
from fnaa.registry.importing.run import Run, Seen
from fnaa.registry.permissions import Operation
from fnaa.search.matching import Matcher
from fnaa.store import indexing
from fnaa.store.origins import Origin
from fnaa.store.records import Record
from fnaa.store.values import to_json

_HEAVIEST_PLAN = 2_000
"""In plain new records. It bounds how long other writers wait."""
_UPDATE_WEIGHT, _PROPOSAL_WEIGHT = 4, 10
_PARENT_COLUMN = RELATION_COLUMN + IS_PART_OF


def plan_records(connection: Connection, run: Run, items: list[Candidate]) -> list[Plan[Candidate]]:
    return [*_Planner(connection, run, items).plans()]


class _Planner:
    def __init__(self, connection: Connection, run: Run, candidates: list[Candidate]) -> None:
        self.run, self.candidates = run, candidates
        self.lookups = lookups = run.lookups(connection)
        identifiers = {candidate.identity[0] for candidate in candidates}
        former = {candidate.formerly[0] for candidate in candidates if candidate.formerly}
        found = lookups.origins(identifiers | former)
        lookups.records([*(o.record for o in found), *filter(None, map(key_of, identifiers))])
        # To whoever may not see a record, its source is one that has never been loaded.
        found = [origin for origin in found if lookups.seen_survivor(origin.record)]
        self.origins: dict[Identity, Origin] = {o.identity: o for o in found}
        self.own = own = OwnSources(lookups, run)
        self.outlines = {(o.identifier, o.kind): o for o in found if o.outline and own.has(o)}
        self.seen = run.memory.seen(identifiers)
        self.matcher, self.older = Matcher(connection), OlderRecords(connection, run)
        self.recoded = Recoded(lookups, own, candidates) if run.harvest is not None else None
        self.changing: set[int] = set()
        for candidate in candidates:
            if not candidate.provenance:
                own.place(candidate, is_judged(candidate.identity))
        Judge(lookups, run, self.origins, self.seen).judge(candidates)
        for candidate in candidates:
            identifier, _, kind = candidate.identity
            candidate.identity = identifier, own.clear_of_others(*candidate.identity), kind

    def plans(self) -> Iterator[Plan[Candidate]]:
        plan, weight = Plan[Candidate]([]), 0
        for candidate in self.candidates:
            if weight >= _HEAVIEST_PLAN:
                yield plan
                plan, weight = Plan([]), 0
            plan.items.append(candidate)
            candidate.key, candidate.is_own, candidate.is_taken = 0, False, False
            try:
                change = self._change(candidate)
            except Problem as problem:
                candidate.outcome.refuse(problem.detail)
                continue
            if change:
                plan.records.append(change)
                weight += self._weight(change)
        yield plan

    def _weight(self, change: RecordChange) -> int:
        if self.run.proposing or change.is_proposed or change.older:
            return _PROPOSAL_WEIGHT
        size = 1 + len(change.entries.text) // 1_000 if change.entries else 1
        return size * _UPDATE_WEIGHT if change.before else size

    def _change(self, candidate: Candidate) -> RecordChange | None:
        met = self.seen.get(candidate.identity)
        if met and candidate.is_withheld and not met.digest.endswith(WITHHELD):
            self._withhold(candidate)
        if _is_repeat(candidate, met):
            return None
        if candidate.judgement:
            candidate.outcome.warnings.append(candidate.judgement)
        if earlier := self._earlier(candidate):
            change = self._of_stored(candidate, earlier)
        elif candidate.source.stand_in and self._gives_way(candidate):
            return None
        else:
            change = self._of_new(candidate)
        self.seen[candidate.identity] = candidate.seen
        candidate.is_taken = candidate.outcome.result != "refused"
        return change

    def _withhold(self, candidate: Candidate, of_parts: bool = False) -> None:
        outcome = candidate.outcome
        self.run.withheld[Withholding(candidate.identity, outcome.line, of_parts)] = outcome.file

    def _earlier(self, candidate: Candidate) -> Earlier | None:
        identifier, _, kind = candidate.identity
        origin = self.origins.get(candidate.identity)
        if not origin and self.outlines and indexing.is_distinctive(identifier):
            origin = self.outlines.get((identifier, kind))
        if not origin and candidate.formerly:
            origin = self._first_release_origin(candidate, candidate.formerly)
        if not origin and self.recoded and (origin := self.recoded.origin_of(candidate)):
            candidate.formerly = origin.identity
        may_be_own = key_of(identifier) and (not origin or "created" in candidate.source.document)
        if (
            may_be_own
            and self.run.harvest is None
            and (own := exported_from(self.lookups, candidate))
        ):
            candidate.is_own = True
            return Earlier(own[0].key, own[1])
        if not (origin and (record := self.lookups.record(origin.record))):
            return None
        return Earlier(origin.record, base_of(self.lookups, origin, record), origin)

    def _first_release_origin(self, candidate: Candidate, identity: Identity) -> Origin | None:
        """It noted no visibility. Such an origin moves to the new identity, so it serves once."""
        origin = self.origins.get(identity)
        record = self.lookups.record(origin.record) if origin else None
        if not (origin and record) or origin.visibility or identity in self.seen:
            return None
        if is_unnamed(identity[1]) and not self.own.has(origin):
            return None
        is_its = (
            identity[0].startswith(BY_CONTENT)
            or not is_unnamed(identity[1])
            or names_agree(candidate.outcome.name, name_of(base_of(self.lookups, origin, record)))
        )
        return self.origins.pop(identity) if is_its else None

    def _of_stored(self, candidate: Candidate, earlier: Earlier) -> RecordChange | None:
        record = self.lookups.survivor(earlier.key)
        assert record
        candidate.key, candidate.outcome.identifier = record.key, shown_identifier(record.key)
        if candidate.is_nameless:
            candidate.outcome.name = record.name
        change: RecordChange | None
        if may_return(self.lookups, self.run, candidate, record):
            change = self._of_returning(candidate, record, earlier)
        else:
            change = refreshed(self.lookups, self.run, candidate, record, earlier)
        if (
            change
            and change.origin
            and earlier.origin
            and earlier.origin.identity == candidate.formerly
        ):
            change.replaces = earlier.origin
        if change and change.is_revision:
            if record.key in self.changing:
                raise Conflict(
                    Message(
                        "Another record of this import also stands for {record}.",
                        record=record.identifier,
                    )
                )
            self.changing.add(record.key)
            is_newly_private = record.public and not change.document["publicEntity"]
            if is_newly_private and _may_have_parts(candidate):
                self._withhold(candidate, of_parts=True)
            change.entries = indexing.entries_of(change.kind, change.document)
        elif self.run.proposing and candidate.source.relations:
            candidate.outcome.warnings.append(
                Message("The record is the same, so its relations are not proposed.")
            )
        return change

    def _of_returning(self, candidate: Candidate, record: Record, earlier: Earlier) -> RecordChange:
        outcome, live = candidate.outcome, replace(record, state="live")
        change = refreshed(self.lookups, self.run, candidate, live, earlier) or RecordChange(
            record.kind, record, record.document, outcome, candidate=candidate
        )
        change.before = record
        if outcome.result != "refused":
            change.state, outcome.result = "live", "updated"
            outcome.reason = Message("It is in its source again, so it leaves the recycle bin.")
        return change

    def _gives_way(self, candidate: Candidate) -> bool:
        identifier, agency, kind = candidate.identity
        if known := references.record_for(self.lookups, kind, Reference(identifier), agency):
            candidate.outcome.identifier = shown_identifier(known.key)
            candidate.outcome.reason = Message("A record already has this identifier.")
        return bool(known)

    def _of_new(self, candidate: Candidate) -> RecordChange:
        kind, outcome, source = candidate.kind, candidate.outcome, candidate.source
        if candidate.is_nameless:
            raise Conflict(
                Message(
                    "There is no record {record} to update, and no column holds the "
                    "name of a new one.",
                    record=candidate.identity[0],
                )
            )
        self.run.require(Operation.CREATE, kind.name, self.run.institution)
        outcome.result = "created"
        if self.run.dry_run and not self.run.keeps_identifiers and kind is not EXTERNAL_RESOURCES:
            viewer = self.run.actor.searcher
            outcome.warnings += [
                Message(
                    "May be a duplicate of {record}, {name}.",
                    record=match.record.identifier,
                    name=match.record.name,
                )
                for match in duplicates_by(self.matcher, viewer, kind, candidate.document)[:2]
            ]
        envelope = None if source.stand_in else source.envelope or None
        origin = Origin(
            *candidate.identity,
            0,
            1,
            False,
            None,
            None,
            candidate.visibility,
            envelope,
            candidate.provenance or None,
        )
        document, entries = candidate.document, candidate.entries
        identifier, agency, _ = candidate.identity
        if supplement := self.run.supplements.get((identifier, without_loader(agency), kind.name)):
            # Taken now, it costs no second revision. Its own turn reports on it.
            with suppress(Problem):
                whole = supplemented(document, supplement, [])
                entries = indexing.entries_of(kind, whole)
                origin, document = origin._replace(base=to_json(document)), whole
        change = RecordChange(kind, None, document, outcome, origin, candidate, entries)
        if self.run.harvest is not None and not self.run.proposing:
            change.older = self.older.same_as(kind, document, states_parent(source))
        return change


def _may_have_parts(candidate: Candidate) -> bool:
    source = candidate.source
    return source.format.startswith("ead") or _PARENT_COLUMN in dict(source.columns or ())


def _is_repeat(candidate: Candidate, earlier: Seen | None) -> bool:
    if not earlier:
        return False
    if earlier.digest.removesuffix(WITHHELD) != candidate.digest:
        raise Conflict(
            Message(
                "The identifier {identifier} was already used at {place}, "
                "for a record with other content.",
                identifier=candidate.identity[0],
                place=earlier.place,
            )
        )
    candidate.outcome.reason = Message("The same as {place}.", place=earlier.place)
    return True
