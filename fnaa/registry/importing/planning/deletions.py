"""What a harvested source has deleted goes to the recycle bin, unless work was done on it here."""

from collections import defaultdict
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Problem
from fnaa.messages import Message
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.relationships import ENDS, other_end
from fnaa.registry.importing.deliveries import IS_PART_OF
from fnaa.registry.importing.plan import Pending, Plan, RecordChange, shown_identifier
from fnaa.registry.importing.planning.own_sources import OwnSources
from fnaa.registry.importing.planning.pruning import keep_wholes, work_done_on
from fnaa.registry.importing.planning.statements import mark_of
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation
from fnaa.store import institutions, units
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Origin


class _Deleted(NamedTuple):
    """`kept` says why it needs a decision, as of its `revision`."""

    origin: Origin
    revision: int
    kept: str


_Item = Pending[_Deleted]


def weighed(connection: Connection, run: Run, found: list[tuple[Origin, Outcome]]) -> list[_Item]:
    """All that came under some headers, the parts before their wholes."""
    lookups = run.lookups(connection)
    gone = {origin.record: origin for origin, _ in found}
    records, moves = lookups.records(gone), units.last_moves(connection, gone)
    kept = {key: why for key in gone if (why := work_done_on(lookups, gone[key], moves))}
    for absorbed in lookups.records(units.absorbed_by(connection, gone)).values():
        kept.setdefault(absorbed.merged_into or 0, Message("another record was merged into it"))
    agencies: dict[str | None, set[str]] = defaultdict(set)
    for origin in gone.values():
        agencies[origin.envelope].add(origin.agency)
    for key, origin in gone.items():
        if len(agencies[origin.envelope]) > 1:
            kept.setdefault(key, Message("several sources use its OAI identifier"))
        elif records[key].kind is PRODUCING_ENTITIES and institutions.is_in_use(connection, key):
            kept.setdefault(key, Message("it is an institution with records or people"))
    keep_wholes(lookups, _note_links(lookups, run, gone, kept), kept)
    return [
        Pending(
            _Deleted(origin, records[origin.record].revision, kept.get(origin.record, "")), said
        )
        for origin, said in reversed(found)
    ]


def _note_links(
    lookups: Lookups, run: Run, gone: dict[int, Origin], kept: dict[int, str]
) -> dict[int, list[int]]:
    """Keep what was related by any but the institution's harvests. Returns each one's wholes."""
    at_ends = [
        (end, link)
        for end in ENDS
        for link in lookups.links_at({*gone}, end)
        if link.state == "live"
    ]
    statements = lookups.statements_about({link.key for _, link in at_ends})
    staters = {statement.record for statement in statements}
    staters |= {*units.absorbed_by(lookups.connection, staters)}
    lookups.records(staters)
    own = OwnSources(lookups, run)
    marks = {mark_of(o.identity) for o in lookups.origins_of(staters) if o.envelope and own.has(o)}
    is_harvested: dict[int, bool] = {}
    for one in statements:
        is_its = one.digest == units.BY_CODE or one.digest[: len(mark_of(()))] in marks
        is_harvested[one.relationship] = is_its and is_harvested.get(one.relationship, True)
    fars = lookups.records(filter(None, (link.key_at(other_end(end)) for end, link in at_ends)))
    wholes: dict[int, list[int]] = {key: [] for key in gone}
    for end, link in at_ends:
        key, far = link.key_at(end) or 0, fars.get(link.key_at(other_end(end)) or 0)
        if far and far.state != "live":
            continue
        if far and far.key in gone and link.type == IS_PART_OF and end == "domain":
            wholes[key].append(far.key)
        if not (link.imported and is_harvested.get(link.key)):
            kept.setdefault(key, Message("it was linked here"))
    return wholes


def plan_deletions(connection: Connection, run: Run, items: list[_Item]) -> list[Plan[_Item]]:
    lookups, plan = run.lookups(connection), Plan(items)
    records = lookups.records(item.subject.origin.record for item in items)
    moves, met = units.last_moves(connection, records), set[int]()
    for item in items:
        (origin, revision, kept), outcome = item.subject, item.outcome
        record = records[origin.record]
        outcome.identifier, outcome.name = shown_identifier(record.key), record.name
        removed = Message("The source has deleted it, so it is moved to the recycle bin.")
        if record.state == "removed" and moves.get(record.key) == run.credit.import_id:
            outcome.result, outcome.reason = "updated", removed
        elif record.state == "removed" or record.key in met:
            outcome.reason = Message("The source has deleted it, and it is in the recycle bin.")
        elif record.state != "live":
            outcome.reason = Message(
                "The source has deleted it, but it was merged into another record, which stays."
            )
        else:
            try:
                run.require(Operation.REMOVE, record.kind.name, record.maintainer)
            except Problem as problem:
                item.refuse(problem)
                continue
            met.add(record.key)
            kept = Message("it was edited here") if record.revision != revision else kept
            change = RecordChange(record.kind, record, record.document, outcome, origin)
            change.state, change.is_proposed = "removed", bool(kept)
            plan.records.append(change)
            outcome.result, outcome.reason = (
                "updated",
                _proposed(kept) if kept or run.proposing else removed,
            )
    return [plan]


def _proposed(kept: str) -> Message:
    if not kept:
        return Message("The source has deleted it, so its removal is proposed.")
    return Message(
        "The source has deleted it, but {reason}, so its removal is only proposed.", reason=kept
    )
