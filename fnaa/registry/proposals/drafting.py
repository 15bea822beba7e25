"""Making a proposal out of a body, which is validated like a direct edit."""

from functools import partial

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid
from fnaa.messages import Message
from fnaa.model.changes import merge
from fnaa.model.elements import INTERNAL_NOTES, Document, name_of
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.omissions import kept_if_omitted, spelled_out
from fnaa.model.relationships import ENDS
from fnaa.registry import history, merging, records, relationships
from fnaa.registry.history import Subject
from fnaa.registry.permissions import Actor
from fnaa.registry.preconditions import revision_in
from fnaa.registry.proposals.comparing import Comparison, comparison_of
from fnaa.registry.proposals.disclosure import disclose
from fnaa.registry.proposals.standing import Standing
from fnaa.store.proposals import Proposal
from fnaa.store.records import Record, get
from fnaa.store.relationships import Relationship
from fnaa.store.visibility import Viewer


def prepared(
    connection: Connection, actor: Actor, resource: str, body: Document, stored: Subject | None
) -> Document:
    if isinstance(stored, Relationship) or resource == RELATIONSHIPS:
        assert not isinstance(stored, Record)
        return relationships.prepared(connection, actor, body, stored)
    return records.prepared(
        KINDS[resource], body, stored.document if stored else None, history.viewer_of(actor, stored)
    )


def base_of(
    connection: Connection, actor: Actor, subject: Subject, body: Document, default: int
) -> Subject:
    """The subject as it was at the revision that a body was made from, which may be an old one."""
    number = revision_in(body)
    return history.as_it_was(connection, actor, subject, default if number is None else number)


def draft(
    connection: Connection,
    actor: Actor,
    resource: str,
    action: str,
    subject: Subject | None,
    body: Document,
    base: int | None = None,
) -> Proposal:
    old = base_of(connection, actor, subject, body, base or subject.revision) if subject else None
    duplicate = None
    if isinstance(old, Record) and action == "merge":
        old, duplicate = merging.find_pair(
            connection, actor, old.kind, old.identifier, str(body["duplicate"])
        )
        document = merging.merged_document(old, duplicate)
    elif old and action == "remove":
        document = old.document
    else:
        document = prepared(connection, actor, resource, body, old)
        # Only what the author sees counts, or the reply would confirm a guess at the rest.
        shown = partial(history.viewer_of(actor, old).shown, resource)
        if old and shown(document) == shown(old.document):
            raise Invalid.at("", Message("expected a change: this is the same as what is stored"))
        document = spelled_out(resource, document) if old else document
    proposal = Proposal(resource, action, actor.user_id or 0, actor.name, document, "")
    if old:
        proposal.subject, proposal.base = old.key, old.revision
    if resource == RELATIONSHIPS:
        proposal.domain_key, proposal.range_key = (key_of(document.get(end)) for end in ENDS)
        names = (
            records.find(connection, actor, None, document[end]).name
            if end in document
            else document[f"{end}Name"]
            for end in ENDS
        )
        proposal.title = " → ".join(names)
    else:
        proposal.title = name_of(old.document if old else document)
    if duplicate:
        proposal.range_key, proposal.title = duplicate.key, f"{duplicate.name} → {proposal.title}"
        proposal.duplicate_base = duplicate.revision
    return proposal


def redraft(
    connection: Connection,
    actor: Actor,
    proposal: Proposal,
    subject: Subject | None,
    body: Document | None,
) -> Proposal:
    """A returned proposal drawn up again, from a new body or from what its author may read."""
    resource, action = proposal.resource, proposal.action
    comparison = comparison_of(connection, proposal)
    if action == "merge":
        pair = {"duplicate": identifier_of(proposal.range_key or 0)}
        return draft(connection, actor, resource, action, subject, pair | (body or {}))
    if action == "remove":
        check_not_merged(comparison, subject)
        return draft(connection, actor, resource, action, subject, body or {})
    seen = disclose(connection, actor, proposal)
    if not seen.withheld:
        comparison = seen.comparison
    elif not body:
        raise Conflict(
            Message("The revision that this was based on cannot be read. Amend the proposal.")
        )
    viewer = Standing(connection, actor, proposal).viewer
    body = body or viewer.shown(resource, spelled_out(resource, comparison.proposed))
    old = None
    if subject and seen.withheld:
        old = base_of(connection, actor, subject, body, subject.revision)
    elif subject:
        old = base_of_amendment(connection, actor, comparison, subject, body)
    body = with_kept_elements(actor, resource, body, comparison, old, viewer)
    return draft(connection, actor, resource, action, old, body)


def check_not_merged(comparison: Comparison, subject: Subject | None) -> None:
    """The removal of a duplicate is no reason to remove its survivor."""
    if subject and comparison.follows_merge_to(subject):
        raise Conflict(
            Message(
                "The record was merged into {identifier}. Reject this.",
                identifier=subject.identifier,
            )
        )


def base_of_amendment(
    connection: Connection, actor: Actor, comparison: Comparison, subject: Subject, body: Document
) -> Subject:
    """After a merge, a body is the survivor's if it names that, or gives only a revision."""
    if comparison.follows_merge_to(subject):
        named = body.get("authorityRecordIdentifier")
        if named == subject.identifier or (not named and revision_in(body) is not None):
            return base_of(connection, actor, subject, body, subject.revision)
        subject = get(connection, comparison.key) or subject
    return base_of(connection, actor, subject, body, comparison.number or subject.revision)


def with_kept_elements(
    actor: Actor,
    resource: str,
    body: Document,
    comparison: Comparison,
    old: Subject | None,
    viewer: Viewer | None = None,
) -> Document:
    """A new body, with what was proposed for the elements that it keeps by omitting them.

    `viewer` is the actor's of the proposal, which counts where there is no record yet.
    """
    viewer = viewer if viewer and not old else history.viewer_of(actor, old)
    stored, kept = old.document if old else {}, {}
    for name in kept_if_omitted(resource):
        base, now, proposed = (
            d.get(name, []) for d in (comparison.base, stored, comparison.proposed)
        )
        added = [entry for entry in proposed if entry not in base and entry not in now]
        if name == INTERNAL_NOTES and not viewer.sees_internal_notes(resource):
            # Whoever cannot see them only ever adds, to the record's and to the proposal's.
            if isinstance(sent := body.get(name) or [], list):
                kept[name] = sent + [entry for entry in added if entry not in sent]
        elif name not in body:
            merged, clashes = merge({name: base}, {name: now}, {name: proposed})
            kept[name] = now + added if clashes else merged[name]
    return body | kept
