"""Watching records, and the news of them."""

import pytest

from tests.clients import ENTITIES, Client, entries, record, xml
from tests.databases import PASSWORD
from tests.imports import eac, load

LINK = "isAssociatedWith"


def watch(client, identifier, status=204):
    client.put(f"{ENTITIES}/{identifier}/watch", None, status)


def is_watching(client, identifier):
    return client.get(f"{ENTITIES}/{identifier}/watch").json["watching"]


def watched(client):
    page = client.get("watches").json
    assert page["total"] == len(page["records"])
    return [one["name"] for one in page["records"]]


def news(client, **query):
    """Oldest first."""
    page = client.get("news", **query).json
    assert page["total"] == len(page["records"])
    return [(one["name"], one["message"]) for one in reversed(page["records"])]


def deeds(client):
    return [message for _, message in news(client)]


def merge(client, survivor, duplicate):
    client.post(f"{ENTITIES}/{survivor}/merge", {"duplicate": duplicate})


@pytest.fixture
def mesa(editor, reader):
    watch(reader, identifier := editor.create("Mesa"))
    return identifier


def test_watching_is_idempotent_and_ones_own(editor, reader, visitor, mesa):
    editor.change(mesa, history=entries("Criada."))
    watch(reader, mesa)
    assert (is_watching(reader, mesa), is_watching(editor, mesa)) == (True, False)
    assert (watched(reader), watched(editor)) == (["Mesa"], [])
    assert news(reader) == [("Mesa", "editor changed the record")]
    assert xml(reader.get("news", accept="xml")).findtext(".//identifier") == mesa
    for _ in range(2):
        reader.delete(f"{ENTITIES}/{mesa}/watch")
    assert (is_watching(reader, mesa), watched(reader), news(reader)) == (False, [], [])
    watch(visitor, mesa, 401)
    watch(reader, editor.create("Segredo", public=False), 404)
    reader.put(f"functions/{mesa}/watch", None, 404)


def test_a_user_in_no_group_watches_and_a_reading_token_does_not(app, admin, reader, mesa):
    admin.post("users", {"name": "nova", "password": PASSWORD, "groups": []}, 201)
    watch(Client(app, "nova"), mesa)
    token = reader.post("tokens", {"scopes": ["read"]}).json["token"]
    watch(Client(app, token=token), mesa, 403)


def test_every_kind_of_change_by_others_is_news(admin, editor, contributor, reviewer, reader, mesa):
    watch(editor, mesa)
    watch(reviewer, mesa)
    editor.change(mesa, history=entries("Criada."))
    proposed = contributor.read(mesa) | {"history": entries("Extinta.")}
    proposal = contributor.put(f"proposals/{ENTITIES}/{mesa}", proposed, None).json["id"]
    reviewer.post(f"proposals/{proposal}/accept")
    other = editor.create("Junta")
    editor.relate(mesa, LINK, other)
    link = editor.relate(editor.create("Casa"), "isSubordinateOf", mesa)["identifier"]
    admin.change(mesa, maintainer=other)
    assert deeds(reader) == [
        "editor changed the record",
        "contributor changed the record, which reviewer accepted",
        "editor added a relationship",
        "editor added a relationship",
        "admin changed the record's maintainer",
    ]
    assert (len(news(editor)), len(news(reviewer))) == (2, 4)
    editor.delete(f"relationships/{link}")
    assert deeds(reader)[-1] == "editor removed a relationship"
    portuguese = reader.get("news", headers={"Accept-Language": "pt"}).json["records"][0]
    assert (portuguese["message"], portuguese["relationship"]) == (
        "editor removeu uma relação",
        link,
    )


def test_an_import_is_news(registry, reader):
    load(registry, eac("a", "Mesa"))
    watch(reader, "fnaa:p:1")
    load(registry, eac("a", "Mesa Real"))
    assert news(reader) == [("Mesa Real", "The command line changed the record, in an import")]


def test_a_removal_tells_the_name_only_to_those_who_may_restore(admin, editor, reader, mesa):
    watch(admin, mesa)
    editor.change(mesa, history=entries("Criada."))
    editor.delete(f"{ENTITIES}/{mesa}")
    assert (news(reader), watched(reader)) == ([(None, "editor removed the record")], [])
    assert news(admin) == [("Mesa", "editor removed the record")]
    editor.post(f"{ENTITIES}/{mesa}/restore")
    assert (len(news(reader)), watched(reader)) == (3, ["Mesa"])


def test_a_relationship_moved_away_is_news_at_both_records(editor, reader, contributor, mesa):
    casa, junta = editor.create("Casa"), editor.create("Junta")
    link = editor.relate(mesa, "isSubordinateOf", casa)
    watch(contributor, junta)
    editor.put(f"relationships/{link['identifier']}", link | {"domain": junta})
    assert news(reader) == [("Mesa", "editor changed a relationship")]
    assert news(contributor) == [("Junta", "editor changed a relationship")]


def test_unread_news_and_paging(editor, reader, mesa):
    for number in range(3):
        editor.change(mesa, history=entries(f"Versão {number}."))
    seen = reader.get("news", maximumRecords=1, startRecord=2).json
    assert (seen["total"], seen["unread"], seen["records"][0]["revision"]) == (3, 3, 3)
    for window in ({"maximumRecords": 0}, {"startRecord": 9}):
        assert reader.get("news", **window).json["total"] == 3
    editor.change(mesa, history=entries("Entretanto."))
    reader.post("news/read", status=204, cursor=seen["cursor"])
    page = reader.get("news").json
    assert [one["unread"] for one in page["records"]] == [True, False, False, False]
    assert len(news(reader, unread="true")) == page["unread"] == 1
    reader.post("news/read", status=204, cursor=10**15)
    reader.post("news/read", status=204, cursor=0)
    editor.change(mesa, history=entries("Depois."))
    assert reader.get("news").json["unread"] == 1


