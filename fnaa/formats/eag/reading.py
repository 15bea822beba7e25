"""EAG files as producing entities with a holding block."""

from collections.abc import Iterator

from fnaa.formats import envelopes, safe_xml
from fnaa.formats.eac_cpf.control import Control, read_control, read_withholding
from fnaa.formats.eac_cpf.parts import EacTracker, emphasis_once
from fnaa.formats.eac_cpf.relations import read_relations
from fnaa.formats.reading import Item, Refused, Source, SourceRecord
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.source_dates import SourceDate
from fnaa.formats.xml_tracking import add, child, children, descendants, entry, joined
from fnaa.messages import Message
from fnaa.model.elements import Document, Entry
from fnaa.model.kinds import PRODUCING_ENTITIES

ROOTS = ("eag",)
NAMES = {
    "autform": "authorizedFormsOfName",
    "parform": "parallelFormsOfName",
    "nonpreform": "otherFormsOfName",
}
CONTACTS = ("telephone", "fax", "email", "webpage")

_ADDRESS_LINES = (
    ("street",),
    ("localentity",),
    ("postalcode", "municipalityPostalcode", "municipality", "secondem", "firstdem"),
    ("country",),
)
_OF_THE_RECORD = {
    "repositorhist": "history",
    "adminunit": "internalStructures",
    "notes": "generalContext",
    "descriptiveNote": "generalContext",
}
# The first tag of each is the usual one, so its entries need no type.
_OF_THE_HOLDING = {
    "geographicalAndCulturalContext": "geogarea",
    "buildings": "building repositorarea lengthshelf repositoryName repositoryRole",
    "holdings": "holdings extent",
    "findingAids": "guide",
    "openingTimes": "opening closing",
    "accessConditions": "restaccess termsOfUse directions readersTicket advancedOrders",
    "accessibility": "accessibility handicapped",
    "researchServices": "researchServices workPlaces "
    "computerPlaces microfilmPlaces library internetAccess",
    "reproductionServices": "reproductionser restorationlab restorationser photographAllowance",
    "publicAreas": "otherServices refreshment exhibition toursSessions",
}
_TAGS = {
    tag: (element, tag != tags.split()[0])
    for element, tags in _OF_THE_HOLDING.items()
    for tag in tags.split()
}


def read(source: Source) -> Iterator[Item]:
    return emphasis_once(
        envelopes.items(source, ROOTS, lambda events: map(_record, safe_xml.whole_elements(events)))
    )


def _record(root: Node) -> Item:
    xml = EacTracker(root)
    guide = child(root, "archguide")
    identity = child(guide, "identity")
    names = children(identity, "autform")
    (document, identifier, agency), withheld = read_withholding(xml, _control, names)
    document.setdefault("entityType", "corporateBody")
    holding = document["holdingEntity"] = {}
    for tag, element in NAMES.items():
        for node in children(identity, tag):
            used = xml.when(child(node, "useDates"))
            add(
                document,
                element,
                entry(
                    xml.prose(node, without=("useDates",)),
                    **xml.language(node),
                    **used.qualifiers(),
                ),
            )
    if "authorizedFormsOfName" not in document:
        return Refused(
            Message("The institution has no name: expected identity/autform."), root.sourceline
        )
    code = child(identity, "repositorid")
    country, local = xml.attribute(code, "countrycode"), xml.attribute(code, "repositorycode")
    full = (
        local
        if local.startswith((f"{country}-", f"{country}/")) or not local
        else f"{country}-{local}"
    )
    for text in dict.fromkeys((full, xml.text(code), xml.texts(identity, "otherRepositorId"))):
        add(holding, "institutionCodes", entry(text))
    for node in children(identity, "repositoryType"):
        add(holding, "institutionTypes", entry(xml.text(node)))
    for description in children(guide, "desc"):
        _describe(xml, description, document)
    relations = [r for node in children(root, "relations") for r in read_relations(xml, node)]
    record = SourceRecord(
        PRODUCING_ENTITIES, document, identifier, agency, root.sourceline, relations, xml.report()
    )
    withheld.apply_to(record)
    return record


