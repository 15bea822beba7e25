"""Sources that name no agency, and use the same identifiers."""

import threading

import pytest

from fnaa.registry.importing import importer
from fnaa.registry.importing.importer import ImportOptions, import_sources
from fnaa.registry.permissions import OPERATOR
from fnaa.store import sql
from tests.finding_aids import ead, links, report, unit, warnings
from tests.imports import eac, load, load_paths, relation, results, source


def marc(name):
    return (
        '<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nz  a2200000n  4500</leader>'
        '<controlfield tag="001">1</controlfield><datafield tag="100" ind1="1" ind2=" ">'
        f'<subfield code="a">{name}</subfield></datafield></record>'
    )


def table(*names, header="Id", first=1):
    return "\n".join([f"Name;{header}", *(f"{n};{i}" for i, n in enumerate(names, first))])


def judgements(outcomes):
    return [warning for warning in warnings(outcomes) if "judged" in warning]


def fonds(title):
    return ead(title, unit("Atas", id="c1"), unit("Correspondência"))


HISTORY = "reunia ao domingo, na sacristia da Sé."
MAKERS = {
    "ead": fonds,
    "eac": lambda name: eac("1", name, ""),
    "marc": marc,
    "table": table,
    "atom": lambda name: table(name, header="legacyId"),
    "json": lambda name: {"authorizedFormsOfName": [name], "otherIdentifiers": ["1"]},
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
@pytest.mark.parametrize("together", [True, False])
def test_two_sources_are_two_records_and_each_is_known_again(registry, editor, make, together):
    a, b = make("Câmara de Évora"), make("Câmara de Braga")
    outcomes = load(registry, a, b) if together else load(registry, a) + load(registry, b)
    assert {*results(outcomes)} == {"created"}
    [judgement] = judgements(outcomes)
    assert "another source" in judgement
    assert "Câmara de Évora" in judgement
    for again in ([b], [a], [b, a]):
        outcomes = load(registry, *again)
        assert ({*results(outcomes)}, judgements(outcomes)) == ({"unchanged"}, [])
    mended = load(registry, make("Câmara Municipal de Braga"))
    assert mended[0].result == "updated"
    assert "later version" in judgements(mended)[0]
    assert sorted(editor.names("câmara")) == ["Câmara Municipal de Braga", "Câmara de Évora"]


@pytest.mark.parametrize(
    ("before", "after", "result"),
    [
        ("Misericórdia de Bragga;;", "Misericordia de Braga;;", "updated"),
        ("Alexandre Herculano;;", "Herculano, Alexandre, 1810-1877;;", "updated"),
        ("Mesa;1800-1850;", "Mesa;1900-1950;", "updated"),
        (f"Mesa;1800-1850;{HISTORY}", f"Junta;1800-1850;{HISTORY}", "updated"),
        ("CÃ¢mara de Ã‰vora;;", "Câmara de Évora;;", "updated"),
        ("Costa, Afonso Lus da (Dm);;", "Costa, Afonso Lus da (Dom);;", "updated"),
        ("Pedro I;;", "Pedro II;;", "created"),
        ("Agência para a Água, I.P.;;", "Agência Portuguesa do Ambiente;;", "created"),
        ("Fundo A;;", "Fundo B;;", "created"),
        ("Livro 1;;", "Livro 2;;", "created"),
        ("Câmara (Évora);;", "Câmara (Braga);;", "created"),
        ("Junta de Avis;1916-1974;", "Junta de Mora;1916-1974;", "created"),
        ("Silva, João, 1700-1750;;", "Silva, João, 1900-1950;;", "created"),
        (f"Mesa;1700-1750;{HISTORY}", f"Mesa;1900-1950;Nunca {HISTORY}", "created"),
    ],
)  # fmt: skip
def test_what_a_record_alone_is_judged_by(registry, before, after, result):
    load(registry, f"Id;Name;Dates;History\n1;{before}")
    assert results(load(registry, f"Id;Name;Dates;History\n1;{after}")) == [result]


def test_the_other_rows_vouch_for_one_that_was_renamed(registry, editor):
    load(registry, table("Mesa", "Junta", "Cabido"))
    load(registry, table("Grémio", "Liga", "Clube", "Coro"))
    outcomes = load(registry, table("Grémio", "Ateneu", "Clube", "Coro", "Banda"))
    assert results(outcomes) == ["unchanged", "updated", "unchanged", "unchanged", "created"]
    assert "Liga" in judgements(outcomes)[0]
    assert results(load(registry, table("Mesa", "Junta", "Cabido"))) == ["unchanged"] * 3
    assert "Liga" not in editor.names()


def test_one_row_in_common_does_not_make_two_tables_one(registry):
    load(registry, table("Mesa", "Junta", "Cabido"))
    assert results(load(registry, table("Mesa", "Liga", "Clube"))) == ["created"] * 3


def test_a_table_that_grows_into_another_s_numbers_overwrites_nothing(registry, editor):
    load(registry, table("Mesa"))
    load(registry, table("Liga", "Clube", first=2))
    grown = table("Grémio", "Liga", "Clube")
    assert results(load(registry, grown)) == ["created", "unchanged", "unchanged"]
    assert results(load(registry, grown, table("Mesa"))) == ["unchanged"] * 4


def test_one_file_still_cannot_use_an_identifier_twice(registry):
    assert results(load(registry, "Name;Id\nMesa;1\nLiga;1")) == ["created", "refused"]


def test_units_vouch_for_a_fonds_only_with_more_than_everyday_titles(registry):
    dated = [unit(f"Livro {n}", id=f"c{n}", more=f"<unitdate>180{n}</unitdate>") for n in (1, 2)]
    load(registry, ead("Sem título", *dated), ead("Mesa", unit("Atas"), unit("Contas"), id="2"))
    assert "created" not in results(load(registry, ead("Cabido", *dated)))
    assert {*results(load(registry, ead("Liga", unit("Atas"), unit("Contas"), id="2")))} == {
        "created"
    }


@pytest.mark.parametrize(
    ("before", "after", "result"),
    [
        ("Atas, 1658", "Atas, 1659", "created"),
        ("Atas da Mesa", "Atas, 1658-1659", "created"),
        ("Atas", "Atas da Mesa, 1658-1659", "updated"),
    ],
)
def test_the_years_in_a_title_count(registry, before, after, result):
    load(registry, ead(before))
    assert results(load(registry, ead(after))) == [result]


def test_a_like_title_is_not_enough_where_no_unit_is_the_same(registry):
    load(registry, ead("Câmara de Mora", unit("Atas")))
    assert results(load(registry, ead("Câmara de Moura", unit("Obras")))) == ["created"] * 2


@pytest.mark.parametrize("dry_run", [True, False])
def test_batches_do_not_change_the_judgement(registry, monkeypatch, dry_run):
    monkeypatch.setattr(importer, "BATCH_WEIGHT", 2)
    files = [table("Mesa", "Junta", "Cabido"), table("Grémio", "Liga", "Cabido", "Coro")]
    outcomes = load(registry, *files, fonds("Mesa"), fonds("Liga"), dry_run=dry_run)
    assert (results(outcomes), len(judgements(outcomes))) == (["created"] * 13, 2)


def test_units_belong_to_their_own_fonds(registry, editor):
    load(registry, fonds("Évora"))
    load(registry, fonds("Braga"))
    parts = ("Atas", "Correspondência")
    assert links(editor) == [(part, whole) for part in parts for whole in ("Braga", "Évora")]


@pytest.mark.parametrize("together", [True, False])
def test_the_rows_of_two_inventories_find_their_own_parents(registry, editor, together):
    rows = "legacyId,parentId,title,levelOfDescription\n"
    rows += "1,,{},Fonds\n2,1,Atas,Series\n3,1,Contas,Series"
    files = [rows.format(title) for title in ("Évora", "Braga")]
    for some in [files] if together else zip(files):
        assert {*results(load(registry, *some))} == {"created"}
    parts = ("Atas", "Contas")
    assert links(editor) == [(part, whole) for part in parts for whole in ("Braga", "Évora")]
    assert {*results(load(registry, *files))} == {"unchanged"}


def test_one_series_in_common_does_not_make_two_inventories_one(registry):
    rows = "legacyId,parentId,identifier,title,levelOfDescription\n1,,{},{},Fonds\n2,1,1,Atas,File"
    load(registry, rows.format("JF", "Junta de Freguesia"))
    assert results(load(registry, rows.format("SCM", "Santa Casa"))) == ["created"] * 2


@pytest.mark.parametrize(("level", "result"), [("fonds", "updated"), ("item", "created")])
def test_a_full_reference_code_vouches_for_a_fonds_but_not_for_a_deed(registry, level, result):
    load(registry, ead("Mesa", code="PT/ADX/CM", level=level))
    assert results(load(registry, ead("Cabido", code="PT/ADX/CM", level=level))) == [result]


def test_unimarc_that_the_first_release_misread_is_known_again(registry, editor):
    load(registry, table("20121025 pory50"))
    with registry.database.writing() as connection:
        sql.run(connection, "UPDATE origins SET visibility = NULL")
    heading = (
        '<datafield tag="200" ind1=" " ind2="1"><subfield code="a">Moura</subfield></datafield>'
    )
    unimarc = marc("20121025apory50      ba0").replace("</record>", f"{heading}</record>")
    assert results(load(registry, unimarc.replace("00000nz", "00000nx"))) == ["updated"]
    assert editor.names() == ["Moura"]


def _folder(name, *records):
    """A file for each record, which is an identifier, a name, and its superior's identifier."""
    return [
        source(eac(i, n, "", "", up and relation("hierarchical-parent", up, "")), f"{name}/{i}.xml")
        for i, n, up in records
    ]


@pytest.mark.parametrize("together", [True, False])
def test_a_folder_s_references_find_its_own_records(registry, editor, together):
    a = _folder("a", ("1", "Mesa", "2"), ("2", "Cabido", ""), ("9", "Sé", ""))
    b = _folder("b", ("1", "Liga", "2"), ("2", "Clube", "9"), ("3", "Coro", "1"))
    for files in [a + b] if together else [a, b]:
        import_sources(OPERATOR, registry.database, files, ImportOptions())
    expected = [("Clube", "[9]"), ("Coro", "Liga"), ("Liga", "Clube"), ("Mesa", "Cabido")]
    assert links(editor, "isSubordinateOf") == expected


def test_a_table_of_relationships_needs_to_know_whose_numbers_it_has(registry, editor):
    a, b = table("Mesa", "Cabido"), table("Liga", "Clube")
    up, down = (f"type,domain,range\nisSubordinateOf,{ends}" for ends in ("1,2", "2,1"))
    load(registry, a)
    assert results(load(registry, up)) == ["created"]
    load(registry, b)
    [alone] = load(registry, down)
    assert alone.result == "refused"
    assert "ambiguous" in alone.warnings[0]
    assert results(load(registry, up)) == ["unchanged"]
    assert results(load(registry, down, b))[-1] == "created"
    assert links(editor, "isSubordinateOf") == [("Clube", "Liga"), ("Mesa", "Cabido")]


def test_the_user_may_overrule_the_judgement(registry, editor):
    load(registry, table("Mesa"))
    assert editor.post("imports", table("Liga"), sameSource=True).json["counts"]["updated"] == 1
    assert results(load(registry, table("Liga"), same_source=True)) == ["updated"]
    other = table("Liga Naval")
    assert results(load(registry, other, same_source=False)) == ["created"]
    assert results(load(registry, other, table("Liga"))) == ["unchanged"] * 2
    assert results(load(registry, other, same_source=False)) == ["unchanged"]


def test_an_address_needs_no_agency(registry):
    load(registry, eac("https://example.org/1", "Mesa", ""))
    assert results(load(registry, eac("https://example.org/1", "Liga", ""))) == ["updated"]


def test_a_proposed_source_is_told_apart_too(registry, contributor, reviewer, editor):
    load(registry, fonds("Évora"))
    batch = contributor.post("imports", fonds("Braga"), task="propose").json
    reviewer.post(f"imports/{batch['id']}/accept")
    assert ("Atas", "Braga") in links(editor)
    assert {*results(load(registry, fonds("Braga"), fonds("Évora")))} == {"unchanged"}


def test_a_contributor_is_not_told_of_a_private_holder_of_the_identifier(registry, contributor):
    load(registry, table("Segredo"), private=True)
    [item] = report(contributor, contributor.post("imports", table("Liga")).json)
    assert (item["result"], item["warnings"]) == ("created", [])


def test_a_source_that_arrives_between_plan_and_apply_is_not_overwritten(
    registry, editor, monkeypatch
):
    plan_records, rivals = importer.plan_records, [fonds("Évora")]

    def overtaken(*arguments):
        plans = plan_records(*arguments)
        if rivals:
            rival = threading.Thread(target=load, args=(registry, rivals.pop()))
            rival.start()
            rival.join()
        return plans

    monkeypatch.setattr(importer, "plan_records", overtaken)
    assert results(load(registry, fonds("Braga"))) == ["created"] * 3
    assert len({*links(editor)}) == 4


def test_origins_with_no_provenance_are_known_again(registry):
    load(registry, table("Mesa", "Junta"))
    with registry.database.writing() as connection:
        sql.run(connection, "UPDATE origins SET provenance = NULL")
    assert results(load(registry, table("Liga", "Clube"))) == ["created"] * 2
    assert results(load(registry, table("Mesa", "Cabido"))) == ["unchanged", "updated"]


def test_the_shared_case(registry, editor, shared):
    for name in "abab":
        load_paths(registry, shared / "cases" / "files" / f"no-agency-{name}.xml")
    assert editor.names() == ["Fundo da Câmara de Évora", "Fundo da Misericórdia de Braga"]


def test_erasing_a_record_takes_its_name_from_the_judgement_on_another(registry, admin):
    load(registry, table("Zeferino Quaresma"))
    upload = admin.post("imports", table("Liga"), task="load").json
    assert "Zeferino" in str(report(admin, upload))
    admin.delete("producingEntities/fnaa:p:1")
    admin.delete("recycleBin/fnaa:p:1")
    with registry.database.reading() as connection:
        assert "Zeferino" not in str(sql.rows(connection, "SELECT * FROM import_items"))
    assert results(load(registry, table("Liga"))) == ["unchanged"]
