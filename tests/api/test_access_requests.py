"""Asking to join an institution, and being let in."""

from dataclasses import replace

import pytest

from fnaa.registry.permissions import INSTITUTION_EDITORS, INSTITUTION_MANAGERS
from tests.clients import ENTITIES, Client, record, xml
from tests.databases import PASSWORD
from tests.institutions import member

AS_EDITOR = {"group": INSTITUTION_EDITORS}


@pytest.fixture
def settings(settings):
    """Mail is queued, and stays in the outbox, as nothing delivers it."""
    return replace(settings, smtp_host="127.0.0.1", base_url="http://localhost")


def ask(client, institution, status=201, note="Sou arquivista."):
    return client.post("accessRequests", {"institution": institution, "note": note}, status).json


def listed(client, **query):
    return [one["id"] for one in client.get("accessRequests", **query).json["records"]]


def rows(registry, statement):
    with registry.database.reading() as connection:
        return [tuple(row) for row in connection.exec_driver_sql(statement)]


def mail(registry):
    return rows(registry, "SELECT address, text FROM outbox ORDER BY id")


def test_a_reader_asks_and_is_accepted(registry, admin, reader, braga):
    admin.put("users/reader", {"email": "reader@example.org"})
    own = braga.editor.create("Mesa")
    asked = ask(reader, braga.identifier)
    assert (asked["id"], asked["state"], asked["actions"]) == (1, "submitted", ["withdraw"])
    accepted = braga.manager.post("accessRequests/1/accept", AS_EDITOR, 200).json
    assert (accepted["state"], accepted["decider"]) == ("accepted", "braga-manager")
    user = admin.get("users/reader").json
    assert user["institution"] == braga.identifier
    assert user["groups"] == [INSTITUTION_EDITORS, "readers"]
    reader.put(f"{ENTITIES}/{own}", record("Mesa da Consciência"))
    (manager, request), (user, answer) = mail(registry)
    assert (manager, user) == ("braga-manager@example.org", "reader@example.org")
    assert "> Sou arquivista." in request
    assert "http://localhost/admin/access-requests" in request
    assert "aceitou" in answer
    assert "Arquivo de Braga" in answer
    actions = {line["action"] for line in admin.get("audit").json["records"]}
    assert {"accessRequest.submitted", "accessRequest.accepted"} <= actions


def test_anyone_signed_in_may_ask_but_no_narrow_token(app, admin, visitor, reader, braga):
    ask(visitor, braga.identifier, 401)
    admin.post("users", {"name": "nova", "password": PASSWORD}, 201)
    ask(Client(app, "nova"), braga.identifier)
    token = reader.post("tokens", {"scopes": ["read"]}).json["token"]
    ask(Client(app, token=token), braga.identifier, 403)
    body = f"<accessRequest><institution>{braga.identifier}</institution></accessRequest>"
    assert xml(reader.post("accessRequests", body, 201, accept="xml")).findtext("id") == "2"


def test_what_cannot_be_asked(admin, reader, braga):
    private, function = admin.create("Secreto", public=False), admin.create("Julgar", "functions")
    for institution in ("", "Braga", "fnaa:p:999", private, function):
        ask(reader, institution, 422)
    for note in ("x" * 2001, "\x00"):
        ask(reader, braga.identifier, 422, note)
    ask(reader, braga.identifier)
    ask(reader, braga.identifier, 409)
    reader.get(f"accessRequests/{10**30}", 404)


def test_each_sees_and_decides_only_their_own(admin, reader, contributor, braga, faro):
    ask(reader, braga.identifier)
    ask(contributor, faro.identifier)
    ask(faro.manager, braga.identifier)
    seen = [listed(c) for c in (reader, braga.editor, braga.manager, faro.manager, admin)]
    assert seen == [[1], [], [3, 1], [3, 2], [3, 2, 1]]
    faro.manager.get("accessRequests/1", 404)
    for client, number, status in [
        (faro.manager, 1, 404),
        (faro.manager, 3, 403),
        (braga.editor, 1, 403),
        (reader, 1, 403),
    ]:
        client.post(f"accessRequests/{number}/accept", AS_EDITOR, status)
        client.post(f"accessRequests/{number}/reject", {"note": "Não."}, status)
    braga.manager.post("accessRequests/1/withdraw", None, 403)
    admin.post("accessRequests/2/accept", {"group": "editors"})
    assert listed(admin, state="submitted") == [3, 1]
    assert listed(admin, institution=faro.identifier) == [2]


