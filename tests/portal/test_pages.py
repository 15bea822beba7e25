import json

import pytest
from hypothesis import given
from hypothesis import settings as examples

from tests import strategies
from tests.clients import ENTITIES, entries
from tests.databases import PASSWORD
from tests.portal.surfing import Surfer

EDIT = "/id/fnaa:p:1/edit"


@pytest.fixture
def editing(app):
    return Surfer(app, "editor")


@examples(max_examples=30)
@given(strategies.records)
def test_saving_an_untouched_form_changes_nothing(editor, editing, case):
    identifier = editor.post(case[0].name, case[1]).json["authorityRecordIdentifier"]
    assert "Nothing had changed" in editing.open(f"/id/{identifier}/edit").submit().text


def test_a_fault_keeps_what_was_typed_and_speaks_portuguese(app):
    surfer = Surfer(app, "editor", "pt-PT").open("/new/producingEntities")
    surfer.submit(
        {"history-9000-value": "Texto longo", "datesOfExistence-9000-value": "1900-1800"}, 422
    )
    assert "indique pelo menos uma forma autorizada" in surfer.text
    assert "esta data é impossível" in surfer.text
    surfer.submit(add="places")
    surfer.submit({"authorizedFormsOfName-9000-value": "Mesa", "datesOfExistence-0-value": ""})
    assert ("O registo foi criado" in surfer.text, "Texto longo" in surfer.text) == (True, True)


def test_an_expired_sign_in_keeps_what_was_typed(registry, editor, editing):
    editor.create("Mesa")
    editing.open(EDIT)
    with registry.database.writing() as connection:
        connection.exec_driver_sql("UPDATE tokens SET expires = '2020'")
    editing.http.delete_cookie("fnaa")
    editing.submit({"history-9000-value": "Duas\r\nlinhas"}, 401)
    editing.submit({"resume-name": "editor", "resume-password": "errada"}, 401)
    editing.submit({"resume-password": PASSWORD})
    assert editor.read("fnaa:p:1")["history"] == entries("Duas\nlinhas")


def test_a_record_removed_meanwhile_keeps_what_was_typed(editor, editing):
    editor.create("Mesa")
    editing.open(EDIT)
    editor.delete(f"{ENTITIES}/fnaa:p:1")
    assert "O meu texto" in editing.submit({"history-9000-value": "O meu texto"}, 410).text


def test_forms_and_the_api_need_the_csrf_token(editor, editing):
    editor.create("Mesa")
    editing.open("/id/fnaa:p:1/remove").submit(status=400, csrf_token="forged")
    fields = editing.fields(editing.page.forms[-1])
    editing.open("/id/fnaa:p:1/remove", fields, 403, **{"Sec-Fetch-Site": "cross-site"})
    address = f"/core/rest/{ENTITIES}/fnaa:p:1"
    assert editing.http.delete(address).status_code == 401
    assert (
        editing.http.delete(address, headers={"X-CSRFToken": fields["csrf_token"]}).status_code
        == 204
    )


def test_signing_out_ends_the_session_everywhere(app, editing):
    cookie = editing.http.get_cookie("fnaa")
    assert (cookie.http_only, cookie.same_site) == (True, "Lax")
    editing.open("/account/sign-out", editing.fields(editing.page.forms[0]))
    editing.http.set_cookie("fnaa", cookie.value)
    assert editing.open("/account").address.startswith("/account/sign-in")


@pytest.mark.parametrize(
    "target", ["//example.org", "/\\example.org", "https://example.org", "/\t/example.org"]
)
def test_redirects_stay_on_the_site(visitor, target):
    assert visitor.get("/language/pt", 302, next=target).headers["Location"] == "/"


def test_users_text_stays_text(app, editor, editing):
    markup = '</script><script>alert(1)</script><img src=x onerror="x">'
    sources = [
        {"value": "a", "uri": "javascript:alert(1)"},
        {"value": "Veja https://example.org/a?b=1&c."},
    ]
    editor.relate(
        editor.create(markup, history=markup, sources=sources),
        "isSuccessorOf",
        editor.create(markup),
        description=markup,
    )
    for address in (
        "/",
        "/search?q=script",
        f"/search?q={markup}",
        "/id/fnaa:p:1/history?to=1",
        EDIT,
        "/id/fnaa:p:1",
    ):
        page = editing.open(address).page
        assert page.xpath("//main//script | //main//img | //*[@onerror or @style]") == []
        assert "script-src 'self'" in editing.response.headers["Content-Security-Policy"]
    assert page.xpath("//article//a[@rel='nofollow']/@href") == ["https://example.org/a?b=1&c"]
    assert json.loads(page.xpath("//script[@type]")[0].text)["name"] == markup


