"""The identity area: the type of entity, its names and its identifiers."""

import re
from dataclasses import dataclass

from fnaa.formats.eac.dating import date_qualifiers
from fnaa.formats.eac.texts import keyword, labelled, notes, worded
from fnaa.formats.reading import SourceRecord
from fnaa.formats.xml_reading import Tag, add_entry, joined
from fnaa.model.elements import Entry

AUTHORIZED, PARALLEL = "authorizedFormsOfName", "parallelFormsOfName"
STANDARDIZED, OTHER = "standardizedFormsOfName", "otherFormsOfName"

_MARKS = {
    AUTHORIZED: re.compile(
        r"(forme?|forma)?(auth?ori[sz](ed|ee?|ad[ao]|zata)|preferred|primary)(form|name)*"
    ),
    PARALLEL: re.compile(r"(forme?|forma)?parall?el[aeo]?(form|name)*"),
    STANDARDIZED: re.compile(r"(standardi[sz]ed|normali[sz](ed|ee|ad[ao]))(form|name)*"),
    OTHER: re.compile(r"(other|alternative|variante?)(form|name)*"),
}
_RULES = ("authorizedForm", "preferredForm", "alternativeForm")
_ENTITY_TYPES = {"corporatebody": "corporateBody", "person": "person", "family": "family"}
_AUTHORITY_FILES = re.compile(r"isni|viaf|wikidata|isil|sioe|orcid|gnd|://", re.IGNORECASE)


@dataclass
class _Name:
    entry: Entry
    element: str
    """Where the source says that it belongs, if it does."""
    in_set: bool = False


def read_identity(identity: Tag, record: SourceRecord) -> None:
    document = record.document
    stated = identity.first("entityType").text()
    entity_type = _ENTITY_TYPES.get(keyword(stated))
    if stated and not (
        entity_type and document.setdefault("entityType", entity_type) == entity_type
    ):
        record.warnings.append(f"Not mapped: the entityType {stated!r} (line {identity.line}).")
    for name in _names(identity, record.warnings):
        add_entry(document, name.element or (PARALLEL if name.in_set else OTHER), name.entry)
    for tag in identity.all("entityId"):
        entry = worded(tag) | {"type": tag.take("localType")}
        is_official = entity_type == "corporateBody" and not _AUTHORITY_FILES.search(
            " ".join(entry.values())
        )
        add_entry(
            document, "corporateBodyIdentifiers" if is_official else "otherIdentifiers", entry
        )
    add_entry(document, "maintenanceNotes", {"value": notes(identity), "type": "identity"})


def _names(identity: Tag, warnings: list[str]) -> list[_Name]:
    """With no name marked as authorised, the first that is not marked otherwise is the heading."""
    names = []
    for tag in identity.all("nameEntry", "nameEntryParallel"):
        names += [_name(tag, warnings)] if tag.name == "nameEntry" else _parallel(tag, warnings)
    names = [name for name in names if name.entry["value"]]
    if names and not any(name.element == AUTHORIZED for name in names):
        heading = next((name for name in names if not name.element), names[0])
        if heading.element:
            warnings.append(f"No name is authorised (line {identity.line}); the first is used.")
        heading.element = AUTHORIZED
    return names


def _parallel(group: Tag, warnings: list[str]) -> list[_Name]:
    """One name in several languages. What the set says holds for each of them."""
    element, shared = _qualifiers(group, warnings)
    tags = sorted(group.all("nameEntry"), key=lambda tag: not tag.first("preferredForm"))
    names = [name for tag in tags if (name := _name(tag, warnings)).entry["value"]]
    for name in names:
        note = joined(name.entry["note"], shared["note"], by="\n")
        name.entry = shared | {key: text for key, text in name.entry.items() if text}
        name.entry["note"], name.in_set = note, True
        if element == OTHER:
            name.element = OTHER
    if names and element == AUTHORIZED:
        names[0].element = AUTHORIZED
    return names


def _name(tag: Tag, warnings: list[str]) -> _Name:
    element, entry = _qualifiers(tag, warnings)
    parts: list[str] = []
    remarks: list[str] = []
    for part in tag.all("part"):
        (remarks if part.peek("localType").lower().endswith("note") else parts).append(part.text())
        if entry["language"] in ("", part.peek("lang")):
            entry["language"] = part.take("lang")
    entry["value"] = _heading(parts) or tag.own_text()
    entry["note"] = joined(*remarks, entry["note"], by="\n")
    return _Name(entry, element)


def _qualifiers(tag: Tag, warnings: list[str]) -> tuple[str, Entry]:
    type_, element = tag.take("localType", "type"), ""
    for marked, pattern in _MARKS.items():
        if type_ and pattern.fullmatch(keyword(type_)):
            type_, element = "", marked
    if not element and tag.all(*_RULES):
        element = AUTHORIZED if tag.all("authorizedForm", "preferredForm") else OTHER
    rules = (labelled(name, ", ".join(tag.texts(name))) for name in _RULES)
    return element, {
        "type": type_,
        "language": tag.take("lang"),
        "script": tag.take("scriptCode"),
        "note": joined(*rules, by="\n"),
        **date_qualifiers(tag.first("useDates"), warnings),
    }


def _heading(parts: list[str]) -> str:
    """Parts are set apart by commas, unless they bring their own punctuation."""
    heading = ""
    for part in filter(None, parts):
        if heading and part[0] not in ",.;":
            heading += " " if heading[-1] in ",.;:" or part[0] in "([" else ", "
        heading += part
    return heading
