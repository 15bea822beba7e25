"""EAC-CPF 3 and EAC-F."""

import pytest
from lxml import etree

from fnaa.formats import readers
from fnaa.formats.eac_cpf.reading import NAMESPACE_3
from fnaa.formats.eac_f.reading import NAMESPACE
from fnaa.formats.reading import Reference, SourceRecord
from fnaa.formats.writers import FORMATS
from fnaa.model.elements import BOUNDS, name_of
from fnaa.model.kinds import FUNCTIONS, PRODUCING_ENTITIES
from fnaa.model.validation import validate
from tests.clients import entries, record, xml
from tests.formats.test_writers import described, everything
from tests.imports import load, load_paths, results, source
from tests.standards import assert_valid

RICO = "https://www.ica.org/standards/RiC/ontology#"
LINK = "https://example.org/1"
CONTROL = """<control><recordId>1</recordId>
<maintenanceAgency><agencyName>Arquivo</agencyName></maintenanceAgency></control>"""
IDENTITY = "<identity><nameEntry><part>Nome</part></nameEntry></identity>"
SHARED = {
    "authorizedFormsOfName": [{"value": "A Saúde", "filesAs": "Saúde", "uri": LINK}],
    "parallelFormsOfName": [{"value": "Health", "language": "eng", "script": "Latn"}],
    "otherFormsOfName": [{"value": "Sanidade", "type": "antigo", "dates": "1800 – 1850"}],
    "otherIdentifiers": [{"value": "S1", "type": "CLAV", "uri": LINK}],
    "history": [{"value": "Um.\n\nDois:\n- a\n- b"}, {"value": "Três.", "note": "Incerto."}],
    "status": "revised",
    "levelOfDetail": "partial",
    "rulesAndConventions": [{"value": "Orientações", "type": "ODA", "uri": LINK}],
    "languagesAndScripts": [{"value": "Português", "language": "por", "note": "Antigo."}],
    "maintenanceEvents": [{"value": "Revisto.", "type": "revised", "note": "Robô (machine)"}],
    "sources": [{"value": "Livro 1\nLivro 2", "note": "Folha 3."}],
    "maintenanceNotes": [*entries("Por rever."), {"value": "active", "type": "functionStatus"}],
    "internalNotes": [{"value": "Sigilo.\n\nMais sigilo.", "type": "aviso: equipa"}],
}
ENTITY = SHARED | {
    "entityType": "corporateBody",
    "standardizedFormsOfName": entries("Portugal. Saúde"),
    "corporateBodyIdentifiers": [{"value": "500", "type": "NIPC"}],
    "datesOfExistence": entries("c. 1800 – 1850", "1900 –"),
    "history": [*SHARED["history"], {"value": "Obras.", "dates": "1810-1812", "note": "Faro"}],
    "places": [{"value": "Faro", "type": "sede", "uri": LINK, "dates": "1801", "note": "Sé."}],
    "legalStatus": entries("Instituto"),
    "functionsOccupationsActivities": [{"value": "Vacinar", "type": "function"}],
    "mandates": [{"value": "Alvará", "dates": "1800"}],
    "internalStructures": entries("Duas secções."),
    "generalContext": [{"value": "Peste.", "type": "época", "dates": "1899", "uri": LINK}],
}
FUNCTION = SHARED | {
    "functionType": "businessProcess",
    "classification": [{"value": "700.10", "type": "LC", "uri": LINK}],
    "otherIdentifiers": [*SHARED["otherIdentifiers"], {"value": "F9", "type": "identityId"}],
    "dates": [{"value": "c. 1800 – 1850", "note": "Primeira fase."}, {"value": "1900"}],
    "description": [*entries("Tratar.\n\nCurar.", "Prevenir."), {"value": "Sarna", "type": "ex."}],
    "legislation": [
        {"value": "Lei 1", "type": "lei", "uri": LINK, "dates": "1901", "note": "Art."}
    ],
    "appraisal": [{"value": "10 anos", "type": "retentionPeriod", "note": "Legal.\nGestão."}],
    "indexTerms": entries("Vacina", "Hospital"),
}
CASES = [("eac-cpf-3", PRODUCING_ENTITIES, ENTITY), ("eac-f", FUNCTIONS, FUNCTION)]


def entity(content):
    body = f"<cpfDescription>{IDENTITY}{content}</cpfDescription>"
    [read] = readers.read(source(f'<eac xmlns="{NAMESPACE_3}">{CONTROL}{body}</eac>'))
    return read


def function(content="", attributes=""):
    body = f"<functionsDescription {attributes}>{IDENTITY}{content}</functionsDescription>"
    [read] = readers.read(source(f'<eaf xmlns="{NAMESPACE}">{CONTROL}{body}</eaf>'))
    return read


def as_typed(value):
    if not isinstance(value, list):
        return value
    return [{n: v for n, v in e.items() if n not in ("from", "to", *BOUNDS)} for e in value]