def _control(xml: EacTracker) -> Control:
    if (header := child(xml.root, "eagheader")) is not None:
        return _old_header(xml, header)
    return read_control(xml, child(xml.root, "control"))


def _old_header(xml: EacTracker, header: Node) -> Control:
    identifier = xml.text(child(header, "eagid"))
    document: Document = {"otherIdentifiers": entry(identifier, type="recordId")}
    if xml.attribute(header, "status") == "draft":
        document["status"] = "draft"
    for node in descendants(header, "language"):
        code = xml.attribute(node, "langcode")
        add(
            document,
            "languagesAndScripts",
            entry(xml.text(node) or code, language=code, script=xml.attribute(node, "scriptcode")),
        )
    for node in descendants(header, "mainevent"):
        date, type_ = child(node, "date"), xml.attribute(node, "maintype")
        normal = xml.attribute(date, "normal")
        when = SourceDate.of_point(xml.text(date), normal, normal).qualifiers()
        add(
            document,
            "maintenanceEvents",
            entry(
                xml.texts(node, "source") or type_,
                type=type_,
                **when,
                note=xml.texts(node, "respevent"),
            ),
        )
    return document, identifier, ""


def _describe(xml: EacTracker, node: Node, document: Document) -> None:
    """Both versions name things alike but nest them differently, so this goes by name alone."""
    holding = document["holdingEntity"]
    lines = (joined((xml.texts(node, tag) for tag in line), " ") for line in _ADDRESS_LINES)
    add(holding, "addresses", entry(joined(lines, "\n"), type=xml.local_type(node)))
    for inner in node:
        tag = local_name(inner)
        if tag in CONTACTS:
            link, text = xml.attribute(inner, "href").removeprefix("mailto:"), xml.text(inner)
            add(
                holding,
                "telecommunications",
                entry(link or text, type=tag, note=text if link and text != link else ""),
            )
        elif tag in _OF_THE_RECORD:
            add(document, _OF_THE_RECORD[tag], entry(xml.prose(inner), **xml.language(inner)))
        elif tag in ("repositorfound", "repositorsup"):
            add(
                document,
                "mandates",
                entry(xml.texts(inner, "rule"), type=tag, **xml.when(inner).qualifiers()),
            )
        elif tag in _TAGS:
            add(holding, _TAGS[tag][0], _statement(xml, inner, tag if _TAGS[tag][1] else ""))
        elif tag == "nameEntry":
            add(holding, "contactPersons", entry(xml.text(inner)))
        else:
            _describe(xml, inner, document)
    _add_existence(xml, node, document)


def _statement(xml: EacTracker, node: Node, type_: str) -> list[Entry]:
    """An element's text, with the units of its numbers and its answers to EAG's questions."""
    for number in descendants(node, "num"):
        if (number.text or "").strip():
            number.text = f"{number.text.strip()} {xml.attribute(number, 'unit')}"
    answers = [
        f"{local_name(n)}: {answer}"
        for n in node.iterdescendants()
        if (answer := xml.attribute(n, "question"))
    ]
    answer, text = xml.attribute(node, "question"), joined([xml.prose(node), *answers], "\n")
    return entry(
        text or answer,
        type=type_,
        uri=xml.link(node),
        note=answer if text and answer == "no" else "",
    )


def _add_existence(xml: EacTracker, node: Node, document: Document) -> None:
    founded, closed = (xml.when(child(node, tag)) for tag in ("repositorfound", "repositorsup"))
    span = SourceDate.of_range(founded.text, founded.start, closed.text, closed.end)
    if span.text and "datesOfExistence" not in document:
        document["datesOfExistence"] = [{"value": span.text, **span.bounds()}]
