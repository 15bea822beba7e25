"""A MARC 21 authority record as a producing entity."""

import re
from string import ascii_lowercase, digits

from fnaa.formats.marc import families, links
from fnaa.formats.marc.authority import (
    AGENCY,
    BIBLIOGRAPHIC,
    GENRE,
    PLACE,
    PRIVATE,
    SUBJECT,
    TITLE,
    Authority,
    address_in,
    name_type,
    no_agent,
    no_heading,
    script_of,
)
from fnaa.formats.marc.dating import Period, add_dates
from fnaa.formats.marc.headings import Role, heading
from fnaa.formats.marc.marc21_dates import coded_dates, period_in
from fnaa.formats.marc.records import Field, Record
from fnaa.formats.reading import Item, Reference, Refused, Skipped
from fnaa.formats.xml_tracking import is_address
from fnaa.messages import Message
from fnaa.model.elements import INTERNAL_NOTES, Entry

UNKNOWN_TYPE = "undetermined"
PARALLEL = "Parallel form"
"""The instruction phrase of a parallel name, for which there is no field."""
PLACE_ROLES = {"a": "birth", "b": "death", "c": "country", "e": "residence", "f": "", "g": "origin"}
# fmt: off
ROLES: dict[str, dict[str, Role]] = {
    "00": {"a": "entry", "b": "numeral", "c": "title", "d": "dates", "g": "title", "q": "fuller"},
    "10": {"a": "entry", "b": "unit", "c": "place", "d": "dates", "g": "qualifier", "n": "number"},
    "11": {"a": "entry", "e": "unit", "c": "place", "d": "dates", "g": "qualifier", "n": "number",
           "b": "number", "q": "unit"},
}
"""What each subfield of a name is, by the last digits of its tag."""
# fmt: on

_PRIVATE_BY_INDICATOR = ("361", "541", "542", "561", "583")
_WITH_NONPUBLIC_NOTE = ("361", "583", "856", "857", "885")
"""In `$x`, which elsewhere is a subdivision or a date."""
_READ_APART = ("001", "003", "005", "008", "046", "075")
_NOT_AGENTS = {
    "130": TITLE,
    "147": Message("an event"),
    "148": Message("a period"),
    "151": PLACE,
    "155": GENRE,
}
_SEQUENCE = {wording.marc_21: meaning for meaning, wording in links.WORDINGS.items()}
_NAME_TYPES = {"a": "earlier name", "b": "later name", "d": "acronym"}
# The GND gives occupations and places as related terms, with these codes.
_GND_TERMS = {
    **dict.fromkeys(("berc", "beru"), ("functionsOccupationsActivities", "occupation")),
    "ortg": ("places", "birth"),
    "orts": ("places", "death"),
    **dict.fromkeys(("orta", "ortc", "ortv", "ortw", "ortx", "geoa", "geow"), ("places", "")),
}

# Each tag's element, the subfields that make the value, and the entry's type.
_FIELDS = {
    "010": ("otherIdentifiers", "a", "LCCN"),
    "016": ("otherIdentifiers", "a", ""),
    "024": ("otherIdentifiers", "a", ""),
    "035": ("otherIdentifiers", "a", ""),
    "368": ("generalContext", "abcd", "attribute"),
    "371": ("places", "abcdem", "address"),
    "372": ("functionsOccupationsActivities", "a", "function"),
    "373": ("generalContext", "a", "associated group"),
    "374": ("functionsOccupationsActivities", "a", "occupation"),
    "375": ("generalContext", "a", "gender"),
    "376": ("internalStructures", "abc", ""),
    "377": ("generalContext", "al", "languageUsed"),
    "378": ("otherFormsOfName", "q", "fuller form"),
    "665": ("history", "a", ""),
    "670": ("sources", "ab", ""),
    "675": ("sources", "a", "nothing found"),
    "678": ("history", "ab", ""),
    "680": ("generalContext", "ia", ""),
    "856": ("sources", "y3", ""),
}


def read(record: Record) -> Item:
    head = next((field for field in record.fields if field.tag.startswith("1")), None)
    if objection := _objection(record, head):
        return objection
    assert head
    is_unknown = record.get("075").first("a") == UNKNOWN_TYPE
    agency = record.data("003") or record.get("040").text("a")
    entity = Authority(record, agency, None if is_unknown else _entity_type(head))
    entity.add_name("authorizedFormsOfName", _name(head))
    entity.leave(head, "".join(ROLES[head.tag[1:]]) + digits)
    if record.leader[5] in "dsx":
        entity.mark_deleted()
    life, activity = coded_dates(record, entity)
    add_dates(entity.document, life, activity, head.text("d") if head.tag != "110" else "")
    for field in record.fields:
        if field is not head and field.tag not in _READ_APART:
            _read(field, entity)
    return entity.finished()


def _objection(record: Record, head: Field | None) -> Skipped | Refused | None:
    if families.is_marc_21_bibliographic(record):
        return Skipped(BIBLIOGRAPHIC, record.place)
    if head and head.tag[1:] in ROLES and head.first("w") and record.leader[6] != "z":
        reason = Message("An INTERMARC record, which is not read. Ask the source for UNIMARC.")
        return Refused(reason, record.place)
    if record.leader[6] not in "z " and not (head and head.tag[1:] in ROLES):
        reason = Message("Not an authority record: position 6 of its leader is not z.")
        return Skipped(reason, record.place)
    if not head or (_is_agent(head) and not _name(head)["value"]):
        return no_heading(record, "100", "110", "111")
    if not _is_agent(head):
        what = TITLE if head.first("t") else _NOT_AGENTS.get(head.tag, SUBJECT)
        return no_agent(head, what, record)
    return None


