import io

import pytest

from fnaa.formats.tables import columns, reading, writing
from fnaa.model import labels
from fnaa.model.kinds import KINDS, RESOURCES
from tests.imports import load, results, source
from tests.tables import NAME, names, read, values, warnings

START, END = "datesOfExistence.from", "datesOfExistence.to"


@pytest.mark.parametrize(
    ("target", "headers"),
    [
        (START, "Data de nascimento; Ano de nascimento; Data de criação; Data de início; DOB"),
        (START, "birthDate; Year of birth; Fecha de nacimiento; Né le; DT_NASC; datanascimento"),
        (START, "Fundação; Founded; Date de création; Nascimento (dd/mm/aaaa); 1.2 Data inicial*"),
        (END, "Data de falecimento; Data de óbito; Data de fim; Data de extinção; Dissolved"),
        (END, "Fecha de defunción; Année de décès; date_of_death; Extinta em"),
        ("datesOfExistence", "Datas de existência; Fechas extremas; Life dates; Dates d'existence"),
        (
            "places",
            "Naturalidade; Place of birth; Lugar de nacimiento; Lieu de décès; Morada; Sede",
        ),
        ("history", "Nota biográfica; História administrativa; Notice biographique; Biografía"),
        ("functionsOccupationsActivities", "Profissões; Occupation 2; Métier; Cargo"),
        ("otherFormsOfName", "Sigla; Also known as; Otros nombres; Autres formes du nom; Alcunha"),
        ("otherIdentifiers", "NIF; VIAF ID; Identifiant; N.º"),
        ("corporateBodyIdentifiers", "NIPC; SIREN"),
        ("entityType", "Tipo de entidad; Type d'entité; Category"),
        ("maintenanceNotes", "Notes; Obs.; Observaciones; Remarques"),
    ],
)
def test_everyday_headers(target, headers):
    for header in headers.split("; "):
        assert columns.mapped("producingEntities", ["Nome", header], {})[1] == target, header


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_every_label_is_a_header(kind):
    # A member's contacts have the same label as a holder's.
    paths = [p for p, _ in kind.leaves(internal=True) if p != "memberEntity.contactPersons"]
    for language in labels.LANGUAGES:
        headers = [labels.label(path, language, kind) for path in paths]
        [item] = read("\t".join(headers) + "\n" + "\t".join("Rui" * (p == NAME) for p in paths))
        assert (item.kind, item.warnings) == (kind, [])
        layout = reading.describe(source("\t".join(headers)))
        assert dict(zip(headers, layout.targets, strict=True)) == dict(
            zip(headers, paths, strict=True)
        )


def test_words_for_the_type():
    words = {
        "person": "Pessoa física, Indivíduo, Personne physique, Persona",
        "corporateBody": "Pessoa jurídica, Organização, Personne morale, Empresa pública",
        "family": "Famille, Familia",
    }
    for type_, said in words.items():
        items = read("Nome;Tipo\n" + "".join(f"A;{word}\n" for word in said.split(", ")))
        assert {item.document["entityType"] for item in items} == {type_}


@pytest.mark.parametrize(
    "table",
    [
        "Nome;Apelido\nAlexandre;Herculano",
        "Last name;First name\nHerculano;Alexandre",
        "Nom;Prénom\nHerculano;Alexandre",
        "Nom de l'élu;Libellé de la commune;Prénom de l'élu\nHerculano;Lisboa;Alexandre",
        "Nome do réu;Apelido do réu\nAlexandre;Herculano",
        "Nombre;Apellidos\nAlexandre;Herculano",
        "Nome completo;Apelido\nAlexandre Herculano;Herculano",
        "Name;Given name;Family name\nAlexandre Herculano;Alexandre;Herculano",
        "Nome;Sobrenome;Apelido\nAlexandre;Herculano;Lobo",
        "Title;Forename;Surname;Company\nDr;Alexandre;Herculano;Academia",
    ],
)
def test_a_name_in_parts_is_one_heading(table):
    [item] = read(table)
    assert (values(item), item.document["entityType"]) == (["Herculano, Alexandre"], "person")


def test_more_parts_and_fewer():
    table = "Segundo nombre;Nombre;Primer apellido;Segundo apellido\nMaría;José;Ruiz;Gil\n;Ana;;\n"
    assert names(read(table)) == ["Ruiz Gil, José María", "Ana"]
    assert names(read("Entidade;Apelido;Nome próprio\nJunta;;\n;Sá;Rui\n")) == ["Junta", "Sá, Rui"]
    assert names(read("last_name,first_name,suffix\nSá,Rui,Jr.\n")) == ["Sá, Rui, Jr."]
    assert names(read("Nome;Nome completo\nRui;Rui de Sá\n")) == ["Rui"]
    chosen = {"A": "forename", "B": "surname"}
    assert names(read("A;B\nRui;Sá\n", columns=chosen)) == ["Sá, Rui"]


