"""One of every kind of page, on the sample records."""

from tests.clients import ENTITIES, entries

PUBLIC = [
    "/",
    "/search?q=junta+comercio",
    "/search?q=camoenz+luiz",
    "/search/advanced?term0=Souza&relation0=%3D%2Fphonetic&from=1500",
    "/browse?letter=c",
    "/directory",
    "/id/{junta}",
    "/id/{archive}",
    "/id/fnaa:f:1",
    "/id/fnaa:h:1",
    "/id/fnaa:e:1",
    "/id/{junta}/relationships",
    "/tree/functions",
    "/tree/externalResources",
    "/id/fnaa:f:1/parts",
    "/reports/producers",
    "/reports/guide?record={archive}",
    "/reports/inventory?record=fnaa:e:1",
    "/id/{junta}/history?from=1&to=2",
    "/account/sign-in",
    "/account/register",
    "/account/reset?token=x",
]
MANAGED = [
    "/new/producingEntities?name=Nova",
    "/id/{junta}/edit",
    "/id/{junta}/remove",
    "/id/{junta}/relate",
    "/id/{junta}/relate?as=isSubordinateOf+range",
    "/id/{junta}/relate/{link}",
    "/proposals",
    "/proposals/1",
    "/account",
    "/imports",
    "/admin/duplicates",
    "/id/{junta}/merge",
    "/id/{junta}/merge?duplicate=fnaa:p:2",
    "/imports/2",
    "/admin/quality",
    "/admin/names",
    "/admin/recycle-bin",
    "/admin/users",
    "/admin/users/editor",
    "/admin/groups",
    "/admin/groups/editors",
    "/admin/types",
    "/admin/types/edit?name=performs",
    "/admin/audit",
    "/admin/institutions",
    "/id/{archive}/institution",
    "/id/{archive}/institution/changes",
    "/join",
    "/join?q=arquivo",
    "/admin/access-requests",
    "/maintainers/change?record={junta}",
    "/admin/harvests",
    "/admin/harvests/edit",
    "/news",
    "/news/watches",
]


def prepare(editor, contributor):
    """Gives each page something to show, and returns the addresses."""
    junta = editor.get(ENTITIES, query='name = "real junta comercio"').json["records"][0]
    identifier = junta["authorityRecordIdentifier"]
    history = junta["history"][0]["value"]
    proposed = {
        "history": entries(history.replace(" e ", " e também ", 1)),
        "places": entries("Porto"),
    }
    contributor.put(f"proposals/{ENTITIES}", junta | proposed, 201, note="Segundo o alvará")
    editor.change(identifier, places=entries("Lisboa, Praça do Comércio"))
    editor.delete(f"{ENTITIES}/{editor.create('Registo por engano')}")
    editor.create("Registo incompleto", datesOfExistence="há muito")
    editor.post("imports", "Nome;Datas;Cor\nMesa;31/02/1900;azul", name="mesas.csv")
    values = {
        "junta": identifier,
        "archive": editor.get(ENTITIES, q="torre tombo").json["records"][0][
            "authorityRecordIdentifier"
        ],
        "link": editor.get("relationships", record=identifier).json["records"][0]["identifier"],
    }
    return [[address.format(**values) for address in group] for group in (PUBLIC, MANAGED)]
