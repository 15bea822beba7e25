"""Reading relations to other entities, to resources and to functions."""

import re
from urllib.parse import unquote

from fnaa.formats.eac_cpf.parts import EacTracker
from fnaa.formats.reading import Reference, Relation
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import add, child, children, entry, is_address, joined
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import EXTERNAL_RESOURCES, FUNCTIONS, PRODUCING_ENTITIES
from fnaa.model.relationship_types import DEFAULT_TYPES, resource_of
from fnaa.model.relationship_words import INVERSE, type_for

_ENTITIES, _RESOURCES, _FUNCTIONS = PRODUCING_ENTITIES.name, EXTERNAL_RESOURCES.name, FUNCTIONS.name
_TARGETS = {
    "resourceRelation": _RESOURCES,
    "resource": _RESOURCES,
    "functionRelation": _FUNCTIONS,
    "function": _FUNCTIONS,
}
_VAGUEST = {
    _ENTITIES: "isAssociatedWith",
    _RESOURCES: "isRelatedToResource",
    _FUNCTIONS: "performs",
}


def read_relations(xml: EacTracker, relations: Node) -> list[Relation]:
    nodes = children(
        relations, "cpfRelation", "resourceRelation", "functionRelation", "eagRelation", "relation"
    )
    return [relation for node in nodes if (relation := _relation(xml, node))]


def reference_to(link: str, name: str) -> Reference:
    """A relative link names the other record's identifier, or its file."""
    if "://" in link:
        own = re.search(r"/id/(fnaa:\w:\d+)$", link)
        return Reference(own[1] if own else "", name, link if is_address(link) else "")
    if link.lower().endswith(".xml"):
        link = link.rpartition("/")[2][:-4]
    return Reference(unquote(link.lstrip("#")), name)


def _relation(xml: EacTracker, node: Node) -> Relation | None:
    target = child(node, "targetEntity")
    entries = children(node, "relationEntry") + children(target, "part")
    kind = _TARGETS.get(xml.attribute(target, "targetType") or local_name(node), _ENTITIES)
    names = [text for text in map(xml.text, entries) if text] or [xml.attribute(node, "title")]
    note = xml.note(node, "placeEntry", "place", "objectXMLWrap")
    link = xml.link(node, target)
    name = joined(names, ", ") if target is not None else names[0]
    other = reference_to(link, name or note[:200])
    if not (other.name or other.identifier or other.uri):
        xml.warnings.append(f"Line {node.sourceline}: a relation that names nothing is left out.")
        return None
    # The most specific term first.
    local_types = dict.fromkeys(map(xml.local_type, entries))
    terms = [
        xml.attribute(node, "arcrole"),
        *(term for term in local_types if term.removeprefix(INVERSE) in DEFAULT_TYPES),
        xml.attribute(node, f"{local_name(node)}Type"),
        *(xml.text(term) for term in children(node, "relationType")[::-1]),
    ]
    type_, inverse, role = _type(terms, kind)
    local_type = joined((term for term in local_types if term not in terms), "; ")
    class_ = xml.attribute(node, "role") or xml.texts(node, "targetRole")
    is_archival = "archival" in f"{local_type} {class_}".lower()
    attributes = {
        "dates": xml.when(node).readable(),
        "description": joined([*(names[1:] if target is None else ()), note]),
        "role": joined(
            [
                role,
                "" if is_archival else local_type,
                "" if "://" in class_ or is_archival else class_,
            ],
            "; ",
        ),
    }
    outline = None if kind == _ENTITIES else _outline(other, kind, is_archival)
    return Relation(type_, other, inverse, {n: v for n, v in attributes.items() if v}, outline)


def _type(terms: list[str], kind: str) -> tuple[str, bool, str]:
    """The type, whether this record is its range, and whatever else the source called it."""
    chosen, unknown = None, []
    for term in filter(None, terms):
        word = re.split("[/#]", term)[-1]
        found = type_for(word)
        if (
            found
            and resource_of(DEFAULT_TYPES[found[0]].kind_at("domain" if found[1] else "range"))
            == kind
        ):
            chosen = found if not chosen or chosen[0] == _VAGUEST[kind] else chosen
        elif word != "other":
            unknown.append(unquote(word))
    return *(chosen or (_VAGUEST[kind], False)), "; ".join(dict.fromkeys(unknown))


def _outline(other: Reference, kind: str, is_archival: bool) -> Document:
    outline: Document = {
        "authorizedFormsOfName": entry(other.name or other.identifier or other.uri)
    }
    add(outline, "otherIdentifiers", [] if key_of(other.identifier) else entry(other.identifier))
    if kind == _RESOURCES:
        add(outline, "links", entry(other.uri))
        outline |= {"resourceType": "archivalMaterial"} if is_archival else {}
    return outline
