"""What every reader takes and gives. The importer knows nothing else about formats."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO, Any

from fnaa.model.elements import Document, Entry, Kind

Columns = tuple[tuple[str, str], ...]
"""The target and header of each column of a table. A row says nothing of any other element."""
RELATION_COLUMN = "relation:"
"""With a relationship type after it, the target of a column that states relations."""
FAR_ENTITY_TYPE = "entityType"
"""Among a relation's attributes, what sort of entity the other is. A named end keeps it."""


@dataclass(frozen=True)
class ReadOptions:
    """`columns` maps a table's headers to elements; `constants` give every row a value.

    `depth` is how many levels of a finding aid are read, its top included. `kind` says what a
    table's rows are, where its headers would tell otherwise.
    """

    format: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    depth: int | None = None
    kind: str | None = None


@dataclass(frozen=True)
class Source:
    """One file, from a folder, a zip archive or an upload. Each `open` starts from the top."""

    name: str
    open: Callable[[], IO[bytes]]
    size: int = 0
    options: ReadOptions = field(default_factory=ReadOptions)
    beside: Callable[[str], "Source | None"] = field(default=lambda _: None, kw_only=True)
    """Finds a file by its path from this one's folder, and never outside that folder."""


@dataclass(frozen=True)
class Reference:
    """How a source points to a record that may not be here yet.

    `identifier` is the other record's source identifier, under the same agency as the record
    that points to it, or any identifier it is known by. A reference that finds no record is
    kept as a named end.
    """

    identifier: str = ""
    name: str = ""
    uri: str = ""


@dataclass
class Relation:
    """A relationship as one record states it. That record is the domain, unless `inverse`.

    `outline` is what the source says of a related resource or function. It becomes a record
    of its own when the reference finds none. With `by_name`, a sure match of the name is tried
    next. An `expected` record is one that the same source should describe.
    """

    type: str
    other: Reference
    inverse: bool = False
    attributes: dict[str, Any] = field(default_factory=dict)
    outline: Document | None = None
    by_name: bool = False
    expected: bool = False


@dataclass
class SourceRecord:
    """A record as read. It is recognised again by `identifier` together with `agency`.

    `document` has the JSON shape, without derived bounds. A reader sets `publicEntity` only
    where the source says so. `warnings` name what was odd and whatever was not mapped.

    A record with a `turn` waits for those of earlier turns, in any file, because it refers to
    them. A `stand_in` gives way to a record that already has its identifier. `envelope` is the
    identifier of the OAI-PMH header that it came under, by which a `Deletion` finds it later.

    `formerly` is the record as the first release read it, where it would be known by something
    else now, so that loading the file again makes no double.
    """

    kind: Kind
    document: Document
    identifier: str = ""
    agency: str = ""
    line: int | None = None
    relations: list[Relation] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    format: str = ""
    turn: int = 0
    stand_in: bool = False
    envelope: str = ""
    columns: Columns | None = None
    formerly: "SourceRecord | None" = None


@dataclass
class SourceRelationship:
    """A relationship that stands by itself in a file."""

    type: str
    domain: Reference
    range: Reference
    attributes: dict[str, Any] = field(default_factory=dict)
    agency: str = ""
    line: int | None = None
    warnings: list[str] = field(default_factory=list)
    columns: Columns | None = None
    private_ends: tuple[Reference, ...] = ()
    served: Document = field(default_factory=dict)
    """Its `identifier`, `revision` and `created`, where it is from a registry like ours."""


@dataclass
class Supplement:
    """Entries that a file lists apart from their record, such as other names or index terms.

    The record is known by its identifier under `agency`, or else by its authorised name.
    """

    kind: Kind
    of: Reference
    element: str
    entries: list[Entry]
    agency: str = ""
    line: int | None = None
    warnings: list[str] = field(default_factory=list)


@dataclass
class SourceType:
    """A type of relationship that another registry defined."""

    document: Document
    line: int | None = None


@dataclass
class Deletion:
    """An OAI-PMH header that says its source no longer offers what came under `envelope`."""

    envelope: str
    line: int | None = None


@dataclass
class Refused:
    """A record or file that could not be understood."""

    reason: str
    line: int | None = None


@dataclass
class Skipped:
    """Something that is well understood and is no record of ours."""

    reason: str
    line: int | None = None


Item = SourceRecord | SourceRelationship | Supplement | SourceType | Deletion | Refused | Skipped
Reader = Callable[[Source], Iterator[Item]]
"""Streams a file. It may raise `Malformed` where the file breaks; earlier items still load."""
