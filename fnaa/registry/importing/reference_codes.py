"""What a unit's reference code says of the units above it."""

import re

from fnaa.model.elements import Document
from fnaa.model.reference_codes import REFERENCE_CODE, is_range

_SEPARATOR = re.compile(r"[\W_]+")
_FULL = re.compile(r"[A-Z]{2}[\W_]+[^\W\d_]{2}\w*[\W_]+\w")
_LONGEST = 200


def code_of(document: Document) -> str:
    for entry in document.get("otherIdentifiers", ()):
        if entry.get("type") == REFERENCE_CODE:
            return entry["value"] if len(entry["value"]) <= _LONGEST else ""
    return ""


def is_full(code: str) -> bool:
    """Whether it begins with a country and a repository, so that no other archive has it."""
    return bool(_FULL.match(code))


def codes_above(code: str) -> list[tuple[str, bool]]:
    """Its beginnings, the longest first, each with whether a slash follows it."""
    cuts = [(code[: found.start()], "/" in found[0]) for found in _SEPARATOR.finditer(code)]
    # `3 E 1-50` is not below `3 E 1`.
    covers_several = is_range(code)
    return [
        (above, is_slash)
        for above, is_slash in reversed(cuts)
        if above and any(map(str.isalnum, code[len(above) :])) and (is_slash or not covers_several)
    ]
