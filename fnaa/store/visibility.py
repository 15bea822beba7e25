"""The one rule of who sees which record, as the SQL that every read includes."""

from dataclasses import dataclass, replace
from functools import lru_cache

from fnaa.model.elements import Document, without_internal_notes
from fnaa.model.kinds import KINDS

JOIN_ENDS = "LEFT JOIN records d ON d.key = l.domain_key LEFT JOIN records g ON g.key = l.range_key"
"""The ends of a relationship `l`, under the names that `visible_ends` expects."""


@dataclass(frozen=True)
class Viewer:
    """The kinds whose public records a caller sees, those whose private ones too, and those whose
    internal notes. `own` is what they see of the records that `institution` maintains, where
    that is more.
    """

    kinds: frozenset[str]
    private_kinds: frozenset[str] = frozenset()
    internal_kinds: frozenset[str] = frozenset()
    institution: int | None = None
    own: "Viewer | None" = None

    def at(self, maintainer: int | None) -> "Viewer":
        """As it sees a record with this maintainer."""
        return self.own if self.own and maintainer == self.institution else self

    def with_own(self, institution: int | None, own: "Viewer | None") -> "Viewer":
        is_more = institution and own and own != self
        return replace(self, institution=institution, own=own) if is_more else self

    def kept_to(self, kinds: frozenset[str]) -> "Viewer":
        kept = Viewer(self.kinds & kinds, self.private_kinds & kinds, self.internal_kinds & kinds)
        return kept.with_own(self.institution, self.own and self.own.kept_to(kinds))

    def only(self, kind: str | None) -> "Viewer":
        return self if kind is None else self.kept_to(frozenset({kind}))

    def public_only(self) -> "Viewer":
        return Viewer(self.kinds).with_own(self.institution, self.own and Viewer(self.own.kinds))

    def whether_public_or_not(self) -> "Viewer":
        """Sees every record that it would if they were all public."""
        own = self.own and self.own.whether_public_or_not()
        return Viewer(self.kinds, self.kinds).with_own(self.institution, own)

    def insider_only(self) -> "Viewer":
        """Sees only the records that it would if they were all private."""
        own = self.own and self.own.insider_only()
        return Viewer(frozenset(), self.private_kinds).with_own(self.institution, own)

    @property
    def sees_any_private(self) -> bool:
        return bool((self.own or self).private_kinds)

    def sees_all_of(self, other: "Viewer") -> bool:
        """Every record that the other does, internal notes aside."""
        pairs = [(self, other), (self.at(other.institution), other.own or other)]
        return all(a.kinds >= b.kinds and a.private_kinds >= b.private_kinds for a, b in pairs)

    def sees(self, kind: str, public: bool) -> bool:
        """The rule for a record already in hand, whatever its state. Ask `at` its maintainer."""
        return kind in self.private_kinds or (public and kind in self.kinds)

    def sees_internal_notes(self, kind: str) -> bool:
        return kind in self.internal_kinds

    def shown(self, kind: str, document: Document) -> Document:
        """What the viewer may read of a record that they see."""
        return document if self.sees_internal_notes(kind) else without_internal_notes(document)


EVERYTHING = Viewer(frozenset(KINDS), frozenset(KINDS), frozenset(KINDS))
PUBLIC = Viewer(frozenset(KINDS))
NOTHING = Viewer(frozenset())


def _among(alias: str, kinds: frozenset[str]) -> str:
    if len(kinds) in (0, len(KINDS)):
        return "TRUE" if kinds else "FALSE"
    letters = ",".join(f"'{KINDS[kind].letter}'" for kind in sorted(kinds))
    return f"{alias}.kind IN ({letters})"


@lru_cache(maxsize=1024)
def visible(viewer: Viewer, alias: str = "r", state: str | None = "live") -> str:
    """True for the rows of `records` that the viewer sees; with no state, in any."""
    allowed = f"{alias}.public AND {_among(alias, viewer.kinds)}"
    if viewer.private_kinds:
        allowed = f"({allowed} OR {_among(alias, viewer.private_kinds)})"
    if viewer.own:
        its = visible(viewer.own, alias, None)
        # With no maintainer the comparison is null, which NOT would leave null.
        allowed = f"({allowed} OR ({alias}.maintainer = {viewer.institution:d} AND {its}) IS TRUE)"
    return f"{alias}.state = '{state}' AND {allowed}" if state else allowed


def visible_ends(viewer: Viewer, state: str | None = "live") -> str:
    """True for a relationship `l` whose ends, joined as `d` and `g`, the viewer sees."""
    return (
        f"(l.domain_key IS NULL OR {visible(viewer, 'd', state)}) "
        f"AND (l.range_key IS NULL OR {visible(viewer, 'g', state)})"
    )
