"""The relations area: other entities, resources and functions.

`cpfRelationType` says what the other entity is to this one: `hierarchical-parent` names a
superior, and `temporal-earlier` a predecessor.
"""

from fnaa.formats.eac import references, texts
from fnaa.formats.eac.dating import dates_as_text
from fnaa.formats.eac.texts import keyword, labelled, term_of
from fnaa.formats.reading import Reference, Relation, SourceRecord
from fnaa.formats.xml_reading import Tag, add_entry, joined
from fnaa.model.elements import Document, Entry
from fnaa.model.relationship_types import DEFAULT_TYPES

Meaning = tuple[str, bool]
"""A type of relationship, and whether this record is its range."""


def _meanings(table: dict[str, str]) -> dict[str, Meaning]:
    """From each type's words, written `this record is the domain|it is the range`."""
    return {
        word: (type_, bool(side))
        for type_, sides in table.items()
        for side, words in enumerate(sides.split("|"))
        for word in words.split()
    }


_ENTITY_WORDS = _meanings(
    {
        "isSubordinateOf": "hierarchicalparent ispartof partof subordinateof issubordinateto "
        "reportsto|hierarchicalchild haspart parentbodyof hassubordinate hasreport",
        "isHierarchicallyRelatedTo": "hierarchical",
        "isSuccessorOf": "temporalearlier earlier isprecededby successorof issuccessorof "
        "vorgaenger|temporallater later isfollowedby issucceededby predecessorof nachfolger",
        "isTemporallyRelatedTo": "temporal",
        "isChildOf": "childof ischildof|parentof isparentof",
        "isSpouseOf": "spouseof isspouseof spouse",
        "isSiblingOf": "siblingof issiblingof sibling",
        "isRelativeOf": "family relativeof",
        "isMemberOf": "memberof ismemberof|hasmember",
        "isAssociatedWith": "associative associatedwith isassociatedwith",
        "isSameEntityAs": "identity sameas",
    }
)
_RESOURCE_WORDS = _meanings(
    {"isCreatorOf": "creatorof", "isSubjectOf": "subjectof", "isRelatedToResource": "other"}
)
_SORTS = {
    "cpfRelation": (_ENTITY_WORDS, "isAssociatedWith"),
    "resourceRelation": (_RESOURCE_WORDS, "isRelatedToResource"),
    "functionRelation": (_meanings({"performs": "performs"}), "performs"),
}
_RESOURCE_TYPES = {
    "archival": "archivalMaterial",
    "bibliographic": "publication",
    "publication": "publication",
    "legislation": "legislation",
    "digital": "digitalObject",
    "website": "website",
}


def read_relations(relations: Tag, record: SourceRecord) -> None:
    for tag in relations.all(*_SORTS):
        if relation := _relation(tag, record):
            record.relations.append(relation)
        else:
            record.warnings.append(
                f"Not mapped: a {tag.name} that names nothing (line {tag.line})."
            )


def _relation(tag: Tag, record: SourceRecord) -> Relation | None:
    link = "" if references.is_placeholder(tag.peek("href")) else tag.take("href")
    names = [name for name in map(texts.worded, tag.all("relationEntry")) if name["value"]]
    if not names:
        if not (title := tag.take("title") or _wrapped_title(tag) or link or texts.notes(tag)):
            return None
        names = [{"value": title}]
    other = references.reference(link, names[0]["value"], record)
    remarks = [texts.notes(tag), texts.places_named(tag)]
    outline = None
    if tag.name == "cpfRelation":
        anchor = tag.first("relationEntry").peek("id")
        if not link and references.is_like_identifier(anchor, record):
            other = Reference(anchor, other.name)
        remarks += [labelled("relationEntry", name["value"]) for name in names[1:]]
        remarks.append(texts.wrapped_text(tag))
    else:
        outline = _outline(tag, names, other)
    (type_, inverse), role = _meaning(tag)
    dates, wording = dates_as_text(tag, record.warnings)
    description = joined(*remarks, labelled("dates", wording))
    stated = {"dates": dates, "description": description, "role": role}
    attributes = {name: text for name, text in stated.items() if text}
    return Relation(type_, other, inverse, attributes, outline)


def _meaning(tag: Tag) -> tuple[Meaning, str]:
    """The type, and the role: the source's own words, where the type does not already say them."""
    meanings, vaguest = _SORTS[tag.name]
    words = [tag.take(f"{tag.name}Type"), tag.take("arcrole")]
    if tag.name == "cpfRelation":
        words.append(tag.first("relationEntry").take("localType"))
    meaning, roles = (vaguest, False), []
    for word in filter(None, words):
        said = meanings.get(keyword(word))
        if said and (meaning[0] == vaguest or _narrows(said[0], meaning[0])):
            meaning = said
        elif said != meaning:
            roles.append(term_of(word))
    return meaning, "; ".join(dict.fromkeys(roles))


def _narrows(name: str, broad_name: str) -> bool:
    type_, broad = DEFAULT_TYPES[name], DEFAULT_TYPES[broad_name]
    return broad.symmetric and type_.category == broad.category


def _wrapped_title(tag: Tag) -> str:
    for inner in tag.first("objectXMLWrap").descendants():
        if inner.name in ("title", "unittitle") and (title := inner.text()):
            return title
    return texts.wrapped_text(tag)


def _outline(tag: Tag, names: list[Entry], other: Reference) -> Document:
    outline: Document = {}
    add_entry(outline, "authorizedFormsOfName", names[0])
    for name in names[1:]:
        add_entry(outline, "otherFormsOfName", name)
    add_entry(outline, "otherIdentifiers", {"value": other.identifier})
    add_entry(outline, "description", {"value": texts.wrapped_text(tag)})
    if tag.name == "functionRelation":
        add_entry(outline, "otherIdentifiers", {"uri": other.uri})
        return outline
    add_entry(outline, "links", {"value": other.uri})
    for holder, attribute in ((tag, "role"), (tag.first("relationEntry"), "localType")):
        for start, resource_type in _RESOURCE_TYPES.items():
            if keyword(holder.peek(attribute)).startswith(start):
                holder.take(attribute)
                outline.setdefault("resourceType", resource_type)
    return outline
