"""Why a parser, an unpacker or the system gave up, in words that can be translated.

A cause that is not known here stays in the library's English, so that it is not lost.
"""

import errno
import re
from collections.abc import Callable

from fnaa.messages import Message

_OF_THE_SYSTEM = {
    errno.ENOENT: Message("there is no such file or folder"),
    errno.EACCES: Message("permission is denied"),
    errno.EPERM: Message("permission is denied"),
    errno.EISDIR: Message("it is a folder"),
    errno.EIO: Message("the disk gave an error"),
}
_WORDINGS: dict[str, Callable[..., Message]] = {
    # libxml2 and expat
    r"Opening and ending tag mismatch: (\S+) line (\d+) and ([^\s,]+)": lambda name, line, end: (
        Message("<{name}>, of line {line}, is closed by </{end}>", name=name, line=line, end=end)
    ),
    r"Premature end of data in tag (\S+) line (\d+)": lambda name, line: Message(
        "the text ends before <{name}>, of line {line}, is closed", name=name, line=line
    ),
    r"Namespace prefix (\S+) ": lambda prefix: Message(
        "the namespace prefix {prefix} is not declared", prefix=prefix
    ),
    r"(?:Namespaced )?Attribute (\S+) .*redefined": lambda name: Message(
        "the attribute {name} is repeated", name=name
    ),
    r"Entity '(.+)' not defined": lambda name: Message(
        "the entity &{name}; is not declared", name=name
    ),
    r"xmlParseEntityRef|EntityRef: |(?:xmlParse)?CharRef: invalid (?:dec|hex|value)": lambda: (
        Message("an & starts no entity; write it as &amp;")
    ),
    r".*(?:invalid (?:xml)?Char|out of allowed range|invalid character in|"
    r"character reference out of|invalid character number)": lambda: Message(
        "there is a character that XML does not allow"
    ),
    r"Invalid bytes|Input is not proper UTF-8|.*not valid UTF-8": lambda: Message(
        "there are bytes that do not fit the encoding"
    ),
    r"Unescaped '<'|StartTag: invalid element name": lambda: Message(
        "a < starts no tag; write it as &lt;"
    ),
    r"AttValue|attributes construct|Specification mandates|error parsing attribute": lambda: (
        Message("an attribute lacks its name, value or quotation marks, or a space before it")
    ),
    r"Couldn't find end of Start Tag|expected '>'": lambda: Message("a tag lacks its >"),
    r"Extra content at the end": lambda: Message("there is more after the root element"),
    r"Start tag expected|Document is empty|no element found": lambda: Message(
        "there is no root element"
    ),
    r"XML (?:or text )?declaration (?:allowed only|not at start)": lambda: Message(
        "an XML declaration is not at the start"
    ),
    r"Double hyphen": lambda: Message("a comment has -- inside it"),
    r"Comment not terminated|CData section not finished|.*PI \S+ never end|unclosed ": lambda: (
        Message("a comment, section or declaration is never closed")
    ),
    r"Sequence ']]>'": lambda: Message("]]> ends no CDATA section"),
    r"Failed to parse QName|xmlns.*(?:URI|namespace)": lambda: Message(
        "a name or a namespace is not valid"
    ),
    r"Excessive depth": lambda: Message("it nests too deeply"),
    # json and orjson
    r"Expecting property name|(?:Illegal )?trailing comma": lambda: Message(
        "a comma has nothing after it, or a name lacks its double quotation marks"
    ),
    r"Expecting '(.)' delimiter": lambda mark: Message("'{mark}' is missing", mark=mark),
    r"Expecting value": lambda: Message("a value is missing"),
    r"Unterminated string": lambda: Message("a quotation mark is never closed"),
    r"Invalid \\|invalid escape": lambda: Message("a backslash starts no valid escape"),
    r"syntax error|not well-formed|unexpected (?:char|content|control)|invalid literal": lambda: (
        Message("there is a character that does not belong there")
    ),
    # zipfile, zlib and csv
    r"unexpected end of data|Compressed file ended|Truncated": lambda: Message("it is cut short"),
    r"File is not a zip file": lambda: Message("it is cut short, or is no zip archive"),
    r"Bad CRC|Bad magic|Bad offset|Corrupt |Error -\d+ while decompress": lambda: Message(
        "its contents are corrupt"
    ),
    r"File .* is encrypted": lambda: Message("it has a password"),
    r"That compression method": lambda: Message("its method of compression is not supported"),
    r"field larger than field limit": lambda: Message("a cell is too long"),
}
_COLUMN = re.compile(r"line \d+,? column (\d+)(?: \(char \d+\))?$")


def cause_of(error: Exception | str) -> str:
    if isinstance(error, OSError):
        return _OF_THE_SYSTEM.get(error.errno or 0) or error.strerror or str(error)
    if isinstance(text := str(error), Message):
        return text
    for pattern, wording in _WORDINGS.items():
        if found := re.match(pattern, text, re.IGNORECASE):
            cause = wording(*found.groups())
            if column := _COLUMN.search(text):
                return Message("{cause} (column {column})", cause=cause, column=column[1])
            return cause
    return text
