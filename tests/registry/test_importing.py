import json

import pytest

from fnaa.registry.demo import SAMPLE
from fnaa.store import indexing
from tests.clients import ENTITIES, entries, record
from tests.imports import eac, load, relation, results

PRIVATE = {"x-include": "private"}
PARENT = eac("1", "Erário", relations=relation("hierarchical-child", "2", "Contadoria"))
CHILD = eac("2", "Contadoria", relations=relation("hierarchical-parent", "1", "Erário"))


def history(text):
    return f"<biogHist><p>{text}</p></biogHist>"


def links(client):
    found = client.get("relationships").json["records"]
    return [
        (r["domainName"], r["type"], r["rangeName"], "domain" in r and "range" in r) for r in found
    ]


def test_a_record_is_known_by_identifier_and_agency_never_by_name(registry):
    files = eac("1", "Mesa"), eac("2", "Mesa"), eac("1", "Mesa", agency="Arquivo B")
    assert results(load(registry, *files)) == ["created"] * 3
    assert results(load(registry, *files)) == ["unchanged"] * 3
    [outcome] = load(registry, eac("2", "Mesa da Consciência"))
    assert (outcome.result, outcome.identifier) == ("updated", "fnaa:p:2")


def test_records_with_no_identifier_are_known_by_their_content(registry):
    namesakes = [record("João Silva"), record("João Silva")]
    assert results(load(registry, namesakes)) == ["created"] * 2
    assert results(load(registry, namesakes)) == ["unchanged"] * 2


def test_one_identifier_for_two_records_is_refused(registry):
    for _ in range(2):
        outcomes = load(registry, eac("1", "Mesa"), eac("1", "Junta"), eac("1", "Mesa"))
        assert results(outcomes)[1:] == ["refused", "unchanged"]
        assert "file1" in outcomes[1].reason


def test_a_reimport_keeps_edits_made_here(registry, editor):
    load(registry, eac("1", "Mesa", description=history("Primeira.")))
    editor.change("fnaa:p:1", places=entries("Lisboa"), publicEntity=False)
    assert results(load(registry, eac("1", "Mesa", description=history("Primeira.")))) == [
        "unchanged"
    ]
    second = eac("1", "Mesa", description=history("Segunda."))
    assert results(load(registry, second) + load(registry, second)) == ["updated", "unchanged"]
    stored = editor.read("fnaa:p:1")
    assert (stored["history"], stored["places"]) == (entries("Segunda."), entries("Lisboa"))
    assert not stored["publicEntity"]

    editor.change("fnaa:p:1", history=entries("Nossa."))
    [outcome] = load(registry, eac("1", "Mesa", description=history("Terceira.")))
    assert (outcome.result, "history" in outcome.reason) == ("refused", True)
    assert editor.read("fnaa:p:1")["history"] == entries("Nossa.")


def test_a_reimport_does_not_bring_back_what_was_removed(registry, editor):
    load(registry, PARENT, CHILD)
    editor.delete("relationships/fnaa:r:1")
    assert results(load(registry, PARENT, CHILD)) == ["unchanged"] * 2
    assert links(editor) == []
    editor.delete(f"{ENTITIES}/fnaa:p:1")
    load(registry, PARENT, CHILD)
    assert editor.names() == ["Contadoria"]


@pytest.mark.parametrize("runs", [[[PARENT, CHILD]], [[PARENT], [CHILD]], [[CHILD], [PARENT]]])
def test_a_relation_stated_twice_is_stored_once(registry, editor, runs):
    for files in runs:
        load(registry, *files)
    assert links(editor) == [("Contadoria", "isSubordinateOf", "Erário", True)]


def test_another_agencys_number_is_not_joined(registry, editor):
    load(registry, PARENT, eac("2", "Outra", agency="Arquivo B"))
    assert links(editor) == [("Contadoria", "isSubordinateOf", "Erário", False)]


def test_a_relation_goes_when_no_source_states_it(registry, editor):
    load(registry, PARENT, CHILD)
    load(registry, eac("1", "Erário"))
    assert len(links(editor)) == 1
    assert results(load(registry, eac("2", "Contadoria"))) == ["updated"]
    assert links(editor) == []


