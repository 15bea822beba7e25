"""A holding entity as EAG 2012."""

import re

from fnaa.formats.audience import INTERNAL
from fnaa.formats.eac_cpf import writing as eac
from fnaa.formats.eac_cpf.writing_2010 import language_declaration
from fnaa.formats.eag.reading import CONTACTS, NAMES
from fnaa.formats.source_dates import ends_of
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_dates import date_of
from fnaa.formats.xml_text import branch, leaf
from fnaa.formats.xml_values import as_uri, descriptive_note, fitting
from fnaa.model.elements import Document, Entry

NAMESPACE = "http://www.archivesportaleurope.net/Portal/profiles/eag_2012/"
_CONTINENTS = (
    "Europe",
    "Africa",
    "Antarctica",
    "Asia",
    "Australia",
    "North America",
    "South America",
)
_TYPES = tuple(
    f"{sort} archives"
    for sort in (
        *("National", "Regional", "County/local authority", "Municipal", "Specialised government"),
        *(
            "Private persons and family",
            "Church and religious",
            "Business",
            "University and research",
            "Media",
        ),
    )
)
_EAG_RELATIONS = ("hierarchical-child", "hierarchical-parent", "temporal-earlier", "temporal-later")


def write(description: Description) -> str:
    document = description.document
    holding = document["holdingEntity"]
    names = (
        leaf(tag, entry["value"], **{"xml:lang": fitting("language", entry.get("language"))})
        for tag, element in NAMES.items()
        for entry in document.get(element, ())
    )
    codes = "; ".join(_values(holding, "institutionCodes"))
    types = (
        leaf("repositoryType", type_)
        for type_ in _values(holding, "institutionTypes")
        if type_ in _TYPES
    )
    guide = branch(
        "archguide",
        branch("identity", leaf("otherRepositorId", codes or None), *names, *types),
        branch("desc", branch("repositories", _repository(document, holding))),
    )
    links = sorted(description.safe_links, key=lambda link: link.far_kind == "producingEntities")
    relations = branch(
        "relations",
        *(_relation(description, link) for link in links if link.far_kind != "functions"),
    )
    audience = INTERNAL if description.is_private else "external"
    return branch(
        "eag", _control(description), guide, relations, xmlns=NAMESPACE, audience=audience
    )


def _values(block: Document, *elements: str) -> list[str]:
    """Where EAG has only running text, an entry's type and dates go before it."""
    return [
        ": ".join(
            filter(
                None,
                (
                    entry.get("dates"),
                    entry.get("type")
                    if element not in ("institutionCodes", "institutionTypes")
                    else None,
                    entry["value"],
                ),
            )
        )
        for element in elements
        for entry in block.get(element, ())
    ]


def _control(description: Description) -> str:
    document = description.document
    isil, name, registry = eac.agency_parts(description)
    events = (
        branch(
            "maintenanceEvent",
            leaf("agent", agent),
            leaf("agentType", by.replace("unknown", "human")),
            time,
            leaf("eventType", type_.replace("unknown", "updated")),
        )
        for type_, time, by, agent, _ in eac.events(description)
    )
    conventions = (
        branch(
            "conventionDeclaration",
            leaf("abbreviation", e.get("type")),
            leaf("citation", e["value"]),
        )
        for e in document.get("rulesAndConventions", ())
    )
    return branch(
        "control",
        leaf("recordId", f"FNAA-p{description.identifier.rpartition(':')[2]}"),
        *(
            leaf("otherRecordId", e["value"], localType=as_uri(e.get("type")))
            for e in document.get("otherIdentifiers", ())
        ),
        branch(
            "maintenanceAgency", leaf("agencyCode", isil or ""), leaf("agencyName", name), registry
        ),
        leaf("maintenanceStatus", "revised" if document.get("status") == "revised" else "new"),
        branch("maintenanceHistory", *events),
        branch(
            "languageDeclarations",
            *map(language_declaration, document.get("languagesAndScripts", ())),
        ),
        *conventions,
        leaf("publicationStatus", "inProcess" if document.get("status") == "draft" else None),
        branch(
            "sources",
            *(branch("source", leaf("sourceEntry", text)) for text in _values(document, "sources")),
        ),
    )


