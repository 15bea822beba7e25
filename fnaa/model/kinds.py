"""The four kinds of record, declared once.

The schemas, codecs, forms, table columns and search indexes are all derived from this table.
An element's label and help are in `labels.toml`.
"""

import copyreg
from dataclasses import replace

from fnaa.model.elements import INTERNAL_NOTES, Content, Element, Kind, Shape

NAME, DATE, PROSE, IDENTIFIER = Content.NAME, Content.DATE, Content.PROSE, Content.IDENTIFIER


def _choice(name: str, area: str, number: str, choices: str, essential: bool = False) -> Element:
    return Element(
        name, area, number, shape=Shape.CHOICE, choices=tuple(choices.split()), essential=essential
    )


def _by_name(*elements: Element) -> dict[str, Element]:
    return {element.name: element for element in elements}


def _numbered(elements: tuple[Element, ...], numbers: str) -> list[Element]:
    """Shared elements under the numbers that one standard gives them; `-` for none."""
    return [
        replace(element, number=number.strip("-"))
        for element, number in zip(elements, numbers.split(), strict=True)
    ]


_NAMES = (
    Element("authorizedFormsOfName", "identity", content=NAME, essential=True),
    Element("parallelFormsOfName", "identity", content=NAME),
    Element("otherFormsOfName", "identity", content=NAME),
)
_OTHER_IDENTIFIERS = Element("otherIdentifiers", "identity", content=IDENTIFIER)
_CONTROL = (
    Element("institutionIdentifiers", "control"),
    Element("rulesAndConventions", "control", content=PROSE),
    _choice("status", "control", "", "draft final revised"),
    _choice("levelOfDetail", "control", "", "minimal partial full"),
    Element("maintenanceEvents", "control"),
    Element("languagesAndScripts", "control"),
    Element("sources", "control", content=PROSE),
    Element("maintenanceNotes", "control", content=PROSE),
    Element(INTERNAL_NOTES, "control", content=PROSE, kept_if_omitted=True),
    Element("publicEntity", "control", shape=Shape.FLAG),
)
_CONTROL_NUMBERS = "5.4.2 5.4.3 5.4.4 5.4.5 5.4.6 5.4.7 5.4.8 5.4.9 - -"

_HOLDING = _by_name(
    Element("institutionCodes", "holding", "5.1.1", IDENTIFIER, essential=True),
    Element("institutionTypes", "holding", "5.1.5"),
    Element("addresses", "holding", "5.2.1", PROSE, essential=True),
    Element("telecommunications", "holding", "5.2.2"),
    Element("contactPersons", "holding", "5.2.3"),
    Element("geographicalAndCulturalContext", "holding", "5.3.2", PROSE),
    Element("collectingPolicies", "holding", "5.3.5", PROSE),
    Element("buildings", "holding", "5.3.6", PROSE),
    Element("holdings", "holding", "5.3.7", PROSE),
    Element("findingAids", "holding", "5.3.8", PROSE),
    Element("openingTimes", "holding", "5.4.1", PROSE),
    Element("accessConditions", "holding", "5.4.2", PROSE),
    Element("accessibility", "holding", "5.4.3", PROSE),
    Element("researchServices", "holding", "5.5.1", PROSE),
    Element("reproductionServices", "holding", "5.5.2", PROSE),
    Element("publicAreas", "holding", "5.5.3", PROSE),
)
_MEMBER = _by_name(
    Element("membershipDates", "membership", content=DATE),
    Element("repositories", "membership"),
    Element("contactPersons", "membership"),
    Element("notes", "membership", content=PROSE),
)