@pytest.mark.parametrize(("name", "kind", "body"), CASES)
def test_a_whole_record_comes_back(shared, name, kind, body):
    description = described(kind, body)
    assert_valid(shared, name, text := FORMATS[name].write(description))
    [read] = readers.read(source(text))
    back = validate(kind, read.document)
    assert (read.format, read.kind, read.warnings) == (name, kind, [])
    assert back.pop("institutionIdentifiers") == entries("Registo")
    assert {element: as_typed(value) for element, value in back.items()} == body
    assert [
        (relation.type, relation.inverse, relation.attributes.get("role"))
        for link, relation in zip(description.links, read.relations, strict=True)
        if link.far_kind != "culturalHeritageRecords"
    ] == [
        (link.type.name, link.inverse and not link.type.symmetric, link.attributes.get("role"))
        for link in description.links
        if link.far_kind != "culturalHeritageRecords"
    ]


def test_an_unknown_entity_type_stays_unknown():
    text = FORMATS["eac-cpf-3"].write(described(PRODUCING_ENTITIES, record("Nome")))
    [read] = readers.read(source(text))
    assert (read.document["entityType"], "maintenanceNotes" in read.document) == (None, False)


@pytest.mark.parametrize("name", ["eac-cpf", "eac-cpf-2"])
def test_the_older_versions_say_how_a_name_files(name):
    body = {"authorizedFormsOfName": [{"value": "O Século", "filesAs": "Século"}]}
    [read] = readers.read(source(FORMATS[name].write(described(PRODUCING_ENTITIES, body))))
    assert {n: v for n, v in read.document.items() if n.endswith("OfName")} == body


@pytest.mark.parametrize(("name", "kind", "body"), CASES)
def test_values_are_from_the_standards_lists(shared, name, kind, body):
    registry = etree.parse(shared / "standards/eac-cpf-3/eas-registry.xml")
    lists = {n.get("name"): {value.text for value in n} for n in registry.iter("list")}
    for document in (body, everything(kind)):
        root = etree.fromstring(FORMATS[name].write(described(kind, document)))
        used = {pair for node in root.iter() for pair in node.items() if pair[0] in lists}
        assert len(used) > 8
        assert {(key, value) for key, value in used if value not in lists[key]} == set()


def test_the_standards_own_example(shared):
    [read] = readers.read(source((shared / "standards/eac-f-1/example.xml").read_bytes()))
    assert (read.identifier, read.document["dates"][0]["value"]) == ("Y1234", "c. 1795 – 2023")
    assert [relation.type for relation in read.relations] == [
        *["performs"] * 2,
        "isAssociatedWithFunction",
        *["isDocumentedIn"] * 3,
    ]


@pytest.mark.parametrize(("read", "types", "role", "expected"), [
    (entity, "hierarchical corporateBody", ">parent", ("isSubordinateOf", False, None)),
    (entity, "familialOrganizational person", ">Daughter", ("isChildOf", True, "Daughter")),
    (entity, "familialOrganizational person", ">patrão",
     ("isAssociatedWith", False, "familialOrganizational; patrão")),
    (entity, "sequential group", ">successor", ("isSuccessorOf", True, None)),
    (entity, "sequential corporateBody", ">", ("isTemporallyRelatedTo", False, None)),
    (entity, "hierarchical-child agent", ">", ("isSubordinateOf", True, None)),
    (entity, "related group", f'valueURI="{RICO}isOrWasMemberOf">x', ("isMemberOf", False, None)),
    (entity, "provenance recordSet", ">", ("isCreatorOf", False, None)),
    (entity, "performance function", ">", ("performs", False, None)),
    (function, "hierarchical function", ">broader", ("isPartOfFunction", False, None)),
    (function, "hierarchical function", ">", ("isAssociatedWithFunction", False, "hierarchical")),
    (function, f"{RICO}hasOrHadSubevent function", ">", ("isPartOfFunction", True, None)),
    (function, f"agent {RICO}isOrWasPerformedBy", ">", ("performs", True, None)),
    (function, "authority resource", ">", ("isRegulatedBy", False, None)),
    (function, f"{RICO}documentedBy ", ">", ("isDocumentedIn", False, None)),
])  # fmt: skip
def test_other_peoples_relations(read, types, role, expected):
    relation = '<relation relationType="{}" targetType="{}">'.format(*types.split(" "))
    found = read(f"<relations>{relation}<label>X</label><role {role}</role></relation></relations>")
    assert [(r.type, r.inverse, r.attributes.get("role")) for r in found.relations] == [expected]
    assert found.warnings == []


def test_xhtml_events_and_places():
    read = entity("""<description><biogHist><formattingExtension>
<div xmlns="http://www.w3.org/1999/xhtml"><h2>Vida</h2><p>Leu <i>muito</i>.</p>
<ul><li>um</li><li>dois</li></ul></div></formattingExtension><narrativeEvent>
<date standardDate="1850"/><agent><label>Sá</label><role>padrinho</role></agent>
<eventDescription>Baptismo</eventDescription></narrativeEvent></biogHist></description>
<relations><relation relationType="spatial" targetType="place"><label>Faro</label></relation>
</relations>""")
    assert as_typed(read.document["history"]) == [
        {"value": "Vida\n\nLeu muito.\n\n- um\n- dois"},
        {"value": "Baptismo", "dates": "1850", "note": "Sá (padrinho)"},
    ]
    assert (read.document["places"], read.relations) == (entries("Faro"), [])
    assert ["emphasis" in warning for warning in read.warnings] == [True]


