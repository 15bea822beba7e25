"""EAD 4, as published and as drafted."""

import pytest

from fnaa.formats import readers
from tests.clients import entries
from tests.imports import load, results, source
from tests.standards import assert_valid

MARK = 'audience="internal"'


def ead4(inside="", data="", parts="", control="", namespace="standards.openpreservation.org"):
    return f"""<ead xmlns="https://{namespace}/ead/v4" xmlns:h="http://www.w3.org/1999/xhtml">
<control maintenanceStatus="new" dateEncoding="iso8601" {control}><recordId>ID-1</recordId>
<maintenanceAgency countryCode="PT"><agencyCode>PT-ADX</agencyCode></maintenanceAgency>
<maintenanceHistory><maintenanceEvent maintenanceEventType="created"><agent><label>Arquivo</label>
</agent><eventDateTime>2026</eventDateTime></maintenanceEvent></maintenanceHistory>
<languageDeclaration languageCode="por"/></control>
<findAidDesc href="https://example.org/cm"><title><part>Inventário</part></title></findAidDesc>
<archDesc level="fonds"><identificationData><unitId>CM</unitId><unitTitle>Câmara</unitTitle>{data}
</identificationData>{inside}<descriptionOfComponents>{parts}</descriptionOfComponents></archDesc>
</ead>"""


def part(title, inside="", attributes=""):
    data = f"<identificationData><unitId>001</unitId>{title}</identificationData>"
    return f'<c level="series" {attributes}>{data}{inside}</c>'


def read(text):
    return list(readers.read(source(text)))


def relations(record):
    return [(r.type, r.other.name, r.attributes.get("role")) for r in record.relations]


WHOLE = ead4(
    """<agents><agent agentType="corporateBody" valueURI="https://example.org/p/1">
<label>Câmara de Óbidos</label><role>creator</role></agent>
<agent><label>Arquivo X</label><role valueURI="http://id.loc.gov/vocabulary/relators/rps"/></agent>
<agent><label>Vaz, Bento</label><relationship>subject</relationship></agent>
<agent><label>Sá, Ana</label><role>doadora</role></agent>
<agent><label>Senado</label></agent></agents>
<formsAvailable><formAvailable valueURI="https://example.org/scan"><label>Imagens</label>
</formAvailable><formAvailable formAvailableType="analogDerived"><label>Microfilme</label>
</formAvailable></formsAvailable><functions><function><label>Governo</label></function></functions>
<places><place><label>Óbidos</label></place></places>
<accessConditions><p>Livre.</p></accessConditions>
<scopeContent><formattingExtension><h:p>Contém:</h:p><h:ul><h:li>atas</h:li><h:li>posturas</h:li>
</h:ul></formattingExtension></scopeContent>
<subjectHeadings><subject><term>Municípios</term></subject></subjectHeadings>""",
    """<unitDate unitDateType="inclusive"><dateRange>
<fromDate standardDate="1500" certainty="approximate">1500</fromDate>
<toDate standardDate="1910-10-05"/></dateRange></unitDate>
<unitDate unitDateType="bulk"><date notBefore="1706" notAfter="1750"/>
<textualDate>o grosso do reinado</textualDate></unitDate>
<extent extentType="carrier"><quantity>12</quantity><unitOfMeasurement>caixas</unitOfMeasurement>
</extent><genreForm>Atas</genreForm><container localType="estante">3</container>
<languageOfMaterial><language languageCode="por"/></languageOfMaterial>""",
    part("<unitTitle>Atas</unitTitle><unitDate><textualDate>1850?</textualDate></unitDate>"),
)


def test_a_whole_finding_aid():
    top, series = read(WHOLE)
    assert (top.identifier, top.agency, top.format, top.warnings) == ("ID-1", "PT-ADX", "ead", [])
    document = top.document
    assert document["dates"] == [
        {"value": "c. 1500 – 1910-10-05"},
        {"value": "o grosso do reinado", "type": "bulk", "from": "1706", "to": "1750"},
    ]
    assert document["extent"] == entries("12 caixas")
    assert {note.get("type"): note["value"] for note in document["description"]} == {
        None: "Contém:\n\n- atas\n- posturas",
        "accessrestrict": "Livre.",
        "altformavail": "Microfilme",
        "container": "estante 3",
        "langmaterial": "por",
    }
    assert [(term["type"], term["value"]) for term in document["indexTerms"]] == [
        *(("subject", "Municípios"), ("genreform", "Atas")),
        *(("geogname", "Óbidos"), ("function", "Governo")),
    ]
    assert document["links"] == [
        {"value": "https://example.org/scan", "note": "Imagens"},
        {"value": "https://example.org/cm"},
    ]
    assert document["otherFormsOfName"] == entries("Inventário")
    assert relations(top) == [
        ("isCreatorOf", "Câmara de Óbidos", None),
        ("isSubjectOf", "Vaz, Bento", None),
        ("isRelatedToResource", "Sá, Ana", "doadora"),
        ("isCreatorOf", "Senado", None),
        ("isHolderOf", "Arquivo X", None),
    ]
    assert top.relations[0].other.uri == "https://example.org/p/1"
    assert series.document["dates"] == entries("1850?")
    assert series.document["otherIdentifiers"][0]["value"] == "PT/ADX/CM/001"
    assert relations(series) == [("isPartOfResource", "Câmara", None)]


