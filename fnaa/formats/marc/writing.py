"""A producing entity as a MARC 21 authority record."""

import re
from collections.abc import Iterator
from textwrap import wrap

from pymarc import Field, Indicators, Record, Subfield

from fnaa.errors import Malformed
from fnaa.formats.marc.reading import AGENCY, PLACE_ROLES, PRIVATE, UNKNOWN_TYPE
from fnaa.formats.source_dates import shortest
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_text import branch, leaf
from fnaa.model.elements import INTERNAL_NOTES, Document, Entry
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.relationship_words import INVERSE
from fnaa.model.words import split_dates

NAMESPACE = "http://www.loc.gov/MARC21/slim"
_LONGEST_TEXT = 2_400
"""Characters that fit the 9,999 bytes of a field, in any script."""
_LARGEST_RECORD = 99_999
_NOTES = {
    INTERNAL_NOTES: ("667", "a"),
    "maintenanceNotes": ("688", "a"),
    "sources": ("670", "a"),
    "history": ("678", "a"),
    **dict.fromkeys(
        ("legalStatus", "mandates", "internalStructures", "generalContext"), ("680", "i")
    ),
}
_SEQUENCE = {
    ("isSuccessorOf", False): "a",
    ("isSuccessorOf", True): "b",
    ("isSubordinateOf", False): "t",
}


def _field(tag: str, *subfields: tuple[str, str | None], indicators: str = "  ") -> Field:
    return Field(
        tag,
        Indicators(*indicators),
        [Subfield(code, " ".join(v.split())) for code, v in subfields if v],
    )


def _name(hundred: str, text: str, entity_type: str | None, *more: tuple[str, str | None]) -> Field:
    if entity_type not in ("person", "family"):
        return _field(
            f"{hundred}10", ("a", text), *more, indicators="2 " if hundred != "7" else "24"
        )
    bare, dates = split_dates(text)
    parts = (
        [("a", f"{bare},"), ("d", dates)] if dates and text == f"{bare}, {dates}" else [("a", text)]
    )
    first = "3" if entity_type == "family" else "1" if "," in bare else "0"
    return _field(
        f"{hundred}00", *parts, *more, indicators=first + ("4" if hundred == "7" else " ")
    )


def _period(entry: Entry, codes: str = "st") -> list[tuple[str, str]]:
    return [
        (codes[0], shortest(entry.get("earliest"), False)),
        (codes[1], shortest(entry.get("latest"), True)),
    ]


def _related(link: Link) -> Field:
    other, name = link.other or {}, link.type.name
    number = f"({AGENCY}){other['authorityRecordIdentifier']}" if other else link.uri
    own_term = (
        INVERSE * (link.inverse and not link.type.symmetric) + name
        if name in DEFAULT_TYPES
        else None
    )
    role = link.attributes.get("role")
    more = (
        ("w", _SEQUENCE.get((name, link.inverse), "r")),
        ("i", role and f"{role}:"),
        ("0", number),
        ("4", own_term),
    )
    return _name("5", link.name, other.get("entityType"), *more)


def _fields(document: Document, links: list[Link]) -> Iterator[Field]:
    type_ = document.get("entityType")
    for entry in (
        *document.get("otherIdentifiers", ()),
        *document.get("corporateBodyIdentifiers", ()),
    ):
        yield _field(
            "024",
            ("a", entry["value"]),
            ("2", entry.get("type")),
            indicators="7 " if "type" in entry else "8 ",
        )
    yield _field("040", ("a", AGENCY), ("c", AGENCY))
    for entry in document.get("datesOfExistence", ()):
        yield _field("046", *_period(entry, "fg" if type_ == "person" else "st"))
    if not type_:
        yield _field("075", ("a", UNKNOWN_TYPE))
    heading, *other_headings = document["authorizedFormsOfName"]
    yield _name("1", heading["value"], type_)
    for entry in document.get("places", ()):
        code = next((code for code, role in PLACE_ROLES.items() if role == entry.get("type")), "f")
        yield _field("370", (code, entry["value"]), *_period(entry))
    for entry in document.get("functionsOccupationsActivities", ()):
        is_occupation = entry.get("type", "occupation" if type_ == "person" else "") == "occupation"
        yield _field("374" if is_occupation else "372", ("a", entry["value"]), *_period(entry))
    for entry in (*document.get("parallelFormsOfName", ()), *document.get("otherFormsOfName", ())):
        yield _name("4", entry["value"], type_)
    yield from (_related(link) for link in links if link.far_kind == "producingEntities")
    for element, (tag, code) in _NOTES.items():
        for entry in document.get(element, ()):
            text = ": ".join(filter(None, (entry.get("dates"), entry["value"])))
            more = (entry.get("note"), entry.get("uri") if tag == "667" else None)
            for piece in wrap(
                " ".join(filter(None, (text, *more))),
                _LONGEST_TEXT,
                break_on_hyphens=False,
            ):
                address = entry.get("uri") if tag in ("670", "678") else None
                yield _field(tag, (code, piece), ("u", address), ("5", AGENCY * (tag == "688")))
    for entry in (*other_headings, *document.get("standardizedFormsOfName", ())):
        yield _name("7", entry["value"], type_)


def _record(description: Description) -> Record:
    created, modified = (
        re.sub(r"\D", "", description.document[name]) for name in ("created", "modified")
    )
    record = Record(leader="00000nz  a2200000n  4500", force_utf8=True)
    control = {
        "001": description.identifier,
        "003": AGENCY,
        "005": f"{modified[:14]}.0",
        "008": f"{created[2:8]}n| a|||||||||          | a||     d",
    }
    record.fields += [Field(tag, data=data) for tag, data in control.items()]
    fields = [_field("667", ("a", PRIVATE))] if description.is_private else []
    fields += (f for f in _fields(description.document, description.safe_links) if f.subfields)
    record.fields += sorted(fields, key=lambda field: field.tag)
    return record


def write_xml(description: Description) -> str:
    record = _record(description)
    fields = (
        leaf("controlfield", field.data, tag=field.tag)
        if field.control_field
        else branch(
            "datafield",
            *(leaf("subfield", v, code=c) for c, v in field.subfields),
            tag=field.tag,
            ind1=field.indicator1,
            ind2=field.indicator2,
        )
        for field in record.fields
    )
    return branch(
        "record", leaf("leader", record.leader), *fields, xmlns=NAMESPACE, type="Authority"
    )


def write_binary(description: Description) -> str:
    record = _record(description)
    sizes = [len(field.as_marc("utf-8")) for field in record.fields]
    if max(sizes) > 9_999 or sum(sizes) + 12 * len(sizes) + 26 > _LARGEST_RECORD:
        raise Malformed(f"{description.identifier} is too large for ISO 2709. Use marcxml.")
    return str(record.as_marc().decode())
