"""Telling which character set a library record is in, whatever it claims, and decoding it.

The old sets all use the same bytes, so each is tried, and the one that spells best is taken.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache

from pymarc.marc8_mapping import CODESETS

UTF_8, MARC_8, ISO_5426, WINDOWS = "UTF-8", "MARC-8", "ISO 5426", "Windows-1252"
UNKNOWN = "\ufffd"

_WINDOWS = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_BYTE_OF = {code: code for code in range(256)} | {ord(c): byte for byte, c in enumerate(_WINDOWS)}
# The accents, 0xC0 to 0xDF, come before their letter. A space stands for a place that is unused.
_ISO_5426_UPPER = (
    " ¡„£$¥†§′‘“«♭©℗®ʻʼ‚   ‡·″’”»♯ʹʺ¿"
    "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0315\u0313\u030b\u031b"
    "\u030c\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d \ufe20\ufe21"
    "\ufe23 ÆĐ   Ĳ ŁØŒ Þ    æđð ıĳ łøœßþ   "
)
_NON_SORTING = {0x88: "\x98", 0x89: "\x9c", 0x98: "\x98", 0x9C: "\x9c"}
_ISO_5426 = (
    dict.fromkeys(range(0x80, 0xA0), UNKNOWN)
    | _NON_SORTING
    | {0xA0 + place: sign.strip() or UNKNOWN for place, sign in enumerate(_ISO_5426_UPPER)}
)
_ACCENTS = "\u0300-\u036f\ufe20-\ufe23\u0591-\u05c7\u064b-\u0652"
_ACCENTS_FIRST = re.compile(f"([{_ACCENTS}]+)(.)", re.DOTALL)
_ESCAPE = re.compile(rb"\x1b(?:(?P<slot>\$?[(,)-]|\$)!?(?P<set>[1-4BENQS])|(?P<short>[bgps]))")
_ASCII, _ANSEL, _EAST_ASIAN = b"BE1"
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4});")
_UTF_8_LETTER = re.compile(rb"[\xc2-\xc5\xcc\xd0\xd1][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_ENCODED_TWICE = re.compile(f"[ÂÃÄÅÌÎÏÐÑâ][\x80-\xbf{_WINDOWS[0x80:0xA0]}]")

_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*.?", re.DOTALL)
_EVERYDAY = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüýßœªº¡¿«»“”‘’–—…°§\x98\x9c")
# What accents put before their letters look like in Windows-1252, and the other way about.
_MISSPELT = re.compile(
    r"[âèåÂÈÅ][aeiouyAEIOU]|[äÄ][aoAO]|[ãÃ][aiu]|Ã[eo]|[ðÐ][cC]|[áÁ][aeAE]|ãe[a-rt-z]|ão[a-rt-z]"
    r"|(?:gu|qu|In|nc|gl|nd|rt|rc)ãe|(?:lh|ar)ês|(?<![aA]v)[ôÔ]s?\b|[ùì][a-z]|\b[ćĺńŕśźĉĝĥĵŝ]"
    r"|[À-ÞĐĲŁŒ][A-Z][a-z]"
)
_TIE = re.compile("\ufe20.\ufe21|\ufe22.\ufe23")
_FILE_WEIGHT = 1.5
"""How much better a record must spell in another set than in that of its file."""


def _from_windows(data: bytes) -> str:
    return "".join(_WINDOWS[byte] for byte in data)


def _from_iso_5426(data: bytes) -> str:
    return _ACCENTS_FIRST.sub(r"\2\1", data.decode("latin-1").translate(_ISO_5426))


def _from_marc_8(data: bytes) -> str:
    """pymarc's tables. Its decoder would drop non-sorting marks, and bad bytes with no sign."""
    sets, signs, place = [_ASCII, _ANSEL], [], 0
    while place < len(data):
        if escape := _ESCAPE.match(data, place):
            is_upper = (escape["slot"] or b"").endswith((b")", b"-"))
            sets[is_upper] = ord((escape["set"] or escape["short"]).replace(b"s", b"B"))
            place = escape.end()
            continue
        byte = data[place]
        name = sets[byte > 0x7F]
        size = 3 if name == _EAST_ASIAN and byte > 0x20 else 1
        code = int.from_bytes(data[place : place + size])
        place += size
        if byte <= 0x20 or byte in _NON_SORTING:
            signs.append(_NON_SORTING.get(byte, chr(byte)))
        else:
            found = CODESETS[name].get(code) or CODESETS[name].get(code ^ 0x80)
            signs.append(chr(found[0]) if found else UNKNOWN)
    return _ACCENTS_FIRST.sub(r"\2\1", "".join(signs))


