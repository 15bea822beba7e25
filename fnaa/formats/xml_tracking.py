"""Taking text out of other people's XML, and keeping track, so that what is left can be named.

Namespaces are ignored throughout: real files have old ones, wrong ones or none.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from fnaa.formats.safe_xml import Node, local_name
from fnaa.messages import Message
from fnaa.model.elements import Document, Entry

EMPHASIS_DROPPED = Message("Italics and other emphasis in this file are kept as plain text.")
LINE_BREAK = "lineBreak"
"""The local type of an empty `span` that ends a line, in a schema with no element for that."""

_SPACES = re.compile(r"[\t\r\n][ \t\r\n]*| [ \t\r\n]+")
"""A single space is not matched: to replace each by itself is most of the cost of a text."""
_BLOCKS = frozenset(
    {"p", "abstract", "head", "list", "outline", "chronlist", "blockquote", "table"}
    | {"div", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "ul", "ol", "dl"}
)
_LINES = frozenset(
    {"item", "level", "lb", "br", "addressLine", "addressline", "defitem", "chronitem", "row"}
    | {"archref", "bibref", "li", "dt", "dd", "tr"}
)
_EMPHASIS = frozenset({"emph", "em", "strong", "i", "b", "u", "sub", "sup", "cite", "del"})
_RUNNING = frozenset({"p", "span", "item", "li"})
_TECHNICAL = frozenset(
    {"id", "base", "style", "render", "show", "actuate", "schemaLocation", "encodinganalog"}
    | {"noNamespaceSchemaLocation", "lastDateTimeVerified", "altrender"}
)
_ADDRESS = re.compile(r"(?:https?|ftp)://[^/\s]+\.[^/\s]+(?:/\S*)?", re.IGNORECASE)


def is_address(text: str) -> bool:
    """A real web address, and not a placeholder such as `http://toBeCreated`."""
    return bool(_ADDRESS.fullmatch(text))


def entry(value: str, **qualifiers: str | None) -> list[Entry]:
    """One entry without its empty qualifiers, or none. A bare note or link becomes the value."""
    given = {name.rstrip("_"): text for name, text in qualifiers.items() if text}
    value = value or given.pop("note", "") or given.get("uri", "") or given.get("dates", "")
    return [{"value": value, **given}] if value else []


def add(document: Document, element: str, entries: Iterable[Entry]) -> None:
    for new in entries:
        document.setdefault(element, []).append(new)


def text_of(node: Node) -> str:
    """All its text on one line, with no record kept of having read it."""
    return " ".join("".join(node.itertext()).split())


def joined(texts: Iterable[str], separator: str = "\n\n") -> str:
    return separator.join(filter(None, texts))


@cache
def _tags(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(f"{{*}}{name}" for name in names)


@lru_cache(1024)
def _places(keys: tuple[str, ...]) -> dict[str, int]:
    """By local name. A file has few sets of attributes, and each is asked for many times."""
    return {
        key.rpartition("}")[2]: place
        for place, key in enumerate(keys)
        if not key.endswith("xlink}type")
    }


def children(node: Node | None, *names: str) -> list[Node]:
    return [] if node is None else list(node.iterchildren(*_tags(names)))


def child(node: Node | None, *names: str) -> Node | None:
    return None if node is None else next(node.iterchildren(*_tags(names)), None)


def descendants(node: Node | None, *names: str) -> list[Node]:
    return [] if node is None else list(node.iterdescendants(*_tags(names)))


def telling_attributes(node: Node) -> Iterator[tuple[str, str]]:
    """The local names and values of those that say something of the record."""
    for key, value in node.items():
        name, text = key.rpartition("}")[2], value.strip()
        is_audience = name.lower() == "audience" and text.lower() in ("internal", "external")
        if text and not (name in _TECHNICAL or key.endswith("xlink}type") or is_audience):
            yield name, text


def not_mapped(names: Iterable[str]) -> Message:
    return Message("Not mapped: {names}", names=[*names])


class Tracker:
    """Reads one record's XML. Each method accepts None, for an element that is not there."""

    def __init__(self, root: Node) -> None:
        self.root = root
        self.warnings: list[str] = []
        self.has_emphasis = False
        self._taken: set[Node] = set()
        self._attributes: set[tuple[Node, str]] = set()

    def take(self, *nodes: Node) -> None:
        """Count elements as dealt with, together with everything in them."""
        self._taken.update(nodes)

    def take_whole(self, node: Node) -> None:
        """Count an element as dealt with, and all the attributes in it too."""
        self._taken.add(node)
        for inner in node.iter("*"):
            self._attributes.update((inner, name) for name, _ in telling_attributes(inner))

    def text(self, node: Node | None) -> str:
        """On one line."""
        if node is None:
            return ""
        self._taken.add(node)
        return _SPACES.sub(
            " ", "".join(self._pieces(node)) if len(node) else node.text or ""
        ).strip()

    def texts(self, node: Node | None, *names: str, separator: str = "; ") -> str:
        return joined(map(self.text, children(node, *names)), separator)

    def prose(self, *nodes: Node | None, without: tuple[str, ...] = ()) -> str:
        """With a blank line between paragraphs, and a line for each item of a list."""
        if not (present := [node for node in nodes if node is not None]):
            return ""
        self._taken.update(present)
        text = "\n\n".join("".join(self._pieces(node, without)) for node in present)
        text = "\n".join(line.strip() for line in re.sub("  +", " ", text).split("\n"))
        return re.sub(r"\n{3,}", "\n\n", re.sub(r"(?m)^-$", "", text)).strip()

    def _pieces(self, node: Node, without: tuple[str, ...] = ()) -> Iterator[str]:
        yield _SPACES.sub(" ", node.text or "")
        # With no text of its own between them, children are separate fields and not inline marks.
        has_fields = local_name(node) not in _RUNNING and not (node.text or "").strip()
        for inner in node:
            name = local_name(inner)
            if name == "span" and inner.get("localType") == LINE_BREAK:
                self.attribute(inner, "localType")
                yield "\n" + (inner.text or "")
            elif name not in without and name != "objectBinWrap":
                self.has_emphasis |= name in _EMPHASIS or (
                    name == "span" and "style" in inner.attrib
                )
                gap = (
                    "\n\n"
                    if name in _BLOCKS
                    else " " * (has_fields and not (inner.tail or "").strip())
                )
                yield "\n" + "- " * (name in ("item", "li")) if name in _LINES else gap
                yield from self._pieces(inner, without)
                if (link := self.attribute(inner, "href")) and link not in "".join(
                    inner.itertext()
                ):
                    yield f" <{link}>"
                yield gap
            yield _SPACES.sub(" ", inner.tail or "")

    def attribute(self, node: Node | None, *names: str) -> str:
        """The first of these that has a value, in any namespace."""
        if node is None or not (keys := node.keys()):
            return ""
        places = _places(tuple(keys))
        for name in names:
            if name in places and (value := node.values()[places[name]].strip()):
                self._attributes.add((node, name))
                return str(value)
        return ""

    def unmapped(self) -> list[str]:
        return [*dict.fromkeys(self._left_in(self.root, False))]

    def report(self) -> list[str]:
        """The warnings so far, and those for what was not taken."""
        left = self.unmapped()
        return [
            *self.warnings,
            *([EMPHASIS_DROPPED] if self.has_emphasis else ()),
            *([not_mapped(left)] if left else ()),
        ]

    def _left_in(self, node: Node, taken: bool) -> Iterator[str]:
        name = local_name(node)
        taken = (taken or node in self._taken) and name != "objectBinWrap"
        if not taken and any(
            text and text.strip() for text in (node.text, *(c.tail for c in node))
        ):
            yield Message("{name} (line {line})", name=name, line=node.sourceline)
        for attribute, _ in telling_attributes(node) if node.attrib else ():
            if (node, attribute) not in self._attributes:
                yield f"{name}/@{attribute}"
        for inner in node:
            yield from self._left_in(inner, taken)
