"""Which institutions answer for a proposal, and so how one user stands towards it.

`store.proposals` asks the same of the whole queue, in SQL.
"""

from functools import cached_property

from sqlalchemy import Connection

from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationships import ENDS
from fnaa.registry import merging
from fnaa.registry.permissions import Actor
from fnaa.registry.records import require_to_end
from fnaa.store import records, relationships
from fnaa.store.proposals import Proposal
from fnaa.store.records import Record
from fnaa.store.visibility import Viewer


class Standing:
    """Nothing is read for an actor who belongs to no institution."""

    def __init__(self, connection: Connection, actor: Actor, proposal: Proposal) -> None:
        self._connection, self._actor, self._proposal = connection, actor, proposal

    @property
    def maintainers(self) -> list[int | None]:
        return [maintainer for side in self._sides for maintainer in side]

    @property
    def rights(self) -> Actor:
        """For asking about a step that changes no record, where a share in it is enough."""
        return self._actor.at(*self.maintainers) if self._actor.institution else self._actor

    @property
    def decides(self) -> bool:
        return self._proposal.resource in self.rights.decides

    def require_for_all(self, permission: str) -> None:
        """On both records of a merge, and on a relationship both as it is and as proposed."""
        actor = self._actor
        if actor.may(permission) or not actor.institution:
            actor.require(permission)
        elif self._proposal.action == "merge" and len(self._records) == 2:
            pair = (self._survivor(self._records[0]), self._records[1])
            merging.require_on_both(self._connection, actor, pair, permission)
        elif self._proposal.action == "remove" and self._records:
            require_to_end(self._connection, actor, self._survivor(self._records[0]), permission)
        else:
            for side in self._sides:
                actor.at(*side).require(permission)

    @cached_property
    def viewer(self) -> Viewer:
        """For its internal notes, which may come from any record that it quotes."""
        viewer = self._actor.viewer
        if not viewer.own:
            return viewer
        quoted = {*self.maintainers, *(record.maintainer for record in self._records)}
        return viewer.at(quoted.pop()) if len(quoted) == 1 else viewer

    @cached_property
    def _records(self) -> list[Record]:
        """Its subject and, for a merge, the duplicate."""
        proposal = self._proposal
        keys = () if proposal.resource == RELATIONSHIPS else (proposal.subject, proposal.range_key)
        return records.in_order(self._connection, [key for key in keys if key])

    @cached_property
    def _sides(self) -> list[list[int | None]]:
        """For each thing that it would change, those of whom any one may change it."""
        proposal = self._proposal
        if proposal.resource == RELATIONSHIPS:
            sides = [self._of_ends(proposal.domain_key, proposal.range_key)]
            if link := relationships.get(self._connection, proposal.subject):
                sides.append(self._of_ends(*map(link.key_at, ENDS)))
            return sides
        if not self._records:
            return [[None if proposal.subject else proposal.institution]]
        subject, *duplicates = self._records
        return [[record.maintainer] for record in (self._survivor(subject), *duplicates)]

    def _of_ends(self, *keys: int | None) -> list[int | None]:
        ends = records.load(self._connection, filter(None, keys)).values()
        return [self._survivor(end).maintainer for end in ends]

    def _survivor(self, record: Record) -> Record:
        return records.survivor_of(self._connection, record)
