import struct
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fnaa.formats import readers
from fnaa.formats.reading import Refused
from fnaa.formats.tables import sheets
from fnaa.formats.tables.workbooks.shown import shown
from tests.imports import load, load_paths, results, source
from tests.tables import names, read, values, warnings
from tests.workbooks import Error, Sheet, Shown, ods, ods_cell, ods_of, xls, xlsx, zipped

each_format = pytest.mark.parametrize("book", [xlsx, xls, ods])
MAY = date(1911, 5, 1)


@each_format
def test_the_format_is_told_by_the_content(book):
    content = book(Sheet([["Nome"], ["Inês de Sá"]]))
    assert readers.detect(source(content)) == book.__name__
    assert (names(read(content)), warnings(read(content))) == (["Inês de Sá"], [])


@each_format
def test_a_number_is_what_the_person_saw(book):
    cells = [
        Shown(123, "000000", "000123"),
        Shown(1000001, "0000\\-000", "1000-001"),
        Shown(7, '"PT/"000', "PT/007"),
        Shown(1.1, "0.00", "1.10"),
        Shown(0.125, "0.0%", "12.5%"),
        Shown(500192855123, "General", "5.00193E+11"),
    ]
    items = read(book(Sheet([["Nome", "Id"], *(["Rui", cell] for cell in cells)])))
    assert [item.identifier for item in items] == [*(c.text for c in cells[:-1]), "500192855123"]


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (2.5, "0", "3"),
        (-7, "000", "-007"),
        (-7, "0;(0)", "(7)"),
        (0.5, "#.##", ".5"),
        (1234567, "#,##0", "1234567"),
        (1234, "00", "1234"),
        (12, '0" cx."', "12 cx."),
        (12, '"Lv. "General', "Lv. 12"),
        (3, "[Red]0.0_)", "3.0"),
        (1e20, "0.00E+00", "100000000000000000000"),
        (datetime(1911, 5, 1, 10, 30), "dd/mm/yyyy", "1911-05-01"),
        (datetime(1911, 5, 1, 10, 30), "yyyy h:mm", "1911"),
        (datetime(1911, 5, 1), '[$-816]mmmm" de "yyyy;@', "1911-05"),
    ],
)
def test_number_formats(value, code, text):
    assert shown(value, code) == text


@each_format
@pytest.mark.parametrize("from_1904", [False, True])
def test_a_date_keeps_the_precision_shown_and_no_order_misleads(book, from_1904):
    expected = {
        Shown(MAY, "mmm-yy", "mai-11"): "1911-05",
        Shown(MAY, "mm/yyyy", "05/1911"): "1911-05",
        Shown(MAY, "yyyy", "1911"): "1911",
        Shown(date(1911, 11, 2), "m/d/yy", "11/2/11"): "1911-11-02",
        Shown(date(1911, 11, 2), "d-mmm", "2-nov"): "1911-11-02",
        Shown(date(1911, 5, 11), "d-mmm", "11-mai"): "1911-05-11",
        Shown(1850, "#,##0.00", "1.850,00"): "1850",
    }
    rows = [["Nome", "Datas"], *(["Rui", cell] for cell in expected)]
    items = read(book(Sheet(rows), from_1904=from_1904))
    assert [values(item, "datesOfExistence")[0] for item in items] == [*expected.values()]
    assert warnings(items) == []


def test_libreoffice_shows_the_julian_calendar_and_stores_the_gregorian():
    day = date(1524, 2, 3)
    rows = [["Nome", "Datas"], *(["Rui", Shown(day, "", t)] for t in ("24/01/1524", "03/02/1524"))]
    found = [values(item, "datesOfExistence") for item in read(ods(Sheet(rows)))]
    assert found == [["1524-01-24"], ["1524-02-03"]]
    days = (day, date(1500, 3, 10), date(1582, 10, 15), date(1900, 1, 15))
    found = [shown(one, "dd/mm/yyyy", is_from_calc=True) for one in days]
    assert found == ["1524-01-24", "1500-02-29", "1582-10-15", "1900-01-14"]


@each_format
def test_a_hidden_sheet_is_left_out_and_hidden_rows_are_told_of(book):
    hidden = Sheet([["Nome"], ["Segredo"]], "Antiga", is_hidden=True)
    skipped, *items = read(book(hidden, Sheet([["Nome"], ["Rui"], ["Ana"]], hidden_rows=(2,))))
    assert skipped.reason == "The sheet Antiga is hidden, so it was left out."
    assert names(items) == ["Rui", "Ana"]
    assert warnings(items) == ["Hidden rows were read like the others: 1, the first at line 3."]


@each_format
def test_a_hidden_column_is_told_of(book):
    content = book(Sheet([["Nome", "Datas", "Notas"], ["Rui", 1850, "Rever"]], hidden_column=2))
    assert "Hidden columns were read like the others: Notas." in read(content)[0].warnings[0]
    assert read(content, columns={"Notas": "-"})[0].warnings == []


@each_format
def test_an_error_counts_as_empty(registry, book):
    rows = [
        ["Nome", "História", "Público"],
        ["Rui", Error("#REF!")],
        [Error("#N/A"), "Notário"],
        [Error("#N/A")],
        ["Ana", None, Error("#REF!")],
    ]
    outcomes = load(registry, book(Sheet(rows)))
    assert results(outcomes) == ["created", "refused", "refused", "refused"]
    assert "column História shows the error #REF!" in outcomes[0].warnings[0]
    assert "#N/A" in outcomes[2].reason
    assert "history" not in read(book(Sheet(rows)))[0].document


