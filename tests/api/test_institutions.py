"""Belonging: a record's maintainer, and permissions that hold for one's own institution."""

from fnaa.registry.permissions import INSTITUTION_EDITORS, INSTITUTION_MANAGERS
from tests.clients import ENTITIES, Client, entries, record, xml
from tests.databases import PASSWORD
from tests.institutions import member

PRIVATE = {"x-include": "private"}


def maintainer(client, identifier):
    return client.read(identifier).get("maintainer")


def test_a_record_starts_as_its_makers_and_only_they_edit_it(braga, faro, editor, visitor):
    mesa, junta = braga.editor.create("Mesa"), editor.create("Junta")
    assert (maintainer(visitor, mesa), maintainer(visitor, junta)) == (braga.identifier, None)
    assert xml(visitor.get(f"/id/{mesa}", accept="xml")).findtext("maintainer") == braga.identifier
    for other in (mesa, junta):
        refusal = faro.editor.put(f"{ENTITIES}/{other}", record("Outra"), 403).json["detail"]
        assert "only for what your own institution answers for" in refusal
        faro.editor.delete(f"{ENTITIES}/{other}", 403)
        faro.editor.post(f"{ENTITIES}/{other}/revisions/1/revert", status=403)
    assert braga.editor.put(f"{ENTITIES}/{mesa}", record("Mesa Nova")).json["revision"] == 2
    assert editor.change(mesa, status="final")["maintainer"] == braga.identifier
    copy = faro.editor.post(ENTITIES, visitor.read(mesa), 201).json
    assert copy["maintainer"] == faro.identifier

    braga.editor.delete(f"{ENTITIES}/{mesa}")
    assert [c.get("recycleBin").json["total"] for c in (braga.editor, faro.editor)] == [1, 0]
    faro.editor.post(f"{ENTITIES}/{mesa}/restore", status=403)
    faro.editor.get(f"{ENTITIES}/{mesa}/revisions", 410)
    braga.editor.post(f"{ENTITIES}/{mesa}/restore")


def test_a_grant_for_ones_own_means_nothing_with_no_institution(app, admin, editor):
    nobody, mesa = member(app, admin, "nobody", None, INSTITUTION_EDITORS), editor.create("Mesa")
    nobody.post(ENTITIES, record("Junta"), 403)
    nobody.put(f"{ENTITIES}/{mesa}", record("Junta"), 403)
    assert nobody.names(**PRIVATE) == ["Mesa"]


def test_private_records_and_internal_notes_are_the_institutions_own(braga, faro):
    secret = braga.editor.create("Mesa Secreta", public=False)
    noted = braga.editor.create("Mesa Aberta", internalNotes="Reservado")
    faro.editor.create("Mesa de Faro", public=False)
    assert braga.editor.names("name = mesa", **PRIVATE) == ["Mesa Aberta", "Mesa Secreta"]
    assert faro.manager.names("name = mesa", **PRIVATE) == ["Mesa Aberta", "Mesa de Faro"]
    faro.editor.get(f"/id/{secret}", 404)
    assert secret in braga.editor.get("changes").text
    assert secret not in faro.editor.get("changes").text
    for path in (f"/id/{noted}", f"{ENTITIES}/{noted}/revisions/1", "records"):
        assert "Reservado" in braga.editor.get(path).text
        assert "Reservado" not in faro.manager.get(path).text


def test_reading_and_searching_can_be_kept_to_ones_own(app, admin, braga, faro):
    own, other = braga.editor.create("Mesa de Braga"), faro.editor.create("Mesa de Faro")
    admin.put("groups/anonymous", {"permissions": []})
    clerk = member(app, admin, "clerk", braga.identifier)
    admin.put("users/clerk", {"permissions": [f"{ENTITIES}.{o}:own" for o in ("read", "search")]})
    assert clerk.names("name = mesa") == clerk.names() == ["Mesa de Braga"]
    clerk.get(f"{ENTITIES}/{own}")
    clerk.get(f"{ENTITIES}/{other}", 404)


def test_only_an_administrator_changes_the_maintainer(braga, faro, admin, editor):
    mesa = braga.editor.create("Mesa", public=False)
    path, given = f"{ENTITIES}/{mesa}", record("Mesa", False) | {"maintainer": faro.identifier}
    for client in (braga.manager, editor):
        client.put(path, given, 403)
        client.put(path, given | {"maintainer": None}, 403)
    admin.put(path, given | {"maintainer": "fnaa:p:99"}, 422)
    assert admin.put(path, given).json["revision"] == 2
    braga.editor.get(path, 404)
    faro.editor.post(f"{path}/revisions/1/revert")
    assert admin.put(path, record("Mesa Nova")).json["maintainer"] == faro.identifier
    line = admin.get("audit").json["records"][0]
    assert (line["subject"], line["detail"]) == (mesa, f"{braga.identifier} → {faro.identifier}")
    assert "maintainer" not in admin.put(path, given | {"maintainer": None}).json


