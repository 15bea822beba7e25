"""Who made a unit, who holds it, and whom it is about."""

import re
from dataclasses import replace

from fnaa.formats.eac_cpf.relations import reference_to
from fnaa.formats.reading import Reference, Relation
from fnaa.formats.safe_xml import Node
from fnaa.formats.xml_tracking import Tracker, child, children, descendants, joined
from fnaa.model.words import fold

NAMES = ("persname", "corpname", "famname", "name")
CREATOR, HOLDER, SUBJECT = "isCreatorOf", "isHolderOf", "isSubjectOf"
ONLY_LINKED, ONLY_INDEXED = "fnaa", "fnaa-index"
"""The `source` under which we write a name that is not both a relationship and an index term."""

_RELATED = "isRelatedToResource"
_PLAIN_ROLES = {
    CREATOR: "creator, cre, created by, provenance, origination, originator, producer of records, "
    "produtor, produtora, entidade produtora, criador, criadora, producteur, createur, "
    "productor, productora, creador, creadora, archiefvormer, bestandsbildner",
    HOLDER: "repository, rps, holder, holding institution, holding repository, detentor, "
    "entidade detentora",
    SUBJECT: "subject, sub, about, assunto, sujet, materia",
}
"""Words, and MARC's relator codes, that say no more than the type of relationship does."""
_MAKERS = frozenset(
    {"author", "aut", "autor", "autora", "auteur", "accumulator", "acumulador"}
    | {"collector", "col", "colecionador", "coleccionador"}
)
_TYPE_OF_ROLE = {role: type_ for type_, roles in _PLAIN_ROLES.items() for role in roles.split(", ")}
_NO_ROLES = ("person", "family", "corporate body", "corporatebody", "corporate entity", "name")
"""What SAA's converter to EAD 4 writes as the role of a creator."""
_SUBDIVISIONS = frozenset({"v", "x", "y", "z", "topical", "genre_form", "temporal", "geographic"})
_OUTSIDE_FILES = re.compile(
    r"viaf|isni|naf|lc\w*|gnd|ulan|idref|bn[efp]|wikidata|snac|orcid"
    r"|.*(?:congress|authority file).*"
)


def read_agents(xml: Tracker, node: Node, did: Node | None) -> list[Relation]:
    named = [*_originators(xml, did), *_listed(xml, node)]
    stated = [one for one in named if one.type != HOLDER]
    stated += _holders(xml, did, [one.other for one in named if one.type == HOLDER])
    # AtoM repeats each creator among the access points.
    creators = [one.other for one in stated if one.type == CREATOR]
    names = [name for access in access_points(node) for name in descendants(access, *NAMES)]
    return stated + [
        one
        for name in names + _in_index(node)
        if xml.attribute(name, "source") != ONLY_INDEXED
        and (one := _access_point(xml, name))
        and not (one.type == CREATOR and any(_is_same(one.other, other) for other in creators))
    ]


def access_points(unit: Node) -> list[Node]:
    return [
        access
        for holder in (unit, *children(unit, "descgrp"))
        for access in children(holder, "controlaccess")
    ]


def _in_index(unit: Node) -> list[Node]:
    """The names that head its entries. One inside a `ref` only says where to look."""
    return [
        name
        for holder in (unit, *children(unit, "descgrp", "add"))
        for index in children(holder, "index")
        for heading in descendants(index, "indexentry", "namegrp")
        for name in children(heading, *NAMES)
    ]


def name_in(xml: Tracker, node: Node) -> str:
    parts = xml.texts(node, "part", separator=", ")
    return parts or xml.text(node) or xml.attribute(node, "normal")


def institution_code(xml: Tracker, node: Node | None, attribute: str) -> str:
    """As an ISIL where the country is given apart: `pt` and `adprt` are `PT-ADPRT`."""
    country, code = xml.attribute(node, "countrycode").upper(), xml.attribute(node, attribute)
    if code and country and not code.upper().startswith(f"{country}-"):
        return f"{country}-{code.upper()}"
    return code


def _is_same(one: Reference, other: Reference) -> bool:
    link = one.identifier or one.uri
    return link in (other.identifier, other.uri) if link else fold(one.name) == fold(other.name)


def _reference(xml: Tracker, node: Node, name: str) -> Reference:
    return reference_to(xml.attribute(node, "authfilenumber", "identifier", "valueURI"), name)


