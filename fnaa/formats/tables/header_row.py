"""Telling a table's header from the titles above it and the data below."""

import re
from collections.abc import Callable
from typing import NamedTuple

from fnaa.formats.tables.sheets import Row
from fnaa.formats.tables.vocabulary import meanings_in, readings_of
from fnaa.formats.tables.workbooks.shown import Merged
from fnaa.model.kinds import PRODUCING_ENTITIES

Strength = Callable[[list[str]], int]
"""How many of a row's cells are known headers; 0 unless one of them gives the name."""

_FIGURES = re.compile(r"[\W\d]*\d[\W\d]*")


class Header(NamedTuple):
    """`above` counts the rows before it, and `height` its own."""

    cells: list[str]
    above: int
    height: int = 1


def _filled(cells: list[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def find(head: list[Row], strength: Strength) -> Header | None:
    """A later row is the header only if what comes before it is narrower, or it is beyond doubt."""
    best, best_known, is_settled, widest = None, 0, False, 0
    for place, (line, cells) in enumerate(head):
        filled = _filled(cells)
        if _is_a_caption(filled):
            continue
        is_wider, widest = len(filled) > widest, max(widest, len(filled))
        if is_settled and not is_wider:
            continue
        if (known := strength(cells)) <= best_known - (is_wider and best_known == 1):
            continue
        has_figures = any(map(_FIGURES.fullmatch, filled))
        is_plain = known * 3 >= len(filled) * 2 and not has_figures
        is_set_apart = place < 2 or head[place - 1][0] < line - 1
        if best is None:
            fits = is_wider or (is_plain and (known > 2 or (known == widest and is_set_apart)))
            fits &= not place or not has_figures or known > 2
        else:
            fits = (is_wider or known > 3) and not has_figures and (is_plain or best_known < 2)
        if fits:
            best, best_known, is_settled = place, known, known > 2
    if best is None:
        return None
    cells = head[best][1]
    if best + 1 < len(head) and (both := _with_row_below(cells, head[best + 1][1], strength)):
        return Header(both, best, 2)
    if best and head[best - 1][0] == head[best][0] - 1:
        upper = head[best - 1][1]
        are_headers = strength(upper) == len(_filled(upper)) > 1
        both = _with_row_below(upper, cells, strength) if are_headers else None
        if both and strength(both) >= best_known:
            return Header(both, best - 1, 2)
    return Header(cells, best)


def _is_a_caption(filled: list[str]) -> bool:
    """As in `Title: | Inventory of the parish`."""
    return len(filled) > 1 and filled[0].endswith(":") and not filled[-1].endswith(":")


def _with_row_below(upper: list[str], lower: list[str], strength: Strength) -> list[str] | None:
    """Where `Dates` spans `Start` and `End`, the headers are `Dates Start` and `Dates End`."""
    width = max(len(upper), len(lower))
    upper = [cell.strip() for cell in upper] + [""] * (width - len(upper))
    lower = ["" if isinstance(c, Merged) else c.strip() for c in lower] + [""] * (
        width - len(lower)
    )
    spanned = [n for n in range(1, width) if lower[n] and not upper[n]]
    if not spanned or any(map(_FIGURES.fullmatch, lower)):
        return None
    both, group = [], ""
    for over, under in zip(upper, lower, strict=True):
        group = over or group
        both.append(_under(group, under) if under else over)
    return both if strength(both) > strength(upper) else None


def _under(group: str, header: str) -> str:
    """`Surname` under `Name` is a part, though `Name Surname` in one cell is the whole."""
    meanings = meanings_in((PRODUCING_ENTITIES.name,), header)
    is_part = any(one.target in ("surname", "forename") for one in meanings)
    is_of_name = {"name"} in readings_of(group) or {"full", "name"} in readings_of(group)
    return header if is_part and is_of_name else f"{group} {header}".strip()
