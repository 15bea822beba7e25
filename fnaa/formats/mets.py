"""A preserved package's METS: the package, its original files, and the levels above them."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import takewhile
from pathlib import PurePosixPath

from fnaa.formats import envelopes
from fnaa.formats.audience import Withheld
from fnaa.formats.mets_descriptions import Fields as Fields
from fnaa.formats.mets_sections import MADE, PACKAGED, Mets, take_in
from fnaa.formats.mets_sections import Level as Level
from fnaa.formats.reading import Item, Reference, Refused, Relation, Skipped, Source, SourceRecord
from fnaa.formats.safe_xml import Events
from fnaa.formats.source_dates import SourceDate, shortest, span_or_none
from fnaa.formats.xml_tracking import add, entry, joined
from fnaa.messages import Message
from fnaa.model.dates import day_order
from fnaa.model.elements import Document, Entry, name_of
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.model.levels import level_of, rank_of
from fnaa.model.preservation import FILE_UUID, PACKAGE_UUID, PATH

AGENCY = "Archivematica"

_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
_SECTIONS = ("mets", "metsHdr", "dmdSec", "amdSec", "fileSec", "structMap")
_HOLDER = "holder"
# Dublin Core has no levels, so archives add them as columns of the package's metadata.csv.
_NUMBERED = (_HOLDER, "fonds", "section", "subsection", "series", "subseries", "file", "item")
_COLUMNS = {f"c{number}": level for number, level in enumerate(_NUMBERED, 1)} | {"codearq": _HOLDER}
_ELEMENTS = {
    **dict.fromkeys(("title", "unittitle", "alternative"), "otherFormsOfName"),
    **dict.fromkeys(("format", "extent", "medium"), "extent"),
    **dict.fromkeys(("subject", "coverage", "spatial"), "indexTerms"),
    "identifier": "otherIdentifiers",
}


def read(source: Source) -> Iterator[Item]:
    return envelopes.items(source, _SECTIONS, partial(_packages, source))


def _packages(source: Source, events: Events) -> Iterator[Item]:
    mets, depth = Mets(), 0
    for event, node in events:
        depth += 1 if event == "start" else -1
        if event == "end" and depth == 1:
            take_in(mets, node, source)
            node.clear(keep_tail=True)
        elif event == "end" and depth == 0:
            mets.line, mets.objid = node.sourceline, node.get("OBJID", "")
            mets.title = node.get("LABEL", "").strip()
            yield from _package(mets)
            mets = Mets()


def _levels(fields: Fields) -> list[Level]:
    found: dict[str, str] = {}
    for name, value in fields:
        column = re.sub(r"^c0", "c", name.lower().strip("_"))
        if level := _COLUMNS.get(column) or (len(column) > 2 and level_of(column)):
            found.setdefault(level, value)
    return sorted(found.items(), key=lambda item: (rank_of(item[0]) or 0, item[0] != _HOLDER))


def _package(mets: Mets) -> Iterator[Item]:
    if mets.is_pointer:
        yield Skipped(
            Message("This is a pointer file: it says where a package is, not what it holds.")
        )
        return
    if not (found := _UUID.findall(mets.objid) or _UUID.findall(mets.label)):
        reason = Message(
            "This METS is not a package: there is no UUID in its OBJID or its top folder."
        )
        yield Refused(reason, mets.line)
        return
    unreferred = [id_ for id_ in mets.described if id_ not in mets.referred]
    mets.sections.setdefault("", []).extend(unreferred)
    uuid, whole = found[-1].lower(), _levels(mets.fields(""))
    places = {
        file: _levels(mets.fields(file) + mets.fields("")) or mets.arranged.get(file, [])
        for file in mets.files
    }
    steps = zip(*[place for place in places.values() if place] or [whole], strict=False)
    common = [step[0] for step in takewhile(lambda step: len(set(step)) == 1, steps)]
    units: dict[str, SourceRecord] = {}
    parents = {file: _place(place, uuid, units, mets.line) for file, place in places.items()}
    above = _place(common, uuid, units, mets.line)
    # A level is public only where something public is under it.
    public: dict[str, SourceRecord] = {}
    for file, place in (*places.items(), ("", common)):
        if not mets.withheld_of(file).is_private:
            _place(place, uuid, public, mets.line)
    for identifier, unit in units.items():
        Withheld(is_private=identifier not in public).apply_to(unit)
        yield unit

    folder = mets.label.removesuffix(found[-1]).rstrip("-")
    title = folder * (folder != "uuid") or mets.title or uuid
    package = _described(mets.fields(""), title, uuid, PACKAGE_UUID, mets.line)
    package.document["levelOfDescription"] = "package"
    package.relations += above
    package.warnings += mets.warnings
    _date(package, mets, "")
    if "dates" not in package.document:
        add(package.document, "dates", _dates_of_files(mets) or _day_packaged(mets))
    mets.withheld_of("").apply_to(package)
    if not mets.files:
        package.warnings.append(Message('The package lists no file whose USE is "original".'))
    yield package
    for position, file in enumerate(mets.files, 1):
        record = _file(mets, file, uuid)
        within = Reference(uuid, name_of(package.document))
        record.relations.append(Relation("isPartOfResource", within, False, {"position": position}))
        record.relations += parents[file] if parents[file] != above else []
        yield record


def _date(record: SourceRecord, mets: Mets, file: str) -> None:
    add(record.document, "dates", mets.dated(file, "dates"))
    events = mets.dated(file, "maintenanceEvents") + mets.made.get(file, [])
    add(record.document, "maintenanceEvents", events)


def _dates_of_files(mets: Mets) -> list[Entry]:
    """From the first to the last of those that are as public as the package."""
    is_private = mets.withheld_of("").is_private
    files = (file for file in mets.files if mets.withheld_of(file).is_private == is_private)
    spans = [span_or_none(date["value"]) for file in files for date in mets.dated(file, "dates")]
    if not (days := sorted((day for s in spans if s for day in s if day), key=day_order)):
        return []
    first, last = shortest(days[0], False), shortest(days[-1], True)
    return entry(SourceDate("", first, last).readable())


def _day_packaged(mets: Mets) -> list[Entry]:
    """The last resort, since it would stretch the dates inferred for the levels above."""
    stated = (one["value"] for one in mets.made.get("", ()) if one["type"] == PACKAGED)
    return entry(joined(stated).partition("T")[0], type=PACKAGED)


def _place(
    levels: list[Level], package: str, units: dict[str, SourceRecord], line: int | None
) -> list[Relation]:
    """Adds each level to `units`, and returns what puts a record under the last."""
    # Without a fonds, nothing says that another package's series of this name is the same one.
    codes = [] if {"fonds", "collection"} & dict(levels).keys() else [package]
    relations = []
    for level, code in levels:
        codes.append(code)
        if level == _HOLDER:
            relations = [Relation("isHolderOf", Reference(code), True, by_name=True)]
            continue
        identifier = " ".join(codes)
        document = {
            "resourceType": "archivalMaterial",
            "levelOfDescription": level,
            "authorizedFormsOfName": entry(code),
            "otherIdentifiers": entry(identifier, type="referenceCode") * (package not in codes),
        }
        unit = SourceRecord(EXTERNAL_RESOURCES, document, identifier, AGENCY, line, relations)
        unit.stand_in = True
        units.setdefault(identifier, unit)
        relations = [Relation("isPartOfResource", Reference(identifier))]
    return relations


def _file(mets: Mets, file: str, package: str) -> SourceRecord:
    path, about, line = mets.files[file]
    facts = {name: value for id_ in about for name, value in mets.technical.get(id_, {}).items()}
    uuid = joined(_UUID.findall(file)[-1:]).lower()
    record = _described(mets.fields(file), PurePosixPath(path).name or file, uuid, FILE_UUID, line)
    # A transfer and the package made from it give a file the same UUID.
    record.identifier = f"{package}/{uuid or path or file}"
    document = record.document
    original = PurePosixPath(facts.get("originalName", "").rpartition("%")[2]).name
    if original not in (PurePosixPath(path).name, name_of(document)):
        add(document, "otherFormsOfName", entry(original, type="fileName"))
    add(document, "extent", entry(facts.get("size", "") and f"{facts['size']} bytes"))
    add(document, "extent", entry(facts.get("formatName", "")))
    mets.made[file] = entry(facts.get(MADE, ""), type="created") or mets.made[file]
    _date(record, mets, file)
    document["sources"] = entry(package, type=PACKAGE_UUID) + entry(path, type=PATH)
    mets.withheld_of(file).apply_to(record)
    return record


def _described(fields: Fields, name: str, uuid: str, type_: str, line: int | None) -> SourceRecord:
    document: Document = {"resourceType": "digitalObject"}
    add(document, "otherIdentifiers", entry(uuid, type=type_))
    record = SourceRecord(EXTERNAL_RESOURCES, document, uuid, AGENCY, line)
    for element, value in dict.fromkeys(fields):
        if element == "creator":
            creator = Reference(name=value)
            record.relations.append(Relation("isCreatorOf", creator, True, by_name=True))
        elif element in _ELEMENTS:
            add(document, _ELEMENTS[element], entry(value))
        elif not _levels([(element, value)]):
            add(document, "description", entry(value, type=element * (element != "description")))
    names = [*document.get("otherFormsOfName", ()), *entry(name, type="fileName")]
    document["authorizedFormsOfName"] = entry(names[0]["value"])
    document["otherFormsOfName"] = names[1:]
    return record
