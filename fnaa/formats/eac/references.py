"""From the link in a relation to the record that it means."""

import re
from urllib.parse import unquote

from fnaa.formats.reading import Reference, SourceRecord

_ABSOLUTE = re.compile(r"(?:[a-z][\w+.-]*:)?//|(?:urn|ark|doi|hdl|info|mailto):", re.IGNORECASE)
_PLACEHOLDER = re.compile(r"https?://[^./]*/?|#", re.IGNORECASE)
_FILE = re.compile(r"(?:.*[/\\])?(?P<stem>[^/\\#]+)\.xml(?P<fragment>#.*)?", re.IGNORECASE)
_DIGIT = re.compile(r"\d")


def is_placeholder(link: str) -> bool:
    """A link such as `http://pending`, which unrelated resources may share."""
    return bool(_PLACEHOLDER.fullmatch(link))


def reference(link: str, name: str, record: SourceRecord) -> Reference:
    if _ABSOLUTE.match(link):
        return Reference(_beside(record, link), name, link)
    if file := _FILE.fullmatch(link):
        return Reference(unquote(file["stem"]) + (file["fragment"] or ""), name)
    return Reference(unquote(re.sub(r"^(?:\.\.?/)+|^#", "", link)), name)


def is_like_identifier(anchor: str, record: SourceRecord) -> bool:
    """Some systems give the other record's identifier as an `xml:id`, and no link."""
    shape = _DIGIT.sub("0", anchor)
    return bool(anchor) and shape == _DIGIT.sub("0", record.identifier)


def _beside(record: SourceRecord, link: str) -> str:
    """The identifier in a link that differs from this record's own address by that alone."""
    folder, _, last = link.rpartition("/")
    own = f"{folder}/{record.identifier}"
    known = record.document.get("otherIdentifiers", ())
    return last if any(own in (entry["value"], entry.get("uri")) for entry in known) else ""
