"""The departures from the EAC-CPF 2010 schema that real files commonly make."""

import re

from fnaa.formats.audience import is_within_internal
from fnaa.formats.eac_cpf.parts import own_descendants
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import child
from fnaa.messages import Message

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


def departures(root: Node) -> list[str]:
    """Each once, with the line where it is first met."""
    found: dict[str, int] = {}
    for node in (root, *own_descendants(root, *_REQUIRED, *_VALUES, "recordId")):
        name, text, line = local_name(node), (node.text or "").strip(), node.sourceline
        for required in _REQUIRED.get(name, ()):
            if child(node, required) is None:
                found.setdefault(Message("{name} has no {child}", name=name, child=required), line)
        if name in _VALUES and text not in _VALUES[name].split():
            shown = Message("what it is") if is_within_internal(node) else f"{text!r:.60}"
            found.setdefault(Message("{name} cannot be {value}", name=name, value=shown), line)
        elif name == "recordId" and not _TOKEN.fullmatch(text):
            found.setdefault(Message("recordId should be letters, digits and . : - _ only"), line)
        elif name == "nameEntry" and node.get("type"):
            found.setdefault(Message("nameEntry has no attribute type"), line)
    return [
        Message("Departs from EAC-CPF: {fault} (line {line}).", fault=fault, line=line)
        for fault, line in found.items()
    ]
