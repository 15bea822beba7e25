"""ISO 2709 as it arrives: every record is loaded or reported."""

import io
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fnaa.formats import readers
from fnaa.formats.marc import iso2709
from fnaa.formats.reading import Refused, SourceRecord
from tests.formats.library_records import MARC_21, UNIMARC, in_iso, in_xml, names, read
from tests.imports import source

NAMES = ["Sá, Ana", "Brandão, Raul", "Lima, Rui"]
FIRST, SECOND, THIRD = (
    in_iso(f"001 {number}", f"100 1# $a{name}", "667 ## $aSigilo")
    for number, name in enumerate(NAMES, 1)
)
MARC_8 = MARC_21.replace("z  a", "z   ")


@pytest.mark.parametrize("gap", [b"\n", b"\r\n", b"\0\0\0", b"   ", b"\xef\xbb\xbf", b"\r\n\x1a"])
def test_what_lies_between_records_is_passed_over(gap):
    found = read(gap + gap.join((FIRST, SECOND, THIRD)) + gap)
    assert names(found) == NAMES
    assert [(item.line, item.warnings) for item in found] == [(1, []), (2, []), (3, [])]


@pytest.mark.parametrize("terminator", [b"", b"\n"])
def test_records_with_no_terminator(terminator):
    assert names(read((FIRST + SECOND + THIRD).replace(b"\x1d", terminator))) == NAMES


def test_a_file_that_was_wrapped_into_lines():
    data = FIRST + SECOND + THIRD
    wrapped = b"\r\n".join(data[start : start + 80] for start in range(0, len(data), 80))
    assert names(read(wrapped)) == NAMES


@pytest.mark.parametrize(
    "miscounted",
    [
        lambda *lines: b"00000" + in_iso(*lines)[5:],
        lambda *lines: b"     " + in_iso(*lines)[5:],
        lambda *lines: in_iso(*lines, encoding="latin-1").decode("latin-1").encode(),
        lambda *lines: in_iso(*lines).decode().encode("latin-1"),
        lambda *lines: unicodedata.normalize("NFD", in_iso(*lines).decode()).encode(),
    ],
)
def test_lengths_that_a_conversion_made_wrong(miscounted):
    found = read(b"".join(miscounted(f"100 1# $a{name}", "670 ## $aLivro") for name in NAMES))
    assert names(found) == NAMES
    assert [item.document["sources"] for item in found] == [[{"value": "Livro"}]] * 3
    assert [sum("lengths" in w for w in item.warnings) for item in found] == [1, 0, 0]


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (b"%05d" % (len(SECOND) - 3) + SECOND[5:], "its leader says"),
        (SECOND[:-20], "it breaks off"),
        (SECOND.replace(b"100", b"\xff?0", 1), "directory cannot be read"),
        (SECOND.replace(b"Raul\x1e", b"Raul "), "lists 3 fields, but it has 2"),
        (b"Exported on Monday\x1d", "no leader"),
    ],
)
@pytest.mark.parametrize("place", range(3))
def test_a_damaged_record_costs_no_other(damaged, cause, place):
    records, expected = [FIRST, THIRD], [NAMES[0], NAMES[2]]
    offset = len(b"".join(records[:place]))
    records.insert(place, damaged)
    expected.insert(place, "Refused")
    found = read(b"".join(records))
    assert names(found) == expected
    assert found[place].line == place + 1
    assert cause in found[place].reason
    assert f"at byte {offset}:" in found[place].reason


def test_a_damaged_directory_is_made_up_for():
    [found] = read(SECOND[:43] + b"9x999" + SECOND[48:])
    assert names([found]) == [NAMES[1]]
    assert found.document["internalNotes"] == [{"value": "Sigilo"}]
    assert "directory is damaged" in found.warnings[0]


def test_fields_need_not_lie_in_the_order_of_the_directory():
    [found] = read(SECOND[:36] + SECOND[48:60] + SECOND[36:48] + SECOND[60:])
    assert (names([found]), found.warnings) == ([NAMES[1]], [])


@settings(max_examples=300)
@given(st.integers(0, len(SECOND) - 1), st.integers(0, 12), st.binary(max_size=4))
def test_no_damage_makes_a_record_vanish(start, lost, added):
    damaged = SECOND[:start] + added + SECOND[start + lost :]
    first, *middle, last = read(FIRST + damaged + THIRD)
    assert names([first, last]) == [NAMES[0], NAMES[2]]
    assert middle


def test_a_file_streams_even_with_no_terminators():
    for record in (SECOND, SECOND[:-1]):
        stream = io.BytesIO(record * 60_000)
        assert not isinstance(next(iso2709.read(stream)), Refused)
        assert stream.tell() < len(record) * 30_000


def test_cds_isis_is_refused_by_name():
    [found] = read(b"000490000000000370004500200001100000# 1^aSa^bAna##\r\n")
    assert "CDS/ISIS" in found.reason


def test_a_table_is_not_taken_for_library_records():
    assert readers.detect(source("12345,Sá,22,12345,45\n")) == "csv"


