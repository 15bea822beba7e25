"""Finding phrases in a text, whatever its case, accents and punctuation, and blanking them."""

import re
from collections.abc import Iterable
from typing import Any

from fnaa.model.words import fold, words_of

BLANK = "[erased]"
_WORD = re.compile(r"(?:[^\W_]|[\u0300-\u036f])+")


class Phrases:
    def __init__(self, texts: Iterable[str]) -> None:
        self.folded = {fold(text) for text in texts} - {""}
        self._by_word: dict[str, list[str]] = {}
        for phrase in sorted(self.folded, key=len, reverse=True):
            self._by_word.setdefault(max(phrase.split(), key=len), []).append(phrase)

    def found_in(self, text: str) -> list[str]:
        words = words_of(text)
        if not (likely := self._by_word.keys() & words):
            return []
        whole = f" {' '.join(words)} "
        return [p for word in likely for p in self._by_word[word] if f" {p} " in whole]

    def blanked(self, value: Any) -> Any:
        """A text, or all the texts in a JSON value."""
        if isinstance(value, dict):
            return {name: self.blanked(inner) for name, inner in value.items()}
        if isinstance(value, list):
            return [*map(self.blanked, value)]
        if isinstance(value, str):
            for phrase in sorted(self.found_in(value), key=len, reverse=True):
                value = _blanked(value, phrase.split())
        return value


def _blanked(text: str, phrase: list[str]) -> str:
    places = [(word, found) for found in _WORD.finditer(text) for word in words_of(found[0])]
    words, pieces, done = [word for word, _ in places], [], 0
    for at, (word, found) in enumerate(places):
        if word == phrase[0] and found.start() >= done and words[at : at + len(phrase)] == phrase:
            pieces += [text[done : found.start()], BLANK]
            done = places[at + len(phrase) - 1][1].end()
    return "".join(pieces) + text[done:]