def _is_agent(field: Field) -> bool:
    return field.tag[1:] in ROLES and not field.first("tvxyz")


def _entity_type(field: Field) -> str:
    if not field.tag.endswith("00"):
        return "corporateBody"
    return "family" if field.indicators[0] == "3" else "person"


def _name(field: Field) -> Entry:
    roles = ROLES[field.tag[1:]]
    parts = [(roles[c], value.strip()) for c, value in field.subfields if c in roles]
    return heading([part for part in parts if part[1]], _entity_type(field) == "person")


def _link_in(field: Field) -> str:
    return address_in(field, "u01")


def _read(field: Field, entity: Authority) -> None:
    # An 880 is another field in another script.
    if is_script := field.tag == "880" and re.match(r"\d{3}", field.first("6")):
        field = field._replace(tag=field.first("6")[:3])
    if not (public := _without_nonpublic(field, entity)):
        return
    field, tag = public, field.tag
    if tag in _FIELDS:
        _read_plain(field, entity)
    elif tag == "370":
        when = period_in(field, "st").date().qualifiers()
        for code, role in PLACE_ROLES.items():
            if field.first(code):
                entity.add("places", field.text(code, "; "), type=role, **when)
    elif tag == "688" and field.first("5") == AGENCY:
        entity.add("maintenanceNotes", field.text("a"))
    elif tag == "040":
        entity.add("rulesAndConventions", field.text("e", "; "))
        entity.add("languagesAndScripts", field.text("b"), language=field.text("b"))
    elif tag[:1] in ("4", "7", "1" if is_script else "4") and _is_agent(field):
        _read_name(field, entity, bool(is_script))
    elif tag[:1] == "5" and _is_agent(field) and _name(field)["value"] and not is_script:
        _read_relation(field, entity)
    elif tag in ("550", "551") and (term := _GND_TERMS.get(field.first("4"))):
        entity.add(term[0], field.text("a"), type=term[1], uri=_link_in(field))
    elif not (tag == "548" and field.first("4").startswith("dat")):
        entity.leave(field._replace(tag="880") if is_script else field)


def _without_nonpublic(field: Field, entity: Authority) -> Field | None:
    """Moves what is nonpublic in a field to the internal notes. None when that is all of it."""
    tag = field.tag
    if tag == "667" and field.text("a") == PRIVATE:
        entity.document["publicEntity"] = False
        return None
    if tag == "667" or (tag in _PRIVATE_BY_INDICATOR and field.indicators[0] == "0"):
        text = field.text(ascii_lowercase + "013") or field.data.strip()
        entity.add(INTERNAL_NOTES, text, type=tag * (tag != "667"))
        return None
    if tag in _WITH_NONPUBLIC_NOTE:
        entity.add(INTERNAL_NOTES, field.text("x"), type=tag)
        return field._replace(subfields=[pair for pair in field.subfields if pair[0] != "x"])
    return field


def _read_plain(field: Field, entity: Authority) -> None:
    element, codes, type_ = _FIELDS[field.tag]
    is_identifier, is_attribute = field.tag < "1", field.tag.startswith("3")
    period = period_in(field, "st") if is_attribute else Period()
    entity.add(
        element,
        field.text(codes, "; " if is_attribute else " "),
        type=type_ or (field.first("2q") if is_identifier else ""),
        uri=_link_in(field),
        **period.date().qualifiers(),
    )
    entity.leave(field, f"{codes}stu0168" + "2q" * is_identifier)


def _read_name(field: Field, entity: Authority, is_script: bool) -> None:
    name, (label, dates) = _name(field), links.label_and_dates(field.first("i"))
    if field.tag[0] == "1" or label == PARALLEL:
        element, label = "parallelFormsOfName", ""
    else:
        element = "otherFormsOfName" if field.tag[0] == "4" else "standardizedFormsOfName"
    coded = _NAME_TYPES.get(field.first("w")[:1]) if field.tag[0] == "4" else None
    script = script_of(name["value"]) if is_script else None
    entity.add_name(element, name, type=name_type(label) or coded, dates=dates, script=script)
    entity.leave(field, "".join(ROLES[field.tag[1:]]) + "iwe" + digits)


def _read_relation(field: Field, entity: Authority) -> None:
    codes, labels = field.values("4"), field.values("i")
    sequence = field.first("w")[:1].strip("r")
    meaning = next(filter(None, map(links.meaning_of_code, codes)), None)
    if codes and labels and not meaning:
        entity.leave(field._replace(subfields=[("4", codes[0])]), "")
    elif not (labels or meaning):
        # With no words to say it, the code itself is the role.
        labels = codes[:1]
    numbers = [value for value in field.values("0") if not is_address(value)]
    numbers.sort(key=lambda number: not number.startswith(f"({entity.found.agency})"))
    number = re.sub(r"^\(.*?\)", "", numbers[0]) if numbers else ""
    dates = next((value[2:] for value in field.values("9") if value.startswith("Z:")), "")
    other = Reference(number, _name(field)["value"], _link_in(field))
    entity.relate(other, _entity_type(field), meaning or _SEQUENCE.get(sequence), labels, dates)
