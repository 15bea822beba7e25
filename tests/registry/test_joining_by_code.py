"""A unit that states no parent finds it by its reference code."""

from itertools import permutations

import pytest

from tests.finding_aids import ead, links, report, unit, warnings
from tests.imports import load, load_paths, results


def alone(title, code, level, **more):
    return ead(title, **{"id": title, "code": code, "level": level} | more)


FONDS = alone("Câmara", "PT/ADX/CM", "fonds")
SERIES = alone("Atas", "PT/ADX/CM/B/001", "series")
BOOK = alone("Livro", "PT-ADX-CM-B-001-0007", "file")
TREE = [("Atas", "Câmara"), ("Livro", "Atas")]


@pytest.mark.parametrize("files", [*permutations([FONDS, SERIES, BOOK])], ids=range(6))
@pytest.mark.parametrize("together", [True, False])
def test_in_any_order(registry, editor, files, together):
    for some in [files] if together else zip(files):
        load(registry, *some)
    assert links(editor) == TREE
    assert results(load(registry, *files)) == ["unchanged"] * 3


def test_a_nearer_parent_takes_over_until_it_is_undone(registry, editor):
    load(registry, FONDS, BOOK)
    upload = editor.post("imports", SERIES).json
    foretold = [(item["name"], item["result"]) for item in report(editor, upload)]
    assert (foretold, upload["counts"]["relationships"]) == (
        [("Atas", "created"), ("Livro", "updated")],
        1,
    )
    editor.post(f"imports/{upload['id']}/load")
    assert "becomes part of fnaa:e:3 (Atas)" in report(editor, upload)[1]["reason"]
    editor.post(f"imports/{upload['id']}/undo")
    assert (links(editor), editor.names()) == ([("Livro", "Câmara")], ["Câmara", "Livro"])
    load(registry, SERIES)
    assert links(editor) == TREE


def test_the_parent_may_be_within_a_finding_aid_and_the_part_in_any_format(registry, editor):
    code = {"value": "PT/ADX/CM/B/001/2", "type": "referenceCode"}
    part = {"authorizedFormsOfName": ["Livro"], "otherIdentifiers": [code], "resourceType": "other"}
    load(registry, part, ead("Câmara", unit("Atas", code="PT/ADX/CM/B/001"), code="PT/ADX/CM"))
    assert links(editor) == TREE


@pytest.mark.parametrize(
    "series",
    [
        "Código de referência;Título;Nível de descrição\nPT/ADX/CM/B/001;Atas;Série",
        '<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Atas</dc:title>'
        "<dc:identifier>PT/ADX/CM/B/001</dc:identifier></dc>",
    ],
    ids=["table", "dublin core"],
)
def test_from_other_formats(registry, editor, series):
    for file in (BOOK, series, FONDS):
        load(registry, file)
    assert links(editor) == TREE


@pytest.mark.parametrize(
    ("whole", "part"),
    [
        (FONDS, alone("Outro", "PT/ADX/CMX/1", "series")),
        (FONDS, alone("Outro", "PT/ADX/CM-2", "fonds")),
        (alone("Um", "PT/ADX/Lv 1", "file"), alone("Outro", "PT/ADX/Lv 1-A", "file")),
        (alone("Um", "3 E 1", "series"), alone("Outro", "3 E 1-50", "file")),
        (alone("Um", "CM", "fonds", agency="A"), alone("Outro", "CM/1", "series", agency="B")),
    ],
)
def test_a_code_that_only_begins_alike_joins_nothing(registry, editor, whole, part):
    load(registry, whole, part)
    assert links(editor) == []


def test_a_local_code_joins_within_its_own_archive(registry, editor):
    wholes = [alone(f"Fundo {one}", "CM", "fonds", agency=one) for one in "AB"]
    load(registry, *wholes, alone("Atas", "CM/1", "series", agency="B"))
    assert links(editor) == [("Atas", "Fundo B")]


def test_two_units_with_the_parent_s_code_are_reported(registry, editor):
    outcomes = load(registry, FONDS, alone("Outra", "PT/ADX/CM", "fonds"), SERIES)
    assert "ambiguous" in warnings(outcomes)[-1]
    assert links(editor) == []


@pytest.mark.parametrize(("code", "tree"), [("PT/ADX/SC/1", [("Atas", "Sé")]), ("Z", []), ("", [])])
def test_a_corrected_code_moves_it(registry, editor, code, tree):
    load(registry, FONDS, SERIES, alone("Sé", "PT/ADX/SC", "fonds"))
    load(registry, alone("Atas", code, "series"))
    assert links(editor) == tree


def test_a_stated_parent_and_an_editor_s_decision_stand(registry, editor):
    load(registry, FONDS, BOOK, ead("Sé", unit("Carta", code="PT/ADX/CM/B/001/9", level="item")))
    [joined] = [r for r in editor.get("relationships").json["records"] if r["domain"] == "fnaa:e:2"]
    editor.delete(f"relationships/{joined['identifier']}")
    load(registry, SERIES, BOOK)
    assert links(editor) == [("Atas", "Câmara"), ("Carta", "Sé")]


def test_a_private_parent_or_part_shows_to_no_outsider(registry, editor, visitor, contributor):
    load(registry, FONDS, alone("Segredo", "PT/ADX/CM/B/001", "series", audience="internal"))
    load(registry, alone("Oculto", "PT/ADX/CM/C/1", "file", audience="internal"), BOOK)
    assert (("Livro", "Segredo") in links(editor), links(visitor)) == (True, [])
    for file in (alone("Maço", "PT/ADX/CM/C", "series"), alone("Caixa", "PT/ADX/CM/B", "section")):
        upload = contributor.post("imports", file).json
        assert (len(report(contributor, upload)), upload["counts"]["relationships"]) == (1, 1)


def test_accepted_proposals_are_joined(contributor, reviewer, editor):
    for file in (BOOK, FONDS, SERIES):
        batch = contributor.post("imports", file, task="propose").json
        reviewer.post(f"imports/{batch['id']}/accept")
    assert links(editor) == TREE


def test_the_shared_case(registry, editor, shared):
    load_paths(registry, shared / "cases" / "files" / "oai-flat.xml")
    assert links(editor) == [("Atas", "Câmara")]
