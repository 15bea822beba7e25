import pytest

from tests.clients import ENTITIES, xml

TYPE = {
    "name": "audits",
    "domainKind": ENTITIES,
    "rangeKind": ENTITIES,
    "labels": {"en": "Audits", "pt": "Fiscaliza"},
    "inverseLabels": {"en": "Audited by"},
    "attributes": [
        {"name": "scope", "type": "choice", "choices": ["full", "partial"], "required": True},
        {"name": "visits", "type": "number"},
        {"name": "binding", "type": "boolean"},
    ],
}


@pytest.fixture
def bodies(editor):
    return [editor.create(name) for name in ("Erário", "Alfândega", "Mesa")]


def test_output_has_names_and_labels(admin, bodies):
    admin.post("relationshipTypes", TYPE, 201)
    link = admin.relate(bodies[0], "audits", bodies[1], scope="full", visits="3", binding=True)
    assert link["attributes"] == {"scope": "full", "visits": 3, "binding": True}
    shown = [link[name] for name in ("domainName", "label", "inverseLabel", "rangeName")]
    assert shown == ["Erário", "Audits", "Audited by", "Alfândega"]
    address = f"relationships/{link['identifier']}"
    assert admin.get(address, headers={"Accept-Language": "pt-PT"}).json["label"] == "Fiscaliza"
    assert admin.put("relationships", admin.get(address, accept="xml").data).json == link


@pytest.mark.parametrize(
    "attributes",
    [
        {},
        {"scope": "some"},
        {"scope": "full", "visits": "many"},
        {"scope": "full", "colour": "red"},
    ],
)
def test_attributes_are_checked(admin, bodies, attributes):
    admin.post("relationshipTypes", TYPE, 201)
    refusal = admin.relate(bodies[0], "audits", bodies[1], 422, **attributes)
    assert refusal["errors"][0]["path"].startswith("attributes.")


def test_ends_are_checked(editor, bodies):
    fonds = editor.create("Fundo", "externalResources")
    editor.relate(bodies[0], "performs", bodies[1], 422)
    editor.relate(bodies[0], "isAssociatedWith", bodies[0], 422)
    editor.relate(bodies[0], "isAssociatedWith", "fnaa:p:99", 422)
    editor.relate(bodies[0], "admires", bodies[1], 422)
    editor.relate(bodies[0], "isAssociatedWith", bodies[1], 422, dates="1900-1800")
    editor.relate(bodies[0], "isHolderOf", fonds, 422)
    editor.change(bodies[0], holdingEntity={})
    editor.relate(bodies[0], "isHolderOf", fonds)
    editor.put(ENTITIES, editor.read(bodies[0]) | {"holdingEntity": None}, 409)


def test_a_fact_is_stored_once(editor, bodies):
    editor.relate(bodies[0], "isAssociatedWith", bodies[1], dates="1750-1760")
    editor.relate(bodies[1], "isAssociatedWith", bodies[0], 409, dates="1750 a 1760")
    editor.relate(bodies[1], "isAssociatedWith", bodies[0], dates="1780-1790")
    assert editor.get("relationships", record=bodies[0]).json["total"] == 2


def test_cycles_are_refused_even_through_the_recycle_bin(editor, bodies):
    first = editor.relate(bodies[0], "isSubordinateOf", bodies[1])
    editor.relate(bodies[1], "isSubordinateOf", bodies[2])
    editor.delete(f"{ENTITIES}/{bodies[1]}")
    editor.relate(bodies[2], "isSubordinateOf", bodies[0], 422)
    editor.post(f"{ENTITIES}/{bodies[1]}/restore")
    editor.put("relationships", first | {"domain": bodies[1], "range": bodies[0]})
    editor.put("relationships", first, 409)


def test_a_named_end_is_joined_when_its_record_arrives(editor, bodies):
    named = {"rangeName": "Conselho da Fazenda", "rangeIdentifier": "PT/CF"}
    link = editor.post(
        "relationships", {"type": "isSubordinateOf", "domain": bodies[0], **named}
    ).json
    assert "range" not in link
    arrived = editor.create("Conselho", otherIdentifiers="PT/CF")
    joined = editor.get(f"relationships/{link['identifier']}").json
    assert (joined["range"], joined["rangeName"], joined["revision"]) == (arrived, "Conselho", 2)


@pytest.mark.parametrize(
    "change",
    [
        {"rangeKind": "functions"},
        {"domainKind": "holdingEntities"},
        {"symmetric": True},
        {"acyclic": True},
        {"attributes": []},
        {"attributes": [{"name": "scope", "type": "choice", "choices": ["partial"]}]},
        {"attributes": [*TYPE["attributes"], {"name": "law", "required": True}]},
    ],
)
def test_a_type_in_use_keeps_its_relationships_valid(admin, bodies, change):
    admin.post("relationshipTypes", TYPE, 201)
    admin.put("relationshipTypes/audits", TYPE | change)
    admin.put("relationshipTypes/audits", TYPE)
    admin.relate(bodies[0], "audits", bodies[1], scope="full")
    admin.relate(bodies[1], "audits", bodies[0], scope="full")
    admin.put("relationshipTypes/audits", TYPE | change, 409)
    admin.put("relationshipTypes/audits", TYPE | {"labels": {"en": "Inspects"}})


def test_types_are_managed_by_administrators(admin, editor, bodies):
    editor.post("relationshipTypes", TYPE, 403)
    admin.post("relationshipTypes", TYPE | {"name": "not a name"}, 422)
    created = admin.post("relationshipTypes", TYPE, 201, accept="xml")
    admin.post("relationshipTypes", TYPE, 409)
    assert (
        xml(admin.put("relationshipTypes/audits", created.data, accept="xml")).findtext("labels/pt")
        == "Fiscaliza"
    )
    link = editor.relate(bodies[0], "audits", bodies[1], scope="full")
    admin.delete("relationshipTypes/audits", 409)
    editor.delete(f"relationships/{link['identifier']}")
    admin.delete("relationshipTypes/audits")
    admin.get("relationshipTypes/audits", 404)
    editor.get(f"relationships/{link['identifier']}", 404)


def test_changing_a_type_restamps_the_records_that_have_it(admin, registry):
    admin.relate(admin.create("Mesa"), "isSuccessorOf", admin.create("Junta"))

    def stamp():
        return registry.harvesting.get(registry.authentication.visitor(), "fnaa:p:1").stamp

    before, address = stamp(), "relationshipTypes/isSuccessorOf"
    admin.put(address, admin.get(address).json | {"category": "associative"})
    assert stamp() > before


def test_resolving_a_name_into_a_double_keeps_its_description(editor):
    member, body = editor.create("Mesa"), editor.create("Junta")
    editor.relate(member, "isMemberOf", body)
    named = {"type": "isMemberOf", "domain": member, "rangeName": "Iunta"}
    editor.post("relationships", named | {"attributes": {"description": "Desde 1755"}})
    editor.post("relationships/fnaa:r:2/resolve", {"record": body})
    [link] = editor.get("relationships").json["records"]
    assert link["attributes"] == {"description": "Desde 1755"}