def _location(entry: Entry) -> str:
    """An address on several lines ends with its town and, given a third line, its country."""
    lines = entry["value"].split("\n")
    country = lines.pop() if len(lines) > 2 else ""
    town = lines.pop() if len(lines) > 1 else ""
    type_ = "postal address" if "postal" in entry.get("type", "") else "visitors address"
    return branch(
        "location",
        leaf("country", country),
        leaf("municipalityPostalcode", town),
        leaf("street", ", ".join(lines)),
        localType=type_,
    )


def _contact(entry: Entry) -> tuple[int, str]:
    text, tag = entry["value"], entry.get("type")
    if tag not in CONTACTS:
        tag = (
            "email" if "@" in text else "webpage" if re.match("https?:|www", text) else "telephone"
        )
    is_link = tag in ("email", "webpage")
    return CONTACTS.index(str(tag)), leaf(str(tag), text, href=as_uri(text) if is_link else None)


def _repository(document: Document, holding: Document) -> str:
    def noted(tag: str, block: Document, *elements: str, **attributes: str) -> str:
        return branch(tag, descriptive_note(*_values(block, *elements)), **attributes)

    context = _values(holding, "geographicalAndCulturalContext")
    dates = document.get("datesOfExistence", [{}])
    founded, closed = ends_of(dates[0])[0], ends_of(dates[-1])[1]
    accessibility = (
        leaf(
            "accessibility",
            e["value"],
            question="no" if "no" in (e["value"], e.get("note")) else "yes",
        )
        for e in holding.get("accessibility", ())
    )
    rest = (
        *(text for text in context if text not in _CONTINENTS),
        *(text for text in _values(holding, "institutionTypes") if text not in _TYPES),
        *_values(
            holding, "contactPersons", "collectingPolicies", "findingAids", "researchServices"
        ),
        *_values(document, "mandates", "generalContext"),
    )
    return branch(
        "repository",
        # The schema demands a continent, an address, opening times and two answers.
        leaf("geogarea", next((text for text in context if text in _CONTINENTS), _CONTINENTS[0])),
        *map(_location, holding.get("addresses", [{"value": ""}])),
        *(
            xml
            for _, xml in sorted(
                map(_contact, holding.get("telecommunications", ())), key=lambda pair: pair[0]
            )
        ),
        noted("repositorhist", document, "history"),
        *(
            branch(tag, date_of(end), leaf("rule", ""))
            for tag, end in (("repositorfound", founded), ("repositorsup", closed))
            if end
        ),
        branch("buildinginfo", noted("building", holding, "buildings")),
        branch(
            "adminhierarchy",
            *(leaf("adminunit", text) for text in _values(document, "internalStructures")),
        ),
        noted("holdings", holding, "holdings"),
        branch(
            "timetable",
            *(leaf("opening", text) for text in _values(holding, "openingTimes") or [""]),
        ),
        branch(
            "access",
            *(leaf("restaccess", text) for text in _values(holding, "accessConditions") or [""]),
            question="yes",
        ),
        "".join(accessibility) or leaf("accessibility", "", question="no"),
        branch(
            "services",
            branch(
                "techservices",
                noted("reproductionser", holding, "reproductionServices", question="yes"),
            ),
            branch("recreationalServices", noted("otherServices", holding, "publicAreas")),
        ),
        descriptive_note(*rest),
    )


def _relation(description: Description, link: Link) -> str:
    term, name = eac.standard_term(link), "resourceRelation"
    if link.far_kind == "producingEntities":
        term, name = term if term in _EAG_RELATIONS else "associative", "eagRelation"
    content = (
        leaf("relationEntry", link.name, localType=eac.own_term(link)),
        eac.link_note(link),
        eac.link_dates(link, both_ends=True),
    )
    return branch(
        name, *content, href=as_uri(description.address_of(link)), **{f"{name}Type": term}
    )
