"""A finding aid of any size, as its units from the top down."""

import hashlib
import pickle
import re
import tempfile
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple

from fnaa.formats import safe_xml
from fnaa.formats.ead.units import UNTITLED, institution_code, read_unit
from fnaa.formats.reading import Item, Reference, Refused, Relation, Source, SourceRecord
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import Tracker, add, child, descendants, entry, is_address, joined
from fnaa.model.elements import name_of
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import EXTERNAL_RESOURCES

_UNITS = ("archdesc", "c", *(f"c{n:02}" for n in range(1, 100)), *(f"c{n}" for n in range(1, 10)))
_OWN_ID = re.compile(r"fnaa-e-\d+")
_IMPLIED = re.compile(
    r".*/@(calendar|era|audience|level|xmlns|\w*encoding|\w*code)|date/@normal|ref/@role"
)
"""Attributes that are not worth a warning."""


class _Unit(NamedTuple):
    depth: int
    id: str
    record: SourceRecord


@dataclass
class _Ancestor:
    reference: Reference
    is_internal: bool
    holders: list[Relation]
    parts: Counter[str] = field(default_factory=Counter)
    count: int = 0


class _Spool:
    """A unit is whole only after its parts, but must be loaded before them. It waits on disk."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self.offsets = array("q")
        self.unmapped: dict[str, None] = {}
        self.too_deep = 0

    def reserve(self) -> int:
        self.offsets.append(0)
        return len(self.offsets) - 1

    def keep(self, place: int, unit: _Unit) -> None:
        self.offsets[place] = self.file.tell()
        pickle.dump(unit, self.file)

    def note_unmapped(self, xml: Tracker) -> None:
        names = (name.partition(" (line")[0] for name in xml.unmapped())
        self.unmapped |= {name: None for name in names if not _IMPLIED.fullmatch(name)}

    def __iter__(self) -> Iterator[_Unit]:
        for offset in self.offsets:
            self.file.seek(offset)
            yield pickle.load(self.file)


def read(source: Source) -> Iterator[Item]:
    with source.open() as stream, tempfile.SpooledTemporaryFile(4_000_000) as file:
        spool, places = _Spool(file), list[int | None]()
        for event, node in safe_xml.events(stream, ("ead", *_UNITS)):
            if local_name(node) == "ead":
                if event == "end":
                    yield from _finding_aid(node, spool)
                    safe_xml.release(node)
                    spool = _Spool(file)
            elif event == "start":
                is_wanted = len(places) < (source.options.depth or len(places) + 1)
                places.append(spool.reserve() if is_wanted else None)
            else:
                if (place := places.pop()) is None:
                    spool.too_deep += 1
                else:
                    spool.keep(place, _unit(node, len(places), spool))
                _empty(node)


def _empty(node: Node) -> None:
    """Free a unit that has been read, and leave its parent's own elements."""
    node.clear(keep_tail=True)
    if (before := node.getprevious()) is not None and local_name(before) in _UNITS:
        node.getparent().remove(before)


def _unit(node: Node, depth: int, spool: _Spool) -> _Unit:
    safe_xml.refuse_entities(node)
    xml, is_internal = Tracker(node), node.get("audience") == "internal"
    for hidden in () if is_internal else node.xpath(".//*[@audience='internal']"):
        spool.unmapped[f"{local_name(hidden)} (for internal use)"] = None
        hidden.clear(keep_tail=True)
    document, relations = read_unit(xml, node)
    xml.take(*descendants(node, "head", "thead"))
    spool.note_unmapped(xml)
    record = SourceRecord(EXTERNAL_RESOURCES, document, line=node.sourceline, relations=relations)
    if is_internal:
        document["publicEntity"] = False
        record.warnings.append("The unit is for internal use, so it and its parts are private.")
    if name_of(document) == UNTITLED:
        record.warnings.append("The unit has no title, reference code or date.")
    return _Unit(depth, node.get("id", "").strip(), record)


