"""MARC 21 authority records as producing entities."""

import re
import unicodedata
from collections.abc import Iterator
from string import ascii_lowercase
from typing import BinaryIO, cast

from pymarc import Field, Indicators, MARCReader, Record, Subfield

from fnaa.formats import envelopes, safe_xml
from fnaa.formats.reading import Item, Reference, Refused, Relation, Skipped, Source, SourceRecord
from fnaa.formats.safe_xml import Events, Node
from fnaa.formats.source_dates import SourceDate, span_or_none
from fnaa.formats.xml_tracking import add, children, entry, is_address, joined
from fnaa.model.elements import INTERNAL_NOTES, Document, Entry
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.relationship_words import type_for

ROOTS = ("leader", "controlfield", "datafield")
"""What tells MARCXML, whose `record` many formats have."""

UNKNOWN_TYPE = "undetermined"
AGENCY = "FNAA"
PRIVATE = "Private record: not for publication."
"""MARC 21 has no code for this, so we write it as a nonpublic note."""

_PRIVATE_BY_INDICATOR = ("361", "541", "542", "561", "583")
_WITH_NONPUBLIC_NOTE = ("361", "583", "856", "857", "885")
"""In `$x`, which elsewhere is a subdivision or a date."""
_AGENTS = ("00", "10", "11")
_NOT_AGENTS = {
    "130": "a title",
    "147": "an event",
    "148": "a period",
    "151": "a place",
    "155": "a genre",
}
_SEQUENCE = {
    "a": ("isSuccessorOf", False),
    "b": ("isSuccessorOf", True),
    "t": ("isSubordinateOf", False),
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
PLACE_ROLES = {"a": "birth", "b": "death", "c": "country", "e": "residence", "f": "", "g": "origin"}


def read_xml(source: Source) -> Iterator[Item]:
    return envelopes.items(source, ["record"], _records)


def _records(events: Events) -> Iterator[Item]:
    for event, node in events:
        if event == "end" and children(node, *ROOTS):
            yield _item(_from_xml(node), node.sourceline)
            safe_xml.release(node)


def _from_xml(node: Node) -> Record:
    # pymarc's own XML reader would neither give lines nor refuse entities.
    record = Record(leader=(node.findtext("{*}leader") or "").ljust(24)[:24])
    for field in children(node, "controlfield", "datafield"):
        subfields = [Subfield(s.get("code", ""), s.text or "") for s in children(field, "subfield")]
        indicators = Indicators(field.get("ind1", " "), field.get("ind2", " "))
        record.fields.append(Field(field.get("tag", ""), indicators, subfields, field.text or ""))
    return record


def read_binary(source: Source) -> Iterator[Item]:
    """The line of a record is its place in the file."""
    with source.open() as stream:
        reader = MARCReader(cast(BinaryIO, stream), hide_utf8_warnings=True)
        for place, record in enumerate(reader, 1):
            if record:
                yield _item(record, place)
            elif (reader.current_chunk or b"").strip():
                error = reader.current_exception
                yield Refused(
                    f"Not a sound ISO 2709 record: {str(error) or type(error).__name__}.", place
                )


def _text(field: Field | None, codes: str, separator: str = " ") -> str:
    values = (
        value.strip()
        for code, value in (field.subfields if field else ())
        if code and code in codes
    )
    # MARC keeps accents apart from their letters.
    return unicodedata.normalize("NFC", joined(values, separator))


def _name(field: Field) -> str:
    codes = "abcdgq" if field.tag.endswith("00") else "abcdgn" + "eq" * field.tag.endswith("11")
    return re.sub(r"(?<=\d{3})\.$|,$", "", _text(field, codes))


def _is_agent(field: Field) -> bool:
    return field.tag[1:] in _AGENTS and not _text(field, "tvxyz")


def _item(record: Record, line: int) -> Item:
    heading = next((field for field in record.fields if field.tag.startswith("1")), None)
    if str(record.leader)[6] not in "z ":
        return Skipped("Not an authority record: position 6 of its leader is not z.", line)
    if not heading:
        return Refused("The record has no heading: expected a field 100, 110 or 111.", line)
    if not _is_agent(heading):
        what = "a title" if _text(heading, "t") else _NOT_AGENTS.get(heading.tag, "a subject")
        return Skipped(
            f"The heading in field {heading.tag} is {what}, not a body, person or family.", line
        )
    identifier, agency = (_data(record, tag) for tag in ("001", "003"))
    is_personal = heading.tag == "100"
    type_ = (
        "corporateBody" if not is_personal else "family" if heading.indicator1 == "3" else "person"
    )
    document: Document = {
        "entityType": None if _text(record.get("075"), "a") == UNKNOWN_TYPE else type_,
        "authorizedFormsOfName": entry(_name(heading)),
        "otherIdentifiers": [] if key_of(identifier) else entry(identifier, type="recordId"),
        "datesOfExistence": _existence(record, heading),
    }
    found = SourceRecord(
        PRODUCING_ENTITIES, document, identifier, agency or _text(record.get("040"), "a"), line
    )
    add(document, "institutionIdentifiers", entry(found.agency))
    if str(record.leader)[5] in "dsx":
        document["publicEntity"] = False
        found.warnings.append("The source marks this record as deleted, so it is private.")
    public = [field for field in record.fields if not _withhold(field, found)]
    left = [tag for field in public if field is not heading for tag in _read_field(field, found)]
    if left := [tag for tag in dict.fromkeys(left) if tag not in ("001", "003", "046", "075")]:
        found.warnings.append(f"Not mapped: {', '.join(left)}")
    return found


def _withhold(field: Field, found: SourceRecord) -> bool:
    """Moves what is nonpublic in a field to the internal notes. True when that is all of it."""
    # An 880 is another field in another script.
    tag = _text(field, "6")[:3] if field.tag == "880" else field.tag
    if tag == "667" and _text(field, "a") == PRIVATE:
        found.document["publicEntity"] = False
        return True
    if tag == "667" or (tag in _PRIVATE_BY_INDICATOR and field.indicator1 == "0"):
        text = _text(field, ascii_lowercase + "013")
        add(found.document, INTERNAL_NOTES, entry(text, type=tag * (tag != "667")))
        return True
    if tag in _WITH_NONPUBLIC_NOTE:
        add(found.document, INTERNAL_NOTES, entry(_text(field, "x"), type=tag))
        field.subfields = [subfield for subfield in field.subfields if subfield.code != "x"]
    return False


def _data(record: Record, tag: str) -> str:
    field = record.get(tag)
    return (field.data or "").strip() if field else ""


def _period(first: str, last: str) -> SourceDate:
    start, end = (re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text) for text in (first, last))
    return SourceDate.of_range(start, start, end, end)


