"""A producing entity as a UNIMARC authority record."""

import re
from collections.abc import Iterator

from fnaa.formats.marc import exporting, headings, iso2709, links, marcxml
from fnaa.formats.marc.authority import AGENCY, PRIVATE
from fnaa.formats.marc.dating import is_activity, life_and_activity_of
from fnaa.formats.marc.non_sorting import marked
from fnaa.formats.marc.records import Field, Record, data_field, record_of
from fnaa.formats.unimarc import names
from fnaa.formats.unimarc.dates import ACTIVE, coded_ends
from fnaa.formats.unimarc.notes import GENDERS, OWN_NOTES, PLACE_ROLES
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_tracking import is_address
from fnaa.model.elements import INTERNAL_NOTES, Document, Entry
from fnaa.model.languages import short_code
from fnaa.model.words import fold

NAMESPACE = "info:lc/xmlns/marcxchange-v2"

_COUNTRY, _LANGUAGE = "PT", "por"
_TAGS = {"person": "00", "family": "20"}
_ENTITY_CODES = {"person": "a", "family": "e"}
_NAME_CODES = {type_: code for code, type_ in names.NAME_TYPES.items()} | {
    "pseudonimo": "e",
    "sigla": "d",
    "acronimo": "d",
}
_LANGUAGES = {
    short_code(code): code for code in ("por", "eng", "fre", "spa", "ger", "ita", "lat", "dut")
}
_NOTES = {
    INTERNAL_NOTES: "830",
    "history": "340",
    "sources": "810",
    **dict.fromkeys(("generalContext", *OWN_NOTES), "300"),
}


def _name(hundred: str, entry: Entry, entity_type: str | None, *control: tuple[str, str]) -> Field:
    """With the punctuation that Portuguese libraries type."""
    parts = headings.parts_of(marked(entry), entity_type)
    digits = _TAGS.get(entity_type or "", "10")
    if entity_type == "corporateBody":
        order = "1" if headings.is_under_jurisdiction(parts) else "2"
        indicators = f"{headings.is_meeting(parts):d}{order}"
    elif entity_type == "person":
        indicators = " 1" if any(role == "rest" for role, _ in parts) else " 0"
    else:
        indicators = "  " if entity_type else "||"
    given = entry.get("language", "")
    language = given if re.fullmatch("[a-z]{3}", given) else _LANGUAGES.get(given[:2].lower())
    return data_field(
        hundred + digits,
        *control,
        ("8", language and _LANGUAGE + language),
        *exporting.coded_parts(parts, names.ROLES[digits]),
        indicators=indicators,
    )


def _headings(document: Document) -> Iterator[Field]:
    type_ = document.get("entityType")
    heading, *other_headings = document["authorizedFormsOfName"]
    yield _name("2", heading, type_)
    for entry in document.get("otherFormsOfName", ()):
        label = entry.get("type", "")
        phrase, code = links.phrase(label, entry.get("dates")), _NAME_CODES.get(fold(label), "")
        yield _name("4", entry, type_, ("0", phrase), ("5", code))
    for entry in (*other_headings, *document.get("standardizedFormsOfName", ())):
        yield _name("4", entry, type_, ("5", names.OTHER_RULES))
    for entry in document.get("parallelFormsOfName", ()):
        yield _name("7", entry, type_)


def _related(link: Link) -> Field:
    wording = links.wording_of(link)
    phrases = (
        links.phrase(wording.label, link.attributes.get("dates")),
        links.phrase(link.attributes.get("role", "")),
    )
    field = _name(
        "5",
        *exporting.far_end(link),
        ("0", " ".join(phrases)),
        ("3", link.other["authorityRecordIdentifier"] if link.other else ""),
        ("5", wording.unimarc),
    )
    return field._replace(subfields=field.subfields + [("R", link.uri)] * is_address(link.uri))


def _identifier(entry: Entry) -> Field:
    value, type_, uri = entry["value"], entry.get("type", ""), entry.get("uri", "")
    link = ("R", uri if is_address(uri) and uri != value else "")
    if is_address(value):
        return data_field("033", ("a", value), ("2", type_))
    if type_.upper() == "ISNI":
        return data_field("010", ("a", value), link)
    if type_ == "recordId" or re.match(r"\(\S+\)", value):
        return data_field("035", ("a", value), link)
    return data_field("017", ("a", value), ("2", type_), link, indicators="70" if type_ else "80")


