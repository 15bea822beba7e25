"""EAC-CPF files as producing entities."""

from collections.abc import Iterator
from copy import deepcopy

from fnaa.formats import envelopes, safe_xml
from fnaa.formats.audience import Withheld, is_within_internal, marked_in, withhold
from fnaa.formats.eac_cpf.control import Control, read_control, read_withholding
from fnaa.formats.eac_cpf.departures import departures
from fnaa.formats.eac_cpf.description import read_description
from fnaa.formats.eac_cpf.identity import AUTHORIZED, read_identity
from fnaa.formats.eac_cpf.parts import EacTracker
from fnaa.formats.eac_cpf.relations import read_relations
from fnaa.formats.reading import Item, Reference, Refused, Relation, Source, SourceRecord
from fnaa.formats.safe_xml import Events, Node
from fnaa.formats.xml_tracking import add, child, children, descendants
from fnaa.model.elements import name_of
from fnaa.model.kinds import PRODUCING_ENTITIES

NAMESPACE_2010, NAMESPACE_2 = "urn:isbn:1-931666-33-4", "https://archivists.org/ns/eac/v2"
ROOTS = ("eac-cpf", "eac")


def read(source: Source) -> Iterator[Item]:
    """Every record in the file, whatever it is wrapped in."""
    return envelopes.items(source, ROOTS, _records)


def _records(events: Events) -> Iterator[Item]:
    for root in safe_xml.whole_elements(events):
        yield from _identities(root)


def _control(xml: EacTracker) -> Control:
    return read_control(xml, child(xml.root, "control"))


def _take_out_internal(xml: EacTracker) -> tuple[Control, dict[Node, Withheld]]:
    """With what is withheld of each identity, and under the root what is withheld of them all."""
    root = xml.root
    if not marked_in(root):
        return _control(xml), {}
    identities = [
        node
        for node in descendants(root, "cpfDescription")
        if next(node.iterancestors("{*}objectXMLWrap", "{*}cpfDescription"), None) is None
    ]
    control, shared = read_withholding(xml, _control, _names(root), identities)
    withheld = {root: shared}
    for node in identities:
        withheld[node] = withhold(node, _names(node))
        withheld[node].is_private |= is_within_internal(node)
    return control, withheld


def _names(node: Node) -> list[Node]:
    return descendants(child(node, "identity"), "nameEntry")


def _identities(root: Node) -> list[Item]:
    """A record with several identities gives a record for each, related to the first."""
    xml = EacTracker(root)
    if root.tag not in (f"{{{NAMESPACE_2010}}}eac-cpf", f"{{{NAMESPACE_2}}}eac"):
        xml.warnings.append(f"The root {root.tag} is not in the namespace of EAC-CPF.")
    if safe_xml.local_name(root) == "eac-cpf":
        xml.warnings += departures(root)
    (control, identifier, agency), withheld = _take_out_internal(xml)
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
        for outer in (node, *node.iterancestors()):
            withheld.get(outer, Withheld()).apply_to(record)
        if first:
            record.line, record.identifier = node.sourceline, identifier and f"{identifier}#{place}"
            own = len(control.get("otherIdentifiers", ()))
            record.document["otherIdentifiers"] = record.document.get("otherIdentifiers", [])[own:]
            _relate(record, first)
        first = first or record
        items.append(record)
    if first:
        first.warnings += xml.report()
    return items


def _relate(record: SourceRecord, first: SourceRecord) -> None:
    """A public identity must not name a private one, so then the private one states it."""
    if first.document.get("publicEntity") is False and "publicEntity" not in record.document:
        record, first = first, record
    other = Reference(first.identifier, name_of(first.document))
    record.relations.append(Relation("isSameEntityAs", other))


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