def test_a_relationship_is_for_the_maintainer_of_either_end(braga, faro, editor):
    own, other = braga.editor.create("Mesa"), faro.editor.create("Junta")
    third = editor.create("Casa")
    braga.editor.relate(other, "isAssociatedWith", third, 403)
    link = braga.editor.relate(own, "isAssociatedWith", other)
    path = f"relationships/{link['identifier']}"
    link = faro.editor.put(path, link | {"attributes": {"role": "sócia"}}).json
    braga.editor.put(path, link | {"domain": third}, 403)
    faro.editor.delete(path)
    braga.editor.post(f"{path}/restore")


def merge(client, survivor, duplicate, status=200):
    return client.post(f"{ENTITIES}/{survivor}/merge", {"duplicate": duplicate}, status)


def test_a_merge_needs_the_right_on_both(braga, faro):
    one, two, other = braga.editor.create("A"), braga.editor.create("B"), faro.editor.create("C")
    merge(braga.editor, one, other, 403)
    merge(braga.editor, other, one, 403)
    merge(braga.editor, one, two)
    faro.editor.post(f"{ENTITIES}/{two}/unmerge", status=403)
    braga.editor.post(f"{ENTITIES}/{two}/unmerge")


def test_a_preview_shows_no_internal_note_of_anothers_record(braga, faro):
    own = braga.editor.create("Mesa", internalNotes="De Braga")
    other = faro.editor.create("Meza", internalNotes="De Faro")
    shown = braga.editor.post(f"{ENTITIES}/{own}/merge", {"duplicate": other}, preview=True).text
    assert ("De Braga" in shown, "De Faro" in shown) == (True, False)


def test_records_and_people_follow_a_merge_of_their_institution(braga, faro, admin, visitor):
    mesa = faro.editor.create("Mesa")
    for archive in (braga, faro):
        admin.change(archive.identifier, maintainer=braga.identifier)
    merge(braga.manager, braga.identifier, faro.identifier, 403)
    cursor = visitor.get("changes").json["records"][-1]["cursor"]
    merge(admin, braga.identifier, faro.identifier)
    assert maintainer(visitor, mesa) == braga.identifier
    assert mesa in visitor.get("changes", cursor=cursor).text
    assert admin.get("users/faro-editor").json["institution"] == braga.identifier
    later = faro.editor.create("Junta")
    braga.editor.change(mesa, history=entries("Fundada"))

    braga.manager.post(f"{ENTITIES}/{faro.identifier}/unmerge", status=403)
    admin.post(f"{ENTITIES}/{faro.identifier}/unmerge")
    assert [maintainer(visitor, one) for one in (mesa, later)] == [
        faro.identifier,
        braga.identifier,
    ]
    faro.editor.change(mesa, status="final")
    braga.editor.delete(f"{ENTITIES}/{mesa}", 403)


def test_an_institution_in_use_cannot_be_erased(braga, admin):
    admin.delete(f"{ENTITIES}/{braga.identifier}")
    admin.delete(f"recycleBin/{braga.identifier}", 409)
    for name in ("braga-editor", "braga-manager"):
        assert "institution" not in admin.put(f"users/{name}", {"institution": None}).json
    admin.delete(f"recycleBin/{braga.identifier}")


def test_a_manager_manages_their_own_people_and_gives_no_more(app, admin, braga, faro):
    manager, new = braga.manager, {"name": "new", "password": PASSWORD}
    manager.post("users", new | {"groups": ["editors"]}, 403)
    manager.post("users", new | {"institution": faro.identifier}, 403)
    created = manager.post("users", new | {"groups": [INSTITUTION_MANAGERS]}, 201).json
    assert created["institution"] == braga.identifier
    listed = [user["name"] for user in manager.get("users").json["records"]]
    assert listed == ["braga-editor", "braga-manager", "new"]
    for name in ("faro-editor", "reader"):
        manager.get(f"users/{name}", 403)
        manager.put(f"users/{name}", {"institution": braga.identifier}, 403)
        manager.delete(f"users/{name}", 403)
    manager.put("users/braga-manager", {"institution": faro.identifier}, 403)
    manager.put("users/new", {"permissions": [f"{ENTITIES}.update:own"]}, 403)
    braga.editor.get("users", 403)
    admin.put("users/editor", {"institution": braga.identifier})
    manager.put("users/editor", {"password": PASSWORD * 2}, 403)
    manager.put("users/new", {"institution": None, "groups": ["readers"]})
    Client(app, "new").post(ENTITIES, record("Mesa"), 403)


def test_a_token_keeps_to_the_institution(app, admin, braga, editor):
    own, other = braga.editor.create("Mesa"), editor.create("Junta")
    admin.put("users/editor", {"institution": braga.identifier})
    for user, scope in ((braga.editor, "write"), (editor, f"{ENTITIES}.update:own")):
        secret = user.post("tokens", {"name": "t", "scopes": [scope]}).json["token"]
        client = Client(app, token=secret)
        client.put(f"{ENTITIES}/{own}", record(scope))
        client.put(f"{ENTITIES}/{other}", record(scope), 403)


def test_adding_a_user_on_the_command_line(fnaa, braga, admin):
    arguments = ("user", "add", "new", "--password-stdin", "--institution")
    assert "producing entity" in fnaa(*arguments, "fnaa:p:9", input=PASSWORD).output
    assert fnaa(*arguments, braga.identifier, input=PASSWORD).exit_code == 0
    assert admin.get("users/new").json["institution"] == braga.identifier
