"""A second year that gives only its last figures, where these look like something else."""

import re

_THREE_FIGURES = re.compile(r"(?<!\d)(1\d{3})(\??(?: ?/ ?| o[ur]? ))(\d{3})(?!\d)")
_TWO_FIGURES = re.compile(r"(?<![\d/])(\d{4})-(\d\d)(?![\da-z]|[-/.]\d\d?(?!\d))")
_YEAR_ACROSS_TWO = re.compile(
    r"\b(?:lec?tivos?|escolar(?:es)?|economicos?|academicos?|gerencias?|scolaire|school)\b"
)
_CENTURY_AT_END = re.compile(r"(?<![\d/])(1[3-9])(\d\d)\?? ?- ?(\d\d)\Z")


def with_years_in_full(plain: str) -> str:
    """For a text in small letters and without accents."""
    plain = _THREE_FIGURES.sub(_second_reading, plain)
    return _CENTURY_AT_END.sub(_with_blanks, _with_school_years(plain))


def _second_reading(found: re.Match[str]) -> str:
    """1599/600 has no year 600."""
    whole = int(found[3]) + 1000
    return f"{found[1]}{found[2]}{whole}" if 0 < whole - int(found[1]) <= 100 else found[0]


def _with_school_years(plain: str) -> str:
    """1911-12 is a December, unless a word or a neighbour such as 1912-13 says otherwise."""
    pairs = [(int(year), int(ending)) for year, ending in _TWO_FIGURES.findall(plain)]
    if not pairs or any((year + 1) % 100 != ending for year, ending in pairs):
        return plain
    may_be_months = [1 <= ending <= 12 for _, ending in pairs]
    if all(may_be_months) and not _YEAR_ACROSS_TWO.search(plain):
        return plain
    if all(ending > 12 for _, ending in pairs):
        return plain
    return _TWO_FIGURES.sub(r"\1/\2", plain)


def _with_blanks(found: re.Match[str]) -> str:
    """1875-19 has lost the spaces that stood for its last two figures."""
    century, year, ending = map(int, found.groups())
    return found[0] + "xx" * (ending < year and ending - century in (0, 1))
