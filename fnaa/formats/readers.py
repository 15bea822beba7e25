"""The formats that can be imported, and telling which one a file is in."""

import re
from collections.abc import Iterator

from fnaa.errors import Malformed
from fnaa.formats import clav, envelopes, mets, safe_xml
from fnaa.formats.ardi import reading as ardi
from fnaa.formats.ardi.parsing import RESOURCE_OF_TAG
from fnaa.formats.eac_cpf import formats as eac
from fnaa.formats.ead import reading as ead
from fnaa.formats.eag import reading as eag
from fnaa.formats.marc import formats as marc
from fnaa.formats.reading import (
    Item,
    Reader,
    Refused,
    Skipped,
    Source,
    SourceRecord,
    SourceRelationship,
)
from fnaa.formats.tables import formats as tables
from fnaa.formats.text_files import decoded, is_guessed

TABLES = tuple(tables.READERS)
READERS: dict[str, Reader] = {
    "xml": ardi.read_xml,
    "json": ardi.read_json,
    **eac.READERS,
    "eag": eag.read,
    "ead": ead.read,
    "mets": mets.read,
    "clav": clav.read,
    **marc.READERS,
    **tables.READERS,
    envelopes.OAI_PMH: envelopes.read_reply,
}
_FORMAT_OF_ELEMENT = {
    **dict.fromkeys(RESOURCE_OF_TAG, "xml"),
    **eac.FORMAT_OF_ROOT,
    **dict.fromkeys(eag.ROOTS, "eag"),
    **marc.FORMAT_OF_ROOT,
    "ead": "ead",
    "mets": "mets",
}
_ENVELOPE_DEPTH = 200
"""How many elements of an SRU or OAI-PMH envelope may come between its start, or a header, and
the first record."""
_UNREADABLE = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
}


def detect(source: Source) -> str:
    """The format's name, from the file's content. `Malformed` says why there is none."""
    if name := tables.format_of(source) or marc.format_of(source):
        return name
    with source.open() as stream:
        start = stream.read(4)
    for mark, what in _UNREADABLE.items():
        if start.startswith(mark):
            raise Malformed(f"The file is {what}.")
    with source.open() as stream:
        head = next(decoded(stream, 4096), "").lstrip()
    if not head and source.size < 4096:
        raise Malformed("The file is empty.")
    if head.startswith("<"):
        return _xml_format(source)
    if re.match(r"\{|\[\s*[{\]]", head) or source.name.endswith(".json"):
        return "clav" if clav.is_clav(head) else "json"
    return "csv"


def _xml_format(source: Source) -> str:
    names, has_headers = [], False
    with source.open() as stream:
        for event, node in safe_xml.events(stream):
            if event == "start" and (name := safe_xml.local_name(node)) != "setSpec":
                names.append(name)
                if name in _FORMAT_OF_ELEMENT:
                    return _FORMAT_OF_ELEMENT[name]
            elif event == "end" and envelopes.is_header(node):
                has_headers = True
                del names[1:]
                safe_xml.release(node)
            if len(names) > _ENVELOPE_DEPTH:
                break
    if has_headers or names[0] == "OAI-PMH":
        return envelopes.OAI_PMH
    if names == ["records"]:
        return "xml"
    raise Malformed(f"XML with the root <{names[0]}> is not a format that can be imported.", 1)


def _encoding_warnings(source: Source, format_name: str) -> list[str]:
    with source.open() as stream:
        if format_name in (*tables.BINARY, *marc.BINARY) or not is_guessed(stream.read(1 << 16)):
            return []
    return ["The file is not UTF-8, so it was read as Windows-1252. Check its accents."]


def read(source: Source) -> Iterator[Item]:
    """A file's items. Where the file breaks off, the last item says why."""
    empty = True
    try:
        format_name = source.options.format or detect(source)
        for item in READERS[format_name](source):
            if isinstance(item, SourceRecord):
                item.format = item.format or format_name
            if empty and isinstance(item, SourceRecord | SourceRelationship):
                item.warnings += _encoding_warnings(source, format_name)
            empty = False
            yield item
    except Malformed as error:
        yield Refused(error.detail, error.line)
    except RecursionError:
        yield Refused("The file nests too deeply to be read.")
    except OSError as error:
        yield Refused(f"The file cannot be read: {error.strerror or error}.")
    else:
        if empty and source.options.format:
            yield Refused(f"The file holds no record in the format {format_name}.")
        elif empty:
            yield Skipped("The file holds no record.")
