import pytest
from hypothesis import given
from hypothesis import settings as examples

from tests import strategies
from tests.clients import ENTITIES, Client, entries, record, xml

NAMED = "<authorizedFormsOfName><entry><value>{}</value></entry></authorizedFormsOfName>"


def body(name="Casa Pia", more=""):
    return f"<{ENTITIES}>\n{NAMED.format(name)}\n{more}</{ENTITIES}>"


@examples(max_examples=120)
@given(strategies.records)
def test_any_record_survives_xml_and_json(editor, case):
    kind, sent = case
    created = editor.post(kind.name, sent, 201)

    def without_bounds(value):
        if isinstance(value, dict):
            return {
                k: without_bounds(v) for k, v in value.items() if k not in ("earliest", "latest")
            }
        return [*map(without_bounds, value)] if isinstance(value, list) else value

    assert without_bounds({name: created.json[name] for name in sent}) == sent
    as_xml = editor.get(created.headers["Location"], accept="xml").data
    assert editor.put(kind.name, as_xml).json == created.json
    assert editor.put(kind.name, created.json).json == created.json


def test_bounds_are_derived_and_cannot_be_set(editor):
    dates = [
        {"value": "1755-1834", "earliest": "1000-01-01"},
        {"value": "reinado de D. José", "from": "1750-07-31", "to": "1777-02"},
        {"value": "há muito tempo"},
    ]
    identifier = editor.create("Junta", datesOfExistence=dates)
    stored = editor.read(identifier)["datesOfExistence"]
    assert [(entry.get("earliest"), entry.get("latest")) for entry in stored] == [
        ("1755-01-01", "1834-12-31"),
        ("1750-07-31", "1777-02-28"),
        (None, None),
    ]
    warnings = editor.get(f"{ENTITIES}/{identifier}/quality").json["warnings"]
    assert [(warning["code"], warning["path"]) for warning in warnings] == [
        ("missingEssential", "entityType"),
        ("unreadableDate", "datesOfExistence[2]"),
    ]


def test_the_essentials_of_a_block_are_asked_for_only_when_it_is_there(editor):
    identifier = editor.create(
        "Arquivo", entityType="corporateBody", datesOfExistence="1900", holdingEntity={}
    )
    warnings = editor.get(f"{ENTITIES}/{identifier}/quality").json["warnings"]
    assert [w["path"] for w in warnings] == [
        "holdingEntity.institutionCodes",
        "holdingEntity.addresses",
    ]


def test_keys_give_the_order_of_entries(editor):
    places = "<entry><key>7</key><value>Porto</value></entry>"
    places += "<entry><value>Braga</value><key>2</key></entry>"
    created = editor.post(ENTITIES, body(more=f"<places>{places}</places>"), 201)
    assert created.json["places"] == entries("Braga", "Porto")


def test_lost_updates(editor):
    identifier = editor.create("Casa Pia")
    address, first = f"{ENTITIES}/{identifier}", editor.read(identifier)
    tag = editor.get(address).headers["ETag"]
    editor.get(address, 304, headers={"If-None-Match": tag})
    assert editor.put(address, first).json["revision"] == 1
    assert editor.put(address, first | {"places": entries("Lisboa")}).json["revision"] == 2
    editor.put(address, first, 409)
    editor.put(address, record("Outra"), 412, headers={"If-Match": tag})
    editor.delete(address, 412, headers={"If-Match": tag})
    unchecked = editor.put(address, {"authorizedFormsOfName": entries("Real Casa Pia")}).json
    assert (unchecked["revision"], unchecked["publicEntity"]) == (3, True)


def test_a_private_record_does_not_exist_for_others(editor, reader, visitor):
    public, private = editor.create("Casa Pia"), editor.create("Casa Secreta", public=False)
    link = editor.relate(public, "isAssociatedWith", private)
    for client in (visitor, reader):
        absent = client.get(f"{ENTITIES}/fnaa:p:99", 404).text
        assert client.get(f"{ENTITIES}/{private}", 404).text == absent.replace("fnaa:p:99", private)
        assert client.names("casa", **{"x-include": "private"}) == ["Casa Pia"]
        assert client.names(f"related = {private}") == []
        assert client.get(f"relationships/domain/{public}").json["total"] == 0
        client.get(f"relationships/{link['identifier']}", 404)
        client.get(f"relationships/range/{private}", 404)
    assert editor.names("casa") == ["Casa Pia"]
    assert editor.names("casa", **{"x-include": "private"}) == ["Casa Pia", "Casa Secreta"]
    editor.delete(f"{ENTITIES}/{private}")
    visitor.get(f"{ENTITIES}/{private}", 404)
    assert editor.create("Seguinte") == "fnaa:p:3"


