"""Telling apart the sources that name no agency, and yet use the same identifiers.

The records of one delivery are compared with those that already have their identifiers. It is a
later version of the source that most of them agree with, and otherwise a source of its own.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from fnaa.messages import Message
from fnaa.model import agencies
from fnaa.model.elements import Document, name_of
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.model.levels import may_contain
from fnaa.model.likeness import resembles
from fnaa.model.words import fold
from fnaa.registry.importing import resemblance
from fnaa.registry.importing.candidates import BY_CONTENT, Candidate, Identity
from fnaa.registry.importing.deliveries import states_parent, units_prefix
from fnaa.registry.importing.plan import in_words
from fnaa.registry.importing.planning.own_sources import OwnSources
from fnaa.registry.importing.planning.refreshing import base_of
from fnaa.registry.importing.run import Evidence, Run, Seen, Verdict, digest
from fnaa.store import indexing, units
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Origin

_CLEAR_LEAD = 50
"""Once so many more records agree than differ, or the reverse, the rest are not compared."""
_UNMARKED = "0"


@dataclass(slots=True)
class _Holder:
    """A record that has an identifier: stored, or else only met earlier in this import."""

    agency: str
    provenance: str
    name: str
    key: int = 0
    origin: Origin | None = None
    document: Document | None = None
    met_in: int | None = None
    """The delivery of this import that it came in."""


def is_judged(identity: Identity) -> bool:
    identifier, agency, _ = identity
    return agencies.is_unnamed(agency) and not (
        identifier.startswith(BY_CONTENT)
        or key_of(identifier)
        or resemblance.is_worldwide(identifier)
    )


class Judge:
    """Gives each such candidate its provenance, and the agency under which it is known."""

    def __init__(
        self,
        lookups: Lookups,
        run: Run,
        origins: dict[Identity, Origin],
        seen: dict[Identity, Seen],
    ) -> None:
        self.lookups, self.run = lookups, run
        self.origins, self.seen = origins, seen
        self._own = OwnSources(lookups, run)
        self._holders: dict[Identity, dict[str, _Holder]] = defaultdict(dict)

    def judge(self, candidates: list[Candidate]) -> None:
        if not (waiting := [*filter(self._is_waiting, candidates)]):
            return
        self._gather(waiting)
        for delivery, group in groupby(waiting, attrgetter("delivery")):
            records = [*group]
            if not (verdict := self.run.verdicts.get(delivery)):
                own = digest([[one.identity[0], one.digest] for one in records])
                verdict = Verdict(own[: agencies.PROVENANCE_LENGTH])
            self._judge(verdict, records)
            if verdict.evidence or records[-1] is waiting[-1]:
                self.run.verdicts[delivery] = verdict
            if records[-1] is not waiting[-1]:
                for one in records:
                    self._note(one)

    def _is_waiting(self, candidate: Candidate) -> bool:
        agency = candidate.identity[1]
        if candidate.provenance:
            # Planned again, perhaps because another source has taken its place meanwhile.
            verdict = self.run.verdicts.get(candidate.delivery)
            if verdict and verdict.top not in (None, (agency, candidate.provenance)):
                return True
            there = self.origins.get(candidate.identity)
            is_taken = there and not there.outline and _provenance(there) != candidate.provenance
            return bool(is_taken)
        return is_judged(candidate.identity)

    def _gather(self, waiting: list[Candidate]) -> None:
        stored: dict[Identity, list[Origin]] = defaultdict(list)
        for identity, origin in self.origins.items():
            if not origin.outline:
                stored[_as_given(identity)].append(origin)
        for given, one in {_as_given(one.identity): one for one in waiting}.items():
            for origin in self._own.earlier_among(stored.get(given, []), one):
                if record := self.lookups.record(origin.record):
                    self._holders[given][origin.agency] = _Holder(
                        origin.agency, _provenance(origin), record.name, record.key, origin
                    )
        for identity, met in self.seen.items():
            holder = _Holder(identity[1], met.provenance, met.name, met.key)
            self._holders[_as_given(identity)].setdefault(identity[1], holder).met_in = met.delivery

    def _note(self, one: Candidate) -> None:
        """For the later deliveries of the same batch."""
        agency = one.identity[1]
        holder = _Holder(agency, one.provenance, one.outcome.name, document=one.document)
        self._holders[_as_given(one.identity)].setdefault(agency, holder).met_in = one.delivery

    def _holders_of(self, one: Candidate) -> list[_Holder]:
        return [*self._holders.get(_as_given(one.identity), {}).values()] if self._holders else []

    def _document(self, holder: _Holder) -> Document:
        if not holder.document and holder.origin and (record := self.lookups.record(holder.key)):
            holder.document = base_of(self.lookups, holder.origin, record)
        return holder.document or {"authorizedFormsOfName": [{"value": holder.name}]}

    def _judge(self, verdict: Verdict, records: list[Candidate]) -> None:
        if verdict.top and not records[0].is_top:
            for one in records:
                _place(one, *verdict.top)
            return
        if not (self._holders or verdict.evidence or self.origins):
            verdict.top = (records[0].identity[1], verdict.own) if records[0].is_top else None
            for one in records:
                one.provenance = verdict.own
            return
        pairs = [(one, self._holders_of(one)) for one in records]
        own = [holder for holder in pairs[0][1] if holder.provenance == verdict.own]
        # Hundreds of files may be number 1, and one that is just as it was needs no comparing.
        if own and (records[0].is_top or len(records) == 1):
            others = {holder.provenance for holder in pairs[0][1]} - {verdict.own}
            self.run.rivals.setdefault(verdict.own, set()).update(others)
            pairs = [(records[0], own)]
        for one, holders in pairs:
            for holder in holders:
                self._weigh(verdict.evidence.setdefault(holder.provenance, Evidence()), one, holder)
        if records[0].is_top and records[1:]:
            for holder in pairs[0][1]:
                evidence = verdict.evidence[holder.provenance]
                evidence.is_excluded |= not evidence.agreeing and self._is_another_aid(
                    records[0], holder
                )
        ranks = {p: rank for p in verdict.evidence if (rank := self._rank(verdict, p, records[0]))}
        provenance = _best(ranks, [*ranks]) or verdict.own
        if rivals := verdict.evidence.keys() - ranks.keys():
            self.run.rivals.setdefault(provenance, set()).update(rivals)
            verdict.is_apart = True
        for one, holders in pairs[:1] if records[0].is_top else pairs:
            best = holders and _best(ranks, [holder.provenance for holder in holders])
            if same := next((holder for holder in holders if holder.provenance == best), None):
                self._take_as_version(one, same)
                verdict.is_apart |= agencies.is_made(same.agency)
            else:
                is_tied = any(holder.provenance == provenance for holder in holders)
                self._take_as_new(one, verdict, verdict.own if is_tied else provenance, holders)
        if (top := records[0]).is_top:
            verdict.top = top.identity[1], top.provenance
            for one in records[1:]:
                _place(one, *verdict.top)

    def _weigh(self, evidence: Evidence, one: Candidate, holder: _Holder) -> None:
        if abs(evidence.agreeing - evidence.differing) >= _CLEAR_LEAD:
            return
        new, old = one.document, self._document(holder)
        distance, origin = resemblance.distance(new, old), holder.origin
        envelope = origin.envelope if origin and not self._own.is_inherited(origin) else None
        agrees = (
            not distance
            or envelope == (one.source.envelope or "-")
            or resemblance.is_version(one.kind, one.identity[0], new, old)
            or _was_misread(one, holder)
            # Its name was mended here as well.
            or (holder.name != name_of(old) and fold(holder.name) == fold(one.outcome.name))
        )
        evidence.distance += distance
        # One import does not hold two versions of a source.
        evidence.is_excluded |= not agrees and holder.met_in not in (None, one.delivery)
        if one.is_top:
            evidence.top_agrees = agrees
            return
        evidence.agreeing += agrees
        evidence.differing += not agrees
        if _is_part(one):
            evidence.sure += agrees and resemblance.is_surely_version(one.kind, new, old)
        elif one.kind is EXTERNAL_RESOURCES:
            evidence.tops_lead += 1 if agrees else -1

    def _is_another_aid(self, top: Candidate, holder: _Holder) -> bool:
        """With no unit in common, a title that is only like the old one is not enough."""
        if fold(name_of(self._document(holder))) == fold(top.outcome.name):
            return False
        prefix = units_prefix(top.identity[0])
        return not holder.origin or bool(
            units.identifiers_from(self.lookups.connection, prefix, holder.agency)
        )

    def _rank(self, verdict: Verdict, provenance: str, first: Candidate) -> tuple[int, ...]:
        """How well an earlier source fits. Empty if this is no version of it."""
        found, told = verdict.evidence[provenance], self.run.same_source
        if provenance == verdict.own:
            return (2,)
        if told is not None:
            fits = told or not found.distance
        elif found.is_excluded:
            fits = False
        elif found.top_agrees is None and found.tops_lead >= 0:
            fits = found.agreeing >= found.differing and not first.is_top
        elif found.top_agrees:
            is_contradicted = found.differing > 1 and not found.agreeing
            fits = not is_contradicted or resemblance.has_telling_name(first.document)
        else:
            fits = found.sure > max(1, found.differing)
        lead = found.agreeing - found.differing
        return (1, bool(found.top_agrees), lead, -found.distance) if fits else ()

    def _take_as_version(self, one: Candidate, holder: _Holder) -> None:
        _place(one, holder.agency, holder.provenance)
        if one.outcome.name == holder.name or not holder.origin or self.run.same_source:
            return
        # A harvested source's own header leaves no doubt.
        if self.run.harvest is not None and holder.origin.envelope == one.source.envelope:
            return
        if fold(before := name_of(self._document(holder))) != fold(one.outcome.name):
            one.judgement = Message(
                "The source names no agency, so this was judged to be a later version of "
                "{record}. If it is from another source, undo the import or leave the preview, "
                "and import it as another source (--other-source).",
                record=in_words(holder.key, before),
            )

    def _take_as_new(
        self, one: Candidate, verdict: Verdict, provenance: str, holders: list[_Holder]
    ) -> None:
        identifier, given, kind = _as_given(one.identity)
        identity = identifier, (agency := self._own.agency(given)), kind
        if holders or verdict.is_apart or self._is_outline_of_another(identity, one):
            agency = agencies.made_for(agency, provenance)
        _place(one, agency, provenance)
        if holders and not verdict.is_reported and self.run.same_source is not False:
            verdict.is_reported = True
            one.judgement = Message(
                "The source names no agency, and its identifier {identifier} is also that of "
                "{records}. It was judged to be another source, so nothing is overwritten. If it "
                "is a later version, undo the import or leave the preview, and import it as the "
                "same source (--same-source).",
                identifier=identifier,
                records=[in_words(holder.key, holder.name) for holder in holders[:3]],
            )

    def _is_outline_of_another(self, identity: Identity, one: Candidate) -> bool:
        record = (origin := self.origins.get(identity)) and self.lookups.record(origin.record)
        if not record or indexing.is_distinctive(identity[0]) or record.name == identity[0]:
            return False
        return not resembles(record.name, one.outcome.name)


def _was_misread(one: Candidate, holder: _Holder) -> bool:
    """The first release read UNIMARC as MARC 21, and took its coded data for the name."""
    is_old = holder.origin is not None and holder.origin.visibility is None
    return is_old and one.source.format.startswith("unimarc") and holder.name[:8].isdigit()


def _is_part(one: Candidate) -> bool:
    level = one.document.get("levelOfDescription", "")
    is_below_fonds = not may_contain(level, "subfonds")
    return is_below_fonds or states_parent(one.source)


def _provenance(origin: Origin) -> str:
    return origin.provenance or _UNMARKED


def _as_given(identity: Identity) -> Identity:
    return (identity[0], agencies.as_given(identity[1]), identity[2]) if identity[1] else identity


def _place(one: Candidate, agency: str, provenance: str) -> None:
    one.identity, one.provenance = (one.identity[0], agency, one.identity[2]), provenance
    one.judgement = ""


def _best(ranks: dict[str, tuple[int, ...]], among: list[str]) -> str | None:
    """Of two that fit equally neither is chosen, unless that would change nothing."""
    fitting = sorted((p for p in among if p in ranks), key=ranks.__getitem__, reverse=True)
    is_tied = len(fitting) > 1 and ranks[fitting[0]] == ranks[fitting[1]] and ranks[fitting[0]][-1]
    return None if is_tied or not fitting else fitting[0]
