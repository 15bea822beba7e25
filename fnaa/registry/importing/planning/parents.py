"""A unit that states no parent is part of the one whose reference code is nearest above its own."""

from collections import defaultdict

from sqlalchemy import Connection

from fnaa.errors import Problem
from fnaa.messages import Message
from fnaa.model import agencies
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import EXTERNAL_RESOURCES, RELATIONSHIPS
from fnaa.model.levels import may_contain
from fnaa.model.words import fold
from fnaa.registry.importing.deliveries import IS_PART_OF
from fnaa.registry.importing.plan import Pending, Plan, in_words, shown_identifier
from fnaa.registry.importing.planning.names import ambiguity
from fnaa.registry.importing.planning.relationships import RelationshipPlanner
from fnaa.registry.importing.reference_codes import code_of, codes_above, is_full
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation
from fnaa.store.origins import Statement
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship
from fnaa.store.units import BY_CODE

_Item = Pending[int]


def plan_parents(connection: Connection, run: Run, items: list[_Item]) -> list[Plan[_Item]]:
    """An item is `folded` unless there is news of a unit that the import had left as it was."""
    return [_Planner(connection, run).plan_for(items)]


class _Planner(RelationshipPlanner):
    def plan_for(self, items: list[_Item]) -> Plan[_Item]:
        self.plan.items, lookups = items, self.lookups
        units = lookups.records(item.subject for item in items)
        self._above = {key: codes_above(code_of(unit.document)) for key, unit in units.items()}
        possible = lookups.identified({code for cuts in self._above.values() for code, _ in cuts})
        lookups.records(possible)
        self._agencies = lookups.agencies([*units, *possible])
        links = [link for link in lookups.links_at({*units}, "domain") if link.type == IS_PART_OF]
        self.read_staters(links)
        self._joined = {
            s.relationship
            for s in lookups.statements_about({link.key for link in links})
            if s.digest == BY_CODE
        }
        upward: dict[int | None, list[Relationship]] = defaultdict(list)
        for link in links:
            upward[link.key_at("domain")].append(link)
        moves = []
        for item in items:
            item.folded, unit = True, units[item.subject]
            if unit.state == "live" and lookups.sees(unit) and self._agencies[unit.key]:
                item.outcome.identifier, item.outcome.name = shown_identifier(unit.key), unit.name
                moves += self._moves(item, unit, upward[unit.key])
        lookups.read_around([*(link.document for link in links), *(m[2] for m in moves if m[2])])
        for item, joined, document in moves:
            # How others arrange their own units is no news to this institution.
            if self.is_anothers(Operation.UPDATE, document or (joined.document if joined else {})):
                continue
            try:
                self._move(item, joined, document)
            except Problem as problem:
                _warn(item, problem.detail)
        return self.plan

    def _moves(
        self, item: _Item, unit: Record, upward: list[Relationship]
    ) -> list[tuple[_Item, Relationship | None, Document | None]]:
        """The relationship that its code gave it, and what that is to be, if they differ."""
        link = next((one for one in upward if one.key in self._joined), None)
        whole = self.lookups.record(link.key_at("range")) if link else None
        if link and not (link.imported and link.state == "live" and whole):
            return []
        if whole and not self.lookups.sees(whole):
            return []
        if link and self.is_anothers(Operation.UPDATE, link.document):
            return []
        if link and len(self.staters(link)) > 1:
            # A source now says as much.
            self.forget_statement(Statement(unit.key, BY_CODE, link.key), link)
            return []
        # That an editor took a parent away is a decision too.
        if any(one is not link and (one.state == "live" or not one.imported) for one in upward):
            return [(item, link, None)] if link else []
        nearest = self._nearest(unit)
        if len(nearest) > 1:
            if whole not in nearest:
                _warn(item, ambiguity(code_of(nearest[0].document), nearest))
            return []
        if whole and whole.state != "live":
            # It may come back from the recycle bin, so only one as near takes its place.
            near = len(fold(code_of(whole.document)))
            nearest = [one for one in nearest if len(fold(code_of(one.document))) >= near] or [
                whole
            ]
        if nearest == ([whole] if whole else []):
            return []
        ends = {"type": IS_PART_OF, "domain": unit.identifier, "attributes": {}}
        return [(item, link, ends | {"range": nearest[0].identifier} if nearest else None)]

    def _nearest(self, unit: Record) -> list[Record]:
        level, own = unit.document.get("levelOfDescription", ""), self._agencies[unit.key]
        for code, is_slash in self._above[unit.key]:
            found = [
                whole
                for whole in self.lookups.records(self.lookups.identified([code])).values()
                if whole.kind is EXTERNAL_RESOURCES and whole.state == "live"
                if self.lookups.sees(whole) and fold(its := code_of(whole.document)) == fold(code)
                if may_contain(above := whole.document.get("levelOfDescription", ""), level)
                # `Lv. 1-A` stands beside `Lv. 1`.
                if is_slash or not level or above != level
                if is_full(its) or _may_be_one_archive(code, own, self._agencies[whole.key])
                if is_full(its)
                or whole.maintainer == unit.maintainer
                or own & self._agencies[whole.key]
            ]
            if found:
                return [whole for whole in found if own & self._agencies[whole.key]] or found
        return []

    def _move(self, item: _Item, link: Relationship | None, document: Document | None) -> None:
        outcome, key = item.outcome, item.subject
        if document and link:
            self.require(Operation.UPDATE)
            self.write("updated", link, document)
        elif document:
            self.require(Operation.CREATE)
            self.note_statement(key, BY_CODE, self.create(document))
            self.plan.made[RELATIONSHIPS] += 1
        elif link:
            self.require(Operation.REMOVE)
            self.write("removed", link, link.document, "removed")
            self.forget_statement(Statement(key, BY_CODE, link.key), link)
        if self.run.memory.has_changed(key):
            return
        item.folded, outcome.result = False, "updated"
        outcome.reason = Message("Its reference code no longer decides what it is part of.")
        if whole := self.lookups.record(key_of(document["range"]) if document else None):
            outcome.reason = Message(
                "It becomes part of {record}, by its reference code.",
                record=in_words(whole.key, whole.name),
            )


def _may_be_one_archive(code: str, agencies_of_part: set[str], agencies_of_whole: set[str]) -> bool:
    """Many archives have a fonds `CM`, and more have one numbered `1`."""
    if agencies_of_part & agencies_of_whole:
        return True
    is_named = [
        any(agencies.is_made(one) or not agencies.is_unnamed(one) for one in found)
        for found in (agencies_of_part, agencies_of_whole)
    ]
    is_apart = any(map(agencies.is_made, agencies_of_part))
    return any(map(str.isalpha, code)) and not all(is_named) and not is_apart


def _warn(item: _Item, reason: str) -> None:
    item.folded = False
    item.outcome.warnings.append(
        Message(
            "{name} was not joined to a parent by its reference code: {reason}",
            name=item.outcome.name,
            reason=reason,
        )
    )
