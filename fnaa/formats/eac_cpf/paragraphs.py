"""Entries as paragraphs, where the 2026 standards give whole elements one run of text.

An entry, and each of its qualifiers, starts at a paragraph that opens with a label: a `span`
whose local type names it. Paragraphs with no label go on with what came before.
"""

import re
from collections.abc import Iterable
from urllib.parse import quote, unquote

from fnaa.formats.eac_cpf.parts import EacTracker
from fnaa.formats.safe_xml import Node
from fnaa.formats.xml_text import branch, escape, leaf
from fnaa.formats.xml_tracking import child, children, joined
from fnaa.formats.xml_values import fitting, paragraphs
from fnaa.model import labels
from fnaa.model.elements import Entry

_OURS = "fnaa"
_QUALIFIERS = {"dates": "Dates", "from": "From", "to": "To", "uri": "Link", "note": "Note"}


def as_paragraphs(element: str, entries: Iterable[Entry], is_at_home: bool = False) -> str:
    """In an element of its own, an entry needs no word to say what it is."""
    written: list[str] = []
    for entry in entries:
        type_ = entry.get("type", "")
        mark = joined((element, quote(type_, safe="")), ":")
        label = joined(("" if is_at_home else labels.label(element), type_), ", ")
        is_plain = is_at_home and not (written or type_)
        written.append(_labelled("" if is_plain else mark, label, entry["value"], entry))
        written.append(qualifier_paragraphs(entry))
    return "".join(written)


def qualifier_paragraphs(entry: Entry) -> str:
    return "".join(
        _labelled(f"@{name}", label, entry[name], {})
        for name, label in _QUALIFIERS.items()
        if entry.get(name, "").strip()
    )


def _labelled(mark: str, label: str, text: str, entry: Entry) -> str:
    first, *rest = re.split(r"\n\s*\n", text.strip())
    opening = branch(
        "p",
        leaf("span", label and f"{label}: ", localType=f"{_OURS}:{mark}") if mark else "",
        escape(first),
        languageOfElement=fitting("language", entry.get("language")),
        scriptOfElement=fitting("script", entry.get("script")),
    )
    return opening + paragraphs(*rest)


def read_paragraphs(
    xml: EacTracker, node: Node | None, element: str, type_: str = ""
) -> list[tuple[str, Entry]]:
    """Each entry with its element. Text before any label is of the element and type given."""
    first = ({"type": type_} if type_ else {}) | xml.language(node)
    found, field = [(element, first)], "value"
    for paragraph in children(node, "p", "formattingExtension", "objectXMLWrap"):
        name, _, local_type = _take_label(xml, paragraph).partition(":")
        if name.startswith("@"):
            field = name[1:]
        elif name:
            found.append((name, {"type": unquote(local_type)} if local_type else {}))
            field = "value"
        entry = found[-1][1]
        if "value" not in entry:
            entry |= xml.language(paragraph)
        entry[field] = joined((entry.get(field, ""), xml.prose(paragraph)))
    if node is not None and not len(node):
        first["value"] = xml.prose(node)
    return [(name, entry) for name, entry in found if entry.get("value")]


def labelled_entries(xml: EacTracker, node: Node | None, type_: str = "") -> list[Entry]:
    """The entries in an element that has labels, and none if it has not."""
    if all(_label(paragraph) is None for paragraph in children(node, "p")):
        return []
    return [entry for _, entry in read_paragraphs(xml, node, "", type_)]


def _label(paragraph: Node) -> Node | None:
    span = child(paragraph, "span")
    return span if span is not None and span.get("localType", "").startswith(f"{_OURS}:") else None


def _take_label(xml: EacTracker, paragraph: Node) -> str:
    if (span := _label(paragraph)) is None:
        return ""
    span.text = None
    return xml.attribute(span, "localType").removeprefix(f"{_OURS}:")
