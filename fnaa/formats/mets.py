"""An Archivematica package's METS: the package, its original files, and the levels above them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import takewhile
from pathlib import PurePosixPath

from fnaa.formats import envelopes, safe_xml
from fnaa.formats.audience import Withheld, withhold
from fnaa.formats.reading import Item, Reference, Refused, Relation, Skipped, Source, SourceRecord
from fnaa.formats.safe_xml import Events, Node, local_name
from fnaa.formats.source_dates import span_or_none
from fnaa.formats.xml_tracking import add, child, children, descendants, entry, joined
from fnaa.model.elements import Document, name_of
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.model.levels import level_of, rank_of
from fnaa.model.preservation import FILE_UUID, PACKAGE_UUID, PATH

AGENCY = "Archivematica"

Fields = list[tuple[str, str]]
"""The names and values of descriptive metadata."""
Level = tuple[str, str]
"""A level of description, and the code or title of the unit at it."""

_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
_SECTIONS = ("mets", "dmdSec", "amdSec", "fileSec", "structMap")
_HOLDER = "holder"
# Dublin Core has no levels, so archives add them as columns of the package's metadata.csv.
_NUMBERED = (_HOLDER, "fonds", "section", "subsection", "series", "subseries", "file", "item")
_COLUMNS = {f"c{number}": level for number, level in enumerate(_NUMBERED, 1)} | {"codearq": _HOLDER}
_ELEMENTS = {
    **dict.fromkeys(("title", "alternative"), "otherFormsOfName"),
    **dict.fromkeys(("date", "created", "issued"), "dates"),
    **dict.fromkeys(("format", "extent", "medium"), "extent"),
    **dict.fromkeys(("subject", "coverage", "spatial"), "indexTerms"),
    "identifier": "otherIdentifiers",
}


@dataclass
class _Mets:
    line: int | None = None
    objid: str = ""
    described: dict[str, Fields] = field(default_factory=dict)
    technical: dict[str, dict[str, str]] = field(default_factory=dict)
    files: dict[str, tuple[str, list[str], int]] = field(default_factory=dict)
    """The originals: each one's path, the sections about it, and its line."""
    is_pointer: bool = False
    label: str = ""
    sections: dict[str, list[str]] = field(default_factory=dict)
    """For each file, and under "" for the package, the sections that apply."""
    arranged: dict[str, list[Level]] = field(default_factory=dict)
    withheld: dict[str, Withheld] = field(default_factory=dict)
    """By section."""

    def withheld_of(self, file: str) -> Withheld:
        """A private package makes its files private."""
        own, above = (
            [self.withheld[id_] for id_ in dict.fromkeys(ids) if id_ in self.withheld]
            for ids in (self.sections.get(file, ()), self.sections.get("", ()))
        )
        notes = [note for section in own for note in section.notes]
        return Withheld(notes, any(section.is_private for section in own + above))

    def fields(self, file: str) -> Fields:
        ids = dict.fromkeys(self.sections.get(file, ()))
        return [one for id_ in ids for one in self.described.get(id_, ())]


def read(source: Source) -> Iterator[Item]:
    return envelopes.items(source, _SECTIONS, _packages)


def _packages(events: Events) -> Iterator[Item]:
    mets, depth = _Mets(), 0
    for event, node in events:
        depth += 1 if event == "start" else -1
        if event == "end" and depth == 1:
            safe_xml.refuse_entities(node)
            _read_section(mets, node)
            node.clear(keep_tail=True)
        elif event == "end" and depth == 0:
            mets.line, mets.objid = node.sourceline, node.get("OBJID", "")
            yield from _package(mets)
            mets = _Mets()


def _text(node: Node) -> str:
    return " ".join("".join(node.itertext()).split())


def _is_current(section: Node) -> bool:
    return not section.get("STATUS", "").endswith(("superseded", "deleted"))


def _forbids_publishing(granted: Node) -> bool:
    """Whether a PREMIS right disallows it, for a term that is not over."""
    acts, restrictions, ends = (
        [_text(node).lower() for node in descendants(granted, name)]
        for name in ("act", "restriction", "endDate")
    )
    end = span_or_none(joined(ends[:1]), iso=True)
    is_over = end and end.latest and end.latest < datetime.now(UTC).date().isoformat()
    return "disallow" in restrictions and bool({"publish", "disseminate"} & {*acts}) and not is_over


