"""A file's rows as text, however it was saved."""

import csv
import io
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from itertools import islice
from typing import NamedTuple

from fnaa.errors import Malformed
from fnaa.formats.reading import Source
from fnaa.formats.sources import open_zip
from fnaa.formats.text_files import decoded

XLSX_UNPACKED_LIMIT = 300_000_000
HEADER_WITHIN = 40
"""Rows that may come before the header."""

_END = "\x03"
csv.field_size_limit(4_000_000)

Row = tuple[int, list[str]]
"""A row's line or number, and its cells."""


class Sheet(NamedTuple):
    name: str
    rows: Iterator[Row]
    delimiter: str = ""


def sheets(source: Source, score: Callable[[list[str]], float]) -> Iterator[Sheet]:
    """The delimiter of a text file is the one under which some row makes the best header."""
    with source.open() as stream:
        is_workbook = stream.read(2) == b"PK"
    if is_workbook:
        yield from _workbook(source)
        return

    def best(delimiter: str) -> tuple[float, int]:
        try:
            return max(
                (score(c), len(c)) for _, c in islice(_text_rows(source, delimiter), HEADER_WITHIN)
            )
        except (Malformed, ValueError):
            return 0, 0

    delimiter = max(",;\t|", key=best)
    yield Sheet(source.name, _text_rows(source, delimiter), delimiter)


def _lines(source: Source) -> Iterator[str]:
    rest = ""
    with source.open() as stream:
        for chunk in decoded(stream):
            *whole, rest = io.StringIO(rest + chunk, newline="").readlines()
            yield from (line.lstrip("\ufeff") for line in whole)
    yield rest.rstrip("\x1a") + "\n"
    yield _END


def _text_rows(source: Source, delimiter: str) -> Iterator[Row]:
    reader, line = csv.reader(_lines(source), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise Malformed("A quotation mark opens here and is never closed.", line)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise Malformed(
            f"The row cannot be read ({error}). Is a quotation mark left open?", line
        ) from None


def _workbook(source: Source) -> Iterator[Sheet]:
    from openpyxl import load_workbook  # Slow to import.

    with source.open() as stream:
        open_zip(stream, XLSX_UNPACKED_LIMIT)
        with _damage(), warnings.catch_warnings(action="ignore"):
            workbook = load_workbook(stream, read_only=True, data_only=True)
        for sheet in workbook.worksheets:
            # Some programs state the size of a sheet wrongly.
            sheet.reset_dimensions()
            yield Sheet(sheet.title, _cells(sheet.iter_rows(values_only=True)))


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        LookupError,
        ValueError,
        TypeError,
        SyntaxError,
        OSError,
    ) as error:
        raise Malformed(f"Not a sound XLSX workbook: {error}") from None


def _cells(rows: Iterator[tuple[object, ...]]) -> Iterator[Row]:
    with _damage():
        for number, row in enumerate(rows, 1):
            yield number, [_as_text(value) for value in row]


def _as_text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == datetime.min.time():
        value = value.date()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).replace("_x000D_", "\r")
