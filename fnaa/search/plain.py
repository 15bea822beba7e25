"""Plain words as a query. Whatever is typed, there is no syntax error."""

import re
from dataclasses import replace

from fnaa.model.words import significant, words_of
from fnaa.search import diagnostics
from fnaa.search.query import AllOf, AnyOf, Clause, Identified, Word, Words
from fnaa.store.indexing import identifier_value

_PHRASE = re.compile(r'["“«]([^"“”«»]*)["”»]')
_CODE = re.compile(r"\s*(?:\w+/[^/]+/|(?:[^\W_]+[-_.]){3}\w)")
"""In a reference code such as PT/TT/DP/D, the last letter is no particle."""
_MOST_PHRASES = 5


def plain_words(text: str) -> list[str]:
    """The words that decide a match. Those past the limit are dropped, not refused."""
    words = words_of(text := text[: diagnostics.QUERY_LENGTH])
    return (words if _CODE.match(text) else significant(words))[: diagnostics.LOOSE_WORDS]


def parse(text: str, similar: bool = False) -> Clause:
    """All the words, anywhere; or the whole text as an identifier.

    Quotation marks make a phrase, and a final `*` a prefix.
    """
    if not (words := [*map(Word, plain_words(text))]):
        return AnyOf() if text.strip(" *") else AllOf()
    if text.rstrip().endswith("*"):
        words[-1] = Word(words[-1].text + "*")
    anywhere = Words(tuple(words), in_names=False, fuzzy=similar, phonetic=similar)
    phrases = [
        replace(anywhere, words=tuple(map(Word, found[: diagnostics.LOOSE_WORDS])), mode="adjacent")
        for phrase in _PHRASE.findall(text[: diagnostics.QUERY_LENGTH])[:_MOST_PHRASES]
        if len(found := words_of(phrase)) > 1
    ]
    clause = AllOf((anywhere, *phrases)) if phrases else anywhere
    may_be_code = any(c.isdigit() or c == "/" for c in text[: diagnostics.QUERY_LENGTH])
    return AnyOf((clause, Identified(identifier_value(text)))) if may_be_code else clause


def being_typed(text: str) -> Clause:
    """The names that what has been typed so far could become."""
    *done, last = words_of(text[:200])[:10] or [""]
    words = [*(word for word in done if word in significant([*done, last])), last + "*"]
    return Words(tuple(map(Word, words)), in_names=True) if last else AnyOf()
