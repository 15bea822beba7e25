"""Similar spellings, plain words, facets and completion."""

import csv

import pytest

from tests.clients import record
from tests.imports import load

LUIS, MANUEL, SOUZA, MARIO, ARQUIVO = (
    "Sousa, Luís de, 1555-1632",
    "Abreu e Sousa, Manuel Luís",
    "Souza, Luiz",
    "Sousa, Mário",
    "Arquivo da Pharmacia",
)


@pytest.fixture
def catalogue(registry, visitor):
    records = [
        record(LUIS, entityType="person", datesOfExistence="1555-1632"),
        record(MANUEL, entityType="person", datesOfExistence="1701-", otherIdentifiers="PT/AB/12"),
        record(SOUZA),
        record(MARIO, entityType="person"),
        record(
            ARQUIVO,
            history="Criado por Luís de Sousa.",
            holdingEntity={},
            entityType="corporateBody",
        ),
        record("Segredo, Luís", public=False),
        record("Licenciamento", functionType="activity"),
    ]
    load(registry, records)
    return visitor


HITS = {
    'nome =/phonetic "Luiz de Souza"': [SOUZA, LUIS, MANUEL],
    'nome =/phonetic "Luís dos Sousa"': [LUIS, MANUEL, SOUZA],
    'nome =/phonetic "Maria Sousa"': [],
    'nome =/phonetic "archivo farmácia"': [ARQUIVO],
    'nome ==/phonetic "Souza, Luiz da"': [SOUZA, LUIS],
    'nome adj/phonetic "Abreo Souza"': [MANUEL],
    "history =/phonetic Souza": [ARQUIVO],
    'nome =/fuzzy "Suosa Lusi"': [LUIS, MANUEL],
    "nome =/fuzzy Souza": [SOUZA, MANUEL, LUIS, MARIO],
    "nome =/fuzzy Sxxsa": [],
    "nome =/fuzzy Lisenciamneto": ["Licenciamento"],
    "nome =/fuzzy 1556": [],
    "nome =/fuzzy Farmasea": [],
    "nome =/phonetic Farmasta": [],
    "nome =/fuzzy/phonetic Farmasta": [ARQUIVO],
}


def test_hits_nearest_first(catalogue):
    assert {query: catalogue.names(query) for query in HITS} == HITS


def test_a_new_word_is_found_at_once(catalogue, editor):
    assert catalogue.names("name =/fuzzy Zebedeo") == []
    editor.create("Zebedeu")
    assert catalogue.names("name =/fuzzy Zebedeo") == ["Zebedeu"]


def test_the_labelled_spellings(shared, registry, visitor):
    with (shared / "cases/spellings.tsv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader((line for line in file if line[0] != "#"), delimiter="\t"))
    load(registry, [record(case["other"]) for case in cases])
    wrong = [
        c
        for c in cases
        if (c["other"] in visitor.names(f"name =/phonetic {c['word']}")) != (c["match"] == "yes")
    ]
    assert wrong == []


def test_plain_words(catalogue):
    assert catalogue.names(q="luís de sousa") == [LUIS, MANUEL, ARQUIVO]
    assert catalogue.names(q='"Luís de Sousa"') == [ARQUIVO]
    assert catalogue.names(q="pt/ab/12") == [MANUEL]
    assert catalogue.names(q="fnaa:p:3") == [SOUZA]
    assert catalogue.names(q="pharm*") == [ARQUIVO]
    assert catalogue.names(q="farmacia", similar="true") == [ARQUIVO]
    for text in (
        '("',
        "and or",
        "a\x00b",
        "\\",
        "^",
        "x " * 3000,
        "=/<>",
        " ".join(f"zq{'b' * n}" for n in range(40)),
    ):
        assert catalogue.names(q=text) == catalogue.names(q=text, similar="true") == []


def test_facets_count_what_they_narrow_to(catalogue):
    facets = catalogue.get("records", q="luis").json["facets"]
    counts = {name: {f["value"]: f["count"] for f in values} for name, values in facets.items()}
    assert counts == {
        "kind": {"producingEntities": 3},
        "entityType": {"corporateBody": 1, "person": 2},
        "role": {"producing": 3, "holding": 1},
        "century": {"16": 1, "17": 1, "18": 1},
    }
    for name, values in counts.items():
        for value, count in values.items():
            assert catalogue.get("records", q="luis", **{name: value}).json["total"] == count


def test_completion_and_did_you_mean_show_nothing_private(catalogue):
    def completed(text):
        return [item["name"] for item in catalogue.get("suggest", q=text).json["records"]]

    assert completed("sousa") == [LUIS, MARIO, MANUEL]
    assert completed("luís de sou") == [MANUEL, LUIS]
    assert completed("segre") == completed("") == []
    assert catalogue.get("records", q="manoel abrue").json["didYouMean"] == "Manuel Abreu"
    assert catalogue.get("records", q="segrdo").json["didYouMean"] is None


def test_did_you_mean_ignores_internal_notes(editor, visitor):
    editor.create("Confraria", internalNotes="Rever com Bartolomeu.")
    for client in (visitor, editor):
        assert client.get("records", q="confaria").json["didYouMean"] == "Confraria"
        page = client.get("records", q="bartolomeo", **{"x-include": "private"}).json
        assert (page["total"], page["didYouMean"]) == (0, None)
