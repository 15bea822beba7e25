"""Looking up a term, however another system or a person wrote it."""

from collections.abc import Mapping

from fnaa.model.words import squeezed


class Terms:
    """From each term to the other words for it, which have commas between them."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self._meanings = {
            squeezed(word): term
            for term, others in words.items()
            for word in (term, *others.split(","))
            if word
        }

    def meaning_of(self, text: str) -> str | None:
        """Case, accents, spaces and punctuation make no difference."""
        return self._meanings.get(squeezed(text))
