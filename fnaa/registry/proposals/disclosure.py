"""What one reader may know of a proposal, which quotes records that may be hidden from them."""

from contextlib import suppress
from dataclasses import dataclass, replace

from sqlalchemy import Connection

from fnaa.errors import Invalid, Problem
from fnaa.model.changes import differences, merge, with_values
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.relationship_types import resource_of
from fnaa.model.relationships import ENDS
from fnaa.model.texts import texts_in
from fnaa.model.validation import validate_leniently
from fnaa.registry import history
from fnaa.registry.history import Subject
from fnaa.registry.permissions import Actor, Permission
from fnaa.registry.proposals.comparing import Comparison, comparison_of, drawn_up
from fnaa.registry.proposals.standing import Standing
from fnaa.store import proposals, records, relationships, revisions, suppressions
from fnaa.store.proposals import OPEN_STATES, Proposal
from fnaa.store.records import Record

_UNNAMED = "…"


@dataclass(frozen=True)
class Disclosure:
    """`proposal` is a copy for showing. `subject` is as it is now, if the reader may see that.

    `withheld` says why `comparison` is less than the whole: `private` or `suppressed`.
    `is_hidden` is true when the reader may not see a record that the proposal is about.
    """

    proposal: Proposal
    subject: Subject | None
    comparison: Comparison
    withheld: str | None
    is_hidden: bool
    hides_notes: bool


def disclose(connection: Connection, actor: Actor, proposal: Proposal) -> Disclosure:
    """An author sees what they wrote, and learns nothing of a record hidden from them."""
    subject = None
    if proposal.subject:
        with suppress(Problem):
            identifier = identifier_of(proposal.subject)
            subject = history.follow(connection, actor, proposal.resource, identifier)
    decides = Standing(connection, actor, proposal).decides
    if not decides:
        proposal = replace(proposal, appraised=None)
    comparison, reason = comparison_of(connection, proposal), None
    is_hidden = not _sees_all(connection, actor, proposal, comparison)
    made_suppressed = (
        proposal.state == "accepted"
        and not actor.may(Permission.SUPPRESS)
        and suppressions.any_made_by(connection, proposal.id)
    )
    is_suppressed = made_suppressed or _quotes_suppressed(connection, actor, proposal, comparison)
    title = _title(connection, actor, proposal, is_hidden, is_suppressed)
    if is_suppressed:
        rebased = None if is_hidden else _rebased(proposal, comparison, subject)
        comparison = rebased or replace(comparison, base={}, proposed={})
        reason = None if rebased else "suppressed"
    elif is_hidden and (proposal.action != "create" or comparison.is_appraised):
        is_authors = proposal.action == "update" and not comparison.is_appraised
        own = _additions(comparison) if is_authors else {}
        comparison, reason = replace(comparison, base={}, proposed=own), "private"
    is_unknown = proposal.action == "create" and not subject and (is_hidden or not decides)
    shown = replace(
        proposal,
        title=title,
        subject=None if is_unknown else proposal.subject,
        note="" if made_suppressed else proposal.note,
        source=None if reason == "suppressed" else proposal.source,
    )
    return Disclosure(shown, subject, comparison, reason, is_hidden, made_suppressed)


def _sees(connection: Connection, actor: Actor, record: Record) -> bool:
    """In whatever state, and wherever a merge has taken it."""
    both = (record, records.survivor_of(connection, record))
    return all(one.is_seen_by(actor.viewer) for one in both)


def _sees_all(
    connection: Connection, actor: Actor, proposal: Proposal, comparison: Comparison
) -> bool:
    """Every record concerned, both as it is and as the proposal quotes it."""
    viewer, resource = actor.viewer, proposal.resource
    if viewer.private_kinds >= ({resource} if resource in KINDS else set(KINDS)):
        return True

    def sees_private(key: int | None) -> bool:
        record = records.get(connection, key)
        return history.viewer_of(actor, record).sees(resource, public=False)

    keys = [proposal.domain_key, proposal.range_key]
    if resource in KINDS:
        keys.append(proposal.subject)
        if comparison.base and not (
            comparison.base["publicEntity"] or sees_private(comparison.key)
        ):
            return False
        if proposal.action == "merge":
            then = revisions.as_of(connection, proposal.range_key, drawn_up(connection, proposal))
            if not ((then and then.public) or sees_private(proposal.range_key)):
                return False
    else:
        keys += [key_of(comparison.proposed.get(end)) for end in ENDS]
    if resource == RELATIONSHIPS and (link := relationships.get(connection, proposal.subject)):
        keys += map(link.key_at, ENDS)
        seen = [revision.number for revision in history.visible_revisions(connection, actor, link)]
        if comparison.number not in (None, *seen):
            return False
    found = records.load(connection, filter(None, keys)).values()
    return all(_sees(connection, actor, record) for record in found)


