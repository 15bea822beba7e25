"""A record in the Records in Contexts ontology, 1.1."""

from fnaa.formats.rdf.graphs import Statements, doubt_of, is_of_activity
from fnaa.formats.source_dates import ends_of
from fnaa.formats.writing import Description, Link
from fnaa.model.elements import Content, Document, Entry, value_at

_CLASSES = {
    "producingEntities": "Agent",
    "corporateBody": "CorporateBody",
    "person": "Person",
    "family": "Family",
    "functions": "Activity",
    "culturalHeritageRecords": "RecordSet",
    "externalResources": "RecordResource",
    "legislation": "Mandate",
    "digitalObject": "Instantiation",
}
_TEXTS = {
    "history": "history",
    "description": "generalDescription",
    "classification": "identifier",
}
_EXTENTS = {
    **dict.fromkeys(("RecordResource", "RecordSet"), "recordResourceExtent"),
    "Instantiation": "instantiationExtent",
}
_NODES = {
    "places": ("isAssociatedWithPlace", "Place"),
    "holdingEntity.addresses": ("isAssociatedWithPlace", "Place"),
    "legalStatus": ("hasOrHadLegalStatus", "LegalStatus"),
    "functionsOccupationsActivities": ("performsOrPerformed", "Activity"),
    **dict.fromkeys(
        ("mandates", "legislation", "legalInstruments"), ("isOrWasRegulatedBy", "Mandate")
    ),
}
# Each type's property, its class of relation, and whether that class runs from our range.
_RELATIONS = {
    "isSubordinateOf": ("isOrWasSubordinateTo", "AgentHierarchicalRelation", True),
    "isSuccessorOf": ("isSuccessorOf", "AgentTemporalRelation", True),
    "isChildOf": ("isChildOf", "ChildRelation", True),
    "isSpouseOf": ("hasOrHadSpouse", "SpouseRelation", False),
    "isSiblingOf": ("hasSibling", "SiblingRelation", False),
    "isRelativeOf": ("hasFamilyAssociationWith", "FamilyRelation", False),
    "isMemberOf": ("isOrWasMemberOf", "MembershipRelation", True),
    "isAssociatedWith": ("isAgentAssociatedWithAgent", "AgentToAgentRelation", False),
    "isSameEntityAs": ("isEquivalentTo", "Relation", False),
    **dict.fromkeys(
        ("performs", "participatesIn"), ("performsOrPerformed", "PerformanceRelation", True)
    ),
    "isPartOfFunction": ("isOrWasSubeventOf", "WholePartRelation", True),
    "isPartOfResource": ("isOrWasPartOf", "WholePartRelation", True),
    "isSuccessorOfFunction": ("followsInTime", "TemporalRelation", True),
    "isRegulatedBy": ("isOrWasRegulatedBy", "RuleRelation", True),
    "isDocumentedIn": ("documentedBy", "ActivityDocumentationRelation", True),
    "isSubjectOf": ("isOrWasSubjectOf", "Relation", False),
    "isDescribedIn": ("isOrWasDescribedBy", "Relation", False),
    "isOwnerOfHeritage": ("isOrWasOwnerOf", "OwnershipRelation", False),
    **dict.fromkeys(
        ("isCreatorOf", "isProducerOfHeritage"), ("isCreatorOf", "CreationRelation", True)
    ),
    **dict.fromkeys(
        ("isHolderOf", "isHolderOfHeritage"),
        ("isOrWasHolderOf", "RecordResourceHoldingRelation", False),
    ),
}
_AGENTS = ("Agent", "Person", "CorporateBody", "Family")
_PERSONS, _GROUPS, _ACTIVITIES = ("Person",), ("CorporateBody", "Family"), ("Activity",)
_RECORDS = ("RecordResource", "RecordSet")
_MATERIAL = (*_RECORDS, "Instantiation")
_ANY = tuple(_CLASSES.values())
# Which of our classes a property allows as its domain and its range, unless it allows them all.
_ENDS = {
    **dict.fromkeys(
        ("isOrWasSubordinateTo", "isSuccessorOf", "isAgentAssociatedWithAgent"), (_AGENTS, _AGENTS)
    ),
    **dict.fromkeys(
        ("isChildOf", "hasOrHadSpouse", "hasSibling", "hasFamilyAssociationWith"),
        (_PERSONS, _PERSONS),
    ),
    "isOrWasMemberOf": (_PERSONS, _GROUPS),
    "performsOrPerformed": (_AGENTS, _ACTIVITIES),
    "isOrWasSubeventOf": (_ACTIVITIES, _ACTIVITIES),
    "isOrWasRegulatedBy": (_ANY, ("Mandate",)),
    "documentedBy": (_ACTIVITIES, _MATERIAL),
    **dict.fromkeys(("isOrWasSubjectOf", "isOrWasDescribedBy"), (_ANY, _RECORDS)),
    "isOrWasOwnerOf": ((*_PERSONS, *_GROUPS), _ANY),
    **dict.fromkeys(("isCreatorOf", "isOrWasHolderOf"), (_AGENTS, _MATERIAL)),
    "hasOrHadLegalStatus": (_AGENTS, ()),
}
_VAGUEST = ("isRelatedTo", "Relation", False)
_XSD_TYPES = ("xsd:gYear", "xsd:gYearMonth", "xsd:date")
# Each end's property for a literal, and that for a node, which alone can carry doubt.
_PERIOD = (("beginningDate", "hasBeginningDate"), ("endDate", "hasEndDate"))
_LIFE = (("birthDate", "hasBirthDate"), ("deathDate", "hasDeathDate"))


