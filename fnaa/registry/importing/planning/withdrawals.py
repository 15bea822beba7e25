"""What a source has deleted or withholds is made private. Nothing is lost by that."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Conflict, Problem
from fnaa.formats.oai_identifiers import has_default_host, identifier_in, may_be_one
from fnaa.formats.reading import Deletion
from fnaa.messages import Message
from fnaa.model.relationship_types import PART_OF
from fnaa.registry.importing.candidates import Withholding, identity_text
from fnaa.registry.importing.plan import Pending, Plan, RecordChange, shown_identifier
from fnaa.registry.importing.planning.own_sources import OwnSources
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation
from fnaa.store import indexing, neighbours, origins
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Origin
from fnaa.store.records import Record


class _Withdrawal(NamedTuple):
    """`why` is what the source has done to the record of this origin."""

    origin: Origin
    why: str


_Item = Pending[_Withdrawal]


def _item(origin: Origin, why: str, cause: Outcome) -> _Item:
    return Pending(_Withdrawal(origin, why), Outcome(cause.file, cause.line))


def deleted_records(
    connection: Connection, run: Run, deletions: list[Pending[Deletion]]
) -> list[_Item]:
    """An item for each record that came under a deleted header, which then is `folded`."""
    lookups, items = run.lookups(connection), []
    envelopes = {identity_text(one.subject.envelope): one for one in deletions}
    by_identifier: dict[str, list[str]] = {}
    for envelope in envelopes:
        by_identifier.setdefault(identifier_in(envelope), []).append(envelope)

    def deletion_of(envelope: str | None) -> Pending[Deletion] | None:
        alike = by_identifier.get(identifier_in(envelope or ""), ())
        return next((envelopes[one] for one in alike if may_be_one(one, envelope or "")), None)

    found = lookups.in_envelopes({*envelopes}, [*filter(has_default_host, by_identifier)])
    lookups.records(origin.record for origin in found)
    for one in deletions:
        one.outcome.result, one.outcome.name = "skipped", identifier_in(one.subject.envelope)
        one.outcome.reason = Message("The source has deleted it, and no record here came from it.")
    for number, (_, came_under) in [*run.proposed.items()]:
        if deletion := deletion_of(came_under):
            deletion.outcome.reason = Message("The source has deleted it, so it is not proposed.")
            del run.proposed[number]
    under: dict[int, list[Origin]] = {}
    for origin in found:
        under.setdefault(id(deletion_of(origin.envelope)), []).append(origin)
    own = OwnSources(lookups, run)
    ours = (origin for alike in under.values() for origin in own.under_header(alike))
    for origin in sorted(ours, key=lambda origin: origin.record):
        if deletion := deletion_of(origin.envelope):
            deletion.folded = True
            items.append(_item(origin, Message("has deleted it"), deletion.outcome))
    return items


def withheld_records(
    connection: Connection, run: Run, withheld: list[Pending[Withholding]]
) -> list[_Item]:
    """An item for each record that is still public, though its source withholds it."""
    lookups, items, reached = run.lookups(connection), [], set[int]()
    found = lookups.origins(one.subject.identity[0] for one in withheld)
    known = {origin.identity: origin for origin in found if lookups.seen_survivor(origin.record)}
    repeated = {one.subject.identity for one in withheld if not one.subject.of_parts}
    run.proposed = {n: source for n, source in run.proposed.items() if source[0] not in repeated}
    for one in withheld:
        one.folded = True
        if (origin := known.get(one.subject.identity)) and one.subject.of_parts:
            parts = _parts_left_out(lookups, run, origin, reached)
            items += [
                _item(part, Message("withholds what it is part of"), one.outcome) for part in parts
            ]
        elif origin:
            items.append(_item(origin, Message("withholds it"), one.outcome))
    stored = lookups.records(item.subject.origin.record for item in items)
    return [item for item in items if stored[item.subject.origin.record].public]


def _parts_left_out(
    lookups: Lookups, run: Run, whole: Origin, reached: set[int]
) -> Iterator[Origin]:
    """All below a unit that its source gave before, and not in this import."""
    connection, level = lookups.connection, {whole.record} - reached
    while level:
        reached |= level
        parts = neighbours.ends(connection, lookups.viewer, PART_OF[whole.kind], "domain", [*level])
        level = {*parts} - reached
        given = [o for o in origins.of_records(connection, level) if o.agency == whole.agency]
        met = run.memory.seen({origin.identifier for origin in given})
        yield from (origin for origin in given if origin.identity not in met)


def plan_withdrawals(connection: Connection, run: Run, items: list[_Item]) -> list[Plan[_Item]]:
    lookups, changes = run.lookups(connection), dict[int, RecordChange]()
    found = lookups.records(item.subject.origin.record for item in items)
    for item in items:
        (origin, why), outcome = item.subject, item.outcome
        record = found[origin.record]
        outcome.identifier, outcome.name = shown_identifier(record.key), record.name
        survivor = lookups.survivor(record.key) or record
        try:
            if not survivor.public:
                outcome.reason = Message("The source {why}, and it is already withdrawn.", why=why)
            elif survivor is not record:
                raise merged_into_public(survivor, why)
            else:
                change = changes[record.key] = made_private(run, record, outcome)
                change.origin = origin._replace(visibility="private")
                outcome.result = "updated"
                outcome.reason = Message(
                    "The source {why}, so it is withdrawn: it becomes private.", why=why
                )
        except Problem as problem:
            item.refuse(problem)
    return [Plan(items, records=[*changes.values()])]


def made_private(run: Run, record: Record, outcome: Outcome) -> RecordChange:
    """Even in the recycle bin, from which it would come back public."""
    run.require(Operation.UPDATE, record.kind.name, record.maintainer)
    if run.proposing and record.state != "live":
        raise Conflict(
            Message(
                "{record} is in the recycle bin, so nothing can be proposed.",
                record=record.identifier,
            )
        )
    document = record.document | {"publicEntity": False}
    entries = indexing.entries_of(record.kind, document)
    return RecordChange(record.kind, record, document, outcome, entries=entries)


def merged_into_public(survivor: Record, why: str) -> Conflict:
    return Conflict(
        Message(
            "The source {why}, but it was merged into {record}, which is public. "
            "Undo the merge, or edit that record.",
            why=why,
            record=survivor.identifier,
        )
    )
