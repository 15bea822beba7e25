"""Whether two descriptions under one identifier are versions of each other, or of two things."""

import re

from fnaa.model.elements import Content, Document, Kind, name_of, names_of
from fnaa.model.likeness import compare_names, parse_name, resembles, with_dates
from fnaa.model.words import fold
from fnaa.search.matching import years_of

_AGREEING = {"same name", "similar spelling", "one name within the other"}
_TELLING_CODE, _TELLING_TEXT, _TELLING_NAME = 8, 30, 4
"""In characters, characters and words. Anything shorter recurs by chance."""
_WORLDWIDE = re.compile(r"\w+://|(?:urn|ark|oai|doi|hdl):|.*[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-", re.I)


def is_worldwide(identifier: str) -> bool:
    """An address or a UUID needs no agency."""
    return bool(_WORLDWIDE.match(identifier))


def names_agree(name: str, other: str) -> bool:
    """Mended, turned round or added to. A word replaced by another makes another name."""
    if name == other:
        return True
    reasons = compare_names(parse_name(name), parse_name(other), lambda _: 1)[1]
    return "different qualifiers" not in reasons and not _AGREEING.isdisjoint(reasons)


def is_version(kind: Kind, identifier: str, new: Document, old: Document) -> bool:
    name, old_name = name_of(new), name_of(old)
    codes, old_codes = (_codes(one) - {fold(identifier)} for one in (new, old))
    if any(len(code) >= _TELLING_CODE for code in codes & old_codes):
        return True
    shared = _shared_details(kind, new, old)
    if names_agree(name, old_name) or _has_as_variant(kind, new, old):
        texts, old_texts = _texts(kind, new), _texts(kind, old)
        codes_differ = bool(codes and old_codes and codes.isdisjoint(old_codes))
        if fold(name) != fold(old_name):
            return not (codes_differ or _dates_differ(kind, new, old))
        if shared or not (codes_differ or (texts and old_texts)):
            return True
        return codes_differ + bool(texts and old_texts) + _dates_differ(kind, new, old) < 2
    # Bodies and fonds are named to a pattern, so that half a name says nothing of them.
    is_telling = len(identifier) >= _TELLING_CODE and not identifier.isdigit()
    is_half_alike = (is_telling or new.get("entityType") == "person") and resembles(name, old_name)
    if is_half_alike and _dates_differ(kind, new, old):
        return False
    return shared + (is_half_alike and shared > 0) + (is_telling and shared > 0) >= 2


def is_surely_version(kind: Kind, new: Document, old: Document) -> bool:
    """More than a title such as `Atas`, which a series of any fonds may have."""
    if not names_agree(name_of(new), name_of(old)):
        return False
    return has_telling_name(new) or _shared_details(kind, new, old) > 0


def has_telling_name(document: Document) -> bool:
    return len(parse_name(name_of(document)).words) >= _TELLING_NAME


def distance(new: Document, old: Document) -> int:
    """In how many elements they differ."""
    return sum(new.get(name) != old.get(name) for name in {*new, *old} - {"publicEntity"})


def _has_as_variant(kind: Kind, new: Document, old: Document) -> bool:
    return any(
        fold(name_of(one)) in map(fold, names_of(kind, other))
        for one, other in ((new, old), (old, new))
    )


def _codes(document: Document) -> set[str]:
    return {fold(entry["value"]) for entry in document.get("otherIdentifiers", ())}


def _texts(kind: Kind, document: Document) -> set[str]:
    """Its history or scope. A note with a type, as on access, is often the same everywhere."""
    return {
        entry["value"]
        for name in ("history", "description")
        if name in document and kind.elements[name].content is Content.PROSE
        for entry in document[name]
        if "type" not in entry and len(entry["value"]) >= _TELLING_TEXT
    }


def _shared_details(kind: Kind, new: Document, old: Document) -> int:
    dates, old_dates = ({e["value"] for e in d.get(kind.date_element, ())} for d in (new, old))
    return bool(dates & old_dates) + bool(_texts(kind, new) & _texts(kind, old))


def _dates_differ(kind: Kind, new: Document, old: Document) -> bool:
    return "dates differ" in with_dates(1, years_of(kind, new), years_of(kind, old))[1]
