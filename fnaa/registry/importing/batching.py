"""Submitting what an import would have written as proposals."""

from collections.abc import Container, Iterator
from dataclasses import asdict

import orjson
from sqlalchemy import Connection

from fnaa.errors import NotFound
from fnaa.messages import Message
from fnaa.model.elements import Document, name_of
from fnaa.model.kinds import RELATIONSHIPS, RESOURCES
from fnaa.model.omissions import spelled_out
from fnaa.registry.history import Subject
from fnaa.registry.importing import harvest_proposals
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run, digest
from fnaa.registry.permissions import Actor
from fnaa.registry.proposals import drafting, workflow
from fnaa.store import imports, proposals
from fnaa.store.database import Database
from fnaa.store.origins import Origin
from fnaa.store.proposals import OPEN_STATES, Proposal, QueueFilter
from fnaa.store.values import batches
from fnaa.store.visibility import EVERYTHING

_TELLING = ("identifier", "agency", "document", "relations")
_EVERY = frozenset(RESOURCES)


def source_of(
    candidate: Candidate, origin: Origin | None = None, document: Document | None = None
) -> Document:
    """What a proposal carries until it is accepted: its origin, and the relations to load.

    An origin has no base of its own when that is the `document` proposed.
    """
    identifier, agency, _ = candidate.identity
    return {
        "identifier": identifier,
        "agency": agency,
        "document": orjson.loads(origin.base)
        if origin and origin.base
        else document or candidate.document,
        "relations": [asdict(relation) for relation in candidate.source.relations],
        "visibility": candidate.visibility,
        "envelope": origin and origin.envelope,
        "record": origin and origin.record,
        "earlier": orjson.loads(origin.earlier_base) if origin and origin.earlier_base else None,
        "provenance": candidate.provenance,
        "isOwn": candidate.is_own,
        "columns": candidate.source.columns,
    }


def _may_know_of(connection: Connection, run: Run, proposal: int) -> bool:
    try:
        return bool(workflow.find(connection, run.actor, proposal))
    except NotFound:
        return False


def _waiting(connection: Connection, run: Run, mark: str) -> tuple[str, tuple[int, int] | None]:
    """The digest for a proposal, and the number and import of one that already has it."""
    earlier = proposals.waiting_with(connection, mark)
    if earlier and not _may_know_of(connection, run, earlier[0]):
        earlier = proposals.waiting_with(connection, mark := digest([mark, run.actor.user_id]))
    return mark, earlier


def submit(
    connection: Connection,
    run: Run,
    resource: str,
    subject: Subject | None,
    document: Document | None,
    outcome: Outcome,
    source: Document | None = None,
    envelope: str | None = None,
) -> None:
    """The same thing is not proposed again while it waits. With no document, it is a removal."""
    action = "update" if subject else "create"
    if document is None:
        assert subject
        action, document = "remove", {"remove": subject.identifier}
    told = source and {name: source[name] for name in _TELLING}
    if run.harvest is None:
        mark, earlier = _waiting(connection, run, digest([told, document]))
    else:
        # What was rejected stays so, for as long as the source says the same.
        mark = harvest_proposals.mark_for(
            run, envelope, [subject and subject.key, told or document]
        )
        found = imports.proposals_marked(connection, mark)
        earlier = (found[0].id, found[0].import_id) if found else None
        source = source and source | {"harvest": run.harvest}
    identity = (source["identifier"], source["agency"], resource) if source else None
    came_as = (identity, source.get("envelope") if source else None)
    if earlier:
        run.proposed[earlier[0]] = came_as
    if earlier and earlier[1] != run.credit.import_id:
        outcome.result = "unchanged"
        outcome.reason = Message("Already proposed, as proposal {number}.", number=earlier[0])
        return
    outcome.result = "updated" if subject else "created"
    if earlier:
        return
    if resource == RELATIONSHIPS or action == "remove":
        proposal = drafting.draft(connection, run.actor, resource, action, subject, document)
    else:
        author = run.actor
        proposal = Proposal(
            resource, action, author.user_id or 0, author.name, document, name_of(document)
        )
        if subject:
            proposal.subject, proposal.base = subject.key, subject.revision
            proposal.document = spelled_out(resource, document)
    proposal.import_id, proposal.note = run.credit.import_id, "Imported"
    if run.harvest is not None and action == "remove":
        proposal.note = "Deleted at its source"
    proposal.source, proposal.digest, proposal.institution = source, mark, run.institution
    workflow.advance(connection, None, run.actor, proposal, "submit", None)
    run.proposed[proposal.id] = came_as


def withdraw_undecided(
    database: Database, actor: Actor, import_id: int, note: str, kept: Container[int] = ()
) -> Iterator[int]:
    """An import's proposals, a few to a transaction. Gives the number of each."""
    with database.reading() as connection:
        numbers = imports.undecided_proposals(connection, import_id)
    return withdraw(database, actor, [number for number in numbers if number not in kept], note)


def withdraw(database: Database, actor: Actor, numbers: list[int], note: str) -> Iterator[int]:
    for batch in batches(numbers, 100):
        with database.writing() as connection:
            found = [
                proposal
                for number in batch
                for proposal in proposals.page(
                    connection, None, _EVERY, EVERYTHING, QueueFilter(OPEN_STATES, id=number), 0, 1
                )[1]
            ]
            for proposal in found:
                workflow.advance(connection, None, actor, proposal, "withdraw", note)
        yield from (proposal.id for proposal in found)
