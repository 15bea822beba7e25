"""Whatever text a file holds, for looking through one that may not even be readable as data."""

import gzip
import html
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

from fnaa.errors import Malformed
from fnaa.formats.sources import UNPACKED_LIMIT, open_zip
from fnaa.formats.text_files import decoded, encoding_of
from fnaa.formats.xml_entities import expanded

_PIECE, _OVERLAP = 1 << 20, 1 << 12
_DEEPEST = 2
"""A workbook in an archive."""
_DAMAGE = (Malformed, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})|\\[nrt]|\x1f.")
"""Those of JSON, and the mark of a MARC subfield."""
_TAG = re.compile(r"<[^<>]*>")


def readings(stream: IO[bytes], depth: int = 0) -> Iterator[str]:
    """Overlapping pieces, each in every way that it may be read. Damage is passed over."""
    head = stream.read(200)
    stream.seek(0)
    if head.startswith(b"PK") and depth < _DEEPEST:
        with suppress(*_DAMAGE):
            yield from _members(open_zip(stream, UNPACKED_LIMIT), depth)
            return
        stream.seek(0)
    with suppress(*_DAMAGE):
        yield from _pieces(
            gzip.GzipFile(fileobj=stream) if head.startswith(b"\x1f\x8b") else stream, head
        )
    stream.seek(0)
    with suppress(*_DAMAGE):
        if b"<!ENTITY" in stream.read(_PIECE).replace(b"\0", b""):
            stream.seek(0)
            yield from _with_entities(stream)


def _with_entities(stream: IO[bytes]) -> Iterator[str]:
    """An entity may hold a part of a name."""
    pieces, size = [], 0
    with suppress(Malformed):
        for piece in expanded(decoded(stream)):
            if isinstance(piece, str):
                pieces.append(piece)
                size += len(piece)
            if size > _PIECE:
                yield from _ways(text := "".join(pieces))
                pieces, size = [text[-_OVERLAP:]], 0
    yield from _ways("".join(pieces))


def _members(archive: zipfile.ZipFile, depth: int) -> Iterator[str]:
    for member in archive.infolist():
        yield member.filename
        with suppress(*_DAMAGE), archive.open(member) as packed, tempfile.TemporaryFile() as file:
            shutil.copyfileobj(packed, file)
            file.seek(0)
            yield from readings(file, depth + 1)


def _pieces(stream: IO[bytes] | gzip.GzipFile, head: bytes) -> Iterator[str]:
    # UTF-8, with what is not valid left out, also gives MARC-8 without its accents.
    encodings = {"utf-8", "cp1252"}
    with suppress(Malformed):
        encodings.add(encoding_of(head) or "utf-8")
    piece = b""
    for _ in range(UNPACKED_LIMIT // _PIECE):
        if not (more := stream.read(_PIECE)):
            return
        piece = piece[-_OVERLAP:] + more
        for text in {piece.decode(name, "ignore").replace("\0", "") for name in encodings}:
            text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)) if found[1] else " ", text)
            yield from _ways(text)


def _ways(text: str) -> Iterator[str]:
    # An SRU reply may hold its records as escaped text.
    for layer in (text, html.unescape(text)) if "&lt;" in text else (text,):
        # Tags may part the words of a name, or the letters of a word.
        for gap in (" ", "") if "<" in layer else ():
            yield html.unescape(_TAG.sub(gap, layer))
        yield html.unescape(layer)
