"""Step two: saving or proposing a plan under the rules of a direct edit, or rehearsing it."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

from sqlalchemy import Connection

from fnaa.errors import Conflict
from fnaa.messages import Message
from fnaa.model.identifiers import KEYS_PER_RESOURCE, key_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.registry import records, relationships
from fnaa.registry.importing import harvest_proposals, runners
from fnaa.registry.importing.batching import source_of, submit
from fnaa.registry.importing.plan import Plan, RecordChange, shown_identifier, state_of
from fnaa.registry.importing.planning.relationships import require_on_ends
from fnaa.registry.importing.run import Run
from fnaa.store import counters, imports, indexing, origins
from fnaa.store import records as stored_records
from fnaa.store import relationships as stored_relationships
from fnaa.store.origins import Statement
from fnaa.store.records import Record, Write
from fnaa.store.rehearsal import Rehearsal
from fnaa.store.visibility import EVERYTHING


def apply(connection: Connection, run: Run, plan: Plan[Any]) -> list[Record]:
    """Returns the records saved. Raises a `Problem` when something has changed since the plan."""
    _require_as_seen(connection, run, plan)
    if run.proposing:
        _propose(connection, run, plan)
        return []
    if proposed := [change for change in plan.records if change.is_proposed]:
        _propose(connection, run, Plan([], records=proposed))
        plan = replace(plan, records=[change for change in plan.records if not change.is_proposed])
    stored_relationships.save_types(connection, plan.types)
    keys = _keys(connection, plan.records, run.keeps_identifiers)
    maintainer = runners.as_it_is_now(connection, run.institution)
    writes = [
        Write(
            c.action,
            c.before or Record(key, {}, maintainer=maintainer),
            c.document,
            c.state or (c.before.state if c.before else "live"),
            entries=c.entries,
        )
        for c, key in zip(plan.records, keys, strict=True)
        if c.is_revision
    ]
    saved = records.write(connection, writes, run.credit, joins=False) if writes else []
    _save_origins(connection, plan.records, keys)
    _propose_merges(connection, run, dict(zip(keys, plan.records, strict=True)), saved)
    links, stated = _numbered(connection, plan)
    if links and plan.checked_in == state_of(connection):
        stored_relationships.save_all(connection, links, run.credit)
    elif links:
        is_joining = links[0].action == "joined"
        viewer = EVERYTHING if is_joining else run.actor.viewer
        for link in () if is_joining else links:
            # An end may have been given to another institution since the plan.
            require_on_ends(run, link, partial(relationships.maintainers_of, connection))
        relationships.write_all(connection, viewer, links, run.credit)
    origins.remove_statements(connection, plan.retracted)
    origins.add_statements(connection, stated)
    return saved


def rehearse(rehearsal: Rehearsal, plan: Plan[Any], institution: int | None = None) -> list[Record]:
    """Keep the plan where only this preview's later plans see it."""
    connection = rehearsal.connection
    stored_relationships.save_types(connection, plan.types)
    keys, kept = _keys(connection, plan.records), []
    for change, key in zip(plan.records, keys, strict=True):
        if change.is_revision:
            before = change.before or Record(key, {}, maintainer=institution)
            record = replace(before, document=change.document, revision=before.revision + 1)
            record.state = change.state or record.state
            kept.append(
                (record, change.entries or indexing.entries_of(change.kind, record.document))
            )
    rehearsal.keep_records(kept)
    _save_origins(connection, plan.records, keys)
    links, stated = _numbered(connection, plan)
    rehearsal.keep_relationships([stored_relationships.next_revision(w, True) for w in links])
    rehearsal.retracted.update(plan.retracted)
    origins.add_statements(connection, stated)
    return [record for record, _ in kept]


def _require_as_seen(connection: Connection, run: Run, plan: Plan[Any]) -> None:
    seen: dict[int, int] = {c.before.key: c.before.revision for c in plan.records if c.before}
    seen |= {key: w.before.revision for key, w in plan.relationships.items() if key > 0}
    if seen and imports.revisions_of(connection, seen) != seen:
        raise Conflict(Message("It kept being edited here while it was imported. Import it again."))
    new = {c.origin.identity for c in plan.records if c.origin and not c.before}
    # A proposal takes no source's place until it is accepted.
    found = [] if run.proposing else origins.find(connection, {identity[0] for identity in new})
    if not new.isdisjoint(origin.identity for origin in found):
        raise Conflict(Message("Another record already comes from this source."))
    if plan.types and {t.name for t in plan.types} & stored_relationships.types(connection).keys():
        raise Conflict(Message("There is already a relationship type of this name."))


