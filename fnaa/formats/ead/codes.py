"""Which of a unit's identifiers is its reference code, and that code made whole."""

import re
from typing import NamedTuple

from fnaa.formats.safe_xml import Node
from fnaa.formats.xml_tracking import Tracker, children, entry
from fnaa.model.elements import Document, Entry
from fnaa.model.reference_codes import OWN_PART, REFERENCE_CODE, full_code, is_range
from fnaa.model.words import fold, squeezed

_SHELF_MARK = re.compile(r"cote(?:deconsultation|actuelle)?|identifiant|shelfmark")
"""The types of a code that is whole within its repository, whatever is above it."""
_CODE = re.compile(
    r"|ref(?:erence)?(?:code|no|number)?|codigo(?:de)?referencia|referencia|callnumber|signatur[ae]?"
    rf"|(?:complete)?unitid|{_SHELF_MARK.pattern}"
)


class Institution(NamedTuple):
    country: str = ""
    repository: str = ""


class StatedCode(NamedTuple):
    """`place` is its place among the unit's `otherIdentifiers`."""

    place: int
    institution: Institution
    is_shelf_mark: bool


class Path(NamedTuple):
    """What the codes of a unit's parts are built on."""

    code: str = ""
    institution: Institution = Institution()


def read_codes(xml: Tracker, did: Node | None) -> list[Entry]:
    found = []
    for node, value in _identifiers(xml, did):
        type_ = xml.attribute(node, "type", "localtype")
        note = xml.attribute(node, "label") if type_ in (REFERENCE_CODE, OWN_PART) else ""
        found += entry(value, type=type_ or REFERENCE_CODE, note=note)
    return found


def stated_code(xml: Tracker, did: Node | None) -> StatedCode | None:
    for place, (node, _) in enumerate(_identifiers(xml, did)):
        if _CODE.fullmatch(type_ := squeezed(xml.attribute(node, "type", "localtype"))):
            institution = (xml.attribute(node, name) for name in ("countrycode", "repositorycode"))
            return StatedCode(place, Institution(*institution), bool(_SHELF_MARK.fullmatch(type_)))
    return None


def _identifiers(xml: Tracker, did: Node | None) -> list[tuple[Node, str]]:
    return [
        (node, value)
        for node in children(did, "unitid")
        if (value := xml.text(node) or xml.attribute(node, "identifier"))
    ]


def complete(document: Document, stated: StatedCode | None, above: Path, eadid: str | None) -> Path:
    """Puts the full code first among the unit's identifiers. A top unit comes with the `eadid`."""
    if not stated:
        return above
    identifiers = document["otherIdentifiers"]
    own = identifiers[stated.place]
    institution = Institution(*(a or b for a, b in zip(stated[1], above.institution, strict=True)))
    full = full_code(own["value"], "" if stated.is_shelf_mark else above.code, *institution)
    if eadid is None and not above.code and own["value"].isdigit():
        # A number with no code above it is not the first step down from the repository.
        full = own["value"]
    elif eadid and re.match("[A-Z]{2}/", eadid) and eadid.endswith(f"/{own['value']}"):
        # A series in a file of its own.
        full = eadid
    if is_range(full) and full == own["value"]:
        return above._replace(institution=institution)
    is_same = fold(full) == fold(own["value"])
    note = own.get("note") or own["type"] * (own["type"] != REFERENCE_CODE)
    document["otherIdentifiers"] = entry(full, type=REFERENCE_CODE, note=note * is_same) + [
        one | {"type": OWN_PART} if one["type"] == REFERENCE_CODE else one
        for one in identifiers
        if fold(one["value"]) != fold(full)
    ]
    return Path(above.code if is_range(full) else full, institution)
