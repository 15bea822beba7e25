"""The words and numbers in which dates are written, cut into tokens.

A token's kind is one character, so that a date's shape can be matched as a string:

    Y  year            M  month          n  small number     N  date all in figures
    X  year with blanks                  A  a year's second reading, as in 1603/4
    C  "century"       D  "decade"       F  half, third or quarter
    f  from, born      t  to, died       b  before           a  after         w  between
    -  dash            /  slash          ,  comma            &  and           |  or
    ?  unknown or still open

`date_calendars` resolves the rest: E an era, G a Republican month, V "an", R a Roman numeral.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from fnaa.model.date_blanks import with_blanks_spelled, with_spaces_as_blanks
from fnaa.model.date_endings import with_years_in_full
from fnaa.model.date_vocabulary import WORDS, with_phrases_as_words


class Point(NamedTuple):
    """One date, as precise as it was written. It may cover several `years`, `months` or `days`."""

    year: int = 0
    month: int = 0
    day: int = 0
    years: int = 1
    months: int = 1
    days: int = 1
    doubt: str = ""
    """EDTF's marks: `~` for approximate and `?` for uncertain."""
    era: str = ""
    """The era or calendar that it was written in, if the text says."""


class Token(NamedTuple):
    kind: str
    number: int = 0
    point: Point = Point()
    doubt: str = ""
    era: str = ""


_MARKS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−⁃﹘﹣－", "-")
    | dict.fromkeys("[]\u00ad\u200b\u200e\u200f\ufeff", "")
    | dict.fromkeys(map(chr, range(0x300, 0x370)), "")
    | {"°": "o", "¿": "?"}
)
TIME = (
    r"[Tt ](?:[01]\d|2[0-4])(?::?[0-5]\d(?::?(?:[0-5]\d|60)(?:[.,]\d+)?)?)?"
    r"(?:[ ]?(?:[Zz]|[+-][01]\d(?::?[0-5]\d)?(?!\d)))?"
)
_REWRITINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<!\d)(?<!\d\.)([12])\.(\d{3})(?![\d.]\d|\d)", r"\1\2"),  # 1.850
        (r"(?<!\d)\d{3,4}\W{0,3}(?:i\. ?e\.?|isto e|alias),? ?(?=\d{4})", ""),  # A correction.
        (r"(?<=\d{4}),? (?:as )?\d\d?[:h]\d\d(?::\d\d)?(?: ?[ap]m)?\Z", ""),  # The time of day.
        (r"\A<(.*)>\Z", r"\1"),
        # Alone, -1200 is "until 1200". Before another such year, it has a minus sign.
        (r"\A-(?=\d{4}(?:-\d\d){0,2}(?:/| - )[-0]\d{3})", "−"),
        (r"(\A−.{4,13}?(?:/| - ))-", r"\1−"),
        (r"\A(ca\. )?v(\d{1,4}) ?- ?v(\d{1,4})\Z", r"\1\2-\3 bc"),  # As the GND writes them.
        (r"\A(ca\. )?v(\d\d?) ?- ?(\d\d?)\Z", r"\1\2 bc-\3 ad"),
        (r"\A0\d{3}\?? av\. j\.-c\. ?- ?0\d{3}\??\Z", r"\g<0> ad"),  # As the BnF does.
        (r"\A(\d{4}) ([01]\d) ([0-3]\d)\Z", r"\1-\2-\3"),
        (r"(?<![a-z])([cb]|ca|fl|[nmd])(?=\d)", r"\1 "),
        (r"\Aq([1-4])(?= \d{4}\Z)|(?<=\A\d{4})[- ]q([1-4])\Z", r" \1\2 quarter "),
        (r"(?<![a-z])m\.? ?([cd]{1,5})\. ?(?=[ilvx])|(?<![a-z])m\. ?(?=[cd]{2})", r"m\1"),
    )
]
_TOKEN = re.compile(
    rf"""
      (?P<signed>(?:^|(?<=[-/])|(?<=[-/a-w]\ ))(?:[-+]0|−\d)\d{{3}}
        (?:-\d\d(?!\d)){{0,2}}(?!\d))
    | (?:\d\d?[/.]\d\d?[/.])?(?P<masked>\d{{1,3}}x+)\b(?:\ (?:-(?:\d\d|\?\?|xx)(?![\dx])){{2}})?
    | (?P<ymd>\d{{3,4}}(?P<a>[-/.])\d\d?(?P=a)\d\d?(?![\dx]))(?:(?=t|[ ]\d\d:){TIME})?
    | (?P<dmy>\d\d?[ ]?(?P<b>[-/.])[ ]?\d\d?[ ]?(?P=b)[ ]?\d{{3,4}}(?![\dx]))
    | (?P<dm>\d\d?(?P<c>[/.])\d\d?)(?=\.?\ ?(?:-|[a-z]{{1,3}})\ ?\d\d?(?P=c)\d\d?(?P=c)\d{{4}})
    | (?P<basic>\d{{8}}(?!\d))
    | (?P<slashed>\d{{4}}/\d\d?(?!\w|[/.]\d\d?[/.]|\ ?[a-z]{{3,}}\.?\ (?:de\ )?\d{{4}}))
    | (?P<ym>\d{{4}}[-.](?:0?\d|1[0-2]|xx)
        (?!\w|[/.]\d\d?[/.]|\ ?[a-z]{{3,}}\.?\ (?:de\ )?\d{{4}}))
    | (?<!\ o[ru]\ )(?<!\ o\ )(?P<my>(?:0?[1-9]|1[0-2])[-/.]\d{{4}}(?!\d))
    | (?P<plural>\d{{3}}0(?:['’]?s|er(?:\ jahre)?)\b)
    | (?P<year>(?:\d{{4}}|[1-9]\d\d)(?!\d))
    | (?P<small>\d\d?(?!\d))(?:\.?(?:o|a|er|ere|re|eme|e|st|nd|rd|th|d|de|ste)\b)?
    | (?P<dash>[-/]|\.\.+)
    | (?P<doubt>[?%])
    | [\s.():]
    | (?P<word>[a-z]+|[A-Z]+|.)
    """,
    re.VERBOSE | re.ASCII,
)
# Only its accent and its "de" tell it from a December.
_DECADE = re.compile(r"(?<!\d )\bde\u0301c\.? (?=de \d{1,3}0(?!\d)|\d0 d)")
_WORD = re.compile(r"[a-z]+|[A-Z]+")
_DIGITS = re.compile(r"\d+")
_SLASHED = re.compile(r"(?<![\d/])(\d{4})/(\d\d?)(?![\d/])")
_YEAR_IN_RANGE = re.compile(r"(?<![\d/])\d{4}\?? ?-(?!\d\d?(?!\d))|- ?(?:ca?\.? )?\d{4}(?![\d/])")
_ROMAN_YEAR = re.compile(r"m(?:m|cm|cd|dc{0,4}|c{1,4})(?:xc|xl|l?x{0,4})(?:ix|iv|v?i{0,4})")
_ROMAN_DIGITS = {"m": 1000, "d": 500, "c": 100, "l": 50, "x": 10, "v": 5, "i": 1}
_DATE_KINDS = frozenset("YNXAnMRGCFE")
_OPEN_YEARS = (0, 9999)


