"""The versions of EAC that are read and written, and how a file in each is told."""

from fnaa.formats.eac_cpf import reading, writing_2, writing_3, writing_2010
from fnaa.formats.eac_f import reading as eac_f
from fnaa.formats.eac_f import writing as writing_f
from fnaa.formats.reading import Reader
from fnaa.formats.writing import Format
from fnaa.model.kinds import FUNCTIONS, PRODUCING_ENTITIES

_ENTITIES = (PRODUCING_ENTITIES.name,)
_SCHEMAS_OF_2026 = (
    "https://raw.githubusercontent.com/SAA-SDT/eas-schemas/refs/heads/release_2026_07/xml-schemas"
)

READERS: dict[str, Reader] = {
    **dict.fromkeys(("eac-cpf", "eac-cpf-2", "eac-cpf-3"), reading.read),
    "eac-f": eac_f.read,
}
FORMAT_OF_ROOT = {
    "eac-cpf": "eac-cpf",
    "eac": "eac-cpf-2",
    f"{{{reading.NAMESPACE_3}}}eac": "eac-cpf-3",
    "eaf": "eac-f",
}
"""By local name, or by whole tag where two versions share a name."""
WRITERS = (
    Format(
        "eac-cpf",
        "EAC-CPF 2010",
        writing_2010.write,
        _ENTITIES,
        reading.NAMESPACE_2010,
        needs_links=True,
        schema_location="https://eac.staatsbibliothek-berlin.de/schema/cpf.xsd",
    ),
    Format(
        "eac-cpf-2",
        "EAC-CPF 2.0",
        writing_2.write,
        _ENTITIES,
        reading.NAMESPACE_2,
        needs_links=True,
        schema_location="https://eac.staatsbibliothek-berlin.de/schema/v2/eac.xsd",
    ),
    Format(
        "eac-cpf-3",
        "EAC-CPF 3.0",
        writing_3.write,
        _ENTITIES,
        reading.NAMESPACE_3,
        needs_links=True,
        schema_location=f"{_SCHEMAS_OF_2026}/eac-cpf/eac.xsd",
    ),
    Format(
        "eac-f",
        "EAC-F 1.0",
        writing_f.write,
        (FUNCTIONS.name,),
        eac_f.NAMESPACE,
        needs_links=True,
        schema_location=f"{_SCHEMAS_OF_2026}/eaf/eaf.xsd",
    ),
)
