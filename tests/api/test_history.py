import random

from sqlalchemy import select

from fnaa.store.tables import metadata
from tests.clients import ENTITIES, entries

FIRST = f"{ENTITIES}/fnaa:p:1"


def test_read_compare_and_revert(editor, reader):
    editor.create("Mesa", places="Lisboa")
    editor.put(FIRST, editor.read("fnaa:p:1") | {"places": entries("Évora")}, note="Mudou-se")
    editor.change("fnaa:p:1", status="final")
    page = reader.get(f"{FIRST}/revisions").json["records"]
    assert [(r["revision"], r["author"], r["note"]) for r in page] == [
        (3, "editor", None),
        (2, "editor", "Mudou-se"),
        (1, "editor", None),
    ]
    compared = reader.get(f"{FIRST}/revisions/3", compareTo=1).json["differences"]
    assert {difference["element"] for difference in compared} == {"places", "status"}
    reader.post(f"{FIRST}/revisions/1/revert", status=403)
    reverted = editor.post(f"{FIRST}/revisions/1/revert").json
    assert (reverted["revision"], reverted["places"], "status" in reverted) == (
        4,
        entries("Lisboa"),
        False,
    )
    reader.get(f"{FIRST}/revisions/{'9' * 30}", 404)


def test_the_public_sees_no_revision_made_in_private(editor, visitor):
    editor.create("Mesa", public=False, history="Segredo")
    link = editor.relate(
        "fnaa:p:1", "isAssociatedWith", editor.create("Junta"), description="Segredo"
    )
    editor.change("fnaa:p:1", publicEntity=True, history=[])
    editor.put("relationships", link | {"attributes": {}})
    for address in (FIRST, "relationships/fnaa:r:1"):
        history = visitor.get(f"{address}/revisions")
        assert (history.json["total"], "Segredo" in history.text) == (1, False)
        visitor.get(f"{address}/revisions/1", 404)
        visitor.get(f"{address}/revisions/2", 404, compareTo=1)
        assert editor.get(f"{address}/revisions").json["total"] == 2
    assert (
        editor.post("relationships/fnaa:r:1/revisions/1/revert").json["attributes"]
        == link["attributes"]
    )
    assert editor.post(f"{FIRST}/revisions/1/revert").json["publicEntity"]


def test_a_mirror_kept_from_the_feed_misses_nothing(editor, visitor):
    chance, mirror, cursor, made = random.Random(7), {}, 0, []
    never_public = editor.create("Segredo", public=False)
    for step in range(90):
        one, other = (chance.choice([*made, never_public]) for _ in range(2))
        found = editor.send("GET", f"{ENTITIES}/{one}").json
        action = chance.randrange(6)
        if action == 0 or not made:
            made.append(editor.create(f"Nome {step}", public=chance.random() < 0.8))
        elif action == 1 and one != never_public:
            editor.send("PUT", ENTITIES, found | {"publicEntity": chance.random() < 0.6})
        elif action == 2:
            editor.send(
                "DELETE", chance.choice([f"{ENTITIES}/{one}", f"relationships/fnaa:r:{step % 5}"])
            )
        elif action == 3:
            editor.send("POST", f"{ENTITIES}/{one}/restore")
        else:
            editor.send(
                "POST", "relationships", {"type": "isAssociatedWith", "domain": one, "range": other}
            )
        while (page := visitor.get("changes", cursor=cursor, maximumRecords=3).json)["records"]:
            for change in page["records"]:
                assert change["identifier"] != never_public
                mirror.pop(change["identifier"], None)
                if not change["deleted"]:
                    mirror[change["identifier"]] = visitor.get(
                        f"{change['kind']}/{change['identifier']}"
                    ).json
            cursor = page["cursor"]
        there = (
            visitor.get("records").json["records"] + visitor.get("relationships").json["records"]
        )
        assert mirror == {d.get("identifier") or d["authorityRecordIdentifier"]: d for d in there}
    assert any(":r:" in identifier for identifier in mirror)


def test_erasure_leaves_no_trace(registry, admin, editor, contributor):
    editor.create("Zebedeu", history="Zacarias", otherIdentifiers="Zed")
    editor.change("fnaa:p:1", history=[])
    editor.relate("fnaa:p:1", "isAssociatedWith", editor.create("Junta"), description="Zumbido")
    contributor.put(f"proposals/{ENTITIES}", editor.read("fnaa:p:1") | {"status": "final"}, 201)
    admin.delete("recycleBin/fnaa:p:1", 409)
    editor.delete(FIRST)
    editor.delete("recycleBin/fnaa:p:1", 403)
    admin.delete("recycleBin/fnaa:p:1")
    for address in (FIRST, f"{FIRST}/revisions", "relationships/fnaa:r:1"):
        admin.get(address, 404)
    with registry.database.reading() as connection:
        everything = str(
            [connection.execute(select(t)).all() for t in metadata.sorted_tables]
        ).lower()
    assert not any(word in everything for word in ("zebedeu", "zacarias", "'zed'", "zumbido"))
    assert admin.get("audit").json["records"][0]["action"] == "record.erased"
    assert editor.create("Seguinte") == "fnaa:p:3"
