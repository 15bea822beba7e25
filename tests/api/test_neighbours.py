"""What an archive does with its own rights must not reach the others."""

import pytest

from tests.clients import ENTITIES, entries


@pytest.mark.parametrize("town", ["braga", "faro"])
def test_an_institution_in_use_is_not_removed_by_its_maintainer(request, admin, braga, town):
    institution = request.getfixturevalue(town).identifier
    admin.change(institution, maintainer=braga.identifier)
    refusal = braga.editor.delete(f"{ENTITIES}/{institution}", 403)
    assert "is an institution with records or people" in refusal.json["detail"]
    braga.editor.delete(f"{ENTITIES}/{braga.editor.create('Mesa')}")
    admin.delete(f"{ENTITIES}/{institution}")


def test_a_private_record_does_not_take_anothers_relationship(braga, faro, visitor):
    def waiting(client):
        body = {"type": "isMemberOf", "domain": client.create("Mesa"), "rangeName": "Junta"}
        link = client.post("relationships", body | {"rangeIdentifier": "PT/ADB/JUNTA1"}).json
        return f"relationships/{link['identifier']}"

    theirs, own = waiting(faro.editor), waiting(braga.editor)
    before = visitor.get(theirs).json
    junta = braga.editor.create("Junta", public=False, otherIdentifiers=entries("PT/ADB/JUNTA1"))
    assert faro.editor.get(theirs).json == before
    assert braga.editor.get(own).json["range"] == junta
    braga.editor.change(junta, publicEntity=True)
    assert faro.editor.get(theirs).json["range"] == junta


def test_a_member_sent_away_takes_no_rights_to_the_next_institution(admin, braga, faro):
    secret = faro.editor.create("Junta", public=False)
    assert braga.manager.put("users/braga-editor", {"institution": None}).json["groups"] == [
        "readers"
    ]
    admin.put("users/braga-editor", {"institution": faro.identifier})
    braga.editor.get(f"{ENTITIES}/{secret}", 404)


def test_removing_an_institution_in_use_is_not_for_a_manager_to_accept(
    admin, braga, faro, reviewer
):
    admin.change(faro.identifier, maintainer=braga.identifier)
    number = braga.editor.delete(f"proposals/{ENTITIES}/{faro.identifier}", 201).json["id"]
    actions = braga.manager.get(f"proposals/{number}").json["actions"]
    assert ("accept" in actions, "reject" in actions) == (False, True)
    braga.manager.post(f"proposals/{number}/accept", None, 403)
    reviewer.post(f"proposals/{number}/accept")
