"""A cell's value as its number format shows it.

Dates are given in ISO 8601, at the precision shown, so that no order of day and month can mislead.
"""

import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import Self

_PIECE = re.compile(r'"([^"]*)"?|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(.)', re.DOTALL)
_CLOCK = re.compile(r"h+\W*m{1,2}(?!m)|m{1,2}\W*s+|am/pm|a/p")
_GENERAL = re.compile("general", re.IGNORECASE)
_WIDE = Context(prec=700, rounding=ROUND_HALF_UP)

_Pieces = list[tuple[str, bool]]
"""Each character or literal of a format, and whether it is a literal."""


class Formatted(str):
    """What a cell shows, where that is not the value that it holds."""

    stored: str

    @classmethod
    def of(cls, text: str, stored: str) -> str:
        if text == stored:
            return text
        cell = cls(text)
        cell.stored = stored
        return cell


class Faulty(str):
    """A cell with an error, such as `#REF!`, which counts as empty.

    `error` is empty for a formula that was saved without its result.
    """

    error: str

    @classmethod
    def of(cls, error: str) -> Self:
        cell = cls()
        cell.error = error
        return cell


class Merged(str):
    """The text of a merged cell, in a row below its first."""


def shown(value: object, number_format: str | None, is_from_calc: bool = False) -> str:
    if value is None or isinstance(value, str):
        return (value or "").replace("_x000D_", "\r")
    if isinstance(value, bool):
        text = str(value).upper()
    elif isinstance(value, date):
        text = _date(in_calc(value) if is_from_calc else _plain(value), number_format or "")
    elif isinstance(value, int | float):
        text = _number(value, number_format or "")
    else:
        text = _duration(value) if isinstance(value, timedelta) else _plain(value)
    return Formatted.of(text, _plain(value))


def _plain(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time.min:
        value = value.date()
    if isinstance(value, date):
        return value.isoformat()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _duration(value: timedelta) -> str:
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[_Pieces]:
    """Those for positive numbers, negative ones and zero."""
    sections: list[_Pieces] = [[]]
    for found in _PIECE.finditer(_GENERAL.sub("@", number_format[:255])):
        if found[4] == ";":
            sections.append([])
        elif text := found[4] or found[1] or found[2] or found[3]:
            sections[-1].append((text, not found[4]))
    return sections


def _codes(pieces: _Pieces) -> str:
    return "".join(text for text, is_literal in pieces if not is_literal).lower()


def in_calc(value: date) -> str:
    """A day as LibreOffice shows it: Julian before the reform, and with no 29 February 1900."""
    day = date(value.year, value.month, value.day)
    if date(1900, 1, 1) <= day < date(1900, 2, 28):
        return _plain(value - timedelta(1))
    return julian(day) or _plain(value)


def julian(day: date) -> str:
    """Empty from 15 October 1582 on."""
    if day >= date(1582, 10, 15):
        return ""
    # Counted in years that begin on 1 March, so that the leap day comes last.
    year, rest = divmod(4 * (day.toordinal() + 307) + 3, 1461)
    month, rest = divmod(5 * (rest // 4) + 2, 153)
    return f"{year + month // 10:04}-{(month + 2) % 12 + 1:02}-{rest // 5 + 1:02}"


def _date(whole: str, number_format: str) -> str:
    codes = _codes(_sections(number_format)[0])
    calendar = _CLOCK.sub("", codes)
    if "y" in calendar and "d" not in calendar:
        return whole[: 7 if "m" in calendar else 4]
    return whole if "h" in codes else whole[:10]


def _number(value: float, number_format: str) -> str:
    """Thousands are not set apart: the mark for that depends on who opens the file."""
    general = str(value) if isinstance(value, int) else f"{value:.15g}"
    if not (number := Decimal(general)).is_finite():
        return general
    general, sections = f"{number:f}", _sections(number_format)
    if re.search(r"\[[<>=]", number_format):
        return general
    place = 1 if value < 0 else 2 if value == 0 else 0
    pieces = sections[place if place < len(sections) else 0]
    codes, sign = _codes(pieces), "-" * (value < 0)
    if "@" in codes:
        return "".join(general if piece == ("@", False) else piece[0] for piece in pieces)
    if not re.search("[0#?]", codes) or re.search(r"e[+-]|[#?] ?/", codes):
        return general
    sign = "" if place and len(sections) > 1 and pieces[0][0] in "-(" else sign
    point = pieces.index((".", False)) if "." in codes else len(pieces)
    before, after = pieces[:point], pieces[point + 1 :]
    decimals = re.sub("[^0#?]", "", _codes(after))
    number = abs(number).scaleb(2 * codes.count("%"))
    rounded = number.quantize(Decimal(1).scaleb(-len(decimals)), context=_WIDE)
    whole, _, fraction = f"{rounded:f}".partition(".")
    fraction = fraction.rstrip("0").ljust(decimals.rfind("0") + 1, "0")
    rest = "".join(text for text, is_literal in after if is_literal or text not in "0#?,")
    return (
        f"{sign}{_filled(before, whole.lstrip('0'))}{'.' * bool(fraction)}{fraction}{rest}".strip()
    )


def _filled(pieces: _Pieces, digits: str) -> str:
    """The digits go into their places from the right, and the first place takes what is left."""
    places, texts = sum(map(_codes(pieces).count, "0#?")), []
    for text, is_literal in reversed(pieces):
        if not is_literal and text in "0#?":
            places -= 1
            cut = max(len(digits) - 1, 0) if places else 0
            texts.append(digits[cut:] or "0" * (text == "0"))
            digits = digits[:cut]
        elif is_literal or text != ",":
            texts.append(text)
    return digits + "".join(reversed(texts))
