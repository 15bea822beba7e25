"""After an erasure the text is in no table and no new backup, and others have lost nothing."""

import io
import json
import re
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import openpyxl
import pytest
from sqlalchemy import inspect

from fnaa.model.identifiers import key_of
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.registry import erasing, maintenance
from fnaa.store import audit, imports, purging, records, sql, suppressions
from fnaa.store.traces import Traces
from tests.clients import ENTITIES, entries, record
from tests.imports import eac, load, relation

NAME, KNOWS = "Xqzebedeu Xqzião", "isAssociatedWith"
PLANTED = re.compile(rb"xqz|zebedeu", re.IGNORECASE)
"""Every planted word starts alike, so the first of them in a page of FTS5 is written whole."""


@pytest.fixture
def settings(settings):
    """Mail is queued, and never sent: nothing runs in the background."""
    return replace(settings, smtp_host="127.0.0.1")


@pytest.fixture(autouse=True)
def no_delivery(registry, monkeypatch):
    monkeypatch.setattr(registry.background, "start", lambda: None)


@pytest.fixture
def erase(registry, admin, tmp_path):
    def erase(identifier):
        admin.delete(f"{ENTITIES}/{identifier}")
        admin.delete(f"recycleBin/{identifier}")
        assert traces(registry, tmp_path) == {}
        assert not [*maintenance.check(registry.database)]

    return erase


def traces(registry, folder):
    with registry.database.reading() as connection:
        found = {
            name: b" ".join(
                bytes(value) if isinstance(value, bytes | memoryview) else str(value).encode()
                for row in sql.rows(connection, f"SELECT * FROM {name}")
                for value in row
            )
            for name in inspect(connection).get_table_names()
            if not (registry.database.is_sqlite and name.endswith("_tokens"))
        }
    maintenance.back_up(registry.database, folder / "backup.zip")
    with zipfile.ZipFile(folder / "backup.zip") as backup:
        found |= {name: backup.read(name) for name in backup.namelist()}
    hits = {name: (data, PLANTED.search(data)) for name, data in found.items()}
    return {n: d[max(hit.start() - 60, 0) : hit.end() + 30] for n, (d, hit) in hits.items() if hit}


def planted():
    """A record with a word of its own in every element."""
    document = {"holdingEntity": {}, "memberEntity": {}}
    for path, element in PRODUCING_ENTITIES.leaves(internal=True):
        if element.shape.value == "entries":
            block, _, name = path.rpartition(".")
            entry = {"value": f"Xqz{name.lower()}", "note": f"xqznota{name.lower()}"}
            (document[block] if block else document)[name] = [entry]
    return document | record(NAME)


def upload(client, content, name="ficheiro.csv", **query):
    headers = {"Content-Type": "application/octet-stream"}
    return client.post("imports", content, headers=headers, name=name, **query).json["id"]


def with_file(registry):
    with registry.database.reading() as connection:
        return [one.id for one in imports.page(connection, None, 0, 99)[1][::-1] if one.has_file]


def zipped(name, content):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


def test_every_element_and_every_copy(registry, editor, contributor, reviewer, erase):
    key = {"headers": {"Idempotency-Key": "k"}}
    contributor.post(f"proposals/{ENTITIES}", planted(), **key)
    reviewer.post("proposals/1/reject", {"note": "Xqzrecusa"}, note="Xqzrecusa")
    editor.post(ENTITIES, planted(), note="Xqznota", **key)
    editor.post(ENTITIES, record("Junta"), note=f"Não confundir com {NAME}, que é outro.")
    named = {"type": KNOWS, "domain": "fnaa:p:2", "rangeName": NAME}
    for number in (1, 2):
        editor.post("relationships", named, headers={"Idempotency-Key": str(number)})
        editor.post(f"relationships/fnaa:r:{number}/resolve", {"record": "fnaa:p:1"})
    contributor.put(
        f"proposals/{ENTITIES}", contributor.read("fnaa:p:1") | {"status": "final"}, 201
    )
    editor.change("fnaa:p:1", history=[])
    editor.create("Casa Pia")
    editor.get("duplicates")
    with registry.database.writing() as connection:
        suppressions.add(connection, key_of("fnaa:p:1"), 1, "admin", "Xqzmotivo")
        audit.log(connection, "admin", "revision.suppressed", "fnaa:p:1", "Xqzmotivo")
    erase("fnaa:p:1")
    assert "Não confundir com [erased], que" in editor.get(f"{ENTITIES}/fnaa:p:2/revisions").text
    editor.post(ENTITIES, planted(), 410, note="Xqznota", **key)
    assert len(editor.names()) == 2


