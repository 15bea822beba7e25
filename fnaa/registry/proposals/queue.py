"""The use cases of proposals. Writers take turns, so each is decided once, whoever races."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from sqlalchemy import Connection

from fnaa.errors import Conflict, Problem
from fnaa.model.absorbing import as_absorbed
from fnaa.model.changes import Clash, Difference, differences
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of
from fnaa.model.kinds import KINDS
from fnaa.registry import history
from fnaa.registry.duplicates import likely_duplicates
from fnaa.registry.history import Subject
from fnaa.registry.importing.proposing import settle
from fnaa.registry.mail import Mailer
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import PROPOSING, Actor
from fnaa.registry.preconditions import RevisionTest, check_revision
from fnaa.registry.proposals import deciding, drafting, workflow
from fnaa.registry.proposals.deciding import Decision
from fnaa.search.matching import Match
from fnaa.settings import Settings
from fnaa.store import proposals
from fnaa.store.database import Database
from fnaa.store.proposals import OPEN_STATES, Proposal, QueueFilter


@dataclass
class Review:
    """A proposal as one reader may see it. `subject` is as it is now, if they may see that."""

    proposal: Proposal
    document: Document
    differences: list[Difference]
    trail: list[Document]
    actions: list[str]
    subject: Subject | None = None
    conflicts: list[Clash] = field(default_factory=list)
    duplicates: list[Match] = field(default_factory=list)


class Proposals:
    def __init__(self, database: Database, settings: Settings, mailer: Mailer) -> None:
        self.database = database
        self.settings = settings
        self.mailer = mailer

    def propose(
        self,
        actor: Actor,
        resource: str,
        action: str,
        identifier: str | None,
        body: Document,
        note: str | None = None,
        if_match: RevisionTest | None = None,
    ) -> Review:
        """`action` is `create`, `update`, `remove` or `merge`. Nothing changes yet."""
        actor.require(PROPOSING[action].on(resource))
        with self.database.writing() as connection:
            subject = None
            if action != "create":
                subject = history.find_subject(connection, actor, resource, identifier or "")
                check_revision(subject.revision, None, if_match)
            proposal = drafting.draft(connection, actor, resource, action, subject, body)
            proposal.note = note or ""
            return self._advance(connection, actor, proposal, "submit", note)

    def resubmit(
        self, actor: Actor, id_: int, body: Document | None, note: str | None = None
    ) -> Review:
        with self.database.writing() as connection:
            proposal = workflow.find(connection, actor, id_)
            workflow.check(actor, proposal, "resubmit")
            actor.require(PROPOSING[proposal.action].on(proposal.resource))
            subject = deciding.current(connection, actor, proposal)
            base = None if proposal.action == "remove" else proposal.base
            amended = drafting.draft(
                connection,
                actor,
                proposal.resource,
                proposal.action,
                subject,
                body
                or (
                    {"duplicate": identifier_of(proposal.range_key or 0)}
                    if proposal.action == "merge"
                    else proposal.document
                ),
                base,
            )
            amended = replace(
                amended,
                id=id_,
                created=proposal.created,
                note=proposal.note,
                revision=proposal.revision + 1,
                import_id=proposal.import_id,
                source=proposal.source,
            )
            return self._advance(connection, actor, amended, "resubmit", note)

    def step(self, actor: Actor, id_: int, action: str, note: str | None = None) -> Review:
        """Take, release, return, reject, withdraw or comment."""
        assert action not in ("submit", "resubmit", "appraise", "accept")
        with self.database.writing() as connection:
            proposal = workflow.find(connection, actor, id_)
            workflow.check(actor, proposal, action)
            return self._advance(connection, actor, proposal, action, note)

    def accept(self, actor: Actor, id_: int, decision: Decision, quietly: bool = False) -> Review:
        """With two stages, the first acceptance is an appraisal, which changes nothing yet."""
        with self.database.writing() as connection:
            proposal = workflow.find(connection, actor, id_)
            workflow.check(actor, proposal, "accept")
            if decision.revision not in (None, proposal.revision):
                raise Conflict("The author has amended the proposal since. Read it again.")
            subject = deciding.current(connection, actor, proposal)
            document = deciding.outcome(connection, actor, proposal, subject, decision)
            if self.settings.two_stage_review and not proposal.appraiser:
                proposal.appraiser, proposal.appraised = actor.name, document
                proposal.appraised_base = subject.revision if subject else None
                return self._advance(
                    connection, actor, proposal, "appraise", decision.note, quietly
                )
            key = deciding.apply(connection, actor, proposal, subject, document)
            proposal.subject = proposal.subject or key
            settle(connection, actor, proposal, deciding.credit_of(actor, proposal))
            return self._advance(connection, actor, proposal, "accept", decision.note, quietly)

    def get(self, actor: Actor, id_: int) -> Review:
        with self.database.reading() as connection:
            return _review(connection, actor, workflow.find(connection, actor, id_))

    def page(self, actor: Actor, wanted: QueueFilter, window: Window) -> Page[Proposal]:
        actor.require(*workflow.TAKING_PART)
        decides = workflow.decided_by(actor)
        with self.database.reading() as connection:
            total, found = proposals.page(
                connection, actor.user_id, decides, actor.viewer, wanted, *window
            )
            return Page(total, [_as_seen(connection, actor, proposal)[0] for proposal in found])

    def _advance(
        self,
        connection: Connection,
        actor: Actor,
        proposal: Proposal,
        action: str,
        note: str | None,
        quietly: bool = False,
    ) -> Review:
        workflow.advance(
            connection, None if quietly else self.mailer, actor, proposal, action, note
        )
        return _review(connection, actor, proposal)


def _as_seen(
    connection: Connection, actor: Actor, proposal: Proposal
) -> tuple[Proposal, Subject | None]:
    """An author always sees what they sent, but learns nothing of a record hidden from them."""
    subject = None
    if proposal.subject:
        with suppress(Problem):
            subject = history.follow(
                connection, actor, proposal.resource, identifier_of(proposal.subject)
            )
    if proposal.resource not in workflow.decided_by(actor):
        hidden = proposal.action == "create" and not subject
        proposal = replace(proposal, appraised=None, subject=None if hidden else proposal.subject)
    return proposal, subject


def _review(connection: Connection, actor: Actor, proposal: Proposal) -> Review:
    proposal, subject = _as_seen(connection, actor, proposal)
    shown = partial(actor.viewer.shown, proposal.resource)
    base, proposed = map(shown, deciding.under_review(connection, proposal))
    changed = differences(base, {} if proposal.action == "remove" else proposed)
    actions = []
    for action in workflow.STEPS.keys() - {"submit", "appraise"}:
        with suppress(Problem):
            workflow.check(actor, proposal, action)
            actions.append(action)
    review = Review(
        proposal,
        proposed,
        changed,
        proposals.trail(connection, proposal.id),
        sorted(actions),
        subject,
    )
    if (
        proposal.action == "create"
        and proposal.state in OPEN_STATES
        and (kind := KINDS.get(proposal.resource))
        and "accept" in actions
    ):
        review.duplicates = likely_duplicates(connection, actor.searcher, kind, proposed)
    if subject and subject.key != proposal.subject:
        base, proposed = as_absorbed(base), as_absorbed(proposed)
    if subject and proposal.state in OPEN_STATES:
        review.conflicts = deciding.combined(proposal, base, shown(subject.document), proposed)[1]
    return review
