"""EAC-CPF 2010 into records, relations and warnings."""

from collections import Counter
from dataclasses import asdict

import pytest
from lxml import etree

from fnaa.errors import Malformed
from fnaa.formats import eac, sources
from fnaa.formats.reading import Reference, Refused
from fnaa.model.dates import read_span
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.validation import validate_leniently
from fnaa.model.words import words_of
from tests.imports import relation, source

NAME = "<nameEntry><part>Casa da Índia</part></nameEntry>"


def file(names=NAME, description="", relations="", control="", status="new"):
    return f"""<eac-cpf xmlns="urn:isbn:1-931666-33-4" xmlns:xlink="http://www.w3.org/1999/xlink">
<control><recordId>A01</recordId><maintenanceStatus>{status}</maintenanceStatus>
<maintenanceAgency><agencyCode>PT-X</agencyCode><agencyName>Arquivo</agencyName>
</maintenanceAgency><maintenanceHistory/>{control}</control>
<cpfDescription><identity><entityType>corporateBody</entityType>{names}</identity>
<description>{description}</description><relations>{relations}</relations>
</cpfDescription></eac-cpf>"""


def read(content):
    return list(eac.read(source(content)))


def record(**parts):
    [found] = read(file(**parts))
    return found


def document(**parts):
    """Of a record in which everything is mapped."""
    found = record(**parts)
    assert found.warnings == []
    return found.document


def name(text, attributes="", more=""):
    return f"<nameEntry {attributes}><part>{text}</part>{more}</nameEntry>"


def date_range(start, end=""):
    return f"<dateRange><fromDate>{start}</fromDate><toDate>{end}</toDate></dateRange>"


def values(entries):
    return [entry["value"] for entry in entries]


def test_a_record_is_known_by_its_identifier_and_agency():
    found = record(control='<otherRecordId localType="old">7</otherRecordId>')
    assert (found.identifier, found.agency, found.line, found.warnings) == ("A01", "PT-X", 1, [])
    assert values(found.document["otherIdentifiers"]) == ["A01", "7"]
    assert values(found.document["institutionIdentifiers"]) == ["Arquivo", "PT-X"]
    assert read(file().replace("PT-X", ""))[0].agency == "Arquivo"


@pytest.mark.parametrize(
    "marked",
    [
        name("B", 'localType="autorisée"'),
        name("B", 'type="authorized"'),
        name("B", 'localType="Forma autorizada"'),
        name("B", more="<authorizedForm>ODA</authorizedForm>"),
        name("B", more="<preferredForm>ODA</preferredForm>"),
    ],
)
def test_the_marked_name_is_the_heading(marked):
    found = record(names=name("A", 'localType="unauthorized"') + marked).document
    assert values(found["authorizedFormsOfName"]) == ["B"]
    assert values(found["otherFormsOfName"]) == ["A"]


def test_unmarked_the_first_name_that_is_no_alternative_is_the_heading():
    names = name("A", more="<alternativeForm>ODA</alternativeForm>") + name("B") + name("C")
    assert values(document(names=names)["otherFormsOfName"]) == ["A", "C"]


def test_the_parts_of_a_name_are_joined():
    names = name("Góis</part><part>Damião de,</part><part>cronista</part><part>(1502-1574)")
    [heading] = values(document(names=names)["authorizedFormsOfName"])
    assert heading == "Góis, Damião de, cronista (1502-1574)"


def test_a_parallel_set_shares_its_dates_and_prefers_one_name():
    found = document(
        names="<nameEntryParallel>"
        + name("Mint", 'xml:lang="eng"')
        + name("Casa da Moeda", more="<preferredForm/>")
        + f"<useDates>{date_range(1509)}</useDates><authorizedForm/></nameEntryParallel>"
    )
    assert found["authorizedFormsOfName"] == [{"value": "Casa da Moeda", "dates": "1509 –"}]
    assert found["parallelFormsOfName"] == [{"value": "Mint", "language": "eng", "dates": "1509 –"}]


def test_official_numbers_are_told_from_those_of_authority_files():
    found = document(names=NAME + '<entityId>5</entityId><entityId localType="ISNI">6</entityId>')
    assert found["corporateBodyIdentifiers"] == [{"value": "5"}]
    assert found["otherIdentifiers"][1] == {"value": "6", "type": "ISNI"}


