"""Putting relationships back where they belong when a merge is undone."""

from collections.abc import Set
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Invalid, Problem
from fnaa.messages import Message
from fnaa.model.absorbing import (
    description_of,
    paragraphs_of,
    with_description,
    with_description_lent,
    without_lent,
)
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.relationships import ENDS, other_end, validate_relationship
from fnaa.registry import linking
from fnaa.store import merges, records, relationships, revisions, suppressions
from fnaa.store.merges import Merge, Step
from fnaa.store.relationships import Relationship
from fnaa.store.revisions import Credit

_Place = tuple[str, frozenset[int | None]]
"""A type of relationship, and the records at its ends after all merges."""


class _Loan(NamedTuple):
    """The paragraphs that a merge added to the `own` description of a relationship."""

    key: int
    own: str
    lent: list[str]


class Relinking:
    """Gives the duplicate its relationships back, and keeps the steps of the other merges true.

    A relationship is *dropped* while its last revision is the one in which a merge removed it.
    """

    def __init__(
        self,
        connection: Connection,
        standing: dict[int, Merge],
        undone: Merge,
        credit: Credit,
        is_withheld: bool,
    ) -> None:
        self.connection, self.standing, self.undone = connection, standing, undone
        self.credit, self.is_withheld = credit, is_withheld
        self.types = relationships.types(connection)
        self.loans: dict[int, dict[_Place, list[_Loan]]] = {}
        self.changed: set[int] = set()
        self.droppers = {(s.key, s.last): m for m in standing.values() for s in m.steps}

    def run(self) -> None:
        own = self._own_ends()
        links = relationships.in_order(self.connection, [*own])
        dropped = [link for link in links if self._dropper(link)]
        others = self._dropped_by_others(links)
        places = {self._place(link.document) for link in links}
        doubles = [
            (link, twin)
            for link in others
            if self._place(link.document) in places and (twin := self._twin(link, link.document))
        ]
        doubled = {link.key for link, _ in doubles}
        waiting = dropped + [
            link
            for link in others
            if link.key in doubled
            or self._is_loop(link.document)
            or self.undone in self._merges_at(link.document)
        ]
        waiting.sort(key=lambda link: link.modified)
        droppers = {link.key: self._dropper(link) or self.undone for link in waiting}
        silenced = {link.key for link, twin in doubles if self._is_suppressed(link, twin)}
        edited_out = {
            link.key
            for link, twin in doubles
            if with_description_lent(twin.document, link.document)
        }
        # The last dropped first, for it may have passed on what was lent to it.
        for link in waiting[::-1]:
            self._take_back_description(self._fresh(link.key), droppers[link.key], link.key in own)
        del self.standing[self.undone.duplicate]
        for link in links:
            if link.key not in droppers:
                self._move_back(self._fresh(link.key), own[link.key])
        homes = {
            link.key: self._homed(self._fresh(link.key), own.get(link.key)) for link in waiting
        }
        # Of two doubles, the one that no merge has moved is the one to keep.
        for key in sorted(homes, key=lambda key: len(self._merges_at(homes[key]))):
            home = with_description(homes[key], "") if key in silenced else homes[key]
            self._bring_back(self._fresh(key), home, droppers[key], key not in edited_out)
        for key in self.changed & self.standing.keys():
            merges.save(self.connection, self.standing[key])

    def _own_ends(self) -> dict[int, str]:
        """The duplicate's relationships that are still the survivor's, and at which end."""
        duplicate, survivor, found = identifier_of(self.undone.duplicate), self.undone.survivor, {}
        for key, first, _ in self.undone.steps:
            link, old = self._fresh(key), revisions.document(self.connection, key, first) or {}
            for end in ENDS:
                if old.get(end) != duplicate or link.state == "erased":
                    continue
                far = other_end(end)
                if self._final(link.document, end) == survivor:
                    found[key] = end
                elif self._final(link.document, far) == survivor != self._final(old, far):
                    found[key] = far  # An editor has turned it round.
        return found

    def _dropped_by_others(self, links: list[Relationship]) -> list[Relationship]:
        """What was dropped by merges into the survivor, or into the far end of one of these."""
        ends = {self._final(link.document, end) for link in links for end in ENDS}
        ends.add(self.undone.survivor)
        keys = {step.key for merge in self._merges_into(ends) for step in merge.steps}
        found = relationships.in_order(self.connection, sorted(keys - {k.key for k in links}))
        return [link for link in found if self._dropper(link)]

    def _twin(self, link: Relationship, home: Document) -> Relationship | None:
        type_, document = self.types[link.type], self._with_survivors(home)
        return linking.duplicate_of(self.connection, type_, document, link.key)

    def _is_suppressed(self, link: Relationship, twin: Relationship) -> bool:
        """Whether its description was edited out of the twin, and suppressed there."""
        now = description_of(twin.document)
        gone = [text for text in paragraphs_of(description_of(link.document)) if text not in now]
        return any(
            text in description_of(revisions.document(self.connection, twin.key, number) or {})
            for number in suppressions.numbers(self.connection, twin.key)
            for text in gone
        )

    def _take_back_description(self, link: Relationship, dropper: Merge, is_own: bool) -> None:
        if not (texts := paragraphs_of(description_of(link.document))):
            return
        for key, own, lent in self._loans(dropper).get(self._place(link.document), ()):
            if key != link.key and (back := [text for text in texts if text in lent]):
                twin = self._fresh(key)
                whole = description_of(twin.document)
                left = without_lent(whole, back, own, is_own and self.is_withheld)
                if twin.state != "erased" and left != whole:
                    self._save("updated", twin, with_description(twin.document, left), twin.state)

    def _loans(self, merge: Merge) -> dict[_Place, list[_Loan]]:
        if merge.duplicate not in self.loans:
            loans = self.loans[merge.duplicate] = {}
            for key, first, last in merge.steps:
                before, after = (revisions.document(self.connection, key, n) for n in (first, last))
                if before and after and (own := description_of(before)) != description_of(after):
                    loan = _Loan(key, own, paragraphs_of(description_of(after).removeprefix(own)))
                    loans.setdefault(self._place(before), []).append(loan)
        return self.loans[merge.duplicate]

    def _move_back(self, link: Relationship, end: str) -> None:
        """One that the duplicate no longer fits stays, unless the duplicate is withheld."""
        document = link.document | {end: identifier_of(self.undone.duplicate)}
        objection = self._misfit(document) if link.state == "live" else None
        if not objection:
            self._save("reverted", link, document, link.state)
        elif self.is_withheld:
            self._leave_removed(link, document, objection)

    def _bring_back(self, link: Relationship, home: Document, dropper: Merge, lends: bool) -> None:
        """`home` may have ends that are merged. Those merges take charge of it from here on."""
        document, chain = self._with_survivors(home), self._merges_at(home)
        twin = self._twin(link, home)
        objection = self._misfit(document) or self._cycle(link, document)
        # It waits for the undoing of another merge, which may be all that is in its way.
        if twin or self._is_loop(home) or (objection and chain):
            link = link if home == link.document else self._save("updated", link, home, "removed")
            if dropper not in chain:
                dropper = next(iter(chain or self._merges_into(self._place(home)[1])), self.undone)
            if self._dropper(link) is not dropper:
                self._note(dropper, Step(link.key, link.revision, link.revision))
            for merge in chain:
                self._note(merge, Step(link.key, link.revision, 0))
            if twin and lends and (lent := with_description_lent(twin.document, home)):
                self._save("updated", twin, lent, "live")
                self._note(dropper, Step(twin.key, twin.revision, twin.revision + 1))
        elif objection:
            self._leave_removed(link, home, objection)
        else:
            # A revision for each merge that it passes through, so that each can be undone.
            for merge in chain:
                if home != link.document:
                    link = self._save("updated", link, home, "removed")
                self._note(merge, Step(link.key, link.revision, 0))
                old, new = identifier_of(merge.duplicate), identifier_of(merge.survivor)
                home = home | {end: new for end in ENDS if home.get(end) == old}
            self._save("reverted", link, document, "live")

    def _misfit(self, document: Document) -> Problem | None:
        type_ = self.types[document["type"]]
        try:
            validate_relationship(type_, document, document)
        except Invalid as problem:
            return problem
        for end in ENDS:
            record = records.get(self.connection, key_of(document.get(end)))
            if record and not linking.fits(type_, end, record):
                return Invalid.at(
                    end, Message("it is not one of the {kind}", kind=type_.kind_at(end))
                )
        return None

    def _cycle(self, link: Relationship, document: Document) -> Problem | None:
        try:
            linking.check_cycle(self.connection, self.types[link.type], document, link.key)
        except Invalid as problem:
            return problem
        return None

    def _leave_removed(self, link: Relationship, document: Document, objection: Problem) -> None:
        credit = replace(self.credit, note=f"Not brought back by the unmerge ({objection}).")
        relationships.save(self.connection, "removed", link, document, credit, "removed")

    def _save(
        self, action: str, link: Relationship, document: Document, state: str
    ) -> Relationship:
        saved = relationships.save(self.connection, action, link, document, self.credit, state)
        if state != "live" and (dropper := self._dropper(link)):
            self._note(dropper, Step(link.key, saved.revision, saved.revision))
        return saved

    def _note(self, merge: Merge, step: Step) -> None:
        if step.last or step not in merge.steps:
            merge.steps.append(step)
            self.changed.add(merge.duplicate)
        self.droppers[step.key, step.last] = merge

    def _dropper(self, link: Relationship) -> Merge | None:
        return self.droppers.get((link.key, link.revision)) if link.state == "removed" else None

    def _fresh(self, key: int) -> Relationship:
        return relationships.in_order(self.connection, [key])[0]

    def _homed(self, link: Relationship, end: str | None) -> Document:
        """With the duplicate at that end, unless a record that was merged into it is there."""
        if not end or self._final(link.document, end) == self.undone.duplicate:
            return link.document
        return link.document | {end: identifier_of(self.undone.duplicate)}

    def _chain(self, key: int | None) -> list[Merge]:
        found = []
        while key and key in self.standing:
            found.append(self.standing[key])
            key = found[-1].survivor
        return found

    def _merges_at(self, document: Document) -> list[Merge]:
        return [merge for end in ENDS for merge in self._chain(key_of(document.get(end)))]

    def _merges_into(self, keys: Set[int | None]) -> list[Merge]:
        return [m for m in self.standing.values() if self._last_survivor(m.duplicate) in keys]

    def _is_loop(self, document: Document) -> bool:
        return len(self._place(document)[1]) == 1

    def _last_survivor(self, key: int | None) -> int | None:
        return chain[-1].survivor if (chain := self._chain(key)) else key

    def _final(self, document: Document, end: str) -> int | None:
        return self._last_survivor(key_of(document.get(end)))

    def _with_survivors(self, document: Document) -> Document:
        return document | {e: identifier_of(key) for e in ENDS if (key := self._final(document, e))}

    def _place(self, document: Document) -> _Place:
        return document["type"], frozenset(self._final(document, end) for end in ENDS)