def test_a_record_page(app, editor):
    editor.create("Camões", entityType="person", datesOfExistence="1524-1580")
    for number in range(12):
        editor.relate(
            "fnaa:p:1", "isAssociatedWith", editor.create(f"Amigo {number}", public=number > 0)
        )
    surfer = Surfer(app).open("/id/fnaa:p:1")
    headings = [h.text for h in surfer.page.xpath("//article//h2")]
    assert headings == ["Identity area", "Description area", "Relationships area", "Control area"]
    structured = json.loads(surfer.page.xpath("//script[@type]")[0].text)
    assert [structured[name] for name in ("@type", "birthDate", "deathDate")] == [
        "Person",
        "1524",
        "1580",
    ]
    surfer.open(surfer.page.xpath("//a[.='See all 11']/@href")[0])
    assert ("Amigo 11" in surfer.text, "Amigo 0" in surfer.text) == (True, False)
    sitemap = surfer.http.get("/sitemap-producingEntities-0.xml").text
    assert (sitemap.count("<url>"), "fnaa:p:2<" in sitemap) == (12, False)
    assert "sitemap-producingEntities-0.xml" in surfer.http.get("/sitemap.xml").text


def test_advanced_search_shows_its_cql(app, demo):
    form = "/search/advanced?term0=Luiz+Souza&relation0=%3D%2Fphonetic&from=1500&to=1700"
    shown = Surfer(app).open(form).page.get_element_by_id("query").text.strip()
    assert shown == 'name =/phonetic "Luiz Souza" and date within/partial "1500 – 1700"'
    assert "Sousa, Luís de" in Surfer(app).open(f"{form}&go=").text
    assert "syntax" in Surfer(app).open("/search?query=name+%3D", status=400).text


def test_a_reviewer_settles_conflicts(app, editor, contributor):
    editor.create("Mesa", history="Base", places="Base")
    contributor.put(
        f"proposals/{ENTITIES}",
        editor.read("fnaa:p:1") | {"history": entries("Vossa"), "places": entries("Vosso")},
        201,
    )
    surfer = Surfer(app, "reviewer").open("/proposals/1")
    editor.change("fnaa:p:1", history=entries("Nossa"), places=entries("Nosso"))
    assert "Conflict" in surfer.submit(status=409, action="accept").text
    surfer.submit({"choice:history": "accept", "choice:places": "refuse"}, action="accept")
    stored = editor.read("fnaa:p:1")
    assert (stored["history"], stored["places"]) == (entries("Vossa"), entries("Nosso"))


def test_relationships_without_javascript_and_by_proposal(app, editor, reviewer):
    editor.create("Erário")
    editor.create("Contadoria")
    surfer = Surfer(app, "contributor").open("/id/fnaa:p:1/relate?as=isSubordinateOf+range")
    surfer.submit(other="conta", find="").submit(
        {"attributes.dates": "1800-1700"}, 422, chosen="fnaa:p:2"
    )
    surfer.submit({"attributes.dates": "1761"})
    reviewer.post("proposals/1/return", {"note": "Datas"})
    surfer.open("/proposals/1/amend").submit({"attributes.dates": "1761-1832"})
    Surfer(app, "reviewer").open("/proposals/1").submit(action="accept")
    link = editor.get("relationships/fnaa:r:1").json
    assert (link["domain"], link["attributes"]) == ("fnaa:p:2", {"dates": "1761-1832"})
    Surfer(app, "editor").open("/id/fnaa:p:1/relate/fnaa:r:1").submit().open(
        "/id/fnaa:p:1/relate/fnaa:r:1"
    ).submit(remove="")
    assert editor.get("relationships/fnaa:r:1/revisions").json["total"] == 2


def test_revert_erase_and_manage_types(app, admin):
    admin.create("Mesa")
    admin.change("fnaa:p:1", status="final")
    surfer = Surfer(app, "admin").open("/id/fnaa:p:1/history").submit()
    assert "status" not in admin.read("fnaa:p:1")
    surfer.open("/id/fnaa:p:1/remove").submit().open("/admin/recycle-bin").submit(erase="fnaa:p:1")
    admin.get("/id/fnaa:p:1", 404)
    fields = {"label-pt": "Fiscaliza", "name-2": "scope", "type-2": "choice", "choices-2": "a\r\nb"}
    surfer.open("/admin/types/edit").submit(fields, name="audits")
    assert admin.get("relationshipTypes/audits").json["attributes"][2]["choices"] == ["a", "b"]
