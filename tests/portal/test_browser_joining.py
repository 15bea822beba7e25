"""In a real browser: from a visitor to a member of one archive, who proposes to another."""

import pytest
from playwright.sync_api import expect

from tests.clients import name_of
from tests.databases import PASSWORD

NAME = "input[name^=authorizedFormsOfName][name$=value]"


def press(page, text):
    with page.expect_navigation():
        page.locator("main").get_by_role("button", name=text, exact=True).first.click()
    look_at(page)


def follow(page, text):
    with page.expect_navigation():
        page.get_by_role("link", name=text).first.click()
    look_at(page)


def look_at(page):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url


@pytest.mark.parametrize("width", [1280, 390])
def test_a_visitor_joins_edits_and_proposes(visit, visitor, braga, faro, width):
    own, theirs = braga.editor.create("Mesa"), faro.editor.create("Alfandega")
    window = {"locale": "pt-PT", "viewport": {"width": width, "height": 800}}

    page = visit(**window)
    page.goto(f"/id/{own}")
    follow(page, "Propor uma alteração")
    follow(page, "Criar conta")
    page.fill("#name", "nova")
    page.fill("#email", "nova@example.org")
    page.fill("#password", PASSWORD)
    press(page, "Criar conta")
    page.get_by_label("Nome da instituição").fill("braga")
    press(page, "Procurar")
    page.get_by_label("Arquivo de Braga").check()
    page.get_by_label("Nota").fill("Trabalho na sala de leitura.")
    press(page, "Pedir acesso")
    expect(page.locator("h1")).to_have_text("Mesa")
    follow(page, "Propor uma alteração")
    expect(page.locator("main")).to_contain_text("Poderá fazer alterações")

    manager = visit("braga-manager", **window)
    follow(manager, "Gestão")
    follow(manager, "Pedidos de acesso")
    expect(manager.locator("main")).to_contain_text("Trabalho na sala de leitura.")
    press(manager, "Aceitar")

    page.reload()
    follow(page, "Continuar com a alteração")
    page.locator(NAME).first.fill("Mesa da Consciência")
    press(page, "Guardar")
    assert name_of(visitor.read(own)) == "Mesa da Consciência"

    page.goto(f"/id/{theirs}")
    follow(page, "Propor uma alteração")
    page.locator(NAME).first.fill("Alfândega de Faro")
    press(page, "Submeter como proposta")
    assert name_of(visitor.read(theirs)) == "Alfandega"

    other = visit("faro-manager", **window)
    follow(other, "Propostas a analisar")
    follow(other, "Alf")
    press(other, "Aceitar a proposta")
    assert name_of(visitor.read(theirs)) == "Alfândega de Faro"


def test_the_pages_of_users_fit_a_phone(visit, braga):
    for user in ("admin", "braga-manager"):
        page = visit(user, locale="pt-PT", viewport={"width": 390, "height": 800})
        for address in ("/admin/users", "/admin/users/braga-editor", "/account"):
            page.goto(address)
            look_at(page)
            tables = "[...document.querySelectorAll('.scroll')]"
            assert page.evaluate(f"{tables}.every(one => one.scrollWidth <= one.clientWidth)")
