"""The departures from the EAC-CPF 2010 schema that real files commonly make."""

import re

from fnaa.formats.xml_reading import Tag

NAMESPACE = "urn:isbn:1-931666-33-4"

_REQUIRED = {
    "eac-cpf": ("control",),
    "control": ("recordId", "maintenanceStatus", "maintenanceAgency", "maintenanceHistory"),
    "maintenanceAgency": ("agencyName",),
    "maintenanceEvent": ("eventType", "eventDateTime", "agentType", "agent"),
    "conventionDeclaration": ("citation",),
    "identity": ("entityType",),
    "nameEntry": ("part",),
    "descriptiveNote": ("p",),
    "chronItem": ("event",),
}
_VALUES = {
    "maintenanceStatus": "new revised derived cancelled deleted deletedSplit deletedReplaced "
    "deletedMerged",
    "publicationStatus": "inProcess approved published",
    "eventType": "created revised updated derived cancelled deleted unknown",
    "agentType": "human machine unknown",
    "entityType": "person corporateBody family",
}
_TOKEN = re.compile(r"[\w.:-]+")


def departures(root: Tag, qualified_name: str) -> list[str]:
    """Each once, with the line where it is first met."""
    found: dict[str, int | None] = {}
    if not qualified_name.startswith(f"{{{NAMESPACE}}}"):
        found[f"the namespace is not {NAMESPACE}"] = root.line
    _check(root, found)
    return [f"Departs from EAC-CPF: {fault} (line {line})." for fault, line in found.items()]


def _check(tag: Tag, found: dict[str, int | None]) -> None:
    for name in _REQUIRED.get(tag.name, ()):
        if not tag.first(name):
            found.setdefault(f"{tag.name} has no {name}", tag.line)
    if tag.name in _VALUES and tag.lead.strip() not in _VALUES[tag.name].split():
        found.setdefault(f"{tag.name} cannot be {tag.lead.strip()!r:.60}", tag.line)
    elif tag.name == "recordId" and not _TOKEN.fullmatch(tag.lead.strip()):
        found.setdefault("recordId should be letters, digits and . : - _ only", tag.line)
    elif tag.name == "nameEntry" and tag.peek("type"):
        found.setdefault("nameEntry has no attribute type", tag.line)
    if tag.name != "objectXMLWrap":
        for child in tag.children:
            _check(child, found)
