"""Reading the description area."""

from fnaa.formats.eac_cpf.control import language_entry
from fnaa.formats.eac_cpf.parts import EacTracker
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import add, children, descendants, entry, joined
from fnaa.model.elements import Document, Entry

PROSE = {
    "biogHist": "history",
    "structureOrGenealogy": "internalStructures",
    "generalContext": "generalContext",
}
_ELEMENTS = {
    "place": "places",
    "legalStatus": "legalStatus",
    "function": "functionsOccupationsActivities",
    "occupation": "functionsOccupationsActivities",
    "mandate": "mandates",
    "localDescription": "generalContext",
    "demographicDescription": "generalContext",
    "languageUsed": "generalContext",
}
_SINGULARS = {f"{name}s": name for name in _ELEMENTS} | {
    "legalStatuses": "legalStatus",
    "languagesUsed": "languageUsed",
}
_PLACES = ("placeEntry", "placeName")


def read_description(xml: EacTracker, description: Node, document: Document) -> None:
    for node in description:
        name = local_name(node)
        if name == "existDates":
            add(document, "datesOfExistence", _existence(xml, node))
        elif name in PROSE:
            add(document, PROSE[name], _prose(xml, node))
        elif name in _ELEMENTS:
            add(document, _ELEMENTS[name], _term(xml, node))
        elif singular := _SINGULARS.get(name):
            terms = [found for inner in children(node, singular) for found in _term(xml, inner)]
            add(document, _ELEMENTS[singular], terms + entry(xml.prose(node, without=(singular,))))
        elif name == "p":
            xml.warnings.append(
                f"Line {node.sourceline}: a paragraph outside any element is kept as context."
            )
            add(document, "generalContext", entry(xml.prose(node)))


def _existence(xml: EacTracker, node: Node) -> list[Entry]:
    entries = [{"value": date.text, **date.bounds()} for date in xml.dates(node)]
    note = xml.note(node) if len(node) else xml.text(node)
    if entries and note:
        entries[0]["note"] = note
    return entries or entry(note)


def _prose(xml: EacTracker, node: Node) -> list[Entry]:
    """The abstract, the running text, and an entry for each item of a chronology."""
    language = xml.language(node)
    entries = entry(xml.prose(*children(node, "abstract")), type="abstract", **language)
    entries += entry(
        xml.prose(node, without=("abstract", "chronList")), type=xml.local_type(node), **language
    )
    for item in descendants(node, "chronItem"):
        events = joined(map(xml.text, descendants(item, "event")), "; ")
        places = joined(map(xml.text, descendants(item, "placeEntry", "place", "reference")), "; ")
        entries += entry(events, **xml.when(item).qualifiers(), note=places)
    return entries


def _term(xml: EacTracker, node: Node) -> list[Entry]:
    name = local_name(node)
    if name == "languageUsed":
        return language_entry(xml, node, name)
    if name == "place":
        role = xml.texts(node, "placeRole")
        return xml.described(
            node,
            *_PLACES,
            type_=role,
            more=("address", "contact", "geographicCoordinates", "citation"),
        )
    type_ = name if name in ("function", "occupation") else ""
    if xml.texts(node, "term"):
        return xml.described(node, "term", type_=type_, more=(*_PLACES, "citation"))
    return xml.described(node, "term", "citation", type_=type_, more=_PLACES)
