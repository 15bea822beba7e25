"""How alike two names are, and whether their dates confirm it."""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import OSA

from fnaa.model.dates import ImpossibleDate, Span, UnreadableDate, read_span, year_of
from fnaa.model.sounds import sounds_of
from fnaa.model.words import PARTICLES, significant, split_dates, words_of

EXACT = 0.95
"""The least score of an exact match. No loose match reaches it."""

_BEST_LOOSE = 0.88
_TITLES = frozenset(
    words_of(
        "dom dona frei fr padre pe soror irmã são santo dr doutor prof eng sr sir rei rainha "
        "infante infanta príncipe princesa duque duquesa marquês marquesa conde condessa visconde "
        "viscondessa barão baronesa bispo cardeal general"
    )
)
_ORDINAL = re.compile(r"\b\d{1,2}\s*\.?\s*[ºª°]")
_QUALIFIER = re.compile(
    r"\([^)]*\)|\[[^]]*\]|, (?:rei|rainha|infant[ea]|imperador|imperatriz|papa)\b[^,]*", re.I
)
_NUMERAL = re.compile(r"\d+|[ivx]{2,}")
_JOINED = re.compile(r"(?:dela|des|de|du|le|la|van|d(?=[aeiou]))(.{4,})")
_SMALL_WORDS = PARTICLES | set(words_of("a o as os ao em na no para et les pour of the and for"))

Weigh = Callable[[str], float]


class Name(NamedTuple):
    """`words` are in spoken order, without particles, titles or dates."""

    words: tuple[str, ...]
    qualifiers: frozenset[str]
    dates: str
    acronyms: tuple[str, ...]


class Years(NamedTuple):
    first: int | None
    last: int | None

    @classmethod
    def of(cls, span: Span) -> "Years":
        return cls(*(year_of(day) if day else None for day in span))


def acronyms_of(words: list[str]) -> list[str]:
    """The initials of the whole name, then of its endings: a body comes after its superiors."""
    initials = "".join(w[0] for w in words if w.isalpha() and w not in _SMALL_WORDS)
    endings = [initials[-size:] for size in range(3, min(len(initials), 8))]
    return [initials][: 3 <= len(initials) <= 12] + endings * (len(initials) > 4)


@lru_cache(maxsize=5_000)
def parse_name(text: str) -> Name:
    bare, dates = split_dates(" ".join(text.split())[:400])
    qualifiers = frozenset(significant(words_of(" ".join(_QUALIFIER.findall(bare)))))
    bare = _ORDINAL.sub(" ", _QUALIFIER.sub(" ", bare)).strip() or bare
    parts = bare.split(",")
    words = significant(words_of(" ".join([*parts[1:2], parts[0], *parts[2:]])))
    untitled = tuple(word for word in words if word not in _TITLES)
    return Name(untitled or tuple(words), qualifiers, dates, tuple(acronyms_of(words_of(bare))))


def readings(text: str, is_known: Callable[[str], object]) -> list[Name]:
    """The name, and the name with a particle joined or parted: Dantas and d'Antas."""
    name, written = parse_name(text), words_of(text[:400])
    swaps = [
        (word, particle + word) for particle, word in pairwise(written) if particle in PARTICLES
    ]
    swaps += [(word, found[1]) for word in name.words if (found := _JOINED.fullmatch(word))]
    others = [
        name._replace(words=tuple(new if word == old else word for word in name.words))
        for old, new in swaps[:6]
        if old in name.words and is_known(new)
    ]
    return [name, *others[:2]]


def years_in(text: str) -> Years | None:
    try:
        span = read_span(text)
    except (UnreadableDate, ImpossibleDate):
        return None
    return Years.of(span) if any(span) else None


@lru_cache(maxsize=50_000)
def _word_likeness(word: str, other: str) -> float:
    if word == other:
        return 1
    if _NUMERAL.fullmatch(word) or _NUMERAL.fullmatch(other):
        return 0
    shorter, longer = sorted((word, other), key=len)
    if len(shorter) == 1:
        return 0.7 * longer.startswith(shorter)
    if not set(sounds_of(word)).isdisjoint(sounds_of(other)):
        return 0.95
    # Paulo and Paula differ by one letter, and are two people.
    is_gender = word[:-1] == other[:-1] or longer == shorter + "a"
    if len(shorter) > 3 and not is_gender and OSA.distance(word, other) <= 1 + (len(shorter) > 8):
        return 0.8
    return 0


