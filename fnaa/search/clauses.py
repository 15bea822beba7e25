"""One CQL search clause, as a branch of the query tree."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fnaa.messages import Message
from fnaa.model.identifiers import key_of
from fnaa.model.words import significant
from fnaa.search import terms
from fnaa.search.diagnostics import Code, Diagnostic
from fnaa.search.indexes import Covers, Index
from fnaa.search.query import (
    AllOf,
    AnyOf,
    Clause,
    Dates,
    Identified,
    InRole,
    MaintainedBy,
    Modified,
    Not,
    OfKind,
    OfType,
    RelatedTo,
    Words,
)
from fnaa.store.indexing import HEADING_LENGTH, identifier_value
from fnaa.store.records import OPEN_END, OPEN_START, day_number

NO_MAINTAINER = "none"

_SYNONYMS = {"scr": "=", "exact": "=="}
_MODES: dict[str, Any] = {
    "=": "all",
    "all": "all",
    "any": "any",
    "adj": "adjacent",
    "==": "whole",
    "<>": "whole",
}
_ON_DATES: dict[str, Any] = {"=": "overlaps", "==": "within", "<>": "outside"} | {
    relation: relation for relation in ("within", "encloses", "<", "<=", ">", ">=")
}
RELATIONS = tuple(_MODES | _ON_DATES)

# These ask for what every search does anyway.
_ALWAYS = frozenset({"ignorecase", "ignoreaccents", "masked", "relevant", "word", "isodate"})
_ON_WORDS = frozenset({"unmasked", "fuzzy", "phonetic"})
MODIFIERS = ("fuzzy", "phonetic", "partial", "unmasked", "masked", "ignoreCase", "ignoreAccents")


def clause_for(index: Index, relation: str, modifiers: set[str], term: str) -> Clause:
    relation = _SYNONYMS.get(relation, relation)
    if relation not in RELATIONS:
        hint = Message(
            "{relation} (put a term of several words in quotation marks)", relation=relation
        )
        raise Diagnostic(Code.RELATION, hint)
    if index.covers is Covers.EVERYTHING:
        return AllOf()
    if index.covers is Covers.DATES and index.elements and _is_text(relation, term):
        index = replace(index, covers=Covers.TEXT)
    on_dates = index.covers in (Covers.DATES, Covers.MODIFIED)
    allowed = _ON_WORDS if index.covers in (Covers.NAMES, Covers.TEXT) else {"unmasked", "string"}
    for modifier in sorted(modifiers - _ALWAYS - allowed):
        if not (modifier == "partial" and relation == "within"):
            raise Diagnostic(Code.RELATION_MODIFIER, modifier)
    if relation not in (_ON_DATES if on_dates else _MODES):
        raise Diagnostic(Code.RELATION_AND_INDEX, f"{index.names[0]} {relation}")
    if not term.strip():
        raise Diagnostic(Code.EMPTY_TERM)
    if index.covers is Covers.DATES:
        return _dates("overlaps" if "partial" in modifiers else _ON_DATES[relation], term)
    if index.covers is Covers.MODIFIED:
        return _modified(relation, term)
    if index.covers in (Covers.NAMES, Covers.TEXT):
        clause = _words(index, relation, modifiers, term)
    else:
        values = term.split() if relation in ("any", "all") else [term]
        parts = tuple(_value(index, value, "unmasked" not in modifiers) for value in values)
        clause = AnyOf(parts) if relation == "any" else AllOf(parts)
    return Not(clause) if relation == "<>" else clause


def _is_text(relation: str, term: str) -> bool:
    """Whether a clause on a date element asks for its words, as `dates = reinado` does."""
    if relation not in _MODES:
        return False
    try:
        terms.span_in(term)
    except Diagnostic:
        return True
    return relation not in _ON_DATES


def _words(index: Index, relation: str, modifiers: set[str], term: str) -> Clause:
    words = terms.words_in(term, "unmasked" not in modifiers)
    mode = _MODES[relation]
    if mode in ("adjacent", "whole") and (
        any(word.first for word in words[1:]) or any(word.last for word in words[:-1])
    ):
        raise Diagnostic(Code.ANCHOR_POSITION, term)
    if not words:
        return AnyOf()
    fuzzy, phonetic = "fuzzy" in modifiers, "phonetic" in modifiers
    if fuzzy or phonetic:
        deciding = significant([word.text for word in words])
        kept = [word for word in words if word.text in deciding]
        kept[0] = kept[0]._replace(first=kept[0].first or words[0].first)
        kept[-1] = kept[-1]._replace(last=kept[-1].last or words[-1].last)
        words = tuple(kept)
    return Words(words, index.covers is Covers.NAMES, index.elements, mode, fuzzy, phonetic)


def _dates(relation: Any, term: str) -> Dates:
    earliest, latest = terms.span_in(term)
    return Dates(
        relation,
        day_number(earliest) if earliest else OPEN_START,
        day_number(latest) if latest else OPEN_END,
    )


def _modified(relation: str, term: str) -> Clause:
    if relation == "encloses":
        raise Diagnostic(Code.RELATION_AND_INDEX, "modified encloses")
    start, end = terms.moments_in(term)
    bounds = {"<": ("", start), "<=": ("", end), ">": (end, "~"), ">=": (start, "~")}
    clause = Modified(*bounds.get(relation, (start, end)))
    return Not(clause) if relation == "<>" else clause


_BY_CHOICE: dict[Covers, Callable[[str], Clause]] = {
    Covers.KIND: OfKind,
    Covers.TYPE: OfType,
    Covers.ROLE: InRole,
}


def maintained_by(term: str) -> Clause:
    """An institution's identifier, `none` or `*`. Any other text finds nothing."""
    term = term.strip().lower()
    if term in ("*", NO_MAINTAINER):
        return MaintainedBy() if term == "*" else Not(MaintainedBy())
    return MaintainedBy(key) if (key := key_of(term)) else AnyOf()


def _value(index: Index, term: str, masked: bool) -> Clause:
    if index.covers is Covers.RELATED:
        return RelatedTo(identifier_value(term))
    if index.covers is Covers.MAINTAINER:
        return maintained_by(term)
    if index.covers is Covers.IDENTIFIERS:
        # An address may well hold a question mark.
        words = terms.words_in(term, masked and "://" not in term)
        value = " ".join(word.text for word in words)[-HEADING_LENGTH:]
        return Identified(value)
    for choice in index.choices:
        if choice.lower() == term.strip().lower():
            return _BY_CHOICE[index.covers](choice)
    raise Diagnostic(
        Code.TERM_FORMAT,
        Message("{index} is one of {choices}", index=index.names[0], choices=[*index.choices]),
    )
