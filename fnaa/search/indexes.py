"""The indexes that a query can name. Those of the elements come from the model."""

from dataclasses import dataclass
from enum import Enum, auto

from fnaa.model.elements import MAINTAINER, Content, Kind, Shape
from fnaa.model.kinds import KINDS, ROLE_BLOCKS

OUR_SET = "fnaa"
CONTEXT_SETS = {
    OUR_SET: ("info:srw/cql-context-set/fnaa/1.0",),
    "cql": (
        "info:srw/cql-context-set/1/cql-v1.2",
        "info:srw/cql-context-set/1/cql-v1.1",
        "info:srw/cql-context-set/1/cql-v2.0",
    ),
    "dc": (
        "info:srw/cql-context-set/1/dc-v1.1",
        "http://www.loc.gov/zing/cql/dc-indexes",
        "http://www.loc.gov/zing/cql/dc-indexes/v1.0",
        "http://purl.org/dc/elements/1.1",
    ),
    "bath": ("http://zing.z3950.org/cql/bath/2.0",),
    "rec": ("info:srw/cql-context-set/2/rec-1.1", "info:srw/cql-context-set/2/rec-1.0"),
    "sort": ("info:srw/cql-context-set/1/sort-v1.0",),
}
"""Each prefix, with the identifiers that a query may assign to it. The first is the usual one."""


class Covers(Enum):
    NAMES = auto()
    TEXT = auto()
    DATES = auto()
    MODIFIED = auto()
    IDENTIFIERS = auto()
    KIND = auto()
    TYPE = auto()
    ROLE = auto()
    RELATED = auto()
    MAINTAINER = auto()
    EVERYTHING = auto()


@dataclass(frozen=True)
class Index:
    """`names` has the index's own name first. One without a prefix is in our context set."""

    names: tuple[str, ...]
    covers: Covers
    elements: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    sorts_by: str = ""


def _index(names: str, covers: Covers, *elements: str, sorts_by: str = "") -> Index:
    return Index(tuple(names.split()), covers, elements, sorts_by=sorts_by)


def _element_indexes() -> dict[str, Index]:
    found = {}
    for kind in KINDS.values():
        for _, element in kind.leaves():
            name = element.name
            if name == kind.type_element:
                found[name] = Index((name,), Covers.TYPE, choices=element.choices, sorts_by="type")
            elif name == kind.date_element:
                found[name] = _index(name, Covers.DATES, name, sorts_by="date")
            elif element.content is Content.NAME:
                sorts_by = "name" if element.essential else ""
                found[name] = _index(name, Covers.NAMES, name, sorts_by=sorts_by)
            elif element.shape is not Shape.FLAG:
                found[name] = _index(name, Covers.TEXT, name)
    return found


NAME = _index("name nome dc.title bath.name", Covers.NAMES, sorts_by="name")
ALL_TEXT = _index(
    "cql.serverChoice cql.anywhere cql.keywords cql.anyIndexes cql.allIndexes", Covers.TEXT
)
INDEXES = (
    NAME,
    _index("authorizedName", Covers.NAMES, "authorizedFormsOfName", sorts_by="name"),
    _index("otherName", Covers.NAMES, "otherFormsOfName"),
    _index("date data dc.date", Covers.DATES, sorts_by="date"),
    _index(
        "identifier identificador rec.identifier dc.identifier authorityRecordIdentifier "
        "referenceCode",
        Covers.IDENTIFIERS,
        sorts_by="identifier",
    ),
    Index(("role",), Covers.ROLE, choices=("producing", *ROLE_BLOCKS)),
    Index(("kind",), Covers.KIND, choices=tuple(KINDS), sorts_by="kind"),
    _index("modified rec.lastModificationDate", Covers.MODIFIED, sorts_by="modified"),
    _index("related", Covers.RELATED),
    _index(MAINTAINER, Covers.MAINTAINER),
    ALL_TEXT,
    _index("cql.allRecords", Covers.EVERYTHING),
    *_element_indexes().values(),
)


def qualified(name: str) -> tuple[str, str]:
    """An index's context set and its name within it."""
    prefix, _, base = name.rpartition(".")
    return prefix or OUR_SET, base


_BY_NAME = {qualified(name.lower()): index for index in INDEXES for name in index.names}
# Clients often leave the prefix out: `title`, `allRecords`.
_BY_BASE = {base: index for (_, base), index in reversed(_BY_NAME.items())}


def find(context_set: str | None, base: str) -> Index | None:
    base = base.lower()
    return _BY_BASE.get(base) if context_set is None else _BY_NAME.get((context_set, base))


def for_kind(kind: Kind | None) -> list[Index]:
    """Without the indexes of elements that only other kinds have."""
    foreign = _element_indexes().keys() - {e.name for _, e in kind.leaves()} if kind else set()
    return [index for index in INDEXES if index.names[0] not in foreign]
