"""The states of a proposal, who may move it, and who hears of it."""

from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Conflict, Forbidden, Invalid, NotFound
from fnaa.messages import Message, by_english
from fnaa.model.kinds import RESOURCES
from fnaa.model.validation import require_text
from fnaa.registry.access import inheritance
from fnaa.registry.access.authentication import Authentication
from fnaa.registry.mail import Mailer
from fnaa.registry.permissions import PROPOSING, Actor, Operation, everywhere
from fnaa.registry.proposals.disclosure import disclose
from fnaa.registry.proposals.standing import Standing
from fnaa.registry.records import NOTE_LENGTH
from fnaa.store import principals, proposals
from fnaa.store.principals import Principal
from fnaa.store.proposals import OPEN_STATES, STATES, WAITING_STATES, Proposal, QueueFilter

DECIDING = [
    o.on(resource) for o in (Operation.DECIDE, Operation.VALIDATE) for resource in RESOURCES
]
TAKING_PART = [*sorted(everywhere(*PROPOSING.values())), *DECIDING]


class Step(NamedTuple):
    """`to` is None for a step that leaves the state alone."""

    by: str
    from_: tuple[str, ...]
    to: str | None
    news: str = ""
    needs_note: bool = False


STEPS = {
    "submit": Step("author", ("submitted",), "submitted", "submetida / submitted"),
    "take": Step("reviewer", WAITING_STATES, "underReview"),
    "release": Step("any reviewer", ("underReview",), "submitted"),
    "return": Step("reviewer", WAITING_STATES, "returned", "devolvida / returned", needs_note=True),
    "resubmit": Step("author", ("returned",), "submitted", "resubmetida / resubmitted"),
    "appraise": Step("reviewer", WAITING_STATES, "underReview", "apreciada / appraised"),
    "accept": Step("reviewer", WAITING_STATES, "accepted", "aceite / accepted"),
    "reject": Step("reviewer", WAITING_STATES, "rejected", "rejeitada / rejected", needs_note=True),
    "withdraw": Step("author", OPEN_STATES, "withdrawn", "retirada / withdrawn"),
    "comment": Step("anyone", STATES, None, "comentada / commented", needs_note=True),
}
_WORDS = by_english(
    Message("submit"),
    Message("take"),
    Message("release"),
    Message("return"),
    Message("resubmit"),
    Message("appraise"),
    Message("accept"),
    Message("reject"),
    Message("withdraw"),
    Message("comment"),
    Message("submitted"),
    Message("underReview"),
    Message("returned"),
    Message("accepted"),
    Message("rejected"),
    Message("withdrawn"),
)


def decided_by(actor: Actor) -> frozenset[str]:
    return actor.decides


def queue_of(
    connection: Connection, actor: Actor, wanted: QueueFilter, offset: int, limit: int
) -> tuple[int, list[Proposal]]:
    """The actor's own proposals and those that they may decide, as stored."""
    anywhere = (actor.user_id, actor.decides, actor.viewer)
    at_home = (actor.institution, actor.at_home.decides)
    return proposals.page(connection, *anywhere, wanted, offset, limit, *at_home)


def find(connection: Connection, actor: Actor, id_: int) -> Proposal:
    actor.at_home.require(*TAKING_PART)
    _, found = queue_of(connection, actor, QueueFilter(id=min(id_, 2**62)), 0, 1)
    if not found:
        raise NotFound(Message("There is no proposal {id}.", id=id_))
    return found[0]


def stage_of(proposal: Proposal) -> Operation:
    return Operation.VALIDATE if proposal.appraiser else Operation.DECIDE


def reviewing(proposal: Proposal) -> str:
    """The permission that the proposal's present stage calls for."""
    return stage_of(proposal).on(proposal.resource)


