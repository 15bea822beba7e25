"""The description area. Where several EAC-CPF elements share one of ours, `type` tells which."""

from itertools import groupby

from fnaa.formats.eac import texts
from fnaa.formats.eac.dating import date_qualifiers, date_tags, date_type, dating
from fnaa.formats.eac.texts import labelled, notes, worded
from fnaa.formats.reading import SourceRecord
from fnaa.formats.xml_reading import Tag, add_entry, joined
from fnaa.model.elements import Entry

_PROSE = {
    "biogHist": "history",
    "structureOrGenealogy": "internalStructures",
    "generalContext": "generalContext",
}
_PROSE_PARTS = (*texts.BLOCKS, "chronList", "abstract", "citation", "descriptiveNote")
_TERMS = {
    "place": ("places", ""),
    "legalStatus": ("legalStatus", ""),
    "function": ("functionsOccupationsActivities", "function"),
    "occupation": ("functionsOccupationsActivities", "occupation"),
    "mandate": ("mandates", ""),
    "localDescription": ("generalContext", "localDescription"),
    "languageUsed": ("generalContext", "languageUsed"),
}
_SINGULAR = {f"{name}s": name for name in _TERMS} | {
    "legalStatuses": "legalStatus",
    "languagesUsed": "languageUsed",
}


def read_description(description: Tag, record: SourceRecord) -> None:
    for tag in description.children:
        if tag.name == "existDates":
            element, entries = "datesOfExistence", _existence(tag, record.warnings)
        elif tag.name in _PROSE:
            element = _PROSE[tag.name]
            entries = _prose(tag, tag.take("localType"), record.warnings)
        elif tag.name in _TERMS:
            element, entries = _TERMS[tag.name][0], _terms(tag, record.warnings)
        elif tag.name in _SINGULAR:
            element, type_ = _TERMS[_SINGULAR[tag.name]]
            members = tag.all(_SINGULAR[tag.name])
            entries = [entry for member in members for entry in _terms(member, record.warnings)]
            entries += _prose(tag, type_, record.warnings)
        else:
            continue
        for entry in entries:
            add_entry(record.document, element, entry)


def read_alternatives(alternatives: Tag, record: SourceRecord) -> None:
    """Other authority records for the same entity."""
    for component in alternatives.all("setComponent"):
        for entry in texts.source_entries(component, "componentEntry"):
            add_entry(record.document, "sources", entry | {"type": "alternativeSet"})


def _existence(existence: Tag, warnings: list[str]) -> list[Entry]:
    entries = [
        {"value": date.text, "from": date.start, "to": date.end, "type": date_type(tag)}
        for tag in date_tags(existence)
        if (date := dating(tag, warnings)).text
    ] or [{"value": existence.own_text()}]
    entries[0]["note"] = notes(existence)
    return entries


def _prose(tag: Tag, type_: str, warnings: list[str]) -> list[Entry]:
    """An entry for each run of paragraphs in one language, each citation and each event."""
    if not tag.all(*_PROSE_PARTS, *_TERMS):
        return [worded(tag) | {"value": texts.prose(tag), "type": type_}]
    language = tag.take("lang")
    entries = [{"value": tag.own_text(), "language": language, "type": type_}]
    for (is_block, own_language), run in groupby(tag.children, _run_of):
        shared = {"language": own_language or language, "type": type_}
        if is_block:
            entries.append(shared | {"value": joined(*map(texts.block_text, run))})
            continue
        for child in run:
            if child.name == "chronList":
                entries += [shared | _event(item, warnings) for item in child.all("chronItem")]
            elif child.name in ("abstract", "citation"):
                entries.append(worded(child) | shared | {"type": child.name})
            elif child.name == "descriptiveNote":
                entries.append(shared | {"value": texts.prose(child)})
    return entries


def _run_of(tag: Tag) -> tuple[bool, str]:
    is_block = tag.name in texts.BLOCKS
    return is_block, "" if tag.name in _TERMS else tag.take("lang")


def _event(item: Tag, warnings: list[str]) -> Entry:
    dates = date_qualifiers(item, warnings)
    value = joined(*item.texts("event")) or dates.get("dates", "")
    return {"value": value, "note": texts.places_named(item), **dates}


def _terms(tag: Tag, warnings: list[str]) -> list[Entry]:
    """An entry for each term or place name. The first carries the notes."""
    type_, remarks = _TERMS[tag.name][1], []
    if tag.name == "languageUsed":
        return [texts.language_entry(tag) | {"type": type_}]
    if tag.name == "place":
        entries = _places(tag)
    else:
        entries = [worded(term) for term in tag.all("term")]
        if type_ in ("function", "occupation"):
            remarks.append(labelled("localType", tag.take("localType")))
        type_ = tag.take("localType") or type_
        remarks.append(texts.places_named(tag))
    entries = [entry for entry in entries if entry["value"] or entry.get("uri")]
    if entries:
        remarks.append(texts.citations(tag))
    else:
        entries = [worded(citation) for citation in tag.all("citation")]
    entries = entries or [{"value": tag.own_text()}]
    first, dates = entries[0], date_qualifiers(tag, warnings)
    first["note"] = joined(notes(tag), first.get("note", ""), *remarks)
    if not (first["value"] or first["note"]):
        first["value"] = dates.get("dates", "")
    return [{"type": type_} | entry | dates for entry in entries]


def _places(place: Tag) -> list[Entry]:
    """The type is the place's role, where it has one."""
    role = "; ".join(place.texts("placeRole")) or place.take("localType")
    entries = []
    for tag in place.all("placeEntry", "address"):
        if tag.name == "address":
            entry = {"value": "\n".join(tag.texts("addressLine")) or tag.own_text()}
            local = "address"
        else:
            # Some systems nest the name, beside their guesses at the place that it means.
            entry, local = worded(tag.first("placeEntry") or tag), tag.take("localType")
        details = texts.place_details(tag)
        note = joined(role and labelled("localType", local), details, by="\n")
        if entry["value"] or entry.get("uri"):
            entries.append(entry | {"type": role or local, "note": note})
        elif details:
            entries.append({"value": details, "type": role or local})
    return entries or [{"value": role}]
