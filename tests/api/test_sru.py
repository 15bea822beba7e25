import subprocess

import pytest
import sruthi
from lxml import etree

from tests.clients import record, xml
from tests.imports import load
from tests.machine import program
from tests.standards import schema

SEARCH = "producingEntities/search"
NAMES = ["Abreu, Ana", "Sousa, Luís de", "Sousa, Maria", "Sousa & <Filhos>", "Vaz, Rui"]


@pytest.fixture(autouse=True)
def _records(registry):
    load(registry, [*map(record, NAMES), record("Segredo", public=False)])


def texts(root, name):
    return [node.text for node in root.iter(f"{{*}}{name}")]


def code(root):
    return [int(uri.rpartition("/")[2]) for uri in texts(root, "uri")]


REQUESTS = [
    {"query": "nome = sousa", "maximumRecords": 2},
    {"query": "nome = sousa", "recordSchema": "dc", "recordPacking": "string"},
    {"query": "nome = ninguém"},
    {"query": "nome ="},
    {"query": "sousa", "startRecord": 9},
    {"operation": "scan", "scanClause": "name == s"},
    {"operation": "scan", "scanClause": "date = 1"},
    {"operation": "explain"},
    {"operation": "dance"},
]


@pytest.mark.parametrize("version", ["1.1", "1.2", "2.0"])
def test_replies_validate(shared, visitor, version):
    standards = shared / "standards"
    for parameters in REQUESTS:
        root = xml(visitor.get(SEARCH, version=version, **parameters))
        name = etree.QName(root).localname
        if version == "2.0":
            path = "sru-2.0/scan.xsd" if name == "scanResponse" else "sru-2.0/sruResponse.xsd"
        elif version == "1.2" and name == "searchRetrieveResponse":
            path = "sru-1.2/meresco-srw-types1.2.xsd"
        else:
            path = "sru-1.2/srw-types.xsd"
        schema(standards / path).assertValid(root)
        for explain in root.iter("{*}explain"):
            schema(standards / "sru-1.2/zeerex-2.0.xsd").assertValid(explain)
    for dc in xml(visitor.get(SEARCH, query="sousa", recordSchema="dc")).iter("{*}dc"):
        schema(standards / "sru-1.2/dc-schema.xsd").assertValid(dc)


def test_the_regression_queries(shared, visitor):
    files = sorted(shared.glob("standards/cql/regression/*/*.cql"))
    assert len(files) == 92
    codes = {}
    for file in files:
        found = code(xml(visitor.get("search", query=file.read_text())))
        # 10/16 assigns a prefix where CQL 1.2 allows none, just as 11/12 does.
        is_error = file.parent.name == "11" or file.match("10/16.cql")
        assert (found == [10]) == is_error, file
        codes[f"{file.parent.name}/{file.stem}"] = found
    assert {c for found in codes.values() for c in found} <= {
        10,
        13,
        15,
        16,
        19,
        20,
        22,
        26,
        27,
        39,
        46,
        88,
    }
    assert [codes[name] for name in ("01/01", "02/08", "05/01", "08/02", "10/01")] == [
        [],
        [20],
        [39],
        [],
        [],
    ]


@pytest.mark.parametrize(
    ("parameters", "number"),
    [
        ({"version": "3.0"}, 5),
        ({"operation": "dance"}, 4),
        ({"query": "a", "maximumRecords": -1}, 6),
        ({"query": "a", "startRecord": "0"}, 6),
        ({"query": "a", "colour": "red"}, 8),
        ({"query": "a", "recordSchema": "mods"}, 66),
        ({"query": "a", "recordPacking": "zip"}, 71),
        ({"query": "a", "stylesheet": "a.xsl"}, 110),
        ({"query": "a sortBy name", "sortBy": "date"}, 96),
        ({"query": "sousa", "startRecord": 4}, 61),
        ({"query": 'name =/fuzzy "' + " ".join("a" * n for n in range(1, 22)) + '"'}, 23),
        ({"operation": "scan"}, 7),
        ({"scanClause": "a", "maximumTerms": 201}, 121),
        ({"scanClause": "a", "responsePosition": 99}, 120),
    ],
)
def test_diagnostics(visitor, parameters, number):
    assert code(xml(visitor.get(SEARCH, **parameters))) == [number]


def test_a_mask_that_is_too_wide_is_refused(registry, visitor):
    load(registry, record("Muitas", history=" ".join(f"w{n}x" for n in range(1001))))
    assert code(xml(visitor.get(SEARCH, query="w*x"))) == [29]
    assert texts(xml(visitor.get(SEARCH, query="w*")), "numberOfRecords") == ["1"]


def test_form_post_string_packing_and_sort_keys(visitor):
    form = {"version": "1.1", "query": "sousa", "recordPacking": "string", "sortKeys": "name,,0"}
    response = visitor.http.post(f"/core/rest/{SEARCH}", data=form)
    packed = [
        etree.fromstring(data).findtext(".//value") for data in texts(xml(response), "recordData")
    ]
    assert packed == NAMES[2:0:-1] + NAMES[3:4]
    assert response.headers["Access-Control-Allow-Origin"] == "*"
    assert code(xml(visitor.post(SEARCH, "<broken"))) == [6]


def test_scan(visitor):
    def scan(clause, **parameters):
        root = xml(visitor.get(SEARCH, scanClause=clause, **parameters))
        return list(
            zip(
                texts(root, "displayTerm") or texts(root, "value"),
                texts(root, "numberOfRecords"),
                strict=True,
            )
        )

    assert scan("name = Rui") == [("rui", "1"), ("sousa", "3"), ("vaz", "1")]
    assert scan("name = rui", responsePosition=0, maximumTerms=1) == [("sousa", "3")]
    assert scan("name = s", responsePosition=3, maximumTerms=3) == [
        ("maria", "1"),
        ("rui", "1"),
        ("sousa", "3"),
    ]
    assert scan('name == "Sousa, L"', maximumTerms=2) == [(NAMES[1], "1"), (NAMES[2], "1")]
    assert scan('role = ""') == [("producing", "5")]
    assert len(scan('identifier = ""')) == 5


def test_sruthi(server):
    address = f"{server}/core/rest/{SEARCH}"
    for version in ("1.1", "1.2"):
        hits = sruthi.searchretrieve(
            address, "nome = sousa", sru_version=version, maximum_records=2
        )
        assert len(list(hits)) == 3
    explained = sruthi.explain(address)
    assert ("nome" in explained.index["fnaa"], "dc" in explained.schema) == (True, True)
    with pytest.raises(sruthi.SruError, match="Proximity"):
        sruthi.searchretrieve(address, "a prox b")


def run(name, *commands):
    script = "\n".join([*commands, "quit", ""])
    return subprocess.run(
        [program(name)], input=script, capture_output=True, text=True, timeout=60
    ).stdout


@pytest.mark.parametrize("mode", ["", "sru get 1.1", "sru post 1.2", "sru get 2.0"])
def test_yaz_client(server, mode):
    output = run(
        "yaz-client",
        mode,
        f"open {server}/core/rest/{SEARCH}",
        "find nome = sousa",
        "show 3+1",
        "scan nome = rui",
        "explain",
    )
    for expected in ("Number of hits: 3", "Sousa, Maria", "vaz", "<databaseInfo>"):
        assert expected in output


def test_zoomsh(server):
    connect = f"connect {server}/core/rest/{SEARCH}"
    output = run(
        "zoomsh", connect, 'search cql:nome =/phonetic "Souza"', "show 1 2", "scan cql:nome = rui"
    )
    for expected in ("3 hits", "Sousa, Maria", "sousa 3"):
        assert expected in output
