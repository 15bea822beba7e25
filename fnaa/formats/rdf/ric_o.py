"""A record in the Records in Contexts ontology, 1.1."""

from fnaa.formats.rdf.graphs import Statements
from fnaa.formats.source_dates import shortest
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
    "extent": "recordResourceExtent",
    "classification": "identifier",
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


def _class_of(kind: str, document: Document) -> str:
    return _CLASSES.get(
        document.get("entityType") or document.get("resourceType", ""), _CLASSES[kind]
    )


def statements(description: Description) -> Statements:
    rdf, kind, document = Statements(description, "rico"), description.kind, description.document
    record = rdf.node(rdf.record, _class_of(kind.name, document), description.name)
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
            elif path == kind.date_element:
                ends = (
                    ("birthDate", "deathDate")
                    if document.get("entityType") == "person"
                    else ("beginningDate", "endDate")
                )
                _dates(rdf, record, text, entry, ends)
            elif path in _NODES:
                node = rdf.link(record, _NODES[path][0], rdf.node(part, _NODES[path][1], text))
                _dates(rdf, node, entry.get("dates"), entry)
            elif element.area != "control":
                dated = ": ".join(filter(None, (entry.get("dates"), text)))
                rdf.text(record, _TEXTS.get(path, "note"), dated, language)
    for link_ in description.links:
        _relation(rdf, link_)
    return rdf


def _dates(
    rdf: Statements,
    node: str,
    text: str | None,
    bounds: Entry,
    ends: tuple[str, str] = ("beginningDate", "endDate"),
) -> None:
    rdf.text(node, "date", text)
    for property_, day in zip(
        ends,
        (shortest(bounds.get("earliest"), False), shortest(bounds.get("latest"), True)),
        strict=True,
    ):
        rdf.text(
            node,
            property_,
            day,
            type_={4: "xsd:gYear", 7: "xsd:gYearMonth"}.get(len(day), "xsd:date"),
        )


def _relation(rdf: Statements, link: Link) -> None:
    """The plain property, and beside it a relation that carries the dates and the role."""
    other = rdf.node(rdf.far_end(link), _class_of(link.far_kind, link.other or {}), link.name)
    domain, range_ = (other, rdf.record) if link.inverse else (rdf.record, other)
    property_, class_, backwards = _RELATIONS.get(
        link.type.name, ("isRelatedTo", "Relation", False)
    )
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
    rdf.text(relation, "generalDescription", str(link.attributes.get("description", "")))
    if dates := link.dates:
        _dates(rdf, relation, dates["value"], dates)
