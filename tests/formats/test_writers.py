"""Every export validates, whatever the record holds."""

from dataclasses import replace
from functools import cache

import pytest
import rdflib
from hypothesis import given, settings
from rdflib.compare import isomorphic

from fnaa.formats import readers
from fnaa.formats.rdf.graphs import PREFIXES
from fnaa.formats.writers import FORMATS, RDF_FORMATS
from fnaa.formats.writing import Description, Link, Maintainer, Site
from fnaa.model.kinds import KINDS, PRODUCING_ENTITIES
from fnaa.model.relationship_types import DEFAULT_TYPES, resource_of
from fnaa.model.validation import validate
from tests import strategies
from tests.clients import entries, name_of, record
from tests.imports import source
from tests.standards import SCHEMAS, assert_valid

ODD = 'R&D <b> "Сталин" 孫 100% a#b#c [x]'
ONTOLOGIES = {"rico": "ric-o-1.1/RiC-O_1-1.rdf", "crm": "cidoc-crm-7.1.3/cidoc_crm_v7.1.3.rdf"}


def described(kind, body, with_links=True):
    """With a relationship of every type that suits it, to a record and to a named end."""
    stamps = dict.fromkeys(("created", "modified"), "2026-01-02T03:04:05.000000Z")
    document = {
        "authorityRecordIdentifier": f"fnaa:{kind.letter}:1",
        **stamps,
        "publicEntity": True,
    }
    attributes = {"dates": "1755-1834", "role": ODD, "description": ODD}
    links = [
        Link(f"fnaa:r:{name}", type_, inverse, attributes if other else {}, ODD, other, ODD, ODD)
        for name, type_ in DEFAULT_TYPES.items()
        for inverse in (False, True)
        for other in ({"authorityRecordIdentifier": "fnaa:p:2"}, None)
        if with_links and resource_of(type_.kind_at("range" if inverse else "domain")) == kind.name
    ]
    return Description(
        kind, document | validate(kind, body), Site("Registo", "https://example.org"), links
    )


def everything(kind):
    entry = dict.fromkeys(("value", "language", "script", "type", "uri", "dates", "note"), ODD)
    lists = [path for path, element in kind.leaves() if element.shape.value == "entries"]
    document = {"holdingEntity": {}, "memberEntity": {}} if kind is PRODUCING_ENTITIES else {}
    for path in lists:
        block, _, name = path.rpartition(".")
        (document[block] if block else document)[name] = [
            entry,
            {"value": "1755", "dates": "1755-"},
        ]
    return document


def assert_all_valid(shared, description):
    for name in SCHEMAS:
        if FORMATS[name].suits(description.kind, description.document):
            assert_valid(shared, name, FORMATS[name].write(description))


@pytest.mark.parametrize("kind", KINDS.values(), ids=str)
def test_bare_and_full_records_validate(shared, kind):
    bare = record("Só o nome", **({"holdingEntity": {}} if kind is PRODUCING_ENTITIES else {}))
    assert_all_valid(shared, described(kind, bare, with_links=False))
    assert_all_valid(shared, described(kind, everything(kind)))


@settings(max_examples=200)
@given(strategies.records)
def test_any_record_validates(shared, case):
    assert_all_valid(shared, described(*case, with_links=False))


@cache
def terms_of(path):
    return set(rdflib.Graph().parse(path).subjects())


@pytest.mark.parametrize("kind", KINDS.values(), ids=str)
def test_rdf_uses_only_its_ontologys_terms(shared, kind):
    for type_ in (None, *kind.elements[kind.type_element].choices):
        description = described(kind, everything(kind) | {kind.type_element: type_})
        description = replace(description, maintainer=Maintainer("fnaa:p:7", ODD, "PT-ADB"))
        for name, prefix in (("ric-o", "rico"), ("cidoc-crm", "crm")):
            graph = rdflib.Graph().parse(data=FORMATS[name].write(description))
            used = {t for triple in graph for t in triple if str(t).startswith(PREFIXES[prefix])}
            assert len(used) > 10
            assert used - terms_of(shared / "standards" / ONTOLOGIES[prefix]) == set()


