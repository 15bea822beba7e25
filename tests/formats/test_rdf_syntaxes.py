"""What the three syntaxes write, rdflib reads back."""

import pytest
import rdflib
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fnaa.formats.rdf.graphs import PREFIXES, SYNTAXES, Statements
from fnaa.formats.writing import Description, Site
from fnaa.model.kinds import PRODUCING_ENTITIES

RICO, XSD = (rdflib.Namespace(PREFIXES[name]) for name in ("rico", "xsd"))
TEXTS = st.text(st.characters(exclude_categories=("Cs", "Cc", "Cn")), min_size=1)


def statements():
    document = {"authorityRecordIdentifier": "fnaa:p:1"}
    description = Description(PRODUCING_ENTITIES, document, Site("", "https://example.org"))
    return Statements(description, "rico")


@pytest.mark.filterwarnings("ignore:ConjunctiveGraph")
@pytest.mark.parametrize("syntax", SYNTAXES.values(), ids=lambda syntax: syntax.suffix)
@settings(max_examples=25)
@given(TEXTS)
@example(' a "b" """ \\n \\ \r\n\t<c> & ]]> \u2028 \x85 𝔘"')
def test_any_text_and_any_address_come_back(syntax, text):
    rdf = statements()
    for _ in range(2):
        rdf.node(rdf.record, "Person")
        rdf.node(rdf.record, "Agent")
        rdf.text(rdf.record, "note", text)
        rdf.text(rdf.record, "note", text, "por")
        rdf.text(rdf.record, "birthDate", "1524-03-02", type_="xsd:date")
        rdf.link(rdf.record, "isRelatedTo", 'https://example.org/ç <a>?b="c"&d={e}')
    graph = rdflib.Graph().parse(data=rdf.serialised(syntax), format=syntax.rdflib_name)
    assert set(graph) == set(rdf.graph)
    assert set(graph.predicate_objects(rdflib.URIRef(rdf.record))) == {
        (rdflib.RDF.type, RICO.Person),
        (rdflib.RDF.type, RICO.Agent),
        (RICO.note, rdflib.Literal(text)),
        (RICO.note, rdflib.Literal(text, "pt")),
        (RICO.birthDate, rdflib.Literal("1524-03-02", datatype=XSD.date)),
        (
            RICO.isRelatedTo,
            rdflib.URIRef("https://example.org/%C3%A7%20%3Ca%3E?b=%22c%22&d=%7Be%7D"),
        ),
    }


@pytest.mark.parametrize("syntax", SYNTAXES.values(), ids=lambda syntax: syntax.suffix)
def test_writing_builds_no_indexed_graph(syntax, monkeypatch):
    monkeypatch.delattr(rdflib, "Graph")
    rdf = statements()
    for number in range(1_000):
        rdf.link(rdf.record, "hasOrHadPart", rdf.node(f"#part-{number}", "Record"))
    assert rdf.serialised(syntax).count("#part-") == 2_000
