"""A record as simple Dublin Core."""

from fnaa.formats.writing import Description
from fnaa.formats.xml_text import leaf
from fnaa.model.elements import value_at

SRU_NAMESPACE = "info:srw/schema/1/dc-schema"
OAI_NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
PATHS_OF_TERM = {
    "title": "authorizedFormsOfName parallelFormsOfName standardizedFormsOfName otherFormsOfName",
    "date": "datesOfExistence dates",
    "description": "description history",
    "subject": "functionsOccupationsActivities classification indexTerms",
    "coverage": "places holdingEntity.addresses",
    "format": "extent",
    "identifier": "otherIdentifiers corporateBodyIdentifiers holdingEntity.institutionCodes",
    "relation": "links legislation legalInstruments",
    "source": "sources",
}


def write(description: Description, namespace: str = SRU_NAMESPACE) -> str:
    document = description.document
    values = [("identifier", description.identifier), ("identifier", description.address)]
    values += [
        (name, entry["value"])
        for name, paths in PATHS_OF_TERM.items()
        for path in paths.split()
        for entry in value_at(document, path) or ()
    ]
    values += [
        ("type", document.get(description.kind.type_element, description.kind.singular)),
        ("publisher", description.site.name),
    ]
    if description.maintainer:
        # After the registry, by which the record is known again.
        values.append(("publisher", description.maintainer.name))
    prefix = "oai_dc" if namespace == OAI_NAMESPACE else "srw_dc"
    return (
        f'<{prefix}:dc xmlns:{prefix}="{namespace}" xmlns:dc="http://purl.org/dc/elements/1.1/">'
        f"{''.join(leaf(f'dc:{name}', value) for name, value in values)}</{prefix}:dc>"
    )
