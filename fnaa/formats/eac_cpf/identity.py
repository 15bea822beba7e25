"""Reading an entity's type, names and identifiers."""

import re

from fnaa.formats.eac_cpf.parts import EacTracker
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import add, child, children, descendants, entry, joined
from fnaa.model.choices import choice_for
from fnaa.model.elements import Document, Entry
from fnaa.model.words import fold

OUR_RULES = "FNAA"
"""What our own files give as the rules of a name, where EAC-CPF 2010 demands some."""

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
_NAME_SETS = ("nameEntryParallel", "nameEntrySet")
_AUTHORITY_FILES = re.compile("isni|viaf|wikidata|orcid|gnd|lccn|idref", re.IGNORECASE)


def read_identity(xml: EacTracker, identity: Node | None, document: Document) -> None:
    type_node = child(identity, "entityType")
    written = xml.text(type_node) or xml.attribute(type_node, "value")
    if written and "entityType" not in document:
        document["entityType"] = choice_for("entityType", written) or written
    _read_names(xml, identity, document)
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


def _read_names(xml: EacTracker, identity: Node | None, document: Document) -> None:
    names: list[tuple[str | None, Entry]] = []
    for node in children(identity, "nameEntry", *_NAME_SETS):
        if local_name(node) == "nameEntry":
            names += _name(xml, node, None)
            continue
        members = sorted(children(node, "nameEntry"), key=lambda name: not _is_preferred(xml, name))
        found = [name for member in members for name in _name(xml, member, node)]
        names += found[:1] + [
            (OTHER if form == OTHER else PARALLEL, name) for form, name in found[1:]
        ]
    # With none marked, the first name that is not marked as something else is the heading.
    order = {AUTHORIZED: 0, None: 1}
    heading = min(range(len(names)), key=lambda n: order.get(names[n][0], 2), default=0)
    for place, (form, name) in enumerate(names):
        if place == heading:
            form = AUTHORIZED
        elif form == AUTHORIZED and name.get("note") != names[heading][1].get("note"):
            form = STANDARDIZED  # Authorised under other rules than the heading's.
        add(document, form or OTHER, [name])


def _is_preferred(xml: EacTracker, name: Node) -> bool:
    return bool(xml.texts(name, "preferredForm")) or xml.attribute(name, "preferredForm") in (
        "true",
        "1",
    )


def _name(xml: EacTracker, node: Node, group: Node | None) -> list[tuple[str | None, Entry]]:
    """A name, with the form that the source marks it as."""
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
    rules = [text for mark in authorised + alternative if (text := xml.text(mark)) != OUR_RULES]
    value = joined(
        (xml.text(part).rstrip(",") if part is not parts[-1] else xml.text(part) for part in parts),
        ", ",
    )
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
    )
    return [(form, found[0])]
