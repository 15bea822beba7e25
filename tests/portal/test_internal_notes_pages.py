"""Internal notes on the portal's pages and in its forms."""

import pytest

from tests.clients import entries
from tests.portal.surfing import Surfer

NOTE, EDIT = entries("Herdeiros contestam"), "/id/fnaa:p:1/edit"


@pytest.fixture(autouse=True)
def noted(editor):
    editor.create("Mesa", internalNotes=NOTE, places="Lisboa")


def test_who_reads_them(app, editor):
    editor.create("Meza", internalNotes=NOTE)
    addresses = ("", "/edit", "/history?to=1", "/merge?duplicate=fnaa:p:2")
    for user, sees in (("editor", True), ("reviewer", True), ("contributor", False)):
        surfer = Surfer(app, user)
        for address in addresses:
            page = surfer.open(f"/id/fnaa:p:1{address}").response.text
            assert ("Herdeiros" in page, "Never published" in page) == (sees, sees), address


def test_an_editor_changes_and_clears_them(app, editor):
    surfer = Surfer(app, "editor")
    surfer.open(EDIT).submit({"internalNotes-0-value": "Já não"})
    assert editor.read("fnaa:p:1")["internalNotes"] == entries("Já não")
    surfer.open(EDIT).submit({"internalNotes-0-value": ""})
    assert "internalNotes" not in editor.read("fnaa:p:1")


def test_a_form_without_them_keeps_them(app, editor, reviewer):
    without = {"has-internalNotes": [], "internalNotes-0-value": []}
    Surfer(app, "editor").open(EDIT).submit(without | {"places-0-value": "Évora"})
    Surfer(app, "contributor").open(EDIT).submit(
        {"places-0-value": "Beja", "has-internalNotes": "1"}
    )
    reviewer.post("proposals/1/accept")
    stored = editor.read("fnaa:p:1")
    assert (stored["places"], stored["internalNotes"]) == (entries("Beja"), NOTE)


def test_two_edits_of_them_clash(app, editor):
    surfer = Surfer(app, "editor").open(EDIT)
    editor.change("fnaa:p:1", internalNotes=entries("Houve acordo"))
    assert "Houve acordo" in surfer.submit({"internalNotes-0-value": "Foi a tribunal"}, 409).text
    surfer.submit()
    assert editor.read("fnaa:p:1")["internalNotes"] == entries("Foi a tribunal")


def test_adding_one_without_javascript(app, editor):
    surfer = Surfer(app, "editor").open(EDIT).submit(add="internalNotes")
    assert surfer.page.xpath("//textarea[@name='internalNotes-9000-value']")
    surfer.submit({"internalNotes-9000-value": "Outra"})
    assert editor.read("fnaa:p:1")["internalNotes"] == NOTE + entries("Outra")
