"""The query tree. Its values are checked and folded, and it knows nothing of CQL or SQL."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple


class Word(NamedTuple):
    """A folded word, perhaps with the masks `*` and `?`, perhaps anchored to an end."""

    text: str
    first: bool = False
    last: bool = False

    @property
    def is_masked(self) -> bool:
        return "*" in self.text or "?" in self.text


@dataclass(frozen=True)
class Words:
    """Words in one form of the name, or in a record's text.

    `elements` narrows either to some elements; empty means all of them.
    """

    words: tuple[Word, ...]
    in_names: bool
    elements: tuple[str, ...] = ()
    mode: Literal["all", "any", "adjacent", "whole"] = "all"
    fuzzy: bool = False
    phonetic: bool = False

    @property
    def is_approximate(self) -> bool:
        return self.fuzzy or self.phonetic


@dataclass(frozen=True)
class Dates:
    """A record's span against these days, which are numbers such as 17551101."""

    relation: Literal["within", "overlaps", "encloses", "outside", "<", "<=", ">", ">="]
    first: int
    last: int


@dataclass(frozen=True)
class InCentury:
    """Records whose known dates reach into a century. An open end counts for nothing."""

    century: str


@dataclass(frozen=True)
class Modified:
    """From `start` up to, but not including, `end`. Both are timestamps or their beginnings."""

    start: str
    end: str


@dataclass(frozen=True)
class Identified:
    """Folded, and matched whole; it may have masks."""

    value: str


@dataclass(frozen=True)
class OneRecord:
    key: int


@dataclass(frozen=True)
class OfKind:
    kind: str


@dataclass(frozen=True)
class OfType:
    """The value of the kind's own type element, such as `person` or `activity`."""

    value: str


@dataclass(frozen=True)
class InRole:
    role: str


@dataclass(frozen=True)
class RelatedTo:
    """Records with a relationship to the one that has this folded identifier."""

    identifier: str


@dataclass(frozen=True)
class MaintainedBy:
    """The key of an institution, or of one merged into it. With None, any institution."""

    institution: int | None = None


@dataclass(frozen=True)
class Heading:
    """Records filed under a letter; under any other character, those filed under no letter."""

    letter: str


@dataclass(frozen=True)
class WithWarnings:
    """Records whose quality report is not empty."""


@dataclass(frozen=True)
class AllOf:
    """With no parts, every record."""

    parts: tuple["Clause", ...] = ()


@dataclass(frozen=True)
class AnyOf:
    """With no parts, no record."""

    parts: tuple["Clause", ...] = ()


@dataclass(frozen=True)
class Not:
    part: "Clause"


Clause = (
    Words
    | Dates
    | InCentury
    | Modified
    | Identified
    | OneRecord
    | OfKind
    | OfType
    | InRole
    | RelatedTo
    | MaintainedBy
    | Heading
    | WithWarnings
    | AllOf
    | AnyOf
    | Not
)


class SortKey(NamedTuple):
    """Records with no value come last, unless `missing` says `low`, `high` or `omit`."""

    field: str
    descending: bool = False
    missing: str = "last"


@dataclass(frozen=True)
class Query:
    """With no sort keys, the order is by relevance, after the names that have the `beginning`."""

    clause: Clause = AllOf()
    sort: tuple[SortKey, ...] = ()
    beginning: str = ""

    def narrowed(self, *clauses: Clause) -> "Query":
        parts = tuple(clause for clause in (self.clause, *clauses) if clause != AllOf())
        return replace(self, clause=parts[0] if len(parts) == 1 else AllOf(parts))