PRODUCING_ENTITIES = Kind(
    name="producingEntities",
    singular="producingEntity",
    letter="p",
    standard="ISAAR(CPF)",
    type_element="entityType",
    date_element="datesOfExistence",
    elements=_by_name(
        _choice("entityType", "identity", "5.1.1", "corporateBody person family", essential=True),
        *_numbered(_NAMES[:2], "5.1.2 5.1.3"),
        Element("standardizedFormsOfName", "identity", "5.1.4", NAME),
        *_numbered(_NAMES[2:], "5.1.5"),
        Element("corporateBodyIdentifiers", "identity", "5.1.6", IDENTIFIER),
        _OTHER_IDENTIFIERS,
        Element("datesOfExistence", "description", "5.2.1", DATE, essential=True),
        Element("history", "description", "5.2.2", PROSE),
        Element("places", "description", "5.2.3"),
        Element("legalStatus", "description", "5.2.4"),
        Element("functionsOccupationsActivities", "description", "5.2.5"),
        Element("mandates", "description", "5.2.6", PROSE),
        Element("internalStructures", "description", "5.2.7", PROSE),
        Element("generalContext", "description", "5.2.8", PROSE),
        Element("holdingEntity", "holding", shape=Shape.BLOCK, children=_HOLDING),
        Element("memberEntity", "membership", shape=Shape.BLOCK, children=_MEMBER),
        *_numbered(_CONTROL, _CONTROL_NUMBERS),
    ),
)

FUNCTIONS = Kind(
    name="functions",
    singular="function",
    letter="f",
    standard="ISDF",
    type_element="functionType",
    date_element="dates",
    elements=_by_name(
        _choice(
            "functionType",
            "identity",
            "5.1.1",
            "function subfunction businessProcess activity task transaction",
            essential=True,
        ),
        *_numbered(_NAMES, "5.1.2 5.1.3 5.1.4"),
        Element("classification", "identity", "5.1.5"),
        _OTHER_IDENTIFIERS,
        Element("dates", "context", "5.2.1", DATE),
        Element("description", "context", "5.2.2", PROSE),
        Element("history", "context", "5.2.3", PROSE),
        Element("legislation", "context", "5.2.4", PROSE),
        Element("appraisal", "context"),
        Element("indexTerms", "context"),
        *_numbered(_CONTROL, _CONTROL_NUMBERS),
    ),
)

CULTURAL_HERITAGE_RECORDS = Kind(
    name="culturalHeritageRecords",
    singular="culturalHeritageRecord",
    letter="h",
    standard="",
    type_element="protectionLevel",
    date_element="dates",
    elements=_by_name(
        *_NAMES,
        _OTHER_IDENTIFIERS,
        _choice(
            "protectionLevel", "protection", "", "nationalInterest publicInterest", essential=True
        ),
        Element("legalInstruments", "protection", essential=True),
        Element("classificationDates", "protection", content=DATE),
        Element("dates", "description", content=DATE),
        Element("description", "description", content=PROSE),
        Element("extent", "description"),
        Element("places", "description"),
        Element("legalStatus", "description"),
        *_CONTROL,
    ),
)

EXTERNAL_RESOURCES = Kind(
    name="externalResources",
    singular="externalResource",
    letter="e",
    standard="",
    type_element="resourceType",
    date_element="dates",
    elements=_by_name(
        _choice(
            "resourceType",
            "identity",
            "",
            "archivalMaterial legislation publication digitalObject website other",
        ),
        *_NAMES,
        _OTHER_IDENTIFIERS,
        Element("levelOfDescription", "description", shape=Shape.TEXT),
        Element("links", "description"),
        Element("dates", "description", content=DATE),
        Element("description", "description", content=PROSE),
        Element("extent", "description"),
        Element("indexTerms", "description"),
        *_CONTROL,
    ),
)

KINDS = {
    kind.name: kind
    for kind in (PRODUCING_ENTITIES, FUNCTIONS, CULTURAL_HERITAGE_RECORDS, EXTERNAL_RESOURCES)
}
RELATIONSHIPS = "relationships"
RESOURCES = (*KINDS, RELATIONSHIPS)
"""Everything that has an identifier and a history."""

ROLE_BLOCKS = {"holding": "holdingEntity", "member": "memberEntity"}
"""A producing entity has one of these roles when it has the block."""

ARCHIVAL = ("archivalMaterial", "digitalObject")
"""The types of external resource that are units of description."""


def _named(name: str) -> Kind:
    return KINDS[name]


# A kind is compared by identity, so it must come back from a pickle as itself.
copyreg.pickle(Kind, lambda kind: (_named, (kind.name,)))
