"""Dublin Core in, in the layouts of its usual producers, and our own export back."""

from xml.sax.saxutils import escape

import pytest

from fnaa.formats.reading import Reference, Refused, Skipped
from fnaa.formats.writers import FORMATS
from fnaa.model.kinds import EXTERNAL_RESOURCES, KINDS
from fnaa.model.validation import validate
from tests import clients
from tests.clients import name_of
from tests.formats.test_oai_replies import read, record, reply
from tests.formats.test_writers import described
from tests.holdings import mets
from tests.imports import eac, load, results

NAMESPACES = (
    'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:t="http://purl.org/dc/terms/" '
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:o="urn:other" '
    'xmlns:edm="http://www.europeana.eu/schemas/edm/"'
)


def fields(**given):
    return "".join(
        f"<t:{name}>{value}</t:{name}>"
        for name, values in given.items()
        for value in ([values] if isinstance(values, str) else values)
    )


def dc(more="", title="Atas", **given):
    return f"<o:dc {NAMESPACES}>{fields(title=title, **given)}{more}</o:dc>"


def rdf(*nodes):
    return f"<rdf:RDF {NAMESPACES}>" + "\n".join(nodes) + "</rdf:RDF>"


def values(item, element):
    return [(one["value"], one.get("type", "")) for one in item.document.get(element, ())]


def relations(item):
    return [(one.type, one.other.name, one.attributes.get("role")) for one in item.relations]


def test_a_unit_as_portuguese_archives_give_it():
    [unit] = read(
        dc(
            identifier=["https://arquivo.example.org/details?id=7", "PT/ADX/CM/001"],
            type="Série",
            date=["1755-11-01", "1834"],
            creator="Câmara de Faro",
            publisher="Arquivo Distrital",
            format="3 liv.",
            rights="Comunicável",
            description="Atas das\n   sessões.",
            subject="Vereações",
            relation="https://arquivo.example.org/7.jpg",
        )
    )
    document = unit.document
    assert (unit.kind, unit.identifier, unit.agency) == (
        EXTERNAL_RESOURCES,
        "PT/ADX/CM/001",
        "PT/ADX",
    )
    assert (document["resourceType"], document["levelOfDescription"]) == (
        "archivalMaterial",
        "Série",
    )
    assert values(unit, "otherIdentifiers") == [("PT/ADX/CM/001", "referenceCode")]
    assert values(unit, "dates") == [("1755-11-01 – 1834", "")]
    assert values(unit, "description") == [
        ("Atas das\nsessões.", ""),
        ("Comunicável", "userestrict"),
    ]
    assert (values(unit, "extent"), values(unit, "indexTerms")) == (
        [("3 liv.", "")],
        [("Vereações", "subject")],
    )
    assert [type_ for _, type_ in values(unit, "links")] == ["", "relation"]
    assert relations(unit) == [
        ("isCreatorOf", "Câmara de Faro", None),
        ("isHolderOf", "Arquivo Distrital", None),
    ]
    assert unit.warnings == []


def test_a_harvest_links_creators_updates_and_withdraws(registry, visitor):
    def harvest(title):
        return reply(record("oai:x:1", dc(title=title, creator="Câmara de Faro")))

    assert results(load(registry, eac("1", "Câmara de Faro"), harvest("Atas"))) == ["created"] * 2
    [link] = visitor.get("/core/rest/relationships", accept="json").json["records"]
    assert (link["type"], link["domain"], link["range"]) == ("isCreatorOf", "fnaa:p:1", "fnaa:e:1")
    assert results(load(registry, harvest("Atas"))) == ["unchanged"]
    assert results(load(registry, harvest("Livros de atas"))) == ["updated"]
    load(registry, reply(record("oai:x:1", deleted=True)))
    assert visitor.get("/core/rest/externalResources", accept="json").json["records"] == []


def test_units_join_their_tree_by_their_codes(registry, visitor):
    series = record("oai:x:2", dc(identifier="PT/ADX/CM/001", type="Série"))
    fonds = record("oai:x:1", dc(title="Câmara", identifier="PT/ADX/CM", type="Fundo"))
    load(registry, reply(series, fonds))
    [link] = visitor.get("relationships").json["records"]
    assert (link["type"], link["domain"], link["range"]) == (
        "isPartOfResource",
        "fnaa:e:1",
        "fnaa:e:2",
    )


