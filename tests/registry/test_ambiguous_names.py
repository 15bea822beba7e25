"""A name in a file, where several records could be meant."""

import pytest

from tests.finding_aids import ead, links, report, warnings
from tests.imports import load, load_paths, results

RELATIONS = (
    "subjectAuthorizedFormOfName;objectAuthorizedFormOfName;relationType\n{};Liga;associative"
)
ALIASES = "parentAuthorizedFormOfName;alternateForm;formType\n{};Outro nome;other"
CREATOR = ead("Fundo", more="<origination><persname>{}</persname></origination>")
FILES = {"relations": RELATIONS, "aliases": ALIASES, "creator": CREATOR}


@pytest.mark.parametrize("file", FILES.values(), ids=FILES)
@pytest.mark.parametrize("dates", [("", ""), (", 1700-1750", ", 1800-1850")])
def test_the_candidates_are_named_and_none_is_taken(registry, editor, file, dates):
    editor.create("Liga")
    candidates = [editor.create(f"Moura, Rui{years}") for years in dates]
    [outcome] = load(registry, file.format("Moura, Rui"))
    [said] = [text for text in (outcome.reason, *outcome.warnings) if "ambiguous" in text]
    for identifier in candidates:
        assert identifier in said
        assert editor.read(identifier)["revision"] == 1
    assert editor.get("namedEnds").json["total"] == (file is not ALIASES)


@pytest.mark.parametrize("file", FILES.values(), ids=FILES)
def test_an_exact_name_beats_a_longer_one(registry, editor, file):
    for name in ("Liga", "Moura, Rui Pedro", "Moura, Rui, 1800-1850"):
        editor.create(name)
    exact = editor.create("Moura, Rui")
    assert not any(
        "ambiguous" in text for text in warnings(load(registry, file.format("Moura, Rui")))
    )
    assert exact in editor.get("relationships").text or "otherFormsOfName" in editor.read(exact)


def test_a_subject_is_ambiguous_too_and_never_someone_who_came_later(registry, editor):
    for name in ("Moura, Rui", "Moura, Rui", "Lima, Eva, 1900-1950", "Sá, Ana, 1550-1600"):
        editor.create(name)
    names = "".join(f"<persname>{n}</persname>" for n in ("Moura, Rui", "Lima, Eva", "Sá, Ana"))
    aid = ead("Fundo", more="<unitdate>1588</unitdate>")
    outcomes = load(registry, aid.replace("<dsc>", f"<controlaccess>{names}</controlaccess><dsc>"))
    assert "“Moura, Rui” is ambiguous" in str(warnings(outcomes))
    subjects = [subject for subject, _ in links(editor, "isSubjectOf")]
    assert [name for name in subjects if not name.startswith("[")] == ["Sá, Ana, 1550-1600"]


def test_a_name_that_lies_within_two_others_is_ambiguous(registry, editor):
    for name in ("Moura, Rui Pedro", "Moura, Rui Paulo"):
        editor.create(name)
    assert "ambiguous" in warnings(load(registry, CREATOR.format("Moura, Rui")))[-1]
    assert links(editor, "isCreatorOf") == [("[Moura, Rui]", "Fundo")]


@pytest.mark.parametrize("dry_run", [True, False])
@pytest.mark.parametrize("file", [RELATIONS, CREATOR])
def test_namesakes_in_the_same_import(registry, file, dry_run):
    people = "Name;Id\nMoura, Rui;1\nMoura, Rui;2\nLiga;3"
    outcomes = load(registry, file.format("Moura, Rui"), people, dry_run=dry_run)
    assert sum("ambiguous" in text for text in warnings(outcomes)) == 1


@pytest.mark.parametrize("file", FILES.values(), ids=FILES)
def test_a_private_namesake_is_no_candidate_for_a_contributor(editor, contributor, file):
    for name, public in (("Liga", True), ("Moura, Rui", True), ("Moura, Rui", False)):
        editor.create(name, public=public)
    upload = contributor.post("imports", file.format("Moura, Rui")).json
    assert "ambiguous" not in str(report(contributor, upload))


def test_a_row_is_not_loaded_again_once_its_name_has_become_ambiguous(registry, editor):
    load(registry, "Name;Id\nLiga;1\nMoura, Rui;2", RELATIONS.format("Moura, Rui"))
    editor.create("Moura, Rui")
    assert results(load(registry, RELATIONS.format("Moura, Rui"))) == ["unchanged"]
    assert editor.get("relationships").json["total"] == 1


def test_the_shared_case(registry, editor, shared):
    for name in ("Doze, Duarte", "Doze, Duarte", "Grémio Doze"):
        editor.create(name)
    [outcome] = load_paths(registry, shared / "cases" / "files" / "ambiguous-name.csv")
    assert "“Doze, Duarte” is ambiguous" in outcome.warnings[-1]