CLAIMS = [
    ("100 1# $a{}", MARC_21, ()),
    ("100 1# $a{}", MARC_8, ()),
    ("200 #1 $a{}", UNIMARC, ("100 ## $a20010203apory0103    ba0",)),
    ("200 #1 $a{}", UNIMARC, ("100 ## $a20010203apory50      ba0",)),
]
# Each name in MARC-8 and in ISO 5426.
SPELLINGS = {
    "Queirós, Eça de": ("Queir\xe2os, E\xf0ca de", "Queir\xc2os, E\xd0ca de"),
    "José": ("Jos\xe2e", "Jos\xc2e"),
    "Simão, João": ("Sim\xe4ao, Jo\xe4ao", "Sim\xc4ao, Jo\xc4ao"),
    "Guimarães": ("Guimar\xe4aes", "Guimar\xc4aes"),
    "Inês": ("In\xe3es", "In\xc3es"),
    "Estevão Araújo": ("Estev\xe4ao Ara\xe2ujo", "Estev\xc4ao Ara\xc2ujo"),
    "Ismaël": ("Isma\xe8el", "Isma\xc8el"),
    "Camões": ("Cam\xe4oes", "Cam\xc4oes"),
    "Ângelo": ("\xe3Angelo", "\xc3Angelo"),
    "Álvares": ("\xe2Alvares", "\xc2Alvares"),
    "CONCEIÇÃO": ("CONCEI\xf0C\xe4AO", "CONCEI\xd0C\xc4AO"),
    "Müller, Günther": ("M\xe8uller, G\xe8unther", "M\xc9uller, G\xc8unther"),
    "Molière": ("Moli\xe1ere", "Moli\xc1ere"),
    "Søren": ("S\xb2ren", "S\xf9ren"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_the_character_set_is_told_whatever_is_claimed(name):
    for line, leader, general in CLAIMS:
        once = name.encode().decode("latin-1")
        for spelt in (*SPELLINGS[name], name, once, once.encode().decode("latin-1")):
            data = in_iso(*general, line.format(spelt), leader=leader, encoding="latin-1")
            assert names(read(data)) == [name], (spelt, leader, general)


def test_a_guess_is_said_once_on_a_record_that_loads():
    lines = ("150 ## $aÓpera", "100 1# $aSá, Ana", "100 1# $aSá, Rui")
    _, first, second = read(b"".join(in_iso(line, leader=MARC_8) for line in lines))
    assert ["taken to be UTF-8" in warning for warning in first.warnings] == [True]
    assert second.warnings == []


def test_a_true_claim_needs_no_warning():
    [found] = read(in_iso("100 1# $aE\xf0ca, Jos\xe2e", leader=MARC_8, encoding="latin-1"))
    assert (names([found]), found.warnings) == (["Eça, José"], [])


def test_each_record_of_a_file_has_its_own_character_set():
    spellings = ("Concei\xf0c\xe4ao", "Concei\xd0c\xc4ao", "Conceição")
    data = b"".join(in_iso(f"100 0# $a{name}", encoding="latin-1") for name in spellings)
    assert names(read(data + in_iso("100 0# $aConceição"))) == ["Conceição"] * 4


@pytest.mark.parametrize(
    ("spelt", "name"),
    [
        ("\x1b(NtOLSTOJ\x1b(B, Lev", "Толстой, Lev"),
        ("\x1b%1!04\x1b(B", "中"),
        ("Dvo\xe9r\xe2ak, \xa1ukasz", "Dvořák, Łukasz"),
        ("H\x1bb2\x1bsO &#x2603;", "H₂O ☃"),
    ],
)
def test_marc_8_in_other_scripts(spelt, name):
    data = in_iso(f"100 0# $a{spelt}", leader=MARC_8, encoding="latin-1")
    assert names(read(data.replace(b"%", b"$"))) == [name]


def test_a_letter_cut_in_two_is_reported():
    [found] = read(in_iso("100 0# $aJosé", "670 ## $aAçã??").replace(b"??", b"o\xc3"))
    assert isinstance(found, SourceRecord)
    assert found.document["sources"] == [{"value": "Ação\ufffd"}]
    assert found.warnings == ["Some characters in these fields could not be read: 670"]


def test_xml_that_was_encoded_twice():
    [found] = read(in_xml("100 1# $aÁlvares, João".encode().decode("latin-1")))
    assert names([found]) == ["Álvares, João"]
    assert "twice" in found.warnings[0]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_file_that_was_saved_as_utf_16(encoding, monkeypatch):
    monkeypatch.setattr(iso2709, "SAMPLE", 501)
    found = read(((FIRST + SECOND + THIRD) * 3).decode().encode(encoding))
    assert names(found) == NAMES * 3
    assert not any(item.warnings for item in found)


def test_nuls_before_the_first_record_are_not_utf_16():
    assert names(read(bytes(150) + FIRST + SECOND + THIRD)) == NAMES


@pytest.mark.parametrize("accented", [b"\xc2a", b"\xe2a"])
def test_lengths_that_leave_out_the_accents_of_iso_5426_or_marc_8(accented):
    data = in_iso("001 1", "100 1# $aSá, Tomás", encoding="latin-1").replace(b"\xe1", accented)
    assert names(read(data)) == ["Sá, Tomás"]
