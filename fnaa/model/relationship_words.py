"""The default type of relationship that another system's word for a relation means."""

from functools import cache

from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.words import fold

INVERSE = "inverse-"
"""Before a type's name, it says that the relation is read from its range."""

# Each word says what this record is to the other; after the bar, what the other is to it.
# EAC-CPF's hyphenated words describe the other record, so they look reversed.
_WORDS = {
    "isSubordinateOf": "hierarchical-parent, subordinate body of, is controlled by, "
    "is owned by, is part of"
    "|hierarchical-child, is the superior of, parent body of, controls, is owner of, has part",
    "isHierarchicallyRelatedTo": "hierarchical",
    "isSuccessorOf": "temporal-earlier, is the successor of, is preceded by, earlier"
    "|temporal-later, is the predecessor of, is followed by, later",
    "isTemporallyRelatedTo": "temporal",
    "isChildOf": "is the child of, has parent|is the parent of, has child",
    "isSpouseOf": "is the spouse of, has spouse",
    "isSiblingOf": "is the sibling of, has sibling",
    "isRelativeOf": "family, has family relation",
    "isMemberOf": "member of|has member",
    "isAssociatedWith": "associative, is the associate of",
    "isSameEntityAs": "identity, same as",
    "isSubjectOf": "referenced in",
}


def _squeezed(text: str) -> str:
    return fold(text).replace("is the ", "is ").replace(" ", "").removeprefix("is")


@cache
def _meanings() -> dict[str, tuple[str, bool]]:
    meanings: dict[str, tuple[str, bool]] = {}
    for name, type_ in DEFAULT_TYPES.items():
        forth, _, back = _WORDS.get(name, name).partition("|")
        for inverse, words in (
            (False, [name, *forth.split(",")]),
            (True, [INVERSE + name, *back.split(",")]),
        ):
            labels = (type_.inverse_labels if inverse else type_.labels).values()
            for word in filter(None, (*words, *labels)):
                meanings.setdefault(_squeezed(word), (name, inverse and not type_.symmetric))
    return meanings


def type_for(word: str) -> tuple[str, bool] | None:
    """The type's name, and whether the record that uses the word is its range."""
    return _meanings().get(_squeezed(word))
