"""A file's rows as text, however it was saved."""

import csv
import io
import pickle
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import IO, NamedTuple

from fnaa.errors import Malformed
from fnaa.formats.reading import Source
from fnaa.formats.sources import open_zip
from fnaa.formats.tables.workbooks import ods, xls, xlsx
from fnaa.formats.tables.workbooks.grids import Grid, as_seen
from fnaa.formats.tables.workbooks.grids import Row as Row
from fnaa.formats.text_files import decoded
from fnaa.messages import Message
from fnaa.messages.causes import cause_of

XLSX_UNPACKED_LIMIT = 300_000_000
"""It holds for ODS too."""
HEADER_WITHIN = 40
"""Rows that may come before the header."""

_END = "\x03"
_IN_MEMORY = 4_000_000
_OPEN_DOCUMENT = re.compile(rb"mimetype.{0,60}application/vnd\.oasis\.opendocument", re.DOTALL)
csv.field_size_limit(4_000_000)


class Sheet(NamedTuple):
    """`rows` are those that have anything, and can be gone through any number of times."""

    name: str
    rows: Iterable[Row]
    delimiter: str = ""
    is_hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: Sequence[range] = ()


class Again:
    """Rows that are read anew for each pass."""

    def __init__(self, read: Callable[[], Iterator[Row]]) -> None:
        self.read = read

    def __iter__(self) -> Iterator[Row]:
        return self.read()


def workbook_format(source: Source) -> str | None:
    with source.open() as stream:
        start = stream.read(200)
        if not start.startswith(b"PK\x03\x04"):
            return "xls" if start.startswith(xls.SIGNATURE) else None
        is_ods = _OPEN_DOCUMENT.search(start) or source.name.lower().endswith(".ods")
    return "ods" if is_ods else "xlsx"


def sheets(source: Source, score: Callable[[list[str]], float]) -> Iterator[Sheet]:
    """The delimiter of a text file is the one under which some row makes the best header."""
    if format_name := workbook_format(source):
        yield from _workbook(source, format_name)
        return

    def best(delimiter: str) -> tuple[float, int]:
        found: list[tuple[float, int]] = []
        with suppress(Malformed):
            for _, cells in islice(_text_rows(source, delimiter), HEADER_WITHIN):
                found.append((score(cells), len(cells)))
                if found[-1][0] > 2:
                    break
        return max(found, default=(0, 0))

    with source.open() as stream:
        head = next(decoded(stream), "")
    delimiter = max((mark for mark in ",;\t|" if mark in head or mark == ","), key=best)
    yield Sheet(source.name, Again(partial(_text_rows, source, delimiter)), delimiter)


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
                raise Malformed(Message("A quotation mark opens here and is never closed."), line)
            if any(map(str.strip, cells)):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        reason = Message(
            "The row cannot be read ({cause}). Is a quotation mark left open?",
            cause=cause_of(error),
        )
        raise Malformed(reason, line) from None


def _workbook(source: Source, format_name: str) -> Iterator[Sheet]:
    with source.open() as stream, tempfile.SpooledTemporaryFile(_IN_MEMORY) as copy:
        if format_name == "xls":
            grids = xls.grids(stream)
        else:
            # Inside a zip archive, each step back would unpack the file from its start.
            shutil.copyfileobj(stream, copy)
            archive = open_zip(copy, XLSX_UNPACKED_LIMIT)
            is_ods = {ods.CONTENT, "encrypted-package"} & {*archive.namelist()}
            grids = ods.grids(archive, XLSX_UNPACKED_LIMIT) if is_ods else xlsx.grids(copy, archive)
        for grid in grids:
            with tempfile.SpooledTemporaryFile(_IN_MEMORY) as spool:
                yield _spooled(grid, spool)


def _spooled(grid: Grid, spool: IO[bytes]) -> Sheet:
    """Where a sheet breaks off, its rows end with the cause."""
    if grid.is_hidden:
        return Sheet(grid.name, (), is_hidden=True)
    failure, hidden = None, set()
    try:
        for row in as_seen(grid):
            pickle.dump(row, spool)
            hidden |= {row[0]} & grid.hidden_rows
    except Malformed as error:
        failure = error
    end = spool.tell()

    def read() -> Iterator[Row]:
        offset = 0
        while offset < end:
            spool.seek(offset)
            row, offset = pickle.load(spool), spool.tell()
            yield row
        if failure:
            raise failure

    return Sheet(
        grid.name, Again(read), hidden_rows=frozenset(hidden), hidden_columns=grid.hidden_columns
    )
