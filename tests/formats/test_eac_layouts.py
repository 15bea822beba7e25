"""EAC-CPF as its real producers lay it out."""

import pytest

from fnaa.formats import readers
from fnaa.formats.reading import Reference
from fnaa.formats.writers import FORMATS
from fnaa.formats.xml_tracking import EMPHASIS_DROPPED
from fnaa.model.kinds import PRODUCING_ENTITIES
from tests.clients import entries
from tests.formats import test_writers
from tests.imports import source

AGENCY = "<maintenanceAgency><agencyName>{}</agencyName></maintenanceAgency>"
ATOM = """<maintenanceStatus>{}</maintenanceStatus><publicationStatus>approved</publicationStatus>
<languageDeclaration><language languageCode="por">português</language>
<language languageCode="lat">latim</language></languageDeclaration>
<conventionDeclaration><abbreviation>conventionDeclaration</abbreviation></conventionDeclaration>
<localTypeDeclaration><citation>http://ica-atom.org/doc/RS-2#5.4</citation></localTypeDeclaration>"""
RULES = "<authorizedForm>conventionDeclaration</authorizedForm>"


def name(text, more=""):
    return f"<nameEntry><part>{text}</part>{more}</nameEntry>"


def cpf(names, rest="", control="", identifier="A1", agency="Arquivo"):
    return f"""<eac-cpf xmlns="urn:isbn:1-931666-33-4"><control><recordId>{identifier}</recordId>
{AGENCY.format(agency)}{control}</control><cpfDescription><identity>{names}</identity>{rest}
</cpfDescription></eac-cpf>"""


def quoting(record):
    wrapped = f"<setComponent><objectXMLWrap>{record}</objectXMLWrap></setComponent>"
    return cpf(name("Garrett, Almeida"), f"<alternativeSet>{wrapped}</alternativeSet>")


def read(text):
    return list(readers.read(source(text)))


def test_a_quoted_record_is_a_source_and_no_record():
    life = "<description><biogHist><p>Nasceu no Porto.</p></biogHist></description>"
    sources = "<sources><source><sourceEntry>Alheia</sourceEntry></source></sources>"
    [record] = read(quoting(cpf(name("Garrett, A."), life, sources, "B7", "Biblioteca")))
    assert (record.identifier, "history" in record.document) == ("A1", False)
    assert record.document["sources"] == [
        {
            "value": "Biblioteca, B7",
            "type": "alternativeSet",
            "note": "Garrett, A.\n\nNasceu no Porto.",
        }
    ]


def test_a_quoted_draft_is_not_published():
    draft = cpf(name("Segredo"), control="<publicationStatus>inProcess</publicationStatus>")
    [record] = read(quoting(draft))
    assert "Segredo" not in str(record.document)
    assert "a quoted record" in record.warnings[-1]


def test_a_record_quoted_in_the_control_area_lends_nothing():
    event = "<maintenanceEvent><eventType>created</eventType></maintenanceEvent>"
    quoted = cpf(name("Outro"), control=f"<maintenanceHistory>{event}</maintenanceHistory>")
    sources = f"<sources><source><objectXMLWrap>{quoted}</objectXMLWrap></source></sources>"
    [record] = read(cpf(name("Um"), control=sources))
    assert "maintenanceEvents" not in record.document


def test_a_record_that_only_quotes_another_is_refused():
    quoted = (
        f"<sources><source><objectXMLWrap>{cpf(name('Outro'))}</objectXMLWrap></source></sources>"
    )
    [refused] = read(f"<eac-cpf><control>{quoted}</control></eac-cpf>")
    assert "no name" in refused.reason


def atom(status="new", **options):
    parallel = name("Maritime Museum", "<preferredForm>conventionDeclaration</preferredForm>")
    names = name("Museu de Marinha", RULES)
    names += f"<nameEntryParallel>{parallel}{RULES}</nameEntryParallel>"
    functions = """<description><function><term>Conservar
e expor</term></function><occupation><descriptiveNote>Conservar
e expor</descriptiveNote></occupation></description>"""
    return cpf(names, functions, ATOM.format(status), **options)