def test_one_local_identifier_in_two_sources_is_two_records(registry):
    one, other = (dc(title=title, identifier="12") for title in ("Atas", "Mapa de Faro"))
    assert [results(load(registry, text)) for text in (one, other, one)] == [
        ["created"],
        ["created"],
        ["unchanged"],
    ]


@pytest.mark.parametrize(
    ("text", "kept", "type_"),
    [
        *(
            (code, code, "referenceCode")
            for code in ("PT-ADPRT/PRQ/1", "PT MOA CM-01", "CA ON00340 F1")
        ),
        ("doi:10.1000/a.b", "10.1000/a.b", "DOI"),
        ("urn:isbn:9789720000000", "9789720000000", "ISBN"),
        *((text, text, "") for text in ("MS 12 A", "NUMP-25731", "SK-A-4223", "12")),
    ],
)
def test_identifiers(text, kept, type_):
    assert values(read(dc(identifier=text))[0], "otherIdentifiers") == [(kept, type_)]


@pytest.mark.parametrize(
    ("header", "identifiers", "identity"),
    [
        ("oai:example.org:1", ["PT/ADX/CM"], ("oai:example.org:1", "example.org")),
        ("oai:localhost:1", ["http://example.org/1"], ("http://example.org/1", "example.org")),
        ("oai:default.must.change:1", ["http://a.org/1"], ("http://a.org/1", "a.org")),
        ("7", ["https://example.org/", "12"], ("7", "")),
        ("", ["ISSN: 0000-0000"], ("", "")),
    ],
)
def test_a_record_is_known_by_what_no_other_has(header, identifiers, identity):
    [item] = read(reply(record(header, dc(identifier=identifiers))))
    assert (item.identifier, item.agency) == identity


@pytest.mark.parametrize(
    ("given", "bounds"),
    [
        ({"date": ["2017-02-10T22:11:00Z", "1949"]}, ("1949-01-01", "1949-12-31")),
        ({"date": "2017-02-10T22:11:00Z"}, ("2017-02-10", "2017-02-10")),
        ({"created": "1867-06-26/1867-07-01", "modified": "2020"}, ("1867-06-26", "1867-07-01")),
        ({"date": "name=Crise; start=1929; end=1939;"}, ("1929-01-01", "1939-12-31")),
        (
            {"date": ["info:eu-repo/date/embargoEnd/2030-01-01", "1990"]},
            ("1990-01-01", "1990-12-31"),
        ),
        ({"date": "-0043"}, ("-0043-01-01", "-0043-12-31")),
    ],
)
def test_the_dates_are_the_resources_own(given, bounds):
    [item] = read(dc(**given))
    [date] = validate(item.kind, {k: v for k, v in item.document.items() if v})["dates"]
    assert (date["earliest"], date["latest"]) == bounds


def test_doubt_is_kept():
    assert values(read(dc(date=["1911~", "1850?"]))[0], "dates") == [("c. 1911", ""), ("1850?", "")]


def test_a_publication_with_titles_roles_and_foreign_elements():
    titles = '<dc:title xml:lang="por">Sé</dc:title><dc:title xml:lang="en">Cathedral</dc:title>'
    [book] = read(
        dc(
            f'{titles}<dc:title xml:lang="pt-PT">A Sé</dc:title><o:grade>20</o:grade>',
            title=[],
            alternative="Catedral",
            type="info:eu-repo/semantics/masterThesis",
            creator="Sá, Ana (1802-1885). Auteur du texte",
            contributor="Sá, Rui",
            publisher="Imprensa",
        )
    )
    assert (name_of(book.document), book.document["resourceType"]) == ("Sé", "publication")
    assert book.document["parallelFormsOfName"] == [{"value": "Cathedral", "language": "en"}]
    assert values(book, "otherFormsOfName") == [("A Sé", ""), ("Catedral", "")]
    assert relations(book) == [
        ("isCreatorOf", "Sá, Ana (1802-1885)", "Auteur du texte"),
        ("isRelatedToResource", "Sá, Rui", "contributor"),
    ]
    assert (values(book, "description"), book.warnings) == (
        [("Imprensa", "publisher")],
        ["Not mapped: grade"],
    )


