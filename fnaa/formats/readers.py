"""The formats that can be imported, and telling which one a file is in."""

import re
from collections.abc import Iterator

from fnaa.errors import Malformed
from fnaa.formats import safe_xml
from fnaa.formats.ardi import reading as ardi
from fnaa.formats.ardi.parsing import RESOURCE_OF_TAG
from fnaa.formats.eac_cpf import reading as eac_cpf
from fnaa.formats.reading import (
    Item,
    Reader,
    Refused,
    Skipped,
    Source,
    SourceRecord,
    SourceRelationship,
)
from fnaa.formats.text_files import decoded, is_guessed

READERS: dict[str, Reader] = {
    "xml": ardi.read_xml,
    "json": ardi.read_json,
    "eac-cpf": eac_cpf.read,
}
_FORMAT_OF_ELEMENT = dict.fromkeys(RESOURCE_OF_TAG, "xml") | dict.fromkeys(eac_cpf.ROOTS, "eac-cpf")
_ENVELOPE_DEPTH = 200
"""How many elements of an SRU or OAI-PMH envelope may come before the first record."""


def detect(source: Source) -> str:
    """The format's name, from the file's content. `Malformed` says why there is none."""
    with source.open() as stream:
        head = next(decoded(stream, 4096), "").lstrip()
    if not head:
        raise Malformed("The file is empty.")
    if head.startswith("<"):
        return _xml_format(source)
    if re.match(r"\{|\[\s*[{\]]", head):
        return "json"
    raise Malformed(f"Not in a format that can be imported ({', '.join(READERS)}).")


def _xml_format(source: Source) -> str:
    names = []
    with source.open() as stream:
        for event, node in safe_xml.events(stream):
            if event == "start":
                names.append(safe_xml.local_name(node))
                if names[-1] in _FORMAT_OF_ELEMENT:
                    return _FORMAT_OF_ELEMENT[names[-1]]
            if len(names) > _ENVELOPE_DEPTH:
                break
    if names == ["records"]:
        return "xml"
    raise Malformed(f"XML with the root <{names[0]}> is not a format that can be imported.", 1)


def _encoding_warnings(source: Source) -> list[str]:
    with source.open() as stream:
        head = stream.read(1 << 16)
    is_binary = head.startswith(b"PK") or b"\x1e" in head
    if is_binary or not is_guessed(head):
        return []
    return ["The file is not UTF-8, so it was read as Windows-1252. Check its accents."]


def read(source: Source, format_name: str | None = None) -> Iterator[Item]:
    """A file's items. Where the file breaks off, the last item says why."""
    empty = True
    try:
        for item in READERS[format_name or detect(source)](source):
            if empty and isinstance(item, SourceRecord | SourceRelationship):
                item.warnings += _encoding_warnings(source)
            empty = False
            yield item
    except Malformed as error:
        yield Refused(error.detail, error.line)
    except OSError as error:
        yield Refused(f"The file cannot be read: {error.strerror or error}.")
    else:
        if empty and format_name:
            yield Refused(f"The file holds no record in the format {format_name}.")
        elif empty:
            yield Skipped("The file holds no record.")
