import pytest

from tests.imports import load, results
from tests.tables import names, read, values, warnings

ATOM = """legacyId,parentId,qubitParentSlug,identifier,title,levelOfDescription,repository,\
accessConditions,eventDates,eventTypes,eventStartDates,eventEndDates,eventActors,\
publicationStatus,culture
3,2,,07,Atas de 1850,Item,Arquivo da Vila,,,,,,,Published,pt
1,,,JF,Junta de Freguesia,Fonds,Arquivo da Vila,Livre,séc. XIX|NULL,Creation|Custody,\
1836-00-00|1950,1900-00-00|1950,Junta|Rui de Sá,Published,pt
2,1,,A,Atas,Series,,,,,,,,Draft,pt
4,,junta-de-freguesia,B,Contas,Series,,,,,,,,Published,pt
4,,junta-de-freguesia,B,Accounts,Series,,,,,,,,Published,en
"""


def tree(items):
    """Each title with its parent's."""
    titles = {item.identifier: values(item)[0] for item in items}
    return {
        values(item)[0]: next(
            (titles[r.other.identifier] for r in item.relations if r.type == "isPartOfResource"),
            None,
        )
        for item in items
    }


def stated(item):
    return [(r.type, r.other.name) for r in item.relations if r.type != "isPartOfResource"]


def test_atoms_descriptions():
    *units, translation = read(ATOM)
    item, fonds, *_ = units
    assert tree(units) == {
        "Junta de Freguesia": None,
        "Atas": "Junta de Freguesia",
        "Atas de 1850": "Atas",
        "Contas": "Junta de Freguesia",
    }
    assert item.document["otherIdentifiers"][0] == {"value": "JF/A/07", "type": "referenceCode"}
    assert [unit.document["publicEntity"] for unit in units] == [False, True, False, True]
    assert fonds.document["dates"] == [
        {"value": "séc. XIX", "from": "1836", "to": "1900"},
        {"value": "1950", "type": "Custody"},
    ]
    assert stated(fonds) == [
        ("isCreatorOf", "Junta"),
        ("isRelatedToResource", "Rui de Sá"),
        ("isHolderOf", "Arquivo da Vila"),
    ]
    assert (stated(item), warnings(units)) == ([], [])
    assert translation.entries == [{"value": "Accounts", "language": "en"}]


def links(client, type_="isPartOfResource"):
    found = client.get("relationships", headers={"x-include": "private"}).json["records"]
    return sorted(
        (link.get("domain"), link.get("range")) for link in found if link["type"] == type_
    )


def test_units_are_linked_and_a_moved_one_has_one_parent(registry, editor, visitor):
    load(registry, "Nome;Tipo\nJunta;instituição\n")
    assert "refused" not in results(load(registry, ATOM))
    assert links(editor, "isCreatorOf") == [("fnaa:p:1", "fnaa:e:2")]
    assert sorted(visitor.names(kind="externalResources")) == ["Contas", "Junta de Freguesia"]
    assert set(results(load(registry, ATOM))) == {"unchanged"}
    load(registry, ATOM.replace("3,2,,", "3,4,,"))
    assert links(editor) == [
        ("fnaa:e:1", "fnaa:e:4"),
        ("fnaa:e:3", "fnaa:e:2"),
        ("fnaa:e:4", "fnaa:e:2"),
    ]


def test_a_parent_in_another_file(registry, editor):
    load(registry, ATOM)
    table = "legacyId,qubitParentSlug,title\n8,contas,Livro de receita\n9,outro-fundo,Maço\n"
    found, missing = load(registry, table)
    assert (found.identifier, "fnaa:e:4") in links(editor)
    assert "keeps only the name" in missing.warnings[-1]


def test_archeevo():
    table = """ID;DescriptionLevel;CompleteUnitId;UnitId;UnitTitle;UnitDateInitial;UnitDateFinal;\
Repository;RepositoryCode;CountryCode;Producer;PhysLoc;Published
70;F;PT/AMV/JF;JF;Junta;1836-00-00;1900-00-00;Arquivo da Vila;AMV;PT;Junta;;True
71;SR;PT/AMV/JF/A;A;Atas;1850-03-02;1850-03-02;Arquivo da Vila;AMV;PT;;Estante 3;False
"""
    fonds, series = items = read(table)
    assert (tree(items), warnings(items)) == ({"Junta": None, "Atas": "Junta"}, [])
    assert [values(item, "dates") for item in items] == [["1836 – 1900"], ["1850-03-02"]]
    assert fonds.relations[-1].other.identifier == "PT-AMV"
    assert (values(series, "internalNotes"), series.document["publicEntity"]) == (
        ["Estante 3"],
        False,
    )


