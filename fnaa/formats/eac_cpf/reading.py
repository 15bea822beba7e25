"""EAC-CPF files as producing entities."""

from collections.abc import Iterator
from copy import deepcopy

from fnaa.formats import safe_xml
from fnaa.formats.eac_cpf.control import read_control
from fnaa.formats.eac_cpf.departures import departures
from fnaa.formats.eac_cpf.description import read_description
from fnaa.formats.eac_cpf.identity import AUTHORIZED, read_identity
from fnaa.formats.eac_cpf.parts import EacTracker
from fnaa.formats.eac_cpf.relations import read_relations
from fnaa.formats.reading import Item, Reference, Refused, Relation, Source, SourceRecord
from fnaa.formats.safe_xml import Node
from fnaa.formats.xml_tracking import add, child, children, descendants
from fnaa.model.elements import name_of
from fnaa.model.kinds import PRODUCING_ENTITIES

NAMESPACE_2010, NAMESPACE_2 = "urn:isbn:1-931666-33-4", "https://archivists.org/ns/eac/v2"
ROOTS = ("eac-cpf", "eac")


def read(source: Source) -> Iterator[Item]:
    """Every record in the file, whatever it is wrapped in."""
    with source.open() as stream:
        for root in safe_xml.outermost(stream, ROOTS):
            yield from _identities(root)


def _identities(root: Node) -> list[Item]:
    """A record with several identities gives a record for each, related to the first."""
    xml = EacTracker(root)
    if root.tag not in (f"{{{NAMESPACE_2010}}}eac-cpf", f"{{{NAMESPACE_2}}}eac"):
        xml.warnings.append(f"The root {root.tag} is not in the namespace of EAC-CPF.")
    if safe_xml.local_name(root) == "eac-cpf":
        xml.warnings += departures(root)
    control, identifier, agency = read_control(xml, child(root, "control"))
    if not identifier:
        xml.warnings.append("There is no recordId, so a changed version will load as a new record.")
    if not agency:
        xml.warnings.append("No maintaining agency is named.")
    items: list[Item] = []
    first: SourceRecord | None = None
    for place, node in enumerate(descendants(root, "cpfDescription") or [root], 1):
        record = SourceRecord(
            PRODUCING_ENTITIES, deepcopy(control), identifier, agency, root.sourceline
        )
        _read_entity(xml, node, record)
        if AUTHORIZED not in record.document:
            items.append(
                Refused(
                    "The record has no name: expected identity/nameEntry/part.", node.sourceline
                )
            )
            continue
        if first:
            record.line, record.identifier = node.sourceline, identifier and f"{identifier}#{place}"
            own = len(control.get("otherIdentifiers", ()))
            record.document["otherIdentifiers"] = record.document.get("otherIdentifiers", [])[own:]
            record.relations.append(
                Relation("isSameEntityAs", Reference(identifier, name_of(first.document)))
            )
        first = first or record
        items.append(record)
    if first:
        first.warnings = xml.report()
    return items


def _read_entity(xml: EacTracker, node: Node, record: SourceRecord) -> None:
    read_identity(xml, child(node, "identity"), record.document)
    for description in children(node, "description"):
        read_description(xml, description, record.document)
    for relations in children(node, "relations"):
        record.relations += read_relations(xml, relations)
    for component in descendants(node, "setComponent"):
        found = xml.described(
            component, "componentEntry", type_="alternativeSet", more=("objectXMLWrap",)
        )
        add(record.document, "sources", found)
