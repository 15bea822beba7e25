"""The elements that a body keeps by omitting them, and clears only by saying so."""

from fnaa.model.elements import Document
from fnaa.model.kinds import KINDS


def kept_if_omitted(resource: str) -> list[str]:
    elements = KINDS[resource].elements.values() if resource in KINDS else ()
    return [element.name for element in elements if element.kept_if_omitted]


def spelled_out(resource: str, document: Document) -> Document:
    """A whole document as a body: what it lacks is cleared."""
    return document | {name: [] for name in kept_if_omitted(resource) if name not in document}


def filled_in(resource: str, body: Document, stored: Document) -> Document:
    """A valid body as a whole document: with what it omits, and without what it clears."""
    names = kept_if_omitted(resource)
    whole = body | {name: stored.get(name) for name in names if name not in body}
    return {name: value for name, value in whole.items() if value or name not in names}
