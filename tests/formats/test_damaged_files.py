"""However a file is damaged, its reader gives records or a reason, and the import goes on."""

import json
import random
import re

import pytest

from fnaa.formats.ardi.writing import to_xml
from fnaa.formats.reading import ReadOptions
from fnaa.registry.importing.candidates import Candidate, prepared_items
from fnaa.registry.importing.report import Outcome
from tests.clients import ENTITIES, record
from tests.holdings import CLAV, NOTARY, mets
from tests.imports import eac, relation, source

RECORD = record("Mesa", datesOfExistence="1532-1833", entityType="corporateBody")
DATES = "<existDates><date standardDate='1532-01-01'>1532</date></existDates>"
FILES = {
    "xml": f"<records>{to_xml(ENTITIES, RECORD) * 2}</records>",
    "json": json.dumps([RECORD, {"type": "performs", "domain": "a", "range": "b"}]),
    "table": 'Nome;Datas;history;history.language\nMesa;1532-1833;"a|b";por|eng\nPaço;séc. XV;;\n',
    "eac-cpf": eac("1", "Mesa", description=DATES, relations=relation("family", "2", "Junta")),
    "ead": NOTARY,
    "mets": mets("<c1>PT</c1><c2>Fundo</c2>"),
    "clav": json.dumps(CLAV[0] + CLAV[2] + CLAV[3]),
    "clav entities": json.dumps(CLAV[1]),
}
PIECES = [
    '""',
    "null",
    "[]",
    "{}",
    "[[1]]",
    "-1",
    "1e999",
    "",
    " ",
    "\\",
    "|",
    ";",
    "\n",
    "\0",
    "²",
    "0000",
]
# Whole values and elements, so that most results still parse, and then single characters.
TARGETS = [r'"[^"]*"', r"(?<=>)[^<]+", r"<(\w+)[^>]*>[^<]*</\1>", r"\[[^][]*\]", r"\w+", r"."]


def damaged(text, chance):
    for _ in range(chance.randint(1, 3)):
        if found := list(re.finditer(chance.choice(TARGETS), text)):
            start, end = chance.choice(found).span()
            piece = chance.choice([*PIECES, chance.choice(found)[0], text[start:end] * 2])
            text = text[:start] + piece + text[end:]
    return text


@pytest.mark.parametrize("name", FILES)
def test_records_or_a_reason(name):
    chance, loaded = random.Random(name), 0
    for _ in range(1000):
        file = source(damaged(FILES[name], chance))
        *items, _ = prepared_items([file], ReadOptions(), private=False)
        assert items
        assert all(item.reason for item in items if isinstance(item, Outcome))
        loaded += any(isinstance(item, Candidate) for item in items)
    assert 100 < loaded < 1000
