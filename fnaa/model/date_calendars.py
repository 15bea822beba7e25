"""Other ways to count years: before Christ, the Era of Caesar and the French Republic's.

Julian days are taken as they were written, as archives do.
"""

import re
from datetime import date, timedelta

from fnaa.model.date_words import Point, Token

REPUBLIC = "REPUBLIC"
CONVERTED = (REPUBLIC, "CAESAR", "ERA")
"""The eras whose dates are often followed by ours, in parentheses."""

_LAST_YEAR = 2999
_CAESAR_AHEAD = 38
# Portugal left it in 1422, last of all. Later scribes wrote "era" for the year of Christ.
_LAST_OF_CAESAR = 1460
_REPUBLIC_BEGAN, _REPUBLIC_ENDED = date(1792, 9, 22), date(1805, 12, 31)
_LAST_OF_REPUBLIC = 14
_NUMBERS = frozenset("YNXnA")
_DAY = re.compile(r"n(?=[-/]?M)|(?<=M)n(?=,?[nY])|(?<=YM)n|(?<=[nY],M,)n")
_EARLY_LIFE = re.compile(r"n-[nY]")


def with_eras(tokens: list[Token]) -> list[Token] | None:
    """The tokens with no E, G, V or R left, each number knowing its era. None if that is unsure."""
    kinds = "".join(token.kind for token in tokens)
    if "G" in kinds or "V" in kinds:
        tokens = _in_republic(tokens, has_era="E" in kinds)
    if "R" in kinds:
        # A Roman numeral is a century where centuries are spoken of, and otherwise a month.
        if "C" not in kinds and any(t.kind == "R" and t.number > 12 for t in tokens):
            return None
        roman = "n" if "C" in kinds else "M"
        tokens = [token._replace(kind=roman) if token.kind == "R" else token for token in tokens]
    if "E" in kinds:
        return _under_their_eras(tokens)
    # Without its doubt, "ca. 55-120" could be pages.
    if _EARLY_LIFE.fullmatch(kinds) and tokens[0].doubt and 21 < tokens[2].number < 200:
        return _with_small_years(tokens)
    return tokens


def _in_republic(tokens: list[Token], has_era: bool) -> list[Token]:
    result = []
    for previous, token in zip([Token(""), *tokens], tokens, strict=False):
        is_year = token.kind == "R" or (previous.kind, token.kind) == ("V", "n")
        if is_year and not has_era:
            result.append(token._replace(kind="Y", era=REPUBLIC))
        elif token.kind == "G":
            result.append(token._replace(kind="M", era=REPUBLIC))
        elif token.kind != "V":
            result.append(token)
    return result


def _under_their_eras(tokens: list[Token]) -> list[Token] | None:
    """An era after a date covers those before it too. One in front reaches to the next comma."""
    result: list[Token] = []
    ahead, is_fresh, settled = "", False, 0
    for token, following in zip(tokens, [*tokens[1:], Token("")], strict=True):
        if token.kind != "E":
            ahead = "" if token.kind == "," else ahead
            result.append(token._replace(era=token.era or ahead))
            if is_fresh:
                is_fresh, settled = False, len(result)
        elif following.kind in _NUMBERS:
            ahead, is_fresh = token.era, True
        elif result and result[-1].kind not in "-/&|":
            if result[-1].kind == ",":
                result.pop()
            # "Era de 1350 (era de César)" names it twice.
            settled = min(settled, len(result) - 1)
            result[settled:] = [other._replace(era=token.era) for other in result[settled:]]
            result[-1:] = [last._replace(doubt=last.doubt + token.doubt) for last in result[-1:]]
            ahead, settled = "", len(result)
        else:
            return None
    result = _with_small_years(result)
    # In "100 a.C.-44", the end could be on either side of the year 1.
    before = [t.number for t in result if t.era == "BC" and t.kind in _NUMBERS]
    unmarked = [t.number for t in result if not t.era and t.kind in "Yn"]
    return None if before and unmarked and min(unmarked) <= before[-1] else result


def _with_small_years(tokens: list[Token]) -> list[Token]:
    """Beside an era, a small number that is no day is a year."""
    kinds = "".join(token.kind for token in tokens)
    if "C" in kinds or "F" in kinds or any(token.era in CONVERTED for token in tokens):
        return tokens
    days = {found.start() for found in _DAY.finditer(kinds)}
    result = list(tokens)
    for place, token in enumerate(tokens):
        if token.kind == "n" and place not in days:
            result[place] = token._replace(kind="Y", number=_in_full(token, result[:place][-2:]))
    return result


def _in_full(year: Token, before: list[Token]) -> int:
    """A year may give only the figures that change: 322/1 BC, AD 1914-18."""
    if len(before) < 2 or before[0].kind != "Y" or before[0].era != year.era:
        return year.number
    earlier = before[0].number
    whole: int = earlier - earlier % 10 ** len(str(year.number)) + year.number
    if year.era == "BC":
        return whole if before[1].kind in "/|" and abs(whole - earlier) <= 5 else year.number
    return whole


def in_common_era(point: Point) -> Point | None:
    """With ISO 8601's year, in which 0 is 1 BC. None for a date that its calendar never had."""
    if point.era == "BC":
        return point._replace(year=2 - point.year - point.years)
    if point.era == REPUBLIC:
        return _from_republic(point)
    if point.era in CONVERTED:
        is_possible = point.year > _CAESAR_AHEAD and point.year <= (
            _LAST_OF_CAESAR if point.era == "ERA" else _LAST_YEAR
        )
        return point._replace(year=point.year - _CAESAR_AHEAD) if is_possible else None
    return point if point.year <= _LAST_YEAR else None


def _from_republic(point: Point) -> Point | None:
    """Twelve months of thirty days, and five days more, or six in the years III, VII and XI."""
    if point.year > _LAST_OF_REPUBLIC or point.years > 1 or point.months > 1:
        return None
    first, beyond = (
        _REPUBLIC_BEGAN + timedelta(365 * (year - 1) + year // 4)
        for year in (point.year, point.year + 1)
    )
    if point.month:
        first += timedelta(30 * (point.month - 1))
        beyond = min(beyond, first + timedelta(30))
    else:
        beyond = min(beyond, _REPUBLIC_ENDED + timedelta(1))
    days = (beyond - first).days
    if point.day > days:
        return None
    if point.day:
        first, days = first + timedelta(point.day - 1), 1
    return point._replace(year=first.year, month=first.month, day=first.day, days=days)
