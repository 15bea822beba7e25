"""Every statement that we can write in RiC-O and CIDOC CRM is one that the ontology allows."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import combinations, product

import pytest
import rdflib
import xmlschema
from rdflib import OWL, RDF, RDFS
from rdflib.collection import Collection

from fnaa.formats.rdf import cidoc_crm, ric_o
from fnaa.formats.rdf.syntaxes import PREFIXES, TYPE, Literal
from fnaa.formats.writing import Link
from fnaa.model.kinds import KINDS
from fnaa.model.relationship_types import DEFAULT_TYPES
from tests.clients import entries, record
from tests.formats.test_writers import ONTOLOGIES, described, everything

WRITERS = {"rico": ric_o.statements, "crm": cidoc_crm.statements}
SORTS = [
    (kind, type_)
    for kind in KINDS.values()
    for type_ in (None, *kind.elements[kind.type_element].choices)
]
SORT_NAMED = {type_ or kind.name: (kind, type_) for kind, type_ in SORTS}
DATES = entries(
    "c. 1911 – 1935-11-30?",
    "18-- – 1950-03",
    "-1834",
    "ontem",
    "séc. I a.C.",
    "c. 15 de março de 44 a.C.",
)
CRM_DISJOINT = (
    ("E2_Temporal_Entity", "E77_Persistent_Item"),
    ("E18_Physical_Thing", "E28_Conceptual_Object"),
)
"""CRM says so in its text, but RDFS cannot."""


class Ontology:
    def __init__(self, path, prefix):
        self.graph, self.prefix = rdflib.Graph().parse(path), prefix
        self.disjoint = [{*pair} for pair in self.graph.subject_objects(OWL.disjointWith)]
        self.disjoint += [{self.term(f"crm:{name}") for name in pair} for pair in CRM_DISJOINT]
        self.above, self.ends = cache(self._above), cache(self._ends)

    @staticmethod
    def term(name):
        prefix, _, local = name.partition(":")
        return rdflib.URIRef(PREFIXES[prefix] + local)

    def _above(self, name, step=RDFS.subClassOf):
        assert (self.term(name), RDF.type, None) in self.graph, name
        return {*self.graph.transitive_objects(self.term(name), step)}

    def choices(self, class_):
        union = self.graph.value(class_, OWL.unionOf)
        return {*Collection(self.graph, union)} if union else {class_}

    def _ends(self, name):
        """For the domain and the range, the choices that it and each property above it allow."""
        properties = self.above(name, RDFS.subPropertyOf)
        return [
            [self.choices(class_) for one in properties for class_ in self.graph.objects(one, end)]
            for end in (RDFS.domain, RDFS.range)
        ]

    def faults(self, graph):
        """Nothing is inferred: a node must be stated to be of a class that fits."""
        classes = {node: set().union(*map(self.above, said[TYPE])) for node, said in graph.items()}
        for node, said in graph.items():
            if any(pair <= classes[node] for pair in self.disjoint):
                yield "disjoint", *said[TYPE]
            values = defaultdict(set)
            for name in (name for name in said if name.startswith(self.prefix)):
                domains, ranges = self.ends(name)
                if not all(allowed & classes[node] for allowed in domains):
                    yield "domain", name, *said[TYPE]
                for value in said[name]:
                    found = {RDFS.Literal} if isinstance(value, Literal) else classes[value]
                    if not all(allowed & found for allowed in ranges):
                        yield "range", name, value
                for one in self.above(name, RDFS.subPropertyOf):
                    values[one] |= {*said[name]}
            # A class of relation says by restrictions what it connects.
            stated = map(self.term, said[TYPE])
            for rule in (one for c in stated for one in self.graph.objects(c, RDFS.subClassOf)):
                name, allowed = (self.graph.value(rule, p) for p in (OWL.onProperty, OWL.onClass))
                if allowed and not all(self.choices(allowed) & classes[v] for v in values[name]):
                    yield "restriction", name, *said[TYPE]


@pytest.fixture(scope="module", params=WRITERS)
def ontology(request, shared):
    return Ontology(shared / "standards" / ONTOLOGIES[request.param], request.param)


def graph_of(prefix, *descriptions):
    """With literals as they are written, which rdflib would tidy."""
    graph = defaultdict(lambda: defaultdict(dict))
    for description in descriptions:
        for node, said in WRITERS[prefix](description)._graph.items():
            for name, values in said.items():
                graph[node][name] |= values
    return graph


@cache
def bare(sort, number=1):
    kind, type_ = sort
    one = described(kind, record("Sé") | {kind.type_element: type_}, with_links=False)
    identifier = {"authorityRecordIdentifier": f"fnaa:{kind.letter}:{number}"}
    return replace(one, document=one.document | identifier)


def both_ends(type_, domain, range_, **attributes):
    """An administrator may give any type other kinds of end."""
    type_ = replace(type_, domain_kind=domain[0].name, range_kind=range_[0].name)
    ends = bare(domain, 1), bare(range_, 2)
    return [
        replace(
            own, links=[Link("fnaa:r:1", type_, own is ends[1], attributes, "Sé", far.document)]
        )
        for own, far in (ends, ends[::-1])
    ]


def with_named_end(description, **link):
    return replace(description, links=[replace(description.links[0], other=None, **link)])


def test_the_check_finds_each_sort_of_fault(shared):
    rico = Ontology(shared / "standards" / ONTOLOGIES["rico"], "rico")
    graph = {
        "body": {TYPE: ["rico:CorporateBody"], "rico:isChildOf": ["body"]},
        "both": {TYPE: ["rico:Family", "rico:Person"]},
        "link": {TYPE: ["rico:SpouseRelation"], "rico:relationHasSource": ["body"]},
    }
    assert {fault[0] for fault in rico.faults(graph)} == {
        "domain",
        "range",
        "disjoint",
        "restriction",
    }


def test_every_element_of_every_sort_of_record(ontology):
    for kind, type_ in SORTS:
        body = everything(kind) | {kind.type_element: type_}
        body[kind.date_element] = DATES
        graph = graph_of(ontology.prefix, described(kind, body, with_links=False))
        assert (len(graph) > 10, {*ontology.faults(graph)}) == (True, set()), type_


def test_every_relationship_between_every_two_sorts_and_to_named_ends(ontology):
    # Sorts that have one class give the same statements.
    by_class = {
        str(graph_of(ontology.prefix, bare(sort))[bare(sort).address][TYPE]): sort for sort in SORTS
    }
    own_type = replace(DEFAULT_TYPES["performs"], name="ourOwn")
    for type_ in (*DEFAULT_TYPES.values(), own_type):
        for ends in product(by_class.values(), repeat=2):
            one, other = both_ends(type_, *ends, role="Dono")
            named = [
                with_named_end(one, identifier="fnaa:r:2", entity_type=ends[1][1] or ""),
                with_named_end(other, identifier="fnaa:r:3", uri="https://example.org/far"),
            ]
            faults = {*ontology.faults(graph_of(ontology.prefix, one, other, *named))}
            assert faults == set(), (type_.name, ends)


def stated(prefix, type_name, domain, range_):
    """The plain properties between two records, the same from either, and the relation's class."""
    ends = both_ends(DEFAULT_TYPES[type_name], SORT_NAMED[domain], SORT_NAMED[range_])
    found = [
        [name for name, values in graph[ends[0].address].items() if ends[1].address in values]
        + [*graph["https://example.org/core/rest/relationships/fnaa:r:1#relation"][TYPE]]
        for graph in (graph_of(prefix, end) for end in ends)
    ]
    assert all(one == other for one, other in combinations(found, 2))
    return " ".join(name.partition(":")[2] for name in found[0])


