"""The library formats that are read and written, and how a file in each is told."""

import re

from fnaa.formats.marc import reading, writing
from fnaa.formats.reading import Reader, Source
from fnaa.formats.writing import Format
from fnaa.model.kinds import PRODUCING_ENTITIES

_ENTITIES = (PRODUCING_ENTITIES.name,)

READERS: dict[str, Reader] = {"marcxml": reading.read_xml, "marc": reading.read_binary}
FORMAT_OF_ROOT = dict.fromkeys(reading.ROOTS, "marcxml")
BINARY = ("marc",)
"""These work out their own encoding."""
WRITERS = (
    Format(
        "marcxml",
        "MARCXML",
        writing.write_xml,
        _ENTITIES,
        "info:srw/schema/1/marcxml-v1.1",
        needs_links=True,
        schema_location="http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd",
        namespace="http://www.loc.gov/MARC21/slim",
    ),
    Format(
        "marc",
        "MARC 21 (ISO 2709)",
        writing.write_binary,
        _ENTITIES,
        "",
        "application/marc",
        "mrc",
        needs_links=True,
    ),
)


def format_of(source: Source) -> str | None:
    """Of a file in ISO 2709."""
    with source.open() as stream:
        start = stream.read(24)
    return "marc" if re.fullmatch(rb"\d{5}[a-z ]{2}.{5}\d{5}.{3}45.0", start) else None
