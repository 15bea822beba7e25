"""Our XML inside one element with a namespace, which OAI-PMH demands of all metadata."""

from fnaa.formats.ardi.writing import to_xml
from fnaa.formats.writing import Description
from fnaa.formats.xml_text import DECLARATION
from fnaa.model.kinds import KINDS

NAMESPACE = "urn:fnaa:ardi"


def write(description: Description) -> str:
    inner = to_xml(description.kind.name, description.document)
    return f'<fnaa:record xmlns:fnaa="{NAMESPACE}" xmlns="">{inner}</fnaa:record>'


def xsd() -> str:
    """It looks for `ardi.xsd` beside itself."""
    kinds = "".join(f'<xs:element ref="{kind}"/>' for kind in KINDS)
    return f"""{DECLARATION}\
<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="{NAMESPACE}">
  <xs:import schemaLocation="ardi.xsd"/>
  <xs:element name="record">
    <xs:complexType><xs:choice>{kinds}</xs:choice></xs:complexType>
  </xs:element>
</xs:schema>
"""
