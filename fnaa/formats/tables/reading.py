"""Finding a table's header and kind, and going through its rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import PurePath

from fnaa.errors import Invalid, Malformed
from fnaa.formats.reading import Item, Refused, Skipped, Source
from fnaa.formats.tables import columns, rows
from fnaa.formats.tables.cells import CONTINUED
from fnaa.formats.tables.sheets import HEADER_WITHIN, Row, Sheet, sheets
from fnaa.model.identifiers import key_of, resource_of_key
from fnaa.model.kinds import KINDS, RELATIONSHIPS

_NEEDED = {
    **{kind: [{columns.NAME, "authorityRecordIdentifier"}] for kind in KINDS},
    RELATIONSHIPS: [{"domain", "domainName"}, {"range", "rangeName"}],
    columns.ALIASES: [{"of"}, {"value"}],
}
"""A table of each sort has a column from each of its sets."""


@dataclass(frozen=True)
class Layout:
    resource: str
    headers: list[str]
    targets: list[str | None]

    @property
    def score(self) -> int:
        known = set(self.targets) - {None, columns.IGNORED}
        return len(known) if all(known & needed for needed in _NEEDED[self.resource]) else 0


def _layout(headers: list[str], source: Source, sheet_name: str = "") -> Layout:
    """The kind with most known columns; between equals, the one that the sheet is named after."""
    headers = [header.strip() for header in headers[:2000]]
    named, options = columns.squeezed(PurePath(sheet_name).stem), source.options
    constants = list(options.constants)
    layouts = [Layout(r, headers, columns.mapped(r, headers, options.columns)) for r in _NEEDED]
    return max(
        layouts,
        key=lambda found: (
            found.score
            and found.score + sum(bool(columns.target_of(found.resource, c)) for c in constants),
            found.resource.lower() in named,
        ),
    )


def _tables(source: Source) -> Iterator[tuple[Sheet, Layout | None, Iterator[Row]]]:
    """Each sheet that has anything, with its layout and the rows under its header."""
    for sheet in sheets(source, lambda cells: _layout(cells, source).score):
        filled = (row for row in sheet.rows if any(map(str.strip, row[1])))
        head: list[Row] = []
        best, place = None, 0
        for row in islice(filled, HEADER_WITHIN):
            head.append(row)
            layout = _layout(row[1], source, sheet.name)
            if layout.score > (best.score if best else 0):
                best, place = layout, len(head)
            if best and (best.score > 1 or len(head) > place + 3):
                break
        if head:
            yield sheet, best, chain(head[place:], filled)


def describe(source: Source) -> Layout | None:
    """The first table's columns, for a person to check. With no known header, its widest row."""
    for _, layout, body in _tables(source):
        widest = max((cells for _, cells in islice(body, 10)), key=len, default=[])
        return layout or _layout(widest, source)
    return None


def read(source: Source) -> Iterator[Item]:
    found = 0
    passed_over = []
    for sheet, layout, body in _tables(source):
        if layout:
            found += 1
            yield from _items(source, sheet, layout, body)
        else:
            passed_over.append((sheet.name, *next(body)))
    for name, line, cells in passed_over:
        if not found:
            advice = (
                "Give one the header Name, or map it, as in --map COLUMN=authorizedFormsOfName."
            )
            raise Malformed(
                f"No column holds the name; the first row is {cells[:8]}. {advice}", line
            )
        yield Skipped(f"The sheet {name} has no column of names.", line)


def _items(source: Source, sheet: Sheet, layout: Layout, body: Iterator[Row]) -> Iterator[Item]:
    unknown = [
        h
        for h, t in zip(layout.headers, layout.targets, strict=True)
        if h and not t and not h.endswith(CONTINUED)
    ]
    headers = [*map(columns.squeezed, layout.headers)]
    warnings = [f"Columns not mapped: {', '.join(unknown)}"] if unknown else []
    if absent := [
        header for header in source.options.columns if columns.squeezed(header) not in headers
    ]:
        warnings.append(f"There is no column {', '.join(absent)} to map.")
    constants = [
        (t, "", text)
        for name, text in source.options.constants.items()
        if (t := columns.target_of(layout.resource, name))
    ]
    for line, cells in body:
        if (
            cells[0].strip().lower() == layout.headers[0].lower()
            and [*map(columns.squeezed, cells)] == headers
        ):
            continue
        try:
            _check_shape(sheet, layout, cells)
            if not sheet.delimiter:
                # A workbook leaves out the empty cells at the end of a row.
                cells = cells + [""] * (len(layout.headers) - len(cells))
            layout = _for_row(layout, cells, source)
            item = rows.item_from(layout.resource, [*_named_cells(layout, cells), *constants], line)
        except Invalid as fault:
            item = Refused(fault.detail, line)
        if not isinstance(item, Refused):
            unheaded = [
                n
                for n, c in enumerate(cells, 1)
                if c.strip() and not "".join(layout.headers[n - 1 : n])
            ]
            item.warnings += warnings + [
                f"Column {n} has no header, so it is not mapped." for n in unheaded
            ]
            warnings = []
        yield item


def _for_row(layout: Layout, cells: list[str], source: Source) -> Layout:
    """One of our own identifiers tells the kind better than the headers can."""
    by_target = dict(zip(layout.targets, cells, strict=False))
    key = key_of(by_target.get("authorityRecordIdentifier"))
    if not key or (resource := resource_of_key(key)) in (layout.resource, RELATIONSHIPS):
        return layout
    return Layout(
        resource, layout.headers, columns.mapped(resource, layout.headers, source.options.columns)
    )


def _check_shape(sheet: Sheet, layout: Layout, cells: list[str]) -> None:
    if not sheet.delimiter:
        return
    width = len(layout.headers)
    if any(map(str.strip, cells[width:])):
        cause = f"A value with {sheet.delimiter!r} in it needs quotation marks."
        raise Invalid.at("", f"The row has {len(cells)} cells, and the header {width}. {cause}")
    if len(cells) < width and any("\n" in cell and sheet.delimiter in cell for cell in cells):
        raise Invalid.at(
            "", "The row runs over several lines and lacks cells. Is a quotation mark left open?"
        )


def _named_cells(layout: Layout, cells: list[str]) -> list[rows.Cell]:
    named: list[rows.Cell] = []
    for header, target, cell in zip(layout.headers, layout.targets, cells, strict=False):
        if header.endswith(CONTINUED) and named:
            named[-1] = (*named[-1][:2], named[-1][2] + cell.removeprefix("…"))
        elif target and target != columns.IGNORED:
            named.append((target, header, cell))
    return named
