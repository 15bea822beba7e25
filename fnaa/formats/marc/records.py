"""A library record of either family, apart from how a file holds it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from fnaa.formats.marc.non_sorting import unmarked

Subfields = list[tuple[str, str]]
"""Each code with its value, in order."""


class Field(NamedTuple):
    """A control field has `data`; any other has `subfields`."""

    tag: str
    subfields: Subfields
    indicators: str = "  "
    data: str = ""

    def values(self, codes: str) -> list[str]:
        """Without non-sorting marks, which only a name has a use for."""
        found = (unmarked(text).strip() for code, text in self.subfields if code and code in codes)
        return [value for value in found if value]

    def text(self, codes: str, separator: str = " ") -> str:
        return separator.join(self.values(codes))

    def first(self, codes: str) -> str:
        """The first value of the first of these codes that has one."""
        return next((value for code in codes for value in self.values(code)), "")

    def coded(self, code: str) -> str:
        """With its blanks, for a value that is read by position."""
        return next((value for own, value in self.subfields if own == code), "")


NO_FIELD = Field("", [])


@dataclass
class Record:
    """`place` is its line in XML, and its number in ISO 2709.

    `warnings` are about this record. `remarks` are true of many, so a file says each only once.
    """

    leader: str
    fields: list[Field]
    place: int = 0
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def all(self, *tags: str) -> list[Field]:
        return [own for own in self.fields if own.tag in tags]

    def get(self, tag: str) -> Field:
        return next((own for own in self.fields if own.tag == tag), NO_FIELD)

    def data(self, tag: str) -> str:
        return self.get(tag).data.strip()


def data_field(tag: str, *subfields: tuple[str, str | None], indicators: str = "  ") -> Field:
    """Without its empty subfields, and with each value on one line."""
    values = ((code, " ".join((value or "").split())) for code, value in subfields)
    return Field(tag, [(code, value) for code, value in values if value], indicators)


def record_of(leader: str, control: dict[str, str], fields: Iterable[Field]) -> Record:
    """With its fields in the order of their tags, and none that is empty."""
    filled = sorted((own for own in fields if own.subfields), key=lambda own: own.tag)
    return Record(leader, [*(Field(tag, [], data=data) for tag, data in control.items()), *filled])
