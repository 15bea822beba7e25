"""What a column can be mapped to.

A target is an element's path, perhaps with a qualifier, as in `history.language`; or one of the
`ROLES`, which make a part of a heading or a relationship.
"""

from functools import cache

from fnaa.messages import Message
from fnaa.model import labels, relationships
from fnaa.model.elements import QUALIFIERS, SERVER_SET, Shape
from fnaa.model.kinds import (
    EXTERNAL_RESOURCES,
    KINDS,
    PRODUCING_ENTITIES,
    RELATIONSHIPS,
    ROLE_BLOCKS,
)
from fnaa.model.words import squeezed

IGNORED = "-"
NAME = "authorizedFormsOfName"
ALIASES = "aliases"
"""AtoM's table of further names, which is no kind of ours."""
ROLES = {
    PRODUCING_ENTITIES.name: {"surname": Message("Surname"), "forename": Message("Forename")},
    EXTERNAL_RESOURCES.name: {
        "referenceCode": Message("Reference code"),
        "parent": Message("Unit above"),
        "ancestor": Message("Title of a level above"),
        "depth": Message("Depth in the tree"),
        "creator": Message("Creator"),
        "holder": Message("Holding institution"),
        "subject": Message("Person or body as subject"),
    },
}

CHOICES = {name for kind in KINDS.values() for name, e in kind.elements.items() if e.choices}
PLACING = ("referenceCode", "parent", "depth", "ancestor")
"""The roles that tell where a unit is in its tree."""

_OTHER_TARGETS = {
    RELATIONSHIPS: (
        *relationships.FIELDS,
        *("type", "domain", "range", "domainName", "rangeName"),
        *("attributes.dates", "attributes.description", "attributes.role", "startDate", "endDate"),
    ),
    ALIASES: ("of", "value", "form", "language"),
}


@cache
def targets(resource: str) -> tuple[str, ...]:
    """What a column can be mapped to, qualifiers and roles apart."""
    if resource in KINDS:
        blocks = (block for block in ROLE_BLOCKS.values() if block in KINDS[resource].elements)
        return (*SERVER_SET, *dict(KINDS[resource].leaves(internal=True)), *blocks)
    return _OTHER_TARGETS[resource]


@cache
def own_headers(resource: str) -> dict[str, str]:
    """Each element under its path, its name and its labels."""
    found = {squeezed(target): target for target in targets(resource)}
    if not (kind := KINDS.get(resource)):
        return found
    for path in targets(resource):
        words = (labels.label(path, code, kind) for code in labels.LANGUAGES)
        for header in (path.rpartition(".")[2], *words):
            found.setdefault(squeezed(header), path)
    for path, element in kind.leaves(internal=True):
        for qualifier in QUALIFIERS if element.shape is Shape.ENTRIES else ():
            found.setdefault(squeezed(f"{path}.{qualifier}"), f"{path}.{qualifier}")
    return found
