"""The use cases of proposals. Writers take turns, so each is decided once, whoever races."""

from dataclasses import replace

from sqlalchemy import Connection

from fnaa.errors import Conflict
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.omissions import spelled_out
from fnaa.registry import history, relationships
from fnaa.registry.history import Subject
from fnaa.registry.importing.proposing import settle
from fnaa.registry.mail import Mailer
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import PROPOSING, Actor, Operation
from fnaa.registry.preconditions import RevisionTest, check_revision, revision_in
from fnaa.registry.proposals import deciding, drafting, workflow
from fnaa.registry.proposals.circumstances import CHANGES, circumstances_of
from fnaa.registry.proposals.deciding import Decision
from fnaa.registry.proposals.disclosure import disclose
from fnaa.registry.proposals.reviewing import Review as Review
from fnaa.registry.proposals.reviewing import review_of
from fnaa.registry.proposals.standing import Standing
from fnaa.settings import Settings
from fnaa.store.database import Database
from fnaa.store.proposals import Proposal, QueueFilter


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
        actor.at_home.require(permission := PROPOSING[action].on(resource))
        with self.database.writing() as connection:
            subject = None
            if action != "create":
                subject = history.find_subject(connection, actor, resource, identifier or "")
                if action != "merge":
                    actor.at(*history.maintainers_of(connection, subject)).require(permission)
                check_revision(subject.revision, None, if_match)
            proposal = drafting.draft(connection, actor, resource, action, subject, body)
            proposal.note, proposal.institution = note or "", actor.institution
            _require_to_propose(connection, actor, proposal)
            return self._advance(connection, actor, proposal, "submit", note)

    def resubmit(
        self, actor: Actor, id_: int, body: Document | None, note: str | None = None
    ) -> Review:
        with self.database.writing() as connection:
            proposal = _find_for(connection, actor, id_, "resubmit")
            actor.at_home.require(PROPOSING[proposal.action].on(proposal.resource))
            subject = deciding.current(connection, actor, proposal)
            amended = replace(
                drafting.redraft(connection, actor, proposal, subject, body),
                id=id_,
                created=proposal.created,
                note=proposal.note,
                revision=proposal.revision + 1,
                import_id=proposal.import_id,
                source=proposal.source,
                institution=proposal.institution or actor.institution,
            )
            _require_to_propose(connection, actor, amended)
            return self._advance(connection, actor, amended, "resubmit", note)

    def step(self, actor: Actor, id_: int, action: str, note: str | None = None) -> Review:
        """Take, release, return, reject, withdraw or comment."""
        assert action not in ("submit", "resubmit", "appraise", "accept")
        with self.database.writing() as connection:
            proposal = _find_for(connection, actor, id_, action)
            return self._advance(connection, actor, proposal, action, note)

    def accept(self, actor: Actor, id_: int, decision: Decision, quietly: bool = False) -> Review:
        """With two stages, the first acceptance is an appraisal, which changes nothing yet."""
        with self.database.writing() as connection:
            proposal = _find_for(connection, actor, id_, "accept")
            if decision.revision not in (None, proposal.revision):
                raise Conflict(Message("The author has amended the proposal since. Read it again."))
            subject = deciding.current(connection, actor, proposal)
            now = circumstances_of(connection, actor, proposal, subject)
            if decision.fingerprint not in (None, now.fingerprint):
                raise Conflict(
                    Message("Something has changed since you read the proposal. Read it again.")
                )
            document = deciding.outcome(connection, actor, proposal, subject, decision)
            if proposal.resource == RELATIONSHIPS:
                _require_at_ends(connection, actor, proposal, document)
            changed = now.bearing_on(document)
            if changed and not (decision.fingerprint or _is_made_from(subject, decision)):
                raise Conflict(
                    Message(
                        "{changes} Read the proposal again and accept it with its fingerprint, or "
                        "return it.",
                        changes=CHANGES[changed],
                    ),
                    changed=changed,
                )
            # What differs from the appraisal has had one reviewer only.
            if self.settings.two_stage_review and (changed or not proposal.appraiser):
                proposal.appraiser = actor.name
                proposal.appraised = spelled_out(proposal.resource, document)
                proposal.appraised_base = subject.revision if subject else None
                proposal.duplicate_base = now.duplicate.revision if now.duplicate else None
                return self._advance(
                    connection, actor, proposal, "appraise", decision.note, quietly
                )
            key = deciding.apply(connection, actor, proposal, subject, document)
            proposal.subject = proposal.subject or key
            settle(connection, actor, proposal, deciding.credit_of(actor, proposal))
            return self._advance(connection, actor, proposal, "accept", decision.note, quietly)

    def get(self, actor: Actor, id_: int) -> Review:
        with self.database.reading() as connection:
            return review_of(connection, actor, workflow.find(connection, actor, id_))

    def page(self, actor: Actor, wanted: QueueFilter, window: Window) -> Page[Proposal]:
        actor.at_home.require(*workflow.TAKING_PART)
        with self.database.reading() as connection:
            total, found = workflow.queue_of(connection, actor, wanted, *window)
            return Page(total, [disclose(connection, actor, one).proposal for one in found])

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
        return review_of(connection, actor, proposal)


def _find_for(connection: Connection, actor: Actor, id_: int, action: str) -> Proposal:
    proposal = workflow.find(connection, actor, id_)
    workflow.check(actor, proposal, action, Standing(connection, actor, proposal))
    return proposal


def _require_to_propose(connection: Connection, actor: Actor, proposal: Proposal) -> None:
    """Either record is enough for a merge, as proposing is how the other's maintainer is asked."""
    standing = Standing(connection, actor, proposal)
    require = standing.rights.require if proposal.action == "merge" else standing.require_for_all
    require(PROPOSING[proposal.action].on(proposal.resource))


def _require_at_ends(
    connection: Connection, actor: Actor, proposal: Proposal, document: Document
) -> None:
    """An amendment may have given the relationship other ends than those proposed."""
    relationships.require(connection, actor, workflow.stage_of(proposal), document)
    if actor.user_id == proposal.author_id:
        relationships.require(connection, actor, Operation(proposal.action), document)


def _is_made_from(subject: Subject | None, decision: Decision) -> bool:
    """Whoever amends the current revision has read it."""
    return subject is not None and revision_in(decision.amended or {}) == subject.revision
