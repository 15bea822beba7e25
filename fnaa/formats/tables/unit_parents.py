"""Finding the unit above each row of an inventory, in whichever way the table tells it."""

import re
from collections.abc import Callable

from fnaa.formats.reading import Reference
from fnaa.formats.tables.meanings import is_full_code
from fnaa.formats.tables.units import Path, Unit, order_of
from fnaa.model.levels import level_of, may_contain
from fnaa.model.reference_codes import is_range
from fnaa.model.words import fold

_STEP, _ANY_STEP = re.compile(r"[/.]"), re.compile(r"[/.\s_-]")
_LEAF = 99


def _unique(units: list[Unit], key: Callable[[Unit], str]) -> dict[str, Unit | None]:
    """None stands for several."""
    found: dict[str, Unit | None] = {}
    for unit in units:
        if text := key(unit):
            found[text] = None if text in found else unit
    return found


def _code_key(code: str) -> str:
    return code.strip(" /.").casefold()


def by_stated_parent(units: list[Unit]) -> None:
    """A parent is given by its identifier, its code, its title or AtoM's slug."""
    ids = {unit.id: unit for unit in reversed(units)}
    codes = _unique(units, lambda unit: _code_key(unit.own_code))
    slugs = _unique(units, lambda unit: unit.slug)
    titles = _unique(units, lambda unit: fold(unit.title))
    has_ids = any(ids)

    def find(text: str, type_: str) -> Unit | None:
        if type_ == "slug":
            return slugs.get(text) or titles.get(fold(text))
        if text in ids or type_ or (has_ids and text.isdecimal()):
            return ids.get(text)
        return codes.get(_code_key(text)) or titles.get(fold(text))

    for unit in (unit for unit in units if unit.stated_parents and not unit.parent):
        found = [parent for one in unit.stated_parents if (parent := find(*one))]
        unit.parent = next((parent for parent in found if parent is not unit), None)
        # AtoM's and Archeevo's fonds hang from a root that is in no export.
        is_top = level_of(unit.level) in ("fonds", "collection")
        text, type_ = max(unit.stated_parents, key=lambda one: one[1] == "slug")
        if not (found or is_full_code(unit.own_code) or (is_top and text.isdecimal())):
            unit.outside = Reference(text, text.replace("-", " ") if type_ == "slug" else text)


def by_code(units: list[Unit], only_full: bool) -> None:
    """The unit whose code is the nearest beginning of its own."""
    codes = _unique(units, lambda unit: _code_key(unit.own_code))
    for unit in units:
        is_full, code = is_full_code(unit.own_code), _code_key(unit.own_code)
        if unit.parent or unit.outside or (only_full and not is_full) or is_range(unit.own_code):
            continue
        # Without levels, `12-A` is more likely beside `12` than inside it.
        steps = _ANY_STEP if unit.level or is_full else _STEP
        for step in reversed([*steps.finditer(code[:200])]):
            above = codes.get(_code_key(code[: step.start()]))
            is_peer = above and step[0] not in "/." and unit.level and above.level == unit.level
            if above and above is not unit and not is_peer and may_contain(above.level, unit.level):
                unit.parent = above
                break


def by_order(units: list[Unit], rank: Callable[[Unit], float | None]) -> bool:
    """Each row is part of the last one before it that ranks higher. Whether any was placed so."""
    line, is_used = list[tuple[float, Unit]](), False
    for unit in units:
        own = _LEAF if (stated := rank(unit)) is None else stated
        while line and line[-1][0] >= own:
            line.pop()
        if line and not (unit.parent or is_full_code(unit.own_code)):
            unit.parent, is_used = line[-1][1], True
        if stated is not None:
            line.append((own, unit))
    return is_used


def level_rank(unit: Unit) -> float | None:
    """An item holds nothing, even of an unknown level."""
    return None if level_of(unit.level) == "item" else order_of(unit.level)


def by_level_columns(units: list[Unit]) -> list[Unit]:
    """Columns such as `Fundo` and `Série` name the units above. Gives those along with the rows."""
    is_staircase = any(not unit.title and any(t for _, t in unit.path) for unit in units)
    described: dict[Path, Unit] = {}
    paths: list[Path] = []
    before: Path = ()
    for unit in units:
        first = next((n for n, (_, title) in enumerate(unit.path) if title), len(unit.path))
        before = (*before[:first], *unit.path[first:]) if is_staircase and before else unit.path
        path = tuple(step for step in before if step[1])
        is_itself = path and (
            (not unit.title and first < len(unit.path))
            or (unit.title == path[-1][1] and level_of(unit.level) == path[-1][0])
        )
        if is_itself and described.setdefault(path, unit) is unit:
            unit.level, unit.title, path = unit.level or path[-1][0], path[-1][1], path[:-1]
        paths.append(path)
    found = []
    for unit, path in zip(units, paths, strict=True):
        above = None
        for length, (level, title) in enumerate(path, 1):
            if path[:length] not in described:
                made = Unit(unit.line, title, level, holder=unit.holder, agency=unit.agency)
                made.parent, made.is_made, made.is_private = above, True, True
                found.append(described.setdefault(path[:length], made))
            above = described[path[:length]]
            # It is private only if all that names it is.
            above.is_private &= unit.is_private or not above.is_made
        unit.parent = unit.parent or above
        found.append(unit)
    return found