_OLD_SETS: dict[str, Callable[[bytes], str]] = {
    WINDOWS: _from_windows,
    MARC_8: _from_marc_8,
    ISO_5426: _from_iso_5426,
}


@lru_cache(maxsize=4096)
def _oddness(word: bytes, name: str) -> int:
    """How unlike a word these bytes are in this set."""
    text = unicodedata.normalize("NFC", _OLD_SETS[name](word))
    oddness = 2 * len(_MISSPELT.findall(text))
    for before, sign, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if sign.isascii() or sign in "ˆ‰˜":
            continue
        if sign == UNKNOWN:
            oddness += 10
        elif unicodedata.combining(sign):
            is_tie = sign >= "\ufe20" and _TIE.search(text)
            oddness += 0 if is_tie else 3 if before.isalpha() else 8
        elif (sign.isupper() and before.islower()) or (sign.islower() and after.isupper()):
            oddness += 4
        elif sign.lower() not in _EVERYDAY:
            oddness += 1 if sign.isalpha() or not after.isalpha() else 4
            oddness += sign >= "\u1e00" and sign.isalpha()
    return oddness


def _scores(values: Iterable[bytes]) -> dict[str, int]:
    words = {word for value in values for word in _WORD.findall(value)}
    return {name: sum(_oddness(word, name) for word in words) for name in _OLD_SETS}


def _as_utf_8(data: bytes) -> str | None:
    """None for another set. A letter cut in two does not make it one."""
    if _ESCAPE.search(data):
        return None
    try:
        return data.decode()
    except UnicodeDecodeError:
        text = data.decode(errors="replace")
        return text if len(_UTF_8_LETTER.findall(data)) >= text.count(UNKNOWN) else None


class Decoder:
    """Decodes the records of a file that starts with `sample`."""

    def __init__(self, sample: bytes) -> None:
        values = re.split(rb"[\x1d-\x1f]", sample)
        self._of_file = _scores(value for value in values if _as_utf_8(value) is None)

    def decoded(self, values: list[bytes], claimed: str) -> tuple[list[str], str, bool]:
        """One record's values, the set that they are in, and whether that is a guess."""
        texts = [_as_utf_8(value) for value in values]
        old = [value for value, text in zip(values, texts, strict=True) if text is None]
        if old:
            name, is_close = self._likeliest(old, claimed)
        else:
            name, is_close = claimed if all(map(bytes.isascii, values)) else UTF_8, False
        whole = [
            _OLD_SETS[name](value) if text is None else text
            for value, text in zip(values, texts, strict=True)
        ]
        if name == MARC_8:
            whole = [_REFERENCE.sub(lambda found: chr(int(found[1], 16)), text) for text in whole]
        return whole, name, is_close or name != claimed

    def _likeliest(self, values: list[bytes], claimed: str) -> tuple[str, bool]:
        if any(map(_ESCAPE.search, values)):
            return MARC_8, False
        usual = min(_OLD_SETS, key=lambda name: (self._of_file[name], name != claimed))
        scores = _scores(values)
        best = min(_OLD_SETS, key=lambda name: scores[name] + _FILE_WEIGHT * (name != usual))
        return best, sum(score <= self._of_file[best] for score in self._of_file.values()) > 1


def repaired(text: str) -> str:
    """UTF-8 that was taken for Windows-1252 and encoded again, as it was at first."""
    with suppress(UnicodeError):
        while _ENCODED_TWICE.search(text):
            text = text.translate(_BYTE_OF).encode("latin-1").decode()
    return text