def tokens_of(text: str) -> list[Token] | None:
    """None when the text has a word or a number that belongs in no date."""
    tokens: list[Token] = []
    plain, doubt = _plain(text), ""
    for found in _TOKEN.finditer(plain):
        if not (form := found.lastgroup):
            continue
        previous = tokens[-1].kind if tokens else ""
        if (new := _tokens(form, found, previous)) is None:
            return None
        for token in new:
            if token.kind in ("~", "%"):
                doubt += "~" if token.kind == "~" else "?"
            elif token.kind in _DATE_KINDS:
                tokens.append(token._replace(doubt=token.doubt + doubt) if doubt else token)
                doubt = ""
            elif token.kind or token.doubt:
                # Doubt that no date follows is about the date before it: "1850 ca.-1900".
                if token.kind in ("", "-", "/", ",") and _doubted(tokens, doubt + token.doubt):
                    doubt = ""
                tokens += [token] * bool(token.kind)
    _doubted(tokens, doubt)
    return tokens


def _plain(text: str) -> str:
    plain = _DECADE.sub("decada ", unicodedata.normalize("NFKD", text).casefold()).translate(_MARKS)
    plain = " ".join(with_spaces_as_blanks(plain).split())
    for pattern, replacement in _REWRITINGS:
        plain = pattern.sub(replacement, plain)
    plain = " ".join(with_phrases_as_words(with_years_in_full(plain)).split())
    kinds = {WORDS[word][0] for word in _WORD.findall(plain) if word in WORDS}
    return with_blanks_spelled(plain, kinds)


def _doubted(tokens: list[Token], doubt: str) -> bool:
    if has_date := bool(doubt and tokens and tokens[-1].kind in _DATE_KINDS):
        tokens[-1] = tokens[-1]._replace(doubt=tokens[-1].doubt + doubt)
    return has_date