def test_atom():
    document = read(atom())[0].document
    assert document["authorizedFormsOfName"] == entries("Museu de Marinha")
    assert document["parallelFormsOfName"] == entries("Maritime Museum")
    assert document["functionsOccupationsActivities"] == [
        {"value": "Conservar e expor", "type": "function"}
    ]
    assert [found["language"] for found in document["languagesAndScripts"]] == ["por", "lat"]
    assert "conventionDeclaration" not in str(document)


def test_an_event_by_an_unnamed_person_comes_back_as_that():
    event = "<eventType>created</eventType><agentType>human</agentType><agent/>"
    history = (
        f"<maintenanceHistory><maintenanceEvent>{event}</maintenanceEvent></maintenanceHistory>"
    )
    document = read(cpf(name("Um"), control=history))[0].document
    written = FORMATS["eac-cpf"].write(test_writers.described(PRODUCING_ENTITIES, document))
    assert "<agentType>human</agentType><agent></agent>" in written


def test_only_in_atom_does_deleted_mean_final():
    document = read(atom("deleted"))[0].document
    assert (document["status"], "publicEntity" in document) == ("final", False)
    assert read(atom("deleted").replace("ica-atom", "other"))[0].document["publicEntity"] is False


def test_a_group_gives_the_heading_when_no_other_name_does():
    group = name("Suisse") + name("Schweiz", "<preferredForm>RDA</preferredForm>")
    group = f"<nameEntryParallel>{group}<authorizedForm>RDA</authorizedForm></nameEntryParallel>"
    document = read(cpf(name("CH") + group))[0].document
    forms = ("authorized", "parallel", "other")
    assert [document[f"{form}FormsOfName"][0]["value"] for form in forms] == [
        "Schweiz",
        "Suisse",
        "CH",
    ]


@pytest.mark.parametrize(
    ("parts", "heading"),
    [
        ("forename=Antero|surname=Quental", "Quental, Antero"),
        ("dates=1842-1891|prénom=Antero|nom=Quental", "Quental, Antero, 1842-1891"),
        ("firstname=Ana|middleName=Rita|surname=Sá|surname=Lobo", "Sá Lobo, Ana Rita"),
        ("nome=Ana|apelido=Sá", "Sá, Ana"),
        ("http://example.org/t#Forename=Ana|http://example.org/t#Surname=Sá", "Sá, Ana"),
        ("forename=João|title=Rei de Portugal", "João, Rei de Portugal"),
        ("100a=Sá, A.,|100q=(Ana),|100d=1900-1950", "Sá, A. (Ana), 1900-1950"),
        ("name=Portugal|subdivisionName=Conselho de Guerra", "Portugal. Conselho de Guerra"),
        ("=Portugal.|=Conselho de Guerra", "Portugal. Conselho de Guerra"),
        ("firstname=Jan|prefix=van|surname=Dijk|title=Barão", "Dijk, Jan van, Barão"),
        ("surname=Sá|prefix=Dra.|forename=A.|fuller_form=Ana", "Sá, A. (Ana), Dra."),
        ("primaryPart=Universidade|secondaryPart=Arquivo", "Universidade. Arquivo"),
        ("nonSort=O|name=Século", "O Século"),
    ],
)
def test_a_name_in_parts(parts, heading):
    pairs = (part.rpartition("=") for part in parts.split("|"))
    xml = "".join(f'<part localType="{type_}">{text}</part>' for type_, _, text in pairs)
    [found] = read(cpf(f"<nameEntry>{xml}</nameEntry>"))[0].document["authorizedFormsOfName"]
    assert found == {"value": heading} | ({"filesAs": "Século"} if "nonSort" in parts else {})


