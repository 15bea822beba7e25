"""A decision applies only to what was shown, whatever happened to the records meanwhile."""

from dataclasses import replace

import pytest

from fnaa.registry import Registry
from tests.clients import ENTITIES, Client, entries, name_of, record
from tests.imports import eac
from tests.portal.surfing import Surfer

ONE, ACCEPT, NEW = "proposals/1", "proposals/1/accept", f"proposals/{ENTITIES}"
KEPT, DOUBLE = "fnaa:p:1", "fnaa:p:2"
SECRET = entries("Sigiloso")


@pytest.fixture(autouse=True)
def pair(editor):
    editor.create("Mesa", places="Lisboa")
    editor.create("Meza", places="Évora")


@pytest.fixture
def two_stages(app, settings):
    app.extensions["fnaa"] = Registry(replace(settings, two_stage_review=True))


def propose_merge(client):
    client.post(f"{NEW}/{KEPT}/merge", {"duplicate": DOUBLE}, 201)


def propose(client, identifier, **changes):
    client.put(NEW, client.read(identifier) | changes, 201)


def merge(client):
    client.post(f"{ENTITIES}/{KEPT}/merge", {"duplicate": DOUBLE})


def accept_as_read(client):
    return client.post(ACCEPT, {"fingerprint": client.get(ONE).json["fingerprint"]}).json


def refusal(client):
    return client.post(ACCEPT, status=409).json["changed"]


def as_format_0001(registry):
    with registry.database.writing() as connection:
        connection.exec_driver_sql("UPDATE proposals SET duplicate_base = NULL")


@pytest.mark.parametrize("is_old", [False, True])
def test_a_merge_whose_duplicate_changed(registry, editor, contributor, reviewer, visitor, is_old):
    propose_merge(contributor)
    if is_old:
        as_format_0001(registry)
    read = reviewer.get(ONE).json["fingerprint"]
    editor.change(DOUBLE, publicEntity=False, history=SECRET)
    assert refusal(reviewer) == "duplicate"
    reviewer.post(ACCEPT, {"fingerprint": read}, 409)
    assert not any(word in contributor.get(ONE).text for word in ("Sigiloso", "Meza", "Évora"))
    assert "history" not in visitor.read(KEPT)
    assert "Sigiloso" in reviewer.get(ONE).text
    accept_as_read(reviewer)
    assert visitor.read(KEPT)["history"] == SECRET


def test_an_old_merge_is_accepted_when_nothing_changed(registry, editor, contributor, reviewer):
    editor.change(DOUBLE, status="final")
    propose_merge(contributor)
    as_format_0001(registry)
    editor.change(KEPT, history=entries("Criada em 1532"))
    assert reviewer.post(ACCEPT).json["state"] == "accepted"


def test_a_merge_whose_survivor_was_published(editor, reviewer):
    for identifier in (KEPT, DOUBLE):
        editor.change(identifier, publicEntity=False)
    propose_merge(editor)
    editor.change(KEPT, publicEntity=True)
    assert refusal(reviewer) == "survivor"


def test_a_merge_that_would_bring_back_what_was_taken_out(editor, contributor, reviewer):
    for identifier in (KEPT, DOUBLE):
        editor.change(identifier, history=SECRET)
    propose_merge(contributor)
    editor.change(KEPT, history=[])
    assert refusal(reviewer) == "survivor"


def test_a_merge_shows_the_relationships_that_it_publishes(editor, reviewer):
    editor.change(DOUBLE, publicEntity=False)
    propose_merge(editor)
    editor.relate(DOUBLE, "isAssociatedWith", editor.create("Junta"), description="Sigiloso")
    assert refusal(reviewer) == "duplicate"
    assert reviewer.get(ONE).json["relations"][0]["attributes"] == {"description": "Sigiloso"}


def test_a_merge_in_two_stages(two_stages, editor, contributor, reviewer, admin, visitor):
    propose_merge(contributor)
    reviewer.post(ACCEPT)
    assert "places" in [d["element"] for d in admin.get(ONE).json["differences"]]
    editor.change(DOUBLE, history=SECRET)
    assert refusal(admin) == "duplicate"
    assert accept_as_read(admin)["appraiser"] == "admin"
    assert visitor.names() == ["Mesa", "Meza"]
    reviewer.post(ACCEPT)
    assert visitor.names() == ["Mesa"]


@pytest.mark.parametrize("merged_first", [True, False])
def test_a_change_follows_a_merge_through_two_stages(
    two_stages, editor, contributor, reviewer, admin, visitor, merged_first
):
    propose(contributor, DOUBLE, authorizedFormsOfName=entries("Meza Nova"), publicEntity=False)
    for status in ("draft", "revised", "final"):
        editor.change(KEPT, status=status)
    editor.change(DOUBLE, status="draft")
    steps = [lambda: merge(editor), lambda: accept_as_read(reviewer)]
    for step in steps if merged_first else steps[::-1]:
        step()
    assert accept_as_read(admin)["state"] in ("accepted", "underReview")
    if admin.get(ONE).json["state"] != "accepted":
        reviewer.post(ACCEPT)
    kept = visitor.read(KEPT)
    assert (name_of(kept), kept["otherFormsOfName"]) == ("Mesa", entries("Meza Nova"))


def test_an_appraisal_lapses_with_its_merge(two_stages, editor, contributor, reviewer, admin):
    propose(contributor, DOUBLE, status="final")
    merge(editor)
    reviewer.post(ACCEPT)
    editor.post(f"{ENTITIES}/{DOUBLE}/unmerge")
    assert refusal(admin) == "unmerged"
    accept_as_read(admin)
    reviewer.post(ACCEPT)
    now = editor.read(DOUBLE)
    assert (name_of(now), now["status"]) == ("Meza", "final")


