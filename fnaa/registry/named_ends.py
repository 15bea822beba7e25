"""The names that relationships give without a record, and resolving them."""

from dataclasses import dataclass

from fnaa.errors import Conflict
from fnaa.messages import Message
from fnaa.model.absorbing import with_description_lent
from fnaa.model.elements import Kind
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.relationship_types import RelationshipType, resource_of
from fnaa.model.relationships import ENDS
from fnaa.registry import linking, records
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.relationships import find, require, rights_on
from fnaa.registry.work_lists import is_kept_to_own, viewer_of_own
from fnaa.search.matching import Match, Matcher, Sought
from fnaa.store import relationships
from fnaa.store.database import Database
from fnaa.store.relationships import Relationship

_UPDATING = Operation.UPDATE.on(RELATIONSHIPS)
RESOLVING = [_UPDATING, Operation.PROPOSE_UPDATE.on(RELATIONSHIPS)]


@dataclass(frozen=True)
class NamedEnd:
    """One name in one type of relationship. `example` is the first of its `uses`."""

    example: Relationship
    type: RelationshipType
    uses: int
    candidates: list[Match]
    may_resolve: bool = False

    @property
    def end(self) -> str:
        return _named_end(self.example)

    @property
    def name(self) -> str:
        return self.example.name_at(self.end)

    @property
    def identifier(self) -> str:
        document = self.example.document
        return str(document.get(f"{self.end}Identifier") or document.get(f"{self.end}Uri", ""))

    @property
    def kind(self) -> Kind:
        return KINDS[resource_of(self.type.kind_at(self.end))]


def _named_end(link: Relationship) -> str:
    for end in ENDS:
        if end not in link.document:
            return end
    raise Conflict(Message("{identifier} has a record at both ends.", identifier=link.identifier))


class NamedEnds:
    def __init__(self, database: Database) -> None:
        self.database = database

    def page(self, actor: Actor, window: Window) -> Page[NamedEnd]:
        actor.at_home.require(*RESOLVING)
        is_own = is_kept_to_own(actor, [RELATIONSHIPS], Operation.UPDATE, Operation.PROPOSE_UPDATE)
        # Such a relationship has one record, whose maintainer answers for it.
        seen = viewer_of_own(actor) if is_own else actor.viewer
        with self.database.reading() as connection:
            total, found = relationships.unresolved(connection, seen, *window)
            types, matcher = relationships.types(connection), Matcher(connection)
            ends = []
            for link, uses in found:
                rights = rights_on(connection, actor, link.document)
                ends.append(NamedEnd(link, types[link.type], uses, [], rights.may(_UPDATING)))
            for one in ends:
                viewer = actor.searcher.only(one.kind.name)
                matches = matcher.matches(viewer, Sought((one.name,)), 3)
                one.candidates.extend(match for match in matches if match.score >= 0.5)
        return Page(total, ends)

    def resolve(self, actor: Actor, link: str, identifier: str, note: str | None = None) -> int:
        """Put a record in place of this name, wherever its type has it. Returns how often.

        Those that the actor may not change stay as they are.
        A relationship that would become a double is removed, which takes the permission to.
        """
        actor.at_home.require(_UPDATING)
        changeable = actor.viewer if actor.may(_UPDATING) else viewer_of_own(actor)
        credit = records.credit_for(actor, note)
        with self.database.writing() as connection:
            example = find(connection, actor, link)
            require(connection, actor, Operation.UPDATE, example.document)
            _named_end(example)
            record = records.find(connection, actor, None, identifier)
            type_ = relationships.types(connection)[example.type]
            alike = relationships.named_alike(connection, changeable, example) or [example]
            for one in alike:
                document = linking.with_end(one.document, _named_end(one), record)
                if double := linking.duplicate_of(connection, type_, document, one.key):
                    require(connection, actor, Operation.REMOVE, one.document)
                    relationships.save(connection, "removed", one, one.document, credit, "removed")
                    if lent := with_description_lent(double.document, one.document):
                        relationships.save(connection, "updated", double, lent, credit)
                else:
                    linking.check(connection, actor.viewer, type_, document, one.key)
                    relationships.save(connection, "updated", one, document, credit)
            return len(alike)
