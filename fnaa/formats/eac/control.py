"""The control area: whose record it is, how it was made and how far it has got."""

from fnaa.formats.eac.dating import date_qualifiers, dating
from fnaa.formats.eac.texts import (
    keyword,
    labelled,
    language_entry,
    notes,
    source_entries,
    worded,
)
from fnaa.formats.reading import SourceRecord
from fnaa.formats.xml_reading import Tag, add_entry, joined
from fnaa.model.elements import Document

_DECLARATIONS = {
    "conventionDeclaration": ("rulesAndConventions", ""),
    "localTypeDeclaration": ("rulesAndConventions", "localTypeDeclaration"),
    "rightsDeclaration": ("maintenanceNotes", "rightsDeclaration"),
}
_LEVELS = {
    word: level
    for level, words in {
        "minimal": "minimal minimum minimo minima minimale elementaire basic",
        "partial": "partial parcial partiel partielle moyen moyenne medio media",
        "full": "full complete complet completo completa",
    }.items()
    for word in words.split()
}
_DETAIL = ("detail", "detalhe", "detalle")
_DRAFT = ("inprocess", "draft")
_APPROVED = ("approved", "published")


def read_control(control: Tag, record: SourceRecord) -> None:
    document = record.document
    record.identifier = control.first("recordId").text()
    add_entry(document, "otherIdentifiers", {"value": record.identifier, "type": "recordId"})
    for other in control.all("otherRecordId"):
        add_entry(document, "otherIdentifiers", worded(other) | {"type": other.take("localType")})
    _read_agency(control.first("maintenanceAgency"), record)
    _read_status(control, record)
    for language in control.all("languageDeclaration"):
        add_entry(document, "languagesAndScripts", language_entry(language))
    for declaration in control.all(*_DECLARATIONS):
        _read_declaration(declaration, document)
    for local in control.all("localControl"):
        _read_local_control(local, record)
    for holder in (control, *control.all("maintenanceHistory", "sources")):
        for event in holder.all("maintenanceEvent"):
            _read_event(event, record)
        for source in holder.all("source"):
            for entry in source_entries(source, "sourceEntry"):
                add_entry(document, "sources", entry)


def _read_agency(agency: Tag, record: SourceRecord) -> None:
    note = notes(agency)
    for tag in agency.all("agencyName") + agency.all("agencyCode", "otherAgencyCode"):
        if (entry := worded(tag))["value"]:
            entry |= {"type": tag.take("localType") or tag.name, "note": note}
            add_entry(record.document, "institutionIdentifiers", entry)
            note = ""
    add_entry(record.document, "institutionIdentifiers", {"note": note})
    record.agency = next(iter(agency.texts("agencyCode") + agency.texts("agencyName")), "")


def _read_status(control: Tag, record: SourceRecord) -> None:
    document = record.document
    maintenance = control.first("maintenanceStatus").text()
    publication = control.first("publicationStatus").text()
    state, stage = keyword(maintenance), keyword(publication)
    if stage in _DRAFT or state in _DRAFT:
        document["status"] = "draft"
    elif state == "revised":
        document["status"] = "revised"
    elif stage in _APPROVED:
        document["status"] = "final"
    if state.startswith(("deleted", "cancelled")):
        document["publicEntity"] = False
        record.warnings.append(f"The source marks the record as {maintenance}, so it is private.")
    if state != document.get("status"):
        add_entry(document, "maintenanceNotes", {"value": maintenance, "type": "maintenanceStatus"})
    if stage not in _DRAFT and document.get("status") != "final":
        add_entry(document, "maintenanceNotes", {"value": publication, "type": "publicationStatus"})


def _read_declaration(declaration: Tag, document: Document) -> None:
    element, type_ = _DECLARATIONS[declaration.name]
    entry = worded(declaration.first("citation"))
    abbreviation = declaration.first("abbreviation").text()
    if not entry["value"]:
        entry["value"], abbreviation = abbreviation, ""
    note = joined(labelled("abbreviation", abbreviation), notes(declaration))
    add_entry(document, element, entry | {"type": type_, "note": note})


def _read_local_control(local: Tag, record: SourceRecord) -> None:
    type_ = local.take("localType")
    entry = worded(local.first("term")) | date_qualifiers(local, record.warnings)
    level = _LEVELS.get(keyword(entry["value"]))
    if level and any(word in type_.lower() for word in _DETAIL) and "dates" not in entry:
        record.document["levelOfDetail"] = level
    else:
        entry["value"] = entry["value"] or entry.get("dates", "")
        add_entry(record.document, "maintenanceNotes", entry | {"type": type_})


def _read_event(event: Tag, record: SourceRecord) -> None:
    """The value is the agent, who is taken to be human unless it says otherwise."""
    type_, agent, agent_type = (event.first(n).text() for n in ("eventType", "agent", "agentType"))
    if agent_type not in ("", "human"):
        agent = f"{agent or type_} ({agent_type})"
    when = dating(event.first("eventDateTime"), record.warnings)
    entry = {
        "value": agent or type_ or when.text,
        "type": type_,
        "dates": when.text,
        "from": when.start,
        "to": when.end,
        "note": joined(*event.texts("eventDescription")),
    }
    add_entry(record.document, "maintenanceEvents", entry)
