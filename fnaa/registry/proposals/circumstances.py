"""What has happened around a proposal since it was drawn up.

A decision applies only to what was shown. Where accepting would do more than the proposal said,
the reviewer is shown that, and must accept with the fingerprint of what they read.
"""

from dataclasses import dataclass, field, replace
from hashlib import sha256

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, NotFound
from fnaa.messages import Message
from fnaa.model.changes import merge
from fnaa.model.elements import Document, without_internal_notes
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationships import ENDS
from fnaa.model.texts import texts_in
from fnaa.registry import merging
from fnaa.registry.history import Subject
from fnaa.registry.permissions import Actor
from fnaa.registry.proposals.comparing import Comparison, comparison_of, drawn_up
from fnaa.store import records, relationships, revisions
from fnaa.store.proposals import Proposal
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship

CHANGES = {
    "duplicate": Message("The duplicate has changed since this was proposed."),
    "survivor": Message("The record that stays has changed since this was proposed."),
    "ends": Message("The ends of the relationship have changed since this was proposed."),
    "nowPublic": Message("This was proposed for something private, and would now be public."),
    "publishesEdits": Message(
        "This would publish what was edited in private since it was proposed."
    ),
    "unmerged": Message("The merge under which this was appraised has been undone."),
}
_ONLY_IF_PUBLIC = ("nowPublic", "publishesEdits")


@dataclass(frozen=True)
class Circumstances:
    """`changed` is a key of `CHANGES`. `links` are those that a merge would make public."""

    fingerprint: str
    changed: str | None = None
    duplicate: Record | None = None
    links: list[Relationship] = field(default_factory=list)

    def bearing_on(self, outcome: Document) -> str | None:
        """What has changed, unless it matters only to a record that ends up public."""
        is_moot = self.changed in _ONLY_IF_PUBLIC and outcome.get("publicEntity") is False
        return None if is_moot else self.changed


def circumstances_of(
    connection: Connection, actor: Actor, proposal: Proposal, subject: Subject | None
) -> Circumstances:
    comparison = comparison_of(connection, proposal)
    duplicate, links, changed = None, [], None
    if isinstance(subject, Record) and proposal.action == "merge":
        duplicate = duplicate_of(connection, actor, proposal, subject)
        if subject.public and not duplicate.public:
            links = relationships.ever_at(connection, duplicate.key)
            links = [link for link in links if link.state == "live"]
        changed = _of_merge(connection, proposal, comparison, subject, duplicate, links)
    elif isinstance(subject, Record) and proposal.action == "update":
        changed = _of_update(connection, comparison, subject)
    elif proposal.resource == RELATIONSHIPS and proposal.action != "remove":
        changed = _of_relationship(connection, proposal, comparison, subject)
    if proposal.appraised is not None and not comparison.is_appraised:
        changed = "unmerged"
    # An edit that is simply merged in, or raises a conflict of its own, spoils no reading.
    read = (
        (proposal.id, proposal.revision, proposal.appraiser, proposal.appraised, changed),
        subject and (subject.key, subject.revision if changed or duplicate else None),
        [(one.key, one.revision) for one in filter(None, (duplicate, *links))],
        [(end.key, end.public) for end in _ends(connection, comparison.proposed)],
    )
    return Circumstances(sha256(repr(read).encode()).hexdigest()[:20], changed, duplicate, links)


def duplicate_of(
    connection: Connection, actor: Actor, proposal: Proposal, survivor: Record
) -> Record:
    identifier = identifier_of(proposal.range_key or 0)
    try:
        return merging.find_pair(connection, actor, survivor.kind, survivor.identifier, identifier)[
            1
        ]
    except (Invalid, NotFound):
        raise Conflict(
            Message("{identifier} is no longer there to be merged.", identifier=identifier)
        ) from None


def _of_merge(
    connection: Connection,
    proposal: Proposal,
    comparison: Comparison,
    survivor: Record,
    duplicate: Record,
    links: list[Relationship],
) -> str | None:
    at, number = drawn_up(connection, proposal), proposal.duplicate_base
    # Format 0001 kept no revision of the duplicate, so the time must tell.
    if number is None and (then := revisions.as_of(connection, duplicate.key, at)):
        number = then.number
    if number != duplicate.revision or any(link.modified > at for link in links):
        return "duplicate"
    before = replace(survivor, document=comparison.base)
    if comparison.key != survivor.key or before.public != survivor.public:
        return "survivor"
    # What both had, and the survivor has lost since, would come back.
    gained, shown = (
        texts_in(merging.merged_document(one, duplicate)) - texts_in(one.document)
        for one in (survivor, before)
    )
    return None if gained <= shown else "survivor"


def _of_update(connection: Connection, comparison: Comparison, record: Record) -> str | None:
    if not record.public:
        now, then = map(without_internal_notes, (record.document, comparison.base))
        return "publishesEdits" if now != then else None
    was_meant = comparison.proposed["publicEntity"]
    if comparison.follows_merge_to(record):
        duplicate = records.get(connection, comparison.key)
        was_meant = was_meant and duplicate and duplicate.public
    return None if was_meant else "nowPublic"


def _of_relationship(
    connection: Connection, proposal: Proposal, comparison: Comparison, stored: Subject | None
) -> str | None:
    proposed = comparison.proposed
    if stored:
        now, then = (_meaning(connection, d) for d in (stored.document, comparison.base))
        if now != then:
            return "ends"
        proposed = merge(comparison.base, stored.document, proposed)[0]
    at = drawn_up(connection, proposal)
    then_ends = (
        revisions.as_of(connection, key, at)
        for end in ENDS
        if (key := key_of(comparison.proposed.get(end)))
    )
    was_public = all(end and end.public for end in then_ends)
    is_public = all(end.public for end in _ends(connection, proposed))
    return "nowPublic" if is_public and not was_public else None


def _ends(connection: Connection, document: Document) -> list[Record]:
    """The records at a relationship's ends, or those that they were merged into."""
    keys = [key for end in ENDS if (key := key_of(document.get(end)))]
    return [records.survivor_of(connection, end) for end in records.in_order(connection, keys)]


def _meaning(connection: Connection, document: Document) -> list[object]:
    named = [document.get(f"{end}Name") for end in ENDS]
    return [document["type"], *named, *(end.key for end in _ends(connection, document))]
