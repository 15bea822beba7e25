"""What accepting a proposal would store, and storing it."""

from dataclasses import asdict, dataclass, field

from sqlalchemy import Connection

from fnaa.errors import Conflict, Gone, Invalid, NotFound
from fnaa.model.absorbing import as_absorbed
from fnaa.model.changes import Clash, differences, merge, with_values
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.registry import history, merging, records, relationships
from fnaa.registry.history import Subject
from fnaa.registry.permissions import Actor
from fnaa.registry.proposals import drafting
from fnaa.store import origins, revisions
from fnaa.store.proposals import Proposal
from fnaa.store.records import Record, Write, new_keys
from fnaa.store.relationships import Relationship, new
from fnaa.store.revisions import Credit


@dataclass(frozen=True)
class Decision:
    """A reviewer's choices, all optional.

    `amended` replaces the proposed body; `elements` keeps only some of its differences;
    `resolutions` settle each conflict as `current` or `proposed`. `revision` is that of the
    proposal which the reviewer read.
    """

    note: str | None = None
    amended: Document | None = None
    elements: list[str] | None = None
    resolutions: dict[str, str] = field(default_factory=dict)
    revision: int | None = None


def under_review(connection: Connection, proposal: Proposal) -> tuple[Document, Document]:
    """The base, and what is proposed in its place: by the author, or else by the appraiser."""
    is_appraised = proposal.appraised is not None
    number = proposal.appraised_base if is_appraised else proposal.base
    base = revisions.document(connection, proposal.subject or 0, number) if number else None
    return base or {}, proposal.appraised or proposal.document


def current(connection: Connection, actor: Actor, proposal: Proposal) -> Subject | None:
    if proposal.action == "create":
        if proposal.source and origins.knows(
            connection, proposal.source["identifier"], proposal.source["agency"], proposal.resource
        ):
            raise Conflict(
                "This record has been imported since. Reject this, and import the file again."
            )
        return None
    identifier = identifier_of(proposal.subject or 0)
    try:
        return history.follow(connection, actor, proposal.resource, identifier)
    except (Gone, NotFound):
        raise Conflict(f"{identifier} is no longer there. Restore it, or reject this.") from None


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
    base, proposed = under_review(connection, proposal)
    if subject and subject.key != proposal.subject and proposal.action == "remove":
        raise Conflict(f"The record was merged into {subject.identifier}. Reject this.")
    if proposal.action in ("remove", "merge") and (
        decision.amended or decision.elements is not None
    ):
        raise Invalid.at("", "a removal or a merge is accepted whole")
    if decision.amended is not None:
        number = proposal.appraised_base or proposal.base or 0
        old = (
            drafting.base_of(connection, actor, subject, decision.amended, number)
            if subject
            else None
        )
        base = old.document if old else {}
        body = {"publicEntity": proposed["publicEntity"]} if proposal.resource in KINDS else {}
        proposed = drafting.prepared(
            connection, actor, proposal.resource, body | decision.amended, old
        )
    if decision.elements is not None:
        proposed = _only(decision.elements, base, proposed)
    if subject and subject.key != proposal.subject and not proposal.appraised:
        base, proposed = as_absorbed(base), as_absorbed(proposed)
    merged, clashes = combined(proposal, base, subject.document if subject else {}, proposed)
    choices = ("proposed",) if proposal.action == "remove" else ("proposed", "current")
    if open_ := [c for c in clashes if decision.resolutions.get(c.element) not in choices]:
        raise Conflict(
            f"{', '.join(c.element for c in open_)} changed since this was proposed. Resolve each.",
            conflicts=[asdict(clash) for clash in open_],
            revision=subject.revision if subject else None,
        )
    if proposal.action == "remove":
        return merged
    merged = with_values(
        merged, ((c.element, getattr(c, decision.resolutions[c.element])) for c in clashes)
    )
    if proposal.source:
        # What an import kept with a warning, such as an impossible date, does not block it here.
        return records.prepared(KINDS[proposal.resource], merged, proposal.document)
    return drafting.prepared(connection, actor, proposal.resource, merged, subject)


def _only(elements: list[str], base: Document, proposed: Document) -> Document:
    changed = differences(base, proposed)
    blocks = {difference.element.partition(".")[0] for difference in changed}
    known = blocks | {difference.element for difference in changed}
    if not elements or not known.issuperset(elements):
        raise Invalid.at("elements", f"expected some of {', '.join(sorted(known))}")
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
        pair = merging.find_pair(
            connection,
            actor,
            subject.kind,
            subject.identifier,
            identifier_of(proposal.range_key or 0),
        )
        return merging.merge(connection, *pair, credit).record.key
    action, state = f"{proposal.action}d", "removed" if proposal.action == "remove" else "live"
    if not subject and proposal.resource == RELATIONSHIPS:
        subject = new(connection)
    if isinstance(subject, Relationship):
        return relationships.write(connection, action, subject, document, credit, state).key
    record = subject or Record(new_keys(connection, KINDS[proposal.resource])[0], {})
    return records.write(connection, [Write(action, record, document, state)], credit)[0].key
