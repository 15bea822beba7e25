"""What a record's identifiers are, and by which of them it is known again."""

import re

from fnaa.formats.dublin_core.fields import Described, Field
from fnaa.formats.oai_identifiers import DEFAULT_HOSTS, identifier_in
from fnaa.formats.xml_tracking import add, entry, is_address
from fnaa.model.elements import Document
from fnaa.model.reference_codes import REFERENCE_CODE

_REFERENCE_CODE = re.compile(r"([A-Z]{2}[/ .-](?!\d{1,3}[/ .-])[A-Z0-9][\w-]+)[/ ]\S.*")
"""A country and a repository, and then more: PT/ADX/CM, PT-ADPRT/PRQ, CA ON00340 F1."""
_SCHEMES = {
    "DOI": re.compile(r"(?:(?:info:)?doi[:/] ?)?(10\.\d{4,9}/\S+)", re.IGNORECASE),
    "ISBN": re.compile(r"(?:urn:)?isbn[: ]+(.+)", re.IGNORECASE),
    "ISSN": re.compile(r"(?:urn:)?issn[: ]+(.+)", re.IGNORECASE),
}
_UNSPECIFIC = ("uri", "url", "other")
_HOST = re.compile(r"(?:https?://|oai:)(?:www\.)?([^/:]+)[/:].*[^/]", re.IGNORECASE)
_PERSISTENT = re.compile(r"(urn:nbn|urn:uuid|ark|hdl):\S+", re.IGNORECASE)


def is_reference_code(text: str) -> bool:
    return bool(_REFERENCE_CODE.fullmatch(text))


def read_identifiers(described: Described, document: Document) -> None:
    about = [Field("identifier", described.about)] * is_address(described.about)
    for one in dict.fromkeys([*described.of("identifier"), *about]):
        text = " ".join(one.value.split())
        if is_address(text):
            add(document, "links", entry(text))
            continue
        type_ = "" if one.qualifier.lower() in _UNSPECIFIC else one.qualifier
        for scheme, pattern in _SCHEMES.items():
            if found := pattern.fullmatch(text):
                text, type_ = found[1], scheme
        type_ = REFERENCE_CODE if is_reference_code(text) and type_ not in _SCHEMES else type_
        add(document, "otherIdentifiers", entry(text, type=type_))


def agency_of(identifier: str) -> str:
    """Who gave an identifier, where it says so itself and so is the same everywhere."""
    if found := _HOST.match(identifier) or _PERSISTENT.fullmatch(identifier):
        return "" if found[1].lower() in DEFAULT_HOSTS else found[1].lower()
    if found := _REFERENCE_CODE.fullmatch(identifier):
        return found[1]
    return "DOI" if _SCHEMES["DOI"].fullmatch(identifier) else ""


def identity(described: Described, envelope: str) -> tuple[str, str]:
    """The identifier and its agency. An ISSN or an ISBN is shared by the parts of a work."""
    stated = [
        one.value
        for one in described.of("identifier")
        if one.qualifier.upper() not in ("ISSN", "ISBN")
        and not any(_SCHEMES[scheme].fullmatch(one.value) for scheme in ("ISSN", "ISBN"))
    ]
    # An address changes more often than a reference code.
    stated.sort(key=lambda text: not is_reference_code(text))
    names = [*filter(None, (identifier_in(envelope), described.about, *stated))]
    names += described.values("uri", "isShownAt")
    name = next(filter(agency_of, names), names[0] if names else "")
    return name, agency_of(name)
