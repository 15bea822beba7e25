"""A row's cells with their meanings, and turning everyday ones into those of our own tables."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from fnaa.errors import Invalid
from fnaa.formats.tables import cells
from fnaa.formats.tables.flags import flag_of, says_public
from fnaa.formats.tables.rows import TYPED, Cell, type_of
from fnaa.formats.tables.targets import NAME
from fnaa.formats.tables.vocabulary import Meaning
from fnaa.formats.tables.workbooks.shown import Faulty
from fnaa.messages import Message

PUBLIC = "publicEntity"
_ADDRESS = ("streetAddress", "postalCode", "city", "region", "country")
_UNTYPED = re.compile(rf"{NAME}|{PUBLIC}|.*\.(?:from|to|type)")


class Field(NamedTuple):
    meaning: Meaning
    header: str
    text: str

    @property
    def target(self) -> str:
        return self.meaning.target

    @property
    def value(self) -> str:
        return "|".join(cells.split(self.text)) if self.text else ""


def made(target: str, text: str, type_: str = "") -> Field:
    return Field(Meaning(target, type_), target, text)


def taken(row: list[Field], *targets: str) -> list[Field]:
    """Those of the targets, which leave the row."""
    found = [field for field in row if field.meaning.target in targets]
    if found:
        row[:] = [field for field in row if field.meaning.target not in targets]
    return found


def first_value(row: Iterable[Field], target: str, type_: str | None = None) -> str:
    for field in row:
        meaning = field.meaning
        if meaning.target == target and type_ in (None, meaning.type) and (value := field.value):
            return value
    return ""


def as_cell(field: Field) -> Cell:
    meaning, header, text = field
    type_ = meaning.type
    is_plain = not type_ or _UNTYPED.fullmatch(meaning.target) or type_of(header) == type_
    return meaning.target, header if is_plain else TYPED + type_, text


def steps_for(
    known: list[Meaning], has_containers_named: bool
) -> list[Callable[[list[Field]], None]]:
    """What each row of a table with these columns needs."""
    targets, types = {one.target for one in known}, {one.type for one in known}
    needed = {
        settle_visibility: PUBLIC in targets,
        _join_address: not types.isdisjoint(_ADDRESS),
        _name_containers: "container" in types and not has_containers_named,
    }
    return [step for step, is_needed in needed.items() if is_needed]


def _join_address(row: list[Field]) -> None:
    """An institution's address is one entry of several lines, and anyone else's is one place."""
    for target, type_, between in (
        ("holdingEntity.addresses", "", "\n"),
        ("places", "address", ", "),
    ):
        if parts := [f for f in row if f.target == target and f.meaning.type in _ADDRESS]:
            parts.sort(key=lambda part: _ADDRESS.index(part.meaning.type))
            text = between.join(part.text.strip() for part in parts if part.text.strip())
            row[:] = [*(field for field in row if field not in parts), made(target, text, type_)]


def _name_containers(row: list[Field]) -> None:
    """A number in the column `Box` is `Box 3`."""
    for place, field in enumerate(row):
        if field.meaning.type == "container" and field.text.strip()[:1].isdecimal():
            row[place] = field._replace(text=f"{field.header} {field.text.strip()}")


def settle_visibility(row: list[Field]) -> None:
    """Whichever column withholds a row has the last word."""
    said = [(field, _is_public(field)) for field in taken(row, PUBLIC)]
    said.sort(key=lambda one: (one[1] is not False, one[1] is None, bool(one[0].meaning.type)))
    for field, is_public in said[:1]:
        # Another system's word for published does not undo `--private`.
        header = "publicationStatus" if field.meaning.type else PUBLIC
        row.append(Field(Meaning(PUBLIC), header, "" if is_public is None else str(is_public)))


def _is_public(field: Field) -> bool | None:
    if isinstance(field.text, Faulty):
        reason = Message("The cell that says whether the row is public has an error.")
        raise Invalid.at(PUBLIC, reason)
    if not (text := field.value):
        return None
    if field.meaning.type == "private":
        return (
            None if flag_of(text) is False or (says_public(text) and not flag_of(text)) else False
        )
    if (
        (is_public := says_public(text)) is None
        and not field.meaning.type
        and "status" not in field.header.lower()
    ):
        raise Invalid.at(PUBLIC, Message("expected true or false, not {value!r:.40}", value=text))
    return bool(is_public)