def test_nobody_gives_more_than_they_hold(admin, reader, braga):
    ask(reader, braga.identifier)
    for group, status in (("editors", 403), ("administrators", 403), ("nenhum", 422)):
        braga.manager.post("accessRequests/1/accept", {"group": group}, status)
    braga.manager.post("accessRequests/1/accept", {}, 422)
    assert "institution" not in admin.get("users/reader").json
    braga.manager.post("accessRequests/1/accept", {"group": INSTITUTION_MANAGERS})


def test_a_request_is_decided_once(reader, braga):
    ask(reader, braga.identifier)
    braga.manager.post("accessRequests/1/reject", {"note": " "}, 422)
    braga.manager.post("accessRequests/1/reject", {"note": "Não a conhecemos."})
    assert reader.get("accessRequests/1").json["answer"] == "Não a conhecemos."
    ask(reader, braga.identifier)
    assert reader.post("accessRequests/2/withdraw").json["state"] == "withdrawn"
    for number in (1, 2):
        braga.manager.post(f"accessRequests/{number}/accept", AS_EDITOR, 409)
        braga.manager.post(f"accessRequests/{number}/reject", {"note": "Não."}, 409)
        reader.post(f"accessRequests/{number}/withdraw", None, 409)


@pytest.mark.parametrize("was_sent_away", [False, True])
def test_rights_stay_behind_with_the_old_institution(admin, braga, faro, was_sent_away):
    admin.post("groups", {"name": "chefes", "groups": [INSTITUTION_MANAGERS]}, 201)
    held = {
        "groups": [INSTITUTION_MANAGERS, "chefes", "contributors"],
        "permissions": [f"{ENTITIES}.erase:own", "audit.read"],
    }
    admin.put("users/faro-manager", held | ({"institution": None} if was_sent_away else {}))
    ask(faro.manager, braga.identifier)
    braga.manager.post("accessRequests/1/accept", AS_EDITOR)
    user = admin.get("users/faro-manager").json
    assert user["groups"] == ["contributors", INSTITUTION_EDITORS]
    assert user["permissions"] == ["audit.read"]


def test_an_administrator_who_joins_stays_one(admin, braga):
    ask(admin, braga.identifier)
    braga.manager.post("accessRequests/1/accept", AS_EDITOR)
    assert "administrators" in admin.get("users/admin").json["groups"]
    braga.manager.put("users/admin", {"password": "tomada de assalto"}, 403)


def test_administrators_hear_where_there_is_no_manager(registry, admin, reader, braga):
    admin.put("users/admin", {"email": "admin@example.org"})
    admin.put("users/braga-manager", {"disabled": True})
    ask(reader, braga.identifier)
    assert [address for address, _ in mail(registry)] == ["admin@example.org"]


def test_an_institution_made_private_is_not_named(app, registry, admin, braga):
    nova = member(app, admin, "nova", None, "readers")
    ask(nova, braga.identifier)
    admin.put(f"{ENTITIES}/{braga.identifier}", record("Nome Secreto", public=False))
    admin.post("accessRequests/1/reject", {"note": "Não."})
    assert "Secreto" not in nova.get("accessRequests").text + str(mail(registry))


def test_asking_is_throttled(reader, braga):
    for _ in range(10):
        reader.post(f"accessRequests/{ask(reader, braga.identifier)['id']}/withdraw")
    ask(reader, braga.identifier, 429)


def test_requests_follow_a_merge(admin, reader, contributor, braga, faro):
    ask(contributor, faro.identifier)
    ask(reader, faro.identifier)
    ask(reader, braga.identifier)
    admin.post(f"{ENTITIES}/{braga.identifier}/merge", {"duplicate": faro.identifier})
    assert listed(braga.manager) == [3, 2, 1]
    braga.manager.post("accessRequests/2/accept", AS_EDITOR)
    assert listed(braga.manager, state="submitted") == [1]


def test_requests_go_with_their_user_or_institution(registry, admin, reader, contributor, braga):
    closed = admin.create("Arquivo Extinto de Zebreira")
    ask(reader, closed)
    ask(contributor, braga.identifier)
    ask(reader, braga.identifier, note="Vim do Arquivo Extinto de Zebreira.")
    admin.delete("users/contributor")
    admin.delete(f"{ENTITIES}/{closed}")
    admin.post("accessRequests/1/accept", AS_EDITOR, 409)
    admin.delete(f"recycleBin/{closed}")
    assert listed(admin) == [3]
    assert "Zebreira" not in admin.get("accessRequests").text + str(mail(registry))
