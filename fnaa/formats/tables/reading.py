"""Finding a table's header and kind, and going through its rows."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice, zip_longest

from fnaa.errors import Invalid, Malformed
from fnaa.formats.reading import (
    Item,
    ReadOptions,
    Refused,
    Skipped,
    Source,
    SourceRecord,
    SourceRelationship,
    Supplement,
)
from fnaa.formats.tables import archivesspace, header_row
from fnaa.formats.tables.cells import CONTINUED
from fnaa.formats.tables.layouts import Layout as Layout
from fnaa.formats.tables.layouts import Reading, header_strength, likeliest
from fnaa.formats.tables.sheets import HEADER_WITHIN, Again, Row, Sheet, sheets
from fnaa.formats.tables.table import Table
from fnaa.formats.tables.targets import IGNORED, NAME
from fnaa.formats.tables.workbooks.shown import Merged
from fnaa.messages import Message
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.model.words import squeezed

_TOTAL = re.compile(
    r"(?:sub-?)?tota(?:l|is|ux|les)(?: geral| général)?\s*(?::|(?!\d{4}\b)\d)[\W\d]*", re.I
)
_FOOTNOTE = re.compile(
    r"(?:(?:fonte|fuente|source|nota|note|obs|observaç(?:ão|ões)|legenda|leyenda|légende|key)s?\.?"
    r"\s*:|N\.?B\.?:|\(?\*+\)? |(?:última |last )(?:a[ct]{1,2}ualiza|updated)"
    r"|(?:a[ct]{1,2}ualizado|elaborado|compiled|updated|mis à jour) (?:em|el|por|by|on|le) )",
    re.I,
)
_SAMPLE = 200
"""Rows whose values help to tell what the columns are."""


def _head(sheet: Sheet) -> list[Row]:
    """Where the file breaks off after a row, going through its rows reports that."""
    head: list[Row] = []
    try:
        head.extend(islice(sheet.rows, HEADER_WITHIN + _SAMPLE))
    except Malformed:
        if not head:
            raise
    return head


def _tables(source: Source) -> Iterator[tuple[Sheet, list[Row], header_row.Header | None]]:
    """Each sheet that has anything, with its first rows and the header among them."""
    strength = partial(header_strength, options=source.options)
    for sheet in sheets(source, strength):
        if (head := _head(sheet)) or sheet.is_hidden:
            yield sheet, head, header_row.find(head[:HEADER_WITHIN], strength)


def _reading(source: Source, sheet: Sheet, head: list[Row], header: header_row.Header) -> Reading:
    sample = [cells for _, cells in head[header.above + header.height :]]
    return likeliest(header.cells, source.options, sample, sheet.name)


def describe(source: Source) -> Layout | None:
    """The first table's columns, for a person to check. With no known header, its widest row."""
    unknown = None
    for sheet, head, header in _tables(source):
        if header:
            return _reading(source, sheet, head, header).layout
        if head and not unknown:
            widest = max((cells for _, cells in head[:10]), key=len)
            unknown = likeliest(widest, source.options, (), sheet.name).layout
    return unknown


def read(source: Source) -> Iterator[Item]:
    found = 0
    passed_over = []
    for sheet, head, header in _tables(source):
        if sheet.is_hidden:
            yield Skipped(
                Message("The sheet {name} is hidden, so it was left out.", name=sheet.name)
            )
        elif header:
            found += 1
            yield from _items(source, sheet, head, header)
        else:
            passed_over.append((sheet.name, *head[0]))
            if sheet.delimiter and len(head) < HEADER_WITHIN:
                # An open quotation mark may have swallowed the header.
                list(sheet.rows)
    for name, line, cells in passed_over:
        if not found:
            reason = Message(
                "No column holds the name; the first row is {cells}. Give one the header Name, or "
                "map it, as in --map COLUMN=authorizedFormsOfName.",
                cells=str([cell[:100] for cell in cells[:8]]),
            )
            raise Malformed(reason, line)
        yield Skipped(Message("The sheet {name} has no column of names.", name=name), line)


def _items(
    source: Source, sheet: Sheet, head: list[Row], header: header_row.Header
) -> Iterator[Item]:
    reading = _reading(source, sheet, head, header)
    body = Again(partial(_body, sheet, header, reading))
    table, headers = Table(reading, body, source.options), reading.headers
    of_table = [*reading.guesses(), *_remarks(reading, source.options, sheet, head[: header.above])]
    of_table += table.tree.guesses if table.has_units else []
    headed = {n for n, text in enumerate(headers, 1) if text}
    too_deep = 0
    for line, cells in body:
        if table.is_too_deep(line):
            too_deep += 1
            yield from table.units_above(line)
            continue
        if not table.is_export and _is_a_total(cells):
            yield Skipped(Message("The row is a total, so it was left out."), line)
            continue
        if not table.is_export and _is_a_footnote(cells, headers):
            yield Skipped(Message("The row is a note on the table, so it was left out."), line)
            continue
        warnings: list[str] = []
        try:
            _check_shape(sheet, headers, cells)
            item = table.item(line, cells, warnings)
        except Invalid as fault:
            item = Refused(fault.detail, line)
        of_table += table.order.news()
        if isinstance(item, SourceRecord | SourceRelationship | Supplement):
            unheaded = [
                Message("Column {number} has no header, so it is not mapped.", number=n)
                for n, cell in enumerate(cells, 1)
                if n not in headed and cell.strip()
            ]
            item.warnings += [*of_table, *warnings, *unheaded]
            of_table = []
        elif isinstance(item, Refused) and warnings:
            item.reason = Message("{first}; {rest}", first=item.reason, rest=warnings[0])
        yield from (*table.units_above(line), item)
    if too_deep:
        yield Skipped(
            Message("{count} units below the depth asked for are left out.", count=too_deep)
        )


