"""What accepting a proposal would store, and storing it."""

from dataclasses import asdict, dataclass, field, replace

from sqlalchemy import Connection

from fnaa.errors import Conflict, Gone, Invalid, NotFound
from fnaa.messages import Message
from fnaa.model.changes import Clash, differences, merge, with_values
from fnaa.model.elements import INTERNAL_NOTES, Document
from fnaa.model.identifiers import identifier_of
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.omissions import spelled_out
from fnaa.registry import history, merging, records, relationships
from fnaa.registry.history import Subject
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.proposals import drafting
from fnaa.registry.proposals.circumstances import duplicate_of
from fnaa.registry.proposals.comparing import Comparison, comparison_of
from fnaa.registry.proposals.disclosure import disclose
from fnaa.registry.proposals.standing import Standing
from fnaa.store import origins
from fnaa.store.proposals import Proposal
from fnaa.store.records import Record, Write, get, new_keys
from fnaa.store.relationships import Relationship, new
from fnaa.store.revisions import Credit


@dataclass(frozen=True)
class Decision:
    """A reviewer's choices, all optional.

    `amended` replaces the proposed body; `elements` keeps only some of its differences;
    `resolutions` settle each conflict as `current` or `proposed`. `revision` is that of the
    proposal which the reviewer read, and `fingerprint` that of all that they were shown.
    """

    note: str | None = None
    amended: Document | None = None
    elements: list[str] | None = None
    resolutions: dict[str, str] = field(default_factory=dict)
    revision: int | None = None
    fingerprint: str | None = None


def under_review(connection: Connection, proposal: Proposal) -> tuple[Document, Document]:
    """The base, and what is proposed in its place: by the author, or else by the appraiser."""
    comparison = comparison_of(connection, proposal)
    return comparison.base, comparison.proposed


def current(connection: Connection, actor: Actor, proposal: Proposal) -> Subject | None:
    if proposal.action == "create":
        # The record may be private, so its author is not told.
        if proposal.source and Standing(connection, actor, proposal).decides:
            _check_source_is_new(connection, actor, proposal.resource, proposal.source)
        return None
    identifier = identifier_of(proposal.subject or 0)
    try:
        return history.follow(connection, actor, proposal.resource, identifier)
    except (Gone, NotFound):
        raise Conflict(
            Message(
                "{identifier} is no longer there. Restore it, or reject this.",
                identifier=identifier,
            )
        ) from None


def _check_source_is_new(
    connection: Connection, actor: Actor, resource: str, source: Document
) -> None:
    for origin in origins.find(connection, [source["identifier"]]):
        if (origin.agency, origin.kind) == (source["agency"], resource):
            record = get(connection, origin.record)
            if record and not record.is_seen_by(actor.viewer):
                raise Conflict(Message("This record cannot be imported here. Reject this."))
            existing = identifier_of(origin.record)
            raise Conflict(
                Message(
                    "This record has been imported already, as {existing}. Reject this, and "
                    "import the file again.",
                    existing=existing,
                ),
                existing=existing,
            )


def combined(
    proposal: Proposal, base: Document, stored: Document, proposed: Document
) -> tuple[Document, list[Clash]]:
    if proposal.action == "merge":
        return stored, []
    if proposal.action == "remove":
        # Whoever asked for the removal has not seen these changes.
        return stored, [
            Clash(d.element, d.before, d.after, None) for d in differences(base, stored)
        ]
    return merge(base, stored, proposed)


