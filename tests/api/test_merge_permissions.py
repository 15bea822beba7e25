"""Merging and resolving remove a relationship only for those who may."""

import pytest

from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.registry.permissions import DEFAULT_GROUPS, OPERATOR, Actor
from tests.clients import ENTITIES, Client
from tests.databases import PASSWORD

KNOWS, FOLLOWS = "isAssociatedWith", "isSubordinateOf"


@pytest.fixture
def merger(app, registry):
    """Sees only what is public, and may not remove a relationship."""
    permissions = [f"{ENTITIES}.merge", "relationships.update"]
    user = {"name": "merger", "password": PASSWORD, "groups": ["readers"]}
    registry.directory.create(OPERATOR, "user", user | {"permissions": permissions})
    return Client(app, "merger")


@pytest.mark.parametrize("is_self_link", [False, True])
def test_a_merge_that_drops_a_relationship_is_refused(editor, merger, is_self_link):
    kept, duplicate, other = map(editor.create, ("Mesa", "Meza", "Junta"))
    editor.relate(kept, KNOWS, other)
    link = editor.relate(duplicate, KNOWS, kept if is_self_link else other)["identifier"]
    refusal = merger.post(f"{ENTITIES}/{kept}/merge", {"duplicate": duplicate}, 403).json["detail"]
    assert "relationships.remove" in refusal
    assert link in refusal
    assert (editor.get("relationships").json["total"], len(editor.names())) == (2, 3)
    editor.delete(f"relationships/{link}")
    merger.post(f"{ENTITIES}/{kept}/merge", {"duplicate": duplicate})


def test_a_hidden_double_is_neither_removed_nor_told_of(editor, merger):
    kept, duplicate = editor.create("Mesa"), editor.create("Meza")
    hidden = editor.create("Junta", public=False)
    for one in (kept, duplicate):
        editor.relate(one, KNOWS, hidden)
    merger.post(f"{ENTITIES}/{kept}/merge", {"duplicate": duplicate})
    assert [link["domain"] for link in editor.get("relationships").json["records"]] == [kept] * 2


def test_resolving_to_a_double_is_refused(editor, merger):
    one, other = editor.create("Mesa"), editor.create("Junta")
    editor.relate(one, KNOWS, other)
    editor.post("relationships", {"type": KNOWS, "domain": one, "rangeName": "A Junta"})
    merger.post("relationships/fnaa:r:2/resolve", {"record": other}, 403)
    assert editor.get("relationships").json["total"] == 2
    editor.post("relationships/fnaa:r:2/resolve", {"record": other})
    assert editor.get("relationships").json["total"] == 1


def test_a_preview_takes_no_lock_and_tells_nothing_private(registry, editor, monkeypatch):
    kept, duplicate = editor.create("Mesa"), editor.create("Meza", internalNotes="Reservado")
    hidden, known = editor.create("Junta", public=False), editor.create("Casa")
    editor.relate(kept, FOLLOWS, hidden)
    editor.relate(hidden, FOLLOWS, duplicate)
    editor.relate(duplicate, KNOWS, hidden)
    for one in (kept, duplicate):
        editor.relate(one, KNOWS, known)
    editor.post(f"{ENTITIES}/{kept}/merge", {"duplicate": duplicate}, 422, preview="true")
    monkeypatch.delattr(type(registry.database), "writing")
    contributor = Actor("contributor", DEFAULT_GROUPS["contributors"], 1)
    result = registry.merging.merge(contributor, PRODUCING_ENTITIES, kept, duplicate, preview=True)
    assert (result.moved, result.dropped) == (0, 1)
    assert "internalNotes" not in result.record.document