def test_it_loads_once_and_leaves_as_ead_2002(shared, registry, visitor):
    assert results(load(registry, WHOLE)) == ["created"] * 2
    assert results(load(registry, WHOLE)) == ["unchanged"] * 2
    assert_valid(shared, "ead", visitor.get("externalResources/fnaa:e:1", format="ead").data)


def test_a_draft():
    text = ead4(
        """<agents><agent><agentName>Vaz, Bento</agentName><agentRole>Person</agentRole></agent>
</agents><subjectHeadings><subject localType="persname"><term>Sá</term><term>Ana</term></subject>
</subjectHeadings>""",
        """<unitDate>1700</unitDate><unitDateStructured><dateSet><date standardDate="1700"/>
<date standardDate="1750"/></dateSet></unitDateStructured><physDescSet><physDescStructured>
<quantity>6</quantity><unitType>livros</unitType></physDescStructured></physDescSet>""",
        namespace="archivists.org/ns",
    )
    [top] = read(text)
    assert top.document["dates"] == [{"value": "1700"}, {"value": "1750"}]
    assert top.document["extent"] == entries("6 livros")
    assert relations(top) == [("isCreatorOf", "Vaz, Bento", None), ("isSubjectOf", "Sá, Ana", None)]


def test_what_the_converter_from_ead_2002_leaves_in_other_places():
    data = """<unitDate standardDate="1925/1979">a vida do autor</unitDate>
<formAvailable href="https://example.org/1" title="Ver"/>"""
    [top] = read(ead4("<formAvailable><p>Microfilme</p></formAvailable>", data))
    assert top.document["dates"] == [{"value": "a vida do autor", "from": "1925", "to": "1979"}]
    assert top.document["links"][0] == {"value": "https://example.org/1", "note": "Ver"}
    assert top.document["description"] == [{"value": "Microfilme", "type": "altformavail"}]


def test_what_is_not_mapped_is_named_as_in_the_file():
    place = "<place><label>Óbidos</label><geographicCoordinates>39</geographicCoordinates></place>"
    assert read(ead4(f"<places>{place}</places>"))[0].warnings == [
        "Not mapped: geographicCoordinates"
    ]


@pytest.mark.parametrize(
    "inside",
    [
        f"<processInfo {MARK}><p>x01</p></processInfo>",
        f"<scopeContent><p>Atas <span {MARK}>x01</span></p></scopeContent>",
        f"<agents {MARK}><agent><label>x01</label></agent></agents>",
        f'<agents><agent valueURI="x01"><label {MARK}>A</label></agent></agents>',
        f"<agents><agent><label>x01</label><role {MARK}>doador</role></agent></agents>",
        f'<formsAvailable><formAvailable valueURI="https://example.org/x01"><label><span {MARK}>A'
        "</span></label></formAvailable></formsAvailable>",
        f'<subjectHeadings><subject localType="persname" valueURI="x01"><term {MARK}>A</term>'
        "</subject></subjectHeadings>",
    ],
)
def test_what_is_internal_is_only_a_note(inside):
    [top] = read(ead4(inside))
    assert "x01" in str(top.document.pop("internalNotes"))
    assert "x01" not in str(top)
    assert "publicEntity" not in top.document


def test_private_units():
    title = "<unitTitle>A</unitTitle>"
    parts = part(title, part(title), MARK) + part(f"<unitTitle {MARK}>B</unitTitle>") + part(title)
    public = [r.document.get("publicEntity") for r in read(ead4(parts=parts))]
    assert public == [None, False, False, False, None]
    for text in (
        ead4(parts=part(title), control='publicationStatus="inProcess"'),
        ead4(parts=part(title)).replace('"new"', f'"deleted" {MARK}'),
        ead4(parts=part(title)).replace("<identificationData", f"<identificationData {MARK}", 1),
    ):
        assert [r.document["publicEntity"] for r in read(text)] == [False, False]
