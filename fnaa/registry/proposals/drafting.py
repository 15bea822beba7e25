"""Making a proposal out of a body, which is validated like a direct edit."""

from sqlalchemy import Connection

from fnaa.errors import Invalid
from fnaa.model.elements import Document, name_of
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.relationships import ENDS
from fnaa.registry import history, merging, records, relationships
from fnaa.registry.history import Subject
from fnaa.registry.permissions import Actor
from fnaa.registry.preconditions import revision_in
from fnaa.store.proposals import Proposal
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship


def prepared(
    connection: Connection, actor: Actor, resource: str, body: Document, stored: Subject | None
) -> Document:
    if isinstance(stored, Relationship) or resource == RELATIONSHIPS:
        assert not isinstance(stored, Record)
        return relationships.prepared(connection, actor, body, stored)
    return records.prepared(
        KINDS[resource], body, stored.document if stored else None, actor.viewer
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
            connection, actor, old.kind, old.identifier, body["duplicate"]
        )
        document = merging.merged_document(old, duplicate)
    elif old and action == "remove":
        document = old.document
    else:
        document = prepared(connection, actor, resource, body, old)
        if old and document == old.document:
            raise Invalid.at("", "expected a change: this is the same as what is stored")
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
    return proposal
