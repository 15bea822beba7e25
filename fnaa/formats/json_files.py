"""Streaming a JSON file: one value, a list, a page with its `records`, or a value a line."""

import json
import re
from collections.abc import Iterator
from typing import IO, Any

from fnaa.errors import Malformed
from fnaa.formats.text_files import decoded
from fnaa.messages import Message
from fnaa.messages.causes import cause_of

_LONGEST_RECORD = 20_000_000
_LIST_START = re.compile(
    r'\s*(?:\{\s*(?:"(?:total|next)"\s*:\s*(?:\d+|null|"[^"]*")\s*,\s*)*"records"\s*:\s*)?\['
)
_BETWEEN = re.compile(r"[\s,]*")
_LIST_END = re.compile(r'\]\s*(?:(?:,\s*"(?:total|next)"\s*:\s*(?:\d+|null|"[^"]*")\s*)*\}\s*)?')


def json_values(stream: IO[bytes]) -> Iterator[tuple[int, Any]]:
    """Each item of the outer list with its line, reading no further ahead than needed."""
    chunks = decoded(stream)
    decoder, text = json.JSONDecoder(strict=False), next(chunks, "")
    start = _LIST_START.match(text)
    position = start.end() if start else 0
    line = 1 + text.count("\n", 0, position)
    while True:
        gap = _BETWEEN.match(text, position)
        begin = gap.end() if gap else position
        line += text.count("\n", position, begin)
        try:
            value, position = decoder.raw_decode(text, begin)
        except json.JSONDecodeError as error:
            if len(text) - begin < _LONGEST_RECORD and (more := next(chunks, "")):
                text, position = text[begin:] + more, 0
                continue
            if _LIST_END.fullmatch(text, begin) if start else begin == len(text):
                return
            line += text.count("\n", begin, error.pos)
            raise Malformed(
                Message("Not well-formed JSON: {cause}.", cause=cause_of(error.msg)), line
            ) from None
        except (RecursionError, ValueError):
            reason = Message("The JSON nests too deeply, or has an overlong number.")
            raise Malformed(reason, line) from None
        yield line, value
        line += text.count("\n", begin, position)
