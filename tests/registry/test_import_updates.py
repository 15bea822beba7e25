"""What a source leaves out stays, counts are true, and an undo leaves nothing behind."""

import pytest

from tests.clients import ENTITIES, entries, record
from tests.imports import eac, load, relation, results

FULL = "Name,Id,History,History.language,Places,Born,Died\nMesa,A1,Antiga,por,Lisboa,1810,1877"


def elements(editor, *names):
    stored = editor.read("fnaa:p:1")
    return [[entry["value"] for entry in stored.get(name, ())] for name in names]


@pytest.mark.parametrize("key", ["Id\nMesa,A1", "authorityRecordIdentifier\nMesa,fnaa:p:1"])
def test_an_absent_column_changes_nothing_and_an_empty_cell_clears(registry, editor, key):
    load(registry, FULL)
    header, row = f"Name,{key}".split("\n")
    assert results(load(registry, f"{header}\n{row}")) == ["unchanged"]
    assert results(load(registry, f"{header},Places\n{row},Porto")) == ["updated"]
    assert elements(editor, "history", "places") == [["Antiga"], ["Porto"]]
    assert results(load(registry, f"{header},History\n{row},")) == ["updated"]
    assert elements(editor, "history", "places") == [[], ["Porto"]]


def test_an_empty_cell_clears_what_a_later_revision_added(registry, editor):
    editor.change(editor.create("Mesa"), history=entries("Antiga"))
    load(registry, "authorityRecordIdentifier,Name,History\nfnaa:p:1,Mesa,")
    assert elements(editor, "history") == [[]]


def test_the_absent_column_of_a_qualifier_or_of_one_end_changes_nothing(registry, editor):
    load(registry, FULL)
    assert results(load(registry, "Name,Id,History,Born\nMesa,A1,Antiga,1810")) == ["unchanged"]
    load(registry, "Name,Id,History,Born\nMesa,A1,Revista,1811")
    assert editor.read("fnaa:p:1")["history"] == [{"value": "Revista", "language": "por"}]
    assert elements(editor, "datesOfExistence") == [["1811 – 1877"]]
    load(registry, "Name,Id,History,History.language,Died\nMesa,A1,Revista,,")
    assert editor.read("fnaa:p:1")["history"] == entries("Revista")
    assert elements(editor, "datesOfExistence") == [["1811 –"]]


def test_a_holding_institution_keeps_its_block_and_its_other_contacts(registry, editor):
    load(registry, "Name,Id,telephone,email\nArquivo,A1,210,a@example.org")
    assert results(load(registry, "Name,Id\nArquivo,A1")) == ["unchanged"]
    load(registry, "Name,Id,telephone\nArquivo,A1,220")
    contacts = editor.read("fnaa:p:1")["holdingEntity"]["telecommunications"]
    assert [entry["value"] for entry in contacts] == ["220", "a@example.org"]


def test_a_table_of_relationships_keeps_the_attributes_it_has_no_column_for(registry, editor):
    editor.create("Mesa"), editor.create("Junta")
    for columns, cells in [(",description", ",Por decreto"), ("", "")]:
        load(registry, f"type,domain,range{columns}\nisSuccessorOf,fnaa:p:1,fnaa:p:2{cells}")
    [link] = editor.get("relationships").json["records"]
    assert link["attributes"] == {"description": "Por decreto"}


def test_a_record_counts_once_whatever_is_listed_apart_from_it(registry, editor):
    classes = [{"codigo": "100", "titulo": "Ordenamento"}]
    terms = [{"codigo": "100", "termo": "Leis"}]
    assert results(load(registry, classes, terms, format="clav")) == ["created"]
    assert results(load(registry, classes, terms, format="clav")) == ["unchanged"]
    assert editor.read("fnaa:f:1")["indexTerms"] == entries("Leis")
    assert results(load(registry, [{"codigo": "100", "termo": "Avisos"}], format="clav")) == [
        "updated"
    ]


def test_undoing_a_supplement_leaves_the_source_s_base_alone(registry, admin):
    load(registry, "Name,Id\nMesa,A1")
    admin.change("fnaa:p:1", places=entries("Lisboa"))
    admin.post("imports", "parentAuthorizedFormOfName,alternateForm\nMesa,MCO", task="load")
    assert admin.post("imports/2/undo").json["counts"]["updated"] == 1
    load(registry, eac("A1", "Mesa Nova", agency=""))
    assert elements(admin, "authorizedFormsOfName", "places") == [["Mesa Nova"], ["Lisboa"]]


