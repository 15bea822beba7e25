"""What a proposal, the queue and their mail tell of things that the reader may not see."""

from dataclasses import replace

import pytest

from fnaa.registry import Registry
from tests import running
from tests.clients import ENTITIES, Client, entries, record
from tests.imports import eac, load
from tests.portal.surfing import Surfer

ONE, ACCEPT, NEW = "proposals/1", "proposals/1/accept", f"proposals/{ENTITIES}"
ID, FIRST = "fnaa:p:1", f"{ENTITIES}/fnaa:p:1"
SECRET, NOTE, ADDED = "Sigiloso", entries("Herdeiros contestam"), entries("Ver o testamento")


def propose(client, **changes):
    client.put(NEW, client.read(ID) | changes, 201)


def told(app, user, number=1):
    """All that the API and the portal say to this user of a proposal."""
    client, surfer = Client(app, user), Surfer(app, user)
    replies = [client.get(f"proposals/{number}", accept=accept) for accept in ("json", "xml")]
    pages = [surfer.open(f"/proposals{rest}").response for rest in (f"/{number}", "?state=")]
    return " ".join(reply.text for reply in (*replies, client.get("proposals"), *pages))


@pytest.fixture
def mail(app, settings):
    """The queued messages to a user. Nothing sends them."""
    mailing = replace(settings, smtp_host="127.0.0.1", smtp_port=running.free_port())
    registry = app.extensions["fnaa"] = Registry(mailing)

    def mail(user):
        with registry.database.reading() as connection:
            rows = connection.exec_driver_sql("SELECT address, subject, text FROM outbox").all()
        return [" ".join(row[1:]) for row in rows if row[0].startswith(f"{user}@")]

    return mail


def test_a_record_made_private_since(app, mail, editor, contributor, reviewer):
    editor.create(SECRET, places=SECRET)
    propose(contributor, places=entries(SECRET, "Beja"))
    editor.change(ID, publicEntity=False)
    reviewer.post(f"{ONE}/return", {"note": "Ficou reservado"})
    assert (SECRET in told(app, "contributor"), "Beja" in told(app, "contributor")) == (False, True)
    assert SECRET not in contributor.post(f"{ONE}/resubmit", status=409).text
    [message] = mail("contributor")
    assert [word in message for word in ("returned", SECRET, "reservado")] == [True, False, False]
    assert SECRET in mail("reviewer")[0]
    assert [c.get("proposals", record=ID).json["total"] for c in (contributor, reviewer)] == [0, 1]


def test_a_reviewer_of_relationships_alone(app, mail, admin, editor):
    admin.put("users/reader", {"permissions": ["relationships.decide"]})
    link = editor.relate(
        editor.create(SECRET, public=False), "isAssociatedWith", editor.create("B")
    )
    editor.put("proposals/relationships", link | {"attributes": {"dates": "1800"}}, 201)
    editor.put("proposals/relationships", link | {"domain": editor.create("C")}, 201)
    assert (mail("reader"), Client(app, "reader").get("proposals").json["total"]) == ([], 0)
    assert len(mail("reviewer")) == 2


def test_an_end_made_private_since(app, mail, editor, contributor, reviewer):
    link = {
        "type": "isAssociatedWith",
        "domain": editor.create(SECRET),
        "range": editor.create("B"),
    }
    contributor.post("proposals/relationships", link, 201)
    editor.change(ID, publicEntity=False)
    reviewer.post(ACCEPT)
    assert SECRET not in told(app, "contributor") + mail("contributor")[0]


def test_the_filter_does_not_tell_of_a_hidden_merge(editor, contributor, reviewer):
    editor.create("Meza")
    propose(contributor, status="final")
    hidden = editor.create("Mesa", public=False)
    editor.post(f"{ENTITIES}/{hidden}/merge", {"duplicate": ID})
    totals = [c.get("proposals", record=hidden).json["total"] for c in (contributor, reviewer)]
    assert totals == [0, 1]


def test_only_a_reviewer_learns_that_the_source_is_here(registry, contributor, reviewer):
    job = contributor.post("imports", eac("7", "Junta"), name="j.xml").json
    contributor.post(f"imports/{job['id']}/propose")
    load(registry, eac("7", SECRET), private=True)
    reviewer.post(f"{ONE}/return", {"note": "Confirme"})
    contributor.post(f"{ONE}/resubmit")
    assert reviewer.post(ACCEPT, status=409).json["existing"] == ID


def test_the_proposal_that_made_a_suppressed_revision(app, admin, editor, contributor, reviewer):
    contributor.post(NEW, record(SECRET, history=SECRET), 201, note=SECRET)
    reviewer.post(ACCEPT)
    editor.put(FIRST, record("Anónimo"))
    admin.post(f"{FIRST}/revisions/1/suppress")
    assert [SECRET in told(app, u) for u in ("contributor", "reviewer", "admin")] == [0, 0, 1]