def _class_of(kind: str, document: Document) -> str:
    return _CLASSES.get(
        document.get("entityType") or document.get("resourceType", ""), _CLASSES[kind]
    )


def statements(description: Description) -> Statements:
    rdf, kind, document = Statements(description, "rico"), description.kind, description.document
    own_class = _class_of(kind.name, document)
    record = rdf.node(rdf.record, own_class, description.name)
    texts = _TEXTS | {"extent": _EXTENTS.get(own_class, "note")}
    rdf.text(record, "identifier", description.identifier)
    for path, element in kind.leaves():
        value = value_at(document, path)
        for place, entry in enumerate(value if isinstance(value, list) else (), 1):
            part, text, language = f"#{element.name}-{place}", entry["value"], entry.get("language")
            if element.content in (Content.NAME, Content.IDENTIFIER):
                link, class_ = (
                    ("hasOrHadName", "Name")
                    if element.content is Content.NAME
                    else ("hasOrHadIdentifier", "Identifier")
                )
                if class_ == "Name" and kind.name == "producingEntities":
                    link, class_ = "hasOrHadAgentName", "AgentName"
                node = rdf.link(record, link, rdf.node(part, class_))
                rdf.text(node, "textualValue", text, language)
                rdf.text(node, "type", entry.get("type", element.name))
            elif path == kind.date_element and own_class == "Person" and is_of_activity(entry):
                rdf.text(record, "date", text)
            elif path == kind.date_element:
                _dates(rdf, record, part, text, entry, _LIFE if own_class == "Person" else _PERIOD)
            elif path in _NODES and own_class in _ENDS.get(_NODES[path][0], (_ANY,))[0]:
                node = rdf.link(record, _NODES[path][0], rdf.node(part, _NODES[path][1], text))
                _dates(rdf, node, part, entry.get("dates"), entry)
            elif element.area != "control":
                dated = ": ".join(filter(None, (entry.get("dates"), text)))
                rdf.text(record, texts.get(path, "note"), dated, language)
    for link_ in description.links:
        _relation(rdf, link_, own_class)
    _maintainer(rdf)
    return rdf


def _maintainer(rdf: Statements) -> None:
    """It manages the description, and not what is described."""
    if maintainer := rdf.description.maintainer:
        record, address = (
            rdf.node("#record", "Record"),
            rdf.description.site.address(maintainer.identifier),
        )
        rdf.link(record, "describesOrDescribed", rdf.record)
        agent = rdf.link(record, "hasOrHadManager", rdf.node(address, "Agent", maintainer.name))
        rdf.text(agent, "identifier", maintainer.isil)


def _dates(
    rdf: Statements,
    node: str,
    part: str,
    text: str | None,
    bounds: Entry,
    properties: tuple[tuple[str, str], ...] = _PERIOD,
) -> None:
    rdf.text(node, "date", text)
    for (literal, to_node), end in zip(properties, ends_of(bounds), strict=True):
        if end:
            rdf.text(node, literal, end.iso, type_=_XSD_TYPES[end.iso.count("-", 1)])
        if end and end.edtf != end.iso:
            date = rdf.link(node, to_node, rdf.node(f"{part}-{literal}", "Date"))
            rdf.text(date, "normalizedDateValue", end.edtf)
            rdf.text(date, "dateQualifier", doubt_of(end))


def _fitting(type_name: str, domain: str, range_: str) -> tuple[str, str, bool]:
    """A vaguer relation where an end is of a class that the exact one does not allow."""
    exact = _RELATIONS.get(type_name, _VAGUEST)
    domains, ranges = _ENDS.get(exact[0], (_ANY, _ANY))
    if domain in domains and range_ in ranges:
        return exact
    return _RELATIONS["isAssociatedWith"] if {domain, range_} <= {*_AGENTS} else _VAGUEST


def _relation(rdf: Statements, link: Link, own_class: str) -> None:
    """The plain property, and beside it a relation that carries the dates and the role."""
    other_class = _class_of(link.far_kind, link.other or {"entityType": link.entity_type})
    other = rdf.node(rdf.far_end(link), other_class, link.name)
    domain, range_ = (other, rdf.record) if link.inverse else (rdf.record, other)
    classes = (other_class, own_class) if link.inverse else (own_class, other_class)
    property_, class_, backwards = stated = _fitting(link.type.name, *classes)
    rdf.link(domain, property_, range_)
    relation = rdf.node(rdf.of_link(link), class_)
    ends = (
        ("relationConnects",) * 2
        if link.type.symmetric
        else ("relationHasSource", "relationHasTarget")
    )
    for end, node in zip(ends, (range_, domain) if backwards else (domain, range_), strict=True):
        rdf.link(relation, end, node)
    rdf.text(relation, "type", str(link.attributes.get("role", link.type.name)))
    if stated != _RELATIONS.get(link.type.name, _VAGUEST):
        rdf.text(relation, "type", link.type.name)
    rdf.text(relation, "generalDescription", str(link.attributes.get("description", "")))
    if dates := link.dates:
        _dates(rdf, relation, relation, dates["value"], dates)
