"""Whether two descriptions under one identifier are versions of each other, or of two things."""

import re

from rapidfuzz.distance import Indel

from fnaa.formats.oai_identifiers import has_default_host
from fnaa.model.elements import Content, Document, Kind, name_of, names_of
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.model.levels import may_contain, rank_of
from fnaa.model.likeness import compare_names, parse_name, resembles, with_dates
from fnaa.model.words import fold
from fnaa.registry.importing.reference_codes import code_of, is_full
from fnaa.search.matching import years_of

_AGREEING = {"same name", "similar spelling", "one name within the other"}
_TELLING_CODE, _TELLING_TEXT, _TELLING_NAME = 8, 30, 4
"""In characters, characters and words. Anything shorter recurs by chance."""
_NUMBER = re.compile(r"\d+|\b[IVXL]+\b")
_WORLDWIDE = re.compile(r"\w+://|(?:urn|ark|oai|doi|hdl):|.*[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-", re.I)


def is_worldwide(identifier: str) -> bool:
    """An address or a UUID needs no agency."""
    return bool(_WORLDWIDE.match(identifier)) and not has_default_host(identifier)


def names_agree(name: str, other: str) -> bool:
    """Mended, turned round or added to. A word replaced by another makes another name."""
    if name == other or _is_slip(name, other):
        return True
    names = parse_name(name), parse_name(other)
    one, two = (parsed.qualifiers for parsed in names)
    if not (one <= two or two <= one):
        return False
    # An initial agrees with too many words to count.
    spelt_out = [
        n._replace(words=tuple(w for w in n.words if len(w) > 1) or n.words) for n in names
    ]
    return all(
        _AGREEING.intersection(
            compare_names(first, second._replace(qualifiers=one), lambda _: 1)[1]
        )
        for first, second in (names, spelt_out)
    )


def _titles_agree(kind: Kind, name: str, other: str) -> bool:
    """The years in a title are what tell one book of minutes from the next."""
    if kind is EXTERNAL_RESOURCES:
        short, long = ({*_NUMBER.findall(text)} for text in sorted((name, other), key=len))
        sizes = [len(parse_name(text).words) for text in sorted((name, other), key=len)]
        if not short <= long or (short != long and sizes[1] < sizes[0]):
            return False
    return names_agree(name, other)


def _is_slip(name: str, other: str) -> bool:
    """They differ by one missing letter, or by accents that were garbled."""
    if _NUMBER.findall(name) != _NUMBER.findall(other):
        return False
    plain, other_plain = (text.encode("ascii", "ignore") for text in (name, other))
    if plain == other_plain and len(plain) > 0.7 * min(len(name), len(other)):
        return True
    return Indel.distance(fold(name), fold(other)) == 1


def is_version(kind: Kind, identifier: str, new: Document, old: Document) -> bool:
    name, old_name = name_of(new), name_of(old)
    codes, old_codes = (_codes(one) - {fold(identifier)} for one in (new, old))
    if fold(code_of(new)) in old_codes and _is_at_the_same_place(kind, new, old):
        return True
    shared = shared_details(kind, new, old)
    if _titles_agree(kind, name, old_name) or _has_as_variant(kind, new, old):
        texts, old_texts = _texts(kind, new), _texts(kind, old)
        codes_differ = bool(codes and old_codes and codes.isdisjoint(old_codes))
        if fold(name) != fold(old_name):
            return not (codes_differ or _dates_differ(kind, new, old))
        if shared or not (codes_differ or (texts and old_texts)):
            return True
        return codes_differ + bool(texts and old_texts) + _dates_differ(kind, new, old) < 2
    is_telling = len(identifier) >= _TELLING_CODE and not identifier.isdigit()
    # Bodies and fonds are named to a pattern, so that half a name says nothing of them.
    is_person = new.get("entityType") == "person"
    return shared > 1 or (shared == 1 and (is_telling or (is_person and resembles(name, old_name))))


def is_surely_version(kind: Kind, new: Document, old: Document) -> bool:
    """More than a title such as `Atas`, which a series of any fonds may have."""
    if not _titles_agree(kind, name_of(new), name_of(old)):
        return False
    return has_telling_name(new) or shared_details(kind, new, old) > 0


def has_telling_name(document: Document) -> bool:
    return len(parse_name(name_of(document)).words) >= _TELLING_NAME


def distance(new: Document, old: Document) -> int:
    """In how many elements they differ."""
    return sum(new.get(name) != old.get(name) for name in {*new, *old} - {"publicEntity"})


def _is_at_the_same_place(kind: Kind, new: Document, old: Document) -> bool:
    """The deeds in one box share its code, so the code alone is not enough below a series."""
    level = new.get("levelOfDescription", "")
    is_alike = level == old.get("levelOfDescription") and not _dates_differ(kind, new, old)
    return (
        is_full(code_of(new)) and is_alike and bool(rank_of(level)) and may_contain(level, "series")
    )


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


def shared_details(kind: Kind, new: Document, old: Document) -> int:
    dates, old_dates = ({e["value"] for e in d.get(kind.date_element, ())} for d in (new, old))
    return bool(dates & old_dates) + bool(_texts(kind, new) & _texts(kind, old))


def _dates_differ(kind: Kind, new: Document, old: Document) -> bool:
    return "dates differ" in with_dates(1, years_of(kind, new), years_of(kind, old))[1]
