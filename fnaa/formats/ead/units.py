"""One unit of description: an `archdesc` or a component, without its parts."""

from fnaa.formats.ead.agents import NAMES, ONLY_LINKED, access_points, name_in, read_agents
from fnaa.formats.ead.agents import institution_code as institution_code
from fnaa.formats.ead.codes import read_codes
from fnaa.formats.ead.dates import read_dates
from fnaa.formats.reading import Relation
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import Tracker, add, child, children, descendants, entry, joined
from fnaa.model import limits
from fnaa.model.elements import Document, Entry

NOTES = (
    *("bioghist", "custodhist", "acqinfo", "appraisal", "accruals", "arrangement", "fileplan"),
    *("accessrestrict", "userestrict", "phystech", "otherfindaid", "originalsloc", "odd"),
    *("altformavail", "relatedmaterial", "separatedmaterial", "bibliography", "prefercite"),
    "processinfo",
)
"""Each becomes a description whose type is the element's name. The scope has no type."""
BRIEF_NOTES = ("abstract", "langmaterial", "physloc", "container", "materialspec")
"""The same, for those inside `did`."""
TERMS = ("subject", "geogname", "genreform", "occupation", "function", "title", *NAMES)
UNTITLED = "[Untitled]"

_OTHER_NOTES = ("note", "didnote", "legalstatus", "index", "relations")


def read_unit(xml: Tracker, node: Node) -> tuple[Document, list[Relation]]:
    did, level = child(node, "did"), xml.attribute(node, "level")
    other_level = xml.attribute(node, "otherlevel")
    document: Document = {
        "resourceType": "archivalMaterial",
        "levelOfDescription": (other_level or None) if level in ("", "otherlevel") else level,
        "otherIdentifiers": read_codes(xml, did),
        "dates": read_dates(xml, did),
        "extent": _extents(xml, did),
        "description": _notes(xml, node, did),
        "indexTerms": _terms(xml, node),
        "links": _links(xml, node),
    }
    titles = [text for title in children(did, "unittitle") if (text := xml.text(title))]
    if titles and len(titles[0]) > limits.NAME:
        add(document, "description", entry(titles[0], type="unittitle"))
        titles[0] = titles[0][:500] + "…"
    # The name may be all that a unit is known again by, so it is as the source wrote it.
    stand_ins = () if titles else document["otherIdentifiers"] or read_dates(xml, did, False)
    document["authorizedFormsOfName"] = entry(
        [*titles, *(e["value"] for e in stand_ins), UNTITLED][0]
    )
    document["otherFormsOfName"] = [{"value": title} for title in titles[1:]]
    return document, read_agents(xml, node, did)


def _extents(xml: Tracker, did: Node | None) -> list[Entry]:
    found = []
    for node in descendants(did, "physdesc", "physdescstructured"):
        parts = children(node, "extent", "dimensions", "physfacet", "genreform", "descriptivenote")
        amount = joined((xml.texts(node, name) for name in ("quantity", "unittype")), " ")
        own_text = any((text or "").strip() for text in (node.text, *(c.tail for c in node)))
        found += entry(xml.text(node) if own_text else amount)
        for part in () if own_text else parts:
            text, unit, name = xml.text(part), xml.attribute(part, "unit"), local_name(part)
            # DigitArq writes a zero for each unit that there is none of.
            if text.strip("0., "):
                text = text if unit in text else f"{text} {unit}"
                found += entry(text, type="" if name == "extent" else name)
    return found


def _notes(xml: Tracker, node: Node, did: Node | None) -> list[Entry]:
    holders = [node, *children(node, "descgrp", "admininfo", "add"), did]
    names = ("scopecontent", *NOTES, *BRIEF_NOTES, *_OTHER_NOTES)
    found = []
    for note in (note for holder in holders for note in children(holder, *names)):
        name = local_name(note)
        text = xml.prose(note, without=("head",))
        if name == "container":
            text = joined((xml.attribute(note, "type", "localtype"), text), " ")
        elif name == "langmaterial":
            text = text or joined((xml.attribute(n, "langcode") for n in note.iter("*")), ", ")
        found += entry(text, type="" if name == "scopecontent" else name)
    return sorted(found, key=lambda one: "type" in one)


def _terms(xml: Tracker, node: Node) -> list[Entry]:
    """Names too, though they are also linked, so that a search for one finds the unit."""
    return [
        one
        for access in access_points(node)
        for term in descendants(access, *TERMS, "item")
        if term.get("source") != ONLY_LINKED
        for one in entry(name_in(xml, term), type=local_name(term).replace("item", ""))
    ]


def _links(xml: Tracker, node: Node) -> list[Entry]:
    found = []
    for link in descendants(node, "dao", "daoloc"):
        address, title = xml.attribute(link, "href"), xml.attribute(link, "title", "linktitle")
        found += entry(address, note=joined(dict.fromkeys((title, xml.text(link))), ". "))
    return found
