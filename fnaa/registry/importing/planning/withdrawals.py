"""What a source has deleted is made private. Nothing is lost, and an editor may publish it."""

from sqlalchemy import Connection

from fnaa.errors import Conflict, Problem
from fnaa.formats.reading import Deletion
from fnaa.registry.importing.candidates import identity_text
from fnaa.registry.importing.plan import Pending, Plan, RecordChange, shown_identifier
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation
from fnaa.store import indexing
from fnaa.store.origins import Origin
from fnaa.store.records import Record

_Item = Pending[Origin]


def deleted_records(
    connection: Connection, run: Run, deletions: list[Pending[Deletion]]
) -> list[_Item]:
    """An item for each record that came under a deleted header, which then is `folded`."""
    lookups, items = run.lookups(connection), []
    envelopes = {identity_text(one.subject.envelope): one for one in deletions}
    found = lookups.in_envelopes({*envelopes})
    lookups.records(origin.record for origin in found)
    for one in deletions:
        one.outcome.result, one.outcome.name = "skipped", one.subject.envelope
        one.outcome.reason = "The source has deleted it, and no record here came from it."
    for origin in sorted(found, key=lambda origin: origin.record):
        if lookups.seen_survivor(origin.record):
            deletion = envelopes[origin.envelope or ""]
            deletion.folded = True
            items.append(Pending(origin, Outcome(deletion.outcome.file, deletion.outcome.line)))
    return items


def plan_withdrawals(connection: Connection, run: Run, items: list[_Item]) -> list[Plan[_Item]]:
    lookups, changes = run.lookups(connection), dict[int, RecordChange]()
    found = lookups.records(item.subject.record for item in items)
    for item in items:
        record, outcome = found[item.subject.record], item.outcome
        outcome.identifier, outcome.name = shown_identifier(record.key), record.name
        try:
            if change := _withdrawal(run, item, record, lookups.survivor(record.key) or record):
                changes[record.key] = change
        except Problem as problem:
            item.refuse(problem)
    return [Plan(items, records=[*changes.values()])]


def _withdrawal(run: Run, item: _Item, record: Record, survivor: Record) -> RecordChange | None:
    if not survivor.is_published:
        item.outcome.reason = "The source has deleted it, and it is already withdrawn."
        return None
    run.require(Operation.UPDATE, record.kind.name)
    if survivor is not record:
        raise Conflict(
            f"The source has deleted it, but it was merged into {survivor.identifier}, which is "
            "public. Undo the merge, or edit that record."
        )
    item.outcome.result = "updated"
    item.outcome.reason = "The source has deleted it, so it is withdrawn: it becomes private."
    document = record.document | {"publicEntity": False}
    origin, entries = (
        item.subject._replace(visibility="private"),
        indexing.entries_of(record.kind, document),
    )
    return RecordChange(record.kind, record, document, item.outcome, origin, entries=entries)
