"""The one rule of who sees which record, as the SQL that every read includes."""

from dataclasses import dataclass
from functools import lru_cache

from fnaa.model.elements import Document, without_internal_notes
from fnaa.model.kinds import KINDS


@dataclass(frozen=True)
class Viewer:
    """The kinds whose public records a caller sees, those whose private ones too, and those whose
    internal notes."""

    kinds: frozenset[str]
    private_kinds: frozenset[str] = frozenset()
    internal_kinds: frozenset[str] = frozenset()

    def only(self, kind: str | None) -> "Viewer":
        if kind is None:
            return self
        return Viewer(
            self.kinds & {kind}, self.private_kinds & {kind}, self.internal_kinds & {kind}
        )

    def public_only(self) -> "Viewer":
        return Viewer(self.kinds)

    def sees(self, kind: str, public: bool) -> bool:
        """The rule for a record already in hand, whatever its state."""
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
    return f"{alias}.state = '{state}' AND {allowed}" if state else allowed


def visible_ends(viewer: Viewer, state: str | None = "live") -> str:
    """True for a relationship `l` whose ends, joined as `d` and `g`, the viewer sees."""
    return (
        f"(l.domain_key IS NULL OR {visible(viewer, 'd', state)}) "
        f"AND (l.range_key IS NULL OR {visible(viewer, 'g', state)})"
    )
