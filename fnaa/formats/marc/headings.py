"""A name as one line from its subfields, and back.

Some libraries type the punctuation between subfields and some leave it to their software, so it
is supplied only where it is missing.
"""

import re
from functools import cache
from typing import Literal

from fnaa.formats.marc.non_sorting import name_entry, unmarked, with_standard_marks
from fnaa.model.elements import Entry
from fnaa.model.words import fold, split_dates

Role = Literal[
    "entry", "rest", "numeral", "title", "fuller", "dates", "unit", "qualifier", "number", "place"
]
Parts = list[tuple[Role, str]]

_PERSONAL: dict[Role, str] = {"numeral": " ", "fuller": "("}
_CORPORATE: dict[Role, str] = {"entry": ". ", "unit": ". ", "rest": ", ", "numeral": " "}
_ENDING = re.compile(r"(?:(?<=\d{4})|(?<=\d{3}-\d{3}))\.$|\s*[,:;]$")
_NUMERAL = re.compile(r"(.+?) ([IVX]+,?)")
_FULLER = re.compile(r"(.+\.) (\([^()]+\),?)")
_QUALIFIED = re.compile(r"(.+?) (\([^()]+\)\.?)")
_MEETING = re.compile(r"(.+?) \((?:(\d{1,3}\D{0,3}) : )?(\d{4}(?:-\d{4})?)(?: : ([^()]+))?\)")
_FULL_STOP = re.compile(r"(\S+)\. (?![^()]*\))(?=[^a-z(])")
_ABBREVIATION = re.compile(
    r"\W*(?:\w|\d{1,3}|.*\..*|s(?:t[aoe]?|r[at]?|s|oc)|dra?|prof[a]?|eng|fr|pe|mr?s?|n[oa]|av"
    r"|c(?:o|ia|a|orp|ap|el|ons)|lt?da?|inc|bros|jr|dept?|univ|assoc|inst|gen|mons|ed|esc|sec|mt)",
    re.IGNORECASE,
)
_LOCAL_GOVERNMENT = ("camara municipal", "junta de freguesia", "assembleia municipal", "governo")


def heading(parts: Parts, is_person: bool) -> Entry:
    """The name's entry, with `filesAs` where it has non-sorting words."""
    text, is_open = "", False
    for role, typed in parts:
        part = with_standard_marks(typed if role == "dates" else " ".join(typed.split()))
        gap = _PERSONAL.get(role, ", ") if is_person else _CORPORATE.get(role, "(")
        if is_open and gap != "(":
            text, is_open = text + ")", False
        before = unmarked(text).rstrip()
        if not before:
            text += part
        elif part[0] in ",.:;" and not part.startswith(".."):
            text = text.rstrip(part[0]) + " " * (part[0] in ":;") + part
        elif before[-1] in ",:;(" or (part[0] in "([" and not is_open):
            text += " " * (before[-1] != "(") + part
        elif gap == "(" and before.count("(") > before.count(")"):
            text += f" : {part}"
        elif gap == "(":
            text, is_open = f"{text} ({part}", True
        else:
            text += (" " if gap == ". " and before[-1] in ".?!" else gap) + part
    is_open = is_open and text.count("(") > text.count(")")
    return name_entry(_ENDING.sub("", text) + ")" * is_open)


def parts_of(name: str, entity_type: str | None) -> Parts:
    """With their punctuation, so that they give the same name again."""
    parts = _of_person(name) if entity_type in ("person", "family") else _of_body(name)
    if entity_type == "family":
        dates = [part for part in parts if part[0] == "dates"]
        parts = [("entry", " ".join(text for role, text in parts if role != "dates")), *dates]
    is_same = heading(parts, entity_type == "person") == name_entry(name)
    return parts if is_same else [("entry", name)]


def _of_person(name: str) -> Parts:
    bare, dates = split_dates(name)
    if not ((dates and name.startswith(f"{bare}, ")) or name.startswith(f"{bare}., ")):
        bare, dates = name, ""
    else:
        cut = name.index(", ", len(bare)) + 1
        bare, dates = name[:cut], name[cut + 1 :]
    first, *others = re.split(r"(?<=,) (?![^()]*\))", bare)
    parts: Parts = [("entry", first)]
    if found := _NUMERAL.fullmatch(first):
        parts = [("entry", found[1]), ("numeral", found[2])]
    elif others and (found := _FULLER.fullmatch(others[0])):
        parts += [("rest", found[1]), ("fuller", found[2])]
        del others[0]
    elif others:
        parts.append(("rest", others.pop(0)))
    parts += [("title", text) for text in others]
    return [*parts, ("dates", dates)] if dates else parts


def _of_body(name: str) -> Parts:
    stops = [f.end() for f in _FULL_STOP.finditer(name) if not _ABBREVIATION.fullmatch(f[1])]
    parts: Parts = []
    for start, end in zip([0, *stops], [*stops, len(name)], strict=True):
        unit, role = name[start:end].strip(), _role_of_unit(start)
        if (found := _MEETING.fullmatch(unit)) and (found[2] or found[4]):
            roles: tuple[Role, ...] = ("number", "dates", "place")
            given = [(r, text) for r, text in zip(roles, found.groups()[1:], strict=True) if text]
            parts.append((role, found[1]))
            parts += [
                (r, "(" * (place == 0) + text + (")" if place == len(given) - 1 else " :"))
                for place, (r, text) in enumerate(given)
            ]
        elif found := _QUALIFIED.fullmatch(unit):
            parts += [(role, found[1]), ("qualifier", found[2])]
        else:
            parts.append((role, unit))
    return parts


def _role_of_unit(start: int) -> Role:
    return "unit" if start else "entry"


def is_meeting(parts: Parts) -> bool:
    """A body's own congress is entered under the body."""
    roles = {role for role, _ in parts}
    return "unit" not in roles and "dates" in roles


def is_under_jurisdiction(parts: Parts) -> bool:
    units = [fold(text) for role, text in parts if role == "unit"]
    return bool(units) and (
        fold(parts[0][1]) in _countries() or units[0].startswith(_LOCAL_GOVERNMENT)
    )


@cache
def _countries() -> frozenset[str]:
    # Imported here, as only an export of subordinate bodies needs it.
    from babel import Locale

    return frozenset(
        fold(name) for code in ("pt_PT", "en") for name in Locale.parse(code).territories.values()
    )