def test_lists_in_one_field_and_html_in_a_text():
    [item] = read(
        dc(
            creator="Sá, Ana [Verfasser]; Sá, Rui (1802 ; poeta)",
            subject="Pesca; Barcos;",
            description=escape(
                '<p>A <em>vila</em>&nbsp;e <a href="http://a.org">o</a></p><p>1 < 2'
            ),
            rights=escape("<a@example.org> &copy;"),
        )
    )
    assert [one[1:] for one in relations(item)] == [
        ("Sá, Ana", "Verfasser"),
        ("Sá, Rui (1802 ; poeta)", None),
    ]
    assert [text for text, _ in values(item, "indexTerms")] == ["Pesca", "Barcos"]
    texts = [text for text, _ in values(item, "description")]
    assert texts == ["A vila e o <http://a.org>\n\n1 < 2", "<a@example.org> &copy;"]


def test_an_authors_affiliation_in_a_journal_is_no_creator():
    [item] = read(
        dc(creator="Sá, Ana; Universidade, Faro", identifier="http://a.org/article/view/9")
    )
    assert relations(item) == [("isCreatorOf", "Sá, Ana", None)]
    assert values(item, "description") == [("Sá, Ana; Universidade, Faro", "affiliation")]


DSPACE = [
    ("dc", "title", "none", "Tese"),
    ("dc", "contributor", "author", "Sá, Ana"),
    ("dc", "contributor", "advisor", "Sá, Rui"),
    ("dc", "date", "accessioned", "2020-01-02T03:04:05Z"),
    ("dc", "date", "issued", "1999"),
    ("dc", "identifier", "uri", "http://hdl.handle.net/1/2"),
    ("dc", "description", "provenance", "Deposited by ana@example.org"),
]
DSPACE_LAYOUTS = {
    "archive": (
        "<dublin_core>{}</dublin_core>",
        '<dcvalue element="{1}" qualifier="{2}">{3}</dcvalue>',
    ),
    "dim": ("<dim>{}</dim>", '<field mdschema="{0}" element="{1}" qualifier="{2}">{3}</field>'),
    "xoai": (
        '<metadata><element name="dc">{}</element></metadata>',
        '<element name="{1}"><element name="{2}"><element name="pt_PT">'
        '<field name="value">{3}</field><field name="confidence">-1</field>'
        "</element></element></element>",
    ),
}


@pytest.mark.parametrize(("whole", "one"), DSPACE_LAYOUTS.values(), ids=DSPACE_LAYOUTS)
def test_dspace(whole, one):
    text = whole.format("".join(one.format(*row) for row in DSPACE))
    for [item] in (read(text), read(reply(record("", text)))):
        assert (name_of(item.document), item.identifier) == ("Tese", "http://hdl.handle.net/1/2")
        assert values(item, "dates") == [("1999", "issued")]
        assert relations(item) == [
            ("isCreatorOf", "Sá, Ana", None),
            ("isRelatedToResource", "Sá, Rui", "advisor"),
        ]
        assert values(item, "internalNotes") == [("Deposited by ana@example.org", "provenance")]
        assert (values(item, "description"), item.warnings) == ([], [])


def test_what_is_withheld():
    log = "Submitted by Ana (ana@example.org) on 2020-01-02"
    [item] = read(dc('<dc:subject audience="internal">Segredo</dc:subject>', description=log))
    assert [text for text, _ in values(item, "internalNotes")] == [log, "Segredo"]
    assert not {"description", "indexTerms", "publicEntity"} & item.document.keys()
    [gone] = read('<dim withdrawn="true"><field element="title">Tese</field></dim>')
    assert gone.document["publicEntity"] is False


def test_europeana_gathers_an_object_from_its_parts():
    [item] = read(
        rdf(
            '<edm:ProvidedCHO rdf:about="#1"/>',
            '<edm:WebResource rdf:about="https://example.org/1.jpg">'
            "<dc:title>Scan</dc:title></edm:WebResource>",
            '<o:Aggregation rdf:about="a"><edm:aggregatedCHO rdf:resource="#1"/>'
            "<edm:dataProvider>Museu</edm:dataProvider>"
            '<edm:isShownAt rdf:resource="https://example.org/1"/></o:Aggregation>',
            '<o:Proxy rdf:about="p"><dc:title>Carta</dc:title><o:proxyFor rdf:resource="#1"/>'
            '<dc:creator rdf:resource="https://example.org/ana"/><dc:subject rdf:resource="#law"/>'
            "</o:Proxy>",
            '<edm:Agent rdf:about="https://example.org/ana">'
            "<o:prefLabel>Sá, Ana</o:prefLabel></edm:Agent>",
            '<o:Concept rdf:about="#law"><o:prefLabel>Direito</o:prefLabel></o:Concept>',
        )
    )
    assert (name_of(item.document), item.identifier) == ("Carta", "https://example.org/1")
    assert item.document["indexTerms"] == [{"value": "Direito", "type": "subject"}]
    assert [one.other for one in item.relations] == [
        Reference("", "Museu"),
        Reference("", "Sá, Ana", "https://example.org/ana"),
    ]


