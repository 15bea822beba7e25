"""The maintainer in exports, which must not change what a record is known by."""

import pytest
from lxml import etree

from fnaa.formats.writers import FORMATS
from fnaa.formats.writing import Site
from fnaa.model.isil import isil_of
from fnaa.registry.exporting import Export
from fnaa.registry.paging import Window
from fnaa.registry.permissions import OPERATOR
from fnaa.search.query import Query
from fnaa.store import sql
from tests.api.test_oai_changes import RENAMED, restamped_by
from tests.clients import ENTITIES, entries, xml
from tests.imports import load, load_paths, results
from tests.standards import SCHEMAS, assert_valid

NAME, ISIL = "Arquivo de Braga", "PT-ADB"
CODES = {"institutionCodes": entries("PT/ADB")}
KINDS = {"eac-f": "functions", "ead": "externalResources"}
EAC = ("eac-cpf", "eac-cpf-2", "eac-cpf-3", "eac-f", "eag")
PLACES = dict.fromkeys(
    EAC, ("//*[local-name()='agencyName']", "//*[local-name()='agencyCode']")
) | {
    "ead": ("//*[local-name()='publisher']", "//@mainagencycode"),
    "marcxml": ("//*[@tag='040']/*[@code='d']", "//*[@tag='040']/*[@code='a']"),
    "unimarcxml": tuple(f"//*[@tag='801'][@ind2='{n}']/*[@code='b']" for n in "20"),
}


@pytest.fixture
def archive(braga, admin):
    admin.change(braga.identifier, holdingEntity=CODES)
    return braga


def download(client, name, editor):
    kind = KINDS.get(name, ENTITIES)
    more = {"holdingEntity": {}, "entityType": "corporateBody"} if kind == ENTITIES else {}
    return client.get(f"{kind}/{editor.create('Mesa', kind, **more)}", format=name).text


def test_each_format_has_it_in_its_place(shared, archive, visitor):
    for name, paths in PLACES.items():
        text = download(visitor, name, archive.editor)
        root = etree.fromstring(text.encode())
        assert [root.xpath(f"string({path})") for path in paths] == [NAME, ISIL], name
        if name in SCHEMAS:
            assert_valid(shared, name, text)
    for name in FORMATS.keys() - PLACES.keys() - {"xml", "json"}:
        assert NAME in download(visitor, name, archive.editor), name


def test_a_private_institution_is_named_only_to_those_who_see_it(archive, admin, visitor):
    admin.change(archive.identifier, publicEntity=False)
    for name in FORMATS:
        text = download(visitor, name, archive.editor)
        assert NAME not in text, name
        assert ISIL not in text, name
    assert NAME in download(admin, "eac-cpf", archive.editor)
    assert NAME not in admin.get("/oai", verb="ListRecords", metadataPrefix="eac-cpf").text


def test_a_page_reads_its_maintainers_at_once(archive, faro, visitor, monkeypatch):
    def cost():
        statements.clear()
        harvested = xml(visitor.get("/oai", verb="ListRecords", metadataPrefix="oai_dc"))
        found = xml(visitor.get("search", query="name = Mesa", recordSchema="dc"))
        for reply in (harvested, found):
            assert NAME in [node.text for node in reply.iter("{*}publisher")]
        return len(statements)

    statements, execute = [], sql._execute
    monkeypatch.setattr(sql, "_execute", lambda *call: statements.append(call[1]) or execute(*call))
    archive.editor.create("Mesa")
    cost()
    for_one = cost()
    for editor in (archive.editor, faro.editor) * 3:
        editor.create("Mesa")
    assert cost() <= for_one


def test_its_records_are_restamped_when_what_they_show_of_it_changes(registry, archive, admin):
    own = archive.editor.create("Mesa")
    archive.editor.create("Segredo", public=False)

    def restamped(**change):
        found = restamped_by(registry, lambda: admin.change(archive.identifier, **change))
        return found - {archive.identifier}

    assert restamped(history=entries("Fundado em 1917.")) == set()
    for change in (RENAMED, {"holdingEntity": {}}, {"publicEntity": False}, {"publicEntity": True}):
        assert restamped(**change) == {own}, change


@pytest.mark.parametrize("name", [*PLACES, "marc", "dc", "xml", "json", "csv", "xlsx"])
def test_a_record_is_known_again_whoever_maintains_it(
    name, registry, second_registry, archive, faro, admin, tmp_path
):
    kind = KINDS.get(name, ENTITIES)
    more = {"holdingEntity": {}, "entityType": "corporateBody"} if kind == ENTITIES else {}
    more["institutionIdentifiers"] = "Outra casa"
    one, other = admin.create("Mesa", kind, **more), faro.editor.create("Coro", kind, **more)
    link = {ENTITIES: "isSubordinateOf", "functions": "isPartOfFunction"}.get(kind)
    if link:
        admin.relate(one, link, other)

    def exchange(step):
        export = Export(OPERATOR, registry.database, Site("FNAA", "http://here"), kind)
        export.to_folder(tmp_path / step, name)
        back = load_paths(registry, tmp_path / step)
        assert set(results(back)) == {"unchanged"}, step
        there = load_paths(second_registry, tmp_path / step)
        page = second_registry.searching.page(OPERATOR, None, Query(), Window(0, 50))
        return sorted(record.identifier for record in page.items), [o.warnings for o in there]

    before, warnings = exchange("none")
    with second_registry.database.reading() as connection:
        assert not sql.rows(connection, "SELECT 1 FROM relationships WHERE range_key IS NULL")
        links = sql.rows(connection, "SELECT key FROM relationships WHERE state = 'live'")
    assert len(links) == bool(link and name != "dc")
    admin.change(one, kind, maintainer=archive.identifier)
    assert exchange("set") == (before, warnings)
    admin.change(archive.identifier, **RENAMED)
    admin.change(other, kind, maintainer=archive.identifier)
    assert exchange("changed")[0] == before
    admin.change(other, kind, maintainer="")
    assert exchange("cleared")[0] == before
    with second_registry.database.reading() as connection:
        assert sql.rows(connection, "SELECT key FROM relationships WHERE state = 'live'") == links


@pytest.mark.parametrize(
    ("document", "isil"),
    [
        ({"holdingEntity": {"institutionCodes": entries("1234", "FR-751131015")}}, "FR-751131015"),
        ({"holdingEntity": CODES, "otherIdentifiers": [{"value": "DE-1", "type": "ISIL"}]}, "DE-1"),
        ({"holdingEntity": {"institutionCodes": entries("PT/ADB/FUNDO", "PT-Évora")}}, ""),
        ({"otherIdentifiers": entries("PT-ADB")}, ""),
    ],
)
def test_only_what_fits_is_taken_for_an_isil(document, isil):
    assert isil_of(document) == isil


@pytest.mark.parametrize("prefix", ["eac-cpf", "oai_dc", "ardi"])
def test_a_harvest_after_a_transfer_updates_the_same_record(
    prefix, second_registry, archive, faro, admin
):
    def harvest():
        reply = admin.get("/oai", verb="ListRecords", metadataPrefix=prefix, set="maintainer")
        return results(load(second_registry, reply.data))

    own = archive.editor.create("Mesa")
    assert harvest() == ["created"]
    admin.change(own, maintainer=faro.identifier, **RENAMED)
    assert harvest() == ["updated"]
