"""Digits that a cataloguer did not know: 18--, 17 - -, 185?, 19.., ??/03/1950.

A dash is both a blank and the sign of a range, and 185? is a decade in one heading and a doubtful
year in another. This decides which, and spells each such year as `18xx`.
"""

import re

_PART = r"(?:\d\d?(?![\d?x])|[\d?x]?[?x]|uu|__?|--)"
_YEAR_FIRST = re.compile(rf"(?<!\d)(\d{{4}})([-/.])({_PART})\2({_PART})(?![\da-z])")
_YEAR_LAST = re.compile(rf"(?<![\da-z?])({_PART})([-/.])({_PART})\2(\d{{4}})(?!\d)")
_SPACES_FOR_BOTH = re.compile(r"\A((?:ca|fl|[. ])*)(1\d(?=  )|1[3-9]) +-(1\d|20) *\Z")
_BLANKS = re.compile(
    r"(?<![\da-z])(?<!\d{4}[-/.]\d\d[-/.])(?P<digits>\d{1,3})"
    r"(?P<run>(?P<letter>[xu])(?P=letter)*(?![a-z])|[ ]?(?P<mark>[-.?_*])(?:[ ]?(?P=mark))*)"
)
_NEXT_YEAR = re.compile(r"[ -]*(?:ca?\.? ?)?(?:(\d{4})|(\d{3})(?!\d)|(\d\d?)(?= ?[-.?_xu*]))")
_YEAR_BEFORE = re.compile(r"(\d\d)\d\d[-/.]\Z")
_THREE_DIGITS = re.compile(r"(?<!\d)(\d{3})(?!\d) ?([-.?_xu*]?)")
_FOUR_PLACES = re.compile(r"[12]\d{3}|\d\d ?([-.?_xu*]) ?\1|\.{4}")
_TWO_DIGITS = re.compile(r"(?<![\d/.])\d\d?\??[ ]?-")
_LONGEST_LIFE = 150


def with_spaces_as_blanks(text: str) -> str:
    """For a text whose runs of spaces have not yet been closed up."""
    return _SPACES_FOR_BOTH.sub(r"\1\2xx-\3xx", text)


def with_blanks_spelled(plain: str, kinds: set[str]) -> str:
    """`kinds` are those of the text's words, which say what its small numbers may be."""
    plain = _YEAR_FIRST.sub(lambda f: _with_zeros(f, f[1], f[3], f[4]), plain)
    plain = _YEAR_LAST.sub(lambda f: _with_zeros(f, f[4], f[3], f[1]), plain)
    is_early = "E" in kinds or _has_early_years(plain)
    return _BLANKS.sub(lambda f: _spelled(f, is_early, kinds) or f[0], plain)


def _with_zeros(found: re.Match[str], year: str, month: str, day: str) -> str:
    # In 2.x.1850, x is October.
    if (month.isdigit() or month == "x") and day.isdigit():
        return found[0]
    return "-".join([year, *(part if part.isdigit() else "00" for part in (month, day))])


def _has_early_years(plain: str) -> bool:
    """Whether three digits are a whole year here, as in 100?-165?, and not a decade."""
    found = _THREE_DIGITS.findall(plain)
    if not found or _FOUR_PLACES.search(plain):
        return False
    numbers, marks = [int(number) for number, _ in found], [mark for _, mark in found]
    if marks[-1] not in ("?", "."):
        return not marks[-1]
    if marks[-1] == "." and (set(marks) != {"."} or not plain[0].isdigit()):
        return True  # The full stop that ends a heading.
    return (max(numbers) - min(numbers)) * 10 >= _LONGEST_LIFE or bool(_TWO_DIGITS.search(plain))


def _spelled(found: re.Match[str], is_early: bool, kinds: set[str]) -> str | None:
    digits, mark = found["digits"], found["letter"] or found["mark"]
    count, after = found["run"].count(mark), found.string[found.end() :][:16]
    following = _NEXT_YEAR.match(after)
    blanks = 4 - len(digits)
    if len(digits) == 1 and (count < 3 or digits > "2" or (following and not following[1])):
        digits, blanks = f"0{digits}", 2  # 4-- is the 400s.
    first = int(digits) * 10**blanks
    if first >= 2100 or not (first or found["digits"] == "00") or _is_month(found, int(digits)):
        return None
    if mark in "-.?":
        is_whole, has_days = count >= blanks, not kinds.isdisjoint("CGM")
        if blanks == 1 and (is_early or (digits[0] == "0" and mark != ".")):
            return None
        if has_days and blanks > 1 and following and following[1]:
            return None  # March 18--1851 May 3
        is_followed = after.lstrip(" -")[:1].isdigit() and "E" not in kinds
        if is_followed and not _may_follow(first, blanks, following):
            return None
        if not is_whole and (has_days or "E" in kinds or not _is_cut_short(found, following)):
            return None
    elif count != blanks:
        return None
    # A dash too many leaves the end open. The last blank may also serve as the range's dash.
    has_dash = mark == "-" and (count > blanks or re.match(r" ?(?:\d|ca?\b|ca?\d)", after))
    doubt = "?" * (mark == "?" and count > blanks)
    return f"{digits}{'x' * blanks}{doubt}{' -' * bool(has_dash)} "


def _is_month(found: re.Match[str], number: int) -> bool:
    """1850-11-- is a November, and 1050-11-- a life."""
    year = _YEAR_BEFORE.search(found.string[max(0, found.start() - 5) : found.start()])
    return bool(year and number <= 12 and number - int(year[1]) not in (0, 1))


def _may_follow(first: int, blanks: int, following: re.Match[str] | None) -> bool:
    """Whether the number after some blanks can be a year that ends what they began."""
    if not following:
        return False
    year, short, century = following.groups()
    if century:
        later = int(century) * 100 + 99
    else:
        later = int(year or short) * (10 if short and first >= 1000 else 1)
    return first <= later and (blanks > 1 or later <= first + _LONGEST_LIFE + 99 * bool(century))


def _is_cut_short(found: re.Match[str], following: re.Match[str] | None) -> bool:
    """A century with one blank for two: 18-, 17 -1814. Not a day, nor the month in 12-1290."""
    digits, before = found["digits"], found.string[: found.start()]
    if len(digits) != 2 or found["mark"] == "." or digits < "10":
        return False
    if following:
        century = (following[1] or following[2] or following[3])[:2]
        is_apart = digits > "12" or found["run"][0] == " "
        is_first = not any(map(str.isdigit, before[-4:]))
        return (
            is_first
            and is_apart
            and int(century) - int(digits) in (0, 1)
            and bool(_FOUR_PLACES.search(found.string, found.end(), found.end() + 16))
        )
    return digits > "12" and not re.search(r"(?<!\d)\d\d?[-/.]\Z", before[-4:])
