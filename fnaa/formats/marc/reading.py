"""A file of library records, each of which may be in MARC 21 or in UNIMARC."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace

from fnaa.formats import envelopes, safe_xml
from fnaa.formats.marc import families, first_release, iso2709, marc21, marcxml
from fnaa.formats.marc.authority import AGENCY as AGENCY
from fnaa.formats.marc.authority import PRIVATE as PRIVATE
from fnaa.formats.marc.character_sets import repaired
from fnaa.formats.marc.marc21 import PLACE_ROLES as PLACE_ROLES
from fnaa.formats.marc.marc21 import UNKNOWN_TYPE as UNKNOWN_TYPE
from fnaa.formats.marc.non_sorting import with_standard_controls
from fnaa.formats.marc.records import Field, Record
from fnaa.formats.reading import Item, Refused, Source, SourceRecord
from fnaa.formats.safe_xml import Events
from fnaa.formats.unimarc import reading as unimarc
from fnaa.formats.xml_tracking import children
from fnaa.messages import Message

ROOTS = ("leader", "controlfield", "datafield")
"""What tells MARCXML, whose `record` many formats have."""


def read_xml(source: Source) -> Iterator[Item]:
    said: set[str] = set()
    return envelopes.items(
        source, marcxml.RECORDS, lambda events: _items(_in_xml(events), "xml", said)
    )


def read_binary(source: Source) -> Iterator[Item]:
    """The line of a record is its place in the file."""
    with source.open() as stream:
        yield from _items(iso2709.read(stream), "", set())


def _in_xml(events: Events) -> Iterator[Record]:
    for event, node in events:
        if event == "start":
            continue
        parent = node.getparent()
        is_listed = parent is not None and safe_xml.local_name(parent) == "collection"
        if children(node, *marcxml.PARTS) or (is_listed and not len(node)):
            yield marcxml.read(node)
            safe_xml.release(node)


def _items(records: Iterable[Record | Refused], ending: str, said: set[str]) -> Iterator[Item]:
    """`ending` ends the name of the format. `said` are the remarks already made on this file."""
    for record in records:
        if isinstance(record, Refused):
            yield record
            continue
        as_given = replace(record)
        record.fields = [_cleaned(field, record) for field in record.fields]
        is_unimarc = families.is_unimarc(record)
        item = unimarc.read(record) if is_unimarc else marc21.read(record)
        if isinstance(item, SourceRecord):
            item.format = ("unimarc" if is_unimarc else "marc") + ending
            remarks = [remark for remark in dict.fromkeys(record.remarks) if remark not in said]
            item.warnings[:0] = remarks + record.warnings
            said.update(remarks)
            if is_unimarc or not item.identifier:
                item.formerly = first_release.read(as_given)
        yield item


def _cleaned(field: Field, record: Record) -> Field:
    """With accents on their letters, which MARC keeps apart, and one kind of non-sorting mark."""
    if all(value.isascii() and "\x1b" not in value for _, value in field.subfields):
        return field
    subfields = []
    for code, value in field.subfields:
        if (text := repaired(value)) != value:
            record.remarks.append(
                Message("The text was encoded as UTF-8 twice, and was repaired. Check the accents.")
            )
        text = with_standard_controls(unicodedata.normalize("NFC", text))
        subfields.append((code, text))
    return field._replace(subfields=subfields)
