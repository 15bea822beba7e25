"""The library formats that are read and written, and how a file in each is told."""

import io

from fnaa.formats.marc import families, iso2709, reading, writing
from fnaa.formats.marc.records import Record
from fnaa.formats.reading import Reader, Source
from fnaa.formats.unimarc import writing as unimarc
from fnaa.formats.writing import Format
from fnaa.model.kinds import PRODUCING_ENTITIES

_ENTITIES = (PRODUCING_ENTITIES.name,)

READERS: dict[str, Reader] = {
    **dict.fromkeys(("marcxml", "unimarcxml"), reading.read_xml),
    **dict.fromkeys(("marc", "unimarc"), reading.read_binary),
}
"""Each record's own fields say which family it is in."""
FORMAT_OF_ROOT = dict.fromkeys(reading.ROOTS, "marcxml") | {"lab": "unimarcxml"}
BINARY = ("marc", "unimarc")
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
    Format(
        "unimarcxml",
        "UNIMARC (XML)",
        unimarc.write_xml,
        _ENTITIES,
        "info:srw/schema/8/unimarcxml-v0.1",
        needs_links=True,
        schema_location="https://www.loc.gov/standards/iso25577/marcxchange-2-0.xsd",
        namespace=unimarc.NAMESPACE,
    ),
    Format(
        "unimarc",
        "UNIMARC (ISO 2709)",
        unimarc.write_binary,
        _ENTITIES,
        "",
        "application/marc",
        "mrc",
        needs_links=True,
    ),
)


def format_of(source: Source) -> str | None:
    """Of a file in ISO 2709, by its first sound record."""
    with source.open() as stream:
        head = stream.read(iso2709.SAMPLE)
    if not iso2709.is_one(head):
        return None
    first = next((r for r in iso2709.read(io.BytesIO(head)) if isinstance(r, Record)), None)
    return "unimarc" if first and families.is_unimarc(first) else "marc"