def _tokens(form: str, found: re.Match[str], previous: str) -> list[Token] | None:
    text, after = found[form], found.string[found.end() :][:12]
    if form == "dash":
        return [] if previous in ("-", "/") else [Token("/" if text == "/" else "-")]
    if form == "doubt":
        if previous in _DATE_KINDS:
            return [Token("", doubt="?" if text == "?" else "~?")]
        if text == "%":
            return None
        return [Token("%" if after[:1].isalnum() else "?")] * (previous != "?")
    if form == "slashed":
        return _slashed(text, found.string)
    if form == "signed" and "BC" in found.string:  # Then the sign is only a dash.
        return [Token("-")] * (previous != "-") + [Token("Y", int(text[1:5]))]
    token = _word(text, previous, after) if form == "word" else _figures(form, text)
    return None if token is None else [token]


def _word(word: str, previous: str, after: str) -> Token | None:
    if word == "c" and previous in ("n", "R") and not after.strip(". ")[:1].isdigit():
        return Token("C")  # "18th c.", not circa.
    if word == "o" and previous not in _DATE_KINDS:
        return Token("")  # The Portuguese article, not the Spanish "or".
    if word in ("a", "ao", "al", "to") and previous in ("f", "t", "b", "a"):
        return Token("")  # "post. a 1850", "nascido a 4 de Março"
    if word == "a" and not previous and re.match(r" \d\d? de ", after):
        return Token("")  # On that day, not until it.
    if word == "+" and previous in _DATE_KINDS and after.strip()[:1].isdigit():
        return Token("t")  # "*1850 +1900". After a year, some mean "died" by it and some "since".
    if word in WORDS:
        kind, number = WORDS[word]
        if kind == "D" and number and previous == "n":
            kind = "F"  # "primeira década"
        return Token(kind, number, era=word if kind == "E" else "", doubt="?" * (kind == "|"))
    if len(word) > 2 and _ROMAN_YEAR.fullmatch(word):
        values = [_ROMAN_DIGITS[letter] for letter in word]
        pairs = zip(values, [*values[1:], 0], strict=True)
        return Token("Y", sum(-value if value < next_ else value for value, next_ in pairs))
    return None


def _slashed(text: str, whole: str) -> list[Token]:
    """1850/03 is a month, but 1909/10 a school year and 1603/4-1660 a year of two readings."""
    year, ending = text.split("/")
    ahead = _years_ahead(year, ending)
    furthest, has_months = _beside_slashes(whole)
    if 1 <= ahead <= furthest and not (has_months and 1 <= int(ending) <= 12):
        either = Token("|", doubt="?" * (len(ending) == 1))
        return [Token("Y", int(year)), either, Token("A", int(year) + ahead)]
    if int(ending) > 12:
        return [Token("Y", int(year)), Token("/"), Token("n", int(ending))]
    return [_figures("ym", text) or Token("?")]


@lru_cache(maxsize=1)
def _beside_slashes(whole: str) -> tuple[int, bool]:
    """How far ahead a second year may be, and whether some slash must be before a month."""
    furthest = 5 if _YEAR_IN_RANGE.search(whole) else 1
    return furthest, any(
        1 <= int(ending) <= 12 and not 1 <= _years_ahead(year, ending) <= furthest
        for year, ending in _SLASHED.findall(whole)
    )


def _years_ahead(year: str, ending: str) -> int:
    return int((int(ending) - int(year)) % 10 ** len(ending))


def _figures(form: str, text: str) -> Token | None:
    parts = _DIGITS.findall(text)
    if form == "basic":
        parts = [text[:4], text[4:6], text[6:]]
    numbers = [int(part) for part in (parts[::-1] if form in ("dmy", "my", "dm") else parts)]
    first, month, day = (*numbers, 0, 0)[:3]
    if form == "small":
        return Token("n", first)
    if form == "dm":
        return Token("N", point=Point(0, first, month))
    if form == "masked":
        years = 10 ** text.count("x")
        point = Point(first * years, years=years) if first else Point(1, years=years - 1)
        return Token("X", point=point) if len(text) == 4 else None
    if form == "signed":
        before = text[0] != "+" or not first
        return Token("N", point=Point(first + before, month, day), era="BC" if before else "AD")
    if first in _OPEN_YEARS:
        return Token("?")
    if form == "plural":
        years = 100 if first % 100 == 0 and first < 2000 and "er" not in text else 10
        return Token("N", point=Point(first, years=years))
    if form == "year":
        return Token("Y", first)
    if form == "basic" and month > 12:
        return None  # More likely a reference number than a mistyped date.
    return Token("N", point=Point(first, month, day))
