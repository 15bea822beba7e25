import io
import zipfile

import requests

from fnaa.formats import sources
from tests import running
from tests.clients import ENTITIES, entries, record
from tests.databases import PASSWORD
from tests.imports import eac, load, relation, results
from tests.portal.surfing import Surfer

TABLE = "Quem;Datas;Id\nMesa;1532-1833;A1\n;1900;A2\nJunta;31/02/1900;A3\n"
PARENT = eac("1", "Erário", relations=relation("hierarchical-child", "2", "Contadoria"))
CHILD = eac("2", "Contadoria", relations=relation("hierarchical-parent", "1", "Erário"))
PRIVATE = {"x-include": "private"}


def zipped(*texts):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for number, text in enumerate(texts):
            archive.writestr(f"{number}.xml", text)
    return file.getvalue()


def test_upload_map_preview_load_and_undo(editor, contributor):
    first = editor.post("imports", TABLE, 202, name="mesas.csv").json
    assert [column["element"] for column in first["columns"]] == [
        None,
        "datesOfExistence",
        "otherIdentifiers",
    ]
    preview = editor.post("imports/1/preview", map="Quem=name").json
    assert (preview["state"], preview["counts"]["created"], editor.names()) == ("previewed", 2, [])
    faults = editor.get("imports/1/items", result="faults").json["records"]
    assert [(item["line"], item["result"]) for item in faults] == [(3, "refused"), (4, "created")]
    contributor.get("imports/1", 404)
    editor.post("imports/1/undo", status=409)
    editor.post("imports/1/load")
    editor.change("fnaa:p:2", status="final")
    undone = editor.post("imports/1/undo").json
    assert (undone["state"], undone["counts"]["refused"], editor.names()) == (
        "undone",
        1,
        ["Junta"],
    )


def test_undoing_restores_records_and_relationships_and_allows_a_new_import(registry, admin):
    load(registry, PARENT)
    changed = PARENT.replace(">Erário<", ">Real Erário<")
    admin.post("imports", zipped(changed, CHILD), name="two.zip", task="load")
    admin.post("imports/2/undo")
    [link] = admin.get("relationships").json["records"]
    assert (admin.names(), "domain" in link, link["domainName"]) == (
        ["Erário"],
        False,
        "Contadoria",
    )
    assert results(load(registry, changed, CHILD)) == ["updated", "created"]
    assert [link["domain"] for link in admin.get("relationships").json["records"]] == ["fnaa:p:3"]


def test_permissions_hold_for_each_record(admin, reader, contributor):
    mixed = [record("Mesa"), record("Licenciar", functionType="task")]
    reader.post("imports", mixed, 403)
    assert contributor.post("imports", mixed, task="load").json["counts"]["refused"] == 2
    admin.put("users/reader", {"permissions": ["imports.create", "functions.create"]})
    reader.post("imports", mixed, task="load")
    assert admin.names() == ["Licenciar"]


def test_a_batch_of_proposals_is_accepted_together(registry, contributor, reviewer):
    for expected in ("created", "unchanged"):
        batch = contributor.post(
            "imports", zipped(PARENT, CHILD), name="two.zip", task="propose"
        ).json
        assert batch["counts"][expected] == 2
    assert (reviewer.names(**PRIVATE), reviewer.get("proposals", batch=1).json["total"]) == ([], 2)
    assert reviewer.get("proposals/1").json["relations"][0]["name"] == "Contadoria"
    contributor.post("imports/1/accept", status=403)
    assert reviewer.post("imports/1/accept").json["counts"]["created"] == 2
    [link] = reviewer.get("relationships").json["records"]
    assert (link["domain"], link["range"]) == ("fnaa:p:2", "fnaa:p:1")
    assert results(load(registry, PARENT, CHILD)) == ["unchanged"] * 2


def test_atom_tables_join_by_name(registry, editor):
    aliases = "parentAuthorizedFormOfName,alternateForm,formType\nMesa,MCO,other\nNinguém,X,other"
    links = "subjectAuthorizedFormOfName,relationType,objectAuthorizedFormOfName,startDate"
    links += "\nMesa,controls,Junta,1700"
    files = aliases, links, "authorizedFormOfName,descriptionIdentifier\nMesa,1\nJunta,2"
    assert results(load(registry, *files)) == ["created", "created", "refused", "created"]
    assert results(load(registry, *files)) == ["unchanged"] * 2 + ["refused", "unchanged"]
    assert editor.read("fnaa:p:1")["otherFormsOfName"] == entries("MCO")
    [link] = editor.get("relationships/domain/fnaa:p:2").json["records"]
    assert (link["type"], link["attributes"]) == ("isSubordinateOf", {"dates": "1700 –"})


def test_a_zip_that_unpacks_too_large_is_refused(editor, monkeypatch):
    monkeypatch.setattr(sources, "UNPACKED_LIMIT", 100)
    editor.post("imports", zipped(PARENT), name="a.zip")
    assert "limit is 100" in editor.get("imports/1/items").json["records"][0]["reason"]


def test_a_long_import_survives_a_restart(settings, editor):
    table = "Name,Id,History\n" + "".join(
        f"Nome {n},{n},Uma história comprida\n" for n in range(12_000)
    )

    def state():
        return editor.get("imports/1").json

    with running.server(settings) as server:
        sent = requests.post(
            f"{server.url}/core/rest/imports?task=load",
            files={"file": ("a.csv", table)},
            auth=("editor", PASSWORD),
        )
        assert sent.status_code == 202
        running.wait_until(lambda: state()["counts"])
        server.kill()
    assert (state()["state"], 0 < state()["counts"]["created"] < 12_000) == ("running", True)
    with running.server(settings):
        running.wait_until(lambda: state()["state"] == "loaded", 120)
    assert state()["counts"]["created"] == editor.get(ENTITIES).json["total"] == 12_000


def test_in_the_portal(app, editor):
    surfer = (
        Surfer(app, "editor")
        .open("/imports")
        .submit(file=(io.BytesIO(TABLE.encode()), "C:\\x\\mesas.csv"))
    )
    assert "No column holds the name" in surfer.text
    surfer.submit({"column-0": "authorizedFormsOfName"}, task="preview").submit(
        type="corporateBody", task="load"
    )
    assert editor.names("entityType = corporateBody") == ["Junta", "Mesa"]
    assert surfer.http.get("/imports/templates/functions.xlsx").data.startswith(b"PK")
