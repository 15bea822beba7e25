"""The names in UNIMARC's access points."""

import re

from fnaa.formats.marc.headings import Parts, Role, heading
from fnaa.formats.marc.non_sorting import BEGIN, END, with_standard_marks
from fnaa.formats.marc.records import Field
from fnaa.model.elements import Entry

# fmt: off
ROLES: dict[str, dict[str, Role]] = {
    "00": {"a": "entry", "b": "rest", "c": "title", "d": "numeral", "f": "dates", "g": "fuller"},
    "10": {"a": "entry", "b": "unit", "c": "qualifier", "d": "number", "e": "place", "f": "dates",
           "g": "rest", "h": "numeral"},
    "15": {"a": "entry", "b": "qualifier", "c": "qualifier"},
    "20": {"a": "entry", "c": "qualifier", "d": "place", "f": "dates"},
}
"""What each subfield of a name is, by the last digits of its tag."""
# fmt: on
ENTITY_TYPES = {"00": "person", "10": "corporateBody", "15": "corporateBody", "20": "family"}
NAME_TYPES = {
    "a": "earlier name",
    "b": "later name",
    "c": "official name",
    "d": "acronym",
    "e": "pseudonym",
    "f": "real name",
    "i": "name in religion",
    "j": "married name",
    "k": "name before marriage",
    "l": "shared pseudonym",
    "m": "secular name",
}
"""By the first place of `$5`."""
OTHER_RULES = "n"
"""The `$5` of a name as other rules form it."""

_PERSONAL_ORDER = "abdgcf"


def is_name(field: Field) -> bool:
    """With a title or a subdivision, it is a subject."""
    return field.tag[1:] in ROLES and not field.first("tjxyz")


def name_in(field: Field, is_italian: bool = False) -> Entry:
    roles, is_person = ROLES[field.tag[1:]], field.tag.endswith("00")
    given = [(code, value.strip()) for code, value in field.subfields if code in roles]
    # With no punctuation typed, the order is ours to choose, and dates end a heading.
    if is_person and not any(value.endswith(",") for _, value in given):
        given.sort(key=lambda pair: _PERSONAL_ORDER.index(pair[0]))
    parts: Parts = [(roles[code], _bare(value, code, is_italian)) for code, value in given]
    return heading([part for part in parts if part[1]], is_person)


def _bare(value: str, code: str, is_italian: bool) -> str:
    """Without what Italy's SBN adds: punctuation before a part, and marks for its indexes."""
    value = with_standard_marks(value)
    if code != "a":
        value = re.sub(r"^[,:;<]\s*", "", value)
        value = value if "<" in value else value.removesuffix(">")
    if is_italian:
        value = re.sub(r"^([^*]{1,6}[ '’])\*", rf"{BEGIN}\1{END}", value) if code == "a" else value
        value = re.sub(r"(?<=\w)[_#](?=\w)", " ", re.sub(r"\*(?=\w)|(?<=')_", "", value))
    return value.strip()
