"""Records in MARCXML or MarcXchange, or in UNIMARC Slim, which has shorter names for the same."""

import re

from fnaa.formats.marc.records import Field, Record
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_text import branch, leaf
from fnaa.formats.xml_tracking import children

RECORDS = ("record", "rec")
PARTS = ("leader", "controlfield", "datafield", "lab", "cf", "df")

_NO_LENGTH = re.compile(r"[a-z]{2}.{3}22")
"""A leader whose blank start was trimmed, as IdRef's often is."""


def read(node: Node) -> Record:
    # pymarc's own XML reader would neither give lines nor refuse entities.
    leader = (node.findtext("{*}leader") or node.findtext("{*}lab") or "").strip("\n")
    if _NO_LENGTH.match(leader.strip()):
        leader = " " * 5 + leader.strip()
    fields = [_field(field) for field in children(node, "controlfield", "datafield", "cf", "df")]
    return Record(leader.ljust(24)[:24], fields, node.sourceline)


def _field(node: Node) -> Field:
    tag = (node.get("tag") or node.get("t", "")).strip()
    if local_name(node) in ("controlfield", "cf"):
        return Field(tag, [], data=node.text or "")
    subfields = [
        (inner.get("code") or inner.get("c", ""), "".join(inner.itertext()))
        for inner in children(node, "subfield", "sf")
    ]
    indicators = ((node.get(f"ind{n}") or node.get(f"i{n}") or " ")[0] for n in (1, 2))
    return Field(tag, subfields, "".join(indicators))


def write(record: Record, **attributes: str) -> str:
    fields = (
        branch(
            "datafield",
            *(leaf("subfield", value, code=code) for code, value in field.subfields),
            tag=field.tag,
            ind1=field.indicators[0],
            ind2=field.indicators[1],
        )
        or leaf("controlfield", field.data, tag=field.tag)
        for field in record.fields
    )
    return branch("record", leaf("leader", record.leader), *fields, **attributes, type="Authority")
