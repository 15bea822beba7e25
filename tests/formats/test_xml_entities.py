"""Files that declare or use entities."""

import io

import pytest

from fnaa.errors import Malformed
from fnaa.formats import raw_text, readers, safe_xml
from fnaa.formats.reading import Refused, Skipped
from fnaa.formats.xml_entities import expanded
from tests.clients import ENTITIES, name_of
from tests.imports import eac, load, results, source


def finding_aid(title, subset="", parts=""):
    return f"""<?xml version="1.0"?>
<!-- &nothing; -->
<!DOCTYPE ead PUBLIC "+//ISBN 1-931666-00-8//DTD ead.dtd//EN" "ead.dtd" [{subset}]>
<ead><eadheader><eadid>F1</eadid></eadheader>
<archdesc level="fonds"><did><unittitle>{title}</unittitle></did><dsc>{parts}</dsc>
</archdesc></ead>"""


def read(text):
    return list(readers.read(source(text)))


def test_an_entity_that_is_never_used_is_no_matter(registry):
    subset = '<!ENTITY % notations PUBLIC "-//X//EN" "notations.ent">'
    [outcome] = load(registry, finding_aid("Fundo", subset))
    assert (outcome.result, outcome.name, outcome.warnings) == ("created", "Fundo", [])


@pytest.mark.parametrize(
    ("subset", "written", "title"),
    [
        ('<!ENTITY cm "Câmara">', "Fundo da &cm;", "Fundo da Câmara"),
        ('<!ENTITY a "&b; &amp; &#38;#60;"><!ENTITY b "C&acirc;mara">', "&a;", "Câmara & <"),
        ("", "S&eacute; de &Eacute;vora &mdash; &lt;1&gt;", "Sé de Évora — <1>"),
        ('<!ENTITY eacute "e"><!ENTITY eacute "x">', "S&eacute;", "Se"),
        ('<!ENTITY % far SYSTEM "far.ent"> %far; <!ENTITY a "Sé">', "&a;", "Sé"),
        ("""<!ENTITY % near '<!ENTITY a "Sé">'> %near;""", "&a;", "Sé"),
        ('<!-- ]> \' --><!ENTITY a "]>">', "&a;<![CDATA[ &a;]]><!-- &b; --><?c &d;?>", "]> &a;"),
        ('<!ENTITY a "<emph>Sé</emph><![CDATA[ &b;]]>">', "A &a;", "A Sé &b;"),
    ],
)
def test_internal_entities_and_named_characters_are_expanded(subset, written, title):
    [fonds] = read(finding_aid(written, subset))
    assert name_of(fonds.document) == title
    assert not [warning for warning in fonds.warnings if "entity" in warning]


def test_in_attributes_and_as_elements_on_the_same_lines():
    subset = """
<!ENTITY link 'https://example.org/"a"'>
<!ENTITY part '<c level="item">
<did><unittitle>Carta</unittitle><dao x:href="&link;"/></did></c>'>
<!ATTLIST dao xmlns:x CDATA #FIXED "http://www.w3.org/1999/xlink">"""
    fonds, *parts = read(finding_aid("Fundo", subset, "\n&part;\n&part;"))
    assert [one.line for one in (fonds, *parts)] == [9, 10, 11]
    for part in parts:
        assert part.document["links"] == [{"value": 'https://example.org/"a"'}]


def test_no_other_file_is_read_and_the_report_says_what_is_missing(tmp_path):
    (text := tmp_path / "address.xml").write_text("segredo")
    (dtd := tmp_path / "more.dtd").write_text('<!ENTITY far "segredo">')
    subset = f"""<!ENTITY address SYSTEM "{text.as_uri()}"><!ENTITY near "&address;">
        <!ENTITY % more SYSTEM "{dtd.as_uri()}"> %more;"""
    file = finding_aid("Fundo&near;&address; &far;", subset).replace('"ead.dtd"', f'"{dtd}"')
    [fonds] = read(file)
    assert name_of(fonds.document) == "Fundo &far;"
    assert [warning.partition(", ")[0] for warning in fonds.warnings] == [
        "The entity &address; (first on line 6) is in another file",
        "The entity &far; (first on line 6) is not declared in the file",
    ]


