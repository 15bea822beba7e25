"""The words in the registry that a typed word may have meant."""

from fnmatch import fnmatchcase

from rapidfuzz import process
from rapidfuzz.distance import OSA
from sqlalchemy import Connection

from fnaa.model.sounds import sound_alike, sounds_of
from fnaa.search.query import Word, Words
from fnaa.store import vocabulary

FARTHEST = 2
_MOST_SPELLINGS = 500


def tolerance(word: str) -> int:
    """How many typing errors a word may have. A swap of two letters counts as one."""
    if len(word) < 3 or not word.isalpha():
        return 0
    return 1 if len(word) < 6 else FARTHEST


def _within(connection: Connection, column: str, text: str, errors: int) -> dict[str, int]:
    if not errors:
        return {}
    lengths = range(len(text) - errors, len(text) + errors + 1)
    choices = vocabulary.of_lengths(connection, column, lengths)
    found = process.extract(text, choices, scorer=OSA.distance, score_cutoff=errors, limit=None)
    return {choice: int(distance) for choice, distance, _ in found}


def near(
    connection: Connection,
    word: str,
    fuzzy: bool,
    phonetic: bool,
    most: int | None = _MOST_SPELLINGS,
) -> dict[str, int]:
    """Each spelling with its distance: 0 for the word itself, 1 for the same sound or one error."""
    found = _within(connection, "word", word, tolerance(word)) if fuzzy else {}
    if phonetic:
        sounds = sounds_of(word)
        if fuzzy:
            # An old spelling with a typing error in it.
            errors = min(tolerance(word), 1)
            close = {s for sound in sounds[:2] for s in _within(connection, "sound", sound, errors)}
            found = dict.fromkeys(vocabulary.with_sounds(connection, close), FARTHEST) | found
        found |= dict.fromkeys(vocabulary.with_sounds(connection, sounds), 1)
    found[word] = 0
    return dict(sorted(found.items(), key=lambda item: (item[1], item[0]))[:most])


def stands_for(clause: Words, typed: Word, word: str) -> bool:
    """Whether one of a clause's words matches this one, for highlighting."""
    if typed.is_masked:
        return fnmatchcase(word, typed.text)
    if clause.phonetic and sound_alike(typed.text, word):
        return True
    return OSA.distance(typed.text, word) <= (tolerance(typed.text) if clause.fuzzy else 0)