def outcome(
    connection: Connection,
    actor: Actor,
    proposal: Proposal,
    subject: Subject | None,
    decision: Decision,
) -> Document:
    """Raises a conflict, with the three values of each element, where the reviewer must choose."""
    if proposal.action in ("remove", "merge") and (
        decision.amended or decision.elements is not None
    ):
        raise Invalid.at("", Message("a removal or a merge is accepted whole"))
    if isinstance(subject, Record) and proposal.action == "merge":
        return merging.merged_document(subject, duplicate_of(connection, actor, proposal, subject))
    seen = disclose(connection, actor, proposal)
    comparison = seen.comparison
    if proposal.action == "remove":
        drafting.check_not_merged(comparison, subject)
    if seen.withheld:
        raise Conflict(
            Message("The revision that this was based on cannot be read. Return the proposal.")
        )
    if decision.amended is not None and proposal.action != "remove":
        comparison = _amended(connection, actor, proposal, comparison, subject, decision.amended)
    if decision.elements is not None:
        chosen = _only(decision.elements, comparison.base, comparison.proposed)
        comparison = replace(comparison, proposed=chosen)
    base, proposed = comparison.landing_on(subject)
    merged, clashes = combined(proposal, base, subject.document if subject else {}, proposed)
    choices = ("proposed",) if proposal.action == "remove" else ("proposed", "current")
    if open_ := [c for c in clashes if decision.resolutions.get(c.element) not in choices]:
        if not Standing(connection, actor, proposal).viewer.sees_internal_notes(proposal.resource):
            open_ = [
                Clash(c.element, None, None, None) if c.element == INTERNAL_NOTES else c
                for c in open_
            ]
        raise Conflict(
            Message(
                "{elements} changed since this was proposed. Resolve each.",
                elements=[c.element for c in open_],
            ),
            conflicts=[asdict(clash) for clash in open_],
            revision=subject.revision if subject else None,
        )
    if proposal.action == "remove":
        return merged
    merged = with_values(
        merged, ((c.element, getattr(c, decision.resolutions[c.element])) for c in clashes)
    )
    merged = spelled_out(proposal.resource, merged)
    if proposal.source and proposal.resource in KINDS:
        # What an import kept with a warning, such as an impossible date, does not block it here.
        return records.prepared(KINDS[proposal.resource], merged, proposal.document)
    return drafting.prepared(connection, actor, proposal.resource, merged, subject)


def _amended(
    connection: Connection,
    actor: Actor,
    proposal: Proposal,
    comparison: Comparison,
    subject: Subject | None,
    body: Document,
) -> Comparison:
    """What the body omits of visibility and internal notes is as the proposal would leave it."""
    resource, old = proposal.resource, None
    if subject:
        old = drafting.base_of_amendment(connection, actor, comparison, subject, body)
    if resource in KINDS:
        base, proposed = comparison.landing_on(old)
        left = merge(base, old.document if old else {}, proposed)[0]
        body = {"publicEntity": left["publicEntity"]} | body
    viewer = Standing(connection, actor, proposal).viewer
    body = drafting.with_kept_elements(actor, resource, body, comparison, old, viewer)
    proposed = drafting.prepared(connection, actor, resource, body, old)
    if not old:
        return replace(comparison, proposed=proposed)
    return Comparison(old.key, old.revision, old.document, proposed)


def _only(elements: list[str], base: Document, proposed: Document) -> Document:
    changed = differences(base, proposed)
    blocks = {difference.element.partition(".")[0] for difference in changed}
    known = blocks | {difference.element for difference in changed}
    if not elements or not known.issuperset(elements):
        raise Invalid.at("elements", Message("expected some of {choices}", choices=sorted(known)))
    chosen = [d for d in changed if {d.element, d.element.partition(".")[0]} & set(elements)]
    return with_values(base, ((difference.element, difference.after) for difference in chosen))


def credit_of(reviewer: Actor, proposal: Proposal) -> Credit:
    reviewers = ", ".join(filter(None, (proposal.appraiser, reviewer.name)))
    return Credit(
        proposal.author, proposal.note or None, reviewers, proposal.id, proposal.import_id
    )


def apply(
    connection: Connection,
    actor: Actor,
    proposal: Proposal,
    subject: Subject | None,
    document: Document,
) -> int:
    """The same road as a direct edit, crediting author and reviewers. Returns the subject's key."""
    if subject and proposal.action == "update" and document == subject.document:
        return subject.key
    credit = credit_of(actor, proposal)
    if isinstance(subject, Record) and proposal.action == "merge":
        duplicate = duplicate_of(connection, actor, proposal, subject)
        rights = actor.at(duplicate.maintainer)
        may_remove = RELATIONSHIPS in rights.decides or rights.may(
            Operation.REMOVE.on(RELATIONSHIPS)
        )
        merged = merging.merge(connection, subject, duplicate, credit, may_remove, actor.viewer)
        return merged.record.key
    action, state = f"{proposal.action}d", "removed" if proposal.action == "remove" else "live"
    if not subject and proposal.resource == RELATIONSHIPS:
        subject = new(connection)
    if isinstance(subject, Relationship):
        return relationships.write(connection, action, subject, document, credit, state).key
    record = subject or Record(
        new_keys(connection, KINDS[proposal.resource])[0], {}, maintainer=proposal.institution
    )
    return records.write(connection, [Write(action, record, document, state)], credit)[0].key