def test_a_title_beside_a_name_is_no_name_and_the_guess_is_told():
    table = "Nome,Título,Nascimento\nLuís de Sousa,Frei,1555\n"
    [item] = read(table)
    assert (values(item), "otherFormsOfName" in item.document) == (["Luís de Sousa"], False)
    assert values(item, "functionsOccupationsActivities") == ["Frei"]
    assert '--map "Título=ELEMENT"' in item.warnings[-1]
    assert reading.describe(source(table)).guessed == [1]
    assert read(table, columns={"Título": "-"})[0].warnings == []


def test_the_columns_of_the_ends_make_the_dates():
    table = """Nome;Nascimento;Morte;Fundação;Extinção;Anos de atividade
Rui;c. 1810;1877;;;1830-1870
Junta;;;1755;;
"""
    assert [values(item, "datesOfExistence") for item in read(table)] == [
        ["c. 1810 – 1877"],
        ["1755 –"],
    ]
    [item] = read("Nome;Dia de nascimento;Mês de nascimento;Ano de nascimento\nRui;28;3;1810\n")
    assert values(item, "datesOfExistence") == ["1810-03-28 –"]
    [item] = read("Nome;Nascimento;Início\nRui;1810;1830\n")
    assert "1830 in the column Início was left out" in item.warnings[0]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Nome;Cor\nTítulo;Data\nRui;azul\n", ["Título", "Rui"]),
        ("Nome\nRui\nDesignação\nAna\n", ["Rui", "Designação", "Ana"]),
        ("Nome;Cor;Forma\nRui;azul;\nTítulo;Local;Fonte\n", ["Rui", "Título"]),
        ("Título:;Notários\nData:;2020\nNome;Datas\nRui;1900\n", ["Rui"]),
        ("Título;Notários;\nData;2020;\nNome;Datas;Cor\nRui;1900;azul\n", ["Rui"]),
        ("Nomes;\nNome;Cor\nRui;azul\n", ["Rui"]),
        ("Lista de notários\nNome\nRui\n", ["Rui"]),
    ],
)
def test_which_row_is_the_header(table, expected):
    assert names(read(table)) == expected


@pytest.mark.parametrize(
    "table",
    [
        "Quem;Cor\nRui;azul\nNome;verde\nAna;roxo\n",
        "Quem;Ano\nTítulo;1850\n",
        "Quem\nRui\nNome\nAna\n",
    ],
)
def test_a_row_of_data_is_no_header_for_want_of_another(table):
    [refusal] = read(table)
    assert ("No column holds the name" in refusal.reason, refusal.line) == (True, 1)


def test_an_address_is_a_place_and_an_email_is_not_published():
    [item] = read("Nome;Tipo;Morada;Código postal;E-mail\nRui;pessoa;Rua Nova;7000;r@example.org\n")
    assert ("holdingEntity" in item.document, item.warnings) == (False, [])
    assert values(item, "places") == ["Rua Nova, 7000"]
    assert values(item, "internalNotes") == ["r@example.org"]


def test_what_makes_a_holding_institution():
    table = "Nome;Tipo;Morada;Horário\nCasa;instituição;Largo;9-17\nRui;pessoa;Rua Nova;\n"
    house, person = read(table)
    assert values(house, "holdingEntity.addresses") == ["Largo"]
    assert ("holdingEntity" in person.document, values(person, "places")) == (False, ["Rua Nova"])
    table = "Nome;Morada\nArquivo Municipal;Largo\n"
    [guessed], [corrected] = read(table), read(table, constants={"holdingEntity": "false"})
    assert "--set holdingEntity=false" in guessed.warnings[0]
    assert ["holdingEntity" in item.document for item in (guessed, corrected)] == [True, False]
    table = "Nome;Morada\nCâmara Municipal;Largo\n"
    [guessed], [corrected] = read(table), read(table, constants={"holdingEntity": "true"})
    assert "--set holdingEntity=true" in guessed.warnings[0]
    assert (values(corrected, "holdingEntity.addresses"), corrected.warnings) == (["Largo"], [])


@pytest.mark.parametrize(
    ("table", "is_public"),
    [
        ("Nome;Estado\nRui;Rascunho\nAna;Publicado", False),
        ("Nombre;Publicado\nRui;Sí", True),
        ("Nom;Confidentiel\nRui;oui", False),
        ("Nome;Privado\nRui;não", None),
        ("Nome;Público;Confidencial\nRui;sim;sim", False),
    ],
)
def test_everyday_ways_to_withhold(table, is_public):
    assert read(table)[0].document.get("publicEntity") is is_public


