"""What each family's codes, and cataloguers' words, say that a related entity is to this one."""

import re
from typing import NamedTuple

from fnaa.formats.rdf.syntaxes import PREFIXES
from fnaa.formats.source_dates import span_or_none
from fnaa.formats.writing import Link
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.relationship_words import type_for
from fnaa.model.words import fold

Meaning = tuple[str, bool]
"""A type of relationship, and whether this record is its range."""

ASSOCIATED: Meaning = ("isAssociatedWith", False)


class Wording(NamedTuple):
    """`label` says what the other is. `words` are those of RDA, the GND and French libraries."""

    label: str
    ric_o: str = ""
    marc_21: str = "r"
    unimarc: str = "z"
    words: str = ""


# fmt: off
WORDINGS: dict[Meaning, Wording] = {
    ("isSubordinateOf", False): Wording(
        "Hierarchical superior", "isOrWasSubordinateTo", "t", "xxxq",
        "adue, hierarchicalSuperior, hierarchicalSuperiorOfTheCorporateBody"),
    ("isSubordinateOf", True): Wording(
        "Hierarchical subordinate", "hasOrHadSubordinate", "r", "xxxp", "hierarchicalSubordinate"),
    ("isSuccessorOf", False): Wording(
        "Predecessor", "isSuccessorOf", "a", "a",
        "vorg, precedingCorporateBody, mergee, component of merger, predecessor of split"),
    ("isSuccessorOf", True): Wording(
        "Successor", "hasSuccessor", "b", "b",
        "nach, succeedingCorporateBody, product of merger, product of split"),
    ("isChildOf", False): Wording("Parent", "isChildOf", "r", "xxxg", "father, mother, pai, mãe"),
    ("isChildOf", True): Wording("Child", "hasChild", "r", "xxxh", "son, daughter, filho, filha"),
    ("isSpouseOf", False): Wording("Spouse", "hasOrHadSpouse", "r", "xxxe", "husband, wife"),
    ("isSiblingOf", False): Wording("Sibling", "hasSibling", "r", "xxxj", "brother, sister"),
    ("isRelativeOf", False): Wording(
        "Relative", "hasFamilyAssociationWith", words="bezf, familialRelationship"),
    ("isMemberOf", False): Wording(
        "Member of", "isOrWasMemberOf", "r", "xxxl", "corporate body, family, membre de"),
    ("isMemberOf", True): Wording(
        "Member", "hasOrHadMember", "r", "xxxk", "family member, a pour membre"),
    ("isSameEntityAs", False): Wording("Same entity", "isEquivalentTo"),
    ("isHierarchicallyRelatedTo", False): Wording("In a hierarchy with"),
    ("isTemporallyRelatedTo", False): Wording("In succession with"),
    ASSOCIATED: Wording("Associated with", "isAgentAssociatedWithAgent"),
}
# fmt: on
_MEANINGS = {
    fold(word): meaning
    for meaning, wording in WORDINGS.items()
    for word in filter(None, (wording.label, *wording.words.split(",")))
}
_OF_URI = {PREFIXES["rico"] + w.ric_o: meaning for meaning, w in WORDINGS.items() if w.ric_o}
_DATED = re.compile(r"(.*?) ?\(([^()]+)\)")


def _between_entities(meaning: Meaning | None) -> Meaning | None:
    type_ = meaning and DEFAULT_TYPES[meaning[0]]
    is_one = type_ and type_.domain_kind == type_.range_kind == PRODUCING_ENTITIES.name
    return meaning if is_one else None


def meaning_of_code(code: str) -> Meaning | None:
    """Of a `$4`: a URI, a code, or the name of one of our types."""
    last = re.split("[#/]", code)[-1]
    return _OF_URI.get(code) or _between_entities(type_for(code)) or _MEANINGS.get(fold(last))


def meaning_of_label(label: str) -> Meaning | None:
    if known := _MEANINGS.get(fold(label)):
        return known
    # A bare noun says what the other is, so it is read backwards.
    if noun := _between_entities(type_for(f"{label} of")):
        return noun[0], not (noun[1] or DEFAULT_TYPES[noun[0]].symmetric)
    return _between_entities(type_for(label)) if " " in label else None


def wording_of(link: Link) -> Wording:
    meaning = (link.type.name, link.inverse and not link.type.symmetric)
    return WORDINGS.get(meaning) or Wording(link.type.label(inverse=link.inverse))


def uri_of(wording: Wording) -> str:
    return wording.ric_o and PREFIXES["rico"] + wording.ric_o


def phrase(label: str, dates: str | None = None) -> str:
    """An instruction phrase, such as `Pseudonym (1914-1935):`. No subfield is for those dates."""
    words = f"{label} ({dates})".strip() if dates and span_or_none(dates) else label
    return words and f"{words}:"


def label_and_dates(instruction: str) -> tuple[str, str]:
    words = instruction.rstrip(": \u00a0")
    found = _DATED.fullmatch(words)
    return (found[1], found[2]) if found and span_or_none(found[2]) else (words, "")
