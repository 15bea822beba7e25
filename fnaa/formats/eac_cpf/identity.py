"""Reading an entity's type, names and identifiers."""

import re

from fnaa.formats.eac_cpf import atom_layout
from fnaa.formats.eac_cpf.name_parts import heading
from fnaa.formats.eac_cpf.parts import EacTracker
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import add, child, children, descendants, entry, joined
from fnaa.model.choices import choice_for
from fnaa.model.elements import Document, Entry
from fnaa.model.words import fold

OUR_RULES = "FNAA"
"""What our own files give as the rules of a name, where EAC-CPF 2010 demands some."""

FILES_AS = "filesAs"
"""The local type of a `nameEntry` that says how the one before it files."""

AUTHORIZED, PARALLEL, STANDARDIZED, OTHER = (
    f"{form}FormsOfName" for form in ("authorized", "parallel", "standardized", "other")
)
_MARKS = {
    AUTHORIZED: re.compile(
        r"(form[ae]? ?)?(auth?ori[sz]|preferred|preferid|primary|geautoriseerd)"
    ),
    PARALLEL: re.compile(r"(form[ae]? ?)?parall?el"),
    STANDARDIZED: re.compile(r"(form[ae]? ?)?(standardi|normali)"),
}
_Name = tuple[str | None, Entry]
"""A name, after the form that the source marks it as."""
_NAME_SETS = ("nameEntryParallel", "nameEntrySet")
_AUTHORITY_FILES = re.compile("isni|viaf|wikidata|orcid|gnd|lccn|idref", re.IGNORECASE)


def read_identity(xml: EacTracker, identity: Node | None, document: Document) -> None:
    type_node = child(identity, "entityType")
    written = xml.text(type_node) or xml.attribute(type_node, "value")
    if written and "entityType" not in document:
        document["entityType"] = choice_for("entityType", written) or written
    read_names(xml, identity, document)
    for node in children(identity, "entityId", "identityId"):
        type_ = xml.local_type(node)
        is_legal = document.get("entityType") == "corporateBody" and not _AUTHORITY_FILES.search(
            type_
        )
        found = entry(xml.text(node), type=type_, uri=xml.link(node))
        add(document, "corporateBodyIdentifiers" if is_legal else "otherIdentifiers", found)
    for node in descendants(identity, "otherEntityType"):
        add(document, "generalContext", xml.described(node, "term", type_="otherEntityType"))
    add(document, "generalContext", entry(xml.note(identity), type="identity"))


def read_names(xml: EacTracker, identity: Node | None, document: Document) -> None:
    names: list[_Name] = []
    groups: list[tuple[int, Node]] = []
    for node in children(identity, "nameEntry", *_NAME_SETS):
        if local_name(node) != "nameEntry":
            members = sorted(children(node, "nameEntry"), key=lambda n: not _is_preferred(xml, n))
            found = [name for member in members for name in _name(xml, member, node)]
            groups += [(len(names), node)] if found else []
            names += found[:1] + [(OTHER if f == OTHER else PARALLEL, n) for f, n in found[1:]]
        elif names and node.get("localType") == FILES_AS:
            names[-1][1][xml.local_type(node)] = xml.texts(node, "part", separator=" ")
            xml.attribute(node, "status")
        else:
            names += _name(xml, node, None)
    if xml.corrects:
        _demote_parallels(xml, names, groups)
    # With none marked, the first name that is not marked as something else is the heading.
    order = {AUTHORIZED: 0, None: 1}
    first = min(range(len(names)), key=lambda n: order.get(names[n][0], 2), default=0)
    for place, (form, name) in enumerate(names):
        if place == first:
            form = AUTHORIZED
        elif form == AUTHORIZED and name.get("note") != names[first][1].get("note"):
            form = STANDARDIZED  # Authorised under other rules than the heading's.
        add(document, form or OTHER, [name])


def _demote_parallels(xml: EacTracker, names: list[_Name], groups: list[tuple[int, Node]]) -> None:
    """Beside a heading that stands alone, a group of parallel names does not give a second."""
    leaders = {place for place, _ in groups}
    alone = [n for place, (f, n) in enumerate(names) if f == AUTHORIZED and place not in leaders]
    for place, group in groups:
        form, name = names[place]
        is_parallel = _MARKS[PARALLEL].search(fold(xml.local_type(group) or local_name(group)))
        is_beside = any(
            all(name.get(key) in (None, other.get(key)) for key in ("note", "dates"))
            for other in alone
        )
        if is_parallel and is_beside and form in (AUTHORIZED, None):
            names[place] = PARALLEL, name


def _is_preferred(xml: EacTracker, name: Node) -> bool:
    return bool(xml.texts(name, "preferredForm")) or xml.attribute(name, "preferredForm") in (
        "true",
        "1",
    )


def _name(xml: EacTracker, node: Node, group: Node | None) -> list[_Name]:
    parts, type_, status = (
        children(node, "part"),
        xml.local_type(node),
        xml.attribute(node, "status"),
    )
    authorised, alternative = (
        children(node, name) + children(group, name)
        for name in ("authorizedForm", "alternativeForm")
    )
    form = next((form for form, mark in _MARKS.items() if mark.match(fold(type_))), None)
    if form:
        type_ = ""
    elif authorised or status == "authorized" or (_is_preferred(xml, node) and group is None):
        form = AUTHORIZED
    elif alternative or status == "alternative":
        form = OTHER
    marks = map(xml.text, authorised + alternative)
    rules = [text for text in marks if text != OUR_RULES and not atom_layout.is_stand_in(xml, text)]
    value, files_as = heading([(xml.local_type(part), xml.text(part)) for part in parts])
    if not xml.corrects:
        texts = (xml.text(part).rstrip("" if part is parts[-1] else ",") for part in parts)
        value, files_as = joined(texts, ", "), ""
    if not (value := value or (xml.text(node) if not len(node) else "")):
        return []
    used = xml.when(*children(node, "useDates"), *children(group, "useDates"))
    found = entry(
        value,
        type=type_,
        uri=xml.link(node),
        **xml.language(node, *parts),
        **used.qualifiers(),
        note=joined(rules, "; "),
        filesAs=files_as,
    )
    return [(form, found[0])]
