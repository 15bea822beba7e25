"""Writing a table of any length, with only the columns that it uses."""

import csv
import io
import json
import tempfile
from collections.abc import Iterable, Iterator
from typing import IO

from fnaa.formats.tables import columns, rows
from fnaa.formats.tables.cells import CONTINUED, defused
from fnaa.model.elements import QUALIFIERS, SERVER_SET, Document
from fnaa.model.kinds import RELATIONSHIPS

MEDIA_TYPES = {
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_LONGEST_CELL = 16_000
"""Excel holds 32,767 UTF-16 units, and a character may take two."""


def write_rows(output: IO[bytes], format_name: str, title: str, table: Iterable[list[str]]) -> None:
    if format_name == "xlsx":
        _write_workbook(output, title, table)
        return
    # Without the byte-order mark, Excel misreads the accents.
    text = io.TextIOWrapper(output, "utf-8-sig", newline="")
    csv.writer(text, delimiter="\t" if format_name == "tsv" else ",").writerows(
        map(defused, row) for row in table
    )
    text.detach()


def _write_workbook(output: IO[bytes], title: str, table: Iterable[list[str]]) -> None:
    from openpyxl import Workbook  # Slow to import.
    from openpyxl.cell import WriteOnlyCell

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet(title)
    sheet.freeze_panes = "A2"
    for row in table:
        written = [WriteOnlyCell(sheet, defused(text) or None) for text in row]
        for cell in written:
            # As text, so that a year or a code typed later is not turned into a date.
            cell.number_format, cell.data_type = "@", "s" if cell.value else "n"
        sheet.append(written)
    workbook.save(output)


def write_template(output: IO[bytes], format_name: str, resource: str) -> None:
    headers = [target for target in columns.targets(resource) if target not in SERVER_SET]
    if resource == RELATIONSHIPS:
        headers = [
            "type",
            "domain",
            "domainName",
            "range",
            "rangeName",
            "attributes.dates",
            "attributes.description",
        ]
    write_rows(output, format_name, resource, [headers])


def write_table(
    output: IO[bytes], format_name: str, resource: str, documents: Iterable[Document]
) -> int:
    with tempfile.TemporaryFile("w+", encoding="utf-8") as spool:
        longest: dict[str, int] = {}
        count = 0
        for document in documents:
            count += 1
            row = rows.row_of(resource, document)
            for target, cell in row.items():
                longest[target] = max(longest.get(target, 0), len(cell))
            spool.write(json.dumps(row) + "\n")
        spool.seek(0)
        known = [
            t + suffix
            for t in columns.targets(resource)
            for suffix in ("", *(f".{q}" for q in QUALIFIERS))
        ]
        order = dict.fromkeys([*(t for t in known if t in longest), *longest])
        widths = {t: -(-longest[t] // _LONGEST_CELL) if format_name == "xlsx" else 1 for t in order}
        write_rows(output, format_name, resource, _laid_out(map(json.loads, spool), widths))
    return count


def _laid_out(table: Iterable[dict[str, str]], widths: dict[str, int]) -> Iterator[list[str]]:
    yield [target + CONTINUED * bool(n) for target, width in widths.items() for n in range(width)]
    for row in table:
        yield [
            piece
            for target, width in widths.items()
            for piece in _pieces(row.get(target, ""), width)
        ]


def _pieces(cell: str, count: int) -> list[str]:
    """A continuation starts with an ellipsis, so that it cannot be a formula."""
    if count == 1:
        return [cell]
    pieces = [cell[n * _LONGEST_CELL : (n + 1) * _LONGEST_CELL] for n in range(count)]
    return [pieces[0], *(piece and f"…{piece}" for piece in pieces[1:])]
