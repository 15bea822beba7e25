"""The main pages take a fixed number of statements, however much they show."""

import pytest

from fnaa.store import sql
from tests.clients import ENTITIES, record
from tests.holdings import creator, ead, unit
from tests.imports import load

STATEMENTS = {
    "/": 11,
    "/search?q=nome": 6,
    "/browse?letter=n": 5,
    "/id/fnaa:p:1": 12,
    "/id/fnaa:e:1": 24,
    "/tree/externalResources": 4,
    f"{ENTITIES}/search?query=name=nome": 8,
    f"{ENTITIES}?query=nome": 5,
    f"{ENTITIES}/fnaa:p:1": 2,
    "relationships/domain/fnaa:p:1": 8,
    "changes": 3,
    "/oai?verb=ListRecords&metadataPrefix=oai_dc": 4,
}


@pytest.mark.parametrize("size", [120, 250])
def test_statements(registry, visitor, monkeypatch, size):
    load(registry, [record(f"Nome {n:03}", otherIdentifiers=f"PT-NOME-{n}") for n in range(size)])
    parts = (
        unit(f"Livro {n}", dates="1800", more=creator("Nome", "PT-NOME-0")) for n in range(size)
    )
    load(registry, ead("Fundo", *parts))
    visitor.get("/")
    statements, execute = [], sql._execute
    monkeypatch.setattr(sql, "_execute", lambda *call: statements.append(call) or execute(*call))
    counts = {}
    for address in STATEMENTS:
        statements.clear()
        visitor.get(address, headers={"Accept": "text/html,*/*;q=0.8"})
        counts[address] = len(statements)
    assert counts == STATEMENTS