def _finding_aid(root: Node, spool: _Spool) -> Iterator[Item]:
    if not spool.offsets:
        yield Refused("The finding aid describes nothing: expected archdesc.", root.sourceline)
        return
    line: list[_Ancestor] = []
    used: set[int] = set()
    for depth, id_, record in spool:
        del line[depth:]
        if not line and not used:
            top = record
            _read_header(root, record, spool)
        else:
            record.agency = top.agency
            record.identifier = _identifier(top, line, id_, record, used)
        used.add(hash(record.identifier))
        holders = [r for r in record.relations if r.type == "isHolderOf"]
        if line:
            parent = line[-1]
            parent.count += 1
            # DigitArq repeats the repository on every unit.
            if all(_is_among(holder, parent.holders) for holder in holders):
                record.relations = [r for r in record.relations if r not in holders]
                holders = parent.holders
            place = {"position": parent.count}
            record.relations.append(Relation("isPartOfResource", parent.reference, False, place))
        is_internal = root.get("audience") == "internal" or any(a.is_internal for a in line[-1:])
        if is_internal := is_internal or record.document.get("publicEntity") is False:
            record.document["publicEntity"] = False
        reference = Reference(record.identifier, name_of(record.document))
        line.append(_Ancestor(reference, is_internal, holders))
        yield record


def _is_among(holder: Relation, others: list[Relation]) -> bool:
    one = holder.other
    return any(
        one.identifier in ("", other.other.identifier) and one.name in ("", other.other.name)
        for other in others
    )


def _identifier(
    top: SourceRecord, line: list[_Ancestor], id_: str, record: SourceRecord, used: set[int]
) -> str:
    """By its `id`; else by its parent and its code or title, so a new sibling moves nothing."""
    if _OWN_ID.fullmatch(id_):
        return id_.replace("-", ":")
    if id_ and hash(identifier := f"{top.identifier}#{id_}") not in used:
        return identifier
    document, parent = record.document, line[-1] if line else _Ancestor(Reference(), False, [])
    known_by = _digest(document["otherIdentifiers"][:1] or document["authorizedFormsOfName"])
    parent.parts[known_by] += 1
    path = (parent.reference.identifier or len(used), known_by, parent.parts[known_by])
    return f"{top.identifier}#{_digest(path)}"


def _digest(value: object) -> str:
    return hashlib.blake2b(repr(value).encode(), digest_size=10).hexdigest()


def _read_header(root: Node, top: SourceRecord, spool: _Spool) -> None:
    xml, document = Tracker(root), top.document
    header = child(root, "eadheader", "control")
    eadid, agency = child(header, "eadid", "recordid"), child(header, "maintenanceagency")
    top.identifier = xml.text(eadid) or xml.attribute(eadid, "identifier")
    codes = [code["value"] for code in document["otherIdentifiers"]]
    if top.identifier not in codes and not key_of(top.identifier):
        add(document, "otherIdentifiers", entry(top.identifier, type="recordId"))
    code = institution_code(xml, eadid, "mainagencycode") or xml.texts(agency, "agencycode")
    holders = [r.other.identifier or r.other.name for r in top.relations if r.type == "isHolderOf"]
    top.agency = code or xml.texts(agency, "agencyname") or joined(holders[:1])
    if not top.identifier and not codes:
        top.warnings.append("There is no eadid or unitid, so a changed version will load as new.")
    top.identifier = top.identifier or joined(codes[:1]) or _digest((document, len(spool.offsets)))
    if is_address(address := xml.attribute(eadid, "url", "instanceurl")):
        add(document, "links", entry(address))
    add(document, "institutionIdentifiers", entry(code) + entry(xml.texts(agency, "agencyname")))
    for title in map(xml.text, descendants(header, "titleproper")):
        if title != name_of(document):
            add(document, "otherFormsOfName", entry(title))
    for names, element in (
        (("descrules", "conventiondeclaration"), "rulesAndConventions"),
        (("change", "maintenanceevent"), "maintenanceEvents"),
        (("langusage", "languagedeclaration"), "languagesAndScripts"),
        (("subtitle", "author", "editionstmt", "publicationstmt"), "sources"),
        (("creation", "notestmt", "sponsor", "seriesstmt"), "maintenanceNotes"),
    ):
        for node in descendants(header, *names):
            add(document, element, entry(" ".join(xml.prose(node).split())))
    add(document, "maintenanceNotes", entry(xml.prose(child(root, "frontmatter"))))
    spool.note_unmapped(xml)
    if spool.unmapped:
        top.warnings.append(f"Not mapped: {', '.join(spool.unmapped)}")
    if spool.too_deep:
        top.warnings.append(f"{spool.too_deep} units below the depth asked for are left out.")
