"""Small workbooks in each of the three formats, from one description of their sheets."""

import io
import zipfile
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple
from xml.sax.saxutils import escape

import openpyxl
import xlwt
from openpyxl.utils.datetime import MAC_EPOCH


class Shown(NamedTuple):
    """A value, its number format, and the text that a spreadsheet shows for the two."""

    value: object
    format: str
    text: str


class Error(str):
    pass


@dataclass
class Sheet:
    """Each merge is its first and last row, and its first and last column, from 0."""

    rows: list
    name: str = "Folha"
    is_hidden: bool = False
    merges: list = field(default_factory=list)
    hidden_rows: tuple = ()
    hidden_column: int | None = None

    def cells(self):
        for row, cells in enumerate(self.rows):
            yield from ((row, column, c) for column, c in enumerate(cells) if c is not None)


def xlsx(*sheets, from_1904=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if from_1904:
        book.epoch = MAC_EPOCH
    for sheet in sheets:
        page = book.create_sheet(sheet.name)
        page.sheet_state = "hidden" if sheet.is_hidden else "visible"
        for row, column, cell in sheet.cells():
            value, code, _ = cell if isinstance(cell, Shown) else (cell, "General", "")
            page.cell(row + 1, column + 1, value).number_format = code
        for top, bottom, left, right in sheet.merges:
            page.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        for row in sheet.hidden_rows:
            page.row_dimensions[row + 1].hidden = True
        if sheet.hidden_column:
            page.column_dimensions[chr(ord("A") + sheet.hidden_column)].hidden = True
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls(*sheets, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    for sheet in sheets:
        page = book.add_sheet(sheet.name)
        page.visibility = int(sheet.is_hidden)
        for row, column, cell in sheet.cells():
            value, code, _ = cell if isinstance(cell, Shown) else (cell, "General", "")
            if isinstance(value, Error):
                page.row(row).set_cell_error(column, value.replace("#N/A", "#N/A!"))
            else:
                page.write(row, column, value, xlwt.easyxf(num_format_str=code))
        page.merged_ranges.extend(sheet.merges)
        for row in sheet.hidden_rows:
            page.row(row).hidden = True
        if sheet.hidden_column:
            page.col(sheet.hidden_column).hidden = True
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(*sheets, from_1904=False):
    return ods_of("".join(map(_table, sheets)))


def ods_of(tables):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    content = f"""<office:document-content {spaces}><office:automatic-styles>
<style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>
</office:automatic-styles><office:body><office:spreadsheet>{tables}</office:spreadsheet>
</office:body></office:document-content>"""
    mark = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": mark, "content.xml": content})


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def _table(sheet):
    spans = {
        (top, left): f' table:number-rows-spanned="{bottom - top + 1}"'
        f' table:number-columns-spanned="{right - left + 1}"'
        for top, bottom, left, right in sheet.merges
    }

    def cell(row, column, value):
        if (row, column) not in spans and any(
            top <= row <= bottom and left <= column <= right
            for top, bottom, left, right in sheet.merges
        ):
            return "<table:covered-table-cell/>"
        return ods_cell(value, spans.get((row, column), ""))

    rows = "".join(
        f"""<table:table-row{' table:visibility="collapse"' * (row in sheet.hidden_rows)}>"""
        + "".join(cell(row, column, value) for column, value in enumerate(cells))
        + "</table:table-row>"
        for row, cells in enumerate(sheet.rows)
    )
    if sheet.hidden_column:
        seen = f'<table:table-column table:number-columns-repeated="{sheet.hidden_column}"/>'
        rows = f'{seen}<table:table-column table:visibility="collapse"/>{rows}'
    style = ' table:style-name="hidden"' * sheet.is_hidden
    return f'<table:table table:name="{sheet.name}"{style}>{rows}</table:table>'


def ods_cell(cell, attributes=""):
    if cell is None:
        return f"<table:table-cell{attributes}/>"
    value, _, text = cell if isinstance(cell, Shown) else (cell, "", str(cell))
    if isinstance(value, Error):
        attributes += ' table:formula="of:=NA()"'
    elif isinstance(value, date):
        attributes += f' office:value-type="date" office:date-value="{value.isoformat()}"'
    elif not isinstance(value, str):
        attributes += f' office:value-type="float" office:value="{value}"'
    return f"<table:table-cell{attributes}><text:p>{escape(text)}</text:p></table:table-cell>"
