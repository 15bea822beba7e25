"""UNIMARC's identifiers, coded attributes, notes and sources."""

import re

from fnaa.formats.marc.authority import Authority, address_in, name_type
from fnaa.formats.marc.links import label_and_dates
from fnaa.formats.marc.records import Field
from fnaa.formats.unimarc import dates
from fnaa.model.elements import INTERNAL_NOTES

GENDERS = {"a": "female", "b": "male", "c": "transgender"}
PLACE_ROLES = {
    dates.BIRTH: "birth",
    dates.DEATH: "death",
    dates.ACTIVE: "activity",
    "4": "residence",
}
"""By the first indicator of field 640."""
OWN_NOTES = ("legalStatus", "mandates", "internalStructures", "maintenanceNotes")
"""These have no field, so we write them as information notes, and name them in `$9`."""

_ACTIVITIES = "functionsOccupationsActivities"
_IDENTIFIERS = {"010": "ISNI", "015": "ISADN", "017": "", "033": "", "035": ""}
_NOT_KNOWN = ("XX", "ZZ", "und", "zxx", "|||")
_CONTROL = "25678"

# For each tag, the element and the type of an entry that each subfield makes.
_BY_SUBFIELD = {
    "101": {"a": ("generalContext", "languageUsed")},
    "102": {"a": ("places", "country")},
    "152": {"a": ("rulesAndConventions", "")},
    "301": {"a": ("places", "birth"), "b": ("places", "death")},
    "340": {
        "a": ("history", ""),
        "b": ("history", ""),
        "c": (_ACTIVITIES, "occupation"),
        "d": (_ACTIVITIES, "function"),
        "f": (_ACTIVITIES, "field of activity"),
        "p": ("generalContext", "associated group"),
    },
    "356": {"a": ("places", "")},
    "815": {"a": ("sources", "nothing found")},
}
# For each tag, its element, and the subfields that make one value.
_WHOLE = {
    **dict.fromkeys(("300", "305", "310", "320", "330"), ("generalContext", "ab")),
    **dict.fromkeys(("341", "342"), ("history", "abcd")),
    "810": ("sources", "ab"),
    **dict.fromkeys(("835", "836"), ("maintenanceNotes", "abd")),
}


def read_other_field(field: Field, entity: Authority) -> None:
    """Any field but a name, a date of existence or a cataloguer's note."""
    tag = field.tag
    if tag in _IDENTIFIERS:
        _read_identifier(field, entity)
    elif tag in _BY_SUBFIELD:
        for code, (element, type_) in _BY_SUBFIELD[tag].items():
            for value in field.values(code):
                entity.add(element, "" if value in _NOT_KNOWN else value, type=type_)
        entity.leave(field, "".join(_BY_SUBFIELD[tag]) + _CONTROL + "b" * (tag == "152"))
    elif tag in _WHOLE:
        element, codes = _WHOLE[tag]
        if entity.is_ours and field.first("9") in OWN_NOTES:
            element = field.first("9")
        entity.add(element, field.text(codes), uri=address_in(field, "u"))
        entity.leave(field, f"{codes}u9{_CONTROL}")
    elif tag == "120":
        entity.add("generalContext", GENDERS.get(field.coded("a")[:1], ""), type="gender")
    elif tag == "640":
        _read_place(field, entity)
    elif tag == "856":
        entity.add(INTERNAL_NOTES, field.text("x"), type=tag)
        address = address_in(field, "u")
        entity.add("sources", field.text("z2") or field.first("u"), uri=address)
        entity.leave(field, "uxz2")
    else:
        entity.leave(field)


def _read_identifier(field: Field, entity: Authority) -> None:
    type_ = _IDENTIFIERS[field.tag] or field.first("2C")
    if not type_ and field.tag in ("017", "035") and re.fullmatch(r"\D+", field.first("9b")):
        type_ = field.first("9b")
    entity.add("otherIdentifiers", field.first("a"), type=type_, uri=address_in(field, "Ra"))
    entity.leave(field, "abdCR29")


def _read_place(field: Field, entity: Authority) -> None:
    """Its dates are read with the record's when they are of a birth, a death or no place."""
    role = PLACE_ROLES.get(field.indicators[0])
    if place := dates.place_in(field):
        period = dates.period_in(field, "fi")
        when = {} if role in ("birth", "death") else period.date().qualifiers()
        label = name_type(label_and_dates(field.first("0"))[0])
        entity.add("places", place, type=role or label, **when)
    elif role not in ("birth", "death", "activity"):
        entity.leave(field)
