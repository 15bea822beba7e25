"""The units that a later version of a finding aid leaves out. Work done here keeps a unit."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Problem
from fnaa.messages import Message
from fnaa.model.identifiers import key_of
from fnaa.model.relationships import ENDS, other_end
from fnaa.model.words import fold
from fnaa.registry.importing.candidates import Candidate, Identity
from fnaa.registry.importing.deliveries import IS_PART_OF, units_prefix
from fnaa.registry.importing.plan import Pending, Plan, RecordChange, in_words, shown_identifier
from fnaa.registry.importing.planning.refreshing import base_of
from fnaa.registry.importing.planning.statements import mark_of
from fnaa.registry.importing.reference_codes import code_of, is_full
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation
from fnaa.store import neighbours, origins, units
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Origin
from fnaa.store.records import Record


@dataclass(slots=True)
class FindingAid:
    """One that was here before. It `is_whole` unless something in its file was refused."""

    identity: Identity
    key: int
    file: str
    line: int | None
    is_whole: bool = True


class LeftOut(NamedTuple):
    """`kept` says why it may not be pruned, if it may not."""

    record: Record
    kept: str


_Item = Pending[LeftOut]


def left_out(connection: Connection, run: Run, aid: FindingAid) -> list[_Item]:
    """The parts before their wholes, so that an import that stops leaves no part without one."""
    lookups = run.lookups(connection)
    absent = {origin.record: origin for origin in _absent(lookups, run, aid)}
    if not absent:
        return []
    found = {key: record for key, record in lookups.records(absent).items() if lookups.sees(record)}
    moves = units.last_moves(connection, found)
    found = {
        key: record
        for key, record in found.items()
        if lookups.seen_survivor(key)
        # What a resumed import has already pruned is reported again.
        if record.state != "removed" or moves.get(key) == (run.credit.import_id or -1)
    }
    kept = {key: why for key in found if (why := work_done_on(lookups, absent[key], moves))}
    for absorbed in lookups.records(units.absorbed_by(connection, found)).values():
        if lookups.sees(absorbed) and absorbed.merged_into:
            kept.setdefault(absorbed.merged_into, Message("another record was merged into it"))
    _note_namesakes(lookups, aid, {key: absent[key] for key in found}, kept)
    wholes = _note_links(lookups, {key: absent[key] for key in found}, kept)
    # What no source made a part is the top of another finding aid, whose identifier begins alike.
    return [
        Pending(LeftOut(found[key], kept.get(key, "")), Outcome(aid.file, aid.line))
        for key in sorted(found, reverse=True)
        if key in wholes or found[key].state == "merged"
    ]


def _absent(lookups: Lookups, run: Run, aid: FindingAid) -> list[Origin]:
    top, agency, kind = aid.identity
    prefix = units_prefix(top)
    given = units.identifiers_from(lookups.connection, prefix, agency)
    absent = {*given} - run.memory.identifiers_from(prefix, agency, kind)
    absent = {identifier for identifier in absent if "#" not in identifier.removeprefix(prefix)}
    level, reached = [aid.key] if key_of(top) else [], {aid.key}
    # The units of another registry's export have that registry's identifiers.
    while level:
        parts = neighbours.ends(lookups.connection, lookups.viewer, IS_PART_OF, "domain", level)
        found = origins.of_records(lookups.connection, {*parts} - reached)
        found = [
            origin for origin in found if origin.agency == agency and key_of(origin.identifier)
        ]
        met = run.memory.seen({origin.identifier for origin in found})
        absent |= {origin.identifier for origin in found if origin.identity not in met}
        reached.update(level := [origin.record for origin in found])
    return [one for one in lookups.origins(absent) if (one.agency, one.kind) == (agency, kind)]


def work_done_on(lookups: Lookups, origin: Origin, moves: dict[int, int | None]) -> str:
    record = lookups.records([origin.record])[origin.record]
    if survivor := lookups.survivor(record.merged_into):
        return Message("it was merged into {record}", record=survivor.identifier)
    if moves.get(record.key, 0) is None:
        return Message("it was restored here")
    now, base = (
        lookups.viewer.at(record.maintainer).shown(record.kind.name, document)
        | {"publicEntity": True}
        for document in (record.document, base_of(lookups, origin, record))
    )
    return Message("it was edited here") if now != base else ""


def _note_namesakes(
    lookups: Lookups, aid: FindingAid, absent: dict[int, Origin], kept: dict[int, str]
) -> None:
    """A series that has moved to a file of its own is not gone."""
    records = lookups.records(absent)
    codes = {key: code for key, record in records.items() if (code := code_of(record.document))}
    others = lookups.records({*lookups.identified(codes.values())} - {aid.key, *absent})
    prefix, agency = units_prefix(aid.identity[0]), aid.identity[1]
    for origin in lookups.origins_of({*others}):
        if origin.agency == agency and origin.identifier.startswith(prefix):
            others.pop(origin.record, None)
    agencies = lookups.agencies(others)
    for key, code in codes.items():
        for other in (others[k] for k in lookups.identified([code]) if k in others):
            is_named_so = other.name == records[key].name and agency in agencies[other.key]
            is_it = fold(code_of(other.document)) == fold(code) and (is_full(code) or is_named_so)
            if is_it and other.state == "live" and lookups.sees(other):
                why = Message(
                    "it is now described apart, as {record}, with which it can be merged",
                    record=in_words(other.key, other.name),
                )
                kept.setdefault(key, why)


def _note_links(
    lookups: Lookups, absent: dict[int, Origin], kept: dict[int, str]
) -> dict[int, list[int]]:
    """Keep what others have linked to, and all above what is kept. Returns each one's wholes."""
    at_ends = [(end, link) for end in ENDS for link in lookups.links_at({*absent}, end)]
    own = {
        (s.relationship, s.record)
        for s in lookups.statements_about({link.key for _, link in at_ends})
        if s.record in absent and s.digest.startswith(mark_of(absent[s.record].identity))
    }
    fars = lookups.records(filter(None, (link.key_at(other_end(end)) for end, link in at_ends)))
    wholes: dict[int, list[int]] = defaultdict(list)
    for end, link in at_ends:
        key, far = link.key_at(end) or 0, fars.get(link.key_at(other_end(end)) or 0)
        is_own = any((link.key, link.key_at(either)) in own for either in ENDS)
        if link.type == IS_PART_OF and end == "domain" and is_own:
            wholes[key] += [far.key] if far and link.state == "live" else []
        if link.state != "live" or (far and not (far.state == "live" and lookups.sees(far))):
            continue
        if link.type == IS_PART_OF and end == "range" and not is_own:
            kept.setdefault(key, Message("it has parts that stay"))
        elif not (is_own and link.imported):
            why = Message("its relationship {link} was made or edited apart", link=link.identifier)
            kept.setdefault(key, why)
    keep_wholes(lookups, {key: wholes.get(key, []) for key in absent}, kept)
    return wholes


