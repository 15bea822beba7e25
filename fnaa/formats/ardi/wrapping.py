"""Our XML inside one element with a namespace, which OAI-PMH demands of all metadata."""

from fnaa.formats.ardi.writing import to_xml
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_text import DECLARATION
from fnaa.model.elements import Document
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.relationships import FIELDS

NAMESPACE = "urn:fnaa:ardi"


def write(description: Description) -> str:
    """The record, and then its relationships, which a harvester has no other way to get."""
    inner = to_xml(description.kind.name, description.document) + "".join(
        to_xml(RELATIONSHIPS, _relationship(description, link)) for link in description.safe_links
    )
    return f'<fnaa:record xmlns:fnaa="{NAMESPACE}" xmlns="">{inner}</fnaa:record>'


def _relationship(description: Description, link: Link) -> Document:
    near, far = ("range", "domain") if link.inverse else ("domain", "range")
    values = {
        "type": link.type.name,
        near: description.identifier,
        f"{near}Name": description.name,
        far: link.other and link.other["authorityRecordIdentifier"],
        f"{far}Name": link.name,
        f"{far}Uri": link.uri,
        f"{far}Identifier": link.source_identifier,
        "attributes": link.attributes,
    }
    return {name: values[name] for name in (*FIELDS, "attributes") if values.get(name)}


def xsd() -> str:
    """It looks for `ardi.xsd` beside itself."""
    kinds = "".join(f'<xs:element ref="{kind}"/>' for kind in KINDS)
    return f"""{DECLARATION}\
<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="{NAMESPACE}">
  <xs:import schemaLocation="ardi.xsd"/>
  <xs:element name="record">
    <xs:complexType><xs:sequence>
      <xs:choice>{kinds}</xs:choice>
      <xs:element ref="{RELATIONSHIPS}" minOccurs="0" maxOccurs="unbounded"/>
    </xs:sequence></xs:complexType>
  </xs:element>
</xs:schema>
"""
