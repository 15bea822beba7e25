"""Which element a column holds, from its header alone."""

from fnaa.errors import Malformed
from fnaa.formats.tables import meanings
from fnaa.formats.tables.targets import ALIASES as ALIASES
from fnaa.formats.tables.targets import IGNORED as IGNORED
from fnaa.formats.tables.targets import NAME as NAME
from fnaa.formats.tables.targets import targets as targets
from fnaa.messages import Message
from fnaa.model import words
from fnaa.model.kinds import RESOURCES


def squeezed(header: str) -> str:
    return words.squeezed(header)


def target_of(resource: str, header: str) -> str | None:
    """Also of the name that `--map` or `--set` gives."""
    found = meanings.of_name(resource, header)
    return found.target if found else None


def mapped(resource: str, headers: list[str], chosen: dict[str, str]) -> list[str | None]:
    """Each column's target; None for one that is unknown."""
    return [one.target if one else None for one in meanings.resolved(resource, headers, chosen)]


def check_targets(chosen: list[str]) -> None:
    for target in chosen:
        if target != IGNORED and not any(target_of(r, target) for r in RESOURCES):
            raise Malformed(Message("There is no element {target!r} to map to.", target=target))
