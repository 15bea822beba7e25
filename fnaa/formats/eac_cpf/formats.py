"""The versions of EAC that are read and written, and how a file in each is told."""

from fnaa.formats.eac_cpf import reading, writing_2, writing_2010
from fnaa.formats.reading import Reader
from fnaa.formats.writing import Format
from fnaa.model.kinds import PRODUCING_ENTITIES

_ENTITIES = (PRODUCING_ENTITIES.name,)

READERS: dict[str, Reader] = {"eac-cpf": reading.read, "eac-cpf-2": reading.read}
FORMAT_OF_ROOT = {"eac-cpf": "eac-cpf", "eac": "eac-cpf-2"}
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
)