def _existence(record: Record, heading: Field) -> list[Entry]:
    def first(codes: str) -> str:
        return next(
            (v for code in codes for f in record.get_fields("046") for v in f.get_subfields(code)),
            "",
        )

    period = _period(first("fqs"), first("grt"))
    written = _text(heading, "d").strip(".,() :")
    if not period.text and heading.tag == "100" and span_or_none(written):
        return entry(written)
    return [{"value": period.text, **period.bounds()}] if period.text else []


def _read_field(field: Field, found: SourceRecord) -> list[str]:
    """Returns what it could not map."""
    document, tag = found.document, field.tag
    when = _period(_text(field, "s"), _text(field, "t")).qualifiers() if tag.startswith("3") else {}
    link = next(filter(is_address, (value for code, value in field.subfields if code in "u01")), "")
    if tag in _FIELDS:
        element, codes, type_ = _FIELDS[tag]
        type_ = type_ or (_text(field, "2") if tag < "1" else "")
        text = _text(field, codes, "; " if tag.startswith("3") else " ")
        add(document, element, entry(text, type=type_, uri=link, **when))
        return [
            f"{tag} ${code}"
            for code, _ in field.subfields
            if code not in f"{codes}stu01" + "2" * (tag < "1")
        ]
    if tag == "370":
        for code, role in PLACE_ROLES.items():
            add(
                document,
                "places",
                entry(_text(field, code, "; "), type=role, **when) if _text(field, code) else [],
            )
    elif tag == "688" and _text(field, "5") == AGENCY:
        add(document, "maintenanceNotes", entry(_text(field, "a")))
    elif tag == "040":
        add(document, "rulesAndConventions", entry(_text(field, "e", "; ")))
        add(document, "languagesAndScripts", entry(_text(field, "b"), language=_text(field, "b")))
    elif tag[:1] in ("4", "7") and _is_agent(field):
        add(
            document,
            "otherFormsOfName" if tag[0] == "4" else "standardizedFormsOfName",
            entry(_name(field)),
        )
    elif tag[:1] == "5" and _is_agent(field) and _name(field):
        found.relations.append(_relation(field, link))
    else:
        return [tag]
    return []


def _relation(field: Field, link: str) -> Relation:
    role = _text(field, "i").rstrip(": ")
    # $i says what the other is to this record, so a known word is read backwards.
    worded = type_for(f"{role} of")
    known = type_for(_text(field, "4")) or (worded and (worded[0], not worded[1]))
    if (
        known
        and DEFAULT_TYPES[known[0]].range_kind
        == DEFAULT_TYPES[known[0]].domain_kind
        == PRODUCING_ENTITIES.name
    ):
        (type_, inverse), role = known, role if not worded else ""
    else:
        type_, inverse = _SEQUENCE.get(_text(field, "w")[:1], ("isAssociatedWith", False))
    number = next(
        (re.sub(r"^\(.*?\)", "", v) for v in field.get_subfields("0") if not is_address(v)), ""
    )
    return Relation(
        type_, Reference(number, _name(field), link), inverse, {"role": role} if role else {}
    )
