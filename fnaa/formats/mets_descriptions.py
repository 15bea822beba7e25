"""One descriptive section of a METS file: Dublin Core, MODS, EAD or an archive's own columns."""

import re
from dataclasses import dataclass, field
from urllib.parse import unquote

from lxml import etree

from fnaa.errors import Malformed
from fnaa.formats import safe_xml
from fnaa.formats.audience import INTERNAL, is_internal
from fnaa.formats.dublin_core import dates as dublin_core
from fnaa.formats.dublin_core.fields import Described, Field, term_of
from fnaa.formats.eac_cpf.dates import doubt_of
from fnaa.formats.ead.dates import read_dates
from fnaa.formats.reading import Source
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.source_dates import SourceDate, in_doubt
from fnaa.formats.xml_tracking import Tracker, add, child, children, descendants, entry, text_of
from fnaa.messages import Message
from fnaa.messages.causes import cause_of
from fnaa.model.elements import Document, Entry
from fnaa.model.words import squeezed

Fields = list[tuple[str, str]]
"""The names and values of descriptive metadata."""

_LARGEST = 2_000_000
_MODS_DATES = {"dateCreated": "created", "dateIssued": "issued", "dateOther": ""}
_MODS_HANDLING = ("dateCaptured", "dateModified", "dateValid", "copyrightDate")
_DATE_COLUMN = re.compile(r"(?:dc)?(?:dates?|datas?|eventdates|datecreated|datas?(?:de)?producao)")
_START_COLUMN = re.compile(r"datainicial|datainicio|(?:event)?startdates?|unitdateinitial")
_END_COLUMN = re.compile(r"datafinal|datafim|(?:event)?enddates?|unitdatefinal")


@dataclass
class Section:
    """`dated` has its `dates`, and as `maintenanceEvents` those of its handling."""

    fields: Fields = field(default_factory=list)
    dated: Document = field(default_factory=dict)


def enclose_referred(section: Node, source: Source) -> str:
    """Puts into a `dmdSec` the XML file that it names, as E-ARK's do. Gives any warning."""
    reference = child(section, "mdRef")
    if reference is None or child(section, "mdWrap") is not None:
        return ""
    href = Tracker(reference).attribute(reference, "href")
    path = unquote(re.sub(r"^file:(?://)?(?:\./)?", "", href))
    file = source.beside(path)
    if not file or file.size > _LARGEST:
        return Message(
            "The description in {path} was not read: it must be in the package's folder or zip, "
            "and under {size} MB.",
            path=path,
            size=_LARGEST // 1_000_000,
        )
    try:
        with file.open() as stream:
            *_, (_, root) = safe_xml.events(stream, warnings=[])
    except (Malformed, OSError) as error:
        cause = error.detail if isinstance(error, Malformed) else cause_of(error)
        return Message("The description in {path} was not read: {cause}", path=path, cause=cause)
    wrap = etree.SubElement(section, "mdWrap", MDTYPE=reference.get("MDTYPE", ""))
    wrap.append(root)
    if is_internal(reference):
        wrap.set("audience", INTERNAL)
    return ""


def read_section(root: Node) -> Section:
    section, taken = Section(), set[Node]()
    standards = descendants(root, "mods", "did")[:1]
    for node in standards:
        if local_name(node) == "did":
            add(section.dated, "dates", read_dates(Tracker(node), node))
            dates = descendants(node, "unitdate", "unitdatestructured")
        else:
            dates = _read_mods(node, section.dated)
        taken.update(inner for date in dates for inner in date.iter())
    leaves = (node for node in root.iter("*") if not len(node) and node not in taken)
    stated = [(node, text) for node in leaves if (text := text_of(node))]
    # In MODS and EAD, any other date is that of the record, or of something else.
    left = stated if standards else _read_columns(stated, section.dated)
    section.fields = [(local_name(node), text) for node, text in left]
    return section


def _read_columns(stated: list[tuple[Node, str]], dated: Document) -> list[tuple[Node, str]]:
    """Gives those that are no dates."""
    described, ends, left = Described(0), ["", ""], []
    for node, text in stated:
        name = local_name(node)
        term = term_of(node.tag)[0] or name
        if term in dublin_core.TERMS or _DATE_COLUMN.fullmatch(column := squeezed(name)):
            described.fields.append(Field(term if term in dublin_core.TERMS else "date", text))
        elif (is_end := bool(_END_COLUMN.fullmatch(column))) or _START_COLUMN.fullmatch(column):
            ends[is_end] = text
        else:
            left.append((node, text))
    dublin_core.read_dates(described, dated, is_unit=False)
    add(dated, "dates", _between(SourceDate(ends[0]), SourceDate(ends[1]), ""))
    return left


def _read_mods(mods: Node, dated: Document) -> list[Node]:
    """Gives the elements that it read. Those of a related item are not among them."""
    read = []
    for origin in children(mods, "originInfo"):
        for name, type_ in _MODS_DATES.items():
            start = SourceDate()
            for node in children(origin, name):
                if (point := node.get("point")) == "start":
                    add(dated, "dates", _between(start, SourceDate(), type_))
                    start = _mods_date(node)
                elif point == "end":
                    add(dated, "dates", _between(start, _mods_date(node), type_))
                    start = SourceDate()
                else:
                    add(dated, "dates", _between(date := _mods_date(node), date, type_))
            add(dated, "dates", _between(start, SourceDate(), type_))
        for node in children(origin, *_MODS_HANDLING):
            add(dated, "maintenanceEvents", entry(text_of(node), type=local_name(node)))
        read += children(origin, *_MODS_DATES, *_MODS_HANDLING)
    return read


def _mods_date(node: Node) -> SourceDate:
    text, encoding = text_of(node), node.get("encoding")
    if encoding == "marc" and text in ("9999", "uuuu"):
        return SourceDate()
    if encoding == "iso8601":
        text = re.sub(r"^(\d{4})(\d\d)(\d\d)", r"\1-\2-\3", text)
    date = SourceDate.of_edtf(text) if encoding else SourceDate(text)
    return date._replace(text=in_doubt(date.text, *doubt_of(node.get("qualifier", "")) or ()))


def _between(first: SourceDate, last: SourceDate, type_: str) -> list[Entry]:
    date = first if first == last else SourceDate.of_range(*first[:2], last.text, last.end)
    return entry(date.readable(), type=type_)