def test_a_change_beside_suppressed_text_goes_through(app, admin, editor, contributor, reviewer):
    editor.create("Vaz", history=SECRET)
    propose(contributor, places=entries("Beja"))
    editor.change(ID, history=[])
    admin.post(f"{FIRST}/revisions/1/suppress")
    assert SECRET not in told(app, "contributor") + told(app, "reviewer")
    assert [d["element"] for d in reviewer.get(ONE).json["differences"]] == ["places"]
    assert SECRET not in reviewer.post(ACCEPT).text + str(editor.read(ID))
    assert editor.read(ID)["places"] == entries("Beja")


def test_a_change_to_suppressed_text_is_amended(app, admin, editor, contributor, reviewer):
    editor.create("Vaz", history=SECRET)
    propose(contributor, history=entries(f"{SECRET}, e pintora"))
    editor.change(ID, history=entries("Nada consta"))
    admin.post(f"{FIRST}/revisions/1/suppress")
    replies = [
        reviewer.post(ACCEPT, status=409),
        reviewer.post(ACCEPT, {"resolutions": {"history": "proposed"}}, 409),
        reviewer.post(f"{ONE}/return", {"note": "Refaça"}),
        contributor.post(f"{ONE}/resubmit", status=409),
    ]
    assert SECRET not in told(app, "reviewer") + "".join(reply.text for reply in replies)
    surfer = Surfer(app, "contributor").open("/proposals/1/amend")
    assert SECRET not in surfer.response.text
    surfer.submit({"history-0-value": "Pintora"})
    reviewer.post(ACCEPT)
    assert editor.read(ID)["history"] == entries("Pintora")


def test_a_merge_that_quotes_a_suppressed_duplicate(app, admin, editor, contributor):
    editor.create("Meza", history=SECRET)
    contributor.post(f"{NEW}/{editor.create('Mesa')}/merge", {"duplicate": ID}, 201)
    editor.change(ID, history=[])
    admin.post(f"{FIRST}/revisions/1/suppress")
    assert SECRET not in told(app, "contributor") + told(app, "reviewer")


def test_internal_notes_cannot_be_guessed(editor, contributor, visitor):
    editor.create("Mesa", internalNotes=NOTE)
    right, wrong = (
        contributor.put(NEW, contributor.read(ID) | {"internalNotes": guess}, 422).json
        for guess in (NOTE, ADDED)
    )
    assert right == wrong
    editor.put(FIRST, record("Mesa", internalNotes=ADDED), note="Tirei a dos herdeiros")
    assert "herdeiros" not in visitor.get(f"{FIRST}/revisions").text


def test_internal_notes_survive_a_revert_by_someone_who_cannot_see_them(admin, editor, reader):
    editor.create("Mesa", internalNotes=NOTE)
    editor.change(ID, internalNotes=ADDED, status="final")
    admin.put("users/reader", {"permissions": [f"{ENTITIES}.revert"]})
    assert "internalNotes" not in reader.post(f"{FIRST}/revisions/1/revert").text
    assert editor.read(ID)["internalNotes"] == ADDED
    assert editor.post(f"{FIRST}/revisions/1/revert").json["internalNotes"] == NOTE


def test_internal_notes_survive_resubmission_and_amendment(app, editor, contributor, reviewer):
    editor.create("Mesa", internalNotes=NOTE)
    propose(contributor, status="draft", internalNotes=ADDED)
    for body in (None, record("Junta")):
        reviewer.post(f"{ONE}/return", {"note": "Confirme"})
        contributor.post(f"{ONE}/resubmit", {"amended": body})
    assert "Herdeiros" not in told(app, "contributor")
    reviewer.post(ACCEPT, {"amended": record("Junta Nova")})
    assert editor.read(ID)["internalNotes"] == NOTE + ADDED


def test_a_proposal_clears_internal_notes_only_by_saying_so(registry, editor, reviewer):
    editor.create("Mesa", internalNotes=NOTE)
    propose(editor, status="final", internalNotes=[])
    with registry.database.writing() as connection:
        # As format 0001 stored it.
        silent = """replace(document, ',"internalNotes":[]', '')"""
        connection.exec_driver_sql(f"UPDATE proposals SET document = {silent}")
    reviewer.post(ACCEPT)
    assert editor.read(ID)["internalNotes"] == NOTE
    propose(editor, internalNotes=[])
    reviewer.post("proposals/2/accept")
    assert "internalNotes" not in editor.read(ID)


@pytest.mark.parametrize(
    ("choice", "left"), [("accept", ADDED), ("refuse", None), ("amend", entries("Outra"))]
)
def test_reviewing_internal_notes_in_the_portal(app, editor, contributor, choice, left):
    editor.create("Mesa")
    propose(contributor, status="final", internalNotes=ADDED)
    form = {"choice:internalNotes": choice, "internalNotes-0-value": "Outra", "action": "accept"}
    Surfer(app, "reviewer").open("/proposals/1").submit(form)
    assert editor.read(ID).get("internalNotes") == left
