"""Submitting what an import would have written as proposals."""

from sqlalchemy import Connection

from fnaa.model.elements import Document, name_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.registry.history import Subject
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run, digest
from fnaa.registry.proposals import drafting, workflow
from fnaa.store import proposals
from fnaa.store.proposals import Proposal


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
    mark, action = digest([source, document]), "update" if subject else "create"
    earlier = proposals.waiting_with(connection, mark)
    if earlier and earlier[1] != run.credit.import_id:
        outcome.result, outcome.reason = "unchanged", f"Already proposed, as proposal {earlier[0]}."
        return
    outcome.result = "updated" if subject else "created"
    if earlier:
        return
    if resource == RELATIONSHIPS:
        proposal = drafting.draft(connection, run.actor, resource, action, subject, document)
    else:
        proposal = Proposal(
            resource, action, run.actor.user_id or 0, run.actor.name, document, name_of(document)
        )
        proposal.subject, proposal.base = (
            (subject.key, subject.revision) if subject else (None, None)
        )
    proposal.import_id, proposal.source, proposal.digest, proposal.note = (
        run.credit.import_id,
        source,
        mark,
        "Imported",
    )
    workflow.advance(connection, None, run.actor, proposal, "submit", None)
