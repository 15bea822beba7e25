"""Expanding a file's entities in its text, so that the XML parser never meets one.

The parser would read external entities along with internal ones, give no events for an entity's
elements after their first use, and drop an unknown entity from an attribute without a word.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from html.entities import html5
from itertools import chain
from typing import NamedTuple
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from fnaa.errors import Malformed
from fnaa.messages import Message
from fnaa.messages.causes import cause_of

_MOST_CHARACTERS = 2_000_000
"""Of a DOCTYPE, and of what entities may add at one place."""
_GROWTH = 10
"""Characters that entities may add for each one of the file."""
_DEEPEST = 20

_NAME = r"(?:[^\W\d]|:)[\w.:-]{0,200}"
_ENDS = {"<![CDATA[": "]]>", "<!--": "-->", "<?": "?>"}
"""Between these, an ampersand is only text."""
_REFERENCE = rf"&(?!(?:amp|lt|gt|quot|apos);)({_NAME});"
_MARK = re.compile(rf"<(?:!\[CDATA\[|!--|\?)|{_REFERENCE}")
_CUT_SHORT = re.compile(rf"(?:&(?:{_NAME})?|<[!?]?[-?\[A-Z]{{0,6}}|[-?\]]{{1,2}})\Z")
_IN_ENTITY = re.compile(rf"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|{_REFERENCE}", re.DOTALL)
_PROLOG = re.compile(r"(?:\s+|<!--.*?-->|<\?.*?\?>)*+", re.DOTALL)
_AS_TEXT = str.maketrans({'"': "&quot;", "'": "&apos;", "\n": "&#10;"})


class Unread(NamedTuple):
    """The first use of an entity whose text is not to be had."""

    name: str
    is_external: bool
    line: int


def expanded(pieces: Iterator[str]) -> Iterator[str | Unread]:
    """The same XML on the same lines, with nothing in it that refers to an entity or a DTD."""
    doctype = _Doctype()
    return _Expansion(doctype.entities).of(doctype.taken_from(pieces))


class _DoctypeEnded(Exception):
    pass


class _Doctype:
    """`entities` has None for one that is external."""

    def __init__(self) -> None:
        self.entities: dict[str, str | None] = {}
        self.defaults: list[str] = []

    def taken_from(self, pieces: Iterator[str]) -> Iterator[str]:
        text, start = "", 0
        for piece in pieces:
            text += piece
            start = prolog.end() if (prolog := _PROLOG.match(text, start)) else start
            if len(text) > start + 9 and not text.startswith(("<!--", "<?"), start):
                break
            self._check_length(len(text))
        if text.startswith("<!DOCTYPE", start):
            line = text.count("\n", 0, start)
            declaration, rest = self._read(chain([text[start:]], pieces), line)
            # What stays gives attributes their defaults, and makes any other DOCTYPE an error.
            lines = "\n" * declaration.count(b"\n")
            text = f"{text[:start]}<!DOCTYPE x [{''.join(self.defaults)}]>{lines}{rest.decode()}"
        yield text
        yield from pieces

    def _check_length(self, length: int) -> None:
        if length > _MOST_CHARACTERS:
            reason = Message(
                "More than {count} characters come before the root element.", count=_MOST_CHARACTERS
            )
            raise Malformed(reason, 1)

    def _read(self, pieces: Iterator[str], lines_before: int) -> tuple[bytes, bytes]:
        """The declaration, and what follows it in its last piece."""
        parser, data, end = expat.ParserCreate("utf-8"), b"", 0

        def stop() -> None:
            nonlocal end
            end = parser.CurrentByteIndex + 1
            raise _DoctypeEnded

        def as_if_empty(context: str | None, *_: object) -> int:
            # After one that is merely passed over, expat would ignore every later declaration.
            return parser.ExternalEntityParserCreate(context).Parse(b" ", True)

        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.ExternalEntityRefHandler, parser.EndDoctypeDeclHandler = as_if_empty, stop
        parser.EntityDeclHandler, parser.AttlistDeclHandler = self._entity, self._attribute
        try:
            with suppress(_DoctypeEnded):
                for piece in map(str.encode, pieces):
                    self._check_length(len(data))
                    data += piece
                    parser.Parse(piece)
                parser.Parse(b"", True)
        except expat.ExpatError as error:
            reason = Message(
                "The DOCTYPE cannot be read: {cause}.",
                cause=cause_of(expat.ErrorString(error.code)),
            )
            raise Malformed(reason, lines_before + error.lineno) from None
        return data[:end], data[end:]

    def _entity(self, name: str, is_parameter: bool, text: str | None, *_: object) -> None:
        if not is_parameter:
            self.entities[name] = text

    def _attribute(self, element: str, name: str, _: str, default: str | None, __: int) -> None:
        if default is not None:
            self.defaults.append(f"<!ATTLIST {element} {name} CDATA {quoteattr(default)}>")


class _Expansion:
    def __init__(self, entities: dict[str, str | None]) -> None:
        self.entities = entities
        self.texts: dict[str, str] = {}
        self.unread: list[Unread] = []
        self.reported: set[str] = set()
        self.allowance = _MOST_CHARACTERS
        self.line = 1
        self.section_end = ""

    def of(self, pieces: Iterator[str]) -> Iterator[str | Unread]:
        rest = ""
        for piece in pieces:
            self.allowance = min(self.allowance + _GROWTH * len(piece), _MOST_CHARACTERS)
            text = rest + piece
            # A mark, or the end of a section, may go on in the next piece.
            cut = _CUT_SHORT.search(text, max(len(text) - 210, 0))
            end = cut.start() if cut else len(text)
            text, rest = text[:end], text[end:]
            yield from self._piece(text)
        yield rest

    def _piece(self, text: str) -> Iterator[str | Unread]:
        done = 0
        for found in self._references(text):
            self.line += text.count("\n", done, found.start())
            # What comes before is parsed first, so that a report goes to the record it is about.
            yield text[done : found.start()]
            yield self._text_of(found[1], ())
            yield from self.unread
            self.unread.clear()
            done = found.end()
        self.line += text.count("\n", done)
        yield text[done:]

    def _references(self, text: str) -> Iterator[re.Match[str]]:
        position = 0
        while True:
            if self.section_end:
                if (position := text.find(self.section_end, position)) < 0:
                    return
                self.section_end = ""
            if not (found := _MARK.search(text, position)):
                return
            position = found.end()
            if found[1]:
                yield found
            else:
                self.section_end = _ENDS[found[0]]

    def _text_of(self, name: str, within: tuple[str, ...]) -> str:
        if (declared := self.entities.get(name)) is None:
            return self._stand_in(name)
        if name in within or len(within) == _DEEPEST:
            reason = Message(
                "The entity &{name}; refers to itself, or nests too deeply.", name=name
            )
            raise Malformed(reason, self.line)
        if name not in self.texts:
            # Text may be going into an attribute. Neither text nor markup may add a line.
            flat = declared.replace("\n", " ") if "<" in declared else declared.translate(_AS_TEXT)
            self.texts[name] = _IN_ENTITY.sub(
                lambda found: self._text_of(found[1], (*within, name)) if found[1] else found[0],
                flat,
            )
        self.allowance -= len(self.texts[name])
        if self.allowance < 0:
            reason = Message(
                "The entity &{name}; expands to far more text than the file holds.",
                name=(*within, name)[0],
            )
            raise Malformed(reason, self.line)
        return self.texts[name]

    def _stand_in(self, name: str) -> str:
        """The named characters of the usual DTDs are also HTML's."""
        is_external = name in self.entities
        if not is_external and (characters := html5.get(f"{name};")):
            return "".join(f"&#{ord(character)};" for character in characters)
        if name not in self.reported:
            self.reported.add(name)
            self.unread.append(Unread(name, is_external, self.line))
        return "" if is_external else f"&amp;{name};"