def test_a_change_to_a_private_duplicate(editor, reviewer):
    editor.change(DOUBLE, publicEntity=False)
    propose(editor, DOUBLE, history=SECRET)
    merge(editor)
    assert refusal(reviewer) == "nowPublic"


def test_publishing_what_was_edited_since(editor, reviewer):
    editor.change(KEPT, publicEntity=False)
    propose(editor, KEPT, publicEntity=True)
    editor.change(KEPT, history=SECRET)
    assert refusal(reviewer) == "publishesEdits"
    assert reviewer.get(ONE).json["meanwhile"][0]["after"] == SECRET


def test_an_amendment_does_not_publish_a_record_hidden_since(editor, contributor, reviewer):
    propose(contributor, KEPT, status="final")
    body = editor.change(KEPT, publicEntity=False) | {"status": "revised"}
    del body["publicEntity"]
    reviewer.post(ACCEPT, {"amended": body})
    assert not editor.read(KEPT)["publicEntity"]


def test_amending_and_resubmitting_after_a_merge(editor, contributor, reviewer):
    propose(contributor, DOUBLE, status="final")
    contributor.delete(f"{NEW}/{DOUBLE}", 201)
    merge(editor)
    for number in (1, 2):
        reviewer.post(f"proposals/{number}/return", {"note": "Confirme"})
    contributor.post("proposals/2/resubmit", status=409)
    proposed = contributor.post(f"{ONE}/resubmit").json["proposed"]
    reviewer.post(ACCEPT, {"amended": proposed | {"status": "revised"}})
    kept = editor.read(KEPT)
    assert (name_of(kept), kept["places"], kept["status"]) == (
        "Mesa",
        entries("Lisboa", "Évora"),
        "revised",
    )


def test_a_merge_is_resubmitted(editor, contributor, reviewer):
    propose_merge(contributor)
    editor.change(DOUBLE, status="final")
    reviewer.post(f"{ONE}/return", {"note": "Mudou"})
    contributor.post(f"{ONE}/resubmit", {"amended": {"status": "draft"}})
    assert reviewer.post(ACCEPT).json["state"] == "accepted"


def test_a_relationship_whose_ends_changed(editor, contributor, reviewer):
    link = editor.relate(KEPT, "isAssociatedWith", DOUBLE)
    contributor.put("proposals/relationships", link | {"attributes": {"dates": "1800"}}, 201)
    editor.put("relationships", link | {"range": editor.create("Junta")})
    assert refusal(reviewer) == "ends"
    assert accept_as_read(reviewer)["state"] == "accepted"


def test_a_relationship_whose_private_end_was_merged(editor, reviewer):
    editor.change(DOUBLE, publicEntity=False)
    link = {"type": "isAssociatedWith", "domain": DOUBLE, "range": editor.create("Junta")}
    editor.post("proposals/relationships", link, 201)
    merge(editor)
    assert refusal(reviewer) == "nowPublic"


def test_the_portal_accepts_only_what_its_page_showed(app, editor, contributor, visitor):
    propose_merge(contributor)
    surfer = Surfer(app, "reviewer").open("/proposals/1")
    editor.change(DOUBLE, publicEntity=False, history=SECRET)
    surfer.submit(action="accept", status=409)
    assert "history" not in visitor.read(KEPT)
    assert all(text in surfer.text for text in ("Sigiloso", "The duplicate is private"))
    surfer.submit(action="accept")
    assert visitor.read(KEPT)["history"] == SECRET


def test_the_portal_merges_only_what_its_preview_showed(app, editor):
    surfer = Surfer(app, "editor").open(f"/id/{KEPT}/merge?duplicate={DOUBLE}")
    editor.change(DOUBLE, publicEntity=False, history=SECRET)
    assert "Sigiloso" in surfer.submit(status=409).text
    assert "were merged" in surfer.submit().text


def test_refusing_publication_in_the_portal(app, contributor, reviewer):
    contributor.post(NEW, record("Junta"), 201)
    form = {"choice:publicEntity": "refuse", "action": "accept"}
    Surfer(app, "reviewer").open("/proposals/1").submit(form)
    assert not reviewer.read("fnaa:p:3")["publicEntity"]


def test_dropping_a_double_needs_a_say_over_relationships(
    app, admin, editor, contributor, reviewer
):
    other = editor.create("Junta")
    for identifier in (KEPT, DOUBLE):
        editor.relate(identifier, "isAssociatedWith", other)
    propose_merge(contributor)
    admin.put("users/reader", {"permissions": [f"{ENTITIES}.decide"]})
    Client(app, "reader").post(ACCEPT, status=403)
    reviewer.post(ACCEPT)


def test_what_a_file_would_load_is_shown(app, contributor, reviewer):
    related = (
        '<resourceRelation resourceRelationType="creatorOf"><relationEntry>Livro</relationEntry>'
        "<date>1801</date><descriptiveNote><p>Sigiloso</p></descriptiveNote></resourceRelation>"
    )
    job = contributor.post("imports", eac("7", "Junta", relations=related), name="j.xml").json
    contributor.post(f"imports/{job['id']}/propose")
    [relation] = reviewer.get(ONE).json["relations"]
    assert name_of(relation["outline"]) == "Livro"
    pages = [reviewer.get(ONE, accept=accept).text for accept in ("json", "xml")]
    pages.append(Surfer(app, "reviewer").open("/proposals/1").text)
    assert all("Sigiloso" in page and "1801" in page for page in pages)
