"""Fitting free text into the narrow types of other schemas, so that every export validates."""

import re
from urllib.parse import quote

from fnaa.formats.source_dates import DASH, shortest
from fnaa.formats.xml_text import branch, leaf
from fnaa.model.elements import Entry

_PLAIN = r"(?:[^\s%#\[\]]|%[0-9A-Fa-f]{2})*"
_URI = re.compile(
    rf"(?:https?://[\w.-]+(?::\d{{1,5}})?(?:[/?]{_PLAIN})?|(?:urn|mailto|info):[\w]{_PLAIN})(?:#{_PLAIN})?"
)
_RESERVED = re.compile(r"[%#\[\]:?/\s]")
PATTERNS = {
    "language": re.compile(r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
    "languageCode": re.compile("[a-z]{3}"),
    "script": re.compile("[A-Z][a-z]{3}"),
    "token": re.compile(r"[A-Za-z0-9._:-]+"),
}


def as_uri(text: str | None) -> str | None:
    """An address as it is; any other text with what would break a URI percent-encoded."""
    if not text or _URI.fullmatch(text):
        return text or None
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


def dates(text: str | None, entry: Entry, both_ends: bool = False) -> str:
    """The `date` or `dateRange` of EAC-CPF and EAG, from a text and an entry's bounds."""
    start, end = shortest(entry.get("earliest"), False), shortest(entry.get("latest"), True)
    if not (text or start or end):
        return ""
    ends = re.split(rf"(?:^|\s){DASH}(?:\s|$)", text or f"{start} {DASH} {end}")
    if (
        len(ends) != 2
        and start != end
        and (years := re.fullmatch(r"(\d{3,4})?\s*-\s*(\d{3,4})?", text or ""))
    ):
        ends = [years[1] or "", years[2] or ""]
    if len(ends) == 2 and any(map(str.strip, ends)) and (text or start != end):
        pairs = zip(("fromDate", "toDate"), ends, (start, end), strict=True)
        return branch(
            "dateRange",
            *(
                leaf(name, words.strip(), standardDate=day)
                for name, words, day in pairs
                if words.strip() or day or both_ends
            ),
        )
    if start == end:
        return leaf("date", text or start, standardDate=start)
    return leaf("date", text, notBefore=start, notAfter=end)
