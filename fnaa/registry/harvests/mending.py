"""Making a page readable, so that one bad record does not cost the others."""

import io
import re
from collections import deque
from itertools import pairwise

from fnaa.errors import Malformed
from fnaa.formats import safe_xml
from fnaa.formats.text_files import decoded, encoding_of
from fnaa.formats.xml_text import escape
from fnaa.messages import Message
from fnaa.model.validation import UNWRITABLE

_LONGEST_ENVELOPE = 50_000
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")
_REFERENCE = re.compile(r"&#(?:x0*+([0-9a-fA-F]{0,6})|0*+([0-9]{0,7}));")
_LIST = re.compile(r"<((?:[\w.-]+:)?)ListRecords[\s>]")
# What is quoted in these is not markup. One that is never closed ends the search at the next.
_QUOTED = r"<!--(?:(?!<!--|-->).)*+-->|<!\[CDATA\[(?:(?!<!\[CDATA\[|\]\]>).)*+\]\]>"
_IDENTIFIER = re.compile(r"identifier>([^<]{1,200})<")


def text_of(reply: bytes, warnings: list[str]) -> str:
    """Without its declaration, for it is kept in UTF-8."""
    try:
        text = "".join(decoded(io.BytesIO(reply), len(reply)))
    except Malformed:
        text = reply.decode(encoding_of(reply) or "utf-8", "replace")
        warnings.append(Message("Bytes that do not fit the encoding were replaced by U+FFFD."))
    return _DECLARATION.sub("", text)


def mended(text: str, warnings: list[str]) -> str:
    """Of a page that is not well formed. Faults outside its records are left as they are."""
    if not (found := _LIST.search(text)):
        return text
    prefix = found[1]
    bounds = _bounds_of_records(text, re.escape(prefix))
    if not bounds or bounds[0] + len(text) - bounds[-1] > _LONGEST_ENVELOPE:
        return text
    before, after = (_allowed(part) for part in (text[: bounds[0]], text[bounds[-1] :]))

    def fault_in(record: str) -> str | None:
        try:
            deque(safe_xml.events_in(before + record + after, []), 0)
        except Malformed as error:
            return error.detail
        return None

    if fault_in(""):
        return text
    pieces = [before]
    for start, end in pairwise(bounds):
        if not fault_in(record := text[start:end]):
            pieces.append(record)
            continue
        record = _allowed(record)
        name = named[1].strip() if (named := _IDENTIFIER.search(record)) else "?"
        if fault := fault_in(record):
            warnings.append(Message("{record} was refused: {cause}", record=name, cause=fault))
            # As text it harms no other, and the import reports it as refused.
            quoted = f"<{prefix}metadata>{escape(record)}</{prefix}metadata>"
            record = f"<{prefix}record>{quoted}</{prefix}record>\n"
        else:
            warnings.append(
                Message(
                    "{record} has characters that XML forbids, which became spaces.", record=name
                )
            )
        pieces.append(record)
    return "".join([*pieces, after])


def _bounds_of_records(text: str, prefix: str) -> list[int]:
    """Where each starts, and where the last ends. Its header tells one from MARC's `record`."""
    marks = re.compile(
        rf"{_QUOTED}|(?P<record><{prefix}record(?:\s[^<>]*)?>\s*<{prefix}header[\s>])"
        rf"|(?P<end><{prefix}resumptionToken[\s/>]|</{prefix}ListRecords\s*>)",
        re.DOTALL,
    )
    starts, end = [], 0
    for mark in marks.finditer(text):
        if mark["record"]:
            starts.append(mark.start())
            end = 0
        elif mark["end"] and not end:
            end = mark.start()
    return [*starts, end] if starts and end else []


def _allowed(text: str) -> str:
    def checked(reference: re.Match[str]) -> str:
        code = int(reference[1], 16) if reference[1] else int(reference[2] or 0)
        return " " if code > 0x10FFFF or UNWRITABLE.match(chr(code)) else reference[0]

    return _REFERENCE.sub(checked, UNWRITABLE.sub(" ", text))
