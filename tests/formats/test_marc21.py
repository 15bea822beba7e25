"""MARC 21 authority records, in."""

import pytest

from tests.formats.library_records import (
    MARC_21,
    bounds,
    checked,
    in_iso,
    in_xml,
    marc_21,
    names,
    read,
    values,
    years,
)


@pytest.mark.parametrize(
    ("field", "name"),
    [
        ("110 1# $aPortugal$bMinistério da Guerra", "Portugal. Ministério da Guerra"),
        ("110 1# $aPortugal.$bExército.$bArquivo", "Portugal. Exército. Arquivo"),
        ("110 2# $aAteneu$gPorto$bBiblioteca", "Ateneu (Porto). Biblioteca"),
        ("111 2# $aColóquio$n(2 :$d1990 :$cFaro)", "Colóquio (2 : 1990 : Faro)"),
        ("111 2# $aColóquio$n2.$d1990$cFaro$eComissão", "Colóquio (2. : 1990 : Faro). Comissão"),
        ("100 1# $aSá, A.$qAna$d1900-1950", "Sá, A. (Ana), 1900-1950"),
        ("100 1# $aSá, A.$q(Ana),$d1900-1950.", "Sá, A. (Ana), 1900-1950"),
        ("100 0# $aJoão$bV$cRei de Portugal$d1689-1750", "João V, Rei de Portugal, 1689-1750"),
        ("100 3# $aSá (Família :$d1700-1800 :$cPorto)", "Sá (Família : 1700-1800 : Porto)"),
    ],
)
def test_punctuation_is_supplied_where_it_is_missing(field, name):
    assert names([marc_21(field)]) == [name]


@pytest.mark.parametrize(
    "typed",
    [
        *("\x98O \x9cSéculo", "\x98O\x9c Século", "\x88O \x89Século", "O \x9cSéculo"),
        *("<<O >>Século", "<<O>> Século", "<O >Século", "¬O¬ Século", "¬O Século", "{O }Século"),
        *("O @Século", "O |Século", "≠NSB≠O ≠NSE≠Século", "˜O œSéculo", "ˆO ‰Século"),
    ],
)
def test_non_sorting_marks_leave_the_name(typed):
    for content in (in_xml(f"110 2# $a{typed}"), in_iso(f"110 2# $a{typed}")):
        [found] = read(content)
        assert checked(found)["authorizedFormsOfName"] == [
            {"value": "O Século", "filesAs": "Século"}
        ]


@pytest.mark.parametrize(
    "name", ["\x88O \x89Di\xe2ario", "\x88O \x89Di\xc2ario", "\x1bHO \x1bIDiário"]
)
def test_non_sorting_marks_in_old_character_sets(name):
    [found] = read(in_iso(f"110 2# $a{name}", encoding="latin-1"))
    assert found.document["authorizedFormsOfName"] == [{"value": "O Diário", "filesAs": "Diário"}]


def test_non_sorting_words_inside_a_name_and_a_note():
    found = marc_21("100 1# $aSá, Rui \x98de\x9c$d1500-1560", "670 ## $a\x98Os \x9cMaias")
    assert found.document["authorizedFormsOfName"] == [
        {"value": "Sá, Rui de, 1500-1560", "filesAs": "Sá, Rui, 1500-1560"}
    ]
    assert values(found, "sources") == [("Os Maias", None)]


@pytest.mark.parametrize("name", ["Escola <<Marquês de Pombal>>", "Grupo @rquivo", "Cœur <1900>"])
def test_other_signs_stay_in_a_name(name):
    assert marc_21(f"110 2# $a{name}").document["authorizedFormsOfName"] == [{"value": name}]


@pytest.mark.parametrize(
    ("written", "coded", "life", "activity"),
    [
        ("1380-1460", "$s1418$t1454", [(1380, 1460)], [("1418-01-01", "1454-12-31")]),
        ("1465-1536", "$f1465", [(1465, 1536)], []),
        ("", "$f1440$s1482$t1500", [(1440, None)], [("1482-01-01", "1500-12-31")]),
        ("", "$f14$2edtf", [(1400, None)], []),
        ("1868-1963", "$f1868$g19631963", [(1868, 1963)], []),
        ("", "$s18", [], [("1800-01-01", None)]),
        ("fl. 1418-1454", "", [], [("1418-01-01", "1454-12-31")]),
        ("activo 1520", "", [], [("1520-01-01", "1520-12-31")]),
        ("active 16th century", "", [], [("1501-01-01", "1600-12-31")]),
        ("n. 1450, fl. 1480", "", [(1450, None)], [("1480-01-01", "1480-12-31")]),
        ("", "$f-0062$g0014$2edtf", [(-62, 14)], []),
        ("384-322 B.C.", "", [(-383, -321)], []),
    ],
)
def test_years_of_activity_are_not_life_dates(written, coded, life, activity):
    found = marc_21(f"046 ## {coded}", f"100 1# $aSá, Rui,$d{written}")
    assert years(found) == life
    assert bounds(checked(found).get("generalContext", [])) == activity
    assert ["1 BC" in warning for warning in found.warnings] == [True] * ("-0" in coded)


def test_coded_dates_give_the_days_and_the_heading_the_rest():
    found = marc_21("046 ## $f19070812", "100 1# $aSá, Rui,$d1907-1995?")
    assert checked(found)["datesOfExistence"][0]["value"] == "1907-08-12 – 1995?"
    found = marc_21("046 ## $f1911~$2edtf", "046 ## $g195003", "100 1# $aSá, Rui")
    assert checked(found)["datesOfExistence"][0]["value"] == "c. 1911 – 1950-03"


