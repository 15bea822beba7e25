"""What the sections of a METS file say, gathered as each one ends."""

from dataclasses import dataclass, field
from datetime import UTC, datetime

from fnaa.formats.audience import Withheld, withhold
from fnaa.formats.mets_descriptions import Fields, Section, enclose_referred, read_section
from fnaa.formats.reading import Source
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.source_dates import span_or_none
from fnaa.formats.xml_tracking import child, children, descendants, entry, joined, text_of
from fnaa.model.elements import Entry
from fnaa.model.levels import level_of

PACKAGED = "packaged"
MADE = "dateCreatedByApplication"
Level = tuple[str, str]
"""A level of description, and the code or title of the unit at it."""


@dataclass
class Mets:
    line: int | None = None
    objid: str = ""
    title: str = ""
    described: dict[str, Section] = field(default_factory=dict)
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
    made: dict[str, list[Entry]] = field(default_factory=dict)
    """When each file was made, and under "" the package."""
    referred: set[str] = field(default_factory=set)
    """The sections that some file or folder refers to."""
    warnings: list[str] = field(default_factory=list)

    def withheld_of(self, file: str) -> Withheld:
        """A private package makes its files private."""
        own, above = (
            [self.withheld[id_] for id_ in dict.fromkeys(ids) if id_ in self.withheld]
            for ids in (self.sections.get(file, ()), self.sections.get("", ()))
        )
        notes = [note for section in own for note in section.notes]
        return Withheld(notes, any(section.is_private for section in own + above))

    def fields(self, file: str) -> Fields:
        return [one for section in self._described(file) for one in section.fields]

    def dated(self, file: str, element: str) -> list[Entry]:
        found = (e for section in self._described(file) for e in section.dated.get(element, ()))
        return [*{one["value"]: one for one in found}.values()]

    def _described(self, file: str) -> list[Section]:
        ids = dict.fromkeys(self.sections.get(file, ()))
        return [self.described[id_] for id_ in ids if id_ in self.described]


def _is_current(section: Node) -> bool:
    return not section.get("STATUS", "").endswith(("superseded", "deleted"))


def _forbids_publishing(granted: Node) -> bool:
    """Whether a PREMIS right disallows it, for a term that is not over."""
    acts, restrictions, ends = (
        [text_of(node).lower() for node in descendants(granted, name)]
        for name in ("act", "restriction", "endDate")
    )
    end = span_or_none(joined(ends[:1]), iso=True)
    is_over = end and end.latest and end.latest < datetime.now(UTC).date().isoformat()
    return "disallow" in restrictions and bool({"publish", "disseminate"} & {*acts}) and not is_over


def take_in(mets: Mets, node: Node, source: Source) -> None:
    name, id_ = local_name(node), node.get("ID", "")
    if name == "metsHdr":
        mets.made[""] = entry(node.get("CREATEDATE", "").strip(), type=PACKAGED)
        mets.made[""] += entry(node.get("LASTMODDATE", "").strip(), type="modified")
    elif name == "dmdSec" and _is_current(node):
        mets.warnings += filter(None, [enclose_referred(node, source)])
        mets.withheld[id_] = withhold(node, descendants(node, "title", "unittitle"))
        wrap = child(node, "mdWrap")
        if wrap is not None and not wrap.get("MDTYPE", "").startswith("PREMIS"):
            mets.described[id_] = read_section(wrap)
    elif name == "amdSec":
        wanted = ("size", "formatName", "originalName", MADE)
        found = [n for o in descendants(node, "object") for n in descendants(o, *wanted)]
        mets.technical[id_] = {
            local_name(n): text_of(n) for n in reversed(found) if "premis" in n.tag.lower()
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
                mets.made[file.get("ID", path)] = entry(file.get("CREATED", ""), type="created")
            mets.referred.update(id_ for file in group for id_ in _sections_of(file))
    elif name == "structMap":
        _read_structure(mets, node)


def _read_structure(mets: Mets, node: Node) -> None:
    """A folder's metadata goes for the files in it. The top folders' is the package's."""
    is_physical = node.get("TYPE", "physical").lower() == "physical"
    if is_physical and (top := child(node, "div")) is not None:
        mets.label = mets.label or top.get("LABEL", "")
    for div in descendants(node, "div"):
        line = [*reversed([*div.iterancestors("{*}div")]), div]
        tops = 2 if len(line) > 1 and line[1].get("LABEL") == "objects" else 1
        mets.referred.update(_sections_of(div))
        # E-ARK refers to the package's metadata from a folder of that name.
        if len(line) <= tops or (len(line) == 2 and div.get("LABEL") == "Metadata"):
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