@pytest.mark.parametrize(
    ("standard", "text", "start"),
    [
        ("1755-01-01", "1755", "1755"),
        ("1755-03-01", "mars 1755", "1755-03"),
        ("1755-01-01", "1er janvier 1755", "1755-01-01"),
        ("1755-11-01", "dia do terramoto", "1755-11-01"),
        ("1755-02-30", "1755", None),
        ("ontem", "1755", None),
    ],
)
def test_standard_dates_lose_their_padding_and_must_be_iso(standard, text, start):
    dates = f'<dateRange><fromDate standardDate="{standard}">{text}</fromDate></dateRange>'
    found = record(description=f"<existDates>{dates}</existDates>")
    [entry] = found.document["datesOfExistence"]
    assert (entry["value"], entry.get("from"), entry.get("to")) == (f"{text} –", start, None)
    assert bool(found.warnings) == (start is None)


def test_a_set_of_dates_gives_an_entry_for_each():
    dates = f'<dateSet><date notBefore="1500" notAfter="1503"/>{date_range(1755, 1834)}</dateSet>'
    assert document(description=f"<existDates>{dates}</existDates>")["datesOfExistence"] == [
        {"value": "1500 – 1503", "from": "1500", "to": "1503"},
        {"value": "1755 – 1834"},
    ]


def test_history_keeps_paragraphs_lists_chronology_and_citations():
    history = """<biogHist><abstract>Resumo</abstract><p>Uma <span>casa</span>,
        régia.</p><p/><list><item>a</item><item>b</item></list>
        <outline><level><item>c</item><level><item>d</item></level></level></outline>
        <chronList><chronItem><date standardDate="1503">1503</date><placeEntry>Lisboa</placeEntry>
        <event>Criação</event></chronItem></chronList>
        <citation xlink:href="https://example.org/a">Regimento</citation></biogHist>"""
    event = {"note": "placeEntry: Lisboa", "dates": "1503", "from": "1503", "to": "1503"}
    assert document(description=history)["history"] == [
        {"value": "Resumo", "type": "abstract"},
        {"value": "Uma casa, régia.\n\n- a\n- b\n\n- c\n  - d"},
        {"value": "Criação", **event},
        {"value": "Regimento", "type": "citation", "uri": "https://example.org/a"},
    ]


@pytest.mark.parametrize("body", ["Uma casa", "Uma <span>casa</span>", "Uma <emph>casa</emph>"])
def test_prose_needs_no_paragraph(body):
    found = document(description=f"<biogHist>{body}</biogHist>")
    assert found["history"] == [{"value": "Uma casa"}]


@pytest.mark.parametrize(
    ("singular", "plural", "element"),
    [
        ("function", "functions", "functionsOccupationsActivities"),
        ("occupation", "occupations", "functionsOccupationsActivities"),
        ("legalStatus", "legalStatuses", "legalStatus"),
        ("mandate", "mandates", "mandates"),
        ("localDescription", "localDescriptions", "generalContext"),
    ],
)
def test_terms_read_alike_with_and_without_their_wrapper(singular, plural, element):
    note = "<descriptiveNote><p>Nota</p></descriptiveNote>"
    one = f"<{singular}><term>Termo</term><date>1600</date>{note}</{singular}>"
    [entry] = document(description=one)[element]
    assert (entry["value"], entry["dates"], entry["note"]) == ("Termo", "1600", "Nota")
    assert document(description=f"<{plural}>{one}</{plural}>")[element] == [entry]


def test_places_addresses_and_languages():
    found = document(
        description="""<place><placeRole>sede</placeRole>
        <placeEntry countryCode="PT">Lisboa</placeEntry></place>
        <place><address><addressLine>Ribeira</addressLine><addressLine>Lisboa</addressLine>
        </address></place><languageUsed><language languageCode="por"/></languageUsed>"""
    )
    assert found["places"] == [
        {"value": "Lisboa", "type": "sede", "note": "countryCode: PT"},
        {"value": "Ribeira\nLisboa", "type": "address"},
    ]
    assert found["generalContext"] == [{"value": "por", "language": "por", "type": "languageUsed"}]


