import re

import pytest
import rdflib
from lxml import etree

from fnaa.formats.rdf.graphs import PREFIXES
from fnaa.model.words import words_of
from fnaa.registry.demo import load_demo
from tests.clients import ENTITIES, entries
from tests.imports import load_paths, results
from tests.standards import SCHEMAS, assert_valid

SERVER_SET = ("revision", "created", "modified")


def content(client):
    pages = [
        client.get("records", maximumRecords=1000, **{"x-include": "private"}),
        client.get("relationships", maximumRecords=1000),
    ]
    found = [
        {n: v for n, v in d.items() if n not in (*SERVER_SET, "identifier")}
        for page in pages
        for d in page.json["records"]
    ]
    return sorted(found, key=lambda d: sorted(map(str, d.items())))


@pytest.fixture
def sample(registry, admin):
    load_demo(registry)
    attributes = [{"name": "visits", "type": "number"}, {"name": "binding", "type": "boolean"}]
    admin.post(
        "relationshipTypes",
        {"name": "audits", "domainKind": ENTITIES, "rangeKind": ENTITIES, "attributes": attributes},
    )
    admin.relate(
        admin.create(" =Reservada | x\r\n", public=False),
        "audits",
        "fnaa:p:1",
        visits=-2.5,
        binding=False,
    )
    for named in (
        {"rangeName": "Junta do Comércio"},
        {"rangeName": "Fora", "rangeIdentifier": "9", "rangeAgency": "X"},
    ):
        admin.post("relationships", {"type": "audits", "domain": "fnaa:p:2", **named})


@pytest.mark.parametrize("format_name", ["xml", "json", "csv", "tsv", "xlsx"])
def test_export_then_import_gives_the_same(
    sample, fnaa, app, admin, registry, second_registry, tmp_path, format_name
):
    before = content(admin)
    assert (
        fnaa("export", "--format", format_name, "--output", tmp_path, "--include-private").exit_code
        == 0
    )
    assert set(results(load_paths(registry, tmp_path))) == {"unchanged"}
    assert set(results(load_paths(second_registry, tmp_path))) == {"created"}
    app.extensions["fnaa"] = second_registry
    assert content(admin) == before


@pytest.mark.parametrize(
    "format_name", ["eac-cpf", "eac-cpf-2", "eac-cpf-3", "eac-f", "eag", "marcxml", "marc"]
)
def test_a_partial_format_coming_back_loses_and_doubles_nothing(
    sample, fnaa, admin, registry, tmp_path, format_name
):
    fnaa("export", "--format", format_name, "--output", tmp_path)
    admin.change("fnaa:p:15", history=entries("Editado depois."))
    before = content(admin)
    assert set(results(load_paths(registry, tmp_path))) == {"unchanged"}
    assert content(admin) == before


def test_choosing_what_to_export(sample, fnaa, tmp_path):
    fnaa(
        "export",
        "--format",
        "json",
        "--output",
        tmp_path / "a",
        "--kind",
        ENTITIES,
        "--query",
        "name = reservada",
    )
    assert [file.name for file in (tmp_path / "a").iterdir()] == ["relationshipTypes.json"]
    assert (
        fnaa("export", "--format", "xml", "--output", tmp_path, "--query", "name =").exit_code == 2
    )
    sizes = set()
    for name in ("ric-o", "ric-o-jsonld", "ric-o-xml"):
        fnaa("export", "--format", name, "--output", tmp_path / name, "--single-file")
        graph = rdflib.Graph().parse(next((tmp_path / name).iterdir()))
        sizes.add(len(graph))
        assert len(set(graph.subjects(rdflib.URIRef(PREFIXES["rico"] + "identifier")))) == 49
    assert len(sizes) == 1


def test_formats_over_http(sample, visitor):
    assert visitor.get("/id/fnaa:p:1", headers={"Accept": "text/turtle"}).mimetype == "text/turtle"
    assert (
        "E74_Group"
        in visitor.get(f"{ENTITIES}/fnaa:p:1", format="cidoc-crm", accept="ld+json").text
    )
    assert "Reservada" not in visitor.get(f"{ENTITIES}/fnaa:p:1", format="eac-cpf").text
    visitor.get("functions/fnaa:f:1", 400, format="eac-cpf")
    reply = visitor.get(
        "search", query="camoes or functionType = function", recordSchema="marcxml"
    ).text
    assert ('tag="100"' in reply, "diagnostic/1/67" in reply) == (True, True)


def words_in(folder):
    texts = (
        etree.parse(file).xpath("//text()[not(parent::*[local-name() = 'objectBinWrap'])]")
        for file in folder.glob("*.xml")
    )
    return {word for found in texts for word in words_of(" ".join(found))}


@pytest.mark.parametrize(
    "pattern", ["anf-eac-*", "saa-eac-2010", "saa-eac-2.0", "snac-eac", "ehri-eac"]
)
@pytest.mark.long
def test_the_eac_corpora_keep_their_words_and_validate(shared, registry, fnaa, tmp_path, pattern):
    folders = sorted(shared.glob(f"corpus/{pattern}"))
    assert set(results(load_paths(registry, *folders))) == {"created"}
    original = set().union(*map(words_in, folders))
    for name in ("eac-cpf", "eac-cpf-2", "eac-cpf-3", "marcxml"):
        fnaa("export", "--format", name, "--output", tmp_path / name, "--include-private")
        for file in (tmp_path / name).iterdir():
            assert_valid(shared, name, file.read_bytes())
    lost = original - words_in(tmp_path / "eac-cpf")
    assert len(lost) <= len(original) / 100, sorted(lost)[:60]


def test_the_other_corpora_load_or_say_why_not(shared, registry, fnaa, tmp_path):
    outcomes = load_paths(
        registry,
        *(shared / "corpus" / name for name in ("eag", "aspace-marc-authority", "atom-csv")),
    )
    reasons = {
        re.sub(r"[\d/].*|'.*", "", o.reason) for o in outcomes if o.result in ("refused", "skipped")
    }
    assert reasons == {
        "The heading in field ",
        "The identifier n",
        "The record has no heading: expected a field ",
        "No single record has the authorised name ",
    }
    for name in SCHEMAS.keys() - {"ead", "eac-f"}:
        fnaa("export", "--format", name, "--output", tmp_path / name, "--include-private")
        files = list((tmp_path / name).iterdir())
        assert len(files) >= 6
        for file in files:
            assert_valid(shared, name, file.read_bytes())


def test_the_bachareis(shared, fnaa):
    call = (
        "import",
        shared / "corpus/pt-digitarq-bachareis/leitura_bachareis.csv",
        "--map",
        "Reference=otherIdentifiers",
    )
    assert "11207 created, 0 updated, 0 unchanged, 0 refused" in fnaa(*call).output
    assert "11207 unchanged" in fnaa(*call).output
    assert fnaa(*call, "--map", "URL=colour").exit_code == 2
