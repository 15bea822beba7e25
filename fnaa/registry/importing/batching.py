"""Submitting what an import would have written as proposals."""

from dataclasses import asdict

import orjson
from sqlalchemy import Connection

from fnaa.errors import NotFound
from fnaa.model.elements import Document, name_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.omissions import spelled_out
from fnaa.registry.history import Subject
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run, digest
from fnaa.registry.proposals import drafting, workflow
from fnaa.store import proposals
from fnaa.store.origins import Origin
from fnaa.store.proposals import Proposal

_TELLING = ("identifier", "agency", "document", "relations")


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
        "isOwn": candidate.is_own,
        "columns": candidate.source.columns,
    }


def _may_know_of(connection: Connection, run: Run, proposal: int) -> bool:
    try:
        return bool(workflow.find(connection, run.actor, proposal))
    except NotFound:
        return False


def submit(
    connection: Connection,
    run: Run,
    resource: str,
    subject: Subject | None,
    document: Document,
    outcome: Outcome,
    source: Document | None = None,
) -> None:
    """The same thing is not proposed again while it waits."""
    action = "update" if subject else "create"
    mark = digest([source and {name: source[name] for name in _TELLING}, document])
    earlier = proposals.waiting_with(connection, mark)
    if earlier and not _may_know_of(connection, run, earlier[0]):
        earlier = proposals.waiting_with(connection, mark := digest([mark, run.actor.user_id]))
    if earlier and earlier[1] != run.credit.import_id:
        outcome.result, outcome.reason = "unchanged", f"Already proposed, as proposal {earlier[0]}."
        return
    outcome.result = "updated" if subject else "created"
    if earlier:
        return
    if resource == RELATIONSHIPS:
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
    proposal.source, proposal.digest = source, mark
    workflow.advance(connection, None, run.actor, proposal, "submit", None)
