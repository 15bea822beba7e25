"""An institution's public page, and its working page."""

import pytest
from sqlalchemy import event

from fnaa.registry.demo import load_demo
from fnaa.store import sql
from tests.clients import ENTITIES, entries
from tests.institutions import member
from tests.portal.surfing import Surfer

FOR_EDITORS = {"records", "proposed", "quality", "changes"}
EVERY_PART = FOR_EDITORS | {"to-decide", "people", "harvests"}
SOURCE = {
    "name": "Catálogo",
    "url": "http://127.0.0.1/oai",
    "metadataPrefix": "eac",
    "mode": "load",
}
"""With no interval, so it is never fetched."""


@pytest.fixture
def work(braga, faro):
    """The address of Braga's working page, with something in most parts."""
    mesa = braga.editor.create("Mesa de Braga")
    braga.editor.create("Confraria secreta", public=False)
    braga.editor.create("Licenciar", "functions")
    braga.editor.delete(f"{ENTITIES}/{braga.editor.create('Engano')}")
    junta = faro.editor.create("Junta de Faro")
    for editor, identifier in ((faro.editor, mesa), (braga.editor, junta)):
        editor.put(f"proposals/{ENTITIES}", editor.read(identifier) | {"places": entries("X")}, 201)
    return f"/id/{braga.identifier}/institution"


def parts(surfer):
    found = surfer.page.xpath("//main//section[@id]")
    return {part.get("id"): " ".join(part.text_content().split()) for part in found}


def see_all(surfer, address, part):
    link = surfer.open(address).page.xpath("//*[@id=$part]/a[@class='more']/@href", part=part)
    return surfer.open(link[0]).text


def test_the_public_page_shows_what_is_published(app, braga, work):
    visitor, address = Surfer(app), f"/id/{braga.identifier}"
    shown = parts(visitor.open(address))["maintained"]
    assert "1 Producing entities 1 Functions" in shown
    assert not visitor.page.xpath("//a[@href=$work]", work=work)
    for text in (shown, see_all(visitor, address, "maintained")):
        assert "Mesa de Braga" in text
        assert not any(name in text for name in ("secreta", "Engano", "Junta de Faro"))


def test_a_manager_sees_every_part_and_reaches_its_list(app, work):
    surfer = Surfer(app, "braga-manager")
    assert surfer.page.xpath("//header//a[.='My institution']/@href") == [work]
    shown = parts(surfer.open(work))
    assert shown.keys() == EVERY_PART
    assert "2 Producing entities of which private: 1" in shown["records"]
    for part, its, anothers in (
        ("to-decide", "Mesa de Braga", "Junta de Faro"),
        ("quality", "Confraria secreta", "Junta de Faro"),
        ("changes", "Engano Removed", "Junta de Faro"),
        ("people", "braga-editor", "faro-editor"),
    ):
        for text in (shown[part], see_all(surfer, work, part)):
            assert (its in text, anothers in text) == (True, False), part


def test_its_people_follow_their_own_proposals(app, work):
    for user in ("braga-editor", "reviewer"):
        surfer = Surfer(app, user)
        for text in (parts(surfer.open(work))["proposed"], see_all(surfer, work, "proposed")):
            assert ("Junta de Faro" in text, "Mesa de Braga" in text) == (True, False)


def test_each_part_is_for_those_who_may_see_it(app, admin, braga, work):
    member(app, admin, "braga-reader", braga.identifier, "readers")
    for user, expected in (
        ("admin", EVERY_PART),
        ("braga-editor", FOR_EDITORS),
        ("editor", FOR_EDITORS - {"proposed"}),
        ("braga-reader", {"records", "changes"}),
    ):
        surfer = Surfer(app, user).open(f"/id/{braga.identifier}")
        assert surfer.page.xpath("//main//a[@href=$work]", work=work)
        assert parts(surfer.open(work)).keys() == expected, user
    assert not any(text in surfer.text for text in ("secreta", "Engano", "private"))
    for address in (work, f"{work}/changes", "/admin/institutions"):
        Surfer(app, "faro-manager").open(address, status=403)
        assert Surfer(app).open(address).address.startswith("/account/sign-in")


def test_a_manager_is_told_of_requests_to_join(app, reader, braga, work):
    reader.post("accessRequests", {"institution": braga.identifier, "note": "Sou de cá"})
    surfer = Surfer(app, "braga-manager").open(work)
    assert "Sou de cá" in surfer.open(surfer.page.xpath("//*[@id='requests']/a/@href")[0]).text


def test_a_manager_sees_the_institution_s_harvests_alone(app, admin, braga, faro, work):
    admin.post("harvestSources", SOURCE | {"institution": braga.identifier})
    admin.post("harvestSources", SOURCE | {"institution": faro.identifier, "name": "Alheio"})
    shown = parts(Surfer(app, "braga-manager").open(work))["harvests"]
    assert shown == "Harvests (1) Catálogo Not harvested yet"


def test_members_work_on_when_the_institution_s_record_is_hidden(app, admin, braga, work):
    admin.change(braga.identifier, publicEntity=False)
    surfer = Surfer(app, "braga-manager").open(work)
    assert ("Mesa de Braga" in surfer.text, "Arquivo de Braga" in surfer.text) == (True, False)


def test_the_working_page_follows_a_merge_of_the_institution(app, admin, braga, faro, work):
    admin.post(f"{ENTITIES}/{faro.identifier}/merge", {"duplicate": braga.identifier})
    text = Surfer(app, "braga-editor").open(work).text
    assert all(name in text for name in ("Arquivo de Faro", "Mesa de Braga", "Junta de Faro"))


def test_the_demo_has_an_institution_to_look_at(app, registry):
    load_demo(registry, with_maintainers=True)
    assert "Desembargo do Paço" in parts(Surfer(app).open("/id/fnaa:p:15"))["maintained"]


def test_national_editors_have_a_list_of_institutions(app, work):
    text = Surfer(app, "editor").open("/admin/institutions").text
    assert "Arquivo de Braga Records: 3 Arquivo de Faro Records: 1" in text


def test_the_quality_report_keeps_to_what_one_may_mend(app, faro, work):
    text = Surfer(app, "braga-editor").open(f"/admin/quality?maintainer={faro.identifier}").text
    assert ("Mesa de Braga" in text, "Junta de Faro" in text) == (True, False)


def test_more_records_take_no_more_queries(app, registry, monkeypatch, braga, work):
    surfer, statements, execute = Surfer(app, "braga-manager"), [], sql._execute
    monkeypatch.setattr(sql, "_execute", lambda *a: statements.append(a) or execute(*a))
    event.listen(registry.database.engine, "before_cursor_execute", lambda *a: statements.append(a))
    counts = []
    for batch in range(2):
        for number in range(8):
            braga.editor.create(f"Irmandade {batch} {number}")
        statements.clear()
        surfer.open(work)
        counts.append(len(statements))
    assert 10 < counts[0] == counts[1]
