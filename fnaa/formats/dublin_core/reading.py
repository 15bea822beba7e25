"""Finding the Dublin Core records in a file."""

import tempfile
from collections.abc import Iterator

from fnaa.errors import Malformed
from fnaa.formats import envelopes, safe_xml
from fnaa.formats.dublin_core.fields import RDF, ROOTS, Described, described_by, is_field
from fnaa.formats.dublin_core.graphs import Graph
from fnaa.formats.dublin_core.identifiers import identity, is_reference_code
from fnaa.formats.dublin_core.resources import resource
from fnaa.formats.dublin_core.writing import PATHS_OF_TERM
from fnaa.formats.reading import Item, Refused, Skipped, Source, SourceRecord
from fnaa.formats.safe_xml import Events, Node, local_name
from fnaa.formats.xml_tracking import add, entry
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of, resource_of_key
from fnaa.model.kinds import EXTERNAL_RESOURCES, KINDS
from fnaa.model.reference_codes import REFERENCE_CODE


def read(source: Source) -> Iterator[Item]:
    latest, is_first = Described(0), True

    def items(events: Events) -> Iterator[Item]:
        nonlocal latest, is_first
        for place, found in enumerate(_described(events)):
            if isinstance(found, Described):
                latest, is_first = found, not place
            yield _item(found) if isinstance(found, Described) else found

    for item in envelopes.items(source, None, items):
        if isinstance(item, SourceRecord) and not item.identifier:
            # A header names only the first resource under it.
            item.identifier, item.agency = identity(latest, item.envelope * is_first)
        yield item


def _described(events: Events) -> Iterator[Described | Skipped]:
    """A record is whatever element has fields as its children."""
    holders: list[Node] = []
    field = None
    for event, node in events:
        if field is not None:
            field = None if node is field else field
        elif event == "start" and node.tag == f"{RDF}RDF":
            yield from _in_graph(node, events)
        elif event == "start":
            if is_field(node):
                field = node
                if node.getparent() not in holders[-1:]:
                    holders.append(node.getparent())
            elif local_name(node) in ROOTS:
                holders.append(node)
        elif node in holders[-1:]:
            holders.pop()
            if (schema := node.get("schema", "dc")) != "dc" and local_name(node) == "dublin_core":
                reason = Message(
                    "These are only an item's further fields, of the schema {name}.", name=schema
                )
                yield Skipped(reason, node.sourceline)
            else:
                yield described_by(node)
            # The fields of a record around this one are still to be read.
            if holders:
                node.clear()
            else:
                safe_xml.release(node)


def _in_graph(root: Node, events: Events) -> Iterator[Described]:
    with tempfile.SpooledTemporaryFile(4_000_000) as file:
        graph = Graph(file)
        try:
            for event, node in events:
                if node is root:
                    break
                if event == "end" and node.getparent() is root:
                    graph.add(node)
                    safe_xml.release(node)
        except Malformed:
            yield from graph
            raise
        yield from graph


def _item(described: Described) -> SourceRecord | Refused:
    record = _own(described) or resource(described)
    if not record.document.get("authorizedFormsOfName"):
        reason = Message("The record has no title, identifier or description.")
        return Refused(reason, described.line)
    if described.unmapped:
        names = [*dict.fromkeys(described.unmapped)]
        record.warnings.append(Message("Not mapped: {names}", names=names))
    described.withheld.apply_to(record)
    return record


def _own(described: Described) -> SourceRecord | None:
    """A record that a registry like ours wrote, as the kind that its identifier tells."""
    identifier, *others = described.values("identifier") or [""]
    key, address = key_of(identifier), next(iter(others), "")
    if not (key and resource_of_key(key) in KINDS and address.endswith(f"/id/{identifier}")):
        return None
    kind = KINDS[resource_of_key(key)]
    document: Document = {}
    agency = next(iter(described.values("publisher")), "")
    record = SourceRecord(kind, document, identifier, agency, described.line)
    for term, value, *_ in described.fields:
        homes = [path for path in PATHS_OF_TERM.get(term, "").split() if path in kind.elements]
        if term == "title":
            is_first = "authorizedFormsOfName" not in document
            add(document, homes[0 if is_first else -1], entry(value))
        elif term == "type" and value != kind.singular:
            document[kind.type_element] = value
        elif homes and (term != "identifier" or value not in (identifier, address)):
            is_code = (
                term == "identifier" and kind is EXTERNAL_RESOURCES and is_reference_code(value)
            )
            add(document, homes[-(term == "subject")], entry(value, type=REFERENCE_CODE * is_code))
        elif term not in ("identifier", "type", "publisher"):
            described.unmapped.append(term)
    return record
