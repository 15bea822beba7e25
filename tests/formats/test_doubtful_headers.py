"""Headers that mean one thing or another, by their values and their company."""

import pytest

from fnaa.formats.reading import Skipped
from tests.imports import load, results
from tests.tables import names, read, values, warnings


@pytest.mark.parametrize("header", ["Initials", "Iniciais", "Initiales"])
def test_initials_stand_for_a_forename_that_is_not_given(header):
    [item] = read(f"Surname,{header},Date of death\nOwen,W. E.,1918\n")
    assert (names([item]), item.warnings) == (["Owen, W. E."], [])
    for others, cells in [("Surname,Forename", "Owen,Will"), ("Name", '"Owen, Will"')]:
        [item] = read(f"{others},{header}\n{cells},W. O.\n")
        assert (names([item]), values(item, "datesOfExistence")) == (["Owen, Will"], [])
        assert item.warnings == [f"Columns not mapped: {header}"]


def test_born_at_is_a_place():
    [item] = read("Nom;Né(e) le;Né(e) à;Décédé à\nHugo;1802;Besançon;Paris\n")
    assert (values(item, "places"), item.warnings) == (["Besançon", "Paris"], [])


def test_births_and_deaths_that_are_names_are_places():
    items = read("Nome;Nascido em;Falecimento\nRui;Lisboa;Porto\nAna;Braga;?\n")
    assert [(e["value"], e["type"]) for e in items[0].document["places"]] == [
        ("Lisboa", "birthplace"),
        ("Porto", "deathplace"),
    ]
    assert sum("is a guess" in warning for warning in warnings(items)) == 2


@pytest.mark.parametrize("cell", ["Vivo", "Desconhecida", "N/A", "S.d.", "Sim", "Século XIX"])
def test_other_words_for_a_death_are_no_places(cell):
    [item] = read(f"Nome;Falecido\nRui;{cell}\n")
    assert values(item, "places") == []


def test_an_apelido_among_brazilian_headers_is_guessed_to_be_a_nickname():
    table = "Nome;Apelido;CPF\nManuel dos Santos;Mané;1\n"
    [item] = read(table)
    assert (names([item]), values(item, "otherFormsOfName")) == (["Manuel dos Santos"], ["Mané"])
    assert "Apelido was taken for otherFormsOfName" in item.warnings[0]
    assert names(read(table, columns={"Apelido": "surname"})) == ["Mané, Manuel dos Santos"]


@pytest.mark.parametrize(
    "header",
    [
        "Nome;;Nascimento;\nPróprio;Apelido;Data;Local",
        "Sócios\nNome;;Nascimento;\nNome próprio;Apelido;Data;Local",
        "Name;;Birth;\nFirst;Surname;Date;Place",
    ],
)
def test_name_parts_under_a_spanning_header(header):
    [item] = read(f"{header}\nRita;Melo;1931;Évora\n")
    assert (names([item]), item.warnings) == (["Melo, Rita"], [])
    assert item.document["places"] == [{"value": "Évora", "type": "birthplace"}]


@pytest.mark.parametrize(
    "note", ["Source: registers", "Fonte: ADP", "* por confirmar", "Atualizado em 2020"]
)
def test_a_footnote_is_no_record(note):
    first, last = read(f"Nome;Datas\nRui;1900\n{note};\n")
    assert names([first]) == ["Rui"]
    assert isinstance(last, Skipped)


def test_a_subject_is_the_title_for_want_of_any_other():
    [item] = read("Caixa;Pasta;Assunto;Ano\n1;2;Ofícios;1950\n")
    assert (item.kind.name, names([item])) == ("externalResources", ["Ofícios"])
    assert any("Assunto was taken for" in warning for warning in item.warnings)
    assert names(read("Cota;Assunto;Título\nA1;Obras;Ofícios\n")) == ["Ofícios"]


def test_a_list_of_french_archives():
    [item] = read("Service d'archives;Adresse\nArchives du Lot;1 rue Haute\n")
    assert values(item, "holdingEntity.addresses") == ["1 rue Haute"]


def test_spanish_shortens_fecha_to_f():
    [item] = read("Nombre;F. nacimiento;F. defunción\nAna;1852;1934\n")
    assert values(item, "datesOfExistence") == ["1852 – 1934"]


@pytest.mark.parametrize(
    ("header", "code"), [("Cota", "Cx. 3"), ("Código", "-"), ("ID", "n/a"), ("ID", "s/n")]
)
def test_what_identifies_nobody_does_not_make_two_rows_one(registry, header, code):
    table = f"Nome;Nascimento;{header}\nAlice Mota;1920;{code}\nBento Reis;1921;{code}\n"
    assert results(load(registry, table)) == ["created"] * 2
    assert results(load(registry, table)) == ["unchanged"] * 2


@pytest.mark.parametrize("header", ["Nome;Cargo;Início;Fim", "Name;Office;From;To"])
def test_a_term_of_office_is_not_taken_for_a_life_without_a_word(header):
    [item] = read(f"{header}\nAbel Cruz;Mayor;1976;1982\n")
    assert item.kind.name == "producingEntities"
    assert sum("taken for datesOfExistence" in warning for warning in item.warnings) == 2
