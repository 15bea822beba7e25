"""A record as the first release read it, so that loading its file again makes no double.

One with no field 001 was known by a digest of this content. None of it is stored: never mend it.
"""

import re
import unicodedata

from fnaa.formats.marc.records import Field, Record
from fnaa.formats.reading import Reference, Relation, SourceRecord
from fnaa.formats.source_dates import SourceDate, span_or_none
from fnaa.formats.xml_tracking import add, entry, is_address, joined
from fnaa.model.elements import Document, Entry
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.relationship_words import type_for

_SEQUENCE = {
    "a": ("isSuccessorOf", False),
    "b": ("isSuccessorOf", True),
    "t": ("isSubordinateOf", False),
}
_PLACES = {"a": "birth", "b": "death", "c": "country", "e": "residence", "f": "", "g": "origin"}
_FIELDS = {
    "010": ("otherIdentifiers", "a", "LCCN"),
    **dict.fromkeys(("016", "024", "035"), ("otherIdentifiers", "a", "")),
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
    "667": ("maintenanceNotes", "a", ""),
    "670": ("sources", "ab", ""),
    "675": ("sources", "a", "nothing found"),
    "678": ("history", "ab", ""),
    "680": ("generalContext", "ia", ""),
    "856": ("sources", "y3", ""),
}


def read(record: Record) -> SourceRecord | None:
    """It took any record for MARC 21, but one whose leader said otherwise."""
    head = next((field for field in record.fields if field.tag.startswith("1")), None)
    if record.leader[6] not in "z " or not head or not _is_agent(head):
        return None
    agency = record.data("003") or _text(record.get("040"), "a")
    found = SourceRecord(PRODUCING_ENTITIES, {}, record.data("001"), agency)
    found.document["authorizedFormsOfName"] = entry(_name(head))
    if not found.identifier:
        _fill(found, record, head)
    return found


def _fill(found: SourceRecord, record: Record, head: Field) -> None:
    document = found.document
    personal = "family" if head.indicators[0] == "3" else "person"
    if _text(record.get("075"), "a") != "undetermined":
        document["entityType"] = personal if head.tag == "100" else "corporateBody"
    document["datesOfExistence"] = _existence(record, head)
    add(document, "institutionIdentifiers", entry(found.agency))
    for field in record.fields:
        if field.tag[:1] == "5" and _is_agent(field) and _name(field):
            found.relations.append(_relation(field))
        else:
            _read(field, document)


def _text(field: Field, codes: str, separator: str = " ") -> str:
    values = (value.strip() for code, value in field.subfields if code and code in codes)
    return unicodedata.normalize("NFC", joined(values, separator))


def _name(field: Field) -> str:
    codes = "abcdgq" if field.tag.endswith("00") else "abcdgn" + "eq" * field.tag.endswith("11")
    return re.sub(r"(?<=\d{3})\.$|,$", "", _text(field, codes))


def _is_agent(field: Field) -> bool:
    return field.tag[1:] in ("00", "10", "11") and not _text(field, "tvxyz")


def _link(field: Field) -> str:
    return next(filter(is_address, (value for code, value in field.subfields if code in "u01")), "")


def _period(first: str, last: str) -> SourceDate:
    start, end = (re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text) for text in (first, last))
    return SourceDate.of_range(start, start, end, end)


def _existence(record: Record, head: Field) -> list[Entry]:
    coded = Field("046", [pair for field in record.all("046") for pair in field.subfields])
    period = _period(coded.first("fqs"), coded.first("grt"))
    written = _text(head, "d").strip(".,() :")
    if not period.text and head.tag == "100" and span_or_none(written):
        return entry(written)
    return [{"value": period.text, **period.bounds()}] if period.text else []


def _read(field: Field, document: Document) -> None:
    tag = field.tag
    when = _period(_text(field, "s"), _text(field, "t")).qualifiers() if tag[:1] == "3" else {}
    if tag in _FIELDS:
        element, codes, type_ = _FIELDS[tag]
        type_ = type_ or (_text(field, "2") if tag < "1" else "")
        text = _text(field, codes, "; " if tag.startswith("3") else " ")
        add(document, element, entry(text, type=type_, uri=_link(field), **when))
    elif tag == "370":
        for code, role in _PLACES.items():
            if text := _text(field, code, "; "):
                add(document, "places", entry(text, type=role, **when))
    elif tag == "040":
        add(document, "rulesAndConventions", entry(_text(field, "e", "; ")))
        add(document, "languagesAndScripts", entry(_text(field, "b"), language=_text(field, "b")))
    elif tag[:1] in ("4", "7") and _is_agent(field):
        element = "otherFormsOfName" if tag[0] == "4" else "standardizedFormsOfName"
        add(document, element, entry(_name(field)))


def _relation(field: Field) -> Relation:
    role = _text(field, "i").rstrip(": ")
    worded = type_for(f"{role} of")
    known = type_for(_text(field, "4")) or (worded and (worded[0], not worded[1]))
    kinds = known and {DEFAULT_TYPES[known[0]].kind_at(end) for end in ("domain", "range")}
    if known and kinds == {PRODUCING_ENTITIES.name}:
        (type_, inverse), role = known, role if not worded else ""
    else:
        type_, inverse = _SEQUENCE.get(_text(field, "w")[:1], ("isAssociatedWith", False))
    numbers = (value for code, value in field.subfields if code == "0" and not is_address(value))
    other = Reference(re.sub(r"^\(.*?\)", "", next(numbers, "")), _name(field), _link(field))
    return Relation(type_, other, inverse, {"role": role} if role else {})
