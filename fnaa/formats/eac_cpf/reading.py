"""EAC-CPF files as producing entities."""

from collections.abc import Iterator
from copy import deepcopy

from fnaa.formats import envelopes, safe_xml
from fnaa.formats.audience import Withheld, is_within_internal, marked_in, withhold
from fnaa.formats.eac_cpf.control import Control, read_control, read_withholding, unidentified
from fnaa.formats.eac_cpf.departures import departures
from fnaa.formats.eac_cpf.description import read_description
from fnaa.formats.eac_cpf.identity import AUTHORIZED, read_identity
from fnaa.formats.eac_cpf.parts import (
    STANDARDS_OF_2026,
    EacTracker,
    emphasis_once,
    is_wrapped,
    own_descendants,
)
from fnaa.formats.eac_cpf.relations import read_relations, related_places
from fnaa.formats.reading import Item, Reference, Refused, Relation, Source, SourceRecord
from fnaa.formats.safe_xml import Events, Node
from fnaa.formats.xml_tracking import add, child, children, descendants, entry, joined
from fnaa.messages import Message
from fnaa.model import limits
from fnaa.model.elements import Entry, name_of
from fnaa.model.kinds import PRODUCING_ENTITIES

NAMESPACE_2010, NAMESPACE_2 = "urn:isbn:1-931666-33-4", "https://archivists.org/ns/eac/v2"
NAMESPACE_3 = f"{STANDARDS_OF_2026}eac/v3"
ROOTS = ("eac-cpf", "eac")

NO_NAME = Message("The record has no name: expected identity/nameEntry/part.")

_VERSIONS = {
    f"{{{NAMESPACE_2010}}}eac-cpf": "eac-cpf",
    f"{{{NAMESPACE_2}}}eac": "eac-cpf-2",
    f"{{{NAMESPACE_3}}}eac": "eac-cpf-3",
}


def read(source: Source) -> Iterator[Item]:
    """Every record in the file, whatever it is wrapped in."""
    return emphasis_once(envelopes.items(source, ROOTS, _records))


def _records(events: Events) -> Iterator[Item]:
    for root in safe_xml.whole_elements(events):
        has_identifier = (root.findtext("{*}control/{*}recordId") or "").strip()
        former = [] if has_identifier else _identities(deepcopy(root), corrects=False)
        items = _identities(root)
        for item, formerly in zip(items, former, strict=False):
            if isinstance(item, SourceRecord) and isinstance(formerly, SourceRecord):
                item.formerly = formerly
        yield from items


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


def _identities(root: Node, corrects: bool = True) -> list[Item]:
    """A record with several identities gives a record for each, related to the first."""
    xml = EacTracker(root)
    xml.corrects = corrects
    if root.tag not in _VERSIONS:
        xml.warnings.append(
            Message("The root {root} is not in the namespace of EAC-CPF.", root=root.tag)
        )
    if safe_xml.local_name(root) == "eac-cpf":
        xml.warnings += departures(root)
    (control, identifier, agency), withheld = _take_out_internal(xml)
    xml.warnings += unidentified(identifier, agency)
    items: list[Item] = []
    first: SourceRecord | None = None
    nodes = descendants(root, "cpfDescription")
    for place, node in enumerate([root] if all(map(is_wrapped, nodes)) else nodes, 1):
        if is_wrapped(node):
            continue  # It keeps its number, by which the identities after it are known.
        record = SourceRecord(
            PRODUCING_ENTITIES, deepcopy(control), identifier, agency, root.sourceline
        )
        record.format = _VERSIONS.get(root.tag, "")
        _read_entity(xml, node, record)
        if AUTHORIZED not in record.document:
            items.append(Refused(NO_NAME, node.sourceline))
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
        add(record.document, "places", related_places(xml, relations))
    for component in own_descendants(node, "setComponent"):
        add(record.document, "sources", _alternative(xml, component))


def _alternative(xml: EacTracker, component: Node) -> list[Entry]:
    """Another authority's record of the same entity, as a source. Trove quotes them whole."""
    if (quoted := child(child(component, "objectXMLWrap"), *ROOTS)) is None:
        more = ("objectXMLWrap",)
        return xml.described(component, "componentEntry", type_="alternativeSet", more=more)
    xml.take_whole(quoted)
    theirs = EacTracker(quoted)
    control, identifier, agency = _control(theirs)
    if control.get("publicEntity") is False or control.get("status") == "draft":
        xml.warnings.append(
            Message(
                "Line {line}: a quoted record that its source has not published is left out.",
                line=quoted.sourceline,
            )
        )
        return []
    agencies = (found["value"] for found in control.get("institutionIdentifiers", ()))
    parts = (part for area in descendants(quoted, "description", "relations") for part in area)
    names = (
        joined(map(xml.text, children(name, "part")), ", ")
        for name in descendants(quoted, "nameEntry")
    )
    text = joined((xml.note(component), joined(names, "\n"), *map(xml.prose, parts)))
    return entry(
        xml.texts(component, "componentEntry")
        or joined((next(agencies, agency), identifier), ", "),
        type="alternativeSet",
        uri=xml.link(component),
        note=text[: limits.TEXT],
    )
