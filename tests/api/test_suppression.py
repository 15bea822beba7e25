"""A suppressed revision stays in the history, and only administrators read its text."""

from dataclasses import replace

import pytest

from fnaa.registry import Registry
from tests.clients import ENTITIES, entries, record
from tests.portal.surfing import Surfer

FIRST = f"{ENTITIES}/fnaa:p:1"
SECRET = "Travessa"


@pytest.fixture
def corrected(editor):
    """Revision 2 has an address, which revision 3 takes out."""
    editor.create("Vaz, Ana", places="Lisboa")
    body = editor.read("fnaa:p:1") | {"history": entries(f"Mora na {SECRET} do Forno")}
    editor.put(FIRST, body, note=f"Juntei a {SECRET}")
    editor.change("fnaa:p:1", history=entries("Pintora"))


def test_its_text_is_in_no_reply_or_comparison(corrected, admin, editor, visitor):
    assert admin.post(f"{FIRST}/revisions/2/suppress", note="A pedido").json["suppressed"]
    for client in (visitor, editor):
        listed = client.get(f"{FIRST}/revisions")
        assert [(r["suppressed"], r["comparedTo"]) for r in listed.json["records"]] == [
            (False, 1),
            (True, None),
            (False, None),
        ]
        replies = [
            client.get(f"{FIRST}/revisions/{number}", None, accept=accept, **other)
            for number in (1, 2, 3)
            for other in ({}, *({"compareTo": n} for n in (1, 2, 3)))
            for accept in ("json", "xml")
        ]
        assert {reply.status_code for reply in replies} == {200, 404}
        assert not any(SECRET in reply.text for reply in (listed, *replies))
    assert SECRET in admin.get(f"{FIRST}/revisions/2").text


@pytest.mark.parametrize("undo", ["POST unsuppress", "DELETE suppress"])
def test_it_is_reversible_and_audited(corrected, admin, editor, visitor, undo):
    editor.post(f"{FIRST}/revisions/2/suppress", status=403)
    for _ in range(2):
        admin.post(f"{FIRST}/revisions/2/suppress", note="A pedido")
    method, path = undo.split()
    editor.send(method, f"{FIRST}/revisions/2/{path}", status=403)
    admin.send(method, f"{FIRST}/revisions/2/{path}", status=200)
    assert SECRET in visitor.get(f"{FIRST}/revisions/2").text
    log = [line for line in admin.get("audit").json["records"] if line["subject"] == "fnaa:p:1"]
    assert [(line["actor"], line["action"], line["detail"]) for line in log] == [
        ("admin", "revision.unsuppressed", "revision 2"),
        ("admin", "revision.suppressed", "revision 2: A pedido"),
    ]


def test_nothing_is_made_from_it(corrected, admin, editor, contributor):
    admin.post(f"{FIRST}/revisions/2/suppress")
    for client in (editor, admin):
        client.post(f"{FIRST}/revisions/2/revert", status=409)
    body = record("Vaz, Ana") | {"revision": 2}
    assert SECRET not in contributor.put(f"proposals/{FIRST}", body, 409).text


def test_the_current_revision_is_edited_first(corrected, admin):
    assert "Edit" in admin.post(f"{FIRST}/revisions/3/suppress", status=409).json["detail"]
    admin.post(f"{FIRST}/revisions/{'9' * 30}/suppress", status=404)


def test_the_administrator_is_told_where_else_the_text_is(corrected, admin, editor):
    editor.change("fnaa:p:1", history=entries(f"Pintora, da {SECRET}"))
    editor.change("fnaa:p:1", history=entries("Pintora"), status="final")
    assert admin.post(f"{FIRST}/revisions/2/suppress").json["sameTextIn"] == [4]
    assert "sameTextIn" not in editor.get(f"{FIRST}/revisions").text
    assert "sameTextIn" not in admin.post(f"{FIRST}/revisions/4/suppress").json
    editor.delete(FIRST)
    assert admin.get(f"{FIRST}/revisions/5").json["sameTextIn"] == [6]


