"""Importing files in our own XML and JSON."""

from collections.abc import Iterator

from fnaa.errors import Invalid
from fnaa.formats import envelopes, safe_xml
from fnaa.formats.ardi.parsing import RESOURCE_OF_TAG, from_xml
from fnaa.formats.ardi.wrapping import NAMESPACE
from fnaa.formats.json_files import json_values
from fnaa.formats.reading import (
    Item,
    Reference,
    Refused,
    Relation,
    Source,
    SourceRecord,
    SourceRelationship,
    SourceType,
)
from fnaa.messages import Message
from fnaa.model import relationships
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of, resource_of_key
from fnaa.model.kinds import KINDS, RELATIONSHIPS

_BLANK = dict.fromkeys(relationships.FIELDS, "")
_WRAPPING = f"{{{NAMESPACE}}}record"


def read_xml(source: Source) -> Iterator[Item]:
    return envelopes.items(source, RESOURCE_OF_TAG, _items)


def _items(events: safe_xml.Events) -> Iterator[Item]:
    """A record in OAI-PMH's wrapping states the relationships that follow it there."""
    stating: SourceRecord | None = None
    for node in safe_xml.whole_elements(events):
        item = _item(node)
        is_wrapped = (parent := node.getparent()) is not None and parent.tag == _WRAPPING
        if is_wrapped and isinstance(item, SourceRelationship):
            if stating:
                stating.relations.append(_as_stated_by(stating, item))
            continue
        if stating:
            yield stating
        if not (stating := item if is_wrapped and isinstance(item, SourceRecord) else None):
            yield item
    if stating:
        yield stating


def _item(node: safe_xml.Node) -> Item:
    try:
        return item_of(RESOURCE_OF_TAG[safe_xml.local_name(node)], from_xml(node), node.sourceline)
    except Invalid as error:
        return Refused(error.detail, node.sourceline)


def _as_stated_by(record: SourceRecord, link: SourceRelationship) -> Relation:
    inverse = link.domain.identifier != record.identifier
    return Relation(link.type, link.domain if inverse else link.range, inverse, link.attributes)


def read_json(source: Source) -> Iterator[Item]:
    """One record, a list of them, a page with its `records`, or one record a line."""
    with source.open() as stream:
        for line, value in json_values(stream):
            if not isinstance(value, dict):
                yield Refused(Message("Expected a JSON object for a record."), line)
                continue
            for body in value["records"] if isinstance(value.get("records"), list) else [value]:
                if isinstance(body, dict) and "domainKind" in body:
                    yield SourceType(body, line)
                elif resource := resource_of_document(body):
                    yield item_of(resource, body, line)
                else:
                    reason = Message("Not a record of ours: it has no authorizedFormsOfName.")
                    yield Refused(reason, line)


def resource_of_document(body: object) -> str | None:
    """JSON does not name its kind: the identifier tells it, or else the elements do."""
    if not isinstance(body, dict):
        return None
    if "type" in body and any(name in body for name in relationships.END_FIELDS):
        return RELATIONSHIPS
    if "authorizedFormsOfName" not in body:
        return None
    key = key_of(str(body.get("authorityRecordIdentifier")))
    if key and resource_of_key(key) in KINDS:
        return resource_of_key(key)
    return max(KINDS, key=lambda name: len(KINDS[name].elements.keys() & body.keys()))


def item_of(
    resource: str, body: Document, line: int | None
) -> SourceRecord | SourceRelationship | Refused:
    """A document in our own shape, as the importer takes it."""
    if resource == RELATIONSHIPS:
        return _relationship(body, line)
    identifier = str(body.get("authorityRecordIdentifier") or "").strip()
    source = _first_entry(body, "otherIdentifiers")
    agency = _first_entry(body, "institutionIdentifiers").get("value") or source.get("type", "")
    return SourceRecord(
        KINDS[resource], body, identifier or str(source.get("value") or ""), str(agency), line
    )


def _first_entry(body: Document, name: str) -> Document:
    entries = body.get(name)
    entry = entries[0] if isinstance(entries, list) and entries else entries
    return entry if isinstance(entry, dict) else {"value": entry if isinstance(entry, str) else ""}


def _relationship(body: Document, line: int | None) -> SourceRelationship | Refused:
    attributes = body.get("attributes") or {}
    if not isinstance(attributes, dict):
        return Refused(Message("attributes: expected an object"), line)
    text = _BLANK | {name: str(value or "") for name, value in body.items() if name in _BLANK}
    domain, range_ = (
        Reference(text[end] or text[f"{end}Identifier"], text[f"{end}Name"], text[f"{end}Uri"])
        for end in relationships.ENDS
    )
    warnings: list[str] = [
        Message("{name}: not an element of relationships; left out", name=name)
        for name in body
        if name not in text and name != "attributes"
    ]
    agency = text["domainAgency"] or text["rangeAgency"]
    ends = zip(relationships.ENDS, (domain, range_), strict=True)
    private = tuple(reference for end, reference in ends if end in text["privateEnds"])
    served = {name: text[name] for name in ("identifier", "revision", "created") if text[name]}
    return SourceRelationship(
        text["type"], domain, range_, attributes, agency, line, warnings, None, private, served
    )