def check(actor: Actor, proposal: Proposal, action: str, standing: Standing | None = None) -> None:
    """Without `standing`, only what the actor may do everywhere counts."""
    step, is_author = STEPS[action], actor.user_id == proposal.author_id
    require_for_all = standing.require_for_all if standing else actor.require
    if step.by == "author" and not is_author:
        raise Forbidden(Message("Only its author may {action} a proposal.", action=_WORDS[action]))
    if action in ("accept", "appraise"):
        require_for_all(reviewing(proposal))
    elif step.by.endswith("reviewer"):
        (standing.rights if standing else actor).require(reviewing(proposal))
    if proposal.state not in step.from_:
        raise Conflict(
            Message(
                "The proposal is {state}, so nobody can {action} it.",
                state=_WORDS[proposal.state],
                action=_WORDS[action],
            ),
            state=proposal.state,
        )
    if step.by == "reviewer" and proposal.reviewer not in (None, actor.name):
        raise Conflict(
            Message(
                "{reviewer} has taken this proposal. Release it first.", reviewer=proposal.reviewer
            )
        )
    if action in ("accept", "appraise"):
        try:
            if is_author:
                require_for_all(Operation(proposal.action).on(proposal.resource))
        except Forbidden:
            raise Forbidden(
                Message(
                    "Nobody accepts their own proposal, unless they could make the edit directly."
                )
            ) from None
        if actor.name == proposal.appraiser:
            raise Forbidden(Message("Someone other than its appraiser must validate a proposal."))


def advance(
    connection: Connection,
    mailer: Mailer | None,
    actor: Actor,
    proposal: Proposal,
    action: str,
    note: str | None,
) -> None:
    """Take a step that `check` allowed: save the state, add to the trail, tell the others."""
    step, note = STEPS[action], note or ""
    require_text("note", note, NOTE_LENGTH)
    if step.needs_note and not note.strip():
        raise Invalid.at(
            "note", Message("expected a note, to {action} a proposal", action=_WORDS[action])
        )
    proposal.state = step.to or proposal.state
    if action == "submit":
        proposal.institution = proposal.institution or actor.institution
    if action in ("take", "accept", "reject"):
        proposal.reviewer = actor.name
    elif action in ("release", "appraise", "return"):
        proposal.reviewer = None
    if action == "return":
        proposal.appraiser = proposal.appraised = proposal.appraised_base = None
    proposals.save(connection, proposal)
    proposals.add_event(connection, proposal, actor.name, action, note)
    if step.news and mailer and mailer.settings.smtp_host:
        _tell(connection, mailer, actor, proposal, action, note)


def _tell(
    connection: Connection, mailer: Mailer, actor: Actor, proposal: Proposal, action: str, note: str
) -> None:
    """Each hears only what they may read. An author who may not see the record hears the step."""
    news, authentication = STEPS[action].news, Authentication(mailer.database)
    subject = f"FNAA: proposta / proposal {proposal.id} {news}"
    link = mailer.link(f"/proposals/{proposal.id}")
    for user in _audience(connection, actor, proposal, action):
        seen = disclose(connection, authentication.actor_for(connection, user), proposal)
        if seen.is_hidden and user.id != proposal.author_id:
            continue
        title = "" if seen.is_hidden else seen.proposal.title
        said = "" if seen.is_hidden or seen.hides_notes else note
        text = "\n\n".join(filter(None, (title, f"{news}: {actor.name}", said, link)))
        mailer.queue(connection, [user.email], subject, text + "\n")


def _audience(
    connection: Connection, actor: Actor, proposal: Proposal, action: str
) -> list[Principal]:
    """Those who could now decide it; or else its author and whoever has had a hand in it."""
    maintainers = Standing(connection, actor, proposal).maintainers
    users = inheritance.users_who_may(connection, reviewing(proposal), *maintainers)
    if action not in ("submit", "resubmit", "appraise"):
        involved = {event["actor"] for event in proposals.trail(connection, proposal.id)}
        users = [user for user in users if user.name in involved]
        users += filter(None, [principals.get(connection, proposal.author_id)])
    others = {u.id: u for u in users if u.email and u.id != actor.user_id and not u.disabled}
    return list(others.values())