def keep_wholes(lookups: Lookups, wholes: dict[int, list[int]], kept: dict[int, str]) -> None:
    """Of the units that are to go, each with its wholes, keep all above one that is kept."""
    live = {key for key, record in lookups.records(wholes).items() if record.state == "live"}
    waiting = [*live & kept.keys()]
    while waiting:
        above = [key for key in wholes.get(waiting.pop(), ()) if key in live and key not in kept]
        kept |= dict.fromkeys(above, Message("it has parts that stay"))
        waiting += above


def plan_pruning(connection: Connection, run: Run, items: list[_Item]) -> list[Plan[_Item]]:
    plan, now = Plan(items), run.lookups(connection).records(i.subject.record.key for i in items)
    for item in items:
        (record, kept), outcome = item.subject, item.outcome
        outcome.identifier, outcome.name = shown_identifier(record.key), record.name
        if now[record.key].revision != record.revision:
            kept = Message("it was edited here")
        if record.state == "removed":
            outcome.result, fate = "updated", Message("It is moved to the recycle bin.")
        elif kept:
            fate = Message("It stays, even with --prune, because {reason}.", reason=kept)
        elif not run.prune:
            fate = Message("It stays; --prune would move it to the recycle bin.")
        else:
            try:
                run.require(Operation.REMOVE, record.kind.name, record.maintainer)
            except Problem as problem:
                item.refuse(problem)
                continue
            change = RecordChange(record.kind, record, record.document, outcome, state="removed")
            plan.records.append(change)
            outcome.result, fate = "updated", Message("It is moved to the recycle bin.")
            if run.proposing:
                fate = Message("Its removal is proposed.")
        outcome.warnings.append(
            Message(
                "{record} is no longer in the finding aid. {fate}",
                record=in_words(record.key, record.name),
                fate=fate,
            )
        )
    return [plan]


def may_return(lookups: Lookups, run: Run, candidate: Candidate, record: Record) -> bool:
    """Whether it was pruned, and its source gives it again. What an editor removed stays so."""
    return (
        record.state == "removed"
        and not (candidate.is_own or (run.proposing and run.harvest is None))
        and run.actor.at(record.maintainer).may(Operation.RESTORE.on(record.kind.name))
        and units.last_moves(lookups.connection, [record.key]).get(record.key) is not None
    )
