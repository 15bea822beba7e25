import pytest

from fnaa.formats import readers
from fnaa.formats.reading import Refused
from fnaa.formats.xml_tracking import EMPHASIS_DROPPED
from fnaa.model.extents import total_of
from tests.clients import entries
from tests.holdings import ead, unit
from tests.imports import source


def read(text):
    return list(readers.read(source(text)))


def test_ead3_with_numbered_components():
    top, part = read("""<ead xmlns="http://ead3.archivists.org/schema/"><control>
<recordid instanceurl="https://example.org/a">A-1</recordid><maintenanceagency>
<agencycode>PT-TT</agencycode></maintenanceagency></control><archdesc level="fonds"><did>
<unittitle>Casa <emph>Real</emph></unittitle><unitid>CR</unitid>
<origination><corpname identifier="X-9"><part>Casa</part><part>Real</part></corpname></origination>
<unitdatestructured><daterange><fromdate standarddate="1640">1640</fromdate>
<todate standarddate="1910-10-05">a República</todate></daterange></unitdatestructured>
<physdescstructured><quantity>12</quantity><unittype>caixas</unittype></physdescstructured></did>
<dsc><c01 level="otherlevel" otherlevel="SR"><did><unitid>CR/1</unitid>
<dao href="https://example.org/1"/></did></c01></dsc>
<scopecontent><head>Âmbito</head><p>Um.</p><p>Dois.</p></scopecontent></archdesc></ead>""")
    assert (top.identifier, top.agency, top.warnings) == ("A-1", "PT-TT", [EMPHASIS_DROPPED])
    assert top.document["authorizedFormsOfName"] == entries("Casa Real")
    assert top.document["dates"] == [
        {"value": "1640 – a República", "from": "1640", "to": "1910-10-05"}
    ]
    assert top.document["extent"] == entries("12 caixas")
    assert top.document["description"] == entries("Um.\n\nDois.")
    assert (top.relations[0].other.identifier, top.relations[0].other.name) == ("X-9", "Casa, Real")
    assert part.document["authorizedFormsOfName"] == entries("CR/1")
    assert part.document["levelOfDescription"] == "SR"
    assert part.document["links"] == entries("https://example.org/1")


@pytest.mark.parametrize(
    ("start", "end", "text"),
    [
        ("1436-04-00", "1441-00-00", "1436-04 – 1441"),
        ("1500-01-02", "1500-01-02", "1500-01-02"),
        ("1500-00-00", "0000-00-00", "1500 –"),
    ],
)
def test_digitarq_s_dates_extents_and_repository(start, end, text):
    did = f"""<unitid countrycode="pt" repositorycode="adprt">A</unitid>
<unitdate datechar="criacaoofinal">{end}</unitdate>
<unitdate datechar="criacaoinicial" normal="{start}">{start}</unitdate>
<physdesc><extent unit="livro">3</extent><extent unit="caixa">0</extent></physdesc>"""
    top, part = read(ead("Fundo", unit("Livro", more=did), more=did))
    assert [date["value"] for date in part.document["dates"]] == [text]
    assert part.document["extent"] == entries("3 livro")
    assert [(r.type, r.other.identifier) for r in top.relations] == [("isHolderOf", "PT-ADPRT")]
    assert [r.type for r in part.relations] == ["isPartOfResource"]


def test_a_new_sibling_leaves_the_others_their_identity():
    before, after = (
        [record.identifier for record in read(ead("F", *map(unit, titles)))]
        for titles in ("AAB", "CAAB")
    )
    assert len(set(before)) == 4
    assert after[2:] == before[1:]


def test_what_is_internal_stays_private():
    hidden = unit("Reservado", unit("Dentro"), attributes='audience="internal"')
    records = read(ead("F", hidden, unit("Aberto", more='<note audience="internal">Chiu</note>')))
    assert [r.document.get("publicEntity") for r in records] == [None, False, False, None]
    assert records[3].document.pop("internalNotes") == [{"value": "Chiu", "type": "note"}]
    assert "Chiu" not in str(records)


def test_a_broken_finding_aid_leaves_no_half():
    [refusal] = read(ead("F", unit("A"), unit("B"))[:-30])
    assert isinstance(refusal, Refused)


def test_extents_add_up_by_unit():
    extents = [("1 livro", 2), ("3 livros.; 1,5 m.l.", 1), ("1 200 f.", 1), ("alguns maços", 9)]
    assert total_of(extents) == ["1200 f.", "5 livros", "1.5 m.l."]
