"""The only place that parses XML. It reads no DTD and no external entity, and opens no network."""

import re
from collections.abc import Collection, Iterator
from itertools import chain
from typing import IO, Any

from lxml import etree

from fnaa.errors import Malformed, TooLarge
from fnaa.formats.text_files import decoded
from fnaa.formats.xml_entities import Unread, expanded
from fnaa.messages import Message
from fnaa.messages.causes import cause_of
from fnaa.model import limits

Node = Any
"""An lxml element."""
Events = Iterator[tuple[str, Node]]

_OPTIONS = {
    "resolve_entities": False,
    "load_dtd": False,
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
}
_FIRST, _CHUNK = 1 << 10, 1 << 16
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def local_name(node: Node) -> str:
    tag = node.tag
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


def parse(data: bytes, encoding: str | None = None) -> Node:
    """The body of a request, which may have no entities of its own.

    `encoding`, from a `Content-Type`, serves when none is declared.
    """
    # Counted first: a tree takes fifty times the room of its text.
    if data.count(b"<") > limits.TAGS:
        raise TooLarge(Message("The XML has more than {count:,} tags.", count=limits.TAGS))
    if _DECLARED.match(data) or data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")):
        encoding = None
    try:
        root = etree.fromstring(data.lstrip(), etree.XMLParser(encoding=encoding, **_OPTIONS))
    except etree.XMLSyntaxError as error:
        raise _malformed(error) from None
    except LookupError:
        raise Malformed(Message("Unknown character encoding {name!r}.", name=encoding)) from None
    refuse_entities(root)
    return root


def events(
    stream: IO[bytes], names: Collection[str] | None = None, warnings: list[str] | None = None
) -> Events:
    """The `start` and `end` of each element, or of those with these local names.

    An entity that cannot be expanded is named in `warnings`. With no such list, it is an error.
    """
    return _events(decoded(stream, _CHUNK), names, warnings)


def events_in(text: str, warnings: list[str]) -> Events:
    """The same, of XML that is the text of an element."""
    return _events(iter([text]), None, warnings)


def _events(
    pieces: Iterator[str], names: Collection[str] | None, warnings: list[str] | None
) -> Events:
    tags = None if names is None else [f"{{*}}{name}" for name in names]
    # Without `huge_tree`, a finding aid could be only 256 elements deep.
    parser = etree.XMLPullParser(
        ("start", "end"), tag=tags, encoding="utf-8", huge_tree=True, **_OPTIONS
    )
    # Telling a format stops at the root, so there is no need to parse more at first.
    first = _undeclared(next(pieces, ""))
    for piece in expanded(chain([first[:_FIRST], first[_FIRST:]], pieces)):
        if isinstance(piece, Unread):
            if warnings is None:
                raise _not_read(f"&{piece.name};", piece.line)
            warnings.append(_warning(piece))
            continue
        failure = None
        try:
            parser.feed(piece.encode())
        except etree.XMLSyntaxError as error:
            failure = _malformed(error)
        yield from parser.read_events()
        if failure:
            raise failure
    try:
        parser.close()
    except etree.XMLSyntaxError as error:
        raise _malformed(error) from None
    yield from parser.read_events()


def _warning(entity: Unread) -> str:
    if entity.is_external:
        return Message(
            "The entity &{name}; (first on line {line}) is in another file, which is never read, "
            "so its text is left out.",
            name=entity.name,
            line=entity.line,
        )
    return Message(
        "The entity &{name}; (first on line {line}) is not declared in the file, "
        "so it stays as written.",
        name=entity.name,
        line=entity.line,
    )


def outermost(stream: IO[bytes], names: Collection[str]) -> Iterator[Node]:
    """Each whole element with one of these local names, freed once the next is asked for."""
    return whole_elements(events(stream, names))


def whole_elements(found: Events) -> Iterator[Node]:
    """The outermost elements among some events, each freed once the next is asked for."""
    depth = 0
    for event, node in found:
        depth += 1 if event == "start" else -1
        if depth == 0:
            yield node
            release(node)


def release(node: Node) -> None:
    """Free an element that has been read, and everything before it."""
    node.clear()
    while (parent := node.getparent()) is not None:
        while node.getprevious() is not None:
            del parent[0]
        node = parent


def _undeclared(text: str) -> str:
    """The start of a decoded file without its declaration, on the same lines."""
    return re.sub(r"^\s*<\?xml\s[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text)


def refuse_entities(node: Node) -> None:
    # An entity left unexpanded would silently drop text.
    info = node.getroottree().docinfo
    if info.internalDTD is None:
        return
    for entity in info.internalDTD.iterentities():
        raise Malformed(
            Message(
                "The DOCTYPE declares the entity {name!r}; entities are not read.", name=entity.name
            )
        )
    for entity in node.iter(etree.Entity):
        raise _not_read(entity.text, entity.sourceline)


def _not_read(reference: str, line: int) -> Malformed:
    return Malformed(Message("The entity {entity} is not read.", entity=reference), line)


def _malformed(error: Any) -> Malformed:
    # Some versions of libxml2 have no words for this one.
    is_cdata = error.code == etree.ErrorTypes.ERR_CDATA_NOT_FINISHED
    cause = cause_of("CData section not finished" if is_cdata else error.msg)
    return Malformed(Message("Not well-formed XML: {cause}", cause=cause), error.lineno)
