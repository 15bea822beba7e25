"""Reading relations to other entities, to resources and to functions."""

import re
from urllib.parse import unquote

from fnaa.formats.eac_cpf.name_parts import heading
from fnaa.formats.eac_cpf.parts import EacTracker
from fnaa.formats.eac_cpf.relation_words import (
    CATEGORIES,
    ENTITIES,
    OWN_TERM,
    RESOURCES,
    TELLING_ROLES,
    VAGUEST,
    Ends,
    Meaning,
    last_word,
    meaning_of,
    meaning_of_role,
)
from fnaa.formats.reading import FAR_ENTITY_TYPE, Reference, Relation
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import add, child, children, entry, is_address, joined
from fnaa.messages import Message
from fnaa.model.elements import Document, Entry
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import EXTERNAL_RESOURCES, FUNCTIONS
from fnaa.model.relationship_types import DEFAULT_TYPES, PART_OF
from fnaa.model.relationship_words import INVERSE

_ARCHIVAL = ("record", "recordSet", "recordPart")
_CITING = ("id", "agencyName", "agencyCode")
_KIN = ("person", "family")
_TARGETS = {
    **dict.fromkeys(("agent", "corporateBody", "group", "mechanism", "position", *_KIN), ENTITIES),
    **dict.fromkeys(("resourceRelation", "resource", "instantiation", *_ARCHIVAL), RESOURCES),
    **dict.fromkeys(("functionRelation", "function"), FUNCTIONS.name),
}
_RESOURCE_TYPES = EXTERNAL_RESOURCES.elements["resourceType"].choices
_POSITION = re.compile(r"(?:^|\n\n)position: (\S+)$")


def read_relations(xml: EacTracker, relations: Node, kind: str = ENTITIES) -> list[Relation]:
    """`kind` is that of the record which states them."""
    nodes = children(
        relations, "cpfRelation", "resourceRelation", "functionRelation", "eagRelation", "relation"
    )
    found = (
        _labelled(xml, node, kind) if children(node, "label") else _relation(xml, node, kind)
        for node in nodes
        if not _is_to_a_place(node)
    )
    return [relation for relation in found if relation]


def related_places(xml: EacTracker, relations: Node) -> list[Entry]:
    """A place is no record here, so a relation to one is an entry."""
    places = []
    for node in filter(_is_to_a_place, children(relations, "relation")):
        xml.attribute(node, "targetType")
        category = xml.attribute(node, "relationType")
        role = xml.texts(node, "role") or ("" if category in CATEGORIES else last_word(category))
        places += xml.described(node, "label", type_=role, more=("placeName",))
    return places


def _is_to_a_place(node: Node) -> bool:
    return bool(node.get("targetType") == "place")


def reference_to(link: str, name: str) -> Reference:
    """A relative link names the other record's identifier, or its file."""
    if "://" in link:
        own = re.search(r"/id/(fnaa:\w:\d+)$", link)
        return Reference(own[1] if own else "", name, link if is_address(link) else "")
    if link.lower().endswith(".xml"):
        link = link.rpartition("/")[2][:-4]
    return Reference(unquote(link.lstrip("#")), name)


def _other(xml: EacTracker, node: Node, link: str, name: str) -> Reference | None:
    other = reference_to(link, name)
    if other.name or other.identifier or other.uri:
        return other
    xml.warnings.append(
        Message("Line {line}: a relation that names nothing is left out.", line=node.sourceline)
    )
    return None


def _relation(xml: EacTracker, node: Node, kind: str) -> Relation | None:
    """As EAC-CPF 2010 and 2.0 write it."""
    target = child(node, "targetEntity")
    entries = children(node, "relationEntry") + children(target, "part")
    ends = kind, _TARGETS.get(xml.attribute(target, "targetType") or local_name(node), ENTITIES)
    cited = _cited(xml, entries)
    entries = [found for found in entries if found not in cited]
    names = [text for text in map(xml.text, entries) if text] or [xml.attribute(node, "title")]
    note = xml.note(node, "placeEntry", "place", "objectXMLWrap")
    link = xml.link(node, target) or next(
        (cited[n] for n in cited if n.get("localType") == "id"), ""
    )
    if target is not None:
        names = [heading([(part.get("localType", ""), xml.text(part)) for part in entries])[0]]
    if not (other := _other(xml, node, link, names[0] or note[:200])):
        return None
    # The most specific term first.
    local_types = [*dict.fromkeys(map(xml.local_type, entries))]
    terms = [
        xml.attribute(node, "arcrole"),
        *(term for term in local_types if term.removeprefix(INVERSE) in DEFAULT_TYPES),
        xml.attribute(node, f"{local_name(node)}Type"),
        *(_term(xml, term, ends) for term in children(node, "relationType")[::-1]),
    ]
    meaning, roles = _meaning(terms, ends)
    local_type = joined((term for term in local_types if term not in terms), "; ")
    class_ = xml.attribute(node, "role") or xml.texts(node, "targetRole")
    if is_archival := "archival" in f"{local_type} {class_}".lower():
        local_type = class_ = ""
    elif cited or (xml.corrects and target is not None and len(entries) > 1):
        local_type = ""  # They only say which part of the reference each entry is.
    attributes = {
        "dates": xml.when(node).readable(),
        "description": joined(
            [*names[1:], *(text for text in cited.values() if text != link), note]
        ),
        "role": joined([*roles, local_type, "" if "://" in class_ else class_], "; "),
    }
    return _stated(meaning, ends, other, attributes, "archivalMaterial" * is_archival)