def _remarks(
    reading: Reading, options: ReadOptions, sheet: Sheet, above: list[Row]
) -> Iterator[str]:
    columns = zip(reading.headers, reading.meanings, strict=True)
    if unknown := [h for h, meaning in columns if h and not meaning and not h.endswith(CONTINUED)]:
        yield Message("Columns not mapped: {headers}", headers=unknown)
    headers = {*map(squeezed, reading.headers)}
    if absent := [header for header in options.columns if squeezed(header) not in headers]:
        yield Message("There is no column {headers} to map.", headers=absent)
    width = sum(map(bool, reading.headers))
    if like_data := [
        line
        for line, cells in above
        if sum(bool(cell.strip()) for cell in cells) >= width
        and not archivesspace.is_caption(reading.headers, cells)
    ]:
        yield Message(
            "These lines are above the header, so they were left out: {lines}", lines=like_data
        )
    if unseen := [
        reading.headers[place]
        for place, target in enumerate(reading.layout.targets)
        if target not in (None, IGNORED) and any(place in span for span in sheet.hidden_columns)
    ]:
        yield Message(
            "Hidden columns were read like the others: {headers}. To leave one out, use "
            "--map COLUMN=-.",
            headers=unseen,
        )
    if hidden := sorted(sheet.hidden_rows):
        yield Message(
            "Hidden rows were read like the others: {count}, the first at line {line}.",
            count=len(hidden),
            line=hidden[0],
        )


def _body(sheet: Sheet, header: header_row.Header, reading: Reading) -> Iterator[Row]:
    rows = _data(islice(sheet.rows, header.above + header.height, None), reading.headers)
    if sheet.delimiter:
        return rows
    # A workbook leaves out the empty cells at the end of a row.
    rows = ((line, cells + [""] * (len(reading.headers) - len(cells))) for line, cells in rows)
    names = [
        n
        for n, target in enumerate(reading.layout.targets)
        if target in (NAME, "surname", "forename")
    ]
    return _joined(rows, names) if names and reading.resource != EXTERNAL_RESOURCES.name else rows


def _data(rows: Iterable[Row], headers: list[str]) -> Iterator[Row]:
    """Without the header, where it comes again for a new page."""
    spelt = "|".join(map(squeezed, headers)).rstrip("|")
    for line, cells in rows:
        is_header = cells[0].strip().lower() == headers[0].lower() and (
            "|".join(map(squeezed, cells)).rstrip("|") == spelt
        )
        if not (is_header or archivesspace.is_caption(headers, cells)):
            yield line, cells


def _joined(rows: Iterable[Row], names: list[int]) -> Iterator[Row]:
    """The rows that one merged name spans are one record."""
    held: Row | None = None
    try:
        for line, cells in rows:
            if held and {type(cells[n]) for n in names if cells[n]} == {Merged}:
                held[1][:] = [
                    old
                    if isinstance(new, Merged) or new in ("", old)
                    else f"{old}|{new}".lstrip("|")
                    for old, new in zip_longest(held[1], cells, fillvalue="")
                ]
                continue
            yield from filter(None, [held])
            held = line, cells
    except Malformed:
        yield from filter(None, [held])
        raise
    yield from filter(None, [held])


def _is_a_total(cells: list[str]) -> bool:
    """`Total` alone may be a company's name, so there must be a figure or a colon."""
    first = next(filter(str.strip, cells), "").lstrip()
    return first[:3].lower() in ("tot", "sub") and bool(_TOTAL.fullmatch(" ".join(cells).strip()))


def _is_a_footnote(cells: list[str], headers: list[str]) -> bool:
    """As in `Source: parish registers`, with nothing beside it."""
    if len(headers) < 2 or not _FOOTNOTE.match(cells[0].strip()):
        return False
    return all(cell.strip() in ("", cells[0].strip()) for cell in cells[1:])


def _check_shape(sheet: Sheet, headers: list[str], cells: list[str]) -> None:
    if not sheet.delimiter:
        return
    if any(map(str.strip, cells[len(headers) :])):
        reason = Message(
            "The row has {cells} cells, and the header {width}. A value with {delimiter!r} in it "
            "needs quotation marks.",
            cells=len(cells),
            width=len(headers),
            delimiter=sheet.delimiter,
        )
        raise Invalid.at("", reason)
    if len(cells) < len(headers) and any("\n" in c and sheet.delimiter in c for c in cells):
        raise Invalid.at(
            "",
            Message(
                "The row runs over several lines and lacks cells. Is a quotation mark left open?"
            ),
        )
