"""Fitting free text into the narrow types of other schemas, so that every export validates."""

import re
from urllib.parse import quote

from fnaa.formats.xml_dates import dates as dates
from fnaa.formats.xml_text import branch, leaf
from fnaa.model.elements import Entry

_PLAIN = r"(?:[^\s%#\[\]]|%[0-9A-Fa-f]{2})*"
_URI = re.compile(
    rf"(?:https?://[\w.-]+(?::\d{{1,5}})?(?:[/?]{_PLAIN})?|(?:urn|mailto|info):[\w]{_PLAIN})(?:#{_PLAIN})?"
)
_WEB_ADDRESS = re.compile(
    r"((?:https?|ftps?)://[\w.-]+(?::\d{1,5})?)([/?][^#]*)?(?:#(.*))?", re.IGNORECASE | re.DOTALL
)
_UNSAFE = re.compile(r"[\s#\[\]]|%(?![0-9A-Fa-f]{2})")
_RESERVED = re.compile(r"[%#\[\]:?/\s]")
PATTERNS = {
    "language": re.compile(r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
    "languageCode": re.compile("[a-z]{3}"),
    "script": re.compile("[A-Z][a-z]{3}"),
    "token": re.compile(r"[A-Za-z0-9._:-]+"),
}


def as_uri(text: str | None) -> str | None:
    """With what would break a URI percent-encoded. A web address still leads where it did."""
    if not text or _URI.fullmatch(text):
        return text or None
    if found := _WEB_ADDRESS.fullmatch(text.strip()):
        site, *rest = found.groups("")
        path, fragment = (_UNSAFE.sub(lambda one: quote(one[0]), part) for part in rest)
        return site + path + (fragment and f"#{fragment}")
    return _RESERVED.sub(lambda found: " " if found[0] == " " else quote(found[0], safe=""), text)


def fitting(pattern: str, text: str | None) -> str | None:
    return text if text and PATTERNS[pattern].fullmatch(text) else None


def paragraphs(*texts: str | None) -> str:
    return "".join(
        leaf("p", part)
        for text in texts
        for part in re.split(r"\n\s*\n", text or "")
        if part.strip()
    )


def running_text(entry: Entry) -> str:
    """An entry as paragraphs, for an element that has no place for its qualifiers."""
    return paragraphs(entry.get("dates"), entry["value"], entry.get("note"), entry.get("uri"))


def descriptive_note(*texts: str | None) -> str:
    return branch("descriptiveNote", paragraphs(*texts))
