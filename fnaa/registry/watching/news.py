"""Whose changes a user hears of, and in what words."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection

from fnaa.messages import Message
from fnaa.model.identifiers import identifier_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.registry.permissions import OPERATOR, Actor, Operation
from fnaa.store import principals, records, relationships
from fnaa.store.news import Interest, Item
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship
from fnaa.store.values import timestamp

_REMEMBERED = timedelta(days=90)


@dataclass(frozen=True)
class News:
    """`name` and `relationship` are None for what is removed, unless the reader may restore it."""

    item: Item
    name: str | None
    relationship: Relationship | None
    is_live: bool

    @property
    def identifier(self) -> str:
        return identifier_of(self.item.record)

    @property
    def is_of_relationship(self) -> bool:
        return self.item.subject != self.item.record

    @property
    def sentence(self) -> Message:
        item = self.item
        who = Message("The command line") if item.author == OPERATOR.name else item.author
        deed = (_on_relationship if self.is_of_relationship else _on_record)(item.action, who)
        if item.reviewer:
            return Message("{deed}, which {name} accepted", deed=deed, name=item.reviewer)
        return Message("{deed}, in an import", deed=deed) if item.imported else deed


def managed_by(actor: Actor) -> int | None:
    """The institution whose records the actor watches without asking."""
    return actor.institution if actor.at_home.may(*Operation.DECIDE.on_any_kind()) else None


def interest_of(connection: Connection, actor: Actor) -> Interest:
    """News tells who changed what and when, so it takes the permission to read the history."""
    user = principals.get(connection, actor.user_id)
    since = max(timestamp(datetime.now(UTC) - _REMEMBERED), user.created if user else "")
    of_links = Operation.HISTORY.on(RELATIONSHIPS)
    return Interest(
        user_id=actor.user_id or 0,
        name=actor.name,
        since=since,
        viewer=actor.viewer_for(Operation.HISTORY),
        link_viewer=actor.viewer_of_links() if actor.at_home.may(of_links) else None,
        institution=managed_by(actor),
        link_institution=None if actor.may(of_links) else actor.institution,
    )


def told_to(connection: Connection, actor: Actor, items: list[Item]) -> list[News]:
    links = relationships.load(connection, {i.subject for i in items if i.subject != i.record})
    found = records.load(connection, {item.record for item in items})
    told = []
    for item in items:
        record, link = found[item.record], links.get(item.subject)
        is_gone = _is_gone(connection, actor, record)
        if is_gone:
            item = item._replace(action="removed")
        rights = actor.at(record.maintainer)
        if link and link.state != "live" and not rights.may(Operation.RESTORE.on(RELATIONSHIPS)):
            link = None
        is_named = not is_gone or rights.may(Operation.RESTORE.on(record.kind.name))
        told.append(News(item, record.name if is_named else None, link, not is_gone))
    return told


def _is_gone(connection: Connection, actor: Actor, record: Record) -> bool:
    """A merge into a record that the actor does not see is, to them, a removal."""
    survivor = records.survivor_of(connection, record)
    return survivor.state != "live" or not survivor.is_seen_by(actor.viewer)


def _on_record(action: str, who: str) -> Message:
    return {
        "created": Message("{who} created the record", who=who),
        "removed": Message("{who} removed the record", who=who),
        "restored": Message("{who} restored the record", who=who),
        "reverted": Message("{who} reverted the record", who=who),
        "absorbed": Message("{who} merged a duplicate into the record", who=who),
        "merged": Message("{who} merged the record into another", who=who),
        "unmerged": Message("{who} undid a merge", who=who),
        "transferred": Message("{who} changed the record's maintainer", who=who),
    }.get(action) or Message("{who} changed the record", who=who)


def _on_relationship(action: str, who: str) -> Message:
    return {
        "created": Message("{who} added a relationship", who=who),
        "removed": Message("{who} removed a relationship", who=who),
        "restored": Message("{who} restored a relationship", who=who),
    }.get(action) or Message("{who} changed a relationship", who=who)
