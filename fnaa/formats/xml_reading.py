"""Reading a record out of XML, while keeping track of what was left behind.

A reader takes text and attributes from a `Tag`. Whatever it did not take, `unmapped` names.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from fnaa.formats.safe_xml import Node
from fnaa.model.elements import Document, Entry

_SPACES = re.compile(r"[ \t\r\n]+")
_PLUMBING = re.compile(r".*XMLSchema-instance\}.*|.*xlink\}(type|show|actuate)")
_ANCHORS = ("id", "base", "space")
"""Attributes that serve the file, and say nothing of what it describes."""

_BLOCKS = frozenset(("p", "item", "lb", "br", "head", "list"))


@lru_cache(maxsize=1024)
def _bare(name: str) -> str:
    return "" if _PLUMBING.fullmatch(name) else name.rpartition("}")[2]


def _one_line(text: str) -> str:
    return _SPACES.sub(" ", text).strip()


class Tag:
    """An element without namespaces. A missing one is false and empty, so lookups can chain."""

    __slots__ = ("attributes", "children", "lead", "line", "name", "tail", "taken")

    def __init__(self, node: Node = None) -> None:
        self.name = self.lead = self.tail = ""
        self.line: int | None = None
        self.attributes: dict[str, str] = {}
        self.children: list[Tag] = []
        self.taken = False
        if node is not None:
            self.name, self.line = _bare(node.tag), node.sourceline
            self.lead, self.tail = node.text or "", node.tail or ""
            self.children = [Tag(child) for child in node] if len(node) else []
            for name, value in node.items():
                if (name := _bare(name)) and (value := value.strip()):
                    self.attributes[name] = value

    def __bool__(self) -> bool:
        return bool(self.name)

    def all(self, *names: str) -> list["Tag"]:
        return [child for child in self.children if child.name in names]

    def first(self, *names: str) -> "Tag":
        for child in self.children:
            if child.name in names:
                return child
        return _MISSING

    def descendants(self) -> Iterator["Tag"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def peek(self, attribute: str) -> str:
        return self.attributes.get(attribute, "")

    def take(self, *attributes: str) -> str:
        """The first of these attributes that is there."""
        for name in attributes:
            if name in self.attributes:
                return self.attributes.pop(name)
        return ""

    def own_text(self) -> str:
        """Takes the text that stands directly in the element, between its children."""
        if self.taken:
            return ""
        self.taken = True
        return _one_line(" ".join([self.lead, *(child.tail for child in self.children)]))

    def text(self, between: str = "") -> str:
        """Takes all the text, on one line. `between` parts elements that are not a sentence."""
        return _one_line(self._flattened(between))

    def texts(self, *names: str) -> list[str]:
        return [text for child in self.all(*names) if (text := child.text())]

    def _flattened(self, between: str) -> str:
        self.taken = True
        pieces = [self.lead]
        for child in self.children:
            gap = " " if child.name in _BLOCKS else between
            link = child.take("href")
            pieces += (gap, child._flattened(between), link and f" ({link})", gap, child.tail)
        return "".join(pieces)


_MISSING = Tag()


def unmapped(root: Tag) -> list[str]:
    """A warning for each sort of element or attribute whose content nobody took."""
    lines: dict[str, list[int | None]] = {}
    _find_leftovers(root, "", lines)
    return [
        f"Not mapped: {path} (line {first}{f' and {len(more)} more' if more else ''})."
        for path, (first, *more) in lines.items()
    ]


def _find_leftovers(tag: Tag, parent: str, lines: dict[str, list[int | None]]) -> None:
    if not tag.taken and (tag.lead.strip() or any(child.tail.strip() for child in tag.children)):
        lines.setdefault(f"{parent}/{tag.name}", []).append(tag.line)
    for name in tag.attributes:
        if name not in _ANCHORS:
            lines.setdefault(f"{tag.name}/@{name}", []).append(tag.line)
    for child in tag.children:
        _find_leftovers(child, tag.name, lines)


def joined(*texts: str, by: str = "\n\n") -> str:
    """Those that are not blank; by default as paragraphs."""
    return by.join(filter(None, texts))


def add_entry(document: Document, element: str, entry: Entry) -> None:
    """Without blank qualifiers. With no value, the note or else the link stands in for it."""
    entry = {name: text for name, text in entry.items() if text}
    if value := entry.pop("value", "") or entry.pop("note", "") or entry.get("uri"):
        document.setdefault(element, []).append({"value": value, **entry})
