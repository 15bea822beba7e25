"""Units that a later version of a finding aid leaves out."""

import pytest

from fnaa.registry.importing.importer import Importer, ImportOptions
from fnaa.registry.importing.report import Tally
from fnaa.registry.permissions import OPERATOR
from tests.finding_aids import UNITS, ead, links, report, unit
from tests.imports import load, results, source

BOOK, MINUTES, ACCOUNTS = "fnaa:e:3", "fnaa:e:2", "fnaa:e:4"


def fonds(*parts):
    return ead("Câmara", *parts, agency="PT-ADX", code="PT/ADX/CM")


def minutes(title="Atas"):
    return unit(
        title,
        unit("Livro", id="b", code="PT/ADX/CM/001/1", level="file"),
        id="a",
        code="PT/ADX/CM/001",
    )


WHOLE, SHORTER = fonds(minutes(), unit("Contas", id="c")), fonds(unit("Contas", id="c"))
ALL = ["Atas", "Câmara", "Contas", "Livro"]


@pytest.fixture(autouse=True)
def loaded(registry):
    load(registry, WHOLE)


def left_out(outcomes):
    return {o.name: o.warnings[-1] for o in outcomes if "no longer in" in str(o.warnings)}


def test_they_are_reported_and_stay(registry, editor):
    said = left_out(load(registry, SHORTER))
    assert [*said] == ["Livro", "Atas"]
    assert "--prune" in said["Atas"]
    assert editor.names() == ALL


def test_pruning_moves_them_to_the_recycle_bin_as_its_preview_foretold(registry, editor):
    preview = load(registry, SHORTER, prune=True, dry_run=True)
    assert editor.names() == ALL
    assert load(registry, SHORTER, prune=True) == preview
    assert editor.names() == ["Câmara", "Contas"]
    assert editor.get("recycleBin").json["total"] == 2
    assert results(load(registry, SHORTER, prune=True)) == ["unchanged"] * 2


@pytest.mark.parametrize(
    ("file", "options"),
    [
        (SHORTER[:-20], {}),
        (f"<all>{SHORTER}<ead>", {}),
        (WHOLE, {"depth": 1}),
        ("Name\nMesa", {}),
    ],
    ids=["cut short", "cut short after it", "depth", "no finding aid"],
)
def test_nothing_is_pruned_for_a_file_that_was_not_all_read(registry, editor, file, options):
    outcomes = load(registry, file, prune=True, **options)
    assert "Nothing is pruned" in outcomes[-1].reason
    assert editor.names(kind=UNITS) == ALL


def test_a_refused_unit_is_not_one_that_was_left_out(registry, editor):
    editor.change(MINUTES, UNITS, authorizedFormsOfName=[{"value": "Sessões"}])
    outcomes = load(registry, fonds(minutes("Vereações")), prune=True)
    assert "refused" in results(outcomes)
    assert len(editor.names()) == 4


def _edit(registry, editor):
    editor.change(BOOK, UNITS, description=[{"value": "Restaurado."}])


def _relate(registry, editor):
    editor.relate(editor.create("Mesa"), "isCreatorOf", BOOK)


def _absorb(registry, editor):
    editor.post(f"{UNITS}/{BOOK}/merge", {"duplicate": editor.create("Livro", UNITS)})


def _be_absorbed(registry, editor):
    editor.post(f"{UNITS}/{editor.create('Livro', UNITS)}/merge", {"duplicate": BOOK})


def _restore(registry, editor):
    editor.delete(f"{UNITS}/{BOOK}")
    editor.post(f"{UNITS}/{BOOK}/restore")


def _add_a_part_from_another_file(registry, editor):
    load(registry, ead("Carta", id="2", code="PT/ADX/CM/001/1/7", level="item"))


@pytest.mark.parametrize(
    "work", [_edit, _relate, _absorb, _be_absorbed, _restore, _add_a_part_from_another_file]
)
def test_work_done_here_keeps_a_unit_and_what_is_above_it(registry, editor, work):
    work(registry, editor)
    said = left_out(load(registry, fonds(), prune=True))
    assert "even with --prune" in said["Livro"]
    assert "parts that stay" in said["Atas"]
    assert {*ALL} - {*editor.names()} == {"Contas"}


def test_a_series_in_another_file_is_not_pruned(registry, editor):
    apart = ead("Obras", id="2", agency="PT-ADX", code="PT/ADX/CM/002", level="series")
    moved = ead("Atas", id="3", agency="PT-ADX", code="PT/ADX/CM/001", level="series")
    load(registry, apart, ead("Outro", unit("Parte"), id="1#x", agency="PT-ADX"))
    said = left_out(load(registry, SHORTER, moved, prune=True))
    assert "described apart" in said["Atas"]
    assert {"Obras", "Outro", "Parte"} < {*editor.names()}
    assert editor.names("atas") == ["Atas", "Atas"]


