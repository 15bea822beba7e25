"""One unit of description: an `archdesc` or a component, without its parts."""

from fnaa.formats.eac_cpf.relations import reference_to
from fnaa.formats.ead.dates import read_dates
from fnaa.formats.reading import Reference, Relation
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
TERMS = ("subject", "geogname", "genreform", "occupation", "function", "persname", "corpname")
UNTITLED = "[Untitled]"

_AGENTS = ("persname", "corpname", "famname", "name")
_OTHER_NOTES = ("note", "didnote", "legalstatus", "index", "relations")


def read_unit(xml: Tracker, node: Node) -> tuple[Document, list[Relation]]:
    did, level = child(node, "did"), xml.attribute(node, "level")
    other_level = xml.attribute(node, "otherlevel")
    document: Document = {
        "resourceType": "archivalMaterial",
        "levelOfDescription": (other_level or None) if level in ("", "otherlevel") else level,
        "otherIdentifiers": _codes(xml, did),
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
    stand_ins = [e["value"] for name in ("otherIdentifiers", "dates") for e in document[name]]
    document["authorizedFormsOfName"] = entry([*titles, *stand_ins, UNTITLED][0])
    document["otherFormsOfName"] = [{"value": title} for title in titles[1:]]
    return document, [*_creators(xml, did), *_holders(xml, did)]


def _codes(xml: Tracker, did: Node | None) -> list[Entry]:
    return [
        one
        for node in children(did, "unitid")
        for one in entry(
            xml.text(node) or xml.attribute(node, "identifier"),
            type=xml.attribute(node, "type", "localtype") or "referenceCode",
        )
    ]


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
    names = (*TERMS, "famname", "name", "title", "item")
    return [
        one
        for access in children(node, "controlaccess")
        for term in descendants(access, *names)
        for one in entry(_name(xml, term), type=local_name(term).replace("item", ""))
    ]


def _links(xml: Tracker, node: Node) -> list[Entry]:
    found = []
    for link in descendants(node, "dao", "daoloc"):
        address, title = xml.attribute(link, "href"), xml.attribute(link, "title", "linktitle")
        found += entry(address, note=joined(dict.fromkeys((title, xml.text(link))), ". "))
    return found


def _name(xml: Tracker, node: Node) -> str:
    parts = xml.texts(node, "part", separator=", ")
    return parts or xml.text(node) or xml.attribute(node, "normal")


def _agents(xml: Tracker, node: Node) -> list[Reference]:
    if not (agents := children(node, *_AGENTS)):
        name = xml.prose(node, without=("address",))
        return [Reference(name=" ".join(name.split()))] if name else []
    found = (
        reference_to(xml.attribute(agent, "authfilenumber", "identifier"), _name(xml, agent))
        for agent in agents
    )
    return [one for one in found if one.identifier or one.name or one.uri]


def _creators(xml: Tracker, did: Node | None) -> list[Relation]:
    relations = []
    for node in children(did, "origination"):
        role = xml.attribute(node, "label")
        type_ = "isCreatorOf"
        if role.lower().startswith(("destinat", "morada", "source", "subject")):
            type_ = "isRelatedToResource"
        said = {} if role.lower() in ("", "creator", "produtor", "producteur") else {"role": role}
        relations += [
            Relation(type_, one, True, said, by_name=not (one.identifier or one.uri))
            for one in _agents(xml, node)
        ]
    return relations


def _holders(xml: Tracker, did: Node | None) -> list[Relation]:
    """A repository's code stands for its identifier, where it has no other."""
    unitid = child(did, "unitid")
    code = institution_code(xml, unitid, "repositorycode")
    holders = [one for node in children(did, "repository") for one in _agents(xml, node)]
    return [
        Relation(
            "isHolderOf",
            one if one.identifier or one.uri else Reference(code, one.name),
            True,
            by_name=not (one.identifier or one.uri),
        )
        for one in holders or [Reference()] * bool(code)
    ]


def institution_code(xml: Tracker, node: Node | None, attribute: str) -> str:
    """As an ISIL where the country is given apart: `pt` and `adprt` are `PT-ADPRT`."""
    country, code = xml.attribute(node, "countrycode").upper(), xml.attribute(node, attribute)
    if code and country and not code.upper().startswith(f"{country}-"):
        return f"{country}-{code.upper()}"
    return code
