"""UNIMARC authority records, in."""

import pytest

from fnaa.formats import readers
from tests.formats.library_records import (
    GENERAL,
    MARC_21,
    UNIMARC,
    bounds,
    checked,
    in_iso,
    in_xml,
    marc_21,
    names,
    read,
    unimarc,
    values,
    years,
)
from tests.imports import load, results, source

ANA = "200 #1 $aSá,$bAna"
BOOK = "00000nam0 2200000   450 "


@pytest.mark.parametrize(
    ("field", "type_", "name"),
    [
        ("200 #1 $aSá,$bAna,$f1900-1950", "person", "Sá, Ana, 1900-1950"),
        ("200 #1 $90y$7ba0yba0y$aSá$bAna$f1900-....", "person", "Sá, Ana, 1900-...."),
        ("200 #1 $bAna$aSá", "person", "Sá, Ana"),
        ("200 #1 $aSá$bA.$gAna$cactriz", "person", "Sá, A. (Ana), actriz"),
        ("200 #0 $aMaria$dI,$cRainha,$f1734-1816", "person", "Maria I, Rainha, 1734-1816"),
        (
            "200 #1 $aNeri$b, Ada $f<1870-1945$c ; poetessa>",
            "person",
            "Neri, Ada, poetessa, 1870-1945",
        ),
        ("210 01 $aPortugal.$bExército", "corporateBody", "Portugal. Exército"),
        ("210 01 $aFrance$bSénat$c1875-1942", "corporateBody", "France. Sénat (1875-1942)"),
        ("210 02 $aItalia $b : Senato", "corporateBody", "Italia. Senato"),
        ("210 12 $aColóquio$d2$f1990$eFaro", "corporateBody", "Colóquio (2 : 1990 : Faro)"),
        ("210 12 $aColóquio,$d2,$eFaro,$f1990", "corporateBody", "Colóquio, 2, Faro, 1990"),
        ("210 00 $aSá$gA.$h& Filhos", "corporateBody", "Sá, A. & Filhos"),
        ("210 ## $a\x88 O \x89 Grupo  Novo ", "corporateBody", "O Grupo Novo"),
        ("220 ## $aSá$cfamília", "family", "Sá (família)"),
    ],
)
def test_headings(field, type_, name):
    found = unimarc(field)
    assert (found.document["entityType"], names([found]), found.warnings) == (type_, [name], [])


@pytest.mark.parametrize("leader", [UNIMARC, MARC_21, BOOK, " " * 10 + "22" + " " * 8 + "4500"])
@pytest.mark.parametrize("general", [[GENERAL], ["100 ## $a20010203              frey50  "], []])
def test_each_record_is_told_by_its_fields(leader, general):
    records = [
        [*general, ANA],
        ["100 1# $aLima, Rui", "670 ## $aLivro"],
        [*general, "210 02 $aMesa"],
    ]
    expected = ["Sá, Ana", "Lima, Rui", "Mesa"]
    binary = b"".join(in_iso(*lines, leader=leader) for lines in records)
    xml = f"<collection>{''.join(in_xml(*lines, leader=leader) for lines in records)}</collection>"
    for content, ending in ((binary, ""), (xml, "xml")):
        found = read(content)
        assert names(found) == expected
        assert [i.format for i in found] == [f + ending for f in ("unimarc", "marc", "unimarc")]
    assert readers.detect(source(binary)) == "unimarc"


@pytest.mark.parametrize(
    "namespace",
    [
        "info:lc/xmlns/marcxchange-v1",
        "info:lc/xmlns/marcxchange-v2",
        "http://www.loc.gov/MARC21/slim",
    ],
)
def test_any_namespace(namespace):
    assert names(read(in_xml(ANA, attributes=f'xmlns="{namespace}"'))) == ["Sá, Ana"]


def test_a_record_that_was_once_misread_as_marc_21_is_known_again():
    found = unimarc("001 9", ANA, "801 #0 $aPT$bBN", leader=" " * 24)
    assert [(one.identifier, one.agency) for one in (found, found.formerly)] == [
        ("9", "PT-BN"),
        ("9", ""),
    ]


def test_unimarc_slim():
    name = '<df t="200" i1=" " i2="1"><sf c="a">Neri</sf><sf c="b">, Ada</sf></df>'
    [found] = read(
        f'<collection><rec><lab>{UNIMARC}</lab><cf t="001">7</cf>{name}</rec></collection>'
    )
    assert (names([found]), found.identifier) == (["Neri, Ada"], "7")