@pytest.mark.parametrize(
    ("prefix", "relationship", "expected"),
    [
        ("rico", "isMemberOf person family", "isOrWasMemberOf MembershipRelation"),
        (
            "rico",
            "isMemberOf corporateBody corporateBody",
            "isAgentAssociatedWithAgent AgentToAgentRelation",
        ),
        (
            "rico",
            "isRelativeOf person producingEntities",
            "isAgentAssociatedWithAgent AgentToAgentRelation",
        ),
        ("rico", "isCreatorOf family digitalObject", "isCreatorOf CreationRelation"),
        ("rico", "isCreatorOf family legislation", "isRelatedTo Relation"),
        ("rico", "isRegulatedBy task legislation", "isOrWasRegulatedBy RuleRelation"),
        ("rico", "isRegulatedBy task publication", "isRelatedTo Relation"),
        ("crm", "isChildOf person person", "P152_has_parent E13_Attribute_Assignment"),
        ("crm", "isChildOf family person", "E13_Attribute_Assignment"),
        ("crm", "isPartOfResource publication archivalMaterial", "E13_Attribute_Assignment"),
    ],
)
def test_a_relationship_is_as_exact_as_its_ends_allow(prefix, relationship, expected):
    assert stated(prefix, *relationship.split()) == expected