def test_a_watch_follows_a_merge_and_its_undoing(editor, reader, mesa):
    junta = editor.create("Junta")
    editor.change(junta, history=entries("Antes da fusão."))
    merge(editor, junta, mesa)
    editor.change(junta, history=entries("Depois."))
    assert (watched(reader), is_watching(reader, junta)) == (["Junta"], True)
    assert news(reader) == [
        ("Junta", "editor merged a duplicate into the record"),
        ("Mesa", "editor merged the record into another"),
        ("Junta", "editor changed the record"),
    ]
    editor.post(f"{ENTITIES}/{mesa}/unmerge")
    assert (watched(reader), news(reader)[-1]) == (["Mesa"], ("Mesa", "editor undid a merge"))
    merge(editor, junta, mesa)
    reader.delete(f"{ENTITIES}/{junta}/watch")
    assert (watched(reader), news(reader)) == ([], [])


def test_managers_watch_their_institution(app, admin, editor, braga, faro):
    admin.put("users/reviewer", {"institution": braga.identifier})
    own, other = braga.editor.create("Mesa", public=False), faro.editor.create("Junta")
    braga.editor.change(own, internalNotes=entries("Rever."))
    braga.editor.relate(own, LINK, other)
    braga.manager.change(own, history=entries("Criada."))
    told = [f"braga-editor {deed}" for deed in ("created the record", "changed the record")]
    assert deeds(braga.manager) == [*told, "braga-editor added a relationship"]
    assert len(news(Client(app, "reviewer"))) == 4
    assert (news(braga.editor), deeds(faro.manager)) == ([], ["faro-editor created the record"])
    assert (is_watching(braga.manager, own), is_watching(braga.manager, other)) == (True, False)

    watch(braga.manager, own)
    assert len(news(braga.manager)) == 3
    admin.change(own, maintainer=faro.identifier)
    assert (news(braga.manager), watched(braga.manager)) == ([], [])
    assert news(faro.manager)[-1] == ("Mesa", "admin changed the record's maintainer")


def test_a_record_made_private_leaves_no_trace(editor, reader, mesa):
    editor.change(mesa, history=entries("Criada."))
    editor.relate(mesa, LINK, editor.create("Junta"))
    editor.change(mesa, publicEntity=False)
    editor.change(mesa, history=entries("Em segredo."))
    assert (news(reader), watched(reader), reader.get("news").json["cursor"]) == ([], [], 0)
    reader.get(f"{ENTITIES}/{mesa}/watch", 404)
    reader.delete(f"{ENTITIES}/{mesa}/watch", 404)
    editor.change(mesa, publicEntity=True)
    assert [one["revision"] for one in reader.get("news").json["records"]] == [5, 1, 2]


def test_internal_notes_are_news_only_to_those_who_see_them(editor, reviewer, reader, faro, mesa):
    watch(reviewer, mesa)
    watch(faro.manager, mesa)
    for notes in (entries("Rever."), entries("Revisto."), []):
        editor.change(mesa, internalNotes=notes)
    assert (news(reader), news(faro.manager), len(news(reviewer))) == ([], [], 3)


def test_a_suppressed_revision_is_no_news(admin, editor, reader, mesa):
    editor.change(mesa, authorizedFormsOfName=entries("Calúnia"))
    editor.change(mesa, authorizedFormsOfName=entries("Mesa"))
    admin.post(f"{ENTITIES}/{mesa}/revisions/2/suppress")
    assert news(reader) == [("Mesa", "editor changed the record")]


def test_a_relationship_with_a_private_record_is_no_news(editor, reader, mesa):
    secret, junta = editor.create("Segredo", public=False), editor.create("Junta")
    editor.relate(secret, "isSubordinateOf", mesa)
    editor.relate(mesa, LINK, junta)
    assert len(news(reader)) == 1
    editor.change(junta, publicEntity=False)
    assert news(reader) == []
    editor.change(secret, publicEntity=True)
    assert news(reader) == []


def test_merges_with_private_records_tell_nothing_of_them(editor, reader, mesa):
    merge(editor, mesa, editor.create("Mesa", public=False, internalNotes=entries("Rever.")))
    assert news(reader) == []
    watch(reader, hidden := editor.create("Casa"))
    editor.change(hidden, publicEntity=False)
    merge(editor, editor.create("Junta"), hidden)
    merge(editor, editor.create("Segredo", public=False), mesa)
    assert (news(reader), watched(reader)) == ([(None, "editor removed the record")], [])


def test_news_takes_the_permission_to_read_history(admin, editor, reader, mesa):
    editor.change(mesa, history=entries("Criada."))
    editor.relate(mesa, LINK, editor.create("Junta"))
    admin.put("groups/anonymous", {"permissions": []})
    reading = [f"{ENTITIES}.read", "relationships.read"]
    for more, count in (([], 0), ([f"{ENTITIES}.history"], 1)):
        admin.put("groups/readers", {"permissions": reading + more})
        assert len(news(reader)) == count


def test_erasure_and_the_removal_of_a_user_take_watches_along(
    registry, admin, editor, reader, mesa
):
    watch(editor, editor.post(ENTITIES, record("Junta")).json["authorityRecordIdentifier"])
    editor.post("news/read", status=204)
    editor.delete(f"{ENTITIES}/{mesa}")
    admin.delete(f"recycleBin/{mesa}")
    admin.delete("users/editor")
    assert (news(reader), watched(reader)) == ([], [])
    with registry.database.reading() as connection:
        for table in ("watches", "watchers"):
            assert not connection.exec_driver_sql(f"SELECT * FROM {table}").all()
