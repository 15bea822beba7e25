"""Users' text as HTML. Everything is escaped; only http, https and mailto become links."""

import re
from collections.abc import Callable, Iterable
from itertools import chain, pairwise

from markupsafe import Markup, escape

from fnaa.model.alignment import changed_stretches
from fnaa.model.words import fold

_LINK = re.compile(r"""\b((?:https?://|mailto:)[^\s<>"]*[^\s<>".,;:!?)\]'»])""", re.IGNORECASE)
_WORD = re.compile(r"((?:[^\W_]|[\u0300-\u036f])+)")
_TOKEN = re.compile(r"\w+|\s+|.", re.DOTALL)
_EXCERPT = 220


def is_link(text: str) -> bool:
    return bool(re.fullmatch(r"(https?://|mailto:)\S+", text, re.IGNORECASE))


def linked(text: str) -> Markup:
    return _with_tags(_LINK.split(text), '<a href="{0}" rel="nofollow">{0}</a>')


def _with_tags(parts: list[str], template: str) -> Markup:
    """Every second part goes in the template, unless it is empty."""
    html = [str(escape(part)) for part in parts]
    html[1::2] = [part and template.format(part) for part in html[1::2]]
    return Markup("".join(html))


def highlighted(text: str, is_sought: Callable[[str], bool]) -> Markup:
    parts = _WORD.split(text)
    return Markup().join(
        Markup("<mark>{}</mark>").format(part) if index % 2 and is_sought(fold(part)) else part
        for index, part in enumerate(parts)
    )


def excerpt(texts: list[str], is_sought: Callable[[str], bool]) -> Markup:
    """The text around the first word that was sought, or else the opening."""
    for text in texts:
        if (place := _first_sought(text, is_sought)) is not None:
            start = text.find(" ", place - 60, place) + 1 if place > 60 else 0
            return highlighted("… " * bool(start) + shortened(text[start:], _EXCERPT), is_sought)
    return escape(shortened(texts[0], _EXCERPT) if texts else "")


def _first_sought(text: str, is_sought: Callable[[str], bool]) -> int | None:
    # A long text repeats itself, so each piece between spaces is looked at once.
    pieces = text.split()
    for piece in dict.fromkeys(pieces):
        for found in _WORD.finditer(piece):
            if is_sought(fold(found[0])):
                rest = text.split(maxsplit=pieces.index(piece))[-1]
                return len(text) - len(rest) + found.start()
    return None


def shortened(text: str, length: int) -> str:
    if len(text) <= length:
        return text
    return (text[:length].rpartition(" ")[0] or text[: length - 1]).rstrip(" ,.;") + "…"


def compared(before: str, after: str) -> tuple[Markup, Markup]:
    """Two texts, with the words that differ marked in each."""
    old, new = _TOKEN.findall(before), _TOKEN.findall(after)
    changes = changed_stretches(old, new)
    return (
        _with_tags(_cut(old, (change[:2] for change in changes)), "<del>{}</del>"),
        _with_tags(_cut(new, (change[2:] for change in changes)), "<ins>{}</ins>"),
    )


def _cut(tokens: list[str], stretches: Iterable[tuple[int, int]]) -> list[str]:
    """The text outside these stretches and the text inside them, by turns."""
    places = (0, *chain.from_iterable(stretches), len(tokens))
    return ["".join(tokens[start:end]) for start, end in pairwise(places)]
