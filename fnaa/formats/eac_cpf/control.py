"""Reading the control area, which EAG shares."""

import re
from collections.abc import Callable, Collection, Sequence

from fnaa.formats.audience import INTERNAL, Withheld, disguised, marked_in, withhold
from fnaa.formats.eac_cpf import atom_layout
from fnaa.formats.eac_cpf.paragraphs import labelled_entries
from fnaa.formats.eac_cpf.parts import EacTracker, own_descendants
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.source_dates import SourceDate
from fnaa.formats.xml_tracking import add, child, children, entry, joined
from fnaa.messages import Message
from fnaa.model.choices import choice_for
from fnaa.model.elements import Document, Entry
from fnaa.model.identifiers import key_of

MACHINE = " (machine)"
"""Follows the name of an agent that is not a person."""

SOMEONE = "(human)"
"""Stands for an agent that is a person, and is not named."""

NO_DATE = "unknown"
"""The time of an event that has none, where a standard demands some."""
NO_TYPE = {"value": "unknown", "type": "entityType"}
"""The note by which our own files say that their entity type is a stand-in."""

REGISTRY = "fnaa:registry"
"""The type of the code that names our registry, where the agency is one of its institutions."""

Control = tuple[Document, str, str]
"""The control elements, the record's identifier and its agency."""

_CITATIONS = ("citation", "reference")


def read_withholding(
    xml: EacTracker,
    read: Callable[[EacTracker], Control],
    names: Sequence[Node] = (),
    apart: Collection[Node] = (),
) -> tuple[Control, Withheld]:
    """Takes out what is internal. It still says which record this is, and if that is a draft."""
    if not marked_in(xml.root):
        return read(xml), Withheld()
    whole, identifier, agency = read(EacTracker(xml.root))
    withheld = withhold(xml.root, names, apart)
    document, _, public_agency = read(xml)
    if whole.get("publicEntity") is False or whole.get("status") == "draft":
        document["publicEntity"] = False
    return (document, identifier, public_agency or disguised(agency)), withheld


def unidentified(identifier: str, agency: str) -> list[str]:
    """Warnings for what a record needs to be known again, and lacks."""
    warnings: list[str] = []
    if not identifier:
        warnings.append(
            Message("There is no recordId, so a changed version will load as a new record.")
        )
    if not agency:
        warnings.append(Message("No maintaining agency is named."))
    return warnings


def read_control(xml: EacTracker, control: Node | None) -> Control:
    document: Document = {}
    for name in () if control is None else control.attrib:
        if name.endswith("Encoding"):
            xml.attribute(control, name)  # It names a list of values, and says nothing itself.
    identifier = xml.text(child(control, "recordId"))
    identifier = as_ours(identifier)
    add(
        document,
        "otherIdentifiers",
        [] if key_of(identifier) else entry(identifier, type="recordId"),
    )
    for other in children(control, "otherRecordId"):
        add(
            document,
            "otherIdentifiers",
            entry(xml.text(other), type=xml.local_type(other), uri=xml.link(other)),
        )
    agency = child(control, "maintenanceAgency")
    known_by = _read_agency(xml, agency, document, bool(key_of(identifier)))
    notes = labelled_entries(xml, child(agency, "descriptiveNote"), "maintenanceAgency")
    for note in notes or entry(xml.note(agency), type="maintenanceAgency"):
        if note == NO_TYPE:
            document["entityType"] = None
        else:
            add(document, "maintenanceNotes", [note])
    _read_status(xml, control, document)
    for node in own_descendants(control, "languageDeclaration"):
        add(document, "languagesAndScripts", language_entry(xml, node))
    for node in children(
        control, "conventionDeclaration", "localTypeDeclaration", "rightsDeclaration"
    ):
        abbreviation = xml.texts(node, "abbreviation", "shortCode")
        abbreviation = "" if atom_layout.is_stand_in(xml, abbreviation) else abbreviation
        is_rights, cited = local_name(node) == "rightsDeclaration", children(node, *_CITATIONS)
        found = entry(
            xml.texts(node, *_CITATIONS) or abbreviation,
            type=abbreviation,
            uri=xml.link(*cited),
            note=xml.note(node),
        )
        add(document, "maintenanceNotes" if is_rights else "rulesAndConventions", found)
    for node in own_descendants(control, "maintenanceEvent"):
        add(document, "maintenanceEvents", _event(xml, node))
    for node in own_descendants(control, "source"):
        add(
            document,
            "sources",
            xml.described(node, "sourceEntry", "reference", more=("citedRange", "objectXMLWrap")),
        )
    add(document, "sources", entry(xml.note(child(control, "sources"))))
    return document, identifier, known_by


