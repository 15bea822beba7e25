"""The binary workbooks of Excel 95 to 2003."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from fnaa.errors import Malformed
from fnaa.formats.tables.workbooks.grids import Grid, Merge, Row
from fnaa.formats.tables.workbooks.shown import Faulty, shown
from fnaa.messages import Message

SIGNATURE = b"\xd0\xcf\x11\xe0"
_LARGEST = 100_000_000
"""Bytes. The file is held whole, and its sheets are read one at a time."""


def grids(stream: IO[bytes]) -> Iterator[Grid]:
    import xlrd  # Few imports need it.

    if len(content := stream.read(_LARGEST + 1)) > _LARGEST:
        raise Malformed(
            Message(
                "An XLS file may have {limit:,} bytes at most. Save it as XLSX or CSV.",
                limit=_LARGEST,
            )
        )
    with _damage():
        book = xlrd.open_workbook(
            file_contents=_workbook_in(content),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
    for place in range(book.nsheets):
        with _damage():
            sheet = book.sheet_by_index(place)
        grid = Grid(sheet.name, bool(sheet.visibility), _rows(book, sheet))
        grid.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
        grid.hidden_columns = [range(n, n + 1) for n, c in sheet.colinfo_map.items() if c.hidden]
        for top, below, left, beyond in sheet.merged_cells:
            grid.add(Merge(top + 1, below, left, beyond - 1))
        yield grid
        book.unload_sheet(place)


class _Chains(dict[int, int]):
    """Each sector's next, given only once: xlrd would follow a damaged chain round for ever."""

    def __getitem__(self, sector: int) -> int:
        if sector not in self:
            raise IndexError(sector)
        return self.pop(sector)


def _workbook_in(content: bytes) -> bytes:
    from xlrd.compdoc import CompDoc

    container = CompDoc(content, logfile=io.StringIO())
    container.SSAT = _Chains(enumerate(container.SSAT))
    if any(entry.name == "EncryptedPackage" for entry in container.dirlist):
        raise ValueError("encrypted")
    if not (found := container.get_named_stream("Workbook") or container.get_named_stream("Book")):
        raise LookupError("no Workbook stream")
    return bytes(found)


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # xlrd checks little, so damage raises anything.
        if "encrypted" in str(error):
            raise Malformed(Message("The workbook has a password. Save it without one.")) from None
        raise Malformed(
            Message(
                "The file is an old Office file, but not a sound XLS workbook ({cause}). "
                "Save it as XLSX or CSV.",
                cause=str(error)[:200] or type(error).__name__,
            )
        ) from None


def _rows(book: Any, sheet: Any) -> Iterator[Row]:
    import xlrd
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Faulty.of(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return shown(bool(cell.value), None)
        if isinstance(cell.value, str):
            return cell.value
        found = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        code, value = found.format_str if found else None, cell.value
        if cell.ctype == xlrd.XL_CELL_DATE:
            epoch, is_duration = MAC_EPOCH if book.datemode else WINDOWS_EPOCH, "[h" in (code or "")
            try:
                value = from_excel(value, epoch, timedelta=is_duration)
            except (OverflowError, ValueError):
                return Faulty.of("#VALUE!")
        return shown(value, code, is_from_calc=book.user_name == "Calc")

    with _damage():
        for place in range(sheet.nrows):
            yield place + 1, [*map(text, sheet.row(place))]
