"""A phonetic key for Portuguese, old and new, European and Brazilian.

It works on folded words, so it cannot see a cedilla or a tilde. Where a spelling has two readings,
as `ch` has in `Chaves` and `Archivo`, a word has a key for each. Stressed and final vowels are
kept, because they are what tells `Maria` from `Mário` and `Mota` from `Mata`.
"""

import re
from functools import lru_cache
from itertools import islice, product

_MOST_READINGS = 8

# In order. Capitals are sounds that later rules leave alone; {a,b} offers two readings.
_SPELLINGS = (
    # Greek and Latin dress, which the reform of 1911 removed.
    ("y", "i"),
    (r"(?<=[aeiou])ph$", "{f,}"),  # Joseph
    (r"(?<=[aeiou])th$", "{te,}"),  # Judith, Nazareth
    ("phth|th", "t"),
    ("ph", "f"),
    (r"^h?i(?=[aeou])", "j"),  # Hieronymo, Ioam
    (r"ch(?=[lnrt])|(?<=s)ch(?=[ao])|ch$|ck", "k"),  # Christo, Paschoal
    ("s?ch", "{X,K}"),
    ("sh", "X"),
    ("nh", "N"),
    ("lh", "L"),
    ("h", ""),
    # Silent consonants, which went in 1911, 1945 and 1990.
    (r"mp(?=t)", "n"),  # prompto
    (r"[cp](?=c[ao])(?<=[mn].)c", "S"),  # assumpção, funcção
    (r"pc(?=[ao])", "S"),  # recepção
    (r"[cpb](?=t)|[cpsx](?=c[ei])|[gb](?=d)|g(?=[mn])|m(?=n)|^p(?=s)", ""),
    (r"([^rs])\1+", r"\1"),
    (r"(?<![aeiou])rr|rr(?![aeiou])", "r"),
    # Letters with two sounds, and sounds with several letters.
    (r"c(?=[ei])", "s"),
    (r"(?<=[aeioulnr])c(?=[aou])", "{K,S}"),  # Branco, Lourenço
    (r"qu(?=en)", "{K,Ku}"),  # cinquenta, cincoenta
    (r"qu(?=[ei])", "K"),
    (r"qu(?=[ao])", "{Ku,K}"),  # quatorze
    (r"(?<=[aeiou])[ck]$", "{K,Ke}"),  # Isaac, Isaque
    ("[cqk]", "K"),
    (r"g(?=[ei])", "j"),
    (r"gu(?=[ei])", "g"),
    (r"gu(?=a)", "{gu,g}"),  # Guaspar
    (r"x(?![aeiou])", "s"),  # Calixto, Felix
    ("x", "X"),
    ("[sz]+", "S"),
    ("w", "{v,u}"),
    (r"(?<=[aeiol])u(?=[aeio])", "{u,v}"),  # Aluaro, Oliueira
    (r"(?<=[aeiou])[bd]$", r"{\g<0>,}"),  # Jacob, David
    (r"(?<=.)b(?=[aeiou])", "v"),  # Setubal, Setuval
    # Nasal endings.
    (r"(?<=[ao])e[mn]S$", "eS"),  # Camoens
    (r"(?<=...)a[mn]$", "{au,a}"),  # Christovam, Covilhan
    (r"a[mn]$", "au"),
    (r"om$", "{on,au}"),  # Simom
    (r"m(?![aeiou{])", "n"),
)

# For each reading.
_VOWELS = (
    (r"^eS(?=[^aeiou])", "S"),  # Espínola, Spinola
    (r"j[ei](?=[ou])", "j"),  # George
    (r"(.)\1+(?<!r)", r"\1"),
    (r"(?<=[aou])e(?=S?$)", "i"),  # Moraes, Goes
    (r"(?<=e)i(?=[aorjX])|(?<=a)i(?=X)", ""),  # Correia, Teixeira
    (r"(?<=[aei])o(?=S?$)", "u"),  # Matheos, Nicolao
    ("oi", "ou"),  # oiro, ouro
)
_SPELLING_RULES, _VOWEL_RULES = (
    [(re.compile(pattern), sound) for pattern, sound in rules] for rules in (_SPELLINGS, _VOWELS)
)
_LATIN = re.compile("[a-z]+")
_CHOICE = re.compile(r"\{(.*?)\}")
_SYLLABLE = re.compile("[aeo][iu]|[aeiou]")
_WEAK_ENDING = re.compile(r"(?:[^aeiou]|.(?=[aeo]))[aeo]S?$|[^aeiou]iuS?$|en$")
_UNSTRESSED = str.maketrans("eo", "iu")
_DOUBLED_VOWEL = re.compile(r"([iu])\1")


@lru_cache(maxsize=20_000)
def sounds_of(word: str) -> tuple[str, ...]:
    """The keys of a folded word. Two words sound alike when they share one."""
    if not _LATIN.fullmatch(word):
        return (word,)
    spelling = word
    for pattern, sound in _SPELLING_RULES:
        # Few rules apply to any one word, and looking costs less than replacing.
        if pattern.search(spelling):
            spelling = pattern.sub(sound, spelling)
    parts = (part.split(",") for part in _CHOICE.split(spelling))
    readings = map("".join, islice(product(*parts), _MOST_READINGS))
    return tuple(dict.fromkeys(_with_vowels_reduced(reading) or word for reading in readings))


def _with_vowels_reduced(reading: str) -> str:
    """Before the stress, `e` sounds as `i` and `o` as `u`: Manoel and Manuel, Deniz and Dinis."""
    for pattern, sound in _VOWEL_RULES:
        if pattern.search(reading):
            reading = pattern.sub(sound, reading)
    starts = [syllable.start() for syllable in _SYLLABLE.finditer(reading)]
    if _WEAK_ENDING.search(reading):
        starts = starts[:-1]
    stress = starts[-1] if starts else 0
    return _DOUBLED_VOWEL.sub(r"\1", reading[:stress].translate(_UNSTRESSED) + reading[stress:])


def sound_alike(word: str, other: str) -> bool:
    return not set(sounds_of(word)).isdisjoint(sounds_of(other))
