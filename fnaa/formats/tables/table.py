"""The rows under one header, as records, relationships or further names."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property

from fnaa.errors import Invalid, Malformed
from fnaa.formats.reading import Item, ReadOptions, SourceRecord
from fnaa.formats.tables import archivesspace, fields, inventories, meanings, rows
from fnaa.formats.tables.cells import CONTINUED
from fnaa.formats.tables.date_columns import join_dates, year_as_held
from fnaa.formats.tables.date_order import DateOrder
from fnaa.formats.tables.fields import Field, first_value
from fnaa.formats.tables.first_release import FirstReading
from fnaa.formats.tables.headings import PARTS, join_name
from fnaa.formats.tables.layouts import Reading, reading_as
from fnaa.formats.tables.meanings import OWN
from fnaa.formats.tables.sheets import Again, Row
from fnaa.formats.tables.targets import IGNORED, NAME, PLACING, ROLES
from fnaa.formats.tables.unit_trees import Tree
from fnaa.formats.tables.units import Unit, unit_of
from fnaa.formats.tables.vocabulary import Meaning
from fnaa.formats.tables.workbooks.shown import Faulty
from fnaa.messages import Message
from fnaa.model.choices import choice_for
from fnaa.model.elements import SERVER_SET, Content
from fnaa.model.identifiers import key_of, resource_of_key
from fnaa.model.kinds import EXTERNAL_RESOURCES, KINDS, RELATIONSHIPS

_ERROR = re.compile(
    r"#(?:REF!|N/[AD]|N/?A!?|DIV/0!|VAL(?:UE|OR|EUR)!|¡\w+!|(?:NAME|NOME?)\?|N[UÚ][ML]\w?!)"
)
"""As a spreadsheet saves its errors in a text file."""
_NULL = re.compile(r"(?<![^|])NULL(?![^|])")
"""As a database writes an empty cell, and AtoM an empty place in a list."""
_CODES = ("otherIdentifiers", "corporateBodyIdentifiers", "referenceCode", "parent")
_NO_CODE = re.compile(r"[-–—?]+|n/[ad]|s/n\.?[º°]?|s/ ?cota|sem cota|none", re.I)
"""Written for want of a code. The rows that have it are not one record."""
_DATED = re.compile(r".*\.(?:from|to|dates)|startDate|endDate")
_DATES = {path for kind in KINDS.values() for path, e in kind.leaves() if e.content is Content.DATE}
_OWN_IDENTIFIERS = ("", "legacyId")


class Table:
    def __init__(self, reading: Reading, body: Iterable[Row], options: ReadOptions) -> None:
        self.reading, self.options, self.headers = reading, options, reading.headers
        self.resource, self.targets = reading.resource, reading.layout.targets
        self.body = Again(lambda: _until_it_breaks(body))
        known = [one for one in reading.meanings if one]
        self.is_export = {*SERVER_SET[:2]} <= {*self.targets}
        self.constants = [
            Field(meaning, "", text)
            for name, text in options.constants.items()
            if (meaning := meanings.of_name(self.resource, name))
        ]
        known += [field.meaning for field in self.constants]
        self.dated = {
            place: header
            for place, (header, target) in enumerate(zip(self.headers, self.targets, strict=True))
            if target and (target in _DATES or _DATED.fullmatch(target)) and not self.is_export
        }
        self.order = DateOrder(self.dated, self.body)
        self.date_path = KINDS[self.resource].date_element if self.resource in KINDS else ""
        ends = [f"{self.date_path}.{name}" for name in ("from", "to", "type")]
        self.has_date_ends = any(
            one.part or (one.target in ends and one.section != OWN) for one in known
        )
        self.has_name_parts = any(one.target in PARTS for one in known)
        self.has_typed_identifiers = any(
            one.target == "otherIdentifiers" and one.type not in _OWN_IDENTIFIERS for one in known
        )
        self.is_coded = self.resource == EXTERNAL_RESOURCES.name and archivesspace.is_template(
            self.headers
        )
        is_ours = any(one.section == OWN and one.target in (NAME, SERVER_SET[0]) for one in known)
        placing = (*PLACING, *(() if is_ours else ["levelOfDescription"]))
        is_of_resources = self.resource == EXTERNAL_RESOURCES.name
        self.is_inventory = is_of_resources and any(one.target in placing for one in known)
        self.has_units = is_of_resources and (
            self.is_inventory or any(one.target in ROLES[self.resource] for one in known)
        )
        self.steps = fields.steps_for(known, has_containers_named=self.is_coded)
        self.first = FirstReading(self.resource, self.headers, options)
        self._of_other_kinds: dict[str, Table] = {}

    @cached_property
    def tree(self) -> Tree:
        return Tree(self._units(), self.targets)

    def _units(self) -> Iterator[Unit]:
        for line, cells in self.body:
            row = self._fields(self._cleaned(cells, []), self.reading.meanings)
            try:
                fields.settle_visibility(row)
            except Invalid:
                row.append(fields.made(fields.PUBLIC, "False"))
            yield unit_of(line, row)

    def is_too_deep(self, line: int) -> bool:
        depth = self.options.depth
        return bool(depth and self.has_units and self.tree.of_line[line].depth >= depth)

    def units_above(self, line: int) -> list[SourceRecord]:
        """Those that have no row, and that this row is the first to name."""
        made = self.tree.made.get(line, ()) if self.has_units else ()
        depth = self.options.depth
        return [inventories.record_of(unit) for unit in made if not depth or unit.depth < depth]

    def item(self, line: int, cells: list[str], warnings: list[str]) -> Item:
        """What is odd in the row is added to `warnings`."""
        if (other := self._of_its_kind(cells)) is not self:
            return other.item(line, cells, warnings)
        formerly = [] if self.is_export else self.first.cells(cells)
        cells = self._cleaned(cells, warnings)
        self.order.apply(cells)
        row = self._fields(cells, self._meanings_for(cells))
        if self.resource not in KINDS:
            return rows.item_from(self.resource, [*map(fields.as_cell, row)], line)
        for step in self.steps:
            step(row)
        unit = self.tree.of_line[line] if self.has_units else None
        if unit:
            rows.require_text(field.text for field in row)
        if unit and unit.translates:
            return inventories.translation(unit, unit.translates)
        relations = inventories.relations_in(row, unit) if unit else []
        if self.has_name_parts:
            join_name(row)
        if self.has_date_ends:
            join_dates(row, self.date_path, warnings)
        if unit:
            inventories.as_elements(row, unit, self.tree)
        elif self.has_typed_identifiers:
            row.sort(
                key=lambda f: (
                    f.target == "otherIdentifiers" and f.meaning.type not in _OWN_IDENTIFIERS
                )
            )
        if self.is_inventory and "resourceType" not in (field.target for field in row):
            row.append(fields.made("resourceType", "archivalMaterial"))
        named = [*map(fields.as_cell, row)]
        if not isinstance(item := rows.item_from(self.resource, named, line), SourceRecord):
            return item
        item.relations = relations
        if unit and SERVER_SET[0] not in item.document:
            inventories.complete(item, unit, self.targets)
        elif self.has_typed_identifiers and not _has_own_identifier(row):
            # Another table may give the same tax number or VIAF, and must not overwrite this one.
            item.identifier, item.agency = "", first_value(row, "institutionIdentifiers")
        if formerly != named and (former := self.first.record(formerly, line)):
            is_same = item.identifier and (item.identifier, item.agency) == (
                former.identifier,
                former.agency,
            )
            item.formerly = None if is_same else former
        return item

    def _cleaned(self, cells: list[str], warnings: list[str]) -> list[str]:
        cells = [*cells]
        for place, (header, target, cell) in enumerate(
            zip(self.headers, self.targets, cells, strict=False)
        ):
            if target in (None, IGNORED):
                continue
            if cell[:1] == "#" and not self.is_export and _ERROR.fullmatch(cell):
                cell = cells[place] = Faulty.of(cell)
            if isinstance(cell, Faulty):
                warnings.append(_said_of(cell, header))
            elif "NULL" in cell and (self.has_units or cell == "NULL") and not self.is_export:
                cells[place] = _NULL.sub("", cell)
            elif target in _CODES and not self.is_export and _NO_CODE.fullmatch(cell.strip()):
                cells[place] = ""
            elif place in self.dated:
                cells[place] = year_as_held(cell)
        return cells

    def _fields(self, cells: list[str], found: list[Meaning | None]) -> list[Field]:
        row: list[Field] = []
        by_header = dict(zip(self.headers, cells, strict=False)) if self.is_coded else {}
        for header, meaning, cell in zip(self.headers, found, cells, strict=False):
            if header.endswith(CONTINUED) and row:
                row[-1] = row[-1]._replace(text=row[-1].text + cell.removeprefix("…"))
            elif meaning and meaning.target != IGNORED:
                if by_header and cell.strip():
                    meaning, cell = archivesspace.qualified(by_header, header, meaning, cell)
                row.append(Field(meaning, header, cell))
        return row + self.constants

    def _of_its_kind(self, cells: list[str]) -> "Table":
        """One of our own identifiers tells the kind better than the headers can."""
        if SERVER_SET[0] not in self.targets:
            return self
        key = key_of(dict(zip(self.targets, cells, strict=False)).get(SERVER_SET[0]))
        if not key or (resource := resource_of_key(key)) in (self.resource, RELATIONSHIPS):
            return self
        if resource not in self._of_other_kinds:
            reading = reading_as(resource, self.headers, self.options, ())
            self._of_other_kinds[resource] = Table(reading, self.body, self.options)
        return self._of_other_kinds[resource]

    def _meanings_for(self, cells: list[str]) -> list[Meaning | None]:
        """Among holding institutions, a person who has only an address is none."""
        found = self.reading.meanings
        if not self._not_holding:
            return found
        row = self._fields(cells, found)
        if choice_for("entityType", first_value(row, "entityType")) not in ("person", "family"):
            return found
        row = self._fields(cells, self._not_holding)
        is_holder = any(field.target.startswith("holdingEntity") and field.value for field in row)
        return found if is_holder else self._not_holding

    @cached_property
    def _not_holding(self) -> list[Meaning | None]:
        if not any(one and one.section == "contacts" for one in self.reading.meanings):
            return []
        return meanings.resolved(self.resource, self.headers, self.options.columns)


def _until_it_breaks(body: Iterable[Row]) -> Iterator[Row]:
    """For a look ahead. The pass that loads the rows reports the break."""
    with suppress(Malformed):
        yield from body


def _has_own_identifier(row: list[Field]) -> bool:
    own = (first_value(row, "otherIdentifiers", type_) for type_ in _OWN_IDENTIFIERS)
    return bool(first_value(row, SERVER_SET[0])) or any(own)


def _said_of(cell: Faulty, header: str) -> Message:
    if not cell.error:
        return Message(
            "The formula in the column {header} has no result, so it counts as empty. Open the "
            "workbook and save it again.",
            header=header,
        )
    return Message(
        "The cell in the column {header} shows the error {error}, so it counts as empty.",
        header=header,
        error=cell.error,
    )