def test_a_cycle_in_the_source_keeps_the_name_and_warns(registry, editor):
    first = eac("1", "A", relations=relation("hierarchical-parent", "2", "B"))
    second = eac("2", "B", relations=relation("hierarchical-parent", "1", "A"))
    assert any("cycle" in warning for warning in load(registry, first, second)[1].warnings)
    assert [joined for *_, joined in links(editor)] == [True, False]


def test_a_related_resource_is_one_external_resource(registry, editor):
    fonds = (
        '<resourceRelation resourceRelationType="creatorOf" xlink:href="https://example.org/f1">'
        "<relationEntry>Fundo</relationEntry></resourceRelation>"
    )
    load(registry, eac("1", "A", relations=fonds), eac("2", "B", relations=fonds))
    assert editor.names(kind="externalResources") == ["Fundo"]
    assert links(editor) == [(name, "isCreatorOf", "Fundo", True) for name in "AB"]


def test_lenient_and_reported(registry, editor):
    odd = record("Junta", datesOfExistence="31/02/1900", colour="red", entityType="robot")
    outcomes = load(
        registry, [record("Antes"), {"authorizedFormsOfName": []}, odd], "<eac-cpf>\n<a>"
    )
    assert results(outcomes) == ["created", "refused", "created", "refused"]
    assert [outcome.line for outcome in outcomes] == [2, 10, 13, 2]
    assert [w.split(":")[0] for w in outcomes[2].warnings] == [
        "colour",
        "entityType",
        "datesOfExistence[0]",
    ]
    kept = editor.change(outcomes[2].identifier, places=entries("Faro"))
    assert kept["datesOfExistence"] == entries("31/02/1900")


def test_a_record_that_fails_in_storage_leaves_nothing_and_stops_nothing(
    registry, editor, monkeypatch
):
    add = indexing.add

    def failing(connection, records):
        add(connection, records)
        if any("contadoria" in found.words for found in records.values()):
            raise RuntimeError("no room")

    monkeypatch.setattr(indexing, "add", failing)
    assert results(load(registry, eac("3", "Mesa"), CHILD, eac("4", "Junta"))) == [
        "created",
        "refused",
        "created",
    ]
    assert (editor.names(), links(editor)) == (["Junta", "Mesa"], [])


def test_drafts_and_private_imports(registry, editor):
    draft = {"authorizedFormsOfName": entries("Rascunho"), "status": "draft"}
    load(registry, [draft, {"authorizedFormsOfName": entries("Pronto")}])
    load(registry, eac("1", "Reservado"), private=True)
    assert editor.names() == ["Pronto"]
    assert len(editor.names(**PRIVATE)) == 3


def test_a_dry_run_reports_the_same_and_changes_nothing(registry, editor):
    with SAMPLE.open() as sample:
        files = PARENT, CHILD, "{", sample.read()
    rehearsed = results(load(registry, *files, dry_run=True))
    assert (editor.names(**PRIVATE), links(editor)) == ([], [])
    assert results(load(registry, *files)) == rehearsed


@pytest.mark.parametrize("accept", ["xml", "json"])
def test_our_own_files_go_back_in_or_into_another_registry(
    app, registry, second_registry, editor, accept
):
    editor.delete(f"{ENTITIES}/{editor.create('Removida')}")
    load(registry, PARENT, CHILD)
    files = [editor.get(path, accept=accept).data for path in ("relationships", "records")]
    before = links(editor)
    assert results(load(registry, *files)) == ["unchanged"] * 3

    app.extensions["fnaa"] = second_registry
    for name in ("Primeira", "Segunda", "Terceira"):
        editor.create(name)
    assert results(load(second_registry, *files)) == ["created"] * 3
    assert results(load(second_registry, *files)) == ["unchanged"] * 3
    assert (len(editor.names()), links(editor)) == (5, before)


def test_long_json_is_read_in_pieces(registry):
    many = [record(f"Nome {n}", history="palavra " * 500) for n in range(60)]
    lines = "\n".join(map(json.dumps, many))
    assert results(load(registry, {"records": many})) == ["created"] * 60
    assert [outcome.line for outcome in load(registry, lines)] == list(range(1, 61))
    assert results(load(registry, json.dumps(many)[:-9000]))[-2:] == ["unchanged", "refused"]
