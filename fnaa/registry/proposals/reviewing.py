"""A proposal laid out for one reader, with all that a reviewer needs to decide it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from sqlalchemy import Connection

from fnaa.errors import Conflict, Problem
from fnaa.model.changes import Clash, Difference, differences
from fnaa.model.elements import Document
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.relationships import with_agencies_as_given
from fnaa.registry import merging
from fnaa.registry.duplicates import likely_duplicates
from fnaa.registry.history import Subject, withheld
from fnaa.registry.permissions import Actor
from fnaa.registry.proposals import deciding, disclosure, workflow
from fnaa.registry.proposals.circumstances import circumstances_of
from fnaa.registry.proposals.comparing import comparison_of
from fnaa.registry.proposals.standing import Standing
from fnaa.search.matching import Match
from fnaa.store import relationships
from fnaa.store.proposals import OPEN_STATES, Proposal
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship


@dataclass
class Review:
    """A proposal as one reader may see it. `subject` is as it is now, if they may see that.

    `relations` are the relationships that would come with it. `withheld` is as in `Disclosure`.
    The rest is for those who decide it: `changed` and `fingerprint` are as in `Circumstances`,
    and `meanwhile` is what was done to the subject since.
    """

    proposal: Proposal
    document: Document
    differences: list[Difference]
    trail: list[Document]
    actions: list[str]
    subject: Subject | None = None
    conflicts: list[Clash] = field(default_factory=list)
    duplicates: list[Match] = field(default_factory=list)
    relations: list[Document] = field(default_factory=list)
    withheld: str | None = None
    duplicate: Record | None = None
    changed: str | None = None
    meanwhile: list[Difference] = field(default_factory=list)
    fingerprint: str | None = None


def review_of(connection: Connection, actor: Actor, proposal: Proposal) -> Review:
    seen = disclosure.disclose(connection, actor, proposal)
    standing = Standing(connection, actor, proposal)
    subject = seen.subject
    shown: Callable[[Document], Document] = partial(standing.viewer.shown, proposal.resource)
    if proposal.resource == RELATIONSHIPS:
        shown = with_agencies_as_given
    base, proposed = shown(seen.comparison.base), shown(seen.comparison.proposed)
    review = Review(
        seen.proposal,
        proposed,
        differences(base, {} if proposal.action == "remove" else proposed),
        disclosure.trail(connection, seen),
        _actions(actor, proposal, standing),
        subject,
        relations=disclosure.stated_relations(connection, actor, seen.proposal),
        withheld=seen.withheld,
    )
    if proposal.state not in OPEN_STATES:
        return review
    kind = KINDS.get(proposal.resource)
    if kind and proposal.action == "create" and "accept" in review.actions:
        review.duplicates = likely_duplicates(connection, actor.searcher, kind, proposed)
    outcome = proposed
    if subject and not seen.withheld:
        base, proposed = map(shown, seen.comparison.landing_on(subject))
        outcome, review.conflicts = deciding.combined(
            proposal, base, shown(subject.document), proposed
        )
    if standing.decides and (proposal.action == "merge" or not seen.withheld):
        # What cannot be accepted at all is shown as it was proposed.
        with suppress(Conflict):
            _add_circumstances(connection, actor, proposal, review, outcome)
    return review


def _actions(actor: Actor, proposal: Proposal, standing: Standing) -> list[str]:
    actions = []
    for action in workflow.STEPS.keys() - {"submit", "appraise"}:
        with suppress(Problem):
            workflow.check(actor, proposal, action, standing)
            actions.append(action)
    return sorted(actions)


def _add_circumstances(
    connection: Connection, actor: Actor, proposal: Proposal, review: Review, outcome: Document
) -> None:
    viewer = Standing(connection, actor, proposal).viewer
    subject, shown = review.subject, partial(viewer.shown, proposal.resource)
    if not subject and proposal.action != "create":
        return
    now = circumstances_of(connection, actor, proposal, subject)
    review.fingerprint, review.changed = now.fingerprint, now.bearing_on(outcome)
    if isinstance(subject, Record) and now.duplicate:
        # A merge is made of both records as they are, so that is how it is shown.
        review.duplicate, review.withheld = now.duplicate, None
        review.document = shown(merging.merged_document(subject, now.duplicate))
        review.differences = differences(shown(subject.document), review.document)
        review.relations = [
            _as_relation(link, now.duplicate)
            for link in now.links
            if relationships.get(connection, link.key, actor.viewer)
        ]
    elif subject and now.changed in ("publishesEdits", "ends"):
        then = comparison_of(connection, proposal)
        is_readable = not (
            then.follows_merge_to(subject)
            or then.number in withheld(connection, actor, subject.key)
        )
        before = shown(then.base) if is_readable else {}
        review.meanwhile = differences(before, shown(subject.document))


def _as_relation(link: Relationship, record: Record) -> Document:
    far = relationships.far_end(link, record.key)
    return {
        "type": link.type,
        "inverse": far == "domain",
        "identifier": link.document.get(far) or link.document.get(f"{far}Identifier", ""),
        "name": link.name_at(far),
        "uri": link.document.get(f"{far}Uri", ""),
        "attributes": link.attributes,
        "outline": None,
    }
