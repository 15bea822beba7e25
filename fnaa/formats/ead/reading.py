"""A finding aid of any size, as its units from the top down."""

import hashlib
import pickle
import re
import tempfile
from array import array
from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial
from itertools import takewhile
from typing import IO, NamedTuple

from fnaa.formats import atom, envelopes, safe_xml
from fnaa.formats.audience import Withheld, is_internal, is_within_internal, marked_in, withhold
from fnaa.formats.ead import version_4
from fnaa.formats.ead.codes import Institution, Path, StatedCode, complete, stated_code
from fnaa.formats.ead.dates import read_dates
from fnaa.formats.ead.header import Header, read_header
from fnaa.formats.ead.units import UNTITLED, read_unit
from fnaa.formats.reading import Item, Reference, Refused, Relation, Source, SourceRecord
from fnaa.formats.safe_xml import Events, Node, local_name
from fnaa.formats.xml_tracking import (
    EMPHASIS_DROPPED,
    Tracker,
    child,
    children,
    descendants,
    not_mapped,
)
from fnaa.messages import Message
from fnaa.model.elements import Document, name_of
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import EXTERNAL_RESOURCES

_NUMBERED = (*(f"c{n:02}" for n in range(1, 100)), *(f"c{n}" for n in range(1, 10)))
_UNITS = ("archdesc", "archDesc", "c", *_NUMBERED)
_OWNERS = frozenset(("ead", *_UNITS))
_OWN_ID = re.compile(r"fnaa-e-\d+")
_IMPLIED = re.compile(
    r".*/@(calendar|era|audience|level|xmlns|\w*[Ee]ncoding|\w*[Cc]ode)|date/@normal|ref/@role"
    r"|.*/@(\w+OfElement|\w+Reference|(agent|extent|formAvailable|maintenanceEvent)Type)"
    r"|control/@\w+Status"
)
"""Attributes that are not worth a warning."""


class _Unit(NamedTuple):
    depth: int
    id: str
    record: SourceRecord
    has_status: bool
    code: StatedCode | None
    as_written: Document | None
    """All that a top unit with no identifier is known again by."""


@dataclass
class _Ancestor:
    reference: Reference
    is_private: bool
    holders: list[Relation]
    path: Path
    parts: Counter[str] = field(default_factory=Counter)
    count: int = 0