def test_intermarc_is_not_taken_for_marc_21():
    found = marc_21("100 ## $w.0..b.....$aSá$mAna", leader="00718c1 ap22000272  45")
    assert "INTERMARC" in found.reason


@pytest.mark.parametrize(
    ("lines", "leader"),
    [
        (["200 1# $aPoemas$fAna Sá"], BOOK),
        (["200 1# $aPoemas", "210 ## $aLisboa$cÁtica"], UNIMARC),
        (["100 ## $a20010203d1999    m  y0pory0103    ba", "200 1# $aPoemas"], ""),
        (["200 1# $aPoemas", "700 #1 $aSá$bAna$4070"], ""),
    ],
)
def test_a_title_is_not_a_name(lines, leader):
    found = marc_21(*lines, leader=leader)
    assert found.reason == "A bibliographic record, not an authority record."


@pytest.mark.parametrize(
    ("field", "what"),
    [
        ("250 ## $aPesca", "a subject"),
        ("200 #1 $aSá$bAna$xCrítica", "a subject"),
        ("230 ## $aBíblia", "a title"),
        ("245 ## $aSá, Ana$tObras", "a title"),
        ("215 ## $aSerra da Estrela", "a place"),
    ],
)
def test_what_is_no_agent_is_skipped(field, what):
    assert f"field {field[:3]} is {what}," in unimarc(field).reason


def test_a_territory_with_a_government_is_a_body():
    found = unimarc("150 ## $ad", "215 ## $aFaro", "415 ## $aConcelho de Faro")
    assert (found.document["entityType"], names([found])) == ("corporateBody", ["Faro"])
    assert values(found, "otherFormsOfName") == [("Concelho de Faro", None)]


def test_the_marks_of_an_italian_record():
    found = unimarc(
        "210 02 $aLa *Scala : *Museo dell'*opera", "410 02 $aDe_Rossi", "801 #3 $aIT$bICCU"
    )
    assert found.document["authorizedFormsOfName"] == [
        {"value": "La Scala : Museo dell'opera", "filesAs": "Scala : Museo dell'opera"}
    ]
    assert values(found, "otherFormsOfName") == [("De Rossi", None)]


@pytest.mark.parametrize(
    ("lines", "first", "last"),
    [
        (["103 ## $a 18020226 $b 18850522 "], "1802-02-26", "1885-05-22"),
        (["103 ## $a19480520$b        "], "1948-05-20", None),
        (["103 ## $a 18020226  18850522 "], "1802-02-26", "1885-05-22"),
        (["103 ## $a18020226  18850522"], "1802-02-26", "1885-05-22"),
        (["103 ## $a           1885     "], None, "1885-12-31"),
        (["103 ## $a18680223$b19631963"], "1868-02-23", "1963-12-31"),
        (["103 ## $a11$b12"], "1100-01-01", "1299-12-31"),
        (["103 ## $a19XX"], "1900-01-01", None),
        (["104 ## $a-0384     $b-0322     "], "-0383-01-01", "-0321-12-31"),
        (["104 ## $a 1802     $b 1885     ", "640 1# $f 18020226 "], "1802-02-26", "1885-12-31"),
    ],
)
def test_coded_dates(lines, first, last):
    assert bounds(checked(unimarc(*lines, ANA))["datesOfExistence"]) == [(first, last)]


def test_doubt_and_activity():
    found = unimarc("103 ## $a 1450    ?$c 1480$d 1490", ANA)
    assert values(found, "datesOfExistence") == [("1450? –", None)]
    assert values(found, "generalContext") == [("1480 – 1490", "years of activity")]
    assert years(unimarc(f"{ANA}$ffl. 1480-1490")) == []
    assert years(unimarc(f"{ANA}$f(1810-1877)")) == [(1810, 1877)]
    assert years(unimarc(f"{ANA}$f18..-19..")) == [(1800, 1999)]


def test_a_body_s_years_may_be_its_qualifier():
    assert years(unimarc("210 01 $aFrance$bSénat$c1875-1942")) == [(1875, 1942)]
    assert years(unimarc("210 02 $aExpo$c1998")) == []