def test_the_control_area():
    found = document(
        control="""<conventionDeclaration><abbreviation>ODA</abbreviation>
        <citation>Orientações</citation></conventionDeclaration>
        <localControl localType="detailLevel"><term>Complète</term></localControl>
        <maintenanceHistory><maintenanceEvent><eventType>derived</eventType>
        <eventDateTime>2013</eventDateTime><agentType>machine</agentType><agent>Conversor</agent>
        </maintenanceEvent></maintenanceHistory>
        <sources><source xlink:href="https://example.org/s"/></sources>"""
    )
    assert found["rulesAndConventions"] == [{"value": "Orientações", "note": "abbreviation: ODA"}]
    assert found["levelOfDetail"] == "full"
    assert found["maintenanceEvents"] == [
        {"value": "Conversor (machine)", "type": "derived", "dates": "2013"}
    ]
    assert values(found["sources"]) == ["https://example.org/s"]


@pytest.mark.parametrize(
    ("maintenance", "publication", "status", "public"),
    [
        ("revised", "inProcess", "draft", None),
        ("new", "approved", "final", None),
        ("revised", "approved", "revised", None),
        ("deleted", "", None, False),
    ],
)
def test_status(maintenance, publication, status, public):
    control = f"<publicationStatus>{publication}</publicationStatus>"
    found = record(status=maintenance, control=control).document
    assert (found.get("status"), found.get("publicEntity")) == (status, public)


@pytest.mark.parametrize(
    ("stated", "arcrole", "expected"),
    [
        ("hierarchical-parent", "", ("isSubordinateOf", False, None)),
        ("hierarchical-child", "", ("isSubordinateOf", True, None)),
        ("temporal-earlier", "", ("isSuccessorOf", False, None)),
        ("temporal-later", "later", ("isSuccessorOf", True, None)),
        ("temporal", "http://example.org/t#isFollowedBy", ("isSuccessorOf", True, None)),
        ("family", "parentOf", ("isChildOf", True, None)),
        ("family", "padrinho", ("isRelativeOf", False, "padrinho")),
        ("hierarchical-parent", "childOf", ("isSubordinateOf", False, "childOf")),
        ("", "sameAs", ("isSameEntityAs", False, None)),
        ("rival", "", ("isAssociatedWith", False, "rival")),
    ],
)
def test_the_type_and_direction_of_a_relation(stated, arcrole, expected):
    xml = relation(stated, "A02", "Outra").replace(">", f' xlink:arcrole="{arcrole}">', 1)
    [found] = record(relations=xml).relations
    assert (found.type, found.inverse, found.attributes.get("role")) == expected


@pytest.mark.parametrize(
    ("link", "identifier", "uri"),
    [
        ("A02 ", "A02", ""),
        ("../eac/A02.xml", "A02", ""),
        ("PT/X/2", "PT/X/2", ""),
        ("https://example.org/far/A02", "", "https://example.org/far/A02"),
        ("https://example.org/ours/A02", "A02", "https://example.org/ours/A02"),
        ("http://pending", "", ""),
    ],
)
def test_what_a_link_points_to(link, identifier, uri):
    own = "<otherRecordId>https://example.org/ours/A01</otherRecordId>"
    [found] = record(control=own, relations=relation("family", link, "Outra")).relations
    assert found.other == Reference(identifier, "Outra", uri)


@pytest.mark.parametrize(("anchor", "identifier"), [("A02", "A02"), ("rel1", "")])
def test_an_anchor_shaped_like_the_record_identifier_is_one(anchor, identifier):
    xml = f'<cpfRelation><relationEntry xml:id="{anchor}">Outra</relationEntry></cpfRelation>'
    assert record(relations=xml).relations[0].other.identifier == identifier


def test_the_dates_of_a_relation_are_readable_and_keep_their_wording():
    date = '<date standardDate="1755-11-01">dia do terramoto</date>'
    [found] = record(relations=relation("associative", "A02", "Outra", date)).relations
    assert found.attributes == {"dates": "1755-11-01", "description": "dates: dia do terramoto"}