def test_writes_need_a_permission(app, visitor, reader):
    assert "Basic" in visitor.post(ENTITIES, "<broken", 401).headers["WWW-Authenticate"]
    reader.post(ENTITIES, record("Casa Pia"), 403)
    Client(app, "editor", "a wrong phrase").get(ENTITIES, 401)
    Client(app, "nobody").get(ENTITIES, 401)


def test_lists_are_paged(editor):
    for name in "ABC":
        editor.create(name)
    first = editor.get(ENTITIES, maximumRecords=2).json
    last = editor.get(first["next"]).json
    assert (first["total"], len(first["records"]), len(last["records"]), last["next"]) == (
        3,
        2,
        1,
        None,
    )
    editor.get(ENTITIES, 400, startRecord=0)
    editor.get(ENTITIES, 400, query="name =")


JSON = {"Content-Type": "application/json"}
ENTITY_BOMB = '<!DOCTYPE r [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>' + body("&b;")


@pytest.mark.parametrize(
    ("sent", "headers", "status"),
    [
        ("", {}, 400),
        ("<producingEntities>", {}, 400),
        (b"<producingEntities>\xff</producingEntities>", {}, 400),
        (body("&#1;"), {}, 400),
        (ENTITY_BOMB, {}, 400),
        ("{", JSON, 400),
        ('{"authorizedFormsOfName": [{"value": "\\ud800"}]}', JSON, 400),
        ("[" * 5000, JSON, 400),
        ("name=x", {"Content-Type": "text/plain"}, 415),
        (body(), {"Content-Type": "text/xml; charset=nonesuch"}, 400),
        (body("x" * 5_000_000), {}, 413),
        (body().replace(ENTITIES, "functions"), {}, 422),
        (body(" "), {}, 422),
        ([], {}, 422),
        ({}, {}, 422),
        ({"authorizedFormsOfName": []}, {}, 422),
        ({"authorizedFormsOfName": "Casa Pia"}, {}, 422),
        (record("a\x00b"), {}, 422),
        (record("x", public="yes"), {}, 422),
        (record("x", entityType="robot"), {}, 422),
        (record("x", colour="red"), {}, 422),
        (record("x", datesOfExistence="1900-02-29"), {}, 422),
        (record("x", datesOfExistence="1834-1755"), {}, 422),
        (record("x", places=[{"value": "Faro", "from": "ontem"}]), {}, 422),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_bodies_are_refused_and_change_nothing(editor, sent, headers, status):
    refusal = editor.post(ENTITIES, sent, status, headers=headers)
    assert (refusal.mimetype, refusal.json["status"]) == ("application/problem+json", status)
    assert editor.names(**{"x-include": "private"}) == []


def test_a_doctype_is_harmless_and_no_file_is_read(editor, tmp_path):
    (secret := tmp_path / "secret.txt").write_text("segredo")
    editor.post(ENTITIES, f'<!DOCTYPE {ENTITIES} SYSTEM "{tmp_path}/absent.dtd">{body()}', 201)
    declared = f'<!DOCTYPE r [<!ENTITY s SYSTEM "{secret.as_uri()}">]>{body("&s;")}'
    assert "segredo" not in editor.post(ENTITIES, declared, 400).text


def test_each_fault_has_its_path_and_line(editor):
    wrong = body(more="<entityType>robot</entityType>\n<colour/>")
    faults = editor.post(ENTITIES, wrong, 422).json["errors"]
    assert {(f["path"], f["line"]) for f in faults} == {("entityType", 3), ("colour", 4)}
    assert "corporateBody" in next(f["message"] for f in faults if f["path"] == "entityType")
    dates = "<datesOfExistence>\n<entry><value>31/02/1900</value></entry></datesOfExistence>"
    problem = xml(editor.post(ENTITIES, body(more=dates), 422, accept="xml"))
    assert problem.tag == "{urn:ietf:rfc:7807}problem"
    assert problem.findtext(".//{*}path") == "datesOfExistence[0]"
    assert problem.findtext(".//{*}line") == "4"


def test_an_update_names_one_record_of_its_kind(editor):
    identifier = editor.create("Casa Pia")
    editor.put(ENTITIES, record("Sem identificador"), 422)
    editor.put(f"{ENTITIES}/fnaa:p:2", editor.read(identifier), 422)
    editor.put(f"functions/{identifier}", record("Outra"), 404)
    editor.get(f"{ENTITIES}/fnaa:p:{'9' * 40}", 404)
    editor.get(f"{ENTITIES}/%00", 404)
