"""A unit and its parts as EAD 2002."""

import re
from collections.abc import Iterator

from fnaa.formats.audience import INTERNAL, own_type
from fnaa.formats.ead.units import BRIEF_NOTES, NOTES
from fnaa.formats.ead.writing_names import access_points, agents
from fnaa.formats.source_dates import ends_of, shortest
from fnaa.formats.writing import Description
from fnaa.formats.xml_text import branch, leaf, quoted
from fnaa.formats.xml_values import running_text
from fnaa.model.elements import INTERNAL_NOTES, MAINTAINER, Entry
from fnaa.model.words import fold

NAMESPACE = "urn:isbn:1-931666-22-9"

_LEVELS = [
    "class",
    "collection",
    "file",
    "fonds",
    "item",
    "recordgrp",
    "series",
    "subfonds",
    "subgrp",
    "subseries",
]
_DOUBTS = ("approximate", "uncertain")
_TOKEN = re.compile(r"[A-Za-zÀ-ÖØ-öø-ÿ0-9._-]+")
_YEAR = re.compile(r"-?(?!0000)[012]\d{3}")
"""Those of a normal form. Most readers take 0000, which is 1 BC, for an unknown year."""
_PLAIN = r"(?:[^%#\[\]]|%[0-9A-Fa-f]{2})*"
_URI = re.compile(
    r"(?:[A-Za-z][A-Za-z0-9+.-]*://[\w.-]+(?::\d+)?(?=[/?#]|$)|urn:|(?![^/]*:|//))"
    rf"{_PLAIN}(?:#{_PLAIN})?"
)
"""What the schema takes as a link. Any other address is written as a note."""


def write(description: Description) -> str:
    return "".join(stream(description))


def stream(description: Description) -> Iterator[str]:
    """A unit at a time."""
    _, publisher, isil = description.maintainer or (None, None, "")
    header = branch(
        "eadheader",
        leaf(
            "eadid",
            description.identifier,
            url=description.address,
            mainagencycode=isil if _TOKEN.fullmatch(isil) else None,
        ),
        branch(
            "filedesc",
            branch("titlestmt", leaf("titleproper", description.name)),
            branch("publicationstmt", leaf("publisher", publisher, id=MAINTAINER)),
        ),
    )
    yield f'<ead xmlns="{NAMESPACE}" xmlns:xlink="http://www.w3.org/1999/xlink"'
    yield f"{_audience(description)}>{header}"
    yield f"<archdesc{_level(description) or ' level=' + quoted('otherlevel')}>"
    yield _content(description)
    # No recursion: a tree may be deeper than Python's stack.
    open_units = 0
    for depth, part in description.parts:
        before = "</c>" * (open_units - depth + 1) if open_units else "<dsc>"
        id_ = part.identifier.replace(":", "-")
        yield f'{before}<c id="{id_}"{_level(part)}>{_content(part)}'
        open_units = depth
    yield "</c>" * open_units + "</dsc>" * bool(open_units) + "</archdesc></ead>"


def _audience(unit: Description) -> str:
    return f' audience="{INTERNAL}"' if unit.is_private else ""


def _level(unit: Description) -> str:
    audience = _audience(unit)
    level = unit.document.get("levelOfDescription", "")
    if level in _LEVELS:
        return f' level="{level}"{audience}'
    other = "-".join(_TOKEN.findall(level)) or "-".join(_TOKEN.findall(fold(level)))
    if other:
        return f' level="otherlevel" otherlevel="{other}"{audience}'
    return f' level="otherlevel"{audience}' if audience else ""


def _content(unit: Description) -> str:
    document = unit.document
    notes = document.get("description", ())
    titles = [*document["authorizedFormsOfName"], *document.get("otherFormsOfName", ())]
    did = branch(
        "did",
        *(
            leaf("unitid", e["value"], type=e.get("type"), label=e.get("note"))
            for e in document.get("otherIdentifiers", ())
        ),
        *(leaf("unittitle", e["value"]) for e in titles),
        *map(_date, document.get("dates", ())),
        *(branch("physdesc", _extent(e)) for e in document.get("extent", ())),
        agents(unit, "isCreatorOf", "origination"),
        agents(unit, "isHolderOf", "repository"),
        *(leaf(e["type"], e["value"]) for e in notes if e.get("type") in BRIEF_NOTES),
        *map(_link, document.get("links", ())),
    )
    prose = "".join(_note(e) for e in notes if e.get("type") not in BRIEF_NOTES)
    internal = "".join(
        branch("odd", running_text(note), audience=INTERNAL, type=own_type(note))
        for note in document.get(INTERNAL_NOTES, ())
    )
    return did + prose + internal + access_points(unit)


def _date(date: Entry) -> str:
    ends = (shortest(date.get("earliest"), False), shortest(date.get("latest"), True))
    normal = "/".join(dict.fromkeys(ends)) if all(map(_YEAR.match, ends)) else None
    stated = [end for end in ends_of(date) if end]
    doubts = (doubt for doubt in _DOUBTS if any(getattr(end, doubt) for end in stated))
    return leaf(
        "unitdate",
        date["value"],
        normal=normal,
        type="bulk" * (date.get("type") == "bulk"),
        certainty=" ".join(doubts),
        era="bce" * ends[1].startswith(("-", "0000")),
    )


def _extent(extent: Entry) -> str:
    name = extent.get("type", "")
    return leaf(name if name in ("dimensions", "physfacet") else "extent", extent["value"])


def _link(link: Entry) -> str:
    address = link.get("uri", link["value"])
    if not _URI.fullmatch(address):
        return branch("note", leaf("p", address))
    title = link.get("note") or (link["value"] if address != link["value"] else None)
    return leaf("dao", "", **{"xlink:type": "simple", "xlink:href": address, "xlink:title": title})


def _note(note: Entry) -> str:
    name = note.get("type", "scopecontent")
    paragraphs = (leaf("p", text) for text in note["value"].split("\n\n") if text.strip())
    return branch(name if name in (*NOTES, "scopecontent") else "odd", *paragraphs)
