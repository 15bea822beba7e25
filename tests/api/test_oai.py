import gzip
import time

import pytest
from sickle import Sickle

from fnaa.api.oai import verbs
from tests.clients import ENTITIES, record, xml
from tests.imports import load
from tests.standards import schema

ERRORS = {
    "": "badVerb",
    "verb=Dance": "badVerb",
    "verb=Identify&set=a": "badArgument",
    "verb=ListRecords": "badArgument",
    "verb=ListRecords&metadataPrefix=oai_dc&from=2020-13-01": "badArgument",
    "verb=ListRecords&metadataPrefix=eag&from=2020-01-01&until=2021-01-01T00:00:00Z": "badArgument",
    "verb=ListRecords&metadataPrefix=oai_dc&resumptionToken=a": "badArgument",
    "verb=ListRecords&resumptionToken=%00é": "badResumptionToken",
    "verb=ListRecords&metadataPrefix=mods": "cannotDisseminateFormat",
    "verb=ListRecords&metadataPrefix=oai_dc&until=2001-01-01": "noRecordsMatch",
    "verb=ListRecords&metadataPrefix=oai_dc&set=functions": "noRecordsMatch",
    "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:fnaa:p:2": "idDoesNotExist",
    "verb=GetRecord&metadataPrefix=eag&identifier=oai:fnaa:p:1": "cannotDisseminateFormat",
}


@pytest.fixture
def two_records(editor):
    editor.create("Mesa")
    editor.create("Segredo", public=False)


def test_errors(two_records, visitor):
    assert {
        query: xml(visitor.get(f"/oai?{query}")).find("{*}error").get("code") for query in ERRORS
    } == ERRORS


def test_replies_validate(shared, tmp_path, two_records, editor, visitor, monkeypatch):
    monkeypatch.setattr(verbs, "PAGE_SIZE", 1)
    editor.delete(f"{ENTITIES}/{editor.create('Removida')}")
    files = {
        "http://www.openarchives.org/OAI/2.0/": "oai-pmh/OAI-PMH.xsd",
        "http://www.openarchives.org/OAI/2.0/oai_dc/": "oai-pmh/oai_dc.xsd",
        "urn:isbn:1-931666-33-4": "eac-cpf-2010/cpf.xsd",
    }
    imports = "".join(
        f'<import namespace="{n}" schemaLocation="{shared}/standards/{f}"/>'
        for n, f in files.items()
    )
    (both := tmp_path / "both.xsd").write_text(
        f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'
    )
    fine = [
        *(f"verb={verb}" for verb in ("Identify", "ListSets", "ListMetadataFormats")),
        *(
            f"verb={verb}&metadataPrefix={p}"
            for verb in ("ListRecords", "ListIdentifiers")
            for p in ("oai_dc", "eac-cpf")
        ),
        "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:fnaa:p:3",
    ]
    for query in (*fine, *ERRORS):
        schema(both).assertValid(root := xml(visitor.get(f"/oai?{query}")))
        assert (root.find("{*}error") is None) == (query in fine)


def test_the_compression_that_identify_offers_is_given(two_records, visitor):
    offered = xml(visitor.get("/oai?verb=Identify")).findtext(".//{*}compression")
    assert offered == "gzip"
    response = visitor.get("/oai?verb=ListMetadataFormats", headers={"Accept-Encoding": offered})
    assert b"oai_dc" in gzip.decompress(response.data)


def test_sickle_harvests_everything_then_only_the_changes(registry, server, editor):
    load(
        registry,
        [record(f"Nome {n}", public=n != 5) for n in range(450)]
        + [record("Arquivo", holdingEntity={})],
    )
    sickle = Sickle(f"{server}/oai")
    assert len({r.header.identifier for r in sickle.ListRecords(metadataPrefix="ardi")}) == 450
    assert [
        r.metadata["title"]
        for r in sickle.ListRecords(metadataPrefix="oai_dc", set=f"{ENTITIES}:holding")
    ] == [["Arquivo"]]

    time.sleep(1.1)  # Datestamps count in seconds.
    since = sickle.harvest(verb="Identify").xml.findtext("{*}responseDate")
    editor.change("fnaa:p:1", status="final")
    editor.change("fnaa:p:2", publicEntity=False)
    editor.delete(f"{ENTITIES}/fnaa:p:3")
    editor.relate("fnaa:p:4", "isAssociatedWith", "fnaa:p:5")
    editor.relate("fnaa:p:7", "isAssociatedWith", "fnaa:p:6")
    editor.change("fnaa:p:6", status="final")
    changed = Sickle(f"{server}/oai", http_method="POST").ListRecords(
        metadataPrefix="eac-cpf", **{"from": since}
    )
    assert [(r.header.identifier[-1], r.deleted) for r in changed] == [
        ("1", False),
        ("2", True),
        ("3", True),
        ("4", False),
        ("5", False),
    ]
