"""The building blocks from which `kinds` declares the records."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

Document = dict[str, Any]
"""A record, a block or a relationship in its JSON shape."""

Entry = dict[str, str]
"""One value of a repeatable element, with its qualifiers."""

QUALIFIERS = ("language", "script", "type", "uri", "dates", "from", "to", "note", "filesAs")
BOUNDS = ("earliest", "latest")
"""The days that the server derives for a dated entry."""

SERVER_SET = ("authorityRecordIdentifier", "revision", "created", "modified")
MAINTAINER = "maintainer"
"""The institution that answers for a record. It is served with the record, and is no element."""
INTERNAL_NOTES = "internalNotes"
"""The one element that is only for those who edit a record or decide its proposals."""


class Shape(Enum):
    ENTRIES = "entries"
    CHOICE = "choice"
    TEXT = "text"
    FLAG = "flag"
    BLOCK = "block"


class Content(Enum):
    """What the values of an entry list are, which decides how they are read and shown."""

    TERM = "term"
    PROSE = "prose"
    NAME = "name"
    DATE = "date"
    IDENTIFIER = "identifier"


@dataclass(frozen=True, eq=False)
class Element:
    """One element of description. `number` is its rule in its standard, where it has one.

    Every element added since the first release is `kept_if_omitted`: a client that cannot know of
    it must not clear it.
    """

    name: str
    area: str
    number: str = ""
    content: Content = Content.TERM
    shape: Shape = Shape.ENTRIES
    essential: bool = False
    choices: tuple[str, ...] = ()
    children: dict[str, "Element"] = field(default_factory=dict)
    kept_if_omitted: bool = False


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of record. `name` is its REST resource and its XML element."""

    name: str
    singular: str
    letter: str
    standard: str
    elements: dict[str, Element]
    type_element: str
    """The scalar that says what sort of entity, function or resource a record is."""
    date_element: str
    """The element that the `date` index searches."""

    def leaves(self, internal: bool = False) -> Iterator[tuple[str, Element]]:
        """Every element but the blocks, with its path, such as `holdingEntity.addresses`.

        The internal notes come only when asked for, so that nothing shows them by oversight.
        """
        for element in self.elements.values():
            if element.shape is not Shape.BLOCK and (internal or element.name != INTERNAL_NOTES):
                yield element.name, element
            for child in element.children.values():
                yield f"{element.name}.{child.name}", child

    def __repr__(self) -> str:
        return self.name


def value_at(document: Document, path: str) -> Any:
    """The value at a path from `Kind.leaves`, or None."""
    block, _, name = path.rpartition(".")
    return (document.get(block) or {}).get(name) if block else document.get(name)


def without_internal_notes(document: Document) -> Document:
    if INTERNAL_NOTES not in document:
        return document
    return {name: value for name, value in document.items() if name != INTERNAL_NOTES}


def names_of(kind: Kind, document: Document) -> list[str]:
    """Every form of the name, the authorised ones first."""
    return [
        entry["value"]
        for name, element in kind.elements.items()
        if element.content is Content.NAME
        for entry in document.get(name, ())
    ]


def name_of(document: Document) -> str:
    """The record's heading: its first authorised name, on one line."""
    return " ".join(document["authorizedFormsOfName"][0]["value"].split())
