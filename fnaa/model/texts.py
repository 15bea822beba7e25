"""The text that someone wrote in a record or relationship, wherever in it that stands."""

from fnaa.model.elements import BOUNDS, Document
from fnaa.model.kinds import KINDS
from fnaa.model.words import words_of

_CODED = {"language", "script", "type", *BOUNDS} | {
    element.name for kind in KINDS.values() for _, element in kind.leaves() if element.choices
}


def texts_in(value: object) -> set[str]:
    if isinstance(value, dict):
        value = [inner for name, inner in value.items() if name not in _CODED]
    if isinstance(value, list):
        return {text for inner in value for text in texts_in(inner)}
    return {value} if isinstance(value, str) else set()


def words_in(document: Document) -> set[str]:
    return set(words_of(" ".join(texts_in(document))))