def dates(table):
    items = read(table)
    return [values(item, "datesOfExistence")[0] for item in items], warnings(items)


def test_the_month_comes_first_for_a_whole_column():
    found, [warning] = dates("Nome,Datas\n" + "A,11/2/1782\n" * 300 + "B,1/5/1700 - 2/24/1738\n")
    assert (found[0], found[-1]) == ("1782-11-02", "1700-01-05 - 1738-02-24")
    assert "column Datas were read with the month first" in warning
    assert dates("Nome,Datas\nA,11/2/1782\nB,24/2/1738\n") == (["11/2/1782", "24/2/1738"], [])


def test_a_column_with_no_evidence_follows_its_header_or_its_neighbours():
    assert dates("Name,Date (mm/dd/yyyy)\nA,11/2/1782\n")[0] == ["1782-11-02"]
    found, said = dates("Name,Born,Died\nA,11/2/1782,2/24/1838\n")
    assert (found, len(said)) == (["1782-11-02 – 1838-02-24"], 2)


def test_conflicting_evidence_is_told():
    found, [warning] = dates("Nome,Datas\nA,11/2/1782\nB,24/2/1738\nC,2/24/1738\n")
    assert found == ["11/2/1782", "24/2/1738", "1738-02-24"]
    assert "mixes two orders" in warning


def test_a_guessed_kind_is_told_once_and_can_be_corrected():
    table = "Designação;Descrição\nLicenciamento;De obras\nFiscalização;De obras\n"
    [warning] = warnings(read(table))
    assert "The guess is producing entities" in warning
    assert "--kind" in warning
    assert reading.describe(source(table)).is_kind_guessed
    items = read(table, kind="functions")
    assert ({item.kind.name for item in items}, warnings(items)) == ({"functions"}, [])
    [item] = read("Designação;Tipo\nLicenciamento;Atividade\n")
    assert (item.kind.name, item.warnings) == ("functions", [])


@pytest.mark.parametrize("resource", RESOURCES)
def test_a_template_loads_with_no_warning(resource):
    writing.write_template(file := io.BytesIO(), "csv", resource)
    headers = file.getvalue().decode("utf-8-sig").strip().split(",")
    row = ",".join("Rui" * header.endswith("Name") for header in headers)
    assert read(file.getvalue() + row.encode())[0].warnings == []
    assert reading.describe(source(file.getvalue())).targets == headers


def test_a_typed_column_updates_only_its_own_entries(registry, editor):
    load(registry, "Id;Nome;Naturalidade;Residência\n1;Rui;Évora;Faro\n")
    assert results(load(registry, "Id;Nome;Naturalidade\n1;Rui;Beja\n")) == ["updated"]
    places = editor.get("producingEntities/fnaa:p:1").json["places"]
    assert [(place["value"], place["type"]) for place in places] == [
        ("Beja", "birthplace"),
        ("Faro", "residence"),
    ]


def test_an_end_that_is_no_date_leaves_the_other():
    [item] = read("Nome;Nascimento;Morte\nRui;1.850;na guerra\n")
    assert item.document["datesOfExistence"] == [{"value": "1850 – na guerra", "from": "1850"}]
    assert "'na guerra' could not be read" in item.warnings[0]


def test_a_total_is_no_record():
    *items, total = read("Nome;Datas;Livros\nTotal;1924;2\nRui;1850;3\nTOTAL;;5\n")
    assert (names(items), total.reason) == (
        ["Total", "Rui"],
        "The row is a total, so it was left out.",
    )


def test_what_the_first_release_loaded_is_known_again(registry, editor):
    table = "Nome;Apelido;Tipo;NIF\nAlexandre;Herculano;pessoa física;123\n"
    load(registry, table, columns={"Apelido": "-", "Tipo": "-", "NIF": "-"})
    with registry.database.writing() as connection:
        connection.exec_driver_sql("UPDATE origins SET visibility = NULL")
    assert results(load(registry, table)) == ["updated"]
    assert results(load(registry, table.replace("Herculano", "Dumas"))) == ["created"]
    assert sorted(editor.names()) == ["Dumas, Alexandre", "Herculano, Alexandre"]


def test_from_and_to_beside_a_name_are_its_dates():
    [item] = read("Name,From,To\nRui,1850,1900\n")
    assert values(item, "datesOfExistence") == ["1850 – 1900"]
    [link] = read("From,To\nfnaa:p:1,fnaa:p:2\n")
    assert (link.range.identifier, link.warnings) == ("fnaa:p:2", [])
