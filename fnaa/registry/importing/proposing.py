"""An import as a batch of proposals. Each carries its origin and relations until it is accepted."""

from contextlib import closing
from dataclasses import replace

import orjson
from sqlalchemy import Connection

from fnaa.formats.reading import Reference, Relation, SourceRecord
from fnaa.model.changes import merge
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.registry.importing import harvest_proposals
from fnaa.registry.importing.batching import source_of as source_of
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.deliveries import states_parent
from fnaa.registry.importing.planning.older_records import OlderRecords
from fnaa.registry.importing.reference_codes import code_of
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.registry.importing.steps import Steps
from fnaa.registry.permissions import Actor
from fnaa.store import indexing, origins, records, revisions
from fnaa.store.origins import Origin
from fnaa.store.proposals import Proposal
from fnaa.store.records import Record
from fnaa.store.revisions import Credit
from fnaa.store.values import to_json


def settle(connection: Connection, reviewer: Actor, proposal: Proposal, credit: Credit) -> None:
    """Once a record is accepted: note where it came from, and load the relations it stated."""
    source, record = proposal.source, records.get(connection, proposal.subject)
    if not (source and record):
        return
    identity = (source["identifier"], source["agency"], proposal.resource)
    # Its own record may have been merged into the one that the proposal changed.
    key = source.get("record") or record.key
    base, earlier = source["document"], source.get("earlier")
    latest = next(
        (o for o in origins.find(connection, identity[:1]) if o.identity == identity), None
    )
    if latest and earlier:
        # The same source may have been loaded while this waited.
        since = (
            orjson.loads(latest.base)
            if latest.base
            else revisions.document(connection, key, latest.revision)
        )
        base, earlier = merge(earlier, base, since or earlier)[0], since
    origin = Origin(
        *identity,
        key,
        record.revision,
        False,
        to_json(base),
        to_json(earlier) if earlier else None,
        source.get("visibility"),
        source.get("envelope"),
        source.get("provenance") or None,
    )
    origins.save(connection, [origin])
    record = records.survivor_of(connection, record)
    relations = [Relation(**r | {"other": Reference(**r["other"])}) for r in source["relations"]]
    read = SourceRecord(record.kind, {}, relations=relations, columns=source.get("columns"))
    entries = indexing.entries_of(record.kind, record.document)
    candidate = Candidate(
        read, record.document, identity, "", entries, Outcome("", None), record.key
    )
    candidate.is_own, candidate.provenance = source.get("isOwn", False), origin.provenance or ""
    run = Run(reviewer, credit, accepting=True, maintainer=record.maintainer)
    run.harvest = source.get("harvest")
    with closing(run.memory):
        steps = Steps(connection, run)
        steps.join_named_ends([candidate])
        steps.load_relations([candidate])
        if record.kind is EXTERNAL_RESOURCES:
            code = indexing.identifier_value(code_of(record.document))
            steps.join_by_codes(filter(None, [code]), units=[record.key])
        if run.harvest is not None and proposal.action == "create":
            _propose_merge(connection, run, proposal, record, states_parent(read))


def _propose_merge(
    connection: Connection, run: Run, proposal: Proposal, record: Record, is_part: bool
) -> None:
    """As its source would have, had it loaded the record."""
    actor = harvest_proposals.actor_for(proposal.author, proposal.institution)
    run, envelope = replace(run, actor=actor), (proposal.source or {}).get("envelope")
    if older := OlderRecords(connection, run).same_as(
        record.kind, record.document, is_part, record.key
    ):
        harvest_proposals.propose_merge(connection, run, record, older, envelope, Outcome("", None))