def _read_agency(xml: EacTracker, agency: Node | None, document: Document, is_ours: bool) -> str:
    """Returns the agency under which the record is known."""
    code, name = xml.text(child(agency, "agencyCode")), xml.text(child(agency, "agencyName"))
    names, codes = children(agency, "agencyName"), children(agency, "agencyCode", "otherAgencyCode")
    if is_ours and (registry := [node for node in codes if node.get("localType") == REGISTRY][:1]):
        # The registry gave the identifier, so the record reads as it would with no maintainer.
        xml.local_type(registry[0])
        code, names = xml.text(registry[0]), registry + names[1:]
        codes = [node for node in children(agency, "otherAgencyCode") if node not in registry]
    for part in names + codes:
        xml.attribute(part, "status")
        type_ = "" if part in names else local_name(part)
        add(document, "institutionIdentifiers", entry(xml.text(part), type=type_))
    return code or name


def as_ours(identifier: str) -> str:
    """EAG's pattern makes us write `fnaa:p:1` as `FNAA-p1`."""
    return re.sub(r"^FNAA-p(\d+)$", r"fnaa:p:\1", identifier)


def language_entry(xml: EacTracker, node: Node, type_: str = "") -> list[Entry]:
    language, script = child(node, "language"), child(node, "script", "writingSystem")
    code = xml.attribute(language, "languageCode") or xml.attribute(node, "languageCode")
    script_code = xml.attribute(script, "scriptCode") or xml.attribute(node, "scriptCode")
    text = joined((xml.text(language) or code, xml.text(script)), "; ")
    code, script_code = code.replace("und", ""), script_code.replace("Zyyy", "")
    named = labelled_entries(xml, child(node, "descriptiveNote"))
    words = named[0] if named else {"value": text or script_code, "note": xml.note(node)}
    found = entry(**{"language": code, "script": script_code, "type": type_} | words)
    for more in children(node, "language")[1:] if xml.corrects else ():
        code = xml.attribute(more, "languageCode")
        found += entry(xml.text(more) or code, language=code, type=type_)
    return found


def withdraw(xml: EacTracker, document: Document, status: str) -> None:
    document["publicEntity"] = False
    xml.warnings.append(
        Message("The source marks this record as {status}, so it is private.", status=status)
    )


def _read_status(xml: EacTracker, control: Node | None, document: Document) -> None:
    maintenance, publication = (
        xml.text(child(control, name)) or xml.attribute(control, name)
        for name in ("maintenanceStatus", "publicationStatus")
    )
    if maintenance == "deleted" and publication and atom_layout.is_from_atom(xml, control):
        maintenance = ""  # It is how AtoM writes the status Final.
    if publication.lower() in ("inprocess", "draft"):
        document["status"] = "draft"
    elif maintenance == "revised" or publication:
        document["status"] = "revised" if maintenance == "revised" else "final"
    if maintenance not in ("", "new", "revised"):
        add(document, "maintenanceNotes", entry(maintenance, type="maintenanceStatus"))
    if maintenance.startswith(("deleted", "cancelled")):
        withdraw(xml, document, maintenance)
    if level := choice_for("levelOfDetail", xml.attribute(control, "detailLevel")):
        document["levelOfDetail"] = level
    is_ours_and_private = False
    for node in children(control, "localControl"):
        type_, term = xml.local_type(node), xml.texts(node, "term")
        level = choice_for("levelOfDetail", term)
        if {"value": term, "type": type_} == NO_TYPE:
            document["entityType"] = None
        elif (type_, term) == ("audience", INTERNAL):
            # EAC-CPF 2010 has no audience. We write `inProcess`, and the true status after this.
            is_ours_and_private, document["publicEntity"] = True, False
            document.pop("status", None)
        elif is_ours_and_private and type_ == "status" and choice_for("status", term):
            document["status"] = choice_for("status", term)
        elif level and "detail" in type_.lower():
            document["levelOfDetail"] = level
        else:
            add(document, "maintenanceNotes", xml.described(node, "term"))


def _event(xml: EacTracker, node: Node) -> list[Entry]:
    type_ = xml.text(child(node, "eventType")) or xml.attribute(node, "maintenanceEventType")
    moment, agent = child(node, "eventDateTime"), child(node, "agent")
    standard = xml.attribute(moment, "standardDateTime")
    time = "" if xml.text(moment) == NO_DATE else xml.text(moment)
    agent_types = {xml.text(child(node, "agentType")), xml.attribute(agent, "agentType")}
    is_machine = not agent_types.isdisjoint(("machine", "mechanism"))
    unnamed = SOMEONE if "human" in agent_types and xml.corrects else ""
    return entry(
        xml.prose(*children(node, "eventDescription")) or type_,
        type=type_,
        **SourceDate.of_point(time, standard, standard).qualifiers(),
        note=(xml.agent(agent) + MACHINE * is_machine).strip() or unnamed,
    )
