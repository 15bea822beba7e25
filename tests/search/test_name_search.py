"""The catalogue's short way gives what the general search gives, as records change."""

import random

from fnaa.model.kinds import KINDS
from fnaa.search import cql, name_search
from fnaa.search.hits import Search
from fnaa.store.visibility import PUBLIC
from tests.clients import ENTITIES, entries, record
from tests.imports import load

WORDS = [
    "Sousa",
    "Sousela",
    "Sou",
    "Sá",
    "Luís",
    "de",
    "Ōta",
    "1755",
    "17",
    "Ψυχή",
    "Silva",
    "Silvaa",
    "z",
]


def test_the_same_hits_in_the_same_order(registry, editor):
    chance = random.Random(1)

    def name():
        return " ".join(chance.choices(WORDS, k=chance.randint(1, 4)))

    def term(count):
        words = (
            word[: chance.randint(2, 5)] + "*" if chance.random() < 0.3 else word
            for word in chance.choices(WORDS, k=count)
        )
        return f'name = "{" ".join(words)}"'

    load(
        registry,
        [
            record(name(), chance.random() < 0.9, otherFormsOfName=entries(name()))
            for _ in range(1500)
        ],
    )
    for kind in [*KINDS] * 5:
        editor.create(name(), kind)
    for number in range(1, 300):
        identifier = f"fnaa:p:{number}"
        if number % 3 == 0:
            editor.delete(f"{ENTITIES}/{identifier}")
        elif number % 3 == 1:
            editor.change(identifier, **record(name(), chance.random() < 0.5))
        text = chance.choice([term(1), term(2), f"{term(1)} and {term(1)}"])
        query, viewer = cql.parse(text), PUBLIC.only(chance.choice([None, ENTITIES]))
        window = chance.choice([(0, 10), (0, 0), (10, 10), (95, 50)])
        with registry.database.reading() as connection:
            expected = tuple(Search(connection, viewer, query).page(*window))
            assert name_search.page(connection, viewer, query, *window) == expected, text
        assert cql.parse(f"({text})") == query