def _read_section(mets: _Mets, node: Node) -> None:
    name, id_ = local_name(node), node.get("ID", "")
    if name == "dmdSec" and _is_current(node):
        mets.withheld[id_] = withhold(node, descendants(node, "title", "unittitle"))
        wrap = child(node, "mdWrap")
        if wrap is not None and not wrap.get("MDTYPE", "").startswith("PREMIS"):
            leaves = (inner for inner in wrap.iter("*") if not len(inner))
            mets.described[id_] = [(local_name(n), text) for n in leaves if (text := _text(n))]
    elif name == "amdSec":
        wanted = ("size", "formatName", "originalName")
        found = [n for o in descendants(node, "object") for n in descendants(o, *wanted)]
        mets.technical[id_] = {
            local_name(n): _text(n) for n in reversed(found) if "premis" in n.tag.lower()
        }
        for rights in filter(_is_current, children(node, "rightsMD")):
            if any(map(_forbids_publishing, descendants(rights, "rightsGranted"))):
                mets.withheld[id_] = mets.withheld[rights.get("ID", id_)] = Withheld([], True)
    elif name == "fileSec":
        for group in descendants(node, "fileGrp"):
            use = group.get("USE", "").lower()
            mets.is_pointer |= use == "archival information package"
            for file in children(group, "file") if use == "original" else ():
                path = joined(file.xpath("*/@*[local-name() = 'href']")[:1])
                about = f"{file.get('ADMID', '')} {file.get('DMDID', '')}".split()
                mets.files[file.get("ID", path)] = (path, about, file.sourceline)
                mets.sections[file.get("ID", path)] = [*about]
    elif name == "structMap":
        _read_structure(mets, node)


def _read_structure(mets: _Mets, node: Node) -> None:
    """A folder's metadata goes for the files in it. The top folders' is the package's."""
    is_physical = node.get("TYPE", "physical").lower() == "physical"
    if is_physical and (top := child(node, "div")) is not None:
        mets.label = mets.label or top.get("LABEL", "")
    for div in descendants(node, "div"):
        line = [*reversed([*div.iterancestors("{*}div")]), div]
        tops = 2 if len(line) > 1 and line[1].get("LABEL") == "objects" else 1
        if len(line) <= tops:
            mets.sections.setdefault("", []).extend(_sections_of(div))
        for pointer in children(div, "fptr"):
            file = pointer.get("FILEID", "")
            ids = [id_ for d in line[tops:][::-1] for id_ in _sections_of(d)]
            mets.sections.setdefault(file, []).extend(ids)
            levels = [(level_of(d.get("TYPE", "")), d.get("LABEL")) for d in line[:-1]]
            if found := [(level, label) for level, label in levels if level and label]:
                mets.arranged[file] = found


def _sections_of(div: Node) -> list[str]:
    return f"{div.get('DMDID', '')} {div.get('ADMID', '')}".split()


def _levels(fields: Fields) -> list[Level]:
    found: dict[str, str] = {}
    for name, value in fields:
        column = re.sub(r"^c0", "c", name.lower().strip("_"))
        if level := _COLUMNS.get(column) or (len(column) > 2 and level_of(column)):
            found.setdefault(level, value)
    return sorted(found.items(), key=lambda item: (rank_of(item[0]) or 0, item[0] != _HOLDER))


def _package(mets: _Mets) -> Iterator[Item]:
    if mets.is_pointer:
        yield Skipped("This is a pointer file: it says where a package is, not what it holds.")
        return
    if not (found := _UUID.findall(mets.objid) or _UUID.findall(mets.label)):
        reason = "This METS is not a package: there is no UUID in its OBJID or its top folder."
        yield Refused(reason, mets.line)
        return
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

    title = mets.label.removesuffix(found[-1]).rstrip("-") or uuid
    package = _described(mets.fields(""), title, uuid, PACKAGE_UUID, mets.line)
    package.document["levelOfDescription"] = "package"
    package.relations += above
    mets.withheld_of("").apply_to(package)
    if not mets.files:
        package.warnings.append('The package lists no file whose USE is "original".')
    yield package
    for position, file in enumerate(mets.files, 1):
        record = _file(mets, file, uuid)
        within = Reference(uuid, name_of(package.document))
        record.relations.append(Relation("isPartOfResource", within, False, {"position": position}))
        record.relations += parents[file] if parents[file] != above else []
        yield record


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


def _file(mets: _Mets, file: str, package: str) -> SourceRecord:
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
