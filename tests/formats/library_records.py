"""Library records for tests, typed as cataloguers show them: `200 #1 $aSá,$bAna`."""

from xml.sax.saxutils import escape

from fnaa.formats import readers
from fnaa.model.elements import name_of
from fnaa.model.validation import validate_leniently
from tests.imports import source

MARC_21, UNIMARC = "00000nz  a2200000n  4500", "00000nx  a2200000   45  "
GENERAL = "100 ## $a20010203apory50      ba0"


def _parts(line):
    if line[:3] < "010":
        return line[:3], "", line[4:]
    return line[:3], line[4:6].replace("#", " "), [(s[0], s[1:]) for s in line[7:].split("$")[1:]]


def in_xml(*lines, leader=MARC_21, attributes=""):
    fields = [f"<leader>{leader}</leader>"] if leader else []
    for tag, indicators, content in map(_parts, lines):
        if indicators:
            inner = "".join(f'<subfield code="{c}">{escape(v)}</subfield>' for c, v in content)
            opening = f'datafield tag="{tag}" ind1="{indicators[0]}" ind2="{indicators[1]}"'
            fields.append(f"<{opening}>{inner}</datafield>")
        else:
            fields.append(f'<controlfield tag="{tag}">{content}</controlfield>')
    return f"<record {attributes}>{''.join(fields)}</record>"


def in_iso(*lines, leader=MARC_21, encoding="utf-8"):
    """With `latin-1`, each character of the lines is one byte."""
    directory = data = b""
    for tag, indicators, content in map(_parts, lines):
        text = indicators + "".join(f"\x1f{c}{v}" for c, v in content) if indicators else content
        field = text.encode(encoding) + b"\x1e"
        directory += f"{tag}{len(field):04}{len(data):05}".encode()
        data += field
    base = 25 + len(directory)
    start = f"{base + len(data) + 1:05}{leader[5:12]}{base:05}{leader[17:]}"
    return start.encode() + directory + b"\x1e" + data + b"\x1d"


def read(content):
    return list(readers.read(source(content)))


def marc_21(*lines, **options):
    [item] = read(in_xml(*lines, **options))
    return item


def unimarc(*lines, leader=UNIMARC):
    return marc_21(GENERAL, *lines, leader=leader)


def names(items):
    """The name of each record, and the class of anything else."""
    return [name_of(i.document) if hasattr(i, "document") else type(i).__name__ for i in items]


def checked(item):
    return validate_leniently(item.kind, item.document, item.warnings)


def bounds(entries):
    return [(entry.get("earliest"), entry.get("latest")) for entry in entries]


def years(item):
    found = bounds(checked(item).get("datesOfExistence", []))
    return [tuple(day and int(day[:-6]) for day in pair) for pair in found]


def values(item, element):
    return [(entry["value"], entry.get("type")) for entry in item.document.get(element, ())]
