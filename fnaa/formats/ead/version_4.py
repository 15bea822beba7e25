"""EAD 4, and its drafts, put in the words of EAD3, so that one reader serves every version.

What has no older counterpart keeps its name, and so is reported under it.
"""

from lxml import etree

from fnaa.formats.audience import INTERNAL, is_internal
from fnaa.formats.eac_cpf.dates import DATES
from fnaa.formats.ead.agents import NAMES
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import child, children, descendants, is_address, joined, text_of

_ONLY_IN_CASE = (
    "unitId unitTitle unitDate unitDateStructured physDesc physFacet "
    "physDescStructured unitType physLoc materialSpec legalStatus descriptiveNote scopeContent "
    "biogHist custodHist filePlan preferCite processInfo relatedMaterial separatedMaterial "
    "genreForm recordId maintenanceAgency agencyCode agencyName maintenanceEvent "
    "conventionDeclaration languageDeclaration"
)
_ELEMENTS = {name: name.lower() for name in _ONLY_IN_CASE.split()} | {
    "identificationData": "did",
    "identificationDataNote": "didnote",
    "otherIdentificationData": "didnote",
    "languageOfMaterial": "langmaterial",
    "unitOfMeasurement": "unittype",
    "accessConditions": "accessrestrict",
    "useConditions": "userestrict",
    "sourceOfAcquisition": "acqinfo",
    "physicalOrTechnicalRequirements": "phystech",
    "otherDescription": "otherfindaid",
    "otherDescriptiveInfo": "odd",
    "recordTypeSpecificStatement": "materialspec",
    "publicationNote": "bibliography",
    "subjectHeadings": "controlaccess",
    "narrativeEvent": "chronitem",
    "provenanceEvent": "chronitem",
}
_ATTRIBUTES = {"languageCode": "langcode"} | {
    name: name.lower()
    for name in ("countryCode", "repositoryCode", "localType", "linkTitle", "unitDateType")
}
_LABELS = ("label", "agentName", "placeName", "term")
_ROLES = ("role", "agentRole", "relationship", "relationType")
_TERMS = (*NAMES, "geogname", "genreform", "occupation", "function", "title")


def widen_marks(unit: Node) -> None:
    """Whatever has only internal names is internal, and so is an agent whose role is."""
    for node in descendants(unit, "agent", "subject", "place", "function", "formAvailable"):
        labels = children(node, *_LABELS[:2]) or children(node, *_LABELS)
        roles = children(node, *_ROLES) * (local_name(node) == "agent")
        if (labels and not any(map(_has_public_words, labels))) or any(map(is_internal, roles)):
            node.set("audience", INTERNAL)


def _has_public_words(node: Node) -> bool:
    texts = (node.text, *(inner.tail for inner in node))
    has_words = any((text or "").strip() for text in texts) or any(map(_has_public_words, node))
    return not is_internal(node) and (has_words or not text_of(node))


def rename(root: Node) -> None:
    for node in root.iterdescendants("*"):
        node.tag = _ELEMENTS.get(local_name(node), node.tag)
        if moment := node.attrib.pop("standardDateTime", None):
            node.text = (node.text or "").strip() or moment
        for name in _ATTRIBUTES.keys() & node.keys():
            node.set(_ATTRIBUTES[name], node.attrib.pop(name))


def as_ead3(unit: Node) -> None:
    """Changes a unit whose parts have been read. Its `agents` are read as they are."""
    rename(unit)
    did = child(unit, "did")
    for date in children(did, "unitdate", "unitdatestructured"):
        if children(date, *DATES, "textualDate"):
            date.tag = "unitdatestructured"
    for extent in children(did, "extent"):
        extent.tag = "physdescstructured"
    for note in children(did, "descriptivenote", "didnote"):
        type_ = note.get("localtype", "").lower()
        note.tag = type_ if type_ in ("physloc", "materialspec", "abstract") else "didnote"
    for form in descendants(unit, "formAvailable"):
        _form_available(unit, form)
    _access_points(unit, did)


def _form_available(unit: Node, form: Node) -> None:
    """Its addresses become links, and what else it says a note on the originals or the copies."""
    addresses = dict.fromkeys(
        address
        for node in form.iter("*")
        if local_name(node) not in (*_ROLES, "placeName")
        for address in (node.get("valueURI", ""), node.get("href", ""), (node.text or "").strip())
        if is_address(address)
    )
    if uri := form.attrib.pop("valueURI", "") or form.attrib.pop("href", ""):
        addresses[uri] = None
    title = joined(map(text_of, children(form, "label")), "; ") or form.attrib.pop("title", "")
    for address in addresses:
        etree.SubElement(unit, "dao", href=address, title=title * (title != address))
    said = [n for n in form if local_name(n) != "label" and text_of(n) not in ("", *addresses)]
    if addresses and not said:
        form.clear(keep_tail=True)
    is_original = form.get("formAvailableType", "").endswith("Original")
    form.tag = "originalsloc" if is_original else "altformavail"
    unit.append(form)


def _access_points(unit: Node, did: Node | None) -> None:
    for subject in (s for a in children(unit, "controlaccess") for s in children(a, "subject")):
        type_ = subject.attrib.pop("localtype", "").lower()
        subject.tag = {"person": "persname", "family": "famname", "corporatebody": "corpname"}.get(
            type_, type_ if type_ in _TERMS else "subject"
        )
        for role in children(subject, *_ROLES)[:1] * (subject.tag in NAMES):
            subject.set("relator", text_of(role))
            subject.remove(role)
        for term in children(subject, "term"):
            term.tag = "part"
    access = etree.SubElement(unit, "controlaccess")
    access.extend(children(did, "genreform"))
    for group, name in (("places", "geogname"), ("functions", "function")):
        for node in (node for outer in children(unit, group) for node in children(outer, "*")):
            for label in (children(node, "label") or children(node, *_LABELS))[:1]:
                label.tag = name
                access.append(label)
