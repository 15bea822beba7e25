"""Proposals are seen and decided by the institution that answers for their records."""

from dataclasses import replace

import pytest

from tests.clients import ENTITIES, entries, record
from tests.institutions import member

NEW, LINKS = f"proposals/{ENTITIES}", "proposals/relationships"
IN_ENGLISH = {"Accept": "text/html", "Accept-Language": "en"}
WHY = {"note": "Não."}


def change(client, identifier, **elements):
    body = client.read(identifier) | (elements or {"history": entries("Outra.")})
    return client.put(NEW, body, 201).headers["Location"]


def link(client, domain, range_):
    body = {"type": "isSubordinateOf", "domain": domain, "range": range_}
    return client.post(LINKS, body, 201).headers["Location"]


def merge(client, survivor, duplicate):
    proposed = client.post(f"{NEW}/{survivor}/merge", {"duplicate": duplicate}, 201)
    return proposed.headers["Location"]


def queue(client, **filters):
    page = client.get("proposals", **filters).json
    assert page["total"] == len(page["records"])
    return [one["id"] for one in page["records"]]


def test_an_update_or_a_removal_goes_to_the_present_maintainer(braga, faro, contributor, admin):
    own = braga.editor.create("Sé")
    update = change(contributor, own)
    removal = contributor.delete(f"{NEW}/{own}", 201).headers["Location"]
    change(contributor, admin.create("De ninguém"))
    assert (queue(braga.manager), queue(faro.manager), queue(braga.editor)) == ([2, 1], [], [])
    for step in ("take", "return", "reject", "accept", "comments"):
        faro.manager.post(f"{update}/{step}", WHY, 404)
    braga.manager.post(f"{update}/take")
    braga.manager.post(
        f"{update}/accept", {"amended": record("Sé nova") | {"maintainer": faro.identifier}}
    )
    assert admin.read(own)["maintainer"] == braga.identifier

    admin.change(own, maintainer=faro.identifier)
    assert (queue(braga.manager), queue(faro.manager)) == ([], [2, 1])
    faro.manager.post(f"{removal}/reject", WHY)


def test_a_new_record_is_its_authors_institutions(braga, faro, contributor, reviewer, admin):
    body = record("Sé", False, internalNotes="Reservado") | {"maintainer": faro.identifier}
    own = braga.editor.post(NEW, body, 201).headers["Location"]
    nobodys = contributor.post(NEW, record("Outra"), 201).headers["Location"]
    assert (queue(braga.manager), queue(faro.manager), queue(reviewer)) == ([1], [], [2, 1])
    assert queue(reviewer, institution=braga.identifier) == [1]
    assert "Reservado" in braga.manager.get(own).text
    admin.put("users/reviewer", {"institution": faro.identifier})
    made = [admin.read(reviewer.post(f"{one}/accept").json["record"]) for one in (own, nobodys)]
    assert [one.get("maintainer") for one in made] == [braga.identifier, None]


def test_a_manager_does_not_accept_their_own_proposal_on_anothers_record(braga, faro):
    own, other = (change(braga.manager, one.editor.create("Sé")) for one in (braga, faro))
    assert braga.manager.get(other).json["actions"] == ["comment", "withdraw"]
    braga.manager.post(f"{other}/accept", status=403)
    braga.manager.post(f"{own}/accept")


def test_deciding_alone_is_not_enough_for_ones_own_proposal(app, admin, braga):
    admin.post("groups", {"name": "deciders", "permissions": [f"{ENTITIES}.decide:own"]})
    decider = member(app, admin, "decider", braga.identifier, "deciders", "contributors")
    own = braga.editor.create("Sé")
    refusal = decider.post(f"{change(decider, own)}/accept", status=403)
    assert "Nobody accepts their own" in refusal.text
    decider.post(f"{change(braga.editor, own)}/accept")


