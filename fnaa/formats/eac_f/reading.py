"""EAC-F files as functions."""

from collections.abc import Iterator

from fnaa.formats import envelopes, safe_xml
from fnaa.formats.eac_cpf.control import read_control, read_withholding, unidentified, withdraw
from fnaa.formats.eac_cpf.description import date_entries
from fnaa.formats.eac_cpf.identity import AUTHORIZED, OTHER, STANDARDIZED, read_names
from fnaa.formats.eac_cpf.paragraphs import read_paragraphs
from fnaa.formats.eac_cpf.parts import STANDARDS_OF_2026, EacTracker, emphasis_once
from fnaa.formats.eac_cpf.reading import NO_NAME
from fnaa.formats.eac_cpf.relations import read_relations, reference_to, related_places
from fnaa.formats.reading import Item, Reference, Refused, Relation, Source, SourceRecord
from fnaa.formats.safe_xml import Node
from fnaa.formats.xml_tracking import add, child, children, descendants, entry
from fnaa.messages import Message
from fnaa.model.choices import choice_for
from fnaa.model.elements import Document, Shape
from fnaa.model.kinds import FUNCTIONS
from fnaa.model.words import fold

NAMESPACE = f"{STANDARDS_OF_2026}eaf/v1"
ROOTS = ("eaf",)
TYPE, STATUS, IDENTITY = "functionType", "functionStatus", "identityId"
"""The types of the classification, the note and the identifier that stand for these."""
PROSE = {"functionDescription": "description", "functionHistory": "history"}

_LISTS = {name for name, element in FUNCTIONS.leaves() if element.shape is Shape.ENTRIES}


def read(source: Source) -> Iterator[Item]:
    """Every record in the file, whatever it is wrapped in."""
    return emphasis_once(
        envelopes.items(source, ROOTS, lambda events: map(_record, safe_xml.whole_elements(events)))
    )


def _record(root: Node) -> Item:
    xml = EacTracker(root)
    if root.tag != f"{{{NAMESPACE}}}eaf":
        xml.warnings.append(
            Message("The root {root} is not in the namespace of EAC-F.", root=root.tag)
        )
    function = child(root, "functionsDescription")
    (document, identifier, agency), withheld = read_withholding(
        xml,
        lambda xml: read_control(xml, child(root, "control")),
        descendants(child(function, "identity"), "nameEntry"),
    )
    xml.warnings += unidentified(identifier, agency)
    _read_identity(xml, child(function, "identity"), document)
    if AUTHORIZED not in document:
        return Refused(NO_NAME, root.sourceline)
    _read_status(xml, function, document)
    _read_description(xml, child(function, "description"), document)
    relations = []
    for node in children(function, "relations"):
        relations += read_relations(xml, node, FUNCTIONS.name)
        add(document, "indexTerms", related_places(xml, node))
    relations += _agents(xml, function, [relation.other for relation in relations])
    record = SourceRecord(
        FUNCTIONS, document, identifier, agency, root.sourceline, relations, xml.report()
    )
    withheld.apply_to(record)
    return record


def _read_identity(xml: EacTracker, identity: Node | None, document: Document) -> None:
    read_names(xml, identity, document)
    add(document, OTHER, document.pop(STANDARDIZED, ()))  # ISDF has no such form.
    if identity is not None and choice_for(TYPE, identity.get("identityType", "")):
        document[TYPE] = choice_for(TYPE, xml.attribute(identity, "identityType"))
    for group in children(identity, "classifications"):
        scheme, note = xml.local_type(group), xml.note(group)
        for node in children(group, "classification"):
            text, type_ = xml.text(node), xml.local_type(node)
            if type_ == TYPE and TYPE not in document and choice_for(TYPE, text):
                document[TYPE] = choice_for(TYPE, text)
                continue
            type_ = type_ or scheme or xml.attribute(node, "vocabularySource")
            found = entry(text, type=type_, uri=xml.link(node), **xml.language(node), note=note)
            add(document, "classification", found)
    for node in children(identity, "identityId"):
        found = entry(xml.text(node), type=xml.local_type(node) or IDENTITY, uri=xml.link(node))
        add(document, "otherIdentifiers", found)
    _read_prose(xml, child(identity, "descriptiveNote"), document, "description", "identity")


def _read_status(xml: EacTracker, function: Node, document: Document) -> None:
    """The attribute has values for the state of the description, and for that of the function."""
    status = xml.attribute(function, STATUS)
    if status in FUNCTIONS.elements["status"].choices:
        document["status"] = "draft" if document.get("status") == "draft" else status
        return
    add(document, "maintenanceNotes", entry(status, type=STATUS))
    if status == "deleted":
        withdraw(xml, document, status)


def _read_description(xml: EacTracker, description: Node | None, document: Document) -> None:
    for node in children(description, "functionDates"):
        # Where a note gave several dates, these are only their first and last.
        document.setdefault("dates", date_entries(xml, node))
    for name, element in PROSE.items():
        for node in children(description, name):
            _read_prose(xml, node, document, element, xml.local_type(node))
    for group in children(description, "legislations"):
        for node in children(group, "legislation"):
            type_ = xml.local_type(node) or xml.local_type(group)
            texts = [law for _, law in read_paragraphs(xml, node, "legislation", type_)]
            said = {"uri": xml.link(node), **xml.when(node).qualifiers()}
            for law in texts or [{"value": "", "type": type_}]:
                add(document, "legislation", entry(**said | law))


def _read_prose(
    xml: EacTracker, node: Node | None, document: Document, element: str, type_: str
) -> None:
    for name, found in read_paragraphs(xml, node, element, type_):
        add(document, name if name in _LISTS else element, [found])


def _agents(xml: EacTracker, function: Node, related: list[Reference]) -> list[Relation]:
    """Those who perform the function, unless a relation says more of the same."""
    relations = []
    for group in children(child(function, "description"), "functionAgents"):
        for node in children(group, "functionAgent"):
            agent = reference_to(xml.link(node), xml.text(node))
            role = xml.local_type(node) or xml.local_type(group)
            if agent != Reference() and not any(_is_same(agent, other) for other in related):
                relations.append(Relation("performs", agent, True, {"role": role} if role else {}))
    return relations


def _is_same(one: Reference, other: Reference) -> bool:
    links = one.identifier or one.uri, other.identifier or other.uri
    return links[0] == links[1] if all(links) else fold(one.name) == fold(other.name)