def _dated(field: Field, codes: str, ends: tuple[str, str]) -> Field:
    """Coded dates keep their blanks."""
    coded = [(code, end) for code, end in zip(codes, ends, strict=True) if end]
    return field._replace(subfields=sorted(field.subfields + coded, key=lambda s: s[0] == "9"))


def _dates(document: Document) -> Iterator[Field]:
    life, activity = life_and_activity_of(document)
    ends = [coded_ends(entry) for entry in life]
    start = next((start for start, _ in ends if start), "")
    end = next((end for _, end in reversed(ends) if end), "")
    yield _dated(data_field("104", *(("9", entry["value"]) for entry in life)), "ab", (start, end))
    for entry in activity:
        yield _dated(data_field("640", indicators=f"{ACTIVE} "), "fi", coded_ends(entry))


def _places(document: Document) -> Iterator[Field]:
    countries = []
    for entry in document.get("places", ()):
        type_ = entry.get("type", "")
        if type_ == "country" and re.fullmatch("[A-Z]{2}", entry["value"]):
            countries.append(("a", entry["value"]))
            continue
        code = next((code for code, role in PLACE_ROLES.items() if role == type_), " ")
        label = links.phrase(type_ if code == " " else "")
        field = data_field("640", ("0", label), ("d", entry["value"]), indicators=f"{code} ")
        yield _dated(field, "fi", coded_ends(entry))
    yield data_field("102", *countries)


def _notes(document: Document) -> Iterator[Field]:
    languages = []
    genders = {word: code for code, word in GENDERS.items()}
    for element, tag in _NOTES.items():
        for entry in document.get(element, ()):
            type_, value = (
                entry.get("type") if element == "generalContext" else None,
                entry["value"],
            )
            if type_ == "languageUsed" and re.fullmatch("[a-z]{3}", value):
                languages.append(("a", value))
            elif type_ == "gender" and value in genders:
                yield data_field("120", ("a", f"{genders.pop(value)}a"))
            elif element == "sources" and is_address(uri := entry.get("uri", "")):
                pieces = [] if value == uri else exporting.note_pieces(entry)
                yield data_field("856", ("u", uri), *(("z", p) for p in pieces), indicators="4 ")
            elif not (type_ and is_activity(entry)):
                own, indicators = element * (element in OWN_NOTES), "0 " if tag == "300" else "  "
                for piece in exporting.note_pieces(entry, with_link=True):
                    yield data_field(tag, ("a", piece), ("9", own), indicators=indicators)
    yield data_field("101", *languages)


def _fields(description: Description, created: str, modified: str) -> Iterator[Field]:
    document = description.document
    yield from map(_identifier, exporting.identifiers(document))
    status = "c" if document.get("status") == "draft" else "a"
    yield Field("100", [("a", f"{created}{status}{_LANGUAGE}y50      ba0")])
    yield from _dates(document)
    yield from _headings(document)
    yield from _places(document)
    yield data_field("830", ("a", PRIVATE * description.is_private))
    yield from _notes(document)
    for entry in document.get("functionsOccupationsActivities", ()):
        is_occupation = exporting.is_occupation(entry, document.get("entityType"))
        for piece in exporting.note_pieces(entry):
            yield data_field("340", ("c" if is_occupation else "d", piece))
    rules = "; ".join(entry["value"] for entry in document.get("rulesAndConventions", ()))
    yield data_field("152", ("a", rules if len(rules) < 2_000 else ""))
    yield from map(_related, exporting.links_to_entities(description))
    for agency, function in zip(exporting.agencies(description), "02", strict=True):
        if agency:
            yield data_field(
                "801", ("a", _country(description)), ("b", agency), indicators=f" {function}"
            )
    yield data_field("801", ("a", _COUNTRY), ("b", AGENCY), ("c", modified[:8]), indicators=" 3")


def _country(description: Description) -> str:
    """That of the maintainer's ISIL, where it begins with one."""
    prefix = description.maintainer.isil.partition("-")[0] if description.maintainer else ""
    return prefix if len(prefix) == len(_COUNTRY) else _COUNTRY


def _record(description: Description) -> Record:
    created, modified = exporting.stamps(description)
    control = {"001": description.identifier, "003": description.address, "005": modified}
    entity = _ENTITY_CODES.get(description.document.get("entityType", ""), "b")
    leader = f"00000nx  {entity}2200000   450 "
    return record_of(leader, control, _fields(description, created, modified))


def write_xml(description: Description) -> str:
    return marcxml.write(_record(description), xmlns=NAMESPACE, format="UNIMARC")


def write_binary(description: Description) -> str:
    return iso2709.write(_record(description), "unimarcxml")
