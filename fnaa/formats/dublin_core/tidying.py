"""Undoing what producers pack into one field: a list, a role, or the HTML of their own pages."""

import html
import re
from collections.abc import Iterator

from fnaa.formats.dublin_core.fields import Described, Field, tidy_text

_NAMES = ("creator", "contributor")
_LISTS = (*_NAMES, "subject", "spatial", "coverage", "type", "language")
_SEMICOLON = re.compile(r";(?![^()]{0,100}\))(?:\s+|$)")
_ROLE = re.compile(
    r"(.+)\. ((?:Auteur|[ÉE]diteur|Illustrat|Photograph|Graveur|Cartograph|Traduct|Composit"
    r"|Dessinat|Imprimeur|Préfaci|Producteur|Collecteur|Destinataire|Ancien possesseur"
    r"|Fonction indét)[^.(),]*)|(.+,.+) \[([^\W\d_]{4,})\]"
)
"""As the national libraries of France and of Germany end a name."""
_TAG = re.compile(
    r"</?(?:(p|div|[ou]l|h\d)|(br|li)|a|b|i|u|em|strong|span|font|su[bp])(?:\s[^<>]*)?/?>",
    re.IGNORECASE,
)
_LINK = re.compile(r"""<a\s[^<>]*?href=["']([^"'<>]+)[^<>]*>([^<]*)</a>""", re.IGNORECASE)
_VOCABULARY = "info:eu-repo/semantics/"


def tidied(described: Described) -> Iterator[Field]:
    # Open Journal Systems puts an author's affiliation after a semicolon.
    is_journal = any("/article/view/" in text for text in described.values("identifier"))
    for one in described.fields:
        text = _without_html(one.value).removeprefix(_VOCABULARY)
        parts = _SEMICOLON.split(text) if one.term in _LISTS and not one.uri else [text]
        if is_journal and one.term in _NAMES and parts[1:]:
            yield Field("affiliation", text)
            del parts[1:]
        for part in filter(None, map(str.strip, parts)):
            found = _ROLE.fullmatch(part) if one.term in _NAMES and len(part) < 500 else None
            name, role = filter(None, found.groups()) if found else (part, one.qualifier)
            yield one._replace(value=name, qualifier=role)


def _without_html(text: str) -> str:
    if not _TAG.search(text):
        return text
    text = _LINK.sub(lambda a: a[2] if a[1] in a[2] else f"{a[2]} &lt;{a[1]}&gt;", text)
    text = _TAG.sub(lambda tag: "\n\n" if tag[1] else "\n" if tag[2] else "", text)
    return tidy_text(html.unescape(text))