def _quotes_suppressed(
    connection: Connection, actor: Actor, proposal: Proposal, comparison: Comparison
) -> bool:
    if comparison.key and comparison.number in history.withheld(connection, actor, comparison.key):
        return True
    if not (proposal.action == "merge" and proposal.range_key):
        return False
    numbers = history.withheld(connection, actor, proposal.range_key)
    then = revisions.as_of(connection, proposal.range_key, drawn_up(connection, proposal))
    return bool(then and then.number in numbers)


def _rebased(
    proposal: Proposal, comparison: Comparison, subject: Subject | None
) -> Comparison | None:
    """The same change to the current revision, if that can be had without the suppressed text."""
    if not (subject and proposal.action == "update" and proposal.state in OPEN_STATES):
        return None
    base, proposed = comparison.landing_on(subject)
    merged, clashes = merge(base, subject.document, proposed)
    present = texts_in(subject.document)
    gone, added = texts_in(base) - present, texts_in(merged) - present
    if clashes or any(old in new for old in gone for new in added):
        return None
    return replace(
        comparison, key=subject.key, number=subject.revision, base=subject.document, proposed=merged
    )


def _additions(comparison: Comparison) -> Document:
    """What the proposal brings, without anything that it took from the record."""
    values = []
    for difference in differences(comparison.base, comparison.proposed):
        value = difference.after
        if isinstance(value, list):
            value = [entry for entry in value if entry not in (difference.before or ())] or None
        values.append((difference.element, value))
    return with_values({}, values)


def _title(
    connection: Connection, actor: Actor, proposal: Proposal, is_hidden: bool, is_suppressed: bool
) -> str:
    """The stored title is made of names as they were. Where it cannot be given, it is made anew."""
    is_new = proposal.action == "create"
    may_quote = not is_suppressed and (is_new or not is_hidden)

    def name(key: int | None) -> str:
        record = records.get(connection, key)
        if not record:
            return _UNNAMED
        if _sees(connection, actor, record) and (record.state == "live" or may_quote):
            return record.name
        return _UNNAMED if is_new and key == proposal.subject else record.identifier

    if proposal.resource == RELATIONSHIPS:
        named = proposal.document if may_quote else {}
        ends = zip(ENDS, (proposal.domain_key, proposal.range_key), strict=True)
        return " → ".join(name(k) if k else named.get(f"{end}Name", _UNNAMED) for end, k in ends)
    if proposal.action == "merge":
        return f"{name(proposal.range_key)} → {name(proposal.subject)}"
    # After an appraisal, it is a later revision that was found fit to quote.
    is_quotable = may_quote and not (
        proposal.appraised
        and proposal.subject
        and proposal.base in history.withheld(connection, actor, proposal.subject)
    )
    return proposal.title if is_quotable else name(proposal.subject)


def trail(connection: Connection, disclosure: Disclosure) -> list[Document]:
    events = proposals.trail(connection, disclosure.proposal.id)
    return [event | {"note": ""} for event in events] if disclosure.hides_notes else events


def stated_relations(connection: Connection, actor: Actor, proposal: Proposal) -> list[Document]:
    """All that a proposal from a file would load besides its record."""
    stated = (proposal.source or {}).get("relations", ())
    types, shown = relationships.types(connection) if stated else {}, []
    standing = Standing(connection, actor, proposal)
    for relation in stated:
        outline = None
        if relation.get("outline") and (type_ := types.get(relation["type"])):
            kind = resource_of(type_.kind_at("domain" if relation["inverse"] else "range"))
            with suppress(Invalid):
                valid = validate_leniently(KINDS[kind], relation["outline"], [])
                outline = standing.viewer.shown(kind, valid)
        shown.append(
            {
                "type": relation["type"],
                "inverse": relation["inverse"],
                **relation["other"],
                "attributes": relation.get("attributes", {}),
                "outline": outline,
            }
        )
    return shown
