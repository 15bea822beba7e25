"""OpenDocument spreadsheets, which keep each cell's text beside its value."""

import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from itertools import takewhile

from fnaa.errors import Malformed
from fnaa.formats import safe_xml
from fnaa.formats.safe_xml import Events, Node, local_name
from fnaa.formats.sources import open_member
from fnaa.formats.tables.workbooks.grids import MOST_COLUMNS, MOST_ROWS, Grid, Merge, Row, is_filled
from fnaa.formats.tables.workbooks.shown import Faulty, Formatted, julian
from fnaa.messages import Message

CONTENT = "content.xml"

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ERROR = re.compile(r"#[\w/]+[!?]|#N/[AD]|Err(?:or?)?: ?\d+")
_BREAKS = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_WANTED = ("table-properties", "spreadsheet", "table", "table-column", "table-row")
_MOST_SPACES = 100
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?", re.IGNORECASE)
_DATE_PARTS = re.compile(r"\d+|[^\W\d_]{3,}")


def grids(archive: zipfile.ZipFile, limit: int) -> Iterator[Grid]:
    """`limit` bounds the characters and cells that repeated ones come to."""
    if CONTENT not in archive.namelist() or _is_encrypted(archive):
        raise Malformed(Message("The workbook has a password. Save it without one."))
    hidden, reader, is_spreadsheet = set(), _Reader(limit), False
    with open_member(archive, archive.getinfo(CONTENT)) as part:
        events = safe_xml.events(part, _WANTED)
        for event, node in events:
            is_spreadsheet |= local_name(node) == "spreadsheet"
            if node.get(f"{_TABLE}display") == "false":
                hidden.add(node.getparent().get(f"{_STYLE}name"))
            if event == "start" and _is_sheet(node):
                is_hidden = node.get(f"{_TABLE}style-name", "") in hidden
                grid = Grid(node.get(f"{_TABLE}name", ""), is_hidden)
                within = takewhile(lambda one: not _is_sheet(one[1]), events)
                grid.rows = reader.rows(within, grid)
                yield grid
                for _ in safe_xml.whole_elements(within):
                    pass
    if not is_spreadsheet:
        raise Malformed(Message("The OpenDocument file is not a spreadsheet."))


def _is_encrypted(archive: zipfile.ZipFile) -> bool:
    if "META-INF/manifest.xml" not in archive.namelist():
        return False
    with open_member(archive, archive.getinfo("META-INF/manifest.xml")) as manifest:
        return b"encryption-data" in manifest.read(1 << 16)


def _is_sheet(node: Node) -> bool:
    return local_name(node) == "table" and local_name(node.getparent()) == "spreadsheet"


def _count(node: Node, attribute: str) -> int:
    text = node.get(attribute, "")
    return max(int(text[:12]), 1) if text.isdecimal() else 1


class _Reader:
    def __init__(self, limit: int) -> None:
        self.limit, self.size = limit, 0

    def rows(self, events: Events, grid: Grid) -> Iterator[Row]:
        number, columns = 1, range(0)
        for node in safe_xml.whole_elements(events):
            is_hidden = node.get(f"{_TABLE}visibility", "visible") != "visible"
            if local_name(node) == "table-column":
                times = _count(node, f"{_TABLE}number-columns-repeated")
                columns = range(columns.stop, columns.stop + times)
                grid.hidden_columns += [columns] * is_hidden
                continue
            cells = self._cells(node, number, grid)
            times = _count(node, f"{_TABLE}number-rows-repeated")
            if is_filled(cells):
                self._spend(times * sum(len(cell) + 1 for cell in cells), number)
                if number + times > MOST_ROWS + 1:
                    raise Malformed(Message("The sheet has more rows than a workbook can."), number)
                if is_hidden:
                    grid.hidden_rows.update(range(number, number + times))
                yield from ((number + n, [*cells]) for n in range(times))
            number += times

    def _spend(self, size: int, number: int) -> None:
        self.size += size
        if self.size > self.limit:
            reason = Message(
                "The repeated cells come to more than {limit:,} characters.", limit=self.limit
            )
            raise Malformed(reason, number)

    def _cells(self, row: Node, number: int, grid: Grid) -> list[str]:
        cells, column = list[str](), 0
        for node in row.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
            times = min(_count(node, f"{_TABLE}number-columns-repeated"), MOST_COLUMNS - column)
            text = _text(node) if local_name(node) == "table-cell" else ""
            # The empty cells that fill a row to its end are never made.
            if times and (text or isinstance(text, Faulty)):
                cells += [""] * (column - len(cells)) + [text] * times
                if (down := _count(node, f"{_TABLE}number-rows-spanned")) > 1:
                    grid.add(Merge(number, number + down - 1, column, column))
            column += times
        return cells


def _text(cell: Node) -> str:
    """Only its own paragraphs count: a comment or a drawing has others."""
    text = "\n".join(map(_running, cell.iterchildren(f"{_TEXT}p", f"{_TEXT}h")))
    type_, has_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
    if cell.get(f"{_CALC}value-type") == "error" or (has_formula and _ERROR.fullmatch(text)):
        return Faulty.of(text or "#N/A")
    if type_ == "date" and (value := cell.get(f"{_OFFICE}date-value")):
        return _date(value, text)
    if type_ == "boolean" and (value := cell.get(f"{_OFFICE}boolean-value")):
        return str(value.upper())
    if type_ != "string" and (value := cell.get(f"{_OFFICE}value")):
        is_whole = text.strip("#") and not re.search(r"\dE[+-]\d", text)
        return Formatted.of(text, value) if is_whole else str(value)
    if has_formula and not (type_ or len(cell)):
        return Faulty.of("")
    return text or cell.get(f"{_OFFICE}string-value") or cell.get(f"{_OFFICE}time-value") or ""


def _running(node: Node) -> str:
    pieces = [node.text or ""]
    for inner in node:
        if inner.tag == f"{_TEXT}s":
            pieces.append(" " * min(_count(inner, f"{_TEXT}c"), _MOST_SPACES))
        elif str(inner.tag).startswith(_TEXT) and local_name(inner) != "note":
            pieces.append(_BREAKS.get(inner.tag) or _running(inner))
        pieces.append(inner.tail or "")
    return "".join(pieces)


def _date(value: str, text: str) -> str:
    """The text tells only how much of the value was shown."""
    if not (found := re.match(r"(\d{4})-(\d\d)-(\d\d)", value)):
        return text or value
    whole, parts = found[0], _DATE_PARTS.findall(_CLOCK.sub("", text))
    with suppress(ValueError):
        # LibreOffice shows the Julian calendar before 1582, and stores the Gregorian.
        other = julian(date.fromisoformat(whole))
        if other and _agreement(other, parts) > _agreement(whole, parts):
            whole = other
    year, month, day = whole.split("-")
    # Two figures could be the day as well as the year, and a month is shown from its first day.
    years = [p for p in parts if p == year or (p == year[2:] and (p != day or p == "01"))]
    if years and len(parts) == 1:
        return year
    if years and len(parts) == 2:
        rest = parts[1 - parts.index(years[0])]
        if not rest.isdecimal() or rest.zfill(2) == month:
            return f"{year}-{month}"
    has_time = _CLOCK.search(text) and value[11:19].strip("0:")
    return whole + value[10:19] * bool(has_time)


def _agreement(day: str, parts: list[str]) -> int:
    numbers = Counter(map(int, day.split("-")))
    return (numbers & Counter(int(part[:5]) for part in parts if part.isdecimal())).total()
