"""Users' text as HTML. Everything is escaped; only http, https and mailto become links."""

import re
from collections.abc import Callable
from difflib import SequenceMatcher

from markupsafe import Markup, escape

from fnaa.model.words import fold

_LINK = re.compile(r"""\b(?:https?://|mailto:)[^\s<>"]*[^\s<>".,;:!?)\]'»]""", re.IGNORECASE)
_WORD = re.compile(r"((?:[^\W_]|[\u0300-\u036f])+)")
_TOKEN = re.compile(r"\w+|\s+|.", re.DOTALL)
_MOST_COMPARED = 3_000
_EXCERPT = 220


def is_link(text: str) -> bool:
    return bool(re.fullmatch(r"(https?://|mailto:)\S+", text, re.IGNORECASE))


def linked(text: str) -> Markup:
    html, position = Markup(), 0
    for link in _LINK.finditer(text):
        html += Markup('{0}<a href="{1}" rel="nofollow">{1}</a>').format(
            text[position : link.start()], link[0]
        )
        position = link.end()
    return html + text[position:]


def highlighted(text: str, is_sought: Callable[[str], bool]) -> Markup:
    parts = _WORD.split(text)
    return Markup().join(
        Markup("<mark>{}</mark>").format(part) if index % 2 and is_sought(fold(part)) else part
        for index, part in enumerate(parts)
    )


def excerpt(texts: list[str], is_sought: Callable[[str], bool]) -> Markup:
    """The text around the first word that was sought, or else the opening."""
    for text in texts:
        for found in _WORD.finditer(text):
            if is_sought(fold(found[0])):
                start = (
                    text.find(" ", found.start() - 60, found.start()) + 1
                    if found.start() > 60
                    else 0
                )
                return highlighted(
                    "… " * bool(start) + shortened(text[start:], _EXCERPT), is_sought
                )
    return escape(shortened(texts[0], _EXCERPT) if texts else "")


def shortened(text: str, length: int) -> str:
    if len(text) <= length:
        return text
    return (text[:length].rpartition(" ")[0] or text[: length - 1]).rstrip(" ,.;") + "…"


def compared(before: str, after: str) -> tuple[Markup, Markup]:
    """Two texts, with the words that differ marked in each."""
    old, new = _TOKEN.findall(before), _TOKEN.findall(after)
    if len(old) + len(new) > _MOST_COMPARED:
        # Word by word would take too long, so go by sentences.
        old, new = (re.split(r"(?<=[.\n])", text) for text in (before, after))
    left, right = [], []
    for change, start, end, new_start, new_end in SequenceMatcher(
        None, old, new, len(old) > _MOST_COMPARED
    ).get_opcodes():
        gone, added = "".join(old[start:end]), "".join(new[new_start:new_end])
        left.append(Markup("<del>{}</del>").format(gone) if gone and change != "equal" else gone)
        right.append(
            Markup("<ins>{}</ins>").format(added) if added and change != "equal" else added
        )
    return Markup().join(left), Markup().join(right)
