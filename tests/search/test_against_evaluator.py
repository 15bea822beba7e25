"""Random queries give what a plain evaluator in memory gives, in one order on both databases."""

import random
from fnmatch import fnmatchcase

import pytest
from rapidfuzz.distance import OSA

from fnaa.model.sounds import sound_alike
from fnaa.model.words import fold
from fnaa.registry import Registry
from fnaa.registry.paging import Window
from fnaa.registry.permissions import OPERATOR
from fnaa.search import cql
from tests.clients import entries, record
from tests.imports import load

WORDS = [
    "Sousa",
    "Souza",
    "Luís",
    "Luiz",
    "Silva",
    "Sylveira",
    "Évora",
    "Maria",
    "Mário",
    "Sá",
    "Ōta",
]
FIELDS = {
    "name": ("authorizedFormsOfName", "otherFormsOfName"),
    "otherName": ("otherFormsOfName",),
    "history": ("history",),
    "cql.serverChoice": ("authorizedFormsOfName", "otherFormsOfName", "history"),
}
DATES = {
    "within": lambda a, b, x, y: x <= a and b <= y,
    "within/partial": lambda a, b, x, y: a <= y and x <= b,
    "encloses": lambda a, b, x, y: a <= x and y <= b,
    "<": lambda a, b, x, y: b < x,
    ">=": lambda a, b, x, y: a >= x,
}
SAME = {
    "": lambda typed, word: fnmatchcase(word, typed),
    "/phonetic": sound_alike,
    "/fuzzy": lambda typed, word: OSA.distance(typed, word) <= (len(typed) > 2) + (len(typed) > 5),
}


def random_record(chance):
    def phrases(count):
        return entries(
            *(" ".join(chance.choices(WORDS, k=chance.randint(1, 3))) for _ in range(count))
        )

    start = chance.randint(1700, 1720)
    return record(
        phrases(1)[0]["value"],
        public=chance.random() < 0.9,
        otherFormsOfName=phrases(chance.randint(0, 2)),
        history=phrases(chance.randint(0, 2)),
        datesOfExistence=entries(f"{start}-{start + chance.randint(0, 9)}")[: chance.randint(0, 1)],
    )


def word_clause(chance):
    index, relation = chance.choice([*FIELDS]), chance.choice(["=", "any", "adj", "=="])
    modifier = chance.choice(["", "", *SAME])
    typed = [fold(word) for word in chance.choices(WORDS, k=chance.randint(1, 2))]
    if not modifier and chance.random() < 0.4:
        typed[0] = chance.choice([typed[0][:2] + "*", "*" + typed[0][-2:], "?" + typed[0][1:]])
    same = SAME[modifier]

    def holds(document):
        texts = [fold(e["value"]).split() for name in FIELDS[index] for e in document[name]]
        if relation in ("adj", "=="):
            size = len(typed)
            runs = (
                texts
                if relation == "=="
                else [t[n : n + size] for t in texts for n in range(len(t))]
            )
            return any(len(run) == size and all(map(same, typed, run)) for run in runs)
        if "ame" not in index:
            texts = [[word for text in texts for word in text]]
        quantifier = any if relation == "any" else all
        return any(quantifier(any(same(t, word) for word in text) for t in typed) for text in texts)

    return f'{index} {relation}{modifier} "{" ".join(typed)}"', holds


def date_clause(chance):
    relation, first = chance.choice([*DATES]), chance.randint(1700, 1725)
    last = first + chance.randint(0, 8)

    def holds(document):
        spans = [map(int, entry["value"].split("-")) for entry in document["datesOfExistence"]]
        return any(DATES[relation](*span, first, last) for span in spans)

    return f'date {relation} "{first} {last}"', holds


def random_query(chance, depth=0):
    if depth == 3 or chance.random() < 0.5:
        return (word_clause if chance.random() < 0.8 else date_clause)(chance)
    (left, first), (right, second) = (random_query(chance, depth + 1) for _ in range(2))
    operator = chance.choice(["and", "or", "not"])
    holds = {
        "and": lambda d: first(d) and second(d),
        "or": lambda d: first(d) or second(d),
        "not": lambda d: first(d) and not second(d),
    }
    return f"({left}) {operator} ({right})", holds[operator]


@pytest.mark.parametrize("engines", [["sqlite"], ["sqlite", "postgresql"]], ids=" and ".join)
def test_random_queries(databases, engines):
    chance = random.Random(len(engines))
    documents = [random_record(chance) for _ in range(150)]
    registries = [Registry(databases.fresh(engine)) for engine in engines]
    for registry in registries:
        load(registry, documents)
    for _ in range(400):
        text, holds = random_query(chance)
        query = cql.parse(
            text, chance.choice([None, None, "date/descending", "name/descending date"])
        )
        expected = {
            f"fnaa:p:{n}" for n, d in enumerate(documents, 1) if d["publicEntity"] and holds(d)
        }
        orders = set()
        for registry in registries:
            pages = [
                registry.searching.page(OPERATOR, None, query, w)
                for w in (Window(0, 7), Window(7, 200))
            ]
            orders.add(order := tuple(hit.identifier for page in pages for hit in page.items))
            assert (set(order), len(order), pages[0].total) == (expected, *[len(expected)] * 2), (
                text
            )
        assert len(orders) == 1, text
    for registry in registries:
        registry.close()