class _Spool:
    """A unit is whole only after its parts, but must be loaded before them. It waits on disk."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self.offsets = array("q")
        self.unmapped: dict[str, None] = {}
        self.too_deep = 0
        self.is_version_4 = self.has_emphasis = False

    def reserve(self) -> int:
        self.offsets.append(0)
        return len(self.offsets) - 1

    def keep(self, place: int, unit: _Unit) -> None:
        self.offsets[place] = self.file.tell()
        pickle.dump(unit, self.file)

    def note_unmapped(self, xml: Tracker) -> None:
        self.has_emphasis |= xml.has_emphasis
        names = (name.partition(" (line")[0] for name in xml.unmapped())
        self.unmapped |= {name: None for name in names if not _IMPLIED.fullmatch(name)}

    def __iter__(self) -> Iterator[_Unit]:
        for offset in self.offsets:
            self.file.seek(offset)
            yield pickle.load(self.file)


def read(source: Source) -> Iterator[Item]:
    return envelopes.items(source, _OWNERS, partial(_finding_aids, source.options.depth))


def _finding_aids(depth: int | None, events: Events) -> Iterator[Item]:
    with tempfile.SpooledTemporaryFile(4_000_000) as file:
        spool, places = _Spool(file), list[int | None]()
        for event, node in events:
            if local_name(node) == "ead":
                if event == "end":
                    yield from _finding_aid(node, spool)
                    safe_xml.release(node)
                    spool = _Spool(file)
            elif event == "start":
                spool.is_version_4 |= local_name(node) == "archDesc"
                is_wanted = len(places) < (depth or len(places) + 1)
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
    xml, statuses = Tracker(node), _publication_statuses(Tracker(node))
    withheld = Withheld(is_private=is_internal(node))
    if marked_in(node):
        is_did_internal = any(map(is_internal, children(node, "did", "identificationData")))
        if spool.is_version_4:
            version_4.widen_marks(node)
        withheld = withhold(node, _names(node))
        withheld.is_private |= is_did_internal
    # A wrapper such as `dsc` has not ended yet, so its parent cannot have dealt with it.
    wrappers = takewhile(lambda outer: local_name(outer) not in _OWNERS, node.iterancestors())
    withheld.is_private |= any(map(is_internal, wrappers))
    if spool.is_version_4:
        version_4.as_ead3(node)
    document, relations = read_unit(xml, node)
    did = child(node, "did")
    code, as_written = stated_code(xml, did), None
    if not depth:
        as_written = deepcopy(document) | {"dates": read_dates(xml, did, qualified=False)}
        as_written |= {"publicEntity": False} if is_internal(node) else {}
    xml.take(*descendants(node, "head", "thead"))
    spool.note_unmapped(xml)
    record = SourceRecord(EXTERNAL_RESOURCES, document, line=node.sourceline, relations=relations)
    if not all(map(atom.is_published, statuses)):
        document["publicEntity"] = False
        record.warnings.append(Message("The unit is not published in AtoM, so it is private."))
    withheld.apply_to(record)
    if name_of(document) == UNTITLED:
        record.warnings.append(Message("The unit has no title, reference code or date."))
    return _Unit(depth, node.get("id", "").strip(), record, bool(statuses), code, as_written)


def _names(unit: Node) -> list[Node]:
    """Its titles, or else what would stand in for one."""
    stated = [
        node
        for node in children(child(unit, "did", "identificationData"), "*")
        if any(map(str.strip, node.itertext()))
    ]
    for names in (("unittitle",), ("unitid", "unitdate", "unitdatestructured")):
        if found := [node for node in stated if local_name(node).lower() in names]:
            return found
    return []


def _publication_statuses(xml: Tracker) -> list[str]:
    return [
        status
        for note in xml.root.iter("{*}odd", "{*}otherDescriptiveInfo")
        if xml.attribute(note, "type", "localtype", "localType").lower() == "publicationstatus"
        and (status := xml.prose(note, without=("head",)))
    ]


def _finding_aid(root: Node, spool: _Spool) -> Iterator[Item]:
    if not spool.offsets:
        yield Refused(
            Message("The finding aid describes nothing: expected archdesc."), root.sourceline
        )
        return
    line: list[_Ancestor] = []
    used: set[int] = set()
    for unit in spool:
        record = unit.record
        del line[unit.depth :]
        if not line and not used:
            top, header = record, _read_top(root, unit, spool)
        else:
            record.agency = top.agency
            record.identifier = _identifier(top, line, unit.id, record, used)
        used.add(hash(record.identifier))
        # Only now: a unit is known again by its code as the source gives it.
        path = _complete_code(unit, line, header)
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
        is_private = record.document.get("publicEntity") is False
        is_private |= any(above.is_private for above in line[-1:])
        if is_private or unit.has_status:
            record.document["publicEntity"] = not is_private
        reference = Reference(record.identifier, name_of(record.document))
        line.append(_Ancestor(reference, is_private, holders, path))
        yield record


def _complete_code(unit: _Unit, line: list[_Ancestor], header: Header) -> Path:
    if key_of(header.eadid):
        # Our own export has each code as it is kept.
        return Path()
    if line:
        return complete(unit.record.document, unit.code, line[-1].path, None)
    # With no code for the fonds, the institution's would make a false one of a part's.
    above = Path("", header.institution if unit.code else Institution())
    return complete(unit.record.document, unit.code, above, header.eadid)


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
    document, parent = (
        record.document,
        line[-1] if line else _Ancestor(Reference(), False, [], Path()),
    )
    known_by = _digest(document["otherIdentifiers"][:1] or document["authorizedFormsOfName"])
    parent.parts[known_by] += 1
    path = (parent.reference.identifier or len(used), known_by, parent.parts[known_by])
    return f"{top.identifier}#{_digest(path)}"


def _digest(value: object) -> str:
    return hashlib.blake2b(repr(value).encode(), digest_size=10).hexdigest()


def _read_top(root: Node, unit: _Unit, spool: _Spool) -> Header:
    top = unit.record
    header = read_header(root, top, spool.is_version_4)
    if not top.identifier:
        top.warnings.append(
            Message("There is no eadid or unitid, so a changed version will load as new.")
        )
        top.identifier = _digest((unit.as_written, len(spool.offsets)))
    spool.note_unmapped(header.xml)
    top.warnings += [EMPHASIS_DROPPED] * spool.has_emphasis
    if spool.unmapped:
        top.warnings.append(not_mapped(spool.unmapped))
    if spool.too_deep:
        left_out = Message(
            "{count} units below the depth asked for are left out.", count=spool.too_deep
        )
        top.warnings.append(left_out)
    Withheld(is_private=is_within_internal(root)).apply_to(top)
    return header