def compare_names(name: Name, other: Name, weigh: Weigh) -> tuple[float, list[str]]:
    """A score up to `EXACT`, and the reasons. Rare words weigh more than common ones."""
    if not (name.words and other.words):
        return 0, []
    differs = name.qualifiers and other.qualifiers and name.qualifiers != other.qualifiers
    if (
        sorted(name.words) == sorted(other.words)
        and not differs
        and name.words[0] == other.words[0]
    ):
        return EXACT, ["same name"]
    for short, long in ((name, other), (other, name)):
        if len(short.words) == 1 and short.words[0] in long.acronyms:
            return 0.65 if short.words[0] == long.acronyms[0] else 0.55, ["acronym"]
    pairs = _aligned(name.words[:20], other.words[:20])
    if not any(min(len(name.words[a]), len(other.words[b])) > 1 for a, b, _ in pairs):
        return 0, []
    shares = [
        sum(weigh(words[pair[:2][side]]) * pair[2] for pair in pairs) / sum(map(weigh, words))
        for side, words in enumerate((name.words, other.words))
    ]
    # One name lying within the other counts for most: catalogues drop names, and seldom swap them.
    score = _BEST_LOOSE * (0.65 * max(shares) + 0.35 * min(shares))
    shorter = min(len(name.words), len(other.words))
    reasons = [
        "similar spelling"
        if len(pairs) == len(name.words) == len(other.words)
        else "one name within the other"
        if len(pairs) == shorter
        else "shared words"
    ]
    if pairs[0][:2] != (0, 0):
        score *= 0.85
        reasons.append("begins differently")
    if [pair[1] for pair in pairs] != sorted(pair[1] for pair in pairs):
        score *= 0.92
        reasons.append("different order")
    if len(pairs) == 1 < max(len(name.words), len(other.words)):
        score *= 0.8
        reasons.append("one word only")
    if differs:
        score *= 0.85
        reasons.append("different qualifiers")
    return score, reasons


def resembles(text: str, other: str) -> bool:
    """Enough to confirm an identifier, and far from enough by itself."""
    return compare_names(parse_name(text), parse_name(other), lambda _: 1)[0] >= 0.5


def _aligned(words: tuple[str, ...], others: tuple[str, ...]) -> list[tuple[int, int, float]]:
    """Each word paired with at most one other, the best pairs first."""
    options = [
        (-likeness, a, b)
        for a, word in enumerate(words)
        for b, other in enumerate(others)
        if (likeness := _word_likeness(word, other))
    ]
    pairs: list[tuple[int, int, float]] = []
    for negated, a, b in sorted(options):
        if all(a != pair[0] and b != pair[1] for pair in pairs):
            pairs.append((a, b, -negated))
    return sorted(pairs)


def with_dates(score: float, years: Years | None, other: Years | None) -> tuple[float, list[str]]:
    """A single year may be a birth, a death or any year of a life."""
    if not (years and other):
        return score, []
    is_point = years.first == years.last or other.first == other.last
    gaps = [abs(a - b) for a, b in zip(years, other, strict=True) if a and b][
        : 1 if is_point else 2
    ]
    if not gaps:
        return score, []
    if max(gaps) <= 1:
        ceiling = 0.99 if score >= EXACT else EXACT - 0.01
        return score + (ceiling - score) * min(0.7, 1.3 * score) * (0.6 if max(gaps) else 1), [
            "dates agree"
        ]
    if min(gaps) == 0 or max(gaps) <= 5:
        return score * 0.92, ["dates nearly agree"]
    start, other_start = years.first or 0, other.first or 0
    overlap = start <= (other.last or other_start + 90) and other_start <= (
        years.last or start + 90
    )
    if overlap and is_point:
        return score * 0.7, ["dates overlap"]
    return score * (0.5 if overlap else 0.35), ["dates differ"]
