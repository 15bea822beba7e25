"""What a source's word for a relation means between two kinds of record."""

import re
from functools import cache

from fnaa.model.kinds import EXTERNAL_RESOURCES, FUNCTIONS, PRODUCING_ENTITIES
from fnaa.model.relationship_types import DEFAULT_TYPES, resource_of
from fnaa.model.relationship_words import type_for
from fnaa.model.words import squeezed

Meaning = tuple[str, bool]
"""A type's name, and whether the record that states the relation is its range."""
Ends = tuple[str, str]
"""The kind of the record that states a relation, and of the one that it points to."""

ENTITIES, RESOURCES = PRODUCING_ENTITIES.name, EXTERNAL_RESOURCES.name
OWN_TERM = "urn:fnaa:relationshipType:"
"""How the address of one of our types begins, in a `role` of the 2026 standards."""

VAGUEST: dict[Ends, Meaning] = {
    (ENTITIES, ENTITIES): ("isAssociatedWith", False),
    (ENTITIES, RESOURCES): ("isRelatedToResource", False),
    (ENTITIES, FUNCTIONS.name): ("performs", False),
    (FUNCTIONS.name, FUNCTIONS.name): ("isAssociatedWithFunction", False),
    (FUNCTIONS.name, ENTITIES): ("performs", True),
    (FUNCTIONS.name, RESOURCES): ("isDocumentedIn", False),
}
CATEGORIES = frozenset(
    {"authority", "familialOrganizational", "hierarchical", "identity", "performance", "provenance"}
    | {"related", "sequential", "spatial", "subject", "temporal"}
)
"""The 2026 standards' types of relation, which have no direction."""

# What this record is to the other; after the bar, what the other is to it. They are the
# properties of RiC-O, the categories above, ArchivesSpace's, and those of EAC-CPF 2010.
_WORDS = {
    "isSubordinateOf": "isOrWasSubordinateTo isDirectSubordinateTo isOrWasSubdivisionOf "
    "isDirectSubdivisionOf isOrWasControlledBy isSubordinateTo"
    "|hasOrHadSubordinate hasDirectSubordinate hasOrHadSubdivision hasDirectSubdivision "
    "isOrWasControllerOf",
    "isSuccessorOf": "followsInTime isLaterFormOf|hasSuccessor precedesInTime isEarlierFormOf",
    "isTemporallyRelatedTo": "sequential",
    "isSpouseOf": "hasOrHadSpouse",
    "isRelativeOf": "hasFamilyAssociationWith",
    "isMemberOf": "isOrWasMemberOf|hasOrHadMember",
    "isAssociatedWith": "related isRelatedTo isAgentAssociatedWithAgent isAssociativeWith",
    "isSameEntityAs": "isEquivalentTo",
    "performs": "performsOrPerformed performance related|isOrWasPerformedBy performance related",
    "isCreatorOf": "provenance isOrganicProvenanceOf isAccumulatorOf",
    "isHolderOf": "isOrWasHolderOf",
    "isSubjectOf": "subject isOrWasSubjectOf",
    "isRelatedToResource": "related isRelatedTo",
    "isPartOfFunction": "hierarchical-parent isPartOf isOrWasPartOf isDirectPartOf "
    "isOrWasSubeventOf isDirectSubeventOf"
    "|hierarchical-child hasPart hasOrHadPart hasDirectPart hasOrHadSubevent hasDirectSubevent",
    "isSuccessorOfFunction": "temporal-earlier isSuccessorOf followsInTime followsOrFollowed"
    "|temporal-later hasSuccessor precedesInTime precedesOrPreceded",
    "isAssociatedWithFunction": "related isRelatedTo associative",
    "isRegulatedBy": "authority isOrWasRegulatedBy",
    "isDocumentedIn": "provenance related isRelatedTo documentedBy resultsOrResultedIn "
    "isOrganicOrFunctionalProvenanceOf",
}
# A role is the other record's: the first words say that it is the range, as a parent is.
_ROLES = {
    "isChildOf": "parent father mother|child son daughter",
    "isSubordinateOf": "parent superior|child subordinate",
    "isSuccessorOf": "predecessor earlier|successor later",
    "isSpouseOf": "spouse husband wife",
    "isSiblingOf": "sibling brother sister",
    "isMemberOf": "|member",
    "isPartOfFunction": "parent superior broader|child subordinate narrower subfunction",
    "isSuccessorOfFunction": "predecessor earlier|successor later",
}
TELLING_ROLES = frozenset(
    {"father", "mother", "son", "daughter", "husband", "wife", "brother", "sister"}
)
"""Those that say more than their type does."""


def last_word(term: str) -> str:
    """Of a term that may be an address."""
    return re.split("[/#]", term.removeprefix(OWN_TERM).removeprefix("rico:"))[-1]


def meaning_of(word: str, ends: Ends) -> Meaning | None:
    found = type_for(word)
    if found and _ends_of(found) == ends:
        return found
    return next(iter(_meanings(False).get((squeezed(word), ends), ())), None)


def meaning_of_role(role: str, ends: Ends, is_kin: bool) -> Meaning | None:
    """A parent is a person's father or mother, and a body's superior."""
    found = _meanings(True).get((squeezed(role), ends), [])
    return found[0 if is_kin else -1] if found else None


def _ends_of(meaning: Meaning) -> Ends:
    type_, inverse = DEFAULT_TYPES[meaning[0]], meaning[1]
    domain, range_ = resource_of(type_.domain_kind), resource_of(type_.range_kind)
    return (range_, domain) if inverse else (domain, range_)


@cache
def _meanings(of_roles: bool) -> dict[tuple[str, Ends], list[Meaning]]:
    meanings: dict[tuple[str, Ends], list[Meaning]] = {}
    for name, words in (_ROLES if of_roles else _WORDS).items():
        for inverse, side in enumerate(words.split("|")):
            meaning = name, bool(inverse)
            for word in side.split():
                meanings.setdefault((squeezed(word), _ends_of(meaning)), []).append(meaning)
    return meanings