def _references(xml: Tracker, node: Node) -> list[Reference]:
    if not (agents := children(node, *NAMES)):
        name = xml.prose(node, without=("address",))
        return [Reference(name=" ".join(name.split()))] if name else []
    found = (_reference(xml, agent, name_in(xml, agent)) for agent in agents)
    return [one for one in found if one != Reference()]


def _originators(xml: Tracker, did: Node | None) -> list[Relation]:
    relations = []
    for node in children(did, "origination"):
        role = xml.attribute(node, "label")
        is_other = role.lower().startswith(("destinat", "morada", "source", "subject"))
        type_ = _RELATED if is_other else CREATOR
        said = {} if role.lower() in ("", "creator", "produtor", "producteur") else {"role": role}
        relations += [
            Relation(type_, one, True, said, by_name=not (one.identifier or one.uri))
            for one in _references(xml, node)
        ]
    return relations


def _holders(xml: Tracker, did: Node | None, listed: list[Reference]) -> list[Relation]:
    """A repository's code stands for its identifier, where it has no other."""
    code = institution_code(xml, child(did, "unitid"), "repositorycode")
    holders = [one for node in children(did, "repository") for one in _references(xml, node)]
    return [
        Relation(
            HOLDER,
            one if one.identifier or one.uri else Reference(code, one.name),
            True,
            by_name=not (one.identifier or one.uri),
        )
        for one in holders + listed or [Reference()] * bool(code)
    ]


def _meaning(role: str, otherwise: str) -> tuple[str, dict[str, str]]:
    """The type of relationship, and its attributes. A role may be an address, or `Author (aut)`."""
    role = re.split("[/#]", role.rstrip("/"))[-1] if "://" in role else role
    word = fold(re.sub(r"\(.*\)", "", role))
    if word in _TYPE_OF_ROLE or not word:
        return _TYPE_OF_ROLE.get(word, otherwise), {}
    return CREATOR if word in _MAKERS else otherwise, {"role": role}


def _access_point(xml: Tracker, node: Node) -> Relation | None:
    parts = (
        xml.text(part)
        for part in children(node, "part")
        if xml.attribute(part, "localtype").lower() not in _SUBDIVISIONS
    )
    heading = xml.attribute(node, "normal") or joined(parts, ", ") or xml.text(node)
    other = _reference(xml, node, re.split(r"(?<![\d-])--|--(?= ?[^\W\d])", heading)[0].strip())
    type_, attributes = _meaning(xml.attribute(node, "role", "relator"), SUBJECT)
    if type_ == HOLDER:
        type_, attributes = SUBJECT, {"role": xml.attribute(node, "role", "relator")}
    # The archive's own identifier waits for its record, rather than take a namesake.
    is_outside = _OUTSIDE_FILES.fullmatch(xml.attribute(node, "source").lower())
    by_name = bool(other.name and (is_outside or not other.identifier))
    return (
        Relation(type_, other, True, attributes, by_name=by_name) if other != Reference() else None
    )


def _listed(xml: Tracker, unit: Node) -> list[Relation]:
    """EAD 4's agents. One with no role is a creator."""
    relations = []
    for agent in (
        agent for group in children(unit, "agents") for agent in children(group, "agent")
    ):
        names = [name for name in map(xml.text, children(agent, "label", "agentName")) if name]
        if (other := _reference(xml, agent, joined(names[:1]))) == Reference():
            continue
        xml.take(*children(agent, "agentType"))
        roles = [
            _role(xml, node)
            for node in children(agent, "role", "agentRole", "relationship", "relationType")
        ]
        meanings = [_meaning(role, _RELATED) for role in roles if fold(role) not in _NO_ROLES]
        types = dict.fromkeys(type_ for type_, _ in meanings if type_ != _RELATED)
        said = {
            "role": joined((role.get("role", "") for _, role in meanings), "; "),
            "description": xml.prose(*children(agent, "descriptivenote")),
        }
        by_name = bool(other.name and not other.identifier)
        relation = Relation("", other, True, {n: v for n, v in said.items() if v}, by_name=by_name)
        relations += [
            replace(relation, type=t) for t in types or [_RELATED if meanings else CREATOR]
        ]
    return relations


def _role(xml: Tracker, node: Node) -> str:
    """Its words, unless only its address is one that we know."""
    words, address = xml.text(node), xml.attribute(node, "valueURI")
    is_clearer = _meaning(address, "")[0] and not _meaning(words, "")[0]
    return address if is_clearer or not words else words
