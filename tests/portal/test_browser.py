"""What people do, in Chromium."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.clients import entries, record
from tests.databases import PASSWORD
from tests.holdings import CLAV, NOTARY
from tests.imports import eac, load
from tests.portal import tour


def press(page, name):
    page.locator("main").get_by_role("button", name=name, exact=True).click()
    page.wait_for_load_state()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()
    page.wait_for_load_state()


def test_search_and_read(demo, visit):
    page = visit()
    page.get_by_role("combobox").press_sequentially("camõ")
    expect(page.get_by_role("option").first).to_contain_text("Camões")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("Camões, Luís de")

    page.goto("/search?q=real+junta+comercio")
    page.locator(".hits a:has(mark)").first.click()
    expect(page.locator(".timeline li[aria-current]")).to_contain_text("Real Junta")
    neighbour = page.locator(".graph a").first
    name = neighbour.locator("title").text_content()
    neighbour.click()
    expect(page.locator("h1")).to_have_text(name)
    follow(page, "Português")
    expect(page.locator("h2").first).to_have_text("Zona de identificação")


def test_reading_needs_no_javascript(demo, visit):
    page = visit(java_script_enabled=False)
    page.fill("[name=q]", "Luiz de Camoes")
    page.check("[name=similar]")
    page.keyboard.press("Enter")
    follow(page, "Camões")
    expect(page.locator("h1")).to_contain_text("Camões")


def test_register_and_make_a_token(visit):
    page = visit()
    follow(page, "Sign in")
    follow(page, "Register")
    page.get_by_label("User name").fill("nova")
    page.get_by_label("Password").fill("password123")
    press(page, "Register")
    expect(page.get_by_role("alert")).to_contain_text("too common")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Register")
    press(page, "Create a token")
    expect(page.locator("code")).to_contain_text("fnaa_")


def test_propose_return_amend_and_accept(visit, visitor):
    author, reviewer = visit("contributor"), visit("reviewer")
    author.goto("/new/producingEntities?name=Casa+Pia")
    author.locator("#datesOfExistence input").first.fill("séc. XVIII")
    expect(author.locator("#datesOfExistence output")).to_have_text(
        "1 January 1701 to 31 December 1800"
    )
    author.locator("#places input").first.fill("Lixboa")
    author.locator("#places [data-add]").click()
    author.keyboard.type("Belém")
    author.locator("#mandates textarea").first.fill("A verificar")
    press(author, "Submit as a proposal")

    follow(reviewer, "Review queue")
    follow(reviewer, "Casa Pia")
    reviewer.get_by_label("Note", exact=True).first.wait_for(state="attached")
    reviewer.fill("#note", "Check the spelling")
    press(reviewer, "Return")

    follow(author, "My proposals")
    follow(author, "Casa Pia")
    expect(author.locator(".trail")).to_contain_text("Check the spelling")
    follow(author, "Amend the proposal")
    author.locator("#places input").first.fill("Lisboa")
    press(author, "Submit again")

    reviewer.reload()
    reviewer.check("[name='choice:mandates'][value=refuse]")
    reviewer.check("[name='choice:datesOfExistence'][value=amend]")
    reviewer.locator("#datesOfExistence input").first.fill("1780-")
    press(reviewer, "Accept the proposal")
    expect(reviewer.locator(".badge.accepted")).to_be_visible()
    stored = visitor.read("fnaa:p:1")
    assert (stored["places"], "mandates" in stored) == (entries("Lisboa", "Belém"), False)
    assert stored["datesOfExistence"][0]["value"] == "1780-"


def test_an_untouched_form_then_an_edit_conflict(visit, editor):
    awkward = [{"value": "\n Linha\r\noutra\rfim ", "note": "a\nb", "type": " x\ny"}]
    editor.create("Mesa\nda Consciência ", history=awkward, places=awkward, holdingEntity={})
    page = visit("editor")
    page.goto("/id/fnaa:p:1/edit")
    press(page, "Save")
    expect(page.get_by_role("status")).to_have_text("Nothing had changed.")

    page.click("aside a.button")
    page.locator("#history textarea").first.fill("A minha versão")
    editor.change("fnaa:p:1", history=entries("A outra versão"), status="final")
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("A outra versão")
    expect(page.locator("#history textarea").first).to_have_value("A minha versão")
    press(page, "Save")
    expect(page.get_by_role("status")).to_have_text("Your changes were saved.")
    stored = editor.read("fnaa:p:1")
    assert (stored["history"][0]["value"], stored["status"]) == ("A minha versão", "final")


def test_relate_remove_and_restore(visit, editor):
    editor.create("Erário Régio")
    editor.create("Contadoria Geral")
    page = visit("editor")
    page.goto("/id/fnaa:p:1")
    follow(page, "Add a relationship")
    follow(page, "Superior of")
    page.get_by_label("Name or identifier").press_sequentially("conta")
    page.get_by_label("Contadoria Geral").check()
    press(page, "Save")
    follow(page, "Remove")
    press(page, "Remove")
    assert editor.names() == ["Contadoria Geral"]
    follow(page, "Management")
    follow(page, "Recycle bin")
    press(page, "Restore")
    expect(page.locator("#relationships dl")).to_contain_text("Contadoria Geral")
    assert editor.get("relationships/domain/fnaa:p:2").json["total"] == 1


def test_a_permission_through_a_nested_group(visit, reader):
    page = visit("admin")
    for name, tick in (("norte", "Functions: Create"), ("braga", "norte")):
        page.goto("/admin/groups")
        page.fill("#name", name)
        press(page, "Create")
        page.get_by_label(tick, exact=True).check()
        press(page, "Save")
    page.goto("/admin/users/reader")
    page.get_by_label("braga").check()
    press(page, "Save")
    expect(page.get_by_text("braga › norte")).to_be_visible()
    reader.post("functions", record("Licenciar"), 201)


def test_swagger_ui_draws_itself(visit):
    page = visit()
    page.goto("/docs")
    expect(page.get_by_text("Search with SRU and CQL")).to_be_visible()


@pytest.mark.parametrize("width", [1280, 360])
def test_every_kind_of_page_is_accessible_and_fits(demo, visit, editor, contributor, width):
    public, managed = tour.prepare(editor, contributor)
    options, faults = {"viewport": {"width": width, "height": 800}}, []
    for page, addresses in (
        (visit(**options), [*public, "/nowhere"]),
        (visit("admin", **options), managed),
    ):
        for address in addresses:
            page.goto(address)
            if page.evaluate("document.documentElement.scrollWidth") > width:
                faults.append((address, "wider than the window"))
            found = Axe().run(page).response["violations"] if width > 400 else []
            faults += [
                (address, v["id"], v["nodes"][0]["html"][:150])
                for v in found
                if v["impact"] in ("serious", "critical")
            ]
    assert faults == []


def test_from_a_notary_down_to_a_file_and_from_a_ministry_to_a_law(registry, visit):
    load(registry, eac("PT-NOT-0007", "Vaz, Bento"), NOTARY, *CLAV)
    page = visit()
    for words, titles in (
        ("vaz bento", ["Vaz, Bento", "Cartório de Bento Vaz", "Notas para escrituras", "Livro 1"]),
        ("justiça", ["Ministério da Justiça", "Produção de atos", "Decreto-Lei 4/2015"]),
    ):
        page.goto(f"/search?q={words}")
        for title in titles:
            follow(page, title)
            expect(page.locator("h1")).to_contain_text(title)
    page.goto("/id/fnaa:e:1")
    expect(page.locator("#contents")).to_contain_text("1701 – 1730 inferred")
    assert Axe().run(page).violations_count == 0
    follow(page, "Inventory")
    expect(page.locator(".report > li")).to_have_count(5)
