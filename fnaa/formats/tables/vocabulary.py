"""What an everyday header may mean, from `headers.toml`."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from fnaa.model.words import squeezed, words_of

_CAMEL = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[^\W\d])(?=\d)")
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\n.*|^\s*(?:dc|dcterms)[:.]", re.DOTALL)
_PLURALS = (("", ""), ("s", ""), ("es", ""), ("oes", "ao"), ("ais", "al"), ("x", ""))
_KEY = re.compile(r"([^/#]*)(?:/([^#]*))?(?:#(\d))?")
_LONGEST_RUN = 40
_SAFE_TO_GUESS = ("surname", "forename", "history", "description", "functionsOccupationsActivities")
"""A wrong date or identifier would do harm, and an unknown kind of note may be private."""

Words = frozenset[str]


class Meaning(NamedTuple):
    """`section` is the table of `headers.toml` that gives it. `rank` is a name column's."""

    target: str
    type: str = ""
    section: str = ""
    rank: int = 0
    is_guess: bool = False
    part: str = ""
    """`day` or `month`, where a date is spread over columns."""


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("headers.toml").read_text(encoding="utf-8"))


def _listed(text: str) -> list[str]:
    return [phrase.strip() for phrase in text.split(",")]


@cache
def _same() -> dict[str, str]:
    """Each word with the one that stands for it. A small word has none."""
    found = {squeezed(word): "" for word in _listed(_data()["small"])}
    for first, others in _data()["same"].items():
        found |= dict.fromkeys(map(squeezed, (first, *_listed(others))), first)
    return found


@lru_cache(maxsize=4096)
def _standing_for(word: str) -> str:
    for plural, singular in _PLURALS:
        stem = word.removesuffix(plural) + singular
        if word.endswith(plural) and stem in _same() and (not plural or len(stem) > 2):
            return _same()[stem]
    if word.endswith("oes"):
        return f"{word[:-3]}ao"
    return word.removesuffix("s") if len(word) > 3 else word


def _words(text: str) -> Words:
    """Numbers only tell repeated columns apart, or cite a rule."""
    words = words_of(_CAMEL.sub(" ", text))
    return frozenset(filter(None, (_standing_for(w) for w in words if not w.isdecimal())))


@cache
def _section(name: str) -> dict[Words | str, list[Meaning]]:
    found: dict[Words | str, list[Meaning]] = {}
    for key, phrases in _data().get(name, {}).items():
        target, type_, rank = _KEY.findall(key)[0]
        for phrase in _listed(phrases):
            meaning = Meaning(target, type_, name, int(rank or 0), phrase.startswith("?"))
            known = squeezed(phrase) if phrase.startswith("=") else _words(phrase)
            found.setdefault(known, []).append(meaning)
    return found


@cache
def _known_words() -> frozenset[str]:
    keys = (
        key
        for name in _data().keys() - {"small", "whose", "same", "beside"}
        for key in _section(name)
    )
    return frozenset(_same()).union(*(key for key in keys if not isinstance(key, str)))


def _run_apart(run: str) -> str:
    """The fewest known words that make up a header such as `datadenascimento`."""
    best: dict[int, list[str]] = {0: []}
    for end in range(1, min(len(run), _LONGEST_RUN) + 1):
        ways = [
            [*words, run[start:end]]
            for start, words in best.items()
            if end - start > 1
            and {run[start:end], run[start:end].removesuffix("s")} & _known_words()
        ]
        if ways:
            best[end] = min(ways, key=len)
    words = best.get(len(run), [])
    return " ".join(words) if sum(len(word) > 3 or word == "id" for word in words) > 1 else ""


@lru_cache(maxsize=4096)
def readings_of(header: str) -> tuple[Words, ...]:
    """Its words; then without remarks such as `(yyyy)`, run apart, and without whose it is."""
    bare = _REMARK.sub(" ", header.strip())
    texts = (header, bare, " ".join(words_of(bare)), _run_apart(squeezed(bare)))
    readings = [*map(_words, texts), _words(bare) - _whose()]
    return (*dict.fromkeys(filter(None, readings)),)


@cache
def _whose() -> Words:
    return _words(_data()["whose"])


def likely_meanings_in(sections: tuple[str, ...], header: str) -> list[Meaning]:
    """Without the one word that is unknown, as in `Biografia resumida`."""
    words = _words(_REMARK.sub(" ", header))
    if len(words - _known_words()) != 1:
        return []
    found = _looked_up(sections, words & _known_words())
    return [one._replace(is_guess=True) for one in found[:1] if one.target in _SAFE_TO_GUESS]


def meanings_in(sections: tuple[str, ...], header: str) -> list[Meaning]:
    """Those of the first reading that has any, in the order of the sections."""
    spelt = squeezed(header)
    for words in readings_of(header):
        if found := _looked_up(sections, spelt, words):
            return found
        if len(parts := words & {"day", "month"}) == 1:
            whole = _looked_up(sections, words - parts | {"date"})
            if dates := [one for one in whole if one.target.partition(".")[0] == "dates"]:
                return [one._replace(part=min(parts)) for one in dates]
    return []


def _looked_up(sections: tuple[str, ...], *keys: Words | str) -> list[Meaning]:
    return [one for name in sections for key in keys for one in _section(name).get(key, ())]


def in_company(headers: list[str]) -> list[str]:
    """Each header, or the word that it stands for beside the others, after `?` if a guess."""
    spelt = [*map(squeezed, headers)]
    others: dict[str, str] = {}
    for company, words in _data()["beside"].items():
        if company in spelt:
            others = words | others
    return [others.get(word, header) for word, header in zip(spelt, headers, strict=True)]
