"""A finding aid and a chain of merges take few statements, however long they are."""

from itertools import pairwise

from fnaa.store import sql
from tests.clients import ENTITIES
from tests.holdings import creator, ead, unit
from tests.imports import load


def counted(monkeypatch):
    calls, execute = [], sql._execute
    monkeypatch.setattr(sql, "_execute", lambda *call: calls.append(call) or execute(*call))
    return calls


def test_a_finding_aid_reads_its_creators_in_batches(registry, visitor, monkeypatch):
    load(registry, ead("Fundo", *(unit(f"L{n}", more=creator(f"Autor {n}")) for n in range(40))))
    statements = counted(monkeypatch)
    text = visitor.get("/id/fnaa:e:1", format="ead").text
    assert len(statements) < 20
    assert all(f"Autor {n}<" in part for n, part in enumerate(text.split("<c ")[1:]))
    assert text.count("<origination") == 40


def test_the_end_of_a_chain_of_merges_is_found_at_once(editor, visitor, monkeypatch):
    chain = [editor.create(f"Mesa {n}") for n in range(12)]
    for duplicate, survivor in pairwise(chain):
        editor.post(f"{ENTITIES}/{survivor}/merge", {"duplicate": duplicate})
    statements = counted(monkeypatch)
    assert visitor.get(f"{ENTITIES}/{chain[0]}", 301).location.endswith(chain[-1])
    assert len(statements) < 8