def test_an_agent_with_no_relation_performs_the_function():
    agents = "<functionAgents><functionAgent>Junta</functionAgent></functionAgents>"
    [relation] = function(f"<description>{agents}</description>").relations
    assert (relation.type, relation.inverse) == ("performs", True)
    assert relation.other == Reference(name="Junta")


@pytest.mark.parametrize("mark", ['audience="internal"', 'functionStatus="deleted"'])
def test_a_withheld_function_is_private(mark):
    assert function(attributes=mark).document["publicEntity"] is False


def test_an_internal_label_withholds_its_relation():
    label = f'<label audience="internal" valueURI="{LINK}">Sigilo</label>'
    read = function(f"<relations><relation>{label}<role>Dono</role></relation></relations>")
    assert (read.relations, len(read.document["internalNotes"])) == ([], 1)


def test_a_function_with_no_name_is_refused():
    [refused] = readers.read(source(f"<eaf>{CONTROL}</eaf>"))
    assert "no name" in refused.reason


def test_a_named_end_keeps_its_entity_type(registry, visitor):
    relation = '<relation targetType="person"><label>Sá, Ana</label></relation>'
    body = (
        f"<functionsDescription>{IDENTITY}<relations>{relation}</relations></functionsDescription>"
    )
    load(registry, f'<eaf xmlns="{NAMESPACE}">{CONTROL}{body}</eaf>')
    assert 'targetType="person"' in visitor.get("functions/fnaa:f:1", format="eac-f").text


@pytest.fixture
def functions(admin):
    """Each private name has the word Sigilo."""
    whole = admin.create("Saúde", "functions", internalNotes="Nota em Sigilo")
    part = admin.create("Vacinação", "functions")
    hidden = admin.create("Função Sigilo", "functions", public=False)
    admin.relate(part, "isPartOfFunction", whole, position=3, description="Desde sempre.")
    admin.relate(hidden, "isPartOfFunction", whole)
    admin.relate(admin.create("Junta"), "performs", whole, role="Dono", dates="c. 1900 – 1910")
    admin.relate(admin.create("Junta Sigilo", public=False), "performs", whole)
    law = admin.create("Lei 1", "externalResources", resourceType="legislation")
    admin.relate(whole, "isRegulatedBy", law)
    admin.relate(part, "isDocumentedIn", admin.create("Sigilo", "externalResources", public=False))


def facts(client, **options):
    return sorted(
        (link["domainName"], link["type"], link["rangeName"], link.get("attributes"))
        for link in client.get("relationships", **options).json["records"]
    )


def test_a_registry_moves_with_its_relationships_and_its_secrets(
    functions, fnaa, tmp_path, app, admin, visitor, registry, second_registry
):
    for name in ("eac-f", "eac-cpf-3"):
        fnaa("export", "--format", name, "--output", tmp_path, "--include-private")
    private = {"x-include": "private"}
    public, all_facts = facts(visitor), facts(admin, **private)
    assert set(results(load_paths(registry, tmp_path))) == {"unchanged"}
    app.extensions["fnaa"] = second_registry
    assert results(load_paths(second_registry, tmp_path)) == ["created"] * 5
    assert facts(visitor) == public
    assert facts(admin, **private) == [fact for fact in all_facts if fact[2] != "Sigilo"]
    records = visitor.get("records").json["records"]
    assert "Sigilo" not in str(records)
    assert [r["resourceType"] for r in records if name_of(r) == "Lei 1"] == ["legislation"]
    assert "Nota em Sigilo" in str(admin.get("functions", **private).json)


@pytest.mark.parametrize(
    ("name", "path", "root", "count"),
    [
        ("eac-f", "functions/fnaa:f:1", f"{{{NAMESPACE}}}eaf", 2),
        ("eac-cpf-3", "producingEntities/fnaa:p:1", f"{{{NAMESPACE_3}}}eac", 1),
    ],
)
def test_downloads_sru_and_oai_pmh(functions, visitor, name, path, root, count):
    replies = (
        (visitor.get(path, format=name), 1),
        (visitor.get("search", query="saude or junta", recordSchema=name), 1),
        (visitor.get(f"/oai?verb=ListRecords&metadataPrefix={name}"), count),
    )
    for reply, expected in replies:
        assert (len([*xml(reply).iter(root)]), "Sigilo" in reply.text) == (expected, False)
        items = readers.read(source(reply.data))
        assert [item.format for item in items if isinstance(item, SourceRecord)] == [
            name
        ] * expected
    assert f'name="{name}"' in visitor.get("search", operation="explain").text
