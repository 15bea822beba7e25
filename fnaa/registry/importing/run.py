"""What the batches of one import share."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import orjson
from sqlalchemy import Connection

from fnaa.errors import Forbidden
from fnaa.formats.reading import Supplement
from fnaa.messages import Message
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.registry.permissions import PROPOSING, Actor, Operation
from fnaa.store.import_memory import Memory as Memory
from fnaa.store.import_memory import Seen as Seen
from fnaa.store.lookups import Lookups
from fnaa.store.rehearsal import Rehearsal
from fnaa.store.revisions import Credit


def digest(value: object) -> str:
    text = orjson.dumps(value, option=orjson.OPT_SORT_KEYS, default=str)
    return hashlib.blake2b(text, digest_size=12).hexdigest()


@dataclass(slots=True)
class Evidence:
    """How the records of a delivery compare with one earlier source's, under the same identifiers.

    The top of a finding aid is not counted with its units. `tops_lead` is how many more of an
    inventory's top units agree than differ, and `sure` how many parts agree beyond a short title.
    """

    agreeing: int = 0
    differing: int = 0
    sure: int = 0
    tops_lead: int = 0
    distance: int = 0
    top_agrees: bool | None = None
    is_excluded: bool = False


@dataclass(slots=True)
class Verdict:
    """On a delivery that names no agency. `own` is its provenance, should it be a new source.

    It `is_apart` once it is known to share identifiers with another. `top` has the agency and
    provenance of a finding aid, which its units follow.
    """

    own: str
    evidence: dict[str, Evidence] = field(default_factory=dict)
    is_apart: bool = False
    is_reported: bool = False
    top: tuple[str, str] | None = None


@dataclass
class Run:
    """`keeps_identifiers` is for a registry that was empty, to which our own files move whole.

    A run is `accepting` when it loads the relations of a proposal that its actor has accepted.
    A preview has a `rehearsal`, which takes its plans in the database's place.
    """

    actor: Actor
    credit: Credit
    dry_run: bool = False
    proposing: bool = False
    keeps_identifiers: bool = False
    memory: Memory = field(default_factory=Memory)
    coming: set[str] = field(default_factory=set)
    """Unused, and kept for the programs that set it."""
    accepting: bool = False
    rehearsal: Rehearsal | None = None
    supplements: dict[tuple[str, str, str], Supplement] = field(default_factory=dict)
    """Those read so far, by the identifier, agency and kind of their record."""
    withheld: dict[Any, str] = field(default_factory=dict)
    """Each `Withholding` that planning has come upon, with its file."""
    proposed: dict[int, tuple[tuple[str, str, str] | None, str | None]] = field(
        default_factory=dict
    )
    """The proposals that it stands by, each with its source's identity and envelope."""
    same_source: bool | None = None
    """What the user said of files that name no agency. None leaves it to the evidence."""
    prune: bool = False
    verdicts: dict[int, Verdict] = field(default_factory=dict)
    rivals: dict[str, set[str]] = field(default_factory=dict)
    """For a provenance, those that it was told apart from."""
    harvest: int | None = None
    """The harvest source whose replies these are."""
    maintainer: int | None = None
    """That of the record whose proposal it is `accepting`."""

    @property
    def institution(self) -> int | None:
        """It maintains the new records, and its sources are the ones that are known again."""
        return self.maintainer if self.accepting else self.actor.institution

    def lookups(self, connection: Connection) -> Lookups:
        return Lookups(connection, self.actor.viewer, self.rehearsal)

    def may(self, operation: Operation, resource: str, *maintainers: int | None) -> bool:
        """Towards what any of these maintains."""
        return self.actor.at(*maintainers).may(*self._permissions(operation, resource))

    def is_anothers(self, operation: Operation, resource: str, *maintainers: int | None) -> bool:
        """Whether all that forbids it is that the actor's institution is not the maintainer."""
        return not self.may(operation, resource, *maintainers) and self.may(
            operation, resource, self.actor.institution
        )

    def require(self, operation: Operation, resource: str, *maintainers: int | None) -> None:
        if self.is_anothers(operation, resource, *maintainers) and not self.proposing:
            raise Forbidden(
                Message("Your institution maintains neither end, but the change can be proposed.")
                if resource == RELATIONSHIPS
                else Message(
                    "Your institution does not maintain it, but the change can be proposed."
                )
            )
        self.actor.at(*maintainers).require(*self._permissions(operation, resource))

    def _permissions(self, operation: Operation, resource: str) -> list[str]:
        """Any one of these allows a change of this sort, in a run of this sort."""
        if self.accepting:
            allowing = [operation, Operation.DECIDE, Operation.VALIDATE]
        elif self.proposing:
            allowing = [PROPOSING[operation]]
        elif self.dry_run and not self.actor.at_home.may(operation.on(resource)):
            # The preview of someone who cannot load shows what they could propose.
            allowing = [operation, PROPOSING[operation]]
        else:
            allowing = [operation]
        return [one.on(resource) for one in allowing]
