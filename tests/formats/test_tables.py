import csv
import io
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fnaa.formats import readers
from fnaa.formats.reading import ReadOptions, Refused
from fnaa.formats.tables import sheets, writing
from fnaa.model.kinds import PRODUCING_ENTITIES, RESOURCES
from fnaa.model.validation import validate
from tests import strategies
from tests.clients import entries, record
from tests.imports import source

CLEAN = (
    'Name,Type,Dates,Places\n"Sá, Inês de",person,1850-03-02,Évora|Faro\nJunta,corporateBody,'
    "1755,\n"
)
SEMICOLONS = (
    "Nome;Tipo de entidade;Datas;Lugares\r\nSá, Inês de;Pessoa singular;1850-03-02;"
    "Évora|Faro\r\nJunta;Pessoa coletiva;1755;\r\n"
)
EXPECTED = [
    {
        "entityType": "person",
        "authorizedFormsOfName": entries("Sá, Inês de"),
        "datesOfExistence": entries("1850-03-02"),
        "places": entries("Évora", "Faro"),
    },
    {
        "entityType": "corporateBody",
        "authorizedFormsOfName": entries("Junta"),
        "datesOfExistence": entries("1755"),
    },
]


def read(content, **options):
    return list(readers.read(replace(source(content), options=ReadOptions(**options))))


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r"),
        CLEAN.upper().partition("\n")[0] + "\n" + CLEAN.partition("\n")[2],
        SEMICOLONS.encode("cp1252"),
        SEMICOLONS.replace(";", "\t").encode("utf-16"),
        "sep=;\n" + SEMICOLONS.replace(";", " ;\u00a0"),
        "Lista de nomes, 2020;;;\n;;;\n" + SEMICOLONS.replace("\r\nJunta", "\r\n;;;\r\n\r\nJunta"),
        SEMICOLONS + SEMICOLONS.partition("\n")[0],
        workbook(
            ["Nomes"],
            [],
            ["name", "type", "dates", "places"],
            ["Sá, Inês de", "Person", "1850-03-02", "Évora|Faro"],
            [" Junta ", "Corporate body", 1755.0],
        ),
    ],
    ids=range(10),
)
def test_files_as_people_save_them(content):
    assert [item.document for item in read(content)] == EXPECTED


def test_a_date_cell():
    [item] = read(workbook(["Name", "Dates"], ["Rui", datetime(1950, 3, 2)]))
    assert item.document["datesOfExistence"] == entries("1950-03-02")


def test_mapping_and_unknown_columns():
    table = "Quem,Cor,Ano\nRui,azul,1900\n"
    assert "--map" in read(table)[0].reason
    [item] = read(
        table,
        columns={"quem": "Name", "Ano": "datesOfExistence.from"},
        constants={"entityType": "person"},
    )
    assert (item.warnings, item.document["entityType"]) == (["Columns not mapped: Cor"], "person")
    assert item.document["datesOfExistence"] == entries("1900 –")


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("Name,Dates\nRui,1900\nSá, Ana,1900\n", 3, "quotation marks"),
        ('Name,Dates\n"Rui,1900\nAna,1900\n', 2, "never closed"),
        ("Name,Public\nRui,talvez\n", 2, "true or false"),
        (b"\xd0\xcf\x11\xe0 old", None, "Save it as XLSX"),
        (b"PK\x03\x04 broken", None, "damaged"),
    ],
)
def test_what_is_ambiguous_names_its_cause_and_row(content, line, cause):
    refusal = read(content)[-1]
    assert (refusal.line, cause in refusal.reason) == (line, True)


def test_a_workbook_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(sheets, "XLSX_UNPACKED_LIMIT", 1000)
    assert "limit is 1,000" in read(workbook(["Name"], ["Rui"]))[0].reason


def written(format_name, kind, body):
    stamps = {
        "authorityRecordIdentifier": f"fnaa:{kind.letter}:1",
        "revision": 1,
        "created": "x",
        "modified": "x",
    }
    writing.write_table(
        file := io.BytesIO(), format_name, kind.name, [stamps | validate(kind, body)]
    )
    return file.getvalue()


@settings(max_examples=150)
@given(strategies.records, st.sampled_from(["csv", "tsv", "xlsx"]))
def test_any_record_comes_back_unchanged(case, format_name):
    kind, body = case
    [item] = read(written(format_name, kind, body))
    assert (item.kind, validate(kind, item.document)) == (kind, validate(kind, body))


@pytest.mark.parametrize(
    "text",
    ["=1+1", "+351", "-1834", "@SUM(A1)", "'=x", "\t=x", "a\\|b\\", "_x000D_", "=é " * 30_000],
    ids=lambda t: t[:9],
)
def test_no_cell_is_a_formula(text):
    body = record("Rui", history=text)
    as_csv, as_xlsx = (written(name, PRODUCING_ENTITIES, body) for name in ("csv", "xlsx"))
    cells = [cell for row in csv.reader(io.StringIO(as_csv.decode("utf-8-sig"))) for cell in row]
    cells += [
        cell or ""
        for row in openpyxl.load_workbook(io.BytesIO(as_xlsx)).active.values
        for cell in row
    ]
    assert not any(cell.startswith(("=", "+", "-", "@", "\t", "\r")) for cell in cells)
    assert [read(file)[0].document["history"] for file in (as_csv, as_xlsx)] == [entries(text)] * 2


@pytest.mark.parametrize("resource", RESOURCES)
def test_a_filled_template_is_of_its_kind(resource):
    writing.write_template(file := io.BytesIO(), "csv", resource)
    headers = file.getvalue().decode().strip().split(",")
    row = ["Nome" if header.endswith("Name") else "" for header in headers]
    [item] = read(file.getvalue() + ",".join(row).encode())
    assert (getattr(item, "kind", None) and item.kind.name) == (
        resource if resource != "relationships" else None
    )


@settings(max_examples=300)
@given(
    st.sampled_from(
        [CLEAN, SEMICOLONS, '<eac-cpf><nameEntry a="b">é</nameEntry></eac-cpf>', '[{"a": 1}]']
    ),
    st.data(),
)
def test_damaged_files_are_refused_and_never_crash(text, data):
    content = bytearray(text.encode())
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content) - 1))
        content[at : at + 1] = data.draw(
            st.binary(min_size=1, max_size=3) | st.sampled_from([b'"', b"\n", b"<", b"&"])
        )
    assert all(item.reason for item in read(bytes(content)) if isinstance(item, Refused))
