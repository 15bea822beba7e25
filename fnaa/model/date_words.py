"""The words and numbers in which dates are written, cut into tokens.

A token's kind is one character, so that `date_grammar` can match a date's shape as a string:

    Y  year            M  month          n  small number     N  date all in figures
    C  "century"       D  "decade"       F  half, third or quarter
    f  from, born      t  to, died       b  before           a  after         w  between
    -  dash or slash   ,  comma          &  and, or          ?  unknown or still open
"""

import re
import unicodedata
from typing import NamedTuple


class Point(NamedTuple):
    """One date, as precise as it was written. A decade or a century covers several `years`."""

    year: int = 0
    month: int = 0
    day: int = 0
    years: int = 1
    doubt: str = ""
    """EDTF's marks: `~` for approximate and `?` for uncertain."""


class Token(NamedTuple):
    kind: str
    number: int = 0
    point: Point = Point()
    doubt: str = ""


# Portuguese, English, French, Spanish, German, Dutch and Italian, without accents.
_MONTHS = (
    "janeiro january janvier enero januar janner januari gennaio",
    "fevereiro february fevrier febrero februar februari febbraio",
    "marco march mars marzo marz maerz maart mrt",
    "abril april avril aprile",
    "maio mayo may mai mei maggio",
    "junho june juin junio juni giugno",
    "julho july juillet julio juli luglio",
    "agosto august aout augustus",
    "setembro septembro september septembre septiembre setiembre settembre",
    "outubro october octobre octubre oktober ottobre",
    "novembro november novembre noviembre",
    "dezembro december decembre diciembre dezember dicembre",
)
_ORDINALS = (
    "primeiro primeira first premier premiere primer primero primera",
    "segundo segunda second seconde deuxieme",
    "terceiro terceira third troisieme tercer tercero",
    "fourth quatrieme",
)
_FRACTIONS = {
    2: "metade half moitie mitad",
    3: "terco tiers tercio",
    4: "quartel quarter quart cuarto",
}
_ROMANS = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi"
_KINDS = {
    "C": "seculo seculos sec secs century centuries cent siecle siecles siglo siglos s ss "
    "jahrhundert jh eeuw secolo",
    "D": "decada decadas anos decade annees decennie",
    "f": "desde partir from since depuis seit sinds vanaf * "
    "n nasc nascido nascida nasceu b born ne nee nacido nacida",
    "t": "a ao ate to until till through au jusqu jusque al hasta bis tot † "
    "m morto morta morreu f fal falecido falecida faleceu d died mort morte decede decedee "
    "muerto muerta fallecido fallecida",
    "b": "antes ant anterior ante before avant av vor voor <",
    "a": "depois apos post posterior after apres ap despues nach onwards onward diante >",
    "w": "entre between zwischen tussen",
    "&": "e ou and or et y o und & ; |",
    ",": ",",
    "?": "desconhecido desconhecida unknown undated inconnu inconnue desconocido desconocida "
    "unbekannt onbekend presente atualidade actualidade hoje present today now ongoing current "
    "aujourdhui actualidad hoy heute heden",
    # Doubt, approximation and vague parts of a period neither widen nor narrow its bounds.
    "~": "c ca circa cerca aprox aproximadamente approx approximately about around vers "
    "environ env hacia um volta",
    "": "de do da dos das del du des of the le la les el em no in on en von van ano year annee "
    "data date por provavelmente probably fl floruit flourished active ativo "
    "ativa activo activa actif inicio inicios principio principios meados fim fins final finais "
    "early mid late beginning end debut milieu fin mediados finales ad",
}
_PHRASES = {
    r"s[. /]*d|n[. /]*d|s[. /]+f|(?:sem|sans|no|sin) (?:data|date|fecha)|nos jours|en cours": "?",
    r"(?:not|nao|pas|no) (?:before|antes|avant)|a partir": "from",
    r"(?:not|nao|pas|no) (?:after|depois|apres|despues)|(?:jusqu.|ate )(?:au|ao|a)": "to",
    r"(?:anterior|prior) (?:ao?|to)": "before",
    r"posterior ao?": "after",
    r"aujourd.hui": "today",
    r"[dl]['’](?=\w)|(?:mid|early|late)-(?=\w)": "",
}
_PHRASE = re.compile("|".join(rf"\b({phrase})\b" for phrase in _PHRASES))
_REPLACEMENTS = ("", *_PHRASES.values())


def _vocabulary() -> dict[str, Token]:
    words: dict[str, Token] = {}
    for number, names in enumerate(_MONTHS, 1):
        for name in names.split():
            words |= {name[:size]: Token("M", number) for size in range(3, len(name) + 1)}
    del words["jui"]  # Either juin or juillet.
    for number, names in enumerate(_ORDINALS, 1):
        words |= dict.fromkeys(names.split(), Token("n", number))
    for number, numeral in enumerate(_ROMANS.split(), 1):
        words |= {numeral + ending: Token("R", number) for ending in ("", "e", "eme", "o")}
    for number, names in _FRACTIONS.items():
        words |= dict.fromkeys(names.split(), Token("F", number))
    for kind, names in _KINDS.items():
        words |= dict.fromkeys(names.split(), Token(kind))
    return words


