"""Internal notes and suppression, in Chromium."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.clients import entries
from tests.portal.test_browser import follow, press


def test_clear_the_internal_notes_and_suppress_a_revision(editor, visit):
    editor.create("Vaz, Ana", history="Mora na Travessa", internalNotes=entries("Pediu sigilo"))
    editor.change("fnaa:p:1", history=entries("Pintora"))
    page = visit("admin")
    page.goto("/id/fnaa:p:1")
    expect(page.locator(".internal")).to_contain_text("Pediu sigilo")
    follow(page, "Edit")
    page.locator("#internalNotes [data-remove]").click()
    press(page, "Save")
    expect(page.locator(".internal")).to_have_count(0)

    follow(page, "History of changes")
    follow(page, "Suppress 1")
    page.get_by_label("Note").fill("A pedido")
    press(page, "Suppress")
    expect(page.locator("tr:has(.badge)")).to_contain_text("Revision 1")
    assert Axe().run(page).violations_count == 0
    visitor = visit()
    visitor.goto("/id/fnaa:p:1/history?to=1")
    expect(visitor.locator("#comparison")).to_contain_text("This revision is suppressed")
    assert "Travessa" not in visitor.content()