def test_internal_notes_follow_the_maintainer(braga, faro):
    own = braga.editor.create("Sé", internalNotes="Reservado")
    proposal = change(faro.manager, own, internalNotes=entries("De Faro"), places=entries("Braga"))
    assert "Reservado" not in faro.manager.get(proposal).text
    assert "Reservado" in braga.manager.get(proposal).text
    braga.manager.post(f"{proposal}/return", WHY)
    assert "Reservado" not in faro.manager.post(f"{proposal}/resubmit").text
    braga.manager.post(f"{proposal}/accept")
    assert braga.editor.read(own)["internalNotes"] == entries("Reservado", "De Faro")
    braga.manager.post(f"{change(braga.editor, own, internalNotes=[])}/accept")
    assert "internalNotes" not in braga.editor.read(own)


def test_a_private_record_stays_out_of_other_queues(braga, faro, reviewer):
    private, public = braga.editor.create("Sé", public=False), faro.editor.create("Sé")
    update = change(braga.editor, private)
    link(braga.editor, private, public)
    merge(braga.editor, public, private)
    merge(braga.editor, private, public)
    assert queue(faro.manager) == queue(faro.manager, maintainer=braga.identifier) == []
    assert queue(braga.manager) == queue(reviewer, maintainer=braga.identifier) == [4, 3, 2, 1]
    assert queue(reviewer, maintainer=faro.identifier) == [4, 3, 2]
    assert queue(reviewer, maintainer="nonsense") == []
    assert braga.manager.get(update).json["withheld"] is None
    braga.manager.post(f"{update}/accept")


def test_the_filter_does_not_tell_who_maintains_a_hidden_record(braga, contributor):
    own = braga.editor.create("Sé")
    change(contributor, own)
    assert queue(contributor, maintainer=braga.identifier) == [1]
    braga.editor.change(own, publicEntity=False)
    assert (queue(contributor), queue(contributor, maintainer=braga.identifier)) == ([1], [])


def test_either_end_decides_a_relationship_within_its_right(braga, faro, contributor, admin):
    own, other, third = braga.editor.create("A"), faro.editor.create("B"), admin.create("C")
    proposal = link(contributor, own, other)
    assert queue(braga.manager) == queue(faro.manager) == [1]
    amended = {"type": "isSubordinateOf", "domain": third, "range": other}
    braga.manager.post(f"{proposal}/accept", {"amended": amended}, 403)
    made = faro.manager.post(f"{proposal}/accept", {"amended": amended}).json["record"]

    moved = contributor.put(f"{LINKS}/{made}", amended | {"range": own}, 201).headers["Location"]
    for manager in (braga.manager, faro.manager):
        assert manager.get(moved).json["actions"] == ["comment", "reject", "return", "take"]
        manager.post(f"{moved}/accept", status=403)
    removal = contributor.delete(f"{LINKS}/{made}", 201).headers["Location"]
    braga.manager.get(removal, 404)
    faro.manager.post(f"{removal}/accept")


def test_a_merge_is_accepted_only_with_the_right_on_both(braga, faro, contributor, reviewer):
    own = braga.editor.create("Sé", internalNotes="De Braga")
    other = faro.editor.create("Sé", internalNotes="De Faro")
    across = merge(contributor, own, other)
    for manager, secret in ((braga.manager, "De Faro"), (faro.manager, "De Braga")):
        seen = manager.get(across)
        assert secret not in seen.text
        assert "accept" not in seen.json["actions"]
        manager.post(f"{across}/accept", status=403)
    assert "so you cannot accept it" in faro.manager.get("/proposals/1", headers=IN_ENGLISH).text
    faro.manager.post(f"{across}/return", WHY)
    contributor.post(f"{across}/resubmit")
    braga.manager.post(f"{merge(contributor, own, braga.editor.create('Sé'))}/accept")
    reviewer.post(f"{across}/accept")
    assert "De Braga" not in faro.manager.get(across).text


