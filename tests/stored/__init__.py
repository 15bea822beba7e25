"""A small registry and its backup for each released format, which every later release must open.

`python -m tests.stored` writes those of a new format. Earlier ones are never written again.
"""

import json
from pathlib import Path

from tests.clients import ENTITIES, Client, entries, record
from tests.holdings import NOTARY
from tests.imports import eac, load, relation

FOLDERS = sorted(Path(__file__).parent.glob("[0-9]*"))

READ = [
    "records?x-include=private",
    "records?query=name=mesa",
    "records?query=name=/phonetic+meza",
    "relationships",
    "relationshipTypes/isSuccessorOf",
    "recycleBin",
    f"{ENTITIES}/fnaa:p:1/revisions",
    "externalResources/fnaa:e:1/tree",
    "proposals/1",
    "imports/1",
    "users",
    "changes",
]


def fill(app):
    """Something of every sort that a registry keeps."""
    admin = Client(app, "admin")
    board = admin.create("Mesa da Consciência & Ordens", datesOfExistence="1532-1833")
    admin.relate(board, "isSuccessorOf", admin.create("Σύλλογος", public=False), dates="1532")
    admin.change(board, history=entries("Linha um\r\nlinha\tdois \\ três"))
    admin.post(f"{ENTITIES}/{board}/merge", {"duplicate": admin.create("Meza da Consciencia")})
    admin.delete(f"{ENTITIES}/{admin.create('Removido')}")
    admin.delete(f"{ENTITIES}/{(erased := admin.create('Apagado'))}")
    admin.delete(f"recycleBin/{erased}")
    admin.create("Fiscalizar", "functions")
    admin.create("Cartório", "culturalHeritageRecords")
    Client(app, "contributor").post(f"proposals/{ENTITIES}", record("Proposto"), 201)
    admin.post("tokens", {"name": "portal"}, 201)
    admin.post("imports", "Nome;Datas\nJunta;1755", name="juntas.csv")
    admin.post("duplicates/dismiss", {"first": board, "second": "fnaa:p:2"})
    notary = eac("PT-NOT-0007", "Vaz, Bento", relations=relation("family", "9", "Vaz, Ana"))
    load(app.extensions["fnaa"], notary, NOTARY)


def replies(app):
    return {address: Client(app, "admin").get(address).json for address in READ}


def assert_as_before(app, folder):
    assert _holds(replies(app), json.loads((folder / "replies.json").read_text()))
    assert {outcome.result for outcome in load(app.extensions["fnaa"], NOTARY)} == {"unchanged"}
    Client(app, "reviewer").post("proposals/1/accept")
    Client(app, "editor").post(f"{ENTITIES}/fnaa:p:3/unmerge")
    assert Client(app, "admin").post("imports/1/load").json["counts"]["created"] == 1
    Client(app, "admin").post("imports/2/undo")
    app.extensions["fnaa"].uploads.worker.work()
    undone = Client(app, "admin").get("imports/2").json
    assert (undone["state"], undone["counts"]["refused"]) == ("undone", 0)
    assert Client(app, "admin").names(kind="externalResources") == []


def _holds(now, before):
    """A later release may add members to a reply, and change none."""
    if isinstance(before, dict):
        return all(_holds(now[name], value) for name, value in before.items())
    if isinstance(before, list):
        return all(_holds(*pair) for pair in zip(now, before, strict=True))
    assert now == before
    return True