def test_archivesspace():
    table = """ArchivesSpace field code,ead,ref_id,title,unit_id,hierarchy,level,publish,begin,end,\
date_certainty,number,extent_type,people_agent_header_1,people_agent_role_1,n_odd,p_odd
Field name,EAD ID,Ref ID,Title,Identifier,Hierarchy,Level,Publish?,Begin,End,,,,,,,
,MS7,,Letters,1,1,Series,TRUE,1850,1860,,2,boxes,"Sá, Rui",Creator,Donor is ill,FALSE
,MS7,,To Ana,1,2,File,FALSE,1851,,approximate,,,"Sá, Ana",Subject,Torn,TRUE
"""
    series, file = read(table)
    assert [one.relations[-1].other.identifier for one in (series, file)] == [
        "MS7",
        series.identifier,
    ]
    assert (stated(series), stated(file)) == (
        [("isCreatorOf", "Sá, Rui")],
        [("isSubjectOf", "Sá, Ana")],
    )
    assert (values(series, "extent"), values(series, "internalNotes")) == (
        ["2 boxes"],
        ["Donor is ill"],
    )
    assert (values(series, "description"), values(file, "description")) == ([], ["Torn"])
    assert (values(file, "dates"), file.document["publicEntity"]) == (["c. 1851"], False)


@pytest.mark.parametrize(
    ("table", "guess"),
    [
        ("Cota;Nível;Título\nJF;Fundo;Junta\nJF/A;Série;Atas\nJF/A/1;Documento;Livro\n", ""),
        ("Código de referência;Título\nPT/V/JF/A/1;Livro\nPT/V/JF;Junta\nPT/V/JF/A;Atas\n", "kind"),
        ("Cote;Niveau;Intitulé\n;Fonds;Junta\n;Série;Atas\n1;Pièce;Livro\n", "order"),
        ("Nivel;Signatura;Título\n1;;Junta\n2;;Atas\n3;Caja 1;Livro\n", ""),
        ("Title;Parent;Level\nJunta;;fonds\nAtas;Junta;series\nLivro;Atas;item\n", ""),
        ("Fundo;Série;Título\nJunta;Atas;Livro\n", "named after levels"),
        ("Fundo;Série;Título\nJunta;;\n;Atas;\n;;Livro\n", "named after levels"),
    ],
)
def test_inventories_made_by_hand(table, guess):
    items = read(table)
    assert tree(items) == {"Junta": None, "Atas": "Junta", "Livro": "Atas"}
    assert {item.document["resourceType"] for item in items} == {"archivalMaterial"}
    assert guess in " ".join(warnings(items)) if guess else warnings(items) == []


def test_rows_may_share_a_shelf_mark_and_lack_a_title(registry):
    rows = ["Cx. 1;Atas;1850", "Cx. 1;Contas;1851", "Cx. 2;;1852"]
    table = "\n".join(["Cota;Título;Data", *rows])
    assert names(read(table)) == ["Atas", "Contas", "Cx. 2"]
    assert results(load(registry, table)) == ["created"] * 3
    assert (
        results(load(registry, "\n".join(["Cota;Título;Data", *rows[::-1]]))) == ["unchanged"] * 3
    )


def test_a_level_named_only_by_private_rows_is_private():
    items = read("Série;Título;Público\nAtas;Livro;sim\nAtas;Maço;não\nInquéritos;Caso;não\n")
    private = [values(item)[0] for item in items if item.document.get("publicEntity") is False]
    assert private == ["Maço", "Inquéritos", "Caso"]


def test_a_cycle_loses_no_unit(registry):
    outcomes = load(registry, "legacyId,parentId,title\n1,2,Atas\n2,1,Contas\n")
    assert results(outcomes) == ["created"] * 2
    assert "cycle" in " ".join(warnings(outcomes))


def test_only_so_many_levels():
    *units, skipped = read("Cota;Nível;Título\nJF;F;Junta\nJF/A;SR;Atas\nJF/A/1;D;Livro\n", depth=2)
    assert (names(units), "1 units below" in skipped.reason) == (["Junta", "Atas"], True)


def test_a_subject_is_a_term_and_a_box_is_named():
    [item] = read("title,subject,Box,Folder\nLetters,Roads,3,12\n")
    assert (values(item, "indexTerms"), item.relations) == (["Roads"], [])
    assert values(item, "description") == ["Box 3", "Folder 12"]


def test_a_rule_across_the_table_is_no_unit():
    assert "no letter or digit" in read("Cota;Título\nA;Atas\n---;---\n")[1].reason
