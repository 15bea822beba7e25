"""Our XML as documents. Whatever is unknown is passed on, for validation to name."""

import re
from typing import Any

from fnaa.errors import Invalid
from fnaa.formats.safe_xml import Node, local_name
from fnaa.messages import Message
from fnaa.model.elements import Document, Element, Shape
from fnaa.model.kinds import KINDS, RELATIONSHIPS

RESOURCE_OF_TAG = (
    {name: name for name in KINDS}
    | {kind.singular: name for name, kind in KINDS.items()}
    | {RELATIONSHIPS: RELATIONSHIPS, "relationship": RELATIONSHIPS}
)
_FLAGS = {"true": True, "1": True, "false": False, "0": False}
_WHOLE_NUMBER = re.compile(r"\s*[+-]?[0-9]{1,18}\s*")


def from_xml(node: Node) -> Document:
    resource = RESOURCE_OF_TAG[local_name(node)]
    document = (
        _relationship(node) if resource == RELATIONSHIPS else _block(node, KINDS[resource].elements)
    )
    if _WHOLE_NUMBER.fullmatch(document.get("revision", "")):
        document["revision"] = int(document["revision"])
    return document


def _text(node: Node) -> str:
    return "".join(node.itertext()) if len(node) else node.text or ""


def _block(node: Node, elements: dict[str, Element]) -> Document:
    document: Document = {}
    for child in node:
        element = elements.get(child.tag) or elements.get(local_name(child))
        if element is None:
            document[local_name(child)] = _text(child)
        elif element.shape is Shape.ENTRIES:
            document.setdefault(element.name, []).extend(_entries(child))
        elif element.shape is Shape.BLOCK:
            document[element.name] = _block(child, element.children)
        elif element.shape is Shape.TEXT:
            document[element.name] = _text(child)
        elif text := _text(child).strip():
            document[element.name] = _FLAGS.get(text, text) if element.shape is Shape.FLAG else text
    return document


def _entries(node: Node) -> list[Any]:
    if not len(node):
        return [{"value": node.text}] if node.text and node.text.strip() else []
    return [
        {local_name(field): _text(field) for field in entry if local_name(field) != "key"}
        or {"value": entry.text or ""}
        for entry in _in_order(node)
    ]


def _in_order(node: Node) -> list[Node]:
    """Entries by their keys; one without a key stays after the entry before it."""
    if len(node) == 1:
        return [node[0]]
    keyed, key = [], -1
    for entry in node:
        if _WHOLE_NUMBER.fullmatch(text := entry.findtext("{*}key") or ""):
            key = int(text)
        keyed.append((key, entry))
    return [entry for _, entry in sorted(keyed, key=lambda pair: pair[0])]


def _relationship(node: Node) -> Document:
    document: Document = {}
    for child in node:
        name = local_name(child)
        if name != "attributes":
            document[name] = (
                _text(child).strip() if name in ("type", "domain", "range") else _text(child)
            )
            continue
        attributes = document.setdefault(name, {})
        for entry in child:
            key = (entry.findtext("{*}key") or "").strip()
            if key in attributes:
                raise Invalid.at(f"attributes.{key}", Message("expected once only"))
            attributes[key] = entry.findtext("{*}value")
    return document


def line_of(root: Node, path: str) -> int | None:
    """The line of the element at a fault's path, or of the nearest one around it."""
    node = root
    for name, index in re.findall(r"([^.\[\]]+)(?:\[(\d+)\])?", path):
        keyed = (entry for entry in node if entry.findtext("key") == name)
        found = next((child for child in node if child.tag == name), None)
        if found is None and (found := next(keyed, None)) is None:
            break
        node = _in_order(found)[int(index)] if index and int(index) < len(found) else found
    line: int | None = node.sourceline
    return line
