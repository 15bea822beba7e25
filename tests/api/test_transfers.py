"""Changing the maintainer of a search's results."""

from fnaa.registry import transfers
from tests.clients import ENTITIES, entries, xml

ROUTE = "records/maintainer"


def test_it_counts_first_and_then_gives_private_records_too(braga, faro, admin, monkeypatch):
    monkeypatch.setattr(transfers, "_BATCH", 2)
    given = [braga.editor.create("Mesa", public=False), admin.create("Mesa", "functions")]
    given += [braga.editor.create("Mesa"), faro.editor.create("Mesa")]
    other = braga.editor.create("Coro")
    body, counts = {"query": "name = mesa", "maintainer": faro.identifier}, {"found": 4}
    for preview in (True, False):
        assert admin.post(ROUTE, body, preview=preview).json == counts | {"changed": 3}
    assert admin.post(ROUTE, body).json == counts | {"changed": 0}
    assert {faro.editor.read(one)["maintainer"] for one in given} == {faro.identifier}
    assert admin.read(other)["maintainer"] == braga.identifier
    braga.editor.get(f"{ENTITIES}/{given[0]}", 404)
    assert [line["action"] for line in admin.get("audit").json["records"]].count(
        "maintainer.changed"
    ) == 3


def test_it_takes_xml_and_can_leave_records_with_nobody(braga, admin):
    own = braga.editor.create("Mesa")
    body = f"<transfer><query>maintainer = {braga.identifier}</query><maintainer/></transfer>"
    assert xml(admin.post(ROUTE, body, accept="xml")).findtext("changed") == "1"
    assert "maintainer" not in admin.read(own)


def test_what_is_refused_changes_nothing(braga, admin, editor):
    own = braga.editor.create("Mesa")
    body = {"query": "name = mesa", "maintainer": None}
    for client in (editor, braga.manager):
        client.post(ROUTE, body, 403)
    admin.post(ROUTE, {"query": "name = mesa"}, 422)
    admin.post(ROUTE, body | {"query": " "}, 422)
    admin.post(ROUTE, body | {"query": "name = ("}, 400)
    admin.post(ROUTE, body | {"maintainer": admin.create("Batizar", "functions")}, 422)
    assert admin.read(own)["revision"] == 1


def test_history_says_from_whom_and_to_whom(braga, faro, admin, visitor):
    own = braga.editor.create("Mesa")
    admin.post(ROUTE, {"query": "name = mesa", "maintainer": faro.identifier}, note="Protocolo")
    admin.change(own, history=entries("Fundada."))
    admin.change(own, maintainer="")

    def change(number, **asked):
        revision = visitor.get(f"{ENTITIES}/{own}/revisions/{number}", **asked).json
        found = [one for one in revision["differences"] if one["element"] == "maintainer"]
        return [(one["before"], one["after"]) for one in found]

    assert change(1) == change(3) == []
    assert change(2) == [(braga.identifier, faro.identifier)]
    assert change(4, compareTo=1) == [(braga.identifier, None)]
    assert change(3, compareTo=4) == [(None, faro.identifier)]
    assert visitor.get(f"{ENTITIES}/{own}/revisions/2").json["note"] == "Protocolo"
    admin.delete(f"{ENTITIES}/{own}")
    admin.delete(f"recycleBin/{own}")
