"""The formats of table that are read, and how a workbook is told."""

from fnaa.formats.reading import Reader, Source
from fnaa.formats.tables import reading, sheets

BINARY = ("xlsx", "xls", "ods")
READERS: dict[str, Reader] = dict.fromkeys(("csv", "tsv", *BINARY), reading.read)


def format_of(source: Source) -> str | None:
    """Of a workbook."""
    return sheets.workbook_format(source)
