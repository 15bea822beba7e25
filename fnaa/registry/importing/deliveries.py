"""What came as one: a finding aid, what is under an OAI-PMH header, or else a file."""

from fnaa.formats.reading import SourceRecord
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.model.relationship_types import PART_OF

IS_PART_OF = PART_OF[EXTERNAL_RESOURCES.name]


def units_prefix(top: str) -> str:
    """How the identifiers of a finding aid's units begin, unless they are like our own."""
    return f"{top}#"


def states_parent(record: SourceRecord) -> bool:
    return any(relation.type == IS_PART_OF for relation in record.relations)


class Deliveries:
    """Follows the records of an import as they are read."""

    def __init__(self) -> None:
        self._number, self._envelope, self._top = 0, "", ""

    def begin_file(self) -> None:
        self._number, self._envelope, self._top = self._number + 1, "", ""

    def of(self, record: SourceRecord) -> tuple[int, bool]:
        """The number of its delivery, and whether it is the top of a finding aid."""
        is_top = record.format.startswith("ead") and not self._is_unit(record)
        if is_top or record.envelope != self._envelope:
            self._number += 1
            self._envelope, self._top = record.envelope, record.identifier if is_top else ""
        return self._number, is_top

    def _is_unit(self, record: SourceRecord) -> bool:
        is_below = record.identifier.startswith(units_prefix(self._top)) or key_of(
            record.identifier
        )
        return bool(is_below) and states_parent(record)
