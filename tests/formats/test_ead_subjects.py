"""Names among a unit's access points."""

import pytest
from lxml import etree

from fnaa.formats import readers
from tests.api.test_holdings import facts
from tests.clients import record
from tests.holdings import creator, ead
from tests.imports import load, results, source
from tests.standards import assert_valid

UNITS = "externalResources"
UNIT = f"{UNITS}/fnaa:e:1"


def about(names, more=""):
    return ead("Cartas", more=more).replace("<dsc>", f"<controlaccess>{names}</controlaccess><dsc>")


def stated(text):
    [top] = readers.read(source(text))
    return [(r.type, r.other.name, r.attributes.get("role")) for r in top.relations]


LETTERS = about(
    """<persname authfilenumber="PT-NOME-0007">Bispo do Porto</persname><subject>Vinho</subject>
<controlaccess><head>Nomes</head><corpname role="destinatário">Real Companhia Velha</corpname>
<famname>Ferreira (família)</famname></controlaccess>
<persname role="Creator">Vaz, Bento</persname>""",
    creator("Vaz, Bento"),
)


@pytest.fixture
def letters(registry):
    bishop = record("Sousa, Rodrigo de", otherIdentifiers="PT-NOME-0007")
    load(registry, [bishop, record("Real Companhia Velha")])
    load(registry, LETTERS)


def test_by_identifier_by_a_sure_match_or_by_name_only(letters, registry, visitor):
    links = visitor.get("relationships", type="isSubjectOf").json["records"]
    assert [link.get("domain") or link["domainName"] for link in links] == [
        *("fnaa:p:1", "fnaa:p:2", "Ferreira (família)")
    ]
    assert facts(visitor, "isCreatorOf") == [("Vaz, Bento?", "isCreatorOf", "Cartas")]
    assert visitor.names(q="Ferreira") == ["Cartas"]
    assert results(load(registry, LETTERS)) == ["unchanged"]


def test_the_archive_s_own_identifier_takes_no_namesake(registry, visitor):
    load(registry, record("Real Companhia Velha"))
    names = (
        f"<corpname {link}>Real Companhia Velha</corpname>"
        for link in ('authfilenumber="PT-NOME-0009"', 'authfilenumber="12345" source="viaf"')
    )
    load(registry, about("".join(names)), record("Outra", otherIdentifiers="PT-NOME-0009"))
    assert {name for name, *_ in facts(visitor, "isSubjectOf")} == {"Outra", "Real Companhia Velha"}


@pytest.mark.parametrize(
    ("name", "relation"),
    [
        ('<name role="cre">Vaz</name>', ("isCreatorOf", "Vaz", None)),
        ('<name role="Produtor">Vaz</name>', ("isCreatorOf", "Vaz", None)),
        ('<name role="Author (aut)">Vaz</name>', ("isCreatorOf", "Vaz", "Author (aut)")),
        ('<name role="subject">Vaz</name>', ("isSubjectOf", "Vaz", None)),
        ('<name normal="Vaz, Bento">Bento Vaz</name>', ("isSubjectOf", "Vaz, Bento", None)),
        ("<name>Vaz, 1700-1750--Diaries</name>", ("isSubjectOf", "Vaz, 1700-1750", None)),
        ("<name>Vaz, 17---1750</name>", ("isSubjectOf", "Vaz, 17---1750", None)),
        (
            '<persname relator="http://id.loc.gov/vocabulary/relators/cre"><part>Vaz</part>'
            '<part>Bento</part><part localtype="genre_form">Diaries</part></persname>',
            ("isCreatorOf", "Vaz, Bento", None),
        ),
    ],
)
def test_roles_and_headings(name, relation):
    assert stated(about(name)) == [relation]


def test_an_internal_name_is_no_subject():
    assert stated(about('<persname audience="internal">Vaz</persname>')) == []


def test_they_are_exported_once_and_come_back(letters, registry, editor):
    editor.relate(editor.create("Acrescentado"), "isSubjectOf", "fnaa:e:1")
    exported = editor.get(UNIT, format="ead").data
    written = etree.fromstring(exported).find(".//{*}controlaccess")
    assert [
        (etree.QName(n).localname, n.text, n.get("authfilenumber", "")[-8:], n.get("role"))
        for n in written
    ] == [
        ("persname", "Bispo do Porto", "", None),
        ("subject", "Vinho", "", None),
        ("corpname", "Real Companhia Velha", "fnaa:p:2", "destinatário"),
        ("famname", "Ferreira (família)", "", None),
        ("persname", "Vaz, Bento", "", "creator"),
        ("name", "Sousa, Rodrigo de", "fnaa:p:1", None),
        ("name", "Acrescentado", "fnaa:p:3", None),
    ]
    before = facts(editor, "isSubjectOf"), editor.get(UNIT).json["indexTerms"]
    load(registry, exported.replace(b"fnaa:e:1", b"copy"))
    assert editor.get(f"{UNITS}/fnaa:e:2").json["indexTerms"] == before[1]
    assert sorted(facts(editor, "isSubjectOf")) == sorted(before[0] * 2)


def test_a_private_subject_is_named_only_to_staff(shared, letters, editor, visitor):
    editor.relate(editor.create("Reservado", public=False), "isSubjectOf", "fnaa:e:1")
    assert "Reservado" not in visitor.get(UNIT, format="ead").text
    exported = editor.get(UNIT, format="ead").data
    assert_valid(shared, "ead", exported)
    assert etree.fromstring(exported).xpath("//*[@audience='internal']/text()") == ["Reservado"]


INDEX = """<index><head>Correspondentes</head>
<indexentry><persname>Quental, Antero de</persname><ref>Ver <name>Outro</name></ref>
<indexentry><famname role="destinatário">Quental (família)</famname></indexentry></indexentry>
<indexentry><namegrp><corpname>Banco do Minho</corpname><subject>Bancos</subject></namegrp>
</indexentry><indexentry><persname>Quental, Antero de</persname></indexentry>
<indexentry audience="internal"><persname>Reservado</persname></indexentry></index>"""


@pytest.mark.parametrize("index", [INDEX, f"<descgrp>{INDEX}</descgrp>"])
def test_the_names_of_an_index_are_subjects(index, registry, visitor):
    load(registry, record("Banco do Minho"))
    load(registry, ead("Cartas").replace("<dsc>", f"{index}<dsc>"))
    links = visitor.get("relationships", type="isSubjectOf").json["records"]
    assert [link.get("domain") or link["domainName"] for link in links] == [
        *("Quental, Antero de", "Quental (família)", "fnaa:p:1")
    ]
