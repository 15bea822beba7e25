"""Reading the description area."""

from fnaa.formats.eac_cpf import atom_layout
from fnaa.formats.eac_cpf.control import language_entry
from fnaa.formats.eac_cpf.dates import doubt_of
from fnaa.formats.eac_cpf.paragraphs import labelled_entries
from fnaa.formats.eac_cpf.parts import EacTracker
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.source_dates import SourceDate, in_doubt
from fnaa.formats.xml_tracking import add, children, descendants, entry, joined
from fnaa.messages import Message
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
    "functionPerformed": "functionsOccupationsActivities",
    "occupation": "functionsOccupationsActivities",
    "mandate": "mandates",
    "localDescription": "generalContext",
    "demographicDescription": "generalContext",
    "languageUsed": "generalContext",
}
_SINGULARS = {f"{name}s": name for name in _ELEMENTS} | {
    "legalStatuses": "legalStatus",
    "functionsPerformed": "functionPerformed",
    "languagesUsed": "languageUsed",
}
_PLACES = ("placeEntry", "placeName")
_GUESSES = ("placeEntryLikelySame", "placeEntryBestMaybeSame")
_TYPES = {"function": "function", "functionPerformed": "function", "occupation": "occupation"}


def read_description(xml: EacTracker, description: Node, document: Document) -> None:
    for node in description:
        name = local_name(node)
        if name == "existDates":
            add(document, "datesOfExistence", date_entries(xml, node))
        elif name in PROSE:
            add(document, PROSE[name], _prose(xml, node))
        elif name in _ELEMENTS:
            if not atom_layout.repeats_a_function(xml, node):
                add(document, _ELEMENTS[name], _term(xml, node))
        elif singular := _SINGULARS.get(name):
            terms = [found for inner in children(node, singular) for found in _term(xml, inner)]
            add(document, _ELEMENTS[singular], terms + entry(xml.prose(node, without=(singular,))))
        elif name == "p":
            xml.warnings.append(
                Message(
                    "Line {line}: a paragraph outside any element is kept as context.",
                    line=node.sourceline,
                )
            )
            add(document, "generalContext", entry(xml.prose(node)))


def date_entries(xml: EacTracker, node: Node) -> list[Entry]:
    # ArchivesSpace used to give their certainty as the local type.
    doubt = doubt_of(node.get("localType", "")) or (False, False)
    if any(doubt):
        xml.local_type(node)
    entries = [{"value": in_doubt(date.text, *doubt), **date.bounds()} for date in xml.dates(node)]
    note = xml.note(node) if len(node) else xml.text(node)
    if entries and note:
        entries[0]["note"] = note
    return entries or entry(note)


def _prose(xml: EacTracker, node: Node) -> list[Entry]:
    """The abstract, the running text, and an entry for each item of a chronology."""
    language = xml.language(node)
    entries = entry(xml.prose(*children(node, "abstract")), type="abstract", **language)
    entries += labelled_entries(xml, node, xml.local_type(node)) or entry(
        xml.prose(node, without=("abstract", "chronList", "narrativeEvent")),
        type=xml.local_type(node),
        **language,
    )
    for item in descendants(node, "chronItem"):
        events = joined(map(xml.text, descendants(item, "event")), "; ")
        places = joined(map(xml.text, descendants(item, "placeEntry", "place", "reference")), "; ")
        normal = xml.attribute(item, "standardDate")  # As ArchivesSpace used to write it.
        when = SourceDate.of_point("", normal, normal) if normal else xml.when(item)
        entries += entry(events, **when.qualifiers(), note=places)
    for item in children(node, "narrativeEvent"):
        agents = map(xml.agent, children(item, "agent"))
        entries += entry(
            xml.prose(*children(item, "eventDescription")),
            type=xml.local_type(item),
            **xml.language(item),
            **xml.when(item).qualifiers(),
            note=joined((xml.texts(item, "placeName"), *agents), "; "),
        )
    return entries


def _term(xml: EacTracker, node: Node) -> list[Entry]:
    name = local_name(node)
    if name == "languageUsed":
        return language_entry(xml, node, name)
    if name == "place":
        for wrapper in children(node, "placeEntry") if xml.corrects else ():
            if children(wrapper, "placeEntry"):  # SNAC wraps a name with its guess at the place.
                node.extend(wrapper)
        role = xml.texts(node, "placeRole", "role", "relationship") or xml.attribute(
            node, "placeType"
        )
        return xml.described(
            node,
            *_PLACES,
            "label",
            type_=role,
            more=("address", "contact", "geographicCoordinates", "citation", *_GUESSES),
        )
    type_ = _TYPES.get(name, "")
    if xml.is_of_2026:
        type_ = xml.local_type(node) or type_
    if xml.texts(node, "term"):
        return xml.described(node, "term", type_=type_, more=(*_PLACES, "citation"))
    # ArchivesSpace writes a mandate or a legal status as paragraphs.
    more = (*_PLACES, "p", "list") if xml.corrects else _PLACES
    return xml.described(node, "term", "citation", type_=type_, more=more)
