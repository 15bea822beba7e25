"""Text as search sees it: words without case, accents or punctuation."""

import re
import unicodedata

LONGEST_WORD = 80

PARTICLES = frozenset(
    {"d", "da", "das", "de", "del", "della", "der", "des", "di", "do", "dos", "du"}
    | {"e", "l", "la", "le", "van", "von", "y"}
)
"""The small words between the parts of a name, which catalogues keep, move or drop."""

# Letters that Unicode does not split into a base and an accent.
_LETTERS = {"æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d", "ł": "l", "þ": "th", "ı": "i"}


class _Folding(dict[int, str]):
    """A `str.translate` table that works out each character when it first meets it."""

    def __missing__(self, code: int) -> str:
        letters = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", chr(code)).casefold())
        folded = "".join(map(_fold_letter, letters))
        if code < 0x10000:
            self[code] = folded
        return folded


def _fold_letter(letter: str) -> str:
    category = unicodedata.category(letter)
    if category in ("Mn", "Me", "Cf"):
        return ""
    if letter in "ʼʻʹ" or not (letter.isalnum() or category == "Mc"):
        return " "
    return _LETTERS.get(letter, letter)


_FOLDING = _Folding()
_LATIN_1 = bytes(
    ord(folded) if len(folded := _FOLDING[code]) == 1 and folded.isascii() else 0
    for code in range(256)
)
"""With 0 for a character that folds to anything but one ASCII character."""
_TOO_LONG = re.compile(rf"(\S{{{LONGEST_WORD}}})\S+")


def fold_letters(text: str) -> str:
    """Folded, with a space for each mark of punctuation."""
    if text.isascii():
        return text.translate(_FOLDING)
    # Most other text is Latin-1, and bytes translate ten times as fast.
    latin = text.encode("latin-1", "ignore").translate(_LATIN_1)
    return (
        latin.decode() if len(latin) == len(text) and 0 not in latin else text.translate(_FOLDING)
    )


def words_of(text: str) -> list[str]:
    folded = fold_letters(text)
    words = folded.split()
    if len(folded) > LONGEST_WORD and words and max(map(len, words)) > LONGEST_WORD:
        return _TOO_LONG.sub(r"\1", folded).split()
    return words


def fold(text: str) -> str:
    return " ".join(words_of(text))


def squeezed(text: str) -> str:
    """Folded and with no spaces, to look up a term however it was written: `Sub-Série`."""
    return "".join(words_of(text))


def significant(words: list[str]) -> list[str]:
    """Without particles, unless nothing else is there."""
    return [word for word in words if word not in PARTICLES] or words


_BLANK_YEAR = r"\d\d(?: ?- ?-|xx|__|\?\?)"
_YEAR = rf"(?:\d{{3,4}}|\d{{1,3}}[.?-]{{1,3}}|{_BLANK_YEAR}|\.{{4}}|\?)"
_QUALIFIER = (
    r"(?:(?:ca?|fl|n|m|b|d|f|circa|depois de|antes de|ap|av|active|approximately)\.?\s*){0,2}"
)
_OR = r"(?:(?:/| o[ru] )\d{1,4})?"
_POINT = rf"\[?{_QUALIFIER}{_YEAR}(?:[-/.]\d\d(?!\d)){{0,2}}{_OR}\??\]?"
_CENTURY = r"(?:fl\. )?s[ée]c(?:ulos?|s)?\.?\s*[IVXL\d]{1,5}(?:\s*[-/]\s*[IVXL\d]{1,5})?"
_ERA = r"\?? ?(?:[ad]\. ?C|B\.C|BCE?\b|A\.D|a[vp]r?\. J\.-C)\.?"
_ANCIENT = rf"(?:{_QUALIFIER}\d{{1,4}}(?:{_ERA}|\?)?-)?{_QUALIFIER}\d{{1,4}}{_ERA}"
_DATES = (
    rf"(?:{_POINT}(?:\s*[-–—/]\s*(?:{_POINT})?)?|[-–—]\s*{_POINT}|{_CENTURY}(?:{_ERA})?|{_ANCIENT})"
)
_TRAILING_DATES = re.compile(rf"(?:[,.;(\[]\s*|\s+)(?P<dates>{_DATES})[\s.)\]]*$", re.IGNORECASE)
_NUMBERED = re.compile(r"\d{1,3}/\d{4}")
_HAS_YEAR = re.compile(
    rf"(?=\d)(?:\d{{4}}|\d{{3}}\s*[-–—]|\d\d[.-]{{2}}|{_BLANK_YEAR}|\d{_ERA})|s[ée]c", re.IGNORECASE
)


def split_dates(name: str) -> tuple[str, str]:
    """A heading without its trailing dates, and those dates: `Camões, Luís de`, `1524-1580`."""
    if not _HAS_YEAR.search(name):
        return name, ""
    found = _TRAILING_DATES.search(name, max(0, len(name) - 60))
    if not found or not _HAS_YEAR.search(found["dates"]) or _NUMBERED.match(found["dates"]):
        return name, ""
    bare = name[: found.start()].rstrip(" \u00a0\n,.;(")
    if bare.count("(") > bare.count(")"):
        bare += ")"
    return (bare, found["dates"]) if bare else (name, "")
