"""Office Open XML workbooks."""

import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from fnaa.errors import Malformed
from fnaa.formats import safe_xml
from fnaa.formats.tables.workbooks.grids import MOST_ROWS, Grid, Merge, Row
from fnaa.formats.tables.workbooks.shown import Faulty, shown
from fnaa.messages import Message
from fnaa.messages.causes import cause_of

_PROPERTIES = "docProps/app.xml"
_DAMAGE = (zipfile.BadZipFile, zlib.error, LookupError, ValueError, TypeError, SyntaxError, OSError)


def grids(stream: IO[bytes], archive: zipfile.ZipFile) -> Iterator[Grid]:
    from openpyxl import load_workbook  # Slow to import.

    with _damage(), warnings.catch_warnings(action="ignore"):
        workbook = load_workbook(stream, read_only=True, data_only=True)
    for sheet in workbook.worksheets:
        # Some programs state the size of a sheet wrongly.
        sheet.reset_dimensions()
        grid = Grid(sheet.title, sheet.sheet_state != "visible")
        grid.rows = _rows(sheet, archive, grid)
        yield grid


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, AttributeError, EOFError, RuntimeError) as error:
        raise Malformed(
            Message("Not a sound XLSX workbook: {cause}", cause=cause_of(error))
        ) from None


def _rows(sheet: Any, archive: zipfile.ZipFile, grid: Grid) -> Iterator[Row]:
    with _damage():
        with archive.open(sheet._worksheet_path) as part:
            uncalculated = _note_layout(part, grid)
        rows, is_from_calc = sheet.iter_rows(), _is_from_calc(archive)
        for number in range(1, MOST_ROWS + 1):
            with warnings.catch_warnings(action="ignore"):
                if (row := next(rows, None)) is None:
                    return
            cells = [_text(cell, is_from_calc) for cell in row]
            for column in uncalculated.get(number, ()):
                cells[column : column + 1] = [Faulty.of("")]
            yield number, cells
        raise Malformed(Message("The sheet has more rows than a workbook can."), MOST_ROWS)


def _is_from_calc(archive: zipfile.ZipFile) -> bool:
    if _PROPERTIES not in archive.namelist():
        return False
    with archive.open(_PROPERTIES) as part:
        return b"LibreOffice" in part.read(4096)


def _text(cell: Any, is_from_calc: bool) -> str:
    if cell.value is not None and cell.data_type == "e":
        return Faulty.of(str(cell.value))
    is_text = cell.value is None or isinstance(cell.value, str)
    return shown(cell.value, None if is_text else cell.number_format, is_from_calc)


def _note_layout(part: IO[bytes], grid: Grid) -> dict[int, list[int]]:
    """What openpyxl does not tell while it streams. Gives the formulas that have no result."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    uncalculated: dict[int, list[int]] = {}
    number = 0
    for node in safe_xml.outermost(part, ("col", "row", "mergeCell")):
        is_hidden = node.get("hidden") in ("1", "true")
        if safe_xml.local_name(node) == "col":
            if is_hidden:
                grid.hidden_columns.append(range(int(node.get("min")) - 1, int(node.get("max"))))
            continue
        if safe_xml.local_name(node) == "mergeCell":
            left, top, right, bottom = range_boundaries(node.get("ref", ""))
            if left and top and right and bottom:
                grid.add(Merge(top, bottom, left - 1, right - 1))
            continue
        number = int(float(node.get("r", number + 1)))
        if is_hidden:
            grid.hidden_rows.add(number)
        for cell in (formula.getparent() for formula in node.iter("{*}f")):
            if not cell.findtext("{*}v") and cell.get("t", "n") == "n" and cell.get("r"):
                column = coordinate_to_tuple(cell.get("r"))[1]
                uncalculated.setdefault(number, []).append(column - 1)
    return uncalculated
