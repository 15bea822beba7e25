"""What a row of an inventory says of its place in the tree."""

import re
from dataclasses import dataclass
from sys import intern

from fnaa.formats.reading import Reference
from fnaa.formats.tables import cells
from fnaa.formats.tables.fields import PUBLIC, Field, first_value
from fnaa.formats.tables.targets import NAME
from fnaa.model.choices import choice_for
from fnaa.model.levels import level_of, rank_of

_NO_PARENT = ("", "0", "-", "-1")
_CODES = ("full", "", "shelfmark")
"""Of several columns of codes, the reference code is in the first of these types."""


Path = tuple[tuple[str, str], ...]
"""The level and title in each column that is named after a level."""


@dataclass(slots=True, eq=False)
class Unit:
    """The little of a row that is kept while the whole table is read."""

    line: int
    title: str
    level: str = ""
    id: str = ""
    own_code: str = ""
    slug: str = ""
    language: str = ""
    stated_parents: tuple[tuple[str, str], ...] = ()
    """Each with its column's type."""
    stated_depth: int | None = None
    path: Path = ()
    holder: tuple[str, str, str] = ("", "", "")
    """Its name, country and code."""
    creator: str = ""
    agency: str = ""
    is_private: bool = False

    parent: "Unit | None" = None
    outside: Reference | None = None
    """A parent that is not in the table."""
    is_made: bool = False
    """Whether it has no row, but only a title in other rows."""
    translates: "Unit | None" = None
    depth: int = 0
    position: int = 0
    parts: int = 0
    code: str = ""
    """In full, unless its parent is not in the table."""
    stem: str = ""
    """The nearest code, its own or one above, that its parts' codes can be built on."""
    identifier: str = ""


def _code_field(row: list[Field]) -> Field | None:
    """A shelf mark is the reference code only in a table that has no other."""
    codes = [field for field in row if field.target == "referenceCode"]
    codes = [field for field in codes if field.meaning.type != "shelfmark"] or codes
    codes.sort(key=lambda field: _CODES.index(field.meaning.type))
    return next((field for field in codes if field.value), None)


def level_in(row: list[Field]) -> str:
    levels = (field.value for field in row if field.target == "levelOfDescription")
    return next((one for one in levels if one and not re.fullmatch("other ?level", one, re.I)), "")


def unit_of(line: int, row: list[Field]) -> Unit:
    """The row's visibility has been settled."""
    code, depth, public = _code_field(row), first_value(row, "depth"), first_value(row, PUBLIC)
    is_draft = choice_for("status", first_value(row, "status")) == "draft"
    is_legacy = any(field.meaning.type == "legacyId" for field in row)
    name, country, holder_code = (first_value(row, "holder", t) for t in ("", "country", "code"))
    ancestors = [field for field in row if field.target == "ancestor"]
    if all(field.meaning.type for field in ancestors):
        ancestors.sort(key=lambda field: order_of(field.meaning.type) or 0)
    return Unit(
        line,
        " ".join(first_value(row, NAME).split())[:300],
        intern(level_in(row)),
        first_value(row, "otherIdentifiers", "legacyId")
        or first_value(row, "otherIdentifiers", ""),
        " ".join(code.value.split()) if code else "",
        first_value(row, "otherIdentifiers", "slug"),
        intern(first_value(row, f"{NAME}.language")),
        tuple(
            (intern(field.value), field.meaning.type)
            for field in row
            if field.target == "parent" and field.value not in _NO_PARENT
        ),
        int(depth[:6]) if depth.isdecimal() else None,
        tuple((f.meaning.type, intern(" ".join(f.value.split()))) for f in ancestors),
        (intern(name), intern(country), intern(holder_code)),
        intern(first_value(row, "creator")),
        # Each file numbers its own rows, whatever institution it is from.
        "legacyId"
        if is_legacy
        else intern(cells.split(first_value(row, "institutionIdentifiers"))[0]),
        public == "False" or (is_draft and not public),
    )


def order_of(level: str) -> float | None:
    """Like a rank, but a collection is a top and a box holds files."""
    known = level_of(level)
    return {"collection": 1.1, "recordgrp": 0.5, "storageUnit": 8.5}.get(known or "") or rank_of(
        level
    )