def test_resources_and_functions_are_outlined():
    fonds, book, function = record(
        relations="""<resourceRelation resourceRelationType="creatorOf" xlink:href="F1.xml">
        <relationEntry localType="archival">Fundo</relationEntry></resourceRelation>
        <resourceRelation resourceRelationType="subjectOf" xlink:href="https://example.org/b">
        <objectXMLWrap><mods><title>Livro</title></mods></objectXMLWrap></resourceRelation>
        <functionRelation functionRelationType="controls"><relationEntry>Comércio</relationEntry>
        </functionRelation>"""
    ).relations
    assert (fonds.type, book.type, function.type) == ("isCreatorOf", "isSubjectOf", "performs")
    assert fonds.outline == {
        "authorizedFormsOfName": [{"value": "Fundo"}],
        "otherIdentifiers": [{"value": "F1"}],
        "resourceType": "archivalMaterial",
    }
    assert (book.other.name, values(book.outline["links"])) == ("Livro", ["https://example.org/b"])
    assert "resourceType" not in book.outline
    assert function.attributes == {"role": "controls"}


def test_what_is_left_behind_is_named():
    found = record(description='<motto>A</motto><motto>B</motto><biogHist tone="x"/><blank/>')
    assert found.warnings == [
        "Not mapped: description/motto (line 6 and 1 more).",
        "Not mapped: biogHist/@tone (line 6).",
    ]


def test_departures_from_the_schema_are_named():
    [found] = read(file(status="novo").replace('xmlns="urn:isbn:1-931666-33-4"', ""))
    assert "namespace" in found.warnings[0]
    assert "maintenanceStatus cannot be 'novo' (line 2)" in found.warnings[1]


def test_several_identities_make_one_record():
    body = "".join(f"<cpfDescription><identity>{name(n)}</identity></cpfDescription>" for n in "AB")
    [found] = read(f"<eac-cpf><multipleIdentities>{body}</multipleIdentities></eac-cpf>")
    assert values(found.document["authorizedFormsOfName"]) == ["A", "B"]


def test_a_nameless_record_is_refused_and_the_next_is_read():
    refused, good = read(f"<all>\n<one>{file(names=name(' '))}</one>{file()}</all>")
    assert isinstance(refused, Refused)
    assert (refused.line, good.identifier) == (2, "A01")


def test_records_before_a_break_are_read():
    items = eac.read(source(f"<all>{file()}<eac-cpf></all>"))
    assert next(items).identifier == "A01"
    with pytest.raises(Malformed):
        next(items)


def corpus(shared, pattern):
    paths = sorted(shared.glob(f"corpus/{pattern}/*.xml"))
    assert paths
    return [(path, item) for path in paths for item in eac.read(sources.on_disk(path))]


def strings(value):
    if isinstance(value, dict | list):
        members = value.values() if isinstance(value, dict) else value
        return [text for member in members for text in strings(member)]
    return [value] if isinstance(value, str) else []


def test_real_records_are_valid_and_keep_their_words(shared):
    written, kept, objections = set(), set(), []
    for pattern in ("anf-eac-*", "saa-eac-2010", "snac-eac", "ehri-eac"):
        for path, found in corpus(shared, pattern):
            validate_leniently(found.kind, found.document, objections)
            written.update(words_of(" ".join(etree.parse(path).xpath("//text()"))))
            kept.update(
                words_of(" ".join(strings([found.document, *map(asdict, found.relations)])))
            )
            for stated in found.relations:
                assert stated.type in DEFAULT_TYPES
                read_span(stated.attributes.get("dates", "1900"))
    assert [objection for objection in objections if "kept as text" not in objection] == []
    assert len(written & kept) / len(written) > 0.995


def test_both_records_state_the_same_fact(shared):
    records = {found.identifier: found for _, found in corpus(shared, "anf-eac-*")}
    staters = Counter()
    for identifier, found in records.items():
        facts = set()
        for stated in found.relations:
            ends = [identifier, stated.other.identifier][:: -1 if stated.inverse else 1]
            if stated.other.identifier in records:
                symmetric = DEFAULT_TYPES[stated.type].symmetric
                facts.add((stated.type, *(sorted(ends) if symmetric else ends)))
        staters.update(facts)
    assert len(records) == 1221
    assert list(staters.values()).count(2) / len(staters) > 0.995
    assert len(staters) > 1400
