import json
import random

import jsonschema
import pandas
import pytest
import reconciler
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT7

from tests.clients import ENTITIES, entries, record
from tests.imports import eac, load, results
from tests.portal.surfing import Surfer

CAMOES, POMBAL, BOARD, ELDER, YOUNGER, PAULO = (f"fnaa:p:{n}" for n in range(1, 7))
DANTAS, TOMBO = "fnaa:p:8", "fnaa:p:9"


@pytest.fixture
def people(registry):
    load(
        registry,
        [
            record(
                "Camões, Luís de, 1524-1580", entityType="person", otherIdentifiers="VIAF 34454091"
            ),
            record("Melo, Sebastião José de Carvalho e", otherFormsOfName="Pombal, 1.º Marquês de"),
            record("Direcção-Geral de Arquivos e Bibliotecas", entityType="corporateBody"),
            record("Silva, João da", datesOfExistence="1700-1760"),
            record("Silva, João da", datesOfExistence="1850-1910"),
            record("Nogueira, Paulo"),
            record("Segredo, Rui", public=False),
            record("Dantas, Júlio"),
            record("Portugal. Ministério da Cultura. Arquivo Nacional da Torre do Tombo"),
            record("Pedro IV, Rei de Portugal, 1798-1834"),
        ],
    )


CASES = [
    ({"name": "Luís de Camões"}, CAMOES, True),
    ({"name": "Luiz Vaz de Camoens", "dates": "1524"}, CAMOES, True),
    ({"name": "L. de Camões"}, CAMOES, False),
    ({"name": "Luís de Camões, 1901-1970"}, CAMOES, False),
    ({"name": "Luís de Camões", "entityType": "family"}, CAMOES, False),
    ({"name": "O poeta", "identifier": "viaf 34454091"}, CAMOES, True),
    ({"name": "Marquês de Pombal"}, POMBAL, True),
    ({"name": "D. Sebastião de Carvalho Mello"}, POMBAL, False),
    ({"name": "DGAB"}, BOARD, False),
    ({"name": "Júlio d'Antas"}, DANTAS, True),
    ({"name": "D. Pedro IV"}, "fnaa:p:10", True),
    ({"name": "ANTT"}, TOMBO, False),
    ({"name": "João da Silva"}, ELDER, False),
    ({"name": "João da Silva", "dates": "1850"}, YOUNGER, True),
    ({"name": "Paula Nogueira"}, PAULO, False),
    ({"name": "Rui Segredo"}, None, None),
]


def test_match(people, visitor):
    queries = [
        {**q, "identifier": [q["identifier"]]} if "identifier" in q else q for q, *_ in CASES
    ]
    batch = visitor.post(f"{ENTITIES}/match", {"queries": queries}).json["results"]
    for (query, expected, is_sure), in_batch in zip(CASES, batch, strict=True):
        found = visitor.get(f"{ENTITIES}/match", **query).json
        best = next(iter(found["candidates"]), {})
        assert (best.get("id"), best.get("match"), found) == (expected, is_sure, in_batch), query
    assert found["proposeUrl"].endswith("/new/producingEntities?name=Rui+Segredo")


def test_warnings_before_a_duplicate_is_made(app, registry, people, contributor, reviewer):
    contributor.post(f"proposals/{ENTITIES}", record("Luiz de Camões"), 201)
    assert reviewer.get("proposals/1").json["duplicates"] == [CAMOES]
    assert CAMOES in load(registry, record("Luiz de Camões"), dry_run=True)[0].warnings[0]
    surfer = Surfer(app, "editor").open("/new/producingEntities")
    assert (
        "may already have"
        in surfer.submit({"authorizedFormsOfName-9000-value": "Luiz de Camões"}).text
    )
    assert "was created" in surfer.submit().text


def test_the_queue_remembers(people, editor):
    def pairs():
        return [(p["first"], p["second"]) for p in editor.get("duplicates").json["records"]]

    assert pairs() == []
    new = editor.create("Luiz de Camoens")
    assert pairs() == [(CAMOES, new)]
    editor.post("duplicates/dismiss", {"first": new, "second": CAMOES})
    editor.change(new, status="final")
    assert pairs() == []


def test_merge_and_what_follows(registry, editor, contributor, reviewer, visitor):
    first, second = editor.create("Mesa"), editor.create("Tribunal")
    old = load(registry, eac("9", "Meza"))[0].identifier
    contributor.put(f"proposals/{ENTITIES}", editor.read(old) | {"places": entries("Lisboa")}, 201)
    address, body = f"{ENTITIES}/{first}/merge", {"duplicate": old}
    contributor.post(address, body, 403)
    preview = contributor.post(address, body, preview="true").json
    assert editor.post(address, body).json | {"modified": ""} == preview | {"modified": ""}
    editor.post(address, body, 409)
    contributor.post(f"proposals/{ENTITIES}/{second}/merge", {"duplicate": first}, 201)
    reviewer.post("proposals/2/accept")
    assert (
        visitor.get(f"{ENTITIES}/{old}", 301).headers["Location"].endswith(f"{ENTITIES}/{second}")
    )
    reviewer.post("proposals/1/accept")
    assert results(load(registry, eac("9", "Meza")) + load(registry, eac("9", "Meza Nova"))) == [
        "unchanged",
        "updated",
    ]
    stored = editor.read(second)
    assert (stored["places"], stored["otherFormsOfName"]) == (
        entries("Lisboa"),
        entries("Mesa", "Meza Nova"),
    )
    assert visitor.names() == ["Tribunal"]
    editor.post(f"{ENTITIES}/{old}/unmerge", status=409)


