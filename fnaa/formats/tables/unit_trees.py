"""An inventory's rows as a tree: each unit's parent, full code, identifier and privacy."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from fnaa.formats.tables import unit_parents
from fnaa.formats.tables.meanings import is_full_code
from fnaa.formats.tables.units import Unit
from fnaa.messages import Message
from fnaa.model.reference_codes import full_code, is_range

_BY_LEVEL_COLUMNS = Message(
    "The columns that are named after levels were taken for the units above each row, which is a "
    "guess. To correct it, map them, as in --map COLUMN=description."
)
_BY_ORDER = Message(
    "The tree is a guess from the order and the levels of the rows. To correct it, add a column "
    "Parent with the code of the unit above."
)


class Tree:
    """`targets` are those of the table's columns. `guesses` say what was guessed of the tree."""

    def __init__(self, rows: Iterable[Unit], targets: Collection[str | None]) -> None:
        self.guesses: list[str] = []
        self.uses_level_columns = False
        self.of_line = {unit.line: unit for unit in rows}
        units = self._placed(_without_translations(self.of_line.values()), targets)
        self.made: dict[int, list[Unit]] = defaultdict(list)
        for unit in units:
            if unit.is_made:
                self.made[unit.line].append(unit)
            if unit.parent:
                unit.parent.parts += 1
                unit.position = unit.parent.parts
        ordered = _from_the_top(units)
        for unit in ordered:
            _inherit(unit)
        _identify(ordered)

    def _placed(self, units: list[Unit], targets: Collection[str | None]) -> list[Unit]:
        if "depth" in targets:
            unit_parents.by_order(units, lambda unit: unit.stated_depth)
        if "parent" in targets:
            unit_parents.by_stated_parent(units)
        is_stated = "parent" in targets or "depth" in targets
        unit_parents.by_code(units, only_full=is_stated)
        if is_stated:
            return units
        if "ancestor" in targets and not any(is_full_code(unit.own_code) for unit in units):
            self.uses_level_columns = True
            units = unit_parents.by_level_columns(units)
            self.guesses += [_BY_LEVEL_COLUMNS] * any(unit.parent for unit in units)
        elif unit_parents.by_order(units, unit_parents.level_rank):
            self.guesses.append(_BY_ORDER)
        return units


def _without_translations(units: Iterable[Unit]) -> list[Unit]:
    """AtoM gives a description in another language as a further row with the same identifier."""
    found: list[Unit] = []
    for unit in units:
        if found and unit.id and unit.id == found[-1].id and unit.language != found[-1].language:
            unit.translates = found[-1]
            found[-1].is_private |= unit.is_private
        else:
            found.append(unit)
    return found


def _from_the_top(units: list[Unit]) -> list[Unit]:
    """Each unit after its parent, as far as a cycle allows."""
    ordered: dict[Unit, None] = {}
    for unit in units:
        line: dict[Unit, None] = {}
        above: Unit | None = unit
        while above and above not in ordered and above not in line:
            line[above], above = None, above.parent
        ordered.update(dict.fromkeys(reversed(line)))
    return [*ordered]


def _inherit(unit: Unit) -> None:
    above = unit.parent or Unit(0, "", depth=-1, agency=unit.agency)
    unit.depth, unit.agency = above.depth + 1, above.agency
    unit.is_private |= above.is_private
    unit.holder = unit.holder if any(unit.holder) else above.holder
    unit.code = unit.own_code
    if unit.own_code and not unit.outside:
        unit.code = full_code(unit.own_code, above.stem, *unit.holder[1:])
    unit.stem = unit.code if unit.code and not is_range(unit.own_code) else above.stem


def _identify(ordered: list[Unit]) -> None:
    """By its own identifier; else by a code that no other has; else by its parent and title."""
    codes = Counter((unit.outside, unit.code) for unit in ordered)
    met: Counter[str] = Counter()
    for unit in ordered:
        code, above = unit.code, unit.parent.identifier if unit.parent else ""
        if unit.id:
            unit.identifier = unit.id
        elif code and codes[unit.outside, code] == 1:
            unit.identifier = f"{unit.outside.identifier}#{code}" if unit.outside else code
        elif code or unit.parent or unit.outside or unit.parts:
            place = (
                above or (unit.outside and unit.outside.identifier) or (unit.holder, unit.creator)
            )
            known_by = repr((place, code, unit.title)).encode()
            digest = hashlib.blake2b(known_by, digest_size=10).hexdigest()
            met[digest] += 1
            unit.identifier = f"unit {digest} {met[digest]}"
