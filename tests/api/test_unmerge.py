"""Undoing merges, in any order and after any edits."""

import random
from itertools import permutations

import pytest

from fnaa.registry import maintenance
from fnaa.store import relationships, suppressions
from fnaa.store.revisions import Credit
from tests.clients import ENTITIES, entries
from tests.imports import eac, load

KNOWS, UNDER = "isAssociatedWith", "isSubordinateOf"


def merge(client, survivor, *duplicates):
    for duplicate in duplicates:
        client.post(f"{ENTITIES}/{survivor}/merge", {"duplicate": duplicate})


def unmerge(client, duplicate):
    client.post(f"{ENTITIES}/{duplicate}/unmerge")


def links(client):
    found = client.get("relationships", maximumRecords=100).json["records"]
    return [(d["domain"], d["range"], d["attributes"].get("description")) for d in found]


def everything(client):
    found = client.get("records").json["records"]
    found += client.get("relationships", maximumRecords=100).json["records"]
    return [document | {"revision": 0, "modified": ""} for document in found]


@pytest.mark.parametrize("order", [*permutations(range(2))])
def test_what_another_duplicate_gave_stays(editor, order):
    kept = editor.create("Mesa")
    before = editor.read(kept)
    given = [
        {
            "places": entries("Braga", own),
            "status": status,
            "internalNotes": entries("Rever"),
            "holdingEntity": {"buildings": entries(own)},
        }
        for own, status in (("Faro", "draft"), ("Beja", "final"))
    ]
    duplicates = [editor.create("Meza", public=not n, **given[n]) for n in range(2)]
    merge(editor, kept, *duplicates)
    unmerge(editor, duplicates[order[0]])
    assert editor.read(kept).items() >= given[order[1]].items()
    unmerge(editor, duplicates[order[1]])
    assert editor.read(kept) | {"revision": 1, "modified": before["modified"]} == before


@pytest.mark.parametrize("public", [True, False])
def test_edits_stay_unless_they_show_a_private_text(editor, public):
    kept = editor.create("Mesa", history="Criada por alvará.", places="Lisboa")
    secret = {"history": "Devassa ao escrivão.", "places": entries("Quinta Velha", "Ermida")}
    merge(editor, kept, duplicate := editor.create("Conselho Oculto", public=public, **secret))
    edits = {
        "authorizedFormsOfName": entries("Conselho Oculto"),
        "otherFormsOfName": [],
        "history": entries("Criada por alvará. Devassa ao escrivão, em 1790."),
        "places": entries("Porto", "Ermida", "Quinta Velha (ruína)", "Lisboa"),
    }
    editor.change(kept, **edits)
    unmerge(editor, duplicate)
    found = editor.read(kept)
    assert [found[name] for name in ("authorizedFormsOfName", "history", "places")] == (
        [
            edits["authorizedFormsOfName"],
            edits["history"],
            edits["places"][:1] + edits["places"][2:],
        ]
        if public
        else [entries("Mesa"), entries("Criada por alvará."), entries("Porto", "Lisboa")]
    )


def test_what_a_private_record_s_source_sent_to_the_survivor_goes(registry, editor):
    kept = editor.create("Mesa")
    duplicate = load(registry, eac("9", "Oculto"))[0].identifier
    editor.change(duplicate, publicEntity=False)
    merge(editor, kept, duplicate)
    story = "<biogHist><p>Devassa</p></biogHist>"
    load(registry, eac("9", "Oculto", description=story))
    assert "history" in editor.read(kept)
    unmerge(editor, "fnaa:p:2")
    assert "history" not in editor.read(kept)


def test_suppressed_text_does_not_come_back(registry, editor):
    kept, other = editor.create("Mesa", otherFormsOfName="Alcunha"), editor.create("Junta")
    first, second = editor.create("Meza"), editor.create("Messa")
    link = editor.relate(first, KNOWS, other)["identifier"]
    editor.relate(second, KNOWS, other, description="Calúnia")
    merge(editor, kept, first, second)
    editor.change(kept, otherFormsOfName=[])
    editor.put(
        f"relationships/{link}", editor.get(f"relationships/{link}").json | {"attributes": {}}
    )
    with registry.database.writing() as connection:
        suppressions.add(connection, 5 * 10**12 + 1, 3, "admin", "")
    unmerge(editor, first)
    assert links(editor) == [(first, other, None), (kept, other, None)]
    assert "otherFormsOfName" not in editor.read(kept)


def test_a_double_takes_over_and_descriptions_go_home(editor):
    kept, first, second, other = map(editor.create, ("Mesa", "Meza", "Messa", "Junta"))
    editor.relate(first, KNOWS, other, description="Um")
    editor.relate(second, KNOWS, other, description="Dois")
    merge(editor, kept, first, second)
    assert links(editor) == [(kept, other, "Um\n\nDois")]
    unmerge(editor, first)
    assert links(editor) == [(first, other, "Um"), (kept, other, "Dois")]