def test_a_proposal_follows_its_record_into_a_merge(braga, faro, contributor, admin):
    own, other = braga.editor.create("Sé", internalNotes="Antiga"), faro.editor.create("Sé")
    proposal = change(braga.editor, own, internalNotes=[], history=entries("Nova."))
    braga.editor.change(own, internalNotes=entries("Recente"))
    between = admin.create("Sé")
    admin.post(f"{ENTITIES}/{between}/merge", {"duplicate": own})
    admin.post(f"{ENTITIES}/{other}/merge", {"duplicate": between})
    assert (queue(braga.manager), queue(faro.manager)) == ([], [1])
    assert "Antiga" not in faro.manager.get(proposal).text
    assert "Antiga" not in faro.manager.send("POST", f"{proposal}/accept").text


def test_proposing_can_be_granted_for_ones_own(app, admin, braga, faro):
    actions = ("Create", "Update", "Remove", "Merge")
    grants = [f"{ENTITIES}.propose{action}:own" for action in actions]
    admin.post("groups", {"name": "g", "permissions": [*grants, "relationships.proposeCreate:own"]})
    trainee, nowhere = (
        member(app, admin, name, place, "g")
        for name, place in (("a1", braga.identifier), ("a2", None))
    )
    own, other, third = braga.editor.create("A"), faro.editor.create("B"), admin.create("C")
    trainee.post(NEW, record("D"), 201)
    nowhere.post(NEW, record("D"), 403)
    returned = change(trainee, own)
    link(trainee, other, own)
    merge(trainee, other, own)
    trainee.put(NEW, trainee.read(other), 403)
    trainee.delete(f"{NEW}/{other}", 403)
    trainee.post(LINKS, {"type": "isSubordinateOf", "domain": other, "range": third}, 403)
    trainee.post(f"{NEW}/{other}/merge", {"duplicate": third}, 403)
    assert queue(trainee) == queue(braga.manager) == [4, 3, 2, 1]
    braga.manager.post(f"{returned}/return", WHY)
    admin.change(own, maintainer=faro.identifier)
    trainee.post(f"{returned}/resubmit", status=403)


class TestTwoStages:
    @pytest.fixture
    def settings(self, settings):
        return replace(settings, two_stage_review=True)

    def test_a_second_manager_validates(self, app, admin, braga, faro, contributor):
        second = member(app, admin, "second", braga.identifier, "institutionManagers")
        proposal = change(contributor, braga.editor.create("Sé"))
        assert braga.manager.post(f"{proposal}/accept").json["state"] == "underReview"
        braga.manager.post(f"{proposal}/accept", status=403)
        faro.manager.post(f"{proposal}/accept", status=404)
        assert second.post(f"{proposal}/accept").json["state"] == "accepted"

    def test_an_appraisal_does_not_show_a_private_end(self, braga, faro, contributor):
        other, private = faro.editor.create("B"), braga.editor.create("C", public=False)
        proposal = link(contributor, braga.editor.create("A"), other)
        amended = {"type": "isSubordinateOf", "domain": private, "range": other}
        braga.manager.post(f"{proposal}/accept", {"amended": amended})
        assert private not in faro.manager.get(proposal).text
        assert private not in faro.manager.post(f"{proposal}/accept", status=409).text


class TestMail:
    @pytest.fixture
    def settings(self, settings):
        return replace(settings, smtp_host="127.0.0.1")

    def test_managers_hear_of_what_they_see(self, registry, monkeypatch, braga, faro, admin):
        told = []
        monkeypatch.setattr(registry.mailer, "queue", lambda _, to, *text: told.extend(to))
        admin.put("users/reviewer", {"email": "reviewer@example.org"})
        other = faro.editor.create("B")
        for public, managers in ((False, {"braga"}), (True, {"braga", "faro"})):
            told.clear()
            link(braga.editor, braga.editor.create("A", public=public), other)
            assert {to.partition("-")[0] for to in told if "manager" in to} == managers
            assert "reviewer@example.org" in told