def _keys(
    connection: Connection, changes: list[RecordChange], keeps_identifiers: bool = False
) -> list[int]:
    """Each change's key. A new record is given one, which its candidate and outcome then have."""
    keys = [change.before.key if change.before else 0 for change in changes]
    if keeps_identifiers:
        keys = [key or own for key, own in zip(keys, _own_keys(connection, changes), strict=True)]
    counts = Counter(change.kind for change, key in zip(changes, keys, strict=True) if not key)
    fresh = {kind: iter(stored_records.new_keys(connection, kind, n)) for kind, n in counts.items()}
    keys = [key or next(fresh[change.kind]) for change, key in zip(changes, keys, strict=True)]
    for change, key in zip(changes, keys, strict=True):
        if change.candidate:
            change.candidate.key, change.outcome.identifier = key, shown_identifier(key)
    return keys


def _own_keys(connection: Connection, changes: list[RecordChange]) -> list[int]:
    """The key that each new record had in the registry that exported it, if free here; else 0."""
    wanted = {
        key: place
        for place, change in enumerate(changes)
        if change.candidate and not change.before
        if (key := key_of(change.candidate.identity[0], change.kind.name))
    }
    keys, highest = [0] * len(changes), {}
    for key in sorted(wanted.keys() - imports.revisions_of(connection, wanted).keys()):
        keys[wanted[key]] = key
        highest[changes[wanted[key]].kind.name] = key % KEYS_PER_RESOURCE
    for kind, number in highest.items():
        counters.raise_to(connection, kind, number)
    return keys


def _save_origins(connection: Connection, changes: list[RecordChange], keys: list[int]) -> None:
    found = [
        change.origin if change.before else change.origin._replace(record=key)
        for change, key in zip(changes, keys, strict=True)
        if change.origin
    ]
    origins.settle_all(connection, [origin.record for origin in found if origin.earlier_base])
    origins.remove(connection, [change.replaces for change in changes if change.replaces])
    origins.save(connection, found)


def _numbered(
    connection: Connection, plan: Plan[Any]
) -> tuple[list[stored_relationships.Write], list[Statement]]:
    """The plan's relationships and statements, once the new ones have their keys."""
    new = [key for key in plan.relationships if key < 0]
    fresh = stored_relationships.new_keys(connection, len(new)) if new else ()
    keys = dict(zip(new, fresh, strict=True))
    for key, outcome in plan.reported:
        outcome.identifier = shown_identifier(keys.get(key, key))
    writes = [
        stored_relationships.Write(
            w.action, stored_relationships.Relationship(keys[key], {}), w.document
        )
        if key < 0
        else w
        for key, w in plan.relationships.items()
    ]
    return writes, [
        Statement(record, words, keys.get(key, key)) for record, words, key in plan.stated
    ]


def _propose_merges(
    connection: Connection, run: Run, changes: dict[int, RecordChange], saved: list[Record]
) -> None:
    """In the transaction that creates a record, so that each is proposed exactly once."""
    for record in saved:
        if (change := changes[record.key]).older and change.origin:
            harvest_proposals.propose_merge(
                connection, run, record, change.older, change.origin.envelope, change.outcome
            )


def _propose(connection: Connection, run: Run, plan: Plan[Any]) -> None:
    for change in plan.records:
        if change.state == "live" and change.before:
            # No proposal restores. It comes back as it was accepted, and its changes are proposed.
            restoral = Write("restored", change.before, change.before.document)
            change = replace(
                change, before=records.write(connection, [restoral], run.credit)[0], state=""
            )
        resource, envelope = change.kind.name, change.origin.envelope if change.origin else None
        if change.state == "removed":
            submit(connection, run, resource, change.before, None, change.outcome, None, envelope)
        elif change.is_revision:
            document, candidate = change.document, change.candidate
            source = source_of(candidate, change.origin, document) if candidate else None
            outcome, mark = change.outcome, change.outcome.mark()
            submit(connection, run, resource, change.before, document, outcome, source, envelope)
            if mark[0] == "refused":
                outcome.go_back(mark)
    outcomes = dict(reversed(plan.reported))
    for key, write in plan.relationships.items():
        subject = write.before if key > 0 else None
        submit(connection, run, RELATIONSHIPS, subject, write.document, outcomes[key])