def test_the_warning_goes_to_the_record_with_the_entity_or_stands_alone():
    records = eac("1", "Rui") + eac("2", "Ana &x;") + eac("3", "Eva")
    *found, last = read(f'<!DOCTYPE a [<!ENTITY more SYSTEM "b.xml">]><a>{records}&more;</a>')
    assert ["&x;" in str(one.warnings) for one in found] == [False, True, False]
    assert (type(last), "&more;" in last.reason) == (Skipped, True)


@pytest.mark.parametrize(
    ("subset", "written", "words"),
    [
        ('<!ENTITY a "&b;"><!ENTITY b "&a;">', "&a;", "refers to itself"),
        (
            '<!ENTITY e0 "ha">'
            + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12)),
            "&e12;",
            "&e12; expands to far more",
        ),
        (f'<!ENTITY a "{"x" * 50_000}">', "&a;" * 1_000, "&a; expands to far more"),
        ("<!ENTITY a>", "Fundo", "The DOCTYPE cannot be read"),
    ],
    ids=["cycle", "nested", "repeated", "broken"],
)
def test_expansion_is_bounded(subset, written, words):
    [refusal] = read(finding_aid(written, subset))
    assert (type(refusal), words in refusal.reason, refusal.line > 2) == (Refused, True, True)


def test_a_large_file_may_use_an_entity_throughout():
    entity, unit = "x" * 200, "<c>" + "y" * 50 + "&b;</c>"
    text = f'<!DOCTYPE a [<!ENTITY b "{entity}">]><a>{unit * 15_000}</a>'
    assert sum(len(c.text) for c in safe_xml.outermost(io.BytesIO(text.encode()), "c")) == 3_750_000


def test_an_entity_cannot_bring_in_another_doctype():
    text = """<!DOCTYPE a [<!ENTITY b '<!DOCTYPE a [<!ENTITY c "d">]>'>]>&b;<a/>"""
    with pytest.raises(Malformed):
        list(safe_xml.events(io.BytesIO(text.encode())))


def test_wherever_a_file_is_cut_into_pieces():
    text = (
        '<!-- a --><?b c?><!DOCTYPE a [<!ENTITY sé "Sé">]><a b="&sé;">&sé;<![CDATA[&sé;]]]>&sé;'
        "<!---->&sé;<!--&sé;-->&amp;&sé;<?p &sé;??>&sé;<![CDATA[]]>&sé;<![CDATA[<?]]>&sé;</a>"
    )
    whole = "".join(expanded(iter([text])))
    assert (whole.count("Sé"), whole.count("&sé;")) == (8, 3)
    for size in range(1, 12):
        pieces = (text[start : start + size] for start in range(0, len(text), size))
        assert "".join(expanded(pieces)) == whole


def test_a_request_may_have_no_entities_though_a_file_may(editor, registry):
    text = (
        f'<!DOCTYPE {ENTITIES} [<!ENTITY a "Sé">]><{ENTITIES}><authorizedFormsOfName>&a;'
        f"</authorizedFormsOfName></{ENTITIES}>"
    )
    assert "declares the entity 'a'" in editor.post(ENTITIES, text, 400).json["detail"]
    assert results(load(registry, text)) == ["created"]
    assert editor.names() == ["Sé"]


@pytest.mark.parametrize(
    "text",
    [
        '<!DOCTYPE a [<!ENTITY b "Sá">]><a>Ana &b;</a>',
        "<recordData>&lt;a&gt;Ana &lt;b&gt;S&amp;#225;&lt;/b&gt;&lt;/a&gt;</recordData>",
    ],
)
def test_a_search_through_an_upload_finds_what_an_import_would_read(text):
    assert any("Ana Sá" in one for one in raw_text.readings(io.BytesIO(text.encode())))