def test_other_keys_stay(registry, editor, erase):
    load(registry, [record(NAME), *(record(f"Casa {n}") for n in range(8))])
    first = editor.post(ENTITIES, record("Junta"), headers={"Idempotency-Key": "k"}).json
    assert first["authorityRecordIdentifier"] == "fnaa:p:10"
    erase("fnaa:p:1")
    assert editor.post(ENTITIES, record("Junta"), headers={"Idempotency-Key": "k"}).json == first


def test_uploads_and_reports(registry, editor, contributor, erase):
    table = f"name,history\n{NAME},Xqzfeito\nCasa Pia,Antiga\n"
    (workbook := openpyxl.Workbook()).active.append(["?", NAME])
    workbook.save(sheet := io.BytesIO())
    upload(contributor, table.encode(), task="propose")
    editor.post(f"imports/{upload(editor, table.encode(), 'xqzebedeu.csv')}/load")
    for name, content in (
        ("a.csv", table.encode("cp1252")),
        ("b.csv", f"{NAME};?\n".encode("utf-16")),
        ("c.zip", zipped("d.xlsx", sheet.getvalue())),
        ("e.json", json.dumps({"?": NAME})),
        ("f.xml", "<a><b>Xqzebedeu</b><b>Xqzi&#227;o</b>"),
    ):
        upload(editor, content, name)
    similar = upload(editor, "name\nCasa Pia\n")
    with registry.database.writing() as connection:
        row = {"file": "g.csv", "line": 3, "result": "created", "identifier": "", "name": "Mesa"}
        row |= {"reason": "", "warnings": [f"May be a duplicate of fnaa:p:1, {NAME}."]}
        imports.add_items(connection, similar, 5, [row])
    erase("fnaa:p:1")
    assert with_file(registry) == [similar]
    with registry.database.reading() as connection:
        assert [item["name"] for item in imports.items(connection, 2, None, 0, 9)[1]] == [
            "Casa Pia"
        ]
        warnings = imports.items(connection, similar, None, 0, 9)[1][-1]["warnings"]
    assert warnings == ["May be a duplicate of fnaa:p:1, [erased]."]


def test_a_namesake_loses_nothing(registry, editor, contributor, erase):
    gone = editor.create("Rui Lobo", history="Xqzfeito", datesOfExistence="1700")
    kept = upload(editor, "name,history\nRui Lobo,Pintor\n")
    editor.create("Rui Lobo", history="Pintor")
    upload(editor, "name,history\nRui Lobo,Xqzfeito\n")
    contributor.post(f"proposals/{ENTITIES}", record("Rui Lobo", datesOfExistence="1900"))
    contributor.post(f"proposals/{ENTITIES}", record("Rui Lobo", history="Xqzfeito"))
    erase(gone)
    assert with_file(registry) == [kept]
    assert [one["id"] for one in contributor.get("proposals").json["records"]] == [1]
    with registry.database.reading() as connection:
        assert imports.items(connection, kept, None, 0, 9)[1][0]["name"] == "Rui Lobo"


def test_the_source_of_another_record(registry, editor, contributor, reviewer, erase):
    load(registry, eac("7", NAME))
    upload(
        contributor,
        eac("8", "Junta", relations=relation("associative", "7", NAME)),
        "j.xml",
        task="propose",
    )
    erase("fnaa:p:1")
    reviewer.post("proposals/1/accept")
    assert (editor.names(), editor.get("relationships").json["total"]) == (["Junta"], 0)


