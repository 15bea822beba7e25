"""What a finding aid says of itself, which goes to its top unit."""

from typing import NamedTuple

from fnaa.formats.audience import disguised, withhold
from fnaa.formats.ead import version_4
from fnaa.formats.ead.agents import HOLDER, institution_code
from fnaa.formats.ead.codes import Institution
from fnaa.formats.reading import SourceRecord
from fnaa.formats.safe_xml import Node
from fnaa.formats.xml_tracking import (
    Tracker,
    add,
    child,
    children,
    descendants,
    entry,
    is_address,
    joined,
)
from fnaa.messages import Message
from fnaa.model.elements import MAINTAINER, name_of
from fnaa.model.identifiers import key_of

_NOTES = (
    (("descrules", "conventiondeclaration"), "rulesAndConventions"),
    (("change", "maintenanceevent"), "maintenanceEvents"),
    (("langusage", "languagedeclaration"), "languagesAndScripts"),
    (("subtitle", "author", "editionstmt", "publicationstmt", "source"), "sources"),
    (("creation", "notestmt", "sponsor", "seriesstmt", "rightsDeclaration"), "maintenanceNotes"),
)
_WITHHOLDING = ("inprocess", "draft", "internal", "deleted", "cancelled")


class Header(NamedTuple):
    """`eadid` and `institution` are empty where they are internal."""

    xml: Tracker
    eadid: str
    institution: Institution


def read_header(root: Node, top: SourceRecord, is_version_4: bool) -> Header:
    """Gives the top unit its agency, and its identifier unless it has none at all."""
    if is_version_4:
        version_4.widen_marks(root)
        version_4.rename(root)
    _drop_our_maintainer(root)
    # An internal header still says which finding aid this is, and whether it is published.
    top.identifier, any_code, any_name = _origin(Tracker(root))
    _read_status(child(root, "control"), top)
    withhold(root).apply_to(top)
    xml, document = Tracker(root), top.document
    identifier, code, name = _origin(xml)
    header = child(root, "eadheader", "control")
    eadid = child(header, "eadid", "recordid")
    codes = [code["value"] for code in document["otherIdentifiers"]]
    if identifier not in codes and not key_of(identifier):
        add(document, "otherIdentifiers", entry(identifier, type="recordId"))
    holders = [r.other.identifier or r.other.name for r in top.relations if r.type == HOLDER]
    top.agency = code or name or disguised(any_code or any_name) or joined(holders[:1])
    top.identifier = top.identifier or joined(codes[:1])
    if is_address(address := xml.attribute(eadid, "url", "instanceurl")):
        add(document, "links", entry(address))
    add(document, "institutionIdentifiers", entry(code) + entry(name))
    for title in map(xml.text, descendants(header, "titleproper")):
        if title != name_of(document):
            add(document, "otherFormsOfName", entry(title))
    for names, element in _NOTES:
        for node in descendants(header, *names):
            add(document, element, entry(_line(xml, node)))
    add(document, "maintenanceNotes", entry(xml.prose(child(root, "frontmatter"))))
    for node in descendants(root, "findAidDesc"):
        _read_publication(xml, node, top)
    for node in children(header, "otherRecordId"):
        add(document, "otherIdentifiers", entry(xml.text(node), type="recordId"))
    agency = child(header, "maintenanceagency")
    country = xml.attribute(eadid, "countrycode") or xml.attribute(agency, "countrycode")
    repository = xml.attribute(eadid, "mainagencycode") or xml.text(child(agency, "agencycode"))
    return Header(xml, identifier, Institution(country, repository))


def _drop_our_maintainer(root: Node) -> None:
    """A registry like ours gave the identifiers, whichever institution maintains the units now."""
    header = child(root, "eadheader")
    eadid = child(header, "eadid")
    if eadid is None or not key_of(eadid.text):
        return
    for statement in children(child(header, "filedesc"), "publicationstmt"):
        for publisher in children(statement, "publisher"):
            if publisher.get("id") == MAINTAINER:
                statement.remove(publisher)
                eadid.attrib.pop("mainagencycode", "")


def _line(xml: Tracker, node: Node) -> str:
    return " ".join(xml.prose(node).split()) or xml.attribute(node, "langcode")


def _origin(xml: Tracker) -> tuple[str, str, str]:
    """The finding aid's identifier, and its agency's code and name."""
    header = child(xml.root, "eadheader", "control")
    eadid, agency = child(header, "eadid", "recordid"), child(header, "maintenanceagency")
    return (
        xml.text(eadid) or xml.attribute(eadid, "identifier"),
        institution_code(xml, eadid, "mainagencycode") or xml.texts(agency, "agencycode"),
        xml.texts(agency, "agencyname"),
    )


def _read_status(control: Node | None, top: SourceRecord) -> None:
    """An attribute in EAD 4, and an element in EAD3."""
    xml = Tracker(control)
    for name in ("publicationStatus", "maintenanceStatus"):
        status = xml.attribute(control, name) or xml.attribute(
            child(control, name.lower()), "value"
        )
        if status.lower().startswith(_WITHHOLDING):
            top.document["publicEntity"] = False
            top.warnings.append(
                Message("The finding aid's status is {status}, so it is private.", status=status)
            )


def _read_publication(xml: Tracker, node: Node, top: SourceRecord) -> None:
    """EAD 4's `findAidDesc`."""
    document = top.document
    if is_address(address := xml.attribute(node, "href")):
        add(document, "links", entry(address, note=xml.attribute(node, "linktitle")))
    for title in map(xml.text, descendants(node, "title")):
        if title != name_of(document):
            add(document, "otherFormsOfName", entry(title))
    add(document, "sources", entry(" ".join(xml.prose(node, without=("title",)).split())))
