"""What a caller gets from matching depends only on the records that they see."""

import json

import pytest

from fnaa.registry import duplicate_scan
from fnaa.search import matching, shortlist
from tests.clients import ENTITIES, Client, entries, record
from tests.imports import load

PUBLIC = [
    record("Telles, Rui Gama", datesOfExistence="1750"),
    record("Teles, Rui da Gama Lobo", datesOfExistence="1750"),
    record("Junta Geral do Comércio", otherIdentifiers="PT-JGC-0001"),
    record("Antas, Inês de"),
]
PRIVATE = [
    *(record("Rui Gama Teles", False, datesOfExistence="1750") for _ in range(8)),
    *(
        record(f"Junta Geral Central {n}", False, otherIdentifiers=entries(f"J{n}", "PT-JGC-0001"))
        for n in range(45)
    ),
    *(record(f"Rui T{v}l{w}{s}", False) for v in "aeiou" for w in "aeiou" for s in ("s", "z")),
    record("Inês Dantas", False),
    record("Gamma Lobbo Tellez", False),
]
QUERIES = [
    {"name": "Rui Teles"},
    {"name": "R. Tellez", "dates": "1750"},
    {"name": "Rui Gamma Lobbo"},
    {"name": "Inês d'Antas Vaz"},
    {"name": "JGC"},
    {"name": "A Junta", "identifier": ["PT-JGC-0001"]},
]


def replies(app, registry):
    """With names in place of identifiers, which private records use up."""
    app.extensions["fnaa"] = registry
    client = Client(app, "contributor")
    batch = json.dumps({str(n): {"query": query["name"]} for n, query in enumerate(QUERIES)})
    text = (
        client.post(f"{ENTITIES}/match", {"queries": QUERIES}).text
        + client.get("/reconcile", queries=batch).text
        + client.get("duplicates").text
    )
    for place, found in enumerate(client.get("records").json["records"]):
        text = text.replace(f'"{found["authorityRecordIdentifier"]}"', str(place))
    return text.split(",")


def test_private_records_change_no_reply(app, registry, second_registry, monkeypatch):
    monkeypatch.setattr(shortlist, "_MOST_NAMES", 5)
    monkeypatch.setattr(duplicate_scan, "_BATCH", 4)
    load(registry, PUBLIC)
    load(
        second_registry,
        PRIVATE,
        PUBLIC[:1],
        [record("Rui Gama Telles", False, datesOfExistence="1750")] * 6,
        PUBLIC[1:],
    )
    alone = replies(app, registry)
    assert "secondName" in str(alone)
    assert replies(app, second_registry) == alone
    second_registry.duplicates.scan()
    assert replies(app, second_registry) == alone
    assert Client(app, "editor").get("duplicates").json["total"] > 10


def test_the_scan_compares_outside_the_write_lock(registry, editor, monkeypatch):
    compare, locked = matching.Matcher.compare, []

    def watched(matcher, *arguments):
        locked.append(bool(matcher.connection.get_execution_options().get("writing")))
        return compare(matcher, *arguments)

    load(registry, PUBLIC)
    monkeypatch.setattr(matching.Matcher, "compare", watched)
    assert editor.get("duplicates").json["total"] == 1
    assert set(locked) == {False}


@pytest.mark.parametrize(
    ("name", "identifier", "expected"),
    [
        ("Companhia das Vinhas", "65", []),
        ("65", None, []),
        ("Rui Lobo", "65", ["fnaa:p:2"]),
        ("Lobo, R.", "65", ["fnaa:p:2"]),
        ("Companhia das Vinhas", "PT-ADB-0042", ["fnaa:p:1"]),
        ("Companhia das Vinhas", "fnaa:p:2", ["fnaa:p:2"]),
        ("PT-ADB-0042", None, ["fnaa:p:1"]),
    ],
)
def test_a_bare_number_needs_the_name_to_agree(editor, visitor, name, identifier, expected):
    editor.create("Lobo, Rui", otherIdentifiers="PT-ADB-0042")
    editor.create("Lobo, Rui", otherIdentifiers="65")
    given = [identifier] if identifier else []
    query = {"query": name, "properties": [{"pid": "otherIdentifiers", "v": given}]}
    for found in (
        visitor.get(f"{ENTITIES}/match", name=name, identifier=given).json["candidates"],
        visitor.get("/reconcile", queries=json.dumps({"q": query})).json["q"]["result"],
    ):
        assert [candidate["id"] for candidate in found if candidate["match"]] == expected
