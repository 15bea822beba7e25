"""An import as a batch of proposals. Each carries its origin and relations until it is accepted."""

from dataclasses import asdict

from sqlalchemy import Connection

from fnaa.formats.reading import Reference, Relation, SourceRecord
from fnaa.model.elements import Document
from fnaa.model.kinds import KINDS
from fnaa.registry import linking
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.registry.importing.stated_relations import StatedRelations
from fnaa.registry.permissions import Actor, Operation
from fnaa.store import indexing, origins, records, sql
from fnaa.store.origins import Origin
from fnaa.store.proposals import Proposal
from fnaa.store.revisions import Credit


def settle(connection: Connection, reviewer: Actor, proposal: Proposal, credit: Credit) -> None:
    """Once a record is accepted: note where it came from, and load the relations it stated."""
    source, record = proposal.source, records.get(connection, proposal.subject)
    if not (source and record):
        return
    identity = (source["identifier"], source["agency"], proposal.resource)
    origins.save(
        connection,
        [Origin(*identity, record.key, record.revision, False, sql.to_json(source["document"]))],
    )
    relations = [Relation(**r | {"other": Reference(**r["other"])}) for r in source["relations"]]
    read = SourceRecord(KINDS[proposal.resource], record.document, relations=relations)
    entries = indexing.entries_of(record.kind, record.document)
    candidate = Candidate(
        read, record.document, identity, "", entries, Outcome("", None), record.key
    )
    acting = reviewer.as_if({Operation.DECIDE: (Operation.CREATE, Operation.REMOVE)})
    linking.join_named_ends(connection, [record], credit)
    StatedRelations(connection, Run(acting, credit)).load([candidate])


def source_of(candidate: Candidate) -> Document:
    identifier, agency, _ = candidate.identity
    relations = [asdict(relation) for relation in candidate.source.relations]
    return {
        "identifier": identifier,
        "agency": agency,
        "document": candidate.document,
        "relations": relations,
    }