def test_a_relationship_s_revision(admin, editor, visitor):
    link = editor.relate(
        editor.create("A"), "isAssociatedWith", editor.create("B"), description=SECRET
    )
    editor.put("relationships", link | {"attributes": {}})
    admin.post("relationships/fnaa:r:1/revisions/1/suppress")
    assert SECRET not in visitor.get("relationships/fnaa:r:1/revisions").text
    editor.post("relationships/fnaa:r:1/revisions/1/revert", status=409)


def test_in_the_portal(app, corrected):
    history = "/id/fnaa:p:1/history"
    admin = Surfer(app, "admin").open(f"{history}?to=2").submit(form=-1, note="A pedido")
    assert "Revision 2 is suppressed" in admin.text
    editor = Surfer(app, "editor")
    for query, status in (("", 200), ("?to=2", 200), ("?to=3", 200), ("?from=2&to=3", 404)):
        assert SECRET not in editor.open(history + query, status=status).response.text
    assert "Suppressed" in editor.open(history).text

    editor.open("/id/fnaa:p:1/edit").submit({"places-0-value": "Sintra"}, 409, revision="2")
    assert (SECRET in editor.response.text, "Sintra" in editor.text) == (False, True)
    assert "Sintra" in editor.submit().text

    admin.submit(form=-1, undo="")
    assert SECRET in editor.open(f"{history}?to=2").text


def test_a_setting_hides_user_names_from_visitors(
    app, settings, contributor, reviewer, reader, visitor
):
    app.extensions["fnaa"] = Registry(replace(settings, hide_user_names=True))
    contributor.post(f"proposals/{ENTITIES}", record("Mesa"), 201)
    reviewer.post("proposals/1/accept")
    for client, names in ((visitor, (None, None)), (reader, ("contributor", "reviewer"))):
        one = client.get(f"{FIRST}/revisions/1").json
        for revision in (one, *client.get(f"{FIRST}/revisions").json["records"]):
            assert (revision["author"], revision["reviewer"]) == names
    for user in (None, "reader"):
        page = Surfer(app, user).open("/id/fnaa:p:1/history?to=1").response.text
        assert ["contributor" in page, "reviewer" in page] == [bool(user)] * 2


def test_a_note_that_repeats_the_suppressed_text_is_withheld_with_it(admin, editor, visitor):
    address = f"{ENTITIES}/{editor.create('Mesa', history='Teve sífilis.')}"
    editor.put(address, record("Mesa"), note="Retirada a menção à sífilis")
    editor.put(address, record("Mesa Nova"), note="Novo nome")
    admin.post(f"{address}/revisions/1/suppress")
    notes = [one["note"] for one in visitor.get(f"{address}/revisions").json["records"]]
    assert notes == ["Novo nome", None, None]


def test_unmerging_does_not_publish_what_was_suppressed(app, admin, editor, visitor):
    survivor, duplicate = editor.create("Mesa"), editor.create("Meza", history="Tem lepra.")
    editor.post(f"{ENTITIES}/{survivor}/merge", {"duplicate": duplicate})
    editor.change(survivor, history=[])
    for identifier, number in [(survivor, 2), (duplicate, 1), (duplicate, 2)]:
        admin.post(f"{ENTITIES}/{identifier}/revisions/{number}/suppress")
    assert "lepra" not in editor.get(f"{ENTITIES}/{duplicate}/revisions").text
    assert editor.post(f"{ENTITIES}/{duplicate}/unmerge").json["publicEntity"] is False
    assert visitor.names(q="lepra") == []


def test_the_portal_offers_no_suppression_of_the_current_revision(app, editor):
    editor.change(identifier := editor.create("Mesa"), history=entries("Nova."))
    http = Surfer(app, "admin").http
    pages = [http.get(f"/id/{identifier}/history?to={number}").text for number in (1, 2)]
    assert ['id="suppression"' in page for page in pages] == [True, False]