def test_an_error_saved_as_text_and_a_formula_with_no_result():
    for content, cause in (
        ("Nome,História\nRui,#N/D\n", "#N/D"),
        (xlsx(Sheet([["Nome", "História"], ["Rui", "=A1"]])), "has no result"),
    ):
        [item] = read(content)
        assert ("history" in item.document, cause in item.warnings[0]) == (False, True)


@each_format
def test_merged_cells(book):
    rows = [
        ["Nome", "Datas", None, "Tipo", "Outros nomes"],
        [None, "Início", "Fim", None, None],
        ["Rui", 1850, 1900, "pessoa", "Ruy"],
        [None, None, None, None, "Rodrigo"],
        ["Ana", 1860, 1910, None, None],
    ]
    merges = [(0, 1, 0, 0), (0, 0, 1, 2), (0, 1, 3, 3), (0, 1, 4, 4), (2, 3, 0, 0), (2, 4, 3, 3)]
    rui, ana = read(book(Sheet(rows, merges=merges)))
    assert values(rui, "otherFormsOfName") == ["Ruy", "Rodrigo"]
    assert values(ana, "datesOfExistence") == ["1860 – 1910"]
    assert (ana.document["entityType"], ana.line, warnings([rui, ana])) == ("person", 5, [])


def ods_rows(*rows):
    lines = (
        f'<table:table-row table:number-rows-repeated="{n}">{r}</table:table-row>' for n, r in rows
    )
    return ods_of(f'<table:table table:name="F">{"".join(lines)}</table:table>')


def test_repeated_cells_and_comments_in_ods():
    rest = ods_cell(None, ' table:number-columns-repeated="16000"')
    commented = """<table:table-cell><office:annotation><text:p>Rever</text:p></office:annotation>
<text:p>Rui<text:s/><text:span>de Sá</text:span></text:p></table:table-cell>"""
    lines = "<table:table-cell><text:p>Um</text:p><text:p>Dois</text:p></table:table-cell>"
    header = "".join(map(ods_cell, ("Nome", "Nascimento", "Morte", "História"))) + rest
    row = commented + ods_cell(1850, ' table:number-columns-repeated="2"') + lines + rest
    items = read(ods_rows((1, header), (3, rest), (2, row), (1_048_000, rest)))
    assert [(item.line, *values(item)) for item in items] == [(5, "Rui de Sá"), (6, "Rui de Sá")]
    assert values(items[0], "datesOfExistence") == ["1850 – 1850"]
    assert values(items[0], "history") == ["Um\nDois"]


def test_repetition_is_bounded():
    wide = ods_cell("Rui", ' table:number-columns-repeated="999999999"')
    first, refusal = read(ods_rows((1, ods_cell("Nome")), (1, ods_cell("Ana")), (999_999, wide)))
    assert (values(first), "come to more than" in refusal.reason) == (["Ana"], True)


def test_what_is_no_workbook_says_what_it_is(monkeypatch):
    text = zipped({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": "<a/>"})
    locked = zipped({"content.xml": "?", "META-INF/manifest.xml": "<encryption-data/>"})
    assert "not a spreadsheet" in read(text)[0].reason
    assert "has a password" in read(locked)[0].reason
    monkeypatch.setattr(sheets, "XLSX_UNPACKED_LIMIT", 100)
    assert "limit is 100" in read(ods(Sheet([["Nome"]])))[0].reason


def test_an_xls_whose_small_sectors_go_round_in_a_circle():
    def entry(name, type_, child, size):
        named = name.encode("utf-16-le").ljust(64, b"\0")
        links = struct.pack("<HBBiii", 2 * len(name) + 2, type_, 0, -1, -1, child)
        return (named + links).ljust(116, b"\0") + struct.pack("<iii", 3 * (type_ == 5), size, 0)

    def sector(*numbers):
        return struct.pack(f"<{len(numbers)}i", *numbers).ljust(512, b"\xff")

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".ljust(24, b"\0")
    header += struct.pack("<HHHHH10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, -2, 0, 0)
    directory = (entry("Root Entry", 5, 1, 512) + entry("Workbook", 2, -1, 128)).ljust(512, b"\0")
    content = header.ljust(512, b"\xff") + sector(-3, -2, -2, -2) + directory + sector(1, 0)
    assert "allocation table invalid entry (0)" in read(content + bytes(512))[0].reason


def test_workbooks_in_a_folder_a_zip_and_an_upload(registry, editor, tmp_path):
    def files(name):
        books = (xlsx, xls, ods)
        return {f"a.{b.__name__}": b(Sheet([["Nome"], [f"{name} {b.__name__}"]])) for b in books}

    (folder := tmp_path / "in").mkdir()
    for name, content in (files("Rui") | {"b.zip": zipped(files("Ana"))}).items():
        (folder / name).write_bytes(content)
    assert results(load_paths(registry, folder)) == ["created"] * 6
    for name, content in files("Eva").items():
        job = editor.post("imports", content, 202, name=name, task="load").json
        assert (job["counts"]["created"], job["columns"][0]["header"]) == (1, "Nome")


SOUND = [
    book(Sheet([["Nome", "Datas"], ["Rui", Shown(MAY, "yyyy", "1911")]]))
    for book in (xls, ods, xlsx)
]


@settings(max_examples=150)
@given(
    st.integers(0, 2), st.lists(st.tuples(st.integers(8, 99_999), st.integers(0, 255)), max_size=6)
)
def test_a_damaged_workbook_is_refused_and_never_crashes(which, changes):
    content = bytearray(SOUND[which])
    for place, byte in changes:
        content[place % len(content)] = byte
    items = read(bytes(content))
    assert items
    assert all(item.reason for item in items if isinstance(item, Refused))