def test_a_full_record():
    found = unimarc(
        "001 042",
        "003 https://example.org/042",
        "010 ## $a0000000121032683",
        "033 ## $ahttps://viaf.example.org/9$2VIAF",
        "035 ## $a(PTBN)7",
        "101 ## $apor",
        "102 ## $aPT$aXX",
        "120 ## $aaa",
        "152 ## $aRPC",
        f"{ANA}",
        "200 #1 $8porrus$aСа$bАна",
        "300 0# $aEscritora",
        "301 ## $aFaro$bLisboa",
        "340 ## $aViveu no Brasil.$cpoetisa",
        "400 #0 $5e$aVioleta",
        "400 #1 $0Nome de solteira :$aLima$bAna",
        "640 4# $aBrasil$dRecife$f 1920     $i 1930     ",
        "700 #1 $8poreng$aSa$bAnne",
        "801 #0 $aPT$bBN",
        "810 ## $aDicionário$bp. 3",
        "830 ## $aConfirmar com a família.",
        "856 4# $uhttps://example.org/ana$zRetrato$xPedir licença",
        "999 ## $aLocal",
    )
    assert (found.identifier, found.agency, found.warnings) == ("042", "PT-BN", ["Not mapped: 999"])
    expected = {
        "otherIdentifiers": [
            ("042", "recordId"),
            ("https://example.org/042", None),
            ("0000000121032683", "ISNI"),
            ("https://viaf.example.org/9", "VIAF"),
            ("(PTBN)7", None),
        ],
        "otherFormsOfName": [("Violeta", "pseudonym"), ("Lima, Ana", "nome de solteira")],
        "generalContext": [("por", "languageUsed"), ("female", "gender"), ("Escritora", None)],
        "places": [
            ("PT", "country"),
            ("Faro", "birth"),
            ("Lisboa", "death"),
            ("Recife, Brasil", "residence"),
        ],
        "history": [("Viveu no Brasil.", None)],
        "functionsOccupationsActivities": [("poetisa", "occupation")],
        "rulesAndConventions": [("RPC", None)],
        "sources": [("Dicionário p. 3", None), ("Retrato", None)],
        "internalNotes": [("Confirmar com a família.", None), ("Pedir licença", "856")],
    }
    assert {element: values(found, element) for element in expected} == expected
    assert found.document["parallelFormsOfName"] == [
        {"value": "Са, Ана", "language": "rus", "script": "Cyrl"},
        {"value": "Sa, Anne", "language": "eng"},
    ]
    assert bounds(checked(found)["places"][-1:]) == [("1920-01-01", "1930-12-31")]


@pytest.mark.parametrize("leader", ["     dx  a22     3  45  ", "dx  a22     3  45"])
def test_a_deleted_record_is_private(leader):
    assert unimarc(ANA, leader=leader).document["publicEntity"] is False


@pytest.mark.parametrize(
    ("own", "other", "expected"),
    [
        ("210 02 $aMesa", "510 02 $5a$aJunta", ("isSuccessorOf", False, None)),
        ("210 02 $aMesa", "510 02 $5b0$aJunta", ("isSuccessorOf", True, None)),
        ("210 02 $aMesa", "510 02 $5g$aJunta", ("isSubordinateOf", False, None)),
        ("210 02 $aMesa", "510 02 $5xxp$aJunta", ("isSubordinateOf", True, None)),
        ("210 02 $aMesa", "500 #1 $5xxxl$aLima", ("isMemberOf", True, None)),
        (ANA, "510 02 $5xxk$aJunta", ("isMemberOf", False, None)),
        (ANA, "500 #1 $5xxxg$aLima", ("isChildOf", False, None)),
        (ANA, "500 #1 $5xxxe$aLima", ("isSpouseOf", False, None)),
        (ANA, "500 #1 $5e$aLima", ("isAssociatedWith", False, "pseudonym")),
        (ANA, "500 #1 $0Aluna de :$5z$aLima", ("isAssociatedWith", False, "Aluna de")),
    ],
)
def test_what_a_related_entity_is(own, other, expected):
    [link] = unimarc(own, other).relations
    assert (link.type, link.inverse, link.attributes.get("role")) == expected


@pytest.mark.parametrize(
    ("number", "link", "more"),
    [("20", "$320", "801 #0 $aPT$bBN"), ("20", "$920", "152 ## $bCO"),
     ("FRBNF12345678X", "$312345678$90", "801 #0 $aFR$bFR-751131015")],
)  # fmt: skip
def test_a_link_finds_its_record(registry, visitor, number, link, more):
    records = (
        in_iso("001 10", GENERAL, "210 02 $aMesa", f"510 02 $5a{link}$aJunta Antiga", more),
        in_iso(f"001 {number}", GENERAL, "210 02 $aJunta", more),
    )
    assert results(load(registry, b"".join(records))) == ["created"] * 2
    [found] = visitor.get("relationships").json["records"]
    assert (found["domain"], found["range"]) == ("fnaa:p:1", "fnaa:p:2")
    assert results(load(registry, b"".join(records))) == ["unchanged"] * 2