def test_a_unit_that_moves_within_the_finding_aid_does_not_hold_its_old_parent(registry, editor):
    moved = fonds(
        unit("Contas", unit("Livro", id="b", code="PT/ADX/CM/001/1", level="file"), id="c")
    )
    assert [*left_out(load(registry, moved, prune=True, dry_run=True))] == ["Atas"]
    load(registry, moved, prune=True)
    assert links(editor) == [("Contas", "Câmara"), ("Livro", "Contas")]


def test_only_its_own_source_s_units_are_pruned(registry, editor):
    load(registry, ead("Évora", unit("Um"), unit("Dois")), ead("Braga", unit("Um"), unit("Três")))
    assert [*left_out(load(registry, ead("Braga", unit("Um")), prune=True))] == ["Três"]


def test_another_registry_s_export_is_pruned_too(registry, editor):
    def export(*parts):
        return ead("Cabido", *parts, id="fnaa:e:70", agency="PT-OUT")

    load(registry, export(unit("Um", unit("Dois", id="fnaa-e-72"), id="fnaa-e-71")))
    assert [*left_out(load(registry, export(unit("Um", id="fnaa-e-71")), prune=True))] == ["Dois"]


def test_a_pruned_unit_that_returns_is_restored_but_one_removed_here_is_not(registry, editor):
    load(registry, SHORTER, prune=True)
    editor.delete(f"{UNITS}/{ACCOUNTS}")
    back = editor.post("imports", fonds(minutes("Actas"), unit("Contas", id="c")), task="load").json
    assert editor.read(MINUTES)["authorizedFormsOfName"] == [{"value": "Actas"}]
    assert links(editor) == [("Actas", "Câmara"), ("Livro", "Actas")]
    editor.post(f"imports/{back['id']}/undo")
    assert editor.names() == ["Câmara"]
    load(registry, WHOLE)
    assert editor.names() == ["Atas", "Câmara", "Livro"]


def test_undo_brings_them_back_and_they_can_be_pruned_again(registry, editor):
    before = links(editor)
    upload = editor.post("imports", SHORTER, prune=True).json
    editor.post(f"imports/{upload['id']}/load")
    assert editor.names() == ["Câmara", "Contas"]
    assert editor.post(f"imports/{upload['id']}/undo").json["counts"]["refused"] == 0
    assert (editor.names(), links(editor)) == (ALL, before)
    load(registry, SHORTER, prune=True)
    assert editor.names() == ["Câmara", "Contas"]


def test_a_later_task_can_take_prune_back(editor):
    upload = editor.post("imports", SHORTER, prune=True).json
    editor.post(f"imports/{upload['id']}/load", prune=False)
    assert editor.names() == ALL


def test_a_contributor_proposes_the_removals_once(contributor, reviewer, editor):
    refused = contributor.post("imports", SHORTER, prune=True, task="load").json
    assert refused["counts"]["refused"] == 2
    batch = contributor.post("imports", SHORTER, prune=True, task="propose").json
    contributor.post("imports", SHORTER, prune=True, task="propose")
    assert [one["action"] for one in reviewer.get("proposals").json["records"]] == ["remove"] * 2
    assert editor.names() == ALL
    reviewer.post(f"imports/{batch['id']}/accept")
    assert editor.names() == ["Câmara", "Contas"]


def test_a_contributor_hears_nothing_of_a_private_unit(contributor, editor):
    editor.change(BOOK, UNITS, publicEntity=False)
    said = str(report(contributor, contributor.post("imports", SHORTER, prune=True).json))
    assert "Atas" in said
    assert "Livro" not in said
    assert "stay" not in said


def test_the_command_has_the_flag(fnaa, editor, tmp_path):
    (file := tmp_path / "aid.xml").write_text(SHORTER)
    assert "It is moved to the recycle bin" in fnaa("import", str(file), "--prune").output
    assert editor.names() == ["Câmara", "Contas"]


def test_a_resumed_import_reports_what_it_had_already_pruned(registry, editor):
    def attempt(resumed):
        options = ImportOptions(prune=True)
        importer = Importer(OPERATOR, registry.database, options, 7, Tally(), resumed)
        return left_out(importer.load([source(SHORTER)]))

    assert attempt(False) == attempt(True) != {}
    assert editor.get("recycleBin").json["total"] == 2


@pytest.mark.parametrize("doctype", ['[<!ENTITY more SYSTEM "more.xml">]', 'SYSTEM "parts.dtd"'])
@pytest.mark.parametrize("place", ["<dsc>", "</c>"])
def test_an_entity_that_was_not_read_may_hold_the_missing_units(registry, editor, doctype, place):
    file = f"<!DOCTYPE ead {doctype}>" + SHORTER.replace(place, f"{place}&more;")
    outcomes = load(registry, file, prune=True)
    assert "may be in the entity &more;" in outcomes[-1].reason
    assert editor.names() == ALL
