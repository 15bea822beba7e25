from fnaa.formats import readers
from fnaa.formats.reading import Reference
from tests.imports import eac, relation, source

FULL = """<collection><eac-cpf xmlns="urn:isbn:1-931666-33-4">
<control><recordId>PT-1</recordId><publicationStatus>inProcess</publicationStatus>
<maintenanceAgency><agencyCode>PT-AB</agencyCode><agencyName>Arquivo</agencyName>
</maintenanceAgency><maintenanceHistory><maintenanceEvent><eventType>created</eventType>
<eventDateTime standardDateTime="2012-03-21T15:10:40">ontem</eventDateTime>
<agentType>machine</agentType><agent>Migração</agent></maintenanceEvent>
</maintenanceHistory></control><cpfDescription><identity><entityType>person</entityType>
<nameEntry><part>Pombal</part></nameEntry>
<nameEntry localType="autorisée" xml:lang="por"><part>Melo,</part><part>Sebastião</part></nameEntry>
<nameEntry><part>Carvalho</part><authorizedForm>LC</authorizedForm></nameEntry>
</identity><description>
<existDates><dateRange><fromDate standardDate="1699-01-01">1699</fromDate>
<toDate standardDate="1782-01-01">1782</toDate></dateRange></existDates>
<occupation><term>ministro</term><date standardDate="1755-11-01">dia do terramoto</date>
</occupation><biogHist><p>Nasceu em <span>Lis</span>boa.</p><p>\u00a0</p><list><item>um</item>
<item>dois</item></list><chronList><chronItem><date>1759</date><event>Conde</event></chronItem>
</chronList></biogHist><colour>red</colour></description></cpfDescription></eac-cpf></collection>"""


def read(text):
    return list(readers.read(source(text)))


def test_a_whole_record():
    [record] = read(FULL)
    assert (record.identifier, record.agency) == ("PT-1", "PT-AB")
    assert record.warnings == [
        "Departs from EAC-CPF: control has no maintenanceStatus (line 2).",
        "Not mapped: colour (line 17)",
    ]
    assert record.document == {
        "entityType": "person",
        "status": "draft",
        "otherIdentifiers": [{"value": "PT-1", "type": "recordId"}],
        "institutionIdentifiers": [{"value": "Arquivo"}, {"value": "PT-AB", "type": "agencyCode"}],
        "maintenanceEvents": [
            {
                "value": "created",
                "type": "created",
                "dates": "ontem",
                "from": "2012-03-21",
                "to": "2012-03-21",
                "note": "Migração (machine)",
            }
        ],
        "authorizedFormsOfName": [{"value": "Melo, Sebastião", "language": "por"}],
        "standardizedFormsOfName": [{"value": "Carvalho", "note": "LC"}],
        "otherFormsOfName": [{"value": "Pombal"}],
        "datesOfExistence": [{"value": "1699 – 1782", "from": "1699", "to": "1782"}],
        "functionsOccupationsActivities": [
            {
                "value": "ministro",
                "type": "occupation",
                "dates": "dia do terramoto",
                "from": "1755-11-01",
                "to": "1755-11-01",
            }
        ],
        "history": [
            {"value": "Nasceu em Lisboa.\n\n- um\n- dois"},
            {"value": "Conde", "dates": "1759", "from": "1759", "to": "1759"},
        ],
    }


def test_relations():
    relations = (
        relation("temporal-later", "../files/A2.xml", "Sucessora", "<date>1834</date>")
        + '<cpfRelation cpfRelationType="family" xlink:arcrole="https://example.org/t#parentOf">'
        "<relationEntry>Filha</relationEntry></cpfRelation>"
        '<resourceRelation xlink:href="http://toBeCreated"><relationEntry>Cartas</relationEntry></resourceRelation>'
    )
    [record] = read(eac("A1", "Junta", relations=relations))
    assert [(r.type, r.inverse, r.other, r.attributes) for r in record.relations] == [
        ("isSuccessorOf", True, Reference("A2", "Sucessora"), {"dates": "1834"}),
        ("isChildOf", True, Reference(name="Filha"), {}),
        ("isRelatedToResource", False, Reference(name="Cartas"), {}),
    ]


def test_several_identities_and_records_and_one_with_no_name():
    identity = "<cpfDescription><identity><nameEntry><part>{}</part></nameEntry></identity>"
    identity += "</cpfDescription>"
    poet = "<control><recordId>9</recordId></control><multipleIdentities>{}</multipleIdentities>"
    poet = poet.format(identity.format("Pessoa") + identity.format("Caeiro"))
    first, second, nameless = read(f"<all><eac-cpf>{poet}</eac-cpf>\n{eac('3', '')}</all>")
    assert (first.identifier, second.identifier) == ("9", "9#2")
    assert second.relations[0].other == Reference("9", "Pessoa")
    assert (nameless.line, "no name" in nameless.reason) == (5, True)