_WORDS = _vocabulary()
_MARKS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−⁃﹘﹣－", "-")
    | dict.fromkeys("[]\u00ad\u200b\u200e\u200f\ufeff", "")
    | dict.fromkeys(map(chr, range(0x300, 0x370)), "")
    | {"°": "o"}
)
TIME = (
    r"[Tt ](?:[01]\d|2[0-4])(?::?[0-5]\d(?::?(?:[0-5]\d|60)(?:[.,]\d+)?)?)?"
    r"(?:[ ]?(?:[Zz]|[+-][01]\d(?::?[0-5]\d)?(?!\d)))?"
)
_TOKEN = re.compile(
    rf"""
      (?P<ymd>\d{{3,4}}(?P<a>[-/.])\d\d?(?P=a)\d\d?(?!\d))(?:(?=t|[ ]\d\d:){TIME})?
    | (?P<dmy>\d\d?[ ]?(?P<b>[-/.])[ ]?\d\d?[ ]?(?P=b)[ ]?\d{{3,4}}(?!\d))
    | (?P<basic>\d{{8}}(?!\d))
    | (?P<ym>\d{{4}}[-/.](?:0?\d|1[0-2])
        (?!\w|[/.]\d\d?[/.]|\ ?[a-z]{{3,}}\.?\ (?:de\ )?\d{{4}}))
    | (?P<my>(?:0?[1-9]|1[0-2])[-/.]\d{{4}}(?!\d))
    | (?P<masked>(?:1\d|20)(?:[-.?xu_]{{2}}|\d[-.?xu_])(?![\da-z]))
    | (?P<plural>\d{{3}}0['’]?s\b)
    | (?P<year>\d{{3,4}}(?!\d))
    | (?P<small>\d\d?(?!\d))(?:\.?(?:o|a|er|ere|re|eme|e|st|nd|rd|th|de|ste)\b)?
    | (?P<dash>[-/]|\.\.+)
    | (?P<doubt>\?(?!\w))
    | [\s.()?~:]
    | (?P<word>[a-z]+|.)
    """,
    re.VERBOSE | re.ASCII,
)
_DIGITS = re.compile(r"\d+")
_LAST_YEAR = 2999
_OPEN_YEARS = (0, 9999)


def tokens_of(text: str) -> list[Token] | None:
    """None when the text has a word or a number that belongs in no date."""
    plain = " ".join(unicodedata.normalize("NFKD", text).casefold().translate(_MARKS).split())
    plain = _PHRASE.sub(lambda found: f" {_REPLACEMENTS[found.lastindex or 0]} ", plain)
    tokens: list[Token] = []
    doubt = ""
    for found in _TOKEN.finditer(plain):
        if tokens and found[0] in "?~" and tokens[-1].kind not in "-ft":
            tokens[-1] = tokens[-1]._replace(doubt=tokens[-1].doubt + found[0])
        if not (form := found.lastgroup):
            continue
        previous = tokens[-1].kind if tokens else "-"
        if form == "word":
            token = _word(found[0], previous)
        elif form == "dash":
            token = Token("" if tokens and previous == "-" else "-")
        elif form == "doubt":
            token = Token("?" if previous in "-ft" else "")
        else:
            token = _figures(form, _DIGITS.findall(found[form]))
        if token is None:
            return None
        if token.kind == "~":
            doubt = "~"
        elif token.kind:
            tokens.append(token._replace(doubt=doubt))
            doubt = ""
    # A Roman numeral is a century where centuries are spoken of, and otherwise a month.
    roman = "n" if any(token.kind == "C" for token in tokens) else "M"
    return [token._replace(kind=roman) if token.kind == "R" else token for token in tokens]


def _word(word: str, previous: str) -> Token | None:
    if word == "c" and previous == "n":
        return Token("C")  # "18th c.", not circa.
    if word == "o" and previous not in "YNMnR":
        return Token("")  # The Portuguese article, not the Spanish "or".
    return _WORDS.get(word)


def _figures(form: str, parts: list[str]) -> Token | None:
    if form == "basic":
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    numbers = [int(part) for part in (parts[::-1] if form in ("dmy", "my") else parts)]
    first = numbers[0]
    if form == "small":
        return Token("n", first)
    if form == "masked":
        years = 10 ** (4 - len(parts[0]))
        return Token("N", point=Point(first * years, years=years))
    if first in _OPEN_YEARS:
        return Token("?")
    if first > _LAST_YEAR:
        return None
    if form == "plural":
        years = 100 if first % 100 == 0 and first < 2000 else 10
        return Token("N", point=Point(first, years=years))
    if form == "year":
        return Token("Y", first)
    if form == "basic" and numbers[1] > 12:
        return None  # More likely a reference number than a mistyped date.
    return Token("N", point=Point(first, numbers[1], sum(numbers[2:])))
