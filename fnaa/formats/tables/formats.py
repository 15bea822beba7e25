"""The formats of table that are read, and how a workbook is told."""

from fnaa.errors import Malformed
from fnaa.formats.reading import Reader, Source
from fnaa.formats.tables import reading

BINARY = ("xlsx",)
READERS: dict[str, Reader] = dict.fromkeys(("csv", "tsv", *BINARY), reading.read)


def format_of(source: Source) -> str | None:
    """Of a workbook."""
    with source.open() as stream:
        start = stream.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise Malformed("The file is an old Excel or Word file. Save it as XLSX or CSV.")
    return "xlsx" if start == b"PK\x03\x04" else None