def test_a_private_description_leaves_an_edited_relationship(editor, visitor):
    kept, hidden = editor.create("Mesa"), editor.create("Meza", public=False)
    address = "relationships/" + editor.relate(kept, KNOWS, editor.create("Junta"))["identifier"]
    editor.relate(hidden, KNOWS, "fnaa:p:3", description="Pagou luvas")
    merge(editor, kept, hidden)
    edit = {"attributes": {"description": "Pagou grandes luvas\n\nVizinhas"}}
    editor.put(address, editor.get(address).json | edit)
    unmerge(editor, hidden)
    assert links(visitor) == [(kept, "fnaa:p:3", "Vizinhas")]


def test_a_relationship_that_would_close_a_cycle_stays_removed(registry, editor):
    kept, duplicate, other = map(editor.create, ("Mesa", "Meza", "Junta"))
    editor.relate(kept, UNDER, other)
    editor.relate(duplicate, UNDER, other)
    editor.relate(kept, UNDER, duplicate)
    merge(editor, kept, duplicate)
    editor.delete("relationships/fnaa:r:1")
    editor.relate(other, UNDER, kept)
    unmerge(editor, duplicate)
    assert len(links(editor)) == 2
    assert "cycle" in editor.get("relationships/fnaa:r:3/revisions").text
    assert not [*maintenance.check(registry.database)]


def test_a_role_stays_while_a_relationship_needs_it(registry, editor):
    kept, duplicate = (
        editor.create("Mesa"),
        editor.create("Meza", holdingEntity={"buildings": entries("Paço")}),
    )
    merge(editor, kept, duplicate)
    editor.relate(kept, "isHolderOf", editor.create("Livro", "externalResources"))
    unmerge(editor, duplicate)
    assert editor.read(kept)["holdingEntity"] == {}
    assert not [*maintenance.check(registry.database)]


@pytest.mark.parametrize("seed", [0, 8, 10, 16, 28])
def test_merges_undone_in_any_order_restore_everything(registry, editor, seed):
    chance = random.Random(seed)
    made = [
        editor.create(f"Nome {n}", public=n != 2, places=entries(*chance.sample("ABCD", 2)))
        for n in range(5)
    ]
    for _ in range(14):
        body = dict(zip(("domain", "range"), chance.sample(made, 2), strict=True))
        body |= {"type": chance.choice([KNOWS, "isSuccessorOf"])}
        editor.send(
            "POST", "relationships", body | {"attributes": {"description": chance.choice("xyz")}}
        )
    before, into = everything(editor), {}

    def final(one):
        return final(into[one]) if one in into else one

    def facts(documents):
        ends = [
            (d["type"], [final(d["domain"]), final(d["range"])]) for d in documents if "type" in d
        ]
        return [(t, *(sorted(e) if t == KNOWS else e)) for t, e in ends if e[0] != e[1]]

    for step in range(30):
        live = [one for one in made if one not in into]
        if step < 8 and len(live) > 1 and chance.random() < 0.7:
            survivor, duplicate = chance.sample(live, 2)
            reply = editor.send("POST", f"{ENTITIES}/{survivor}/merge", {"duplicate": duplicate})
            into |= {duplicate: survivor} if reply.status_code == 200 else {}
        elif into:
            unmerge(editor, duplicate := chance.choice([d for d in into if into[d] in live]))
            del into[duplicate]
        else:
            continue
        assert sorted(facts(everything(editor))) == sorted(set(facts(before)))
        assert not [*maintenance.check(registry.database)]
    assert everything(editor) == before


def test_check_notices_broken_rules(registry, editor):
    one, two, three, gone = map(editor.create, ("Mesa", "Junta", "Casa", "Meza"))
    book = editor.create("Livro", "externalResources")
    merge(editor, one, gone)
    broken = [(one, UNDER, two), (two, UNDER, three), (three, UNDER, one)]
    broken += [(one, KNOWS, one), (two, KNOWS, gone), (one, "isHolderOf", book)]
    with registry.database.writing() as connection:
        for domain, type_, range_ in broken:
            document = {"type": type_, "domain": domain, "range": range_, "attributes": {}}
            new = relationships.new(connection)
            relationships.save(connection, "created", new, document, Credit("test"))
    assert sorted(maintenance.check(registry.database)) == [
        "The domain of fnaa:r:6 is fnaa:p:1, which is not one of the holdingEntities.",
        "The range of fnaa:r:5 is fnaa:p:4, which is merged.",
        "fnaa:r:2, fnaa:r:3, fnaa:r:1 form a cycle, which isSubordinateOf forbids. "
        "Remove one of them.",
        "fnaa:r:4 relates a record to itself.",
    ]