def test_a_relation_added_to_our_own_export_survives_a_second_import(registry, editor):
    editor.create("Mesa")
    exported = editor.get("/id/fnaa:p:1", format="eac-cpf").text
    added = f"<relations>{relation('associative', 'x', 'Junta')}</relations></cpfDescription>"
    for expected in ("updated", "unchanged"):
        assert results(load(registry, exported.replace("</cpfDescription>", added))) == [expected]
        assert editor.get("relationships").json["total"] == 1


def test_an_undo_that_was_refused_can_be_tried_again(editor):
    editor.post("imports", [record("Mesa")], task="load")
    link = editor.relate(editor.create("Junta"), "isSuccessorOf", "fnaa:p:1")
    assert editor.post("imports/1/undo").json["tasks"] == ["undo"]
    editor.delete(f"relationships/{link['identifier']}")
    assert (editor.post("imports/1/undo").json["tasks"], editor.names()) == ([], ["Junta"])
    editor.post("imports/1/undo", status=409)


def test_undoing_a_batch_withdraws_its_proposals(contributor, reviewer, admin):
    contributor.post(
        "imports", [record(name) for name in ("Mesa", "Junta", "Casa")], task="propose"
    )
    reviewer.post("proposals/1/accept")
    reviewer.post("proposals/2/return", {"note": "Datas?"})
    assert "undo" in contributor.post("imports/1/preview").json["tasks"]
    assert contributor.post("imports/1/undo").json["counts"]["refused"] == 1
    reviewer.post("proposals/3/accept", status=409)
    contributor.post("proposals/2/resubmit", status=409)
    admin.post("imports/1/undo")
    assert admin.names() == []


def test_an_undo_does_not_bring_back_a_suppressed_revision(registry, admin):
    load(registry, FULL)
    admin.post("imports", FULL.replace("Antiga", "Revista"), task="load")
    admin.post(f"{ENTITIES}/fnaa:p:1/revisions/1/suppress", note="Dados pessoais")
    assert admin.post("imports/2/undo").json["counts"]["refused"] == 1
    assert elements(admin, "history") == [["Revista"]]


def test_a_row_with_our_identifier_needs_no_name_and_speaks_of_the_present(registry, editor):
    editor.change(editor.create("Mesa", places="Porto"), places=entries("Faro"))
    outcomes = load(registry, "authorityRecordIdentifier,Places\nfnaa:p:1,Porto\nfnaa:p:9,Beja")
    assert [(o.result, o.name) for o in outcomes] == [("updated", "Mesa"), ("refused", "fnaa:p:9")]
    assert elements(editor, "authorizedFormsOfName", "places") == [["Mesa"], ["Porto"]]


def test_a_short_row_changes_nothing_of_the_cells_it_lacks(registry, editor):
    load(registry, FULL)
    assert results(load(registry, "Name,Id,Places\nMesa,A1")) == ["unchanged"]


def test_an_exported_relationship_is_known_by_its_identifier(registry, editor):
    link = editor.relate(
        editor.create("Mesa"), "isSuccessorOf", editor.create("Junta"), dates="1755"
    )
    row = "identifier,revision,type,domain,range,description\n"
    row += "fnaa:r:1,1,isSuccessorOf,fnaa:p:1,fnaa:p:2,Por decreto"
    editor.put("relationships/fnaa:r:1", link | {"attributes": {"dates": "1756"}})
    assert results(load(registry, row) + load(registry, row)) == ["updated", "unchanged"]
    [link] = editor.get("relationships").json["records"]
    assert link["attributes"] == {"dates": "1756", "description": "Por decreto"}


def test_accepting_a_table_remembers_what_was_loaded_meanwhile(registry, contributor, reviewer):
    load(registry, "Name,Id,History\nMesa,A1,Antiga")
    contributor.post("imports", "Name,Id,Places\nMesa,A1,Faro", task="propose")
    load(registry, "Name,Id,History\nMesa,A1,Nova")
    reviewer.post("proposals/1/accept")
    load(registry, "Name,Id,History\nMesa,A1,Última")
    assert elements(reviewer, "history", "places") == [["Última"], ["Faro"]]


def test_an_undo_can_be_tried_again_once_a_merge_is_undone(editor):
    editor.post("imports", [record("Mesa")], task="load")
    editor.post(f"{ENTITIES}/{editor.create('Junta')}/merge", {"duplicate": "fnaa:p:1"})
    assert editor.post("imports/1/undo").json["counts"]["refused"] == 1
    editor.post(f"{ENTITIES}/fnaa:p:1/unmerge")
    editor.post("imports/1/undo")
    assert editor.names() == ["Junta"]
