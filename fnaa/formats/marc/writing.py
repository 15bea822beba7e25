"""A producing entity as a MARC 21 authority record."""

import re
from collections.abc import Iterator

from fnaa.formats.marc import exporting, headings, iso2709, links, marcxml
from fnaa.formats.marc.authority import AGENCY, PRIVATE, script_of
from fnaa.formats.marc.dating import is_activity, life_and_activity_of, period_of
from fnaa.formats.marc.marc21 import PARALLEL, PLACE_ROLES, ROLES, UNKNOWN_TYPE
from fnaa.formats.marc.non_sorting import marked
from fnaa.formats.marc.records import Field, Record, Subfields, data_field, record_of
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_tracking import is_address
from fnaa.model.elements import INTERNAL_NOTES, Document, Entry

NAMESPACE = "http://www.loc.gov/MARC21/slim"
_NOTES = {
    INTERNAL_NOTES: ("667", "a"),
    "maintenanceNotes": ("688", "a"),
    "sources": ("670", "a"),
    "history": ("678", "a"),
    **dict.fromkeys(
        ("legalStatus", "mandates", "internalStructures", "generalContext"), ("680", "i")
    ),
}
_ATTRIBUTES = {"associated group": "373", "gender": "375", "languageUsed": "377"}
_IDENTIFIER_SOURCES = frozenset(
    ("isni", "viaf", "orcid", "wikidata", "gnd", "isil", "ror", "scopus", "gettyulan", "doi", "hdl")
)
"""Of the Library of Congress's list of standard identifier source codes."""
_EXISTENCE = {"person": "fg", "corporateBody": "qr"}


def _name(hundred: str, entry: Entry, entity_type: str | None, *more: tuple[str, str]) -> Field:
    """`$6`, `$w` and `$i` come before the name, and other subfields after it."""
    parts = headings.parts_of(marked(entry), entity_type)
    if entity_type in ("person", "family"):
        is_inverted = any(role == "rest" for role, _ in parts)
        digits, first = "00", "3" if entity_type == "family" else "1" if is_inverted else "0"
    else:
        digits = "11" if headings.is_meeting(parts) else "10"
        first = "1" if headings.is_under_jurisdiction(parts) else "2"
    return data_field(
        hundred + digits,
        *(pair for pair in more if pair[0] in "6wi"),
        *exporting.coded_parts(parts, ROLES[digits], ["qualifier"]),
        *(pair for pair in more if pair[0] not in "6wi"),
        indicators=first + ("4" if hundred == "7" else " "),
    )


def _headings(document: Document) -> Iterator[Field]:
    type_ = document.get("entityType")
    heading, *other_headings = document["authorizedFormsOfName"]
    parallel = document.get("parallelFormsOfName", [])
    in_scripts = [entry for entry in parallel if script_of(entry["value"])]
    head = _name("1", heading, type_, ("6", "880-01" * bool(in_scripts)))
    yield head
    for entry in in_scripts:
        yield _name("1", entry, type_, ("6", f"{head.tag}-01"))._replace(tag="880")
    variants = [(entry, PARALLEL) for entry in parallel if entry not in in_scripts]
    variants += [(entry, entry.get("type", "")) for entry in document.get("otherFormsOfName", ())]
    for entry, label in variants:
        phrase = links.phrase(label[:1].upper() + label[1:], entry.get("dates"))
        yield _name("4", entry, type_, ("w", "r" * bool(phrase)), ("i", phrase))
    for entry in (*other_headings, *document.get("standardizedFormsOfName", ())):
        yield _name("7", entry, type_)


def _identifier(entry: Entry) -> Field:
    value, type_ = entry["value"], entry.get("type", "")
    uri = entry.get("uri", "") if is_address(entry.get("uri", "")) else ""
    if is_address(value):
        value, uri = "", value
    if value and type_.upper() == "LCCN":
        return data_field("010", ("a", value))
    if value and not uri and (type_ == "recordId" or re.match(r"\(\S+\)", value)):
        return data_field("035", ("a", value))
    is_listed = type_.lower() in _IDENTIFIER_SOURCES
    source = ("2", type_.lower()) if is_listed else ("q", type_)
    return data_field(
        "024", ("a", value), ("1", uri), source, indicators="7 " if is_listed else "8 "
    )


def _period(entry: Entry, codes: str = "st") -> Subfields:
    return list(zip(codes, period_of(entry), strict=True))


def _dates(document: Document) -> Iterator[Field]:
    life, activity = life_and_activity_of(document)
    codes = _EXISTENCE.get(document.get("entityType", ""), "st")
    for period in (*(_period(e, codes) for e in life), *map(_period, activity)):
        if any(value for _, value in period):
            yield data_field("046", *period, ("2", "edtf"))


def _related(link: Link) -> Field:
    wording, role = links.wording_of(link), link.attributes.get("role", "")
    number = f"({AGENCY}){link.other['authorityRecordIdentifier']}" if link.other else link.uri
    return _name(
        "5",
        *exporting.far_end(link),
        ("w", wording.marc_21),
        ("i", links.phrase(wording.label, link.attributes.get("dates"))),
        ("i", links.phrase(role)),
        ("0", number),
        ("4", links.uri_of(wording)),
    )


def _notes(document: Document) -> Iterator[Field]:
    for element, (tag, code) in _NOTES.items():
        for entry in document.get(element, ()):
            if element == "generalContext" and is_activity(entry):
                continue
            if element == "generalContext" and (own := _ATTRIBUTES.get(entry.get("type", ""))):
                yield data_field(own, ("a", entry["value"]), *_period(entry))
                continue
            address = entry.get("uri") if tag in ("670", "678") else None
            for piece in exporting.note_pieces(entry, with_link=tag == "667"):
                yield data_field(tag, (code, piece), ("u", address), ("5", AGENCY * (tag == "688")))


def _fields(description: Description) -> Iterator[Field]:
    document = description.document
    type_ = document.get("entityType")
    yield from map(_identifier, exporting.identifiers(document))
    cataloguing, modifying = exporting.agencies(description)
    yield data_field("040", ("a", cataloguing or AGENCY), ("c", AGENCY), ("d", modifying))
    yield from _dates(document)
    yield data_field("075", ("a", None if type_ else UNKNOWN_TYPE))
    yield from _headings(document)
    for entry in document.get("places", ()):
        code = next((code for code, role in PLACE_ROLES.items() if role == entry.get("type")), "f")
        yield data_field("370", (code, entry["value"]), *_period(entry))
    for entry in document.get("functionsOccupationsActivities", ()):
        tag = "374" if exporting.is_occupation(entry, type_) else "372"
        yield data_field(tag, ("a", entry["value"]), *_period(entry))
    yield from map(_related, exporting.links_to_entities(description))
    yield data_field("667", ("a", PRIVATE * description.is_private))
    yield from _notes(document)


def _record(description: Description) -> Record:
    created, modified = exporting.stamps(description)
    control = {
        "001": description.identifier,
        "003": AGENCY,
        "005": modified,
        "008": f"{created[2:]}n| a||||||||          || a||     d",
    }
    return record_of("00000nz  a2200000n  4500", control, _fields(description))


def write_xml(description: Description) -> str:
    return marcxml.write(_record(description), xmlns=NAMESPACE)


def write_binary(description: Description) -> str:
    return iso2709.write(_record(description), "marcxml")
