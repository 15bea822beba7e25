import pytest

from tests.clients import entries, record, xml
from tests.imports import load

CAMOES, LUIS, ECOLE, EZRA, JUNTA, LEI = NAMES = (
    "Camões, Luís de, 1524-1580",
    "Abreu Camões, Luís Manuel de",
    "École française",
    "Ezra",
    "Real Junta do Comércio. 1755-1834",
    "Lei 107/2001",
)
RECORDS = [
    record(
        CAMOES,
        entityType="person",
        datesOfExistence="1524-1580",
        otherFormsOfName="Príncipe dos Poetas",
    ),
    record(LUIS, entityType="person", datesOfExistence="1990-", otherIdentifiers="PT/TT/LB-12"),
    record(
        ECOLE,
        history=entries("Estudou Luís de Camões.", "Fechou"),
        holdingEntity={"buildings": entries("Palácio")},
    ),
    record(
        EZRA,
        datesOfExistence="2001-2005",
        status="final",
        otherFormsOfName=entries("Ben Ezra", "Sábio"),
    ),
    record(JUNTA, entityType="corporateBody", datesOfExistence="1755-1834", places="Lisboa"),
    record(LEI, resourceType="legislation", dates="2001-09-08"),
]


@pytest.fixture
def catalogue(registry, visitor):
    load(registry, RECORDS)
    return visitor


HITS = {
    'name = "Luís de Camões"': [CAMOES, LUIS],
    'NOME ALL "CAMOES,\u00a0luis"': [CAMOES, LUIS],
    "name = Camo\u0303es": [LUIS, CAMOES],
    '"Luís de Camões"': [CAMOES, LUIS, ECOLE],
    'name = "Camões Poetas"': [],
    'name any "ezra junta"': [EZRA, JUNTA],
    'name == "Camões, Luís de"': [CAMOES],
    'name == "camoes luis de 1524 1580"': [CAMOES],
    'name == "Camões"': [],
    'name == "Real Junta*"': [],
    'name == "Real Jun* do Comércio"': [JUNTA],
    'name adj "camoes luis"': [CAMOES, LUIS],
    'name adj "luis camoes"': [],
    'name = "^camoes"': [CAMOES],
    'name = "comercio^"': [JUNTA],
    'name any "^luis ^real"': [JUNTA],
    "name = cam*": [LUIS, CAMOES],
    "name = *mercio": [JUNTA],
    "name = e?ra": [EZRA],
    'name = "ezra\\*"': [EZRA],
    'name = "a\\\\" or name = "ezra"': [EZRA],
    "otherName = poetas": [CAMOES],
    "authorizedName = poetas": [],
    "name <> Ezra and name = e*": [ECOLE],
    "dc.title = ezra OR bath.name = junta": [EZRA, JUNTA],
    '> x = "info:srw/cql-context-set/1/dc-v1.1" x.title = ezra': [EZRA],
    "camoes not entityType = person": [ECOLE],
    "(ezra or junta) and lisboa": [JUNTA],
    "history = camoes": [ECOLE],
    "places = camoes": [],
    'history adj "luis de camoes"': [ECOLE],
    'history adj "camoes fechou"': [],
    "history == fechou": [ECOLE],
    "history = *": [ECOLE],
    "buildings = palacio": [ECOLE],
    "status = final": [EZRA],
    "final": [],
    "role = holding": [ECOLE],
    "kind = externalResources": [LEI],
    'identifier = "pt/tt/lb-12"': [LUIS],
    'identifier = "PT/TT"': [],
    'identifier = "PT/TT/*"': [LUIS],
    "identificador = fnaa:p:4": [EZRA],
    'data WITHIN "2000 2010"': [EZRA, LEI],
    'date within/partial "2000 2010"': [LUIS, EZRA, LEI],
    "date = 1580": [CAMOES],
    'date encloses "1800 1834"': [JUNTA],
    "date < 1834": [CAMOES],
    "date <= 1834": [CAMOES, JUNTA],
    "date > 1990": [EZRA, LEI],
    "date >= 1990": [LUIS, EZRA, LEI],
    'datesOfExistence within "séc. XVI"': [CAMOES],
    "modified < 2020": [],
    "modified > 2020-01-01T10:00:00Z and ezra": [EZRA],
    'name = "\'; DROP TABLE records; -- NEAR( % _"': [],
    "cql.allRecords = 1": [LUIS, CAMOES, ECOLE, EZRA, LEI, JUNTA],
    "cql.allRecords = 1 sortBy date": [CAMOES, JUNTA, LUIS, EZRA, LEI, ECOLE],
    "cql.allRecords = 1 sortBy date/sort.descending/missingOmit": [LEI, EZRA, LUIS, JUNTA, CAMOES],
    "kind = producingEntities sortBy entityType name/descending": [
        JUNTA,
        CAMOES,
        LUIS,
        EZRA,
        ECOLE,
    ],
}


def test_hits_and_their_order(catalogue):
    assert {query: catalogue.names(query) for query in HITS} == HITS


DIAGNOSTICS = {
    "name =": 10,
    'name = "open': 10,
    "a\x00b": 10,
    "x" * 5000: 12,
    "(" * 17 + "a" + ")" * 17: 13,
    "a" + " or b and c" * 20: 13,
    "foo.title = a": 15,
    '> dc = "urn:other" dc.title = a': 15,
    "colour = red": 16,
    "name de Camões": 19,
    "name =/stem a": 20,
    "name > a": 22,
    f'name = "{"a " * 201}"': 23,
    'name = "a\\b"': 26,
    'name = ""': 27,
    "name = a*b*c*d*e*f": 30,
    "name = a^b": 32,
    "date = ontem": 36,
    "entityType = robot": 36,
    " or ".join("a" * 101): 38,
    "a prox b": 39,
    "a and/rel.combine=sum b": 46,
    "cql.resultSetId = 1": 50,
    "a sortBy history": 88,
    "a sortBy name/respectCase": 91,
}


def diagnostic(response):
    uri = xml(response).findtext(".//{*}diagnostic/{*}uri")
    return uri and int(uri.rpartition("/")[2])


def test_what_is_not_supported_gets_its_diagnostic(visitor):
    assert {q: diagnostic(visitor.get("search", query=q)) for q in DIAGNOSTICS} == DIAGNOSTICS


def test_queries_at_the_limits_run(catalogue):
    nested = "ezra"
    for depth in range(16):
        nested = f'name adj "e?ra ben^" {"or" if depth % 2 else "not"} ({nested})'
    for query in (nested, " or ".join(f"w{n}" for n in range(100)), "a" + " or b and c" * 8):
        assert catalogue.names(query) in ([], [EZRA])


def test_a_write_is_searchable_when_it_returns(editor):
    identifier = editor.create("Mesa Antiga", history="velha", otherIdentifiers="A-1")
    editor.put(f"producingEntities/{identifier}", record("Mesa Nova"))
    assert [editor.names(q) for q in ("name = antiga", "velha", "identifier = A-1")] == [[]] * 3
    assert editor.names("name = nova") == ["Mesa Nova"]
