"""Reports on deep and wide trees, and the one rule of what fits under what."""

import csv
import io
from itertools import product

import pytest

from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.registry.paging import Window
from fnaa.registry.permissions import OPERATOR
from fnaa.search.query import Query, WithWarnings
from fnaa.store import sql
from tests.holdings import creator, ead, unit
from tests.imports import load

UNITS = "externalResources"


@pytest.fixture
def statements(monkeypatch):
    calls, execute = [], sql._execute
    monkeypatch.setattr(sql, "_execute", lambda *call: calls.append(call) or execute(*call))
    return calls


def inventory(client, top="fnaa:e:1"):
    text = client.get("reports/inventory", record=top, format="csv").data.decode("utf-8-sig")
    return [*csv.DictReader(io.StringIO(text))]


@pytest.mark.parametrize(
    "address",
    [
        "reports/inventory?record=fnaa:e:1&format=csv",
        "reports/inventory?record=fnaa:e:1&maximumRecords=1000",
        "/reports/inventory?record=fnaa:e:1",
    ],
)
def test_each_level_of_an_inventory_is_read_a_few_times(registry, visitor, statements, address):
    depth, below = 60, ""
    for level in range(depth):
        below = unit(
            f"Nível {level}", unit("Livro", dates=f"{1700 + level}", extent="1 livro"), below
        )
    load(registry, ead("Fundo", below))
    statements.clear()
    assert "60 livro" in visitor.get(address).text
    assert len(statements) < 4 * depth
    levels = [row for row in inventory(visitor) if row["title"].startswith("Nível")]
    assert [(row["extent"], row["dates"][-4:]) for row in levels] == [
        (f"{level + 1} livro", f"{1700 + level}") for level in reversed(range(depth))
    ]


def test_a_wide_inventory_is_read_in_batches(registry, visitor, statements):
    series = (
        unit(f"Série {n}", unit("Livro", dates="1800"), more=creator(f"Autor {n}"))
        for n in range(60)
    )
    load(registry, ead("Fundo", *series))
    statements.clear()
    rows = inventory(visitor)
    assert len(statements) < 25
    assert [(row["creators"], row["dates"]) for row in rows[1::2]] == [
        (f"Autor {n}", "1800") for n in range(60)
    ]


def test_a_unit_in_two_series_counts_once_above_them(editor, visitor):
    top, first, second, both = (editor.create(name, UNITS) for name in ("F", "A", "B", "AB"))
    book = editor.create("Livro", UNITS, extent="2 livros")
    hidden = editor.create("Reservado", UNITS, public=False, extent="5 livros", dates="1900")
    for part, whole in (
        *((first, top), (second, top), (both, first), (both, second)),
        *((book, both), (hidden, both)),
    ):
        editor.relate(part, "isPartOfResource", whole)
    assert [(r["extent"], r["dates"]) for r in inventory(visitor, top)] == [("2 livros", "")] * 5
    assert inventory(editor, top)[0]["extent"] == "7 livros"


def test_the_quality_list_and_each_records_report_agree(registry):
    levels, dates = ("fonds", "series", "item", "collection"), ("1700-1750", "1740-", "-1720", "")
    cases = [{"level": level, "dates": "1700"} for level in levels]
    cases += [{"level": "collection", "dates": text} for text in dates]
    pairs = (
        unit(f"Acima {n}", unit(f"Abaixo {n}", **part), **whole)
        for n, (whole, part) in enumerate(product(cases, cases))
    )
    load(registry, ead("Fundo", *pairs, level="collection"))

    def found(query):
        return registry.searching.page(OPERATOR, EXTERNAL_RESOURCES, query, Window(0, 500)).items

    warnings = {
        r.key: {w.code for w in registry.records.quality(OPERATOR, r.kind, r.identifier)}
        for r in found(Query())
    }
    assert all(w in warnings.values() for w in ({"impossibleLevel"}, {"datesOutsideParent"}, set()))
    assert {r.key for r in found(Query(WithWarnings()))} == {k for k in warnings if warnings[k]}