@pytest.mark.parametrize("seed", range(8))
def test_merge_then_undo_restores_everything(editor, seed):
    chance = random.Random(seed)
    made = [
        editor.create(
            f"Nome {n % 3}",
            places=entries(*chance.sample("ABC", 2)),
            status=chance.choice(["draft", "final"]),
        )
        for n in range(4)
    ]
    for _ in range(16):
        link = dict(zip(("domain", "range"), chance.sample(made, 2), strict=True))
        link["attributes"] = {
            "description": chance.choice("xyz"),
            "dates": chance.choice(["1800", "1900"]),
        }
        editor.send(
            "POST",
            "relationships",
            link | {"type": chance.choice(["isAssociatedWith", "isSuccessorOf"])},
        )

    def everything():
        found = editor.get("records").json["records"] + editor.get("relationships").json["records"]
        return [document | {"revision": 0, "modified": ""} for document in found]

    before = everything()
    editor.post(f"{ENTITIES}/{made[0]}/merge", {"duplicate": made[1]})
    facts = [
        (
            d["type"],
            d["attributes"]["dates"],
            *(sorted if d["type"] == "isAssociatedWith" else list)((d["domain"], d["range"])),
        )
        for d in everything()[3:]
    ]
    assert len(set(facts)) == len(facts)
    assert all(made[1] not in fact and fact[2] != fact[3] for fact in facts)
    editor.post(f"{ENTITIES}/{made[1]}/unmerge")
    assert everything() == before


def test_merging_in_the_portal(app, editor):
    editor.create("Mesa")
    editor.create("Meza")
    surfer = Surfer(app, "editor").open("/admin/duplicates")
    surfer.open(surfer.page.xpath("//a[.='Compare']/@href")[0]).submit()
    assert editor.names() == ["Mesa"]
    surfer.open("/id/fnaa:p:1/merge").submit()
    assert editor.names() == ["Mesa", "Meza"]


def test_reconciliation_replies_validate(shared, people, visitor):
    schemas = {
        f.stem: json.loads(f.read_text())
        for f in shared.glob("standards/reconciliation-0.2/schemas/*.json")
    }
    known = Registry(
        retrieve=lambda uri: Resource.from_contents(
            schemas[uri.rpartition("/")[2].removesuffix(".json")], DRAFT7
        )
    )
    query = {
        "query": "João Silva",
        "type": "producingEntities",
        "properties": [{"pid": "datesOfExistence", "v": 1850}],
    }
    extend = {"ids": [CAMOES, "fnaa:p:7"], "properties": [{"id": "entityType"}]}
    replies = {
        "manifest": visitor.get("/reconcile"),
        "reconciliation-result-batch": visitor.get("/reconcile", queries=json.dumps({"q": query})),
        "data-extension-response": visitor.get("/reconcile", extend=json.dumps(extend)),
        "data-extension-property-proposal": visitor.get("/reconcile/properties", type="person"),
        "suggest-entities-response": visitor.get("/reconcile/suggest/entity", prefix="cam"),
        "suggest-types-response": visitor.get("/reconcile/suggest/type", prefix="pers"),
        "suggest-properties-response": visitor.get("/reconcile/suggest/property", prefix="date"),
    }
    for name, reply in replies.items():
        jsonschema.Draft7Validator(schemas[name], registry=known).validate(reply.json)
    assert replies["reconciliation-result-batch"].json["q"]["result"][0]["id"] == YOUNGER
    assert replies["data-extension-response"].json["rows"] == {
        CAMOES: {"entityType": [{"str": "person"}]},
        "fnaa:p:7": {"entityType": []},
    }


def test_a_real_reconciliation_client(people, server, visitor):
    names = pandas.Series(["Luís de Camões", "Marquês de Pombal"])
    found = reconciler.reconcile(
        names, type_id=ENTITIES, reconciliation_endpoint=f"{server}/reconcile"
    )
    assert list(found["id"]) == [CAMOES, POMBAL]
    assert "Camões" in visitor.get("/reconcile/preview", id=CAMOES).text
    visitor.get("/reconcile", 400, queries="[1]")


@pytest.mark.parametrize("dates_apart", [True, False])
def test_the_year_finds_initials_among_many_fuller_names(registry, visitor, dates_apart):
    def person(name, born):
        dates = f"{born}-{born + 60}"
        return record(name, datesOfExistence=dates) if dates_apart else record(f"{name}, {dates}")

    load(
        registry,
        [
            *(person("Silva, José Augusto", 1300 + n) for n in range(400)),
            person("Silva, J. A.", 1760),
        ],
    )
    found = visitor.get(f"{ENTITIES}/match", name="José Augusto da Silva", dates="1760").json
    assert found["candidates"][0]["id"] == "fnaa:p:401"


@pytest.mark.parametrize("start", ["", "proposals/"])
@pytest.mark.parametrize("condition", [{"If-Match": '"2"'}, {"If-None-Match": "*"}])
def test_a_merge_honours_its_preconditions(editor, start, condition):
    address = f"{start}{ENTITIES}/{editor.create('Mesa')}/merge"
    body = {"duplicate": editor.create("Meza")}
    editor.post(address, body, 412, headers=condition)
    editor.post(address, body, headers={"If-Match": '"1"'})


def test_a_long_number_under_another_name_is_a_candidate_but_never_sure(editor):
    isni = "0000 0001 2126 8138"
    person = editor.create("Pessoa, Fernando", otherIdentifiers=isni)
    [found] = editor.get(f"{ENTITIES}/match", name="Álvaro de Campos", identifier=isni).json[
        "candidates"
    ]
    assert (found["id"], found["match"]) == (person, False)
