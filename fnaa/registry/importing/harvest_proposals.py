"""What a harvest proposes. Its author is the source, and it says each thing once.

A proposal's digest begins with its source and its OAI-PMH header, so that a later run finds it.
"""

from collections.abc import Mapping

from sqlalchemy import Connection

from fnaa.errors import Problem
from fnaa.messages import Message
from fnaa.registry.importing.plan import in_words
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run, digest
from fnaa.registry.permissions import DEFAULT_GROUPS, INSTITUTION_EDITORS, Actor
from fnaa.registry.proposals import drafting, workflow
from fnaa.store import imports
from fnaa.store.database import Database
from fnaa.store.proposals import OPEN_STATES
from fnaa.store.records import Record
from fnaa.store.values import batches

_NO_ACCOUNT = 0
_HEADER_LENGTH = 16


def actor_for(name: str, institution: int | None) -> Actor:
    """It holds what the institution's editors first do, whatever has become of their group."""
    return Actor(name, DEFAULT_GROUPS[INSTITUTION_EDITORS], _NO_ACCOUNT, institution=institution)


def _prefix(run: Run) -> str:
    return f"h{run.harvest}x"


def _of_header(run: Run, envelope: str | None) -> str:
    return _prefix(run) + digest(envelope or "")[:_HEADER_LENGTH]


def mark_for(run: Run, envelope: str | None, content: object) -> str:
    return _of_header(run, envelope) + digest(content)


def propose_merge(
    connection: Connection,
    run: Run,
    new: Record,
    older: Record,
    envelope: str | None,
    outcome: Outcome,
) -> None:
    which = in_words(older.key, older.name)
    try:
        proposal = drafting.draft(
            connection, run.actor, new.kind.name, "merge", older, {"duplicate": new.identifier}
        )
    except Problem as problem:
        outcome.warnings.append(
            Message(
                "It seems to be {record}, but a merge cannot be proposed: {reason}",
                record=which,
                reason=problem.detail,
            )
        )
        return
    proposal.import_id, proposal.note = run.credit.import_id, "Harvested, and already here"
    proposal.digest = mark_for(run, envelope, [new.key, older.key])
    workflow.advance(connection, None, run.actor, proposal, "submit", None)
    outcome.warnings.append(
        Message(
            "It is surely {record}, so proposal {number} is to merge them.",
            record=which,
            number=proposal.id,
        )
    )


def outdated(database: Database, run: Run, headers: Mapping[str, str]) -> list[int]:
    """The undecided proposals of earlier runs about headers that now say something else.

    Those that were decided are forgotten, so that the same thing could be proposed anew.
    """
    with database.reading() as connection:
        earlier = imports.proposals_marked(connection, _prefix(run))
    said = {_of_header(run, header): what for header, what in headers.items() if earlier}
    length, undecided, decided = len(_of_header(run, "")), list[int](), list[int]()
    for one in earlier:
        outdating = ("deleted",) if one.action == "merge" else ("deleted", "given")
        if said.get(one.digest[:length]) in outdating and one.id not in run.proposed:
            (undecided if one.state in OPEN_STATES else decided).append(one.id)
    for batch in batches(decided, 500):
        with database.writing() as connection:
            imports.unmark_proposals(connection, batch)
    return undecided