def described(description, relations=""):
    rest = f"<description>{description}</description><relations>{relations}</relations>"
    [record] = read(cpf(name("Sá, Ana"), rest))
    assert not [warning for warning in record.warnings if warning.startswith("Not mapped")]
    return record


def test_archivesspace():
    record = described(
        """<existDates localType="questionable"><dateRange>1880 a 1950</dateRange><dateRange>
<fromDate standardDate="1880-02">1880-02</fromDate></dateRange></existDates>
<existDates><dateRange><date>1960</date></dateRange></existDates><mandate><p>Alvará.</p></mandate>
<biogHist><chronList><chronItem standardDate="1901"><event>Curso</event></chronItem></chronList>
</biogHist>""",
        '<cpfRelation cpfRelationType="is_earlier_form_of"><relationEntry>B</relationEntry>'
        "</cpfRelation>",
    )
    dates = [(date["value"], date["from"]) for date in record.document["datesOfExistence"]]
    assert dates == [("1880 a 1950?", "1880-02"), ("1960", "1960")]
    assert record.document["mandates"] == entries("Alvará.")
    assert record.document["history"][0]["dates"] == "1901"
    assert (record.relations[0].type, record.relations[0].inverse) == ("isSuccessorOf", True)


def test_archives_portal_europe():
    cited = {"title": "Sá, Rui", "id": "E2", "agencyName": "Arquivo B"}
    cited = "".join(f'<relationEntry localType="{t}">{v}</relationEntry>' for t, v in cited.items())
    record = described(
        """<existDates><dateSet><dateRange localType="unknownStart">
<fromDate standardDate="0001">unknown</fromDate><toDate>1910</toDate></dateRange>
<dateRange localType="open"><fromDate>1920</fromDate><toDate standardDate="2099">open</toDate>
</dateRange></dateSet></existDates>""",
        f'<cpfRelation cpfRelationType="family">{cited}</cpfRelation>',
    )
    assert record.document["datesOfExistence"] == [
        {"value": "? – 1910", "to": "1910"},
        {"value": "1920 –", "from": "1920"},
    ]
    [relation] = record.relations
    assert relation.other == Reference("E2", "Sá, Rui")
    assert relation.attributes == {"description": "Arquivo B"}


def test_snac_s_guess_at_a_place_is_not_its_name():
    guess = "<placeEntryLikelySame>Distrito de Faro</placeEntryLikelySame>"
    record = described(
        f"<place><placeEntry><placeEntry>Faro</placeEntry>{guess}</placeEntry></place>"
    )
    assert record.document["places"] == [{"value": "Faro", "note": "Distrito de Faro"}]


def test_a_relation_is_known_by_its_ric_o_address():
    address = "https://www.ica.org/standards/RiC/ontology#hasSibling"
    target = "<targetEntity><part>Rui</part></targetEntity>"
    term = f'<relationType valueURI="{address}">Geschwister</relationType>'
    assert described("", f"<relation>{target}{term}</relation>").relations[0].type == "isSiblingOf"


def test_a_record_with_no_identifier_is_also_read_as_it_first_was():
    assert read(atom())[0].formerly is None
    former = read(atom("deleted", identifier=""))[0].formerly.document
    assert [found["note"] for found in former["authorizedFormsOfName"]] == [
        "conventionDeclaration"
    ] * 2
    assert (len(former["functionsOccupationsActivities"]), former["publicEntity"]) == (2, False)


def test_lost_emphasis_is_reported_once_a_file():
    life = "<description><biogHist><p>Escreveu <span{}>Sonetos</span>.</p></biogHist></description>"
    styles = ("", ' style="font-style:italic"', ' style="bold"')
    file = "".join(cpf(name("Antero"), life.format(style)) for style in styles)
    for records in (read(f"<all>{file}</all>"), read(f"<all>{file}</all>")):
        assert [EMPHASIS_DROPPED in record.warnings for record in records] == [False, True, False]
        assert records[2].document["history"] == entries("Escreveu Sonetos.")