def test_rdf_in_its_several_shapes_with_a_part_before_its_whole(registry, visitor):
    text = rdf(
        '<rdf:Description rdf:about="https://example.org/2" xml:lang="pt"><dc:title><rdf:Alt>'
        '<rdf:li>Carta</rdf:li><rdf:li xml:lang="en">Letter</rdf:li></rdf:Alt></dc:title>'
        "<dc:creator><o:Person><o:name>Sá, Ana</o:name></o:Person></dc:creator>"
        '<t:extent rdf:parseType="Resource"><rdf:value>2 f.</rdf:value></t:extent>'
        '<t:isPartOf rdf:resource="https://example.org/1"/></rdf:Description>',
        '<o:Work rdf:about="https://example.org/1" dc:title="Cartas"/>',
    )
    part, whole = read(text)
    assert (values(part, "parallelFormsOfName"), values(part, "extent")) == (
        [("Letter", "")],
        [("2 f.", "")],
    )
    assert (name_of(whole.document), whole.line) == ("Cartas", 2)
    assert [type(item) for item in read(text[:-3])] == [type(part)] * 2 + [Refused]
    load(registry, text)
    links = visitor.get("/core/rest/relationships", accept="json").json["records"]
    assert {(one["type"], one["range"]) for one in links} == {
        ("isCreatorOf", "fnaa:e:1"),
        ("isPartOfResource", "fnaa:e:2"),
    }


def test_any_element_with_fields_is_a_record():
    rows = "".join(f"<row><dc:title>{n}</dc:title></row>" for n in "AB")
    found = read(f"<list {NAMESPACES}><dc:title>All</dc:title>{rows}</list>")
    assert [name_of(item.document) for item in found] == ["A", "B", "All"]


def test_dublin_core_in_or_around_another_format_is_not_read_by_itself():
    assert {item.format for item in read(mets())} == {"mets"}
    feed = f"<feed {NAMESPACES}><dc:title>All</dc:title>{eac('1', 'Rui')}</feed>"
    assert [item.format for item in read(feed)] == ["eac-cpf"]


def test_a_record_without_a_title():
    [item], [empty] = read(dc(title=[], identifier="PT/ADX/CM")), read(dc(title=[]))
    assert (name_of(item.document), "no title" in item.warnings[0]) == ("PT/ADX/CM", True)
    assert type(empty) is Refused
    further = '<dublin_core schema="local"><dcvalue element="grade">20</dcvalue></dublin_core>'
    assert type(read(further)[0]) is Skipped


CARRIED = {
    "producingEntities": "history places functionsOccupationsActivities",
    "functions": "description indexTerms legislation",
    "culturalHeritageRecords": "description places extent legalInstruments",
    "externalResources": "description indexTerms extent links",
}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_our_own_export_comes_back(kind, editor, registry):
    names = f"otherFormsOfName otherIdentifiers sources {CARRIED[kind.name]}".split()
    body = clients.record("Sé", **{name: f"Text of {name}" for name in names})
    body[kind.type_element] = kind.elements[kind.type_element].choices[1]
    body[kind.date_element] = [{"value": "c. 1911"}, {"value": "-1834"}, {"value": "44 a.C.?"}]
    [item] = read(FORMATS["dc"].write(described(kind, body)))
    assert (item.kind, item.identifier, item.agency) == (kind, f"fnaa:{kind.letter}:1", "Registo")
    assert validate(kind, item.document | {"publicEntity": True}) == validate(kind, body)
    editor.post(kind.name, body | {"parallelFormsOfName": [{"value": "See"}]}, 201)
    exported = editor.get(f"/id/{item.identifier}", format="dc").data
    assert results(load(registry, exported)) == ["unchanged"]