def _cited(xml: EacTracker, entries: list[Node]) -> dict[Node, str]:
    """Archives Portal Europe gives the other record's identifier and agency beside its name."""
    cited = [node for node in entries if node.get("localType") in _CITING and xml.corrects]
    return {node: xml.text(node) for node in cited if xml.local_type(node)}


def _term(xml: EacTracker, node: Node, ends: Ends) -> str:
    """A term's address, if we know it, says the same in any language."""
    text = xml.text(node)
    return xml.link(node) if meaning_of(last_word(node.get("valueURI", "")), ends) else text


def _labelled(xml: EacTracker, node: Node, kind: str) -> Relation | None:
    """As the 2026 standards write it."""
    labels = children(node, "label")
    names = [text for text in map(xml.text, labels) if text] or [""]
    note = xml.note(node, "placeName", "objectXMLWrap")
    if not (other := _other(xml, node, xml.link(*labels), names[0] or note[:200])):
        return None
    # The standard's own example of EAC-F has these two the other way round.
    terms = [xml.attribute(node, name) for name in ("targetType", "relationType")]
    target = next((term for term in terms if term in _TARGETS), "")
    terms = [term for term in terms if term != target]
    roles = [(xml.link(role), xml.text(role)) for role in children(node, "role")]
    addresses = [address for address, _ in roles if address]
    ends = kind, _TARGETS.get(target) or _far_kind([*addresses, *terms], kind)
    terms, said = _with_roles(terms, roles, ends, target in _KIN and "hierarchical" not in terms)
    meaning, unknown = _meaning(terms, ends)
    attributes = {"dates": xml.when(node).readable(), "role": joined([*unknown, *said], "; ")}
    if meaning[0] in PART_OF.values() and (position := _POSITION.search(note)):
        attributes["position"], note = position[1], note[: position.start()]
    attributes["description"] = joined([*names[1:], note])
    attributes[FAR_ENTITY_TYPE] = target if target in (*_KIN, "corporateBody") else ""
    resource_type = "archivalMaterial" if target in _ARCHIVAL else ""
    if labels[0].get("localType") in _RESOURCE_TYPES:
        resource_type = xml.local_type(labels[0])
    return _stated(meaning, ends, other, attributes, resource_type)


def _far_kind(terms: list[str], kind: str) -> str:
    """For a relation that does not say what it points to: the likeliest that its terms allow."""
    kinds = (kind, ENTITIES, FUNCTIONS.name, RESOURCES)
    allowed = (far for term in terms for far in kinds if meaning_of(last_word(term), (kind, far)))
    return next(allowed, kind)


def _with_roles(
    terms: list[str], roles: list[tuple[str, str]], ends: Ends, is_kin: bool
) -> tuple[list[str], list[str]]:
    """The terms, after those that roles give, and the roles that remain to be kept as such."""
    if own := [address for address, _ in roles if address.startswith(OWN_TERM)]:
        return own + terms, [text for address, text in roles if address not in own]
    found, said = [], []
    for address, text in roles:
        if meaning_of(last_word(address), ends):
            found.append(address)
        elif meaning := meaning_of_role(text, ends, is_kin):
            found.append(INVERSE * meaning[1] + meaning[0])
            said += [text] if text.lower() in TELLING_ROLES else []
        else:
            said.append(text or last_word(address))
    return found + terms, said


def _meaning(terms: list[str], ends: Ends) -> tuple[Meaning, list[str]]:
    """The first that is more than the vaguest, and whatever else the source called it."""
    words = [last_word(term) for term in terms if term]
    meanings = [found for word in words if (found := meaning_of(word, ends))]
    chosen = next((found for found in meanings if found != VAGUEST[ends]), VAGUEST[ends])
    unknown = (
        unquote(word)
        for word in words
        if not (meaning_of(word, ends) or word == "other" or (meanings and word in CATEGORIES))
    )
    return chosen, [*dict.fromkeys(unknown)]


def _stated(
    meaning: Meaning, ends: Ends, other: Reference, attributes: Entry, resource_type: str
) -> Relation:
    """An entity, or another function, has a file of its own. Anything else may have only this."""
    outline = None if ends[1] in (ENTITIES, ends[0]) else _outline(other, ends[1], resource_type)
    return Relation(
        meaning[0], other, meaning[1], {n: v for n, v in attributes.items() if v}, outline
    )


def _outline(other: Reference, kind: str, resource_type: str) -> Document:
    outline: Document = {
        "authorizedFormsOfName": entry(other.name or other.identifier or other.uri)
    }
    add(outline, "otherIdentifiers", [] if key_of(other.identifier) else entry(other.identifier))
    if kind == RESOURCES:
        add(outline, "links", entry(other.uri))
        outline |= {"resourceType": resource_type} if resource_type else {}
    return outline
