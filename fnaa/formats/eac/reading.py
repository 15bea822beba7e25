"""EAC-CPF files into producing entities. A file that fails its schema loads, with warnings."""

from collections.abc import Iterator

from fnaa.formats import safe_xml
from fnaa.formats.eac.control import read_control
from fnaa.formats.eac.departures import departures
from fnaa.formats.eac.description import read_alternatives, read_description
from fnaa.formats.eac.identity import read_identity
from fnaa.formats.eac.relations import read_relations
from fnaa.formats.reading import Item, Refused, Source, SourceRecord
from fnaa.formats.xml_reading import Tag, unmapped
from fnaa.model.kinds import PRODUCING_ENTITIES

ROOTS = ("eac-cpf",)


def read(source: Source) -> Iterator[Item]:
    """Each record in the file, whatever it is wrapped in."""
    with source.open() as stream:
        for node in safe_xml.outermost(stream, ROOTS):
            yield _record(node)


def _record(node: safe_xml.Node) -> Item:
    root = Tag(node)
    record = SourceRecord(PRODUCING_ENTITIES, {}, line=root.line)
    record.warnings += departures(root, node.tag)
    read_control(root.first("control"), record)
    identities = root.all("cpfDescription")
    for group in root.all("multipleIdentities"):
        identities += group.all("cpfDescription")
    if len(identities) > 1:
        record.warnings.append(f"The {len(identities)} identities were joined in one record.")
    for identity in identities:
        for area in identity.all("identity"):
            read_identity(area, record)
        for area in identity.all("description"):
            read_description(area, record)
        for area in identity.all("relations"):
            read_relations(area, record)
        read_alternatives(identity.first("alternativeSet"), record)
    if "authorizedFormsOfName" not in record.document:
        subject = f"The record {record.identifier}".strip()
        return Refused(f"{subject} has no name: expected identity/nameEntry/part.", root.line)
    record.warnings += unmapped(root)
    return record
