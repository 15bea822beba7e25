"""The formats that can be imported, and telling which one a file is in."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

from fnaa.errors import Malformed
from fnaa.formats import clav, envelopes, mets, replies, safe_xml
from fnaa.formats.ardi import reading as ardi
from fnaa.formats.dublin_core import reading as dublin_core
from fnaa.formats.eac_cpf import formats as eac
from fnaa.formats.ead import reading as ead
from fnaa.formats.eag import reading as eag
from fnaa.formats.envelopes import OAI_PMH, SRU, Enclosed, Metadata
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
from fnaa.formats.xml_formats import format_among
from fnaa.messages import Message
from fnaa.messages.causes import cause_of

_REPLIES = (OAI_PMH, SRU)
_BINARY = (*tables.BINARY, *marc.BINARY)


def _read_reply(source: Source) -> Iterator[Item]:
    warnings: list[str] = []
    return envelopes.with_warnings(_in_reply(source, warnings), warnings)


def _in_reply(source: Source, warnings: list[str]) -> Iterator[Item]:
    """A reader has its format's records in one go, so that it can remark on them once for all."""
    asked = None if source.options.format in _REPLIES else source.options.format
    latest = ""

    def format_at(part: Metadata | Item) -> str:
        nonlocal latest
        if isinstance(part, Metadata):
            latest = part.format
        return latest

    for name, parts in groupby(replies.parts_of(source, warnings, asked), format_at):
        if name:
            yield from _as(
                name, Enclosed(source.name, source.open, source.size, source.options, parts)
            )
        else:
            yield from (part for part in parts if not isinstance(part, Metadata))


TABLES = tuple(tables.READERS)
READERS: dict[str, Reader] = {
    "xml": ardi.read_xml,
    "json": ardi.read_json,
    **eac.READERS,
    "eag": eag.read,
    "ead": ead.read,
    "mets": mets.read,
    "clav": clav.read,
    "dc": dublin_core.read,
    **marc.READERS,
    **tables.READERS,
    **dict.fromkeys(_REPLIES, _read_reply),
}
_NOT_XML = frozenset(("json", "clav", *TABLES, *_BINARY))
_UNREADABLE = {
    b"%PDF": Message("The file is a PDF."),
    b"\x1f\x8b": Message("The file is compressed with gzip. Unpack it first."),
}


def detect(source: Source) -> str:
    """The format's name, from the file's content. `Malformed` says why there is none.

    That of a reply is its first record's, where it has one that can be read.
    """
    if not (protocol := _protocol(source)):
        return _format(source)
    found = (part.format for part in replies.parts_of(source, []) if isinstance(part, Metadata))
    return next(found, protocol)


def _head(source: Source) -> str:
    with source.open() as stream:
        return next(decoded(stream, 4096), "").lstrip()


def _protocol(source: Source) -> str | None:
    # Whatever is wrong with the file, its reader will say.
    with suppress(Malformed):
        if source.options.format not in _NOT_XML and _head(source).startswith("<"):
            return replies.protocol_of(source)
    return None


def _format(source: Source) -> str:
    if name := tables.format_of(source) or marc.format_of(source):
        return name
    with source.open() as stream:
        start = stream.read(4)
    for mark, reason in _UNREADABLE.items():
        if start.startswith(mark):
            raise Malformed(reason)
    head = _head(source)
    if not head and source.size < 4096:
        raise Malformed(Message("The file is empty."))
    if head.startswith("<"):
        return _xml_format(source)
    if re.match(r"\{|\[\s*[{\]]", head) or source.name.endswith(".json"):
        return "clav" if clav.is_clav(head) else "json"
    return "csv"


def _xml_format(source: Source) -> str:
    failures = []

    def as_far_as_sound(events: safe_xml.Events) -> safe_xml.Events:
        try:
            yield from events
        except Malformed as error:
            failures.append(error)

    with source.open() as stream:
        name, used = format_among(as_far_as_sound(safe_xml.events(stream, None, [])))
    if failures and not name:
        raise failures[0]
    root = safe_xml.local_name(used[0][1])
    if name or (root == "records" and len(used) == 2):
        return name or "xml"
    reason = Message("XML with the root <{name}> is not a format that can be imported.", name=root)
    raise Malformed(reason, 1)


def _encoding_warnings(source: Source, format_name: str) -> list[str]:
    with source.open() as stream:
        if format_name in _BINARY or not is_guessed(stream.read(1 << 16)):
            return []
    return [Message("The file is not UTF-8, so it was read as Windows-1252. Check its accents.")]


def _as(format_name: str, source: Source) -> Iterator[Item]:
    for item in READERS[format_name](source):
        if isinstance(item, SourceRecord):
            item.format = item.format or format_name
        yield item


def read(source: Source) -> Iterator[Item]:
    """A file's items. Where the file breaks off, the last item says why."""
    asked, is_empty, has_records = source.options.format, True, False
    try:
        format_name = _protocol(source) or asked or _format(source)
        for item in _as(format_name, source):
            if not has_records and isinstance(item, SourceRecord | SourceRelationship):
                item.warnings += _encoding_warnings(source, format_name)
                has_records = True
            is_empty = False
            yield item
    except Malformed as error:
        yield Refused(error.detail, error.line)
    except RecursionError:
        yield Refused(Message("The file nests too deeply to be read."))
    except OSError as error:
        yield Refused(Message("The file cannot be read: {cause}.", cause=cause_of(error)))
    else:
        if is_empty and asked:
            yield Refused(Message("The file holds no record in the format {name}.", name=asked))
        elif is_empty:
            yield Skipped(Message("The file holds no record."))
