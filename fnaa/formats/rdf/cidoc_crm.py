"""A record in CIDOC CRM 7.1: actors with appellations, and their dates as events."""

from urllib.parse import quote

from fnaa.formats.rdf.graphs import Statements, doubt_of, is_of_activity
from fnaa.formats.source_dates import DateEnd, SourceDate, ends_of, signed
from fnaa.formats.writing import Description, Link
from fnaa.model.dates import read_iso
from fnaa.model.elements import MAINTAINER, Content, Document, Entry, value_at

_CLASSES = {
    "producingEntities": "E39_Actor",
    "corporateBody": "E74_Group",
    "family": "E74_Group",
    "person": "E21_Person",
    "functions": "E7_Activity",
    "culturalHeritageRecords": "E78_Curated_Holding",
    "externalResources": "E31_Document",
    "archivalMaterial": "E22_Human-Made_Object",
}
_LIFE = {
    "E21_Person": (("P98i_was_born", "E67_Birth"), ("P100i_died_in", "E69_Death")),
    "E74_Group": (
        ("P95i_was_formed_by", "E66_Formation"),
        ("P99i_was_dissolved_by", "E68_Dissolution"),
    ),
    "E39_Actor": (
        ("P92i_was_brought_into_existence_by", "E63_Beginning_of_Existence"),
        ("P93i_was_taken_out_of_existence_by", "E64_End_of_Existence"),
    ),
}
_BOUNDS = (
    ("earliest", "T00:00:00", "P82a_begin_of_the_begin", "P79_beginning_is_qualified_by"),
    ("latest", "T23:59:59", "P82b_end_of_the_end", "P80_end_is_qualified_by"),
)
_Ends = tuple[DateEnd | None, DateEnd | None]
_MAKING = {"E31_Document": ("P94i_was_created_by", "E65_Creation")}
_PHYSICAL = ("E22_Human-Made_Object", "E78_Curated_Holding")
_ACTORS, _PERSONS, _GROUPS = tuple(_LIFE), ("E21_Person",), ("E74_Group",)
_ACTIVITIES, _DOCUMENTS, _ANY = ("E7_Activity",), ("E31_Document",), tuple(_CLASSES.values())
# A plain property is used only where its domain and its range are of classes that it allows.
_PROPERTIES = {
    "isChildOf": ("P152_has_parent", _PERSONS, _PERSONS),
    **dict.fromkeys(
        ("isMemberOf", "isSubordinateOf"),
        ("P107i_is_current_or_former_member_of", _ACTORS, _GROUPS),
    ),
    "performs": ("P14i_performed", _ACTORS, _ACTIVITIES),
    "isPartOfFunction": ("P9i_forms_part_of", _ACTIVITIES, _ACTIVITIES),
    "isPartOfResource": ("P46i_forms_part_of", _PHYSICAL, _PHYSICAL),
    "isOwnerOfHeritage": ("P51i_is_former_or_current_owner_of", _ACTORS, _PHYSICAL),
    **dict.fromkeys(
        ("isHolderOf", "isHolderOfHeritage"),
        ("P49i_is_former_or_current_keeper_of", _ACTORS, _PHYSICAL),
    ),
    **dict.fromkeys(
        ("isDocumentedIn", "isDescribedIn"), ("P70i_is_documented_in", _ANY, _DOCUMENTS)
    ),
    "isSubjectOf": ("P129i_is_subject_of", _ANY, _DOCUMENTS),
}


def _class_of(kind: str, document: Document) -> str:
    return _CLASSES.get(
        document.get("entityType") or document.get("resourceType", ""), _CLASSES[kind]
    )


def statements(description: Description) -> Statements:
    rdf, kind, document = Statements(description, "crm"), description.kind, description.document
    class_ = _class_of(kind.name, document)
    record = rdf.node(rdf.record, class_, description.name)
    _symbol(
        rdf,
        "P48_has_preferred_identifier",
        "#identifier",
        "E42_Identifier",
        {"value": description.identifier},
    )
    _type(rdf, record, document.get(kind.type_element))
    for path, element in kind.leaves():
        value = value_at(document, path)
        for place, entry in enumerate(value if isinstance(value, list) else (), 1):
            part = f"#{element.name}-{place}"
            if element.content in (Content.NAME, Content.IDENTIFIER):
                symbol = "E41_Appellation" if element.content is Content.NAME else "E42_Identifier"
                _type(
                    rdf,
                    _symbol(rdf, "P1_is_identified_by", part, symbol, entry),
                    entry.get("type", element.name),
                )
            elif path == kind.date_element:
                _dates(rdf, class_, part, entry)
            elif element.name in ("places", "addresses") and class_ in _LIFE:
                rdf.link(
                    record,
                    "P74_has_current_or_former_residence",
                    rdf.node(part, "E53_Place", entry["value"]),
                )
            elif element.area != "control":
                _type(
                    rdf,
                    _symbol(rdf, "P67i_is_referred_to_by", part, "E33_Linguistic_Object", entry),
                    element.name,
                )
    for link in description.links:
        _relation(rdf, link, class_)
    _maintainer(rdf)
    return rdf