def test_the_three_syntaxes_give_one_graph():
    poet = described(
        PRODUCING_ENTITIES, record(ODD, entityType="person", datesOfExistence="1524-1580")
    )
    syntaxes = {"ttl": "turtle", "jsonld": "json-ld", "rdf": "xml"}
    graphs = [
        rdflib.Graph().parse(data=f.write(poet), format=syntaxes[f.suffix])
        for f in RDF_FORMATS.values()
    ]
    assert [isomorphic(graph, graphs[0]) for graph in graphs] == [True] * 3 + [False] * 3
    assert isomorphic(graphs[3], graphs[4])
    assert isomorphic(graphs[3], graphs[5])
    path = "crm:P98i_was_born/crm:P4_has_time-span/crm:P82b_end_of_the_end"
    birth = f"SELECT ?end WHERE {{ ?person {path} ?end }}"
    assert [str(row[0]) for row in graphs[3].query(birth, initNs=PREFIXES)] == [
        "1524-12-31T23:59:59"
    ]


@pytest.mark.parametrize("name", ["eac-cpf", "eac-cpf-2", "eag", "marcxml", "marc"])
def test_what_is_written_reads_back(name):
    body = record(
        "Arquivo de São Tomé & <Príncipe>",
        entityType="corporateBody",
        otherFormsOfName="ASTP",
        datesOfExistence="1755-1834",
        history="Criado por alvará.",
        holdingEntity={"addresses": entries("Rua Um\n1000 Lisboa\nPortugal")},
    )
    description = described(PRODUCING_ENTITIES, body)
    [read] = readers.read(source(FORMATS[name].write(description)))
    back = validate(PRODUCING_ENTITIES, read.document)
    assert (read.format, read.identifier, name_of(back)) == (name, "fnaa:p:1", description.name)
    for element in ("entityType", "otherFormsOfName", "history"):
        assert back[element] == body[element]
    assert [back["datesOfExistence"][0][bound] for bound in ("earliest", "latest")] == [
        "1755-01-01",
        "1834-12-31",
    ]
    carried = {"eag": ("producingEntities", "externalResources")}.get(
        name, KINDS if "eac" in name else ["producingEntities"]
    )
    written = [
        link
        for link in description.links
        if link.far_kind in carried and link.far_kind != "culturalHeritageRecords"
    ]
    expected = {(link.type.name, link.inverse and not link.type.symmetric) for link in written}
    assert {(relation.type, relation.inverse) for relation in read.relations} >= expected
    if name == "eag":
        assert back["holdingEntity"]["addresses"][0]["value"] == "Rua Um\n1000 Lisboa\nPortugal"


def test_marc_skips_what_is_no_agent_and_reads_an_old_eag():
    field = (
        '<record><datafield tag="{}" ind1="1" ind2=" "><subfield code="a">Sá, Ana,</subfield>'
        "{}</datafield></record>"
    )
    records = [
        field.format(150, ""),
        field.format(100, '<subfield code="t">Obras</subfield>'),
        field.format(100, '<subfield code="d">1900-1950.</subfield>'),
    ]
    subject, title, person = readers.read(source(f"<collection>{''.join(records)}</collection>"))
    assert ("a subject" in subject.reason, "a title" in title.reason) == (True, True)
    assert (name_of(person.document), person.document["datesOfExistence"]) == (
        "Sá, Ana, 1900-1950",
        entries("1900-1950"),
    )
    old = (
        "<eag><eagheader><eagid>PT-1</eagid></eagheader><archguide><identity><autform>"
        "Arquivo</autform></identity>"
        "<desc><street>Rua Um</street><municipality>Faro</municipality><email "
        'href="mailto:a@example.org"/></desc></archguide></eag>'
    )
    [read] = readers.read(source(old))
    assert read.document["holdingEntity"] == {
        "addresses": entries("Rua Um\nFaro"),
        "telecommunications": [{"value": "a@example.org", "type": "email"}],
    }