def test_a_named_end_has_the_class_that_its_source_gave():
    person = SORT_NAMED["person"]
    one, _ = both_ends(DEFAULT_TYPES["isChildOf"], person, person)
    for prefix, name in (("rico", "isChildOf"), ("crm", "P152_has_parent")):
        for entity_type in ("person", ""):
            said = graph_of(prefix, with_named_end(one, entity_type=entity_type))[one.address]
            assert (f"{prefix}:{name}" in said) == bool(entity_type)


def literals(prefix, sort, **elements):
    kind, type_ = SORT_NAMED[sort]
    description = described(kind, record("Sé", **elements) | {kind.type_element: type_}, False)
    return {
        (node.partition("#")[2], name.partition(":")[2], value.text, value.datatype)
        for node, said in graph_of(prefix, description).items()
        for name, values in said.items()
        for value in values
        if isinstance(value, Literal)
    }


@pytest.mark.parametrize(
    ("sort", "element", "property_"),
    [
        ("archivalMaterial", "extent", "recordResourceExtent"),
        ("digitalObject", "extent", "instantiationExtent"),
        ("legislation", "extent", "note"),
        ("publicInterest", "legalStatus", "note"),
    ],
)
def test_an_element_has_a_property_of_its_records_class(sort, element, property_):
    assert ("", property_, "Texto", "") in literals("rico", sort, **{element: "Texto"})


def test_dates_keep_their_precision_and_their_doubt():
    assert literals("rico", "person", datesOfExistence="c. 1911 – 1935-11-30") >= {
        ("", "birthDate", "1911", "xsd:gYear"),
        ("", "deathDate", "1935-11-30", "xsd:date"),
        ("datesOfExistence-1-birthDate", "normalizedDateValue", "1911~", ""),
        ("datesOfExistence-1-birthDate", "dateQualifier", "approximate", ""),
    }
    birth, death = (f"datesOfExistence-1-{end}-time-span" for end in ("earliest", "latest"))
    assert literals("crm", "person", datesOfExistence="18-- – 1950?") >= {
        (birth, "P82b_end_of_the_end", "1899-12-31T23:59:59", "xsd:dateTime"),
        (death, "P82a_begin_of_the_begin", "1950-01-01T00:00:00", "xsd:dateTime"),
        (death, "P80_end_is_qualified_by", "uncertain", ""),
    }


@pytest.mark.parametrize("prefix", WRITERS)
def test_years_of_activity_are_no_birth_and_death(prefix):
    found = literals(prefix, "person", datesOfExistence="fl. 1380-1400")
    assert [(text, type_) for *_, text, type_ in found if "1380" in text] == [("fl. 1380-1400", "")]


def test_years_before_the_common_era():
    life = {"datesOfExistence": "44 BC – 1 BC"}
    assert {text for *_, text, type_ in literals("rico", "person", **life) if type_} == {
        "-0043",
        "0000",
    }
    assert {text[:-9] for *_, text, type_ in literals("crm", "person", **life) if type_} == {
        *("-0043-01-01", "-0043-12-31", "0000-01-01", "0000-12-31")
    }


@pytest.mark.parametrize(("prefix", "sort"), [*product(WRITERS, ("person", "task", "publication"))])
def test_every_typed_literal_is_valid(prefix, sort):
    types, element = xmlschema.XMLSchema11.builtin_types(), SORT_NAMED[sort][0].date_element
    found = literals(prefix, sort, **{element: DATES})
    typed = [(text, type_.partition(":")[2]) for *_, text, type_ in found if type_]
    assert len(typed) > 6
    assert [text for text, type_ in typed if not types[type_].is_valid(text)] == []
