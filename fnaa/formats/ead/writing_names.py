"""A unit's creators, holders and access points as EAD 2002."""

from fnaa.formats.audience import INTERNAL
from fnaa.formats.ead.agents import CREATOR, NAMES, ONLY_INDEXED, ONLY_LINKED, SUBJECT
from fnaa.formats.ead.units import TERMS
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_text import branch, leaf
from fnaa.model.elements import Entry, names_of
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.likeness import resembles
from fnaa.model.words import fold

_ELEMENTS = {"person": "persname", "family": "famname", "corporateBody": "corpname"}
_MOST_COMPARISONS = 2_000


def agents(unit: Description, type_: str, element: str) -> str:
    pieces = []
    for link in unit.links:
        if link.type.name == type_:
            name = "corpname" if element == "repository" else _element(link)
            agent = leaf(name, link.name, authfilenumber=unit.address_of(link))
            pieces.append(branch(element, agent, label=_role(link), audience=_audience(unit, link)))
    return "".join(pieces)


def access_points(unit: Description) -> str:
    """A name that is both an index term and a relationship is written once."""
    terms = unit.document.get("indexTerms", ())
    subjects = [link for link in unit.links if link.type.name == SUBJECT]
    if not (terms or subjects):
        return ""
    creators = [link for link in unit.links if link.type.name == CREATOR]
    linked = _paired(terms, [link for link in subjects + creators if not unit.gives_away(link)])
    written = {link.identifier for link in linked.values()}
    return branch(
        "controlaccess",
        *(_term(unit, term, linked.get(place)) for place, term in enumerate(terms)),
        *(_subject(unit, link) for link in subjects if link.identifier not in written),
    )


def _paired(terms: list[Entry], links: list[Link]) -> dict[int, Link]:
    """By its place, the relationship that each name became: one of the same name, or a like one."""
    names = {place: t["value"] for place, t in enumerate(terms) if t.get("type") in NAMES}
    by_name: dict[str, list[Link]] = {}
    for link in links if names else ():
        for name in names_of(PRODUCING_ENTITIES, link.other) if link.other else [link.name]:
            by_name.setdefault(fold(name), []).append(link)
    paired, left = dict[int, Link](), {link.identifier: link for link in links}
    for place, name in names.items():
        if same := by_name.get(fold(name)) or by_name.get(fold(name.partition("--")[0])):
            paired[place] = next((link for link in same if link.identifier in left), same[0])
            left.pop(paired[place].identifier, None)
    unpaired = [place for place in names if place not in paired]
    for place in unpaired if len(unpaired) * len(left) <= _MOST_COMPARISONS else ():
        alike = [link for link in left.values() if resembles(names[place], link.name)]
        if len(alike) == 1:
            paired[place] = left.pop(alike[0].identifier)
    return paired


def _term(unit: Description, term: Entry, link: Link | None) -> str:
    element = term["type"] if term.get("type") in TERMS else "subject"
    if not link:
        return leaf(element, term["value"], source=ONLY_INDEXED * (element in NAMES))
    return leaf(
        element,
        term["value"],
        authfilenumber=unit.address_of(link),
        normal=link.name * (link.name != term["value"]),
        role="creator" if link.type.name == CREATOR else _role(link),
    )


def _subject(unit: Description, link: Link) -> str:
    return leaf(
        _element(link),
        link.name,
        authfilenumber=unit.address_of(link),
        role=_role(link),
        source=ONLY_LINKED,
        audience=_audience(unit, link),
    )


def _element(link: Link) -> str:
    return _ELEMENTS.get((link.other or {}).get("entityType", link.entity_type), "name")


def _role(link: Link) -> str:
    return str(link.attributes.get("role", ""))


def _audience(unit: Description, link: Link) -> str | None:
    return INTERNAL if unit.gives_away(link) else None
