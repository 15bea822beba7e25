"""The only place that decides a file's encoding."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

from fnaa.errors import Malformed
from fnaa.messages import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}")


def encoding_of(head: bytes) -> str | None:
    """What a file's first bytes say of its encoding, if anything."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    sample = head[:200]
    if sample.count(0) > len(sample) // 3:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    if not (declared := _DECLARED.match(head)):
        return None
    name = declared[1].decode()
    try:
        b" ".decode(name, "ignore")
    except (LookupError, UnicodeError):
        raise Malformed(Message("Unknown character encoding {name!r}.", name=name), 1) from None
    name = codecs.lookup(name).name
    # A declaration readable as ASCII is not in UTF-16, whatever it says.
    if name.startswith(("utf", "ascii")):
        return None
    return "cp1252" if name == "iso8859-1" else name


def is_guessed(head: bytes) -> bool:
    """Whether a file that starts so will be read as Windows-1252 for want of anything better."""
    try:
        if not encoding_of(head):
            codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return True
    return False


def decoded(stream: IO[bytes], size: int = 1 << 16) -> Iterator[str]:
    """A file's text in pieces: by its mark or declaration, else UTF-8, else Windows-1252.

    Guessing libraries mistake Portuguese Windows-1252 for other code pages, so none is used.
    """
    chunk = stream.read(size)
    encoding = encoding_of(chunk)
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
    undecided, line = encoding is None, 1
    while True:
        pending = decoder.getstate()[0]
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            if undecided and not _UTF8_SEQUENCE.search(error.object):
                encoding, undecided, chunk = "cp1252", False, pending + chunk
                decoder = codecs.getincrementaldecoder(encoding)()
                continue
            line += error.object[: error.start].count(b"\n")
            reason = Message(
                "Byte 0x{byte:02X} is not valid {encoding}. Save the file as UTF-8.",
                byte=error.object[error.start],
                encoding=encoding or "UTF-8",
            )
            raise Malformed(reason, line) from None
        if text:
            yield text
        if not chunk:
            return
        undecided = undecided and text.isascii()
        line += text.count("\n")
        chunk = stream.read(size)