def _maintainer(rdf: Statements) -> None:
    """It keeps up the description, and not what is described."""
    if not (maintainer := rdf.description.maintainer):
        return
    record, upkeep = rdf.node("#record", "E31_Document"), rdf.node("#maintenance", "E7_Activity")
    actor = rdf.node(
        rdf.description.site.address(maintainer.identifier), "E39_Actor", maintainer.name
    )
    rdf.link(record, "P70_documents", rdf.record)
    rdf.link(upkeep, "P16_used_specific_object", record)
    rdf.link(upkeep, "P14_carried_out_by", actor)
    _type(rdf, upkeep, MAINTAINER)
    if maintainer.isil:
        code = rdf.link(actor, "P1_is_identified_by", rdf.node(f"{actor}#isil", "E42_Identifier"))
        rdf.text(code, "P190_has_symbolic_content", maintainer.isil)


def _symbol(rdf: Statements, property_: str, part: str, class_: str, entry: Entry) -> str:
    node = rdf.link(rdf.record, property_, rdf.node(part, class_))
    rdf.text(node, "P190_has_symbolic_content", entry["value"], entry.get("language"))
    rdf.text(node, "P3_has_note", entry.get("dates"))
    return node


def _type(rdf: Statements, node: str, name: str | None, property_: str = "P2_has_type") -> None:
    if name:
        address = f"{rdf.description.site.base_url}/ardi.xsd#{quote(name, safe='')}"
        rdf.link(node, property_, rdf.node(address, "E55_Type", name))


def _time_span(rdf: Statements, node: str, address: str, dated: Entry, ends: _Ends) -> None:
    span = rdf.node(f"{address}time-span", "E52_Time-Span", dated["value"])
    rdf.link(node, "P4_has_time-span", span)
    for (bound, time, property_, qualifier), end in zip(_BOUNDS, ends, strict=True):
        rdf.text(span, property_, dated.get(bound) and dated[bound] + time, type_="xsd:dateTime")
        rdf.text(span, qualifier, doubt_of(end))


def _dates(rdf: Statements, class_: str, part: str, entry: Entry) -> None:
    ends = ends_of(entry)
    if class_ == "E7_Activity":
        _time_span(rdf, rdf.record, "#" if part.endswith("-1") else f"{part}-", entry, ends)
    elif class_ not in _LIFE:
        property_, event = _MAKING.get(class_, ("P108i_was_produced_by", "E12_Production"))
        node = rdf.link(rdf.record, property_, rdf.node(part, event))
        _time_span(rdf, node, f"{part}-", entry, ends)
    else:
        rdf.text(rdf.record, "P3_has_note", entry["value"])
        for (property_, event), (bound, *_), end in zip(_LIFE[class_], _BOUNDS, ends, strict=True):
            if end and not (class_ == "E21_Person" and is_of_activity(entry)):
                node = rdf.link(rdf.record, property_, rdf.node(f"{part}-{bound}", event))
                _time_span(rdf, node, f"{node}-", _some_time_in(end), (end, end))


def _some_time_in(end: DateEnd) -> Entry:
    """A birth in 1524 happened at some time in that year, and one in 15-- in that century."""
    date = SourceDate.of_edtf(signed(end.edtf))
    earliest, latest = read_iso(date.start).earliest, read_iso(date.end).latest
    return {"value": date.text, "earliest": earliest or "", "latest": latest or ""}


def _relation(rdf: Statements, link: Link, own_class: str) -> None:
    """CRM has no dated relation between actors, so each is stated as an attribute assignment."""
    other_class = _class_of(link.far_kind, link.other or {"entityType": link.entity_type})
    other = rdf.node(rdf.far_end(link), other_class, link.name)
    domain, range_ = (other, rdf.record) if link.inverse else (rdf.record, other)
    classes = (other_class, own_class) if link.inverse else (own_class, other_class)
    property_, domains, ranges = _PROPERTIES.get(link.type.name, ("", (), ()))
    if classes[0] in domains and classes[1] in ranges:
        rdf.link(domain, property_, range_)
    relation = rdf.node(rdf.of_link(link), "E13_Attribute_Assignment", link.type.label())
    rdf.link(relation, "P140_assigned_attribute_to", domain)
    rdf.link(relation, "P141_assigned", range_)
    _type(rdf, relation, link.type.name, "P177_assigned_property_of_type")
    _type(rdf, relation, str(link.attributes.get("role", "")))
    rdf.text(relation, "P3_has_note", str(link.attributes.get("description", "")))
    if dates := link.dates:
        _time_span(rdf, relation, f"{relation}-", dates, ends_of(dates))