def test_records_that_it_was_merged_into(registry, editor, contributor, reviewer, erase):
    load(registry, eac("1", "Mesa", description="<biogHist><p>Antiga</p></biogHist>"))
    first, second, other = "fnaa:p:1", editor.create("Tribunal"), editor.create("Junta")
    gone = editor.post(ENTITIES, planted() | {"places": entries("Braga", "Xqzlugar")}).json
    gone, twin = gone["authorityRecordIdentifier"], editor.create("Meza", places="Braga")
    editor.relate(first, KNOWS, other, description="Vizinhas")
    editor.relate(gone, KNOWS, other, description="Xqzdescrita")
    contributor.post(f"proposals/{ENTITIES}/{first}/merge", {"duplicate": gone})
    for duplicate in (twin, gone):
        editor.post(
            f"{ENTITIES}/{first}/merge",
            {"duplicate": duplicate},
            note=f"Xqz{duplicate}" * (duplicate == gone),
        )
    editor.change(first, mandates=entries("Xqzmandates, revisto"))
    edit = contributor.read(first) | {"legalStatus": entries("Xqzlegalstatus (extinto)", "Régio")}
    contributor.put(f"proposals/{ENTITIES}", edit, 201)
    editor.post(f"{ENTITIES}/{second}/merge", {"duplicate": first})
    for duplicate in (first, gone):
        editor.post(f"{ENTITIES}/{duplicate}/unmerge")
    erase(gone)
    reviewer.post("proposals/2/accept")
    found = editor.read(first)
    assert [found[name] for name in ("history", "places", "legalStatus")] == [
        entries(text) for text in ("Antiga", "Braga", "Régio")
    ]
    assert editor.get("relationships/fnaa:r:1").json["attributes"] == {"description": "Vizinhas"}
    assert "Antiga" in editor.get(f"{ENTITIES}/{second}/revisions/2").text
    editor.post(f"{ENTITIES}/{twin}/unmerge")
    assert "places" not in editor.read(first)


@pytest.mark.parametrize("few_pages", [0, 50])
def test_others_write_meanwhile_and_the_files_are_clean(
    registry, editor, tmp_path, monkeypatch, few_pages
):
    monkeypatch.setattr(purging, "_FEW_PAGES", few_pages)
    load(registry, [record(f"Casa {n} {n}y{n}z{n}w{n}") for n in range(900)])
    for _ in range(2):
        gone = editor.post(ENTITIES, planted()).json["authorityRecordIdentifier"]
        editor.delete(f"{ENTITIES}/{gone}")
        looks = []

        def look(connection, erased, looks=looks):
            looks.append(connection.get_execution_options().get("writing"))
            found = Traces(connection, erased)
            if len(looks) == 1:
                with ThreadPoolExecutor() as pool:
                    pool.submit(editor.post, ENTITIES, record("Junta"), note=NAME).result()
            return found

        monkeypatch.setattr(erasing, "Traces", look)
        erasing.erase(registry.database, "admin", partial(records.get, key=key_of(gone)))
        assert (len(looks), any(looks)) == (2, False)
        for file in registry.settings.data_dir.glob("*.sqlite3*"):
            assert NAME.encode() not in file.read_bytes(), file.name
            assert not (file.name.endswith("-wal") and file.stat().st_size)
        assert traces(registry, tmp_path) == {}
    assert not [*maintenance.check(registry.database)]


def test_a_duplicate_whose_former_survivor_was_erased_first(editor, admin):
    survivor, duplicate = editor.create("Mesa"), editor.create("Meza")
    editor.post(f"{ENTITIES}/{survivor}/merge", {"duplicate": duplicate})
    editor.post(f"{ENTITIES}/{duplicate}/unmerge")
    for identifier in (survivor, duplicate):
        editor.delete(f"{ENTITIES}/{identifier}")
        admin.delete(f"recycleBin/{identifier}")
    assert admin.get("recycleBin").json["total"] == 0


def test_notes_that_invert_its_name_or_quote_one_sentence(editor, admin, visitor):
    first = "Viveu escondido na quinta dos Olmos."
    erased = editor.create("Zeferino Quintanilha", history=f"{first} Morreu longe de casa.")
    address = f"{ENTITIES}/{editor.create('Mesa')}"
    editor.put(address, record("Junta"), note=f"Ver Quintanilha, Zeferino: {first}")
    editor.delete(f"{ENTITIES}/{erased}")
    admin.delete(f"recycleBin/{erased}")
    note = visitor.get(f"{address}/revisions/2").json["note"]
    assert (note[:4], "Zeferino" in note, "Olmos" in note) == ("Ver ", False, False)
