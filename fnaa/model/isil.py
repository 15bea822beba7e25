"""An institution's ISIL (ISO 15511), among the codes in its record."""

import re

from fnaa.model.elements import Document, value_at

_ISIL = re.compile(r"([A-Z]{2}|[A-Za-z]|[A-Za-z]{3,4})-[A-Za-z0-9:/-]{1,11}")
_NATIONAL_CODE = re.compile(r"([A-Z]{2})[-/]([A-Za-z0-9-]{1,11})")
_CODES = "holdingEntity.institutionCodes"


def isil_of(document: Document) -> str:
    """One that is marked as such, or else a holder's code: `PT/ADPRT` is `PT-ADPRT`."""
    for path in (_CODES, "corporateBodyIdentifiers", "otherIdentifiers"):
        for entry in value_at(document, path) or ():
            if entry.get("type", "").lower() == "isil" and _ISIL.fullmatch(entry["value"]):
                return str(entry["value"])
    for entry in value_at(document, _CODES) or ():
        if found := _NATIONAL_CODE.fullmatch(entry["value"]):
            return "-".join(found.groups())
    return ""
