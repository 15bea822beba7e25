"""The only place that parses XML. It loads no DTD, expands no entity and opens no network."""

import re
from collections.abc import Collection, Iterator
from typing import IO, Any

from lxml import etree

from fnaa.errors import Malformed, TooLarge
from fnaa.formats.text_files import decoded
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
_CHUNK = 1 << 16
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def local_name(node: Node) -> str:
    tag = node.tag
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


def parse(data: bytes, encoding: str | None = None) -> Node:
    """A whole document. `encoding`, from a `Content-Type`, serves when none is declared."""
    # Counted first: a tree takes fifty times the room of its text.
    if data.count(b"<") > limits.TAGS:
        raise TooLarge(f"The XML has more than {limits.TAGS:,} tags.")
    if _DECLARED.match(data) or data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")):
        encoding = None
    try:
        root = etree.fromstring(data.lstrip(), etree.XMLParser(encoding=encoding, **_OPTIONS))
    except etree.XMLSyntaxError as error:
        raise _malformed(error) from None
    except LookupError:
        raise Malformed(f"Unknown character encoding {encoding!r}.") from None
    refuse_entities(root)
    return root


def events(stream: IO[bytes], names: Collection[str] | None = None) -> Events:
    """The `start` and `end` of each element, or of those with these local names."""
    tags = None if names is None else [f"{{*}}{name}" for name in names]
    # Without `huge_tree`, a finding aid could be only 256 elements deep.
    parser = etree.XMLPullParser(
        ("start", "end"), tag=tags, encoding="utf-8", huge_tree=True, **_OPTIONS
    )
    checked = False
    for number, chunk in enumerate(decoded(stream, _CHUNK)):
        failure = None
        try:
            parser.feed((chunk if number else _undeclared(chunk)).encode())
        except etree.XMLSyntaxError as error:
            failure = _malformed(error)
        for event, node in parser.read_events():
            if not checked:
                refuse_entities(node)
                checked = True
            yield event, node
        if failure:
            raise failure
    try:
        parser.close()
    except etree.XMLSyntaxError as error:
        raise _malformed(error) from None
    yield from parser.read_events()


def outermost(stream: IO[bytes], names: Collection[str]) -> Iterator[Node]:
    """Each whole element with one of these local names, freed once the next is asked for."""
    return whole_elements(events(stream, names))


def whole_elements(found: Events) -> Iterator[Node]:
    """The outermost elements among some events, each freed once the next is asked for."""
    depth = 0
    for event, node in found:
        depth += 1 if event == "start" else -1
        if depth == 0:
            refuse_entities(node)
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
        raise Malformed(f"The DOCTYPE declares the entity {entity.name!r}; entities are not read.")
    for entity in node.iter(etree.Entity):
        raise Malformed(f"The entity {entity.text} is not read.", entity.sourceline)


def _malformed(error: Any) -> Malformed:
    return Malformed(f"Not well-formed XML: {error.msg}", error.lineno)
