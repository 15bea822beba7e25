"""What XML marks `audience="internal"`, taken out of a record before any reader sees it."""

import hashlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from urllib.parse import quote, unquote

from lxml import etree

from fnaa.formats.reading import SourceRecord
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import Tracker, child, children, entry, joined, telling_attributes
from fnaa.messages import Message
from fnaa.model import limits
from fnaa.model.elements import INTERNAL_NOTES, Entry

INTERNAL = "internal"

_LIKELY_MARKS = etree.XPath("descendant::*/@*[string-length(local-name()) = 8]")
"""Attributes with a name as long as `audience`: far quicker than folding the case of them all."""
_NAMING = ("part", "relationEntry", "relationentry", "targetEntity", "label")
"""These say whom their parent is about, and so would its link and its notes."""
_INLINE = ("span", "emph")
_NORMAL_FORMS = ("normal", "standarddate", "standarddatetime", "notbefore", "notafter")
_LAYOUT = ("type", "localtype", "label", "level")


@dataclass
class Withheld:
    """What was taken out of a record, and whether the record itself is internal."""

    notes: list[Entry] = field(default_factory=list)
    is_private: bool = False

    def apply_to(self, record: SourceRecord) -> None:
        document = record.document
        if self.notes:
            document[INTERNAL_NOTES] = _fitted([*document.get(INTERNAL_NOTES, ()), *self.notes])
        if self.is_private and document.get("publicEntity") is not False:
            document["publicEntity"] = False
            record.warnings.append(Message("The source withholds this record, so it is private."))


def _is_mark(name: str, value: str) -> bool:
    return value.strip().lower() == INTERNAL and name.rpartition("}")[2].lower() == "audience"


def is_internal(node: Node) -> bool:
    return any(_is_mark(name, value) for name, value in node.items())


def is_within_internal(node: Node) -> bool:
    return any(map(is_internal, _line(node)))


def marked_in(root: Node) -> list[Node]:
    """The internal elements below this one, in the order of the file."""
    return [found.getparent() for found in _LIKELY_MARKS(root) if _is_mark(found.attrname, found)]


def withhold(root: Node, names: Sequence[Node] = (), apart: Collection[Node] = ()) -> Withheld:
    """Removes the internal elements below `root`, and gives them as notes.

    `names` are the elements that can name the record. If all are internal, so is the record,
    and it keeps one. `apart` are other records in it, which stay with what is around them.
    """
    around = {outer for node in apart for outer in _line(node)}
    marked = {
        node: local_name(node)
        for node in marked_in(root)
        if node not in around and not any(outer in apart for outer in node.iterancestors())
    }
    withheld = Withheld(is_private=is_internal(root))
    if not marked:
        return withheld
    withheld.is_private |= _spare_a_name(names, marked)
    widened: dict[Node, str] = {}
    for node, name in marked.items():
        widened.setdefault(_widened(node, root, marked), name)
    outermost = [n for n in widened if not any(outer in widened for outer in n.iterancestors())]
    for node in outermost:
        withheld.notes += _note(node, widened[node])
        _remove(node)
    return withheld


def disguised(agency: str) -> str:
    """Tells an internal agency from others without naming it, since relationships show it."""
    return agency and f"withheld {hashlib.blake2b(agency.encode(), digest_size=10).hexdigest()}"


def own_type(note: Entry) -> str:
    """The local type under which we write an internal note, so that it comes back with its own."""
    return joined((INTERNAL_NOTES, quote(note.get("type", ""), safe="")), ":")


def _line(node: Node) -> Iterator[Node]:
    yield node
    yield from node.iterancestors()


def _has_public_text(node: Node, marked: Collection[Node]) -> bool:
    if node in marked:
        return False
    if naming := children(node, *_NAMING):
        return any(_has_public_text(inner, marked) for inner in naming)
    return bool((node.text or "").strip()) or any(
        (inner.tail or "").strip() or _has_public_text(inner, marked) for inner in node
    )


def _spare_a_name(names: Sequence[Node], marked: dict[Node, str]) -> bool:
    """Whether no name is public. If so, the marks that hide the least hidden one are dropped."""

    def marks_on(name: Node) -> list[Node]:
        is_blank = not _has_public_text(name, marked.keys() - {name})
        inner = name.iterdescendants() if is_blank else ()
        return [node for node in (*_line(name), *inner) if node in marked]

    marks = min((marks_on(n) for n in names if _has_public_text(n, ())), key=len, default=[])
    for node in marks:
        del marked[node]
    return bool(marks)


def _widened(node: Node, root: Node, marked: Collection[Node]) -> Node:
    """The element that a mark covers in effect: a relation, if it hides whom that is with."""
    while (
        local_name(node) in (*_NAMING, *_INLINE)
        and (parent := node.getparent()) is not root
        and not _has_public_text(parent, marked)
    ):
        node = parent
    return node


def _note(node: Node, name: str) -> list[Entry]:
    xml = Tracker(node)
    text, link = xml.prose(node), xml.attribute(node, "href", "valueURI")
    # A paragraph can have no local type, so it begins with a span that does.
    typed = child(node, "span") if name == "p" else node
    mark, _, type_ = xml.attribute(typed, "localType", "type").partition(":")
    if mark == INTERNAL_NOTES:
        return entry(text, type=unquote(type_))
    said = [pair for inner in node.iter("*") for pair in telling_attributes(inner)]
    # The normal form of a date or a name would give away the words taken out of it.
    parent = node.getparent()
    said += [
        (form, parent.attrib.pop(key))
        for key in list(parent.attrib)
        if (form := key.rpartition("}")[2]).lower() in _NORMAL_FORMS
    ]
    if not text and all(key.lower() in _LAYOUT for key, _ in said):
        return []
    rest = (f"{key}: {value}" for key, value in said if value != link and value not in text)
    return entry(text or link, type=name, uri=text and link, note="; ".join(dict.fromkeys(rest)))


def _remove(node: Node) -> None:
    """The text that follows an element is not part of it, though lxml would take it along."""
    parent, before = node.getparent(), node.getprevious()
    if node.tail and before is None:
        parent.text = (parent.text or "") + node.tail
    elif node.tail:
        before.tail = (before.tail or "") + node.tail
    parent.remove(node)


def _fitted(notes: list[Entry]) -> list[Entry]:
    """Too many notes become one of each type, and too long a one several, to refuse no record."""
    if len(notes) <= limits.ENTRIES and all(
        len(text) <= limits.TEXT for note in notes for text in note.values()
    ):
        return notes
    by_type: dict[str, list[str]] = {}
    for note in notes:
        words = (text for name, text in note.items() if name != "type")
        by_type.setdefault(note.get("type", ""), []).append(joined(words, "\n"))
    return [
        piece
        for type_, text in ((type_, joined(texts)) for type_, texts in by_type.items())
        for start in range(0, len(text), limits.TEXT)
        for piece in entry(text[start : start + limits.TEXT], type=type_)
    ]