@pytest.mark.parametrize("coded", ["$q1755$r1834", "$s1755$t1834"])
def test_the_dates_of_a_body(coded):
    assert years(marc_21(f"046 ## {coded}", "110 2# $aJunta")) == [(1755, 1834)]


def test_names_in_other_scripts():
    found = marc_21(
        "100 1# $6880-01$aTolstoi, Lev",
        "880 1# $6100-01/(N$aТолстой, Лев",
        "880 0# $6400-00/$1$a托爾斯泰",
        "880 ## $6678-00$aПисатель",
    )
    assert found.document["parallelFormsOfName"] == [{"value": "Толстой, Лев", "script": "Cyrl"}]
    assert found.document["otherFormsOfName"] == [{"value": "托爾斯泰", "script": "Hani"}]
    assert (values(found, "history"), found.warnings) == ([("Писатель", None)], [])


def test_a_variant_s_phrase_is_its_type():
    found = marc_21("100 1# $aSá, Rui", "400 0# $wr$iPseudonym:$aRuivo", "410 2# $wd$aRS")
    assert values(found, "otherFormsOfName") == [("Ruivo", "pseudonym"), ("RS", "acronym")]


@pytest.mark.parametrize(
    ("subfields", "type_", "inverse", "role", "warned"),
    [
        ("$wa", "isSuccessorOf", False, None, False),
        ("$wr$iSuccessor:", "isSuccessorOf", True, None, False),
        ("$wr$iHierarchical superior:", "isSubordinateOf", False, None, False),
        ("$wr$iFounder:", "isAssociatedWith", False, "Founder", False),
        ("$4inverse-isMemberOf$iSócio:", "isMemberOf", True, "Sócio", False),
        (
            "$4https://www.ica.org/standards/RiC/ontology#hasSuccessor",
            "isSuccessorOf",
            True,
            None,
            0,
        ),
        ("$4https://example.org/x", "isAssociatedWith", False, "https://example.org/x", False),
        ("$4https://example.org/x$iRival:", "isAssociatedWith", False, "Rival", True),
    ],
)
def test_what_a_related_body_is(subfields, type_, inverse, role, warned):
    found = marc_21("110 2# $aJunta", f"510 2# $aMesa{subfields}")
    [link] = found.relations
    assert (link.type, link.inverse, link.attributes.get("role")) == (type_, inverse, role)
    assert found.warnings == ["Not mapped: 510 $4"] * warned


def test_a_record_as_the_gnd_writes_it():
    found = marc_21(
        "001 77",
        "003 DE-101",
        "100 1# $aBerg, Anna$d1801-1870",
        "510 2# $0(DE-588)9-1$0(DE-101)88$aVerein$4affi$iAffiliation$9Z:1830-1840",
        "548 ## $a1801-1870$4datl",
        "548 ## $a03.02.1801-30.11.1870$4datx",
        "550 ## $aMalerin$4berc",
        "551 ## $aBonn$4ortg",
    )
    assert bounds(checked(found)["datesOfExistence"]) == [("1801-02-03", "1870-11-30")]
    assert values(found, "functionsOccupationsActivities") == [("Malerin", "occupation")]
    assert values(found, "places") == [("Bonn", "birth")]
    [link] = found.relations
    assert link.other.identifier == "88"
    assert link.attributes == {"role": "Affiliation", "dates": "1830-1840"}


@pytest.mark.parametrize("leader", [MARC_21, "00000nam a2200000 a 4500", " " * 24, ""])
def test_a_book_is_not_its_author(leader):
    found = marc_21("100 1# $aSá, Rui", "245 10 $aPoemas", "260 ## $aLisboa", leader=leader)
    assert found.reason == "A bibliographic record, not an authority record."


def test_a_record_with_no_number_is_also_known_as_it_was_first_read():
    lines = (
        "046 ## $s1920",
        "100 1# $aSá, Ana$d1900-1950",
        "500 0# $wr$iSpouse:$aRui",
        "667 ## $aN",
    )
    formerly = marc_21(*lines).formerly
    assert formerly.document == {
        "entityType": "person",
        "authorizedFormsOfName": [{"value": "Sá, Ana 1900-1950"}],
        "datesOfExistence": [{"value": "1920 –", "from": "1920"}],
        "maintenanceNotes": [{"value": "N"}],
    }
    assert [(r.type, r.inverse, r.attributes) for r in formerly.relations] == [
        ("isSpouseOf", True, {})
    ]
    assert marc_21("001 1", *lines).formerly is None


def test_no_record_of_a_collection_vanishes():
    holdings = in_xml("852 ## $bDepósito", leader="00000nx  a22000001  4500")
    found = read(f"<collection>{holdings}<record/>{in_xml('100 1# $d')}</collection>")
    assert names(found) == ["Skipped", "Refused", "Refused"]


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("unimarc-bnp.xml", ["Herculano, Alexandre, 1810-1877"]),
        ("unimarc-bnp.mrc", ["Herculano, Alexandre, 1810-1877"]),
        ("unimarc-koha.mrc", ["Herculano, Alexandre", "Academia das Ciências de Lisboa"]),
        ("marc-utf8-leader-blank.mrc", ["Queirós, Eça de, 1845-1900"]),
        ("marc-newlines.mrc", ["Herculano, Alexandre", "Garrett, Almeida", "Quental, Antero de"]),
        ("marc-one-bad.mrc", ["Herculano, Alexandre", "Refused", "Quental, Antero de"]),
        ("marc-nonsort.xml", ["Camões, Luís de, 1524-1580"]),
        ("marc-corp.xml", ["Portugal. Ministério do Reino", "Pessoa, Fernando, 1888-1935"]),
    ],
)
def test_the_shared_samples(shared, file, expected):
    assert names(read((shared / "cases" / "files" / file).read_bytes())) == expected
