"""What a harvester is told of a change: datestamps, deleted headers, and valid metadata."""

import pytest
from lxml import etree
from sickle import Sickle

from fnaa.formats.writers import ARDI
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.kinds import KINDS
from fnaa.registry.harvesting import Selection
from fnaa.registry.permissions import OPERATOR
from fnaa.store import records, sql
from fnaa.store.records import Write
from fnaa.store.revisions import Credit
from tests.clients import ENTITIES, entries, record, xml
from tests.holdings import creator, ead, unit
from tests.imports import load
from tests.standards import SCHEMAS, assert_valid, schema

HOLDING, MEMBER = f"{ENTITIES}:holding", f"{ENTITIES}:member"
LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
RENAMED = {"authorizedFormsOfName": entries("Outro nome")}


def oai(client, verb, **arguments):
    return xml(client.get("/oai", verb=verb, **arguments))


def headers(client, prefix="oai_dc", verb="ListRecords", **arguments):
    """By number: whether it is deleted, and its sets of roles."""
    found = {}
    for header in oai(client, verb, metadataPrefix=prefix, **arguments).iter("{*}header"):
        is_deleted = header.get("status") == "deleted"
        assert not (is_deleted and header.getparent().findall("{*}metadata"))
        sets = [node.text for node in header.iter("{*}setSpec")]
        found[int(header[0].text.rpartition(":")[2])] = (is_deleted, sets[1:])
    return found


def prefixes(client, **arguments):
    return [
        n.text for n in oai(client, "ListMetadataFormats", **arguments).iter("{*}metadataPrefix")
    ]


def restamped_by(registry, action):
    since = Selection(sql.timestamp())
    action()
    return {identifier_of(h.key) for h in registry.harvesting.next(OPERATOR, ARDI, since, 10_000)}


def save_together(registry, changes):
    with registry.database.writing() as connection:
        found = records.in_order(connection, [*map(key_of, changes)])
        writes = [Write("updated", r, r.document | changes[r.identifier]) for r in found]
        records.save(connection, writes, Credit("editor", None))


def test_metadata_names_the_schema_that_is_listed_and_fits_it(shared, tmp_path, editor, visitor):
    for kind in KINDS:
        editor.create("Mesa", kind)
    editor.change("fnaa:p:1", holdingEntity={})
    editor.relate("fnaa:p:1", "isCreatorOf", "fnaa:e:1", dates="1900")
    for name in ("oai-ardi.xsd", "ardi.xsd"):
        (tmp_path / name).write_bytes(visitor.get(f"/{name}").data)
    listed = [*oai(visitor, "ListMetadataFormats").iter("{*}metadataFormat")]
    assert {"oai_dc", "ardi", "eag", "marcxml", "unimarcxml"} <= {one[0].text for one in listed}
    for prefix, address, namespace in ([node.text for node in one] for one in listed):
        roots = oai(visitor, "ListRecords", metadataPrefix=prefix).findall(".//{*}metadata/*")
        assert len(roots) == (len(KINDS) if prefix in ("oai_dc", "ardi") else 1)
        for root in roots:
            assert root.get(LOCATION) == f"{namespace} {address}"
            assert etree.QName(root).namespace == namespace
            if prefix in SCHEMAS:
                assert_valid(shared, prefix, etree.tostring(root))
            elif prefix == "ardi":
                schema(tmp_path / address.rpartition("/")[2]).assertValid(root)
            elif prefix != "unimarcxml":  # MarcXchange is not among the shared schemas.
                schema(shared / "standards/oai-pmh/oai_dc.xsd").assertValid(root)


@pytest.mark.parametrize(
    ("kind", "type_", "change", "shows"),
    [
        (ENTITIES, "isMemberOf", RENAMED, True),
        (ENTITIES, "isMemberOf", {"entityType": "family"}, True),
        (ENTITIES, "isMemberOf", {"otherFormsOfName": entries("Alcunha")}, False),
        (ENTITIES, "isMemberOf", {"datesOfExistence": entries("1801-1850")}, False),
        (ENTITIES, "isMemberOf", {"otherIdentifiers": entries("PT-9"), "holdingEntity": {}}, False),
        ("functions", "performs", RENAMED, True),
        ("externalResources", "isCreatorOf", {"resourceType": "archivalMaterial"}, True),
    ],
)
def test_a_datestamp_moves_with_what_is_shown_of_a_neighbour(
    registry, editor, visitor, kind, type_, change, shows
):
    near, far = editor.create("Mesa", holdingEntity={}), editor.create("Junta", kind)
    editor.relate(near, type_, far)

    def metadata():
        item = {"identifier": f"oai:{near}"}
        asked = (item | {"metadataPrefix": p} for p in prefixes(visitor, **item))
        return [
            etree.tostring(oai(visitor, "GetRecord", **a).find(".//{*}metadata")) for a in asked
        ]

    before = metadata()
    moved = restamped_by(registry, lambda: editor.change(far, kind, **change))
    assert (metadata() != before, near in moved) == (shows, shows)


def test_only_public_neighbours_of_a_public_record_are_restamped(registry, editor):
    hub, above, below, unlinked, withdrawn = (editor.create(name) for name in "ABCDE")
    editor.relate(hub, "isMemberOf", above)
    editor.relate(below, "isMemberOf", hub)
    editor.relate(withdrawn, "isMemberOf", hub)
    editor.delete(f"relationships/{editor.relate(hub, 'isMemberOf', unlinked)['identifier']}")
    editor.change(withdrawn, publicEntity=False)
    assert restamped_by(registry, lambda: editor.change(hub, **RENAMED)) == {hub, above, below}
    assert restamped_by(registry, lambda: editor.change(withdrawn, **RENAMED)) == set()


def test_a_part_renamed_in_a_finding_aid_restamps_its_creator(registry, editor):
    notary = editor.create("Rui Vaz", otherIdentifiers="PT-NOTARIO-1")
    more = "<unitid>L1</unitid>" + creator("Rui Vaz", "PT-NOTARIO-1")
    load(registry, ead("Fundo", unit("Livro", more=more)))
    again = ead("Fundo", unit("Livro de notas", more=more))
    assert restamped_by(registry, lambda: load(registry, again)) == {notary, "fnaa:e:1", "fnaa:e:2"}


@pytest.mark.parametrize("change", [RENAMED, {"publicEntity": False}])
def test_neighbours_are_restamped_in_sets(registry, editor, monkeypatch, change):
    hub, members = editor.create("Mesa"), [editor.create(f"Irmão {n}") for n in range(12)]
    for member in members:
        editor.relate(member, "isMemberOf", hub)
    statements, execute = [], sql._execute
    monkeypatch.setattr(sql, "_execute", lambda *call: statements.append(call[1]) or execute(*call))
    changes = dict.fromkeys(members, change)
    assert restamped_by(registry, lambda: save_together(registry, changes)) == {hub, *members}
    assert sum("FROM relationships" in s or "SET harvest_stamp" in s for s in statements) == 3


def test_the_feed_tells_of_a_relationship_whose_ends_change_together(registry, editor, visitor):
    a, b, c = (editor.create(name) for name in "ABC")
    seen = editor.relate(a, "isMemberOf", b)["identifier"]
    editor.relate(c, "isMemberOf", hidden := editor.create("D", public=False))
    cursor = visitor.get("changes").json["cursor"]
    save_together(registry, {key: {"publicEntity": key == hidden} for key in (a, b, c, hidden)})
    told = visitor.get("changes", cursor=cursor).json["records"]
    assert [(c["identifier"], c["deleted"]) for c in told if c["kind"] == "relationships"] == [
        (seen, True)
    ]


def test_leaving_a_role_is_a_deletion_from_its_set_and_format(editor, visitor):
    archive = editor.create("Arquivo", holdingEntity={}, memberEntity={})
    editor.create("Mesa")
    editor.put(f"{ENTITIES}/{archive}", record("Arquivo", memberEntity={}))
    gone, there = {1: (True, [HOLDING, MEMBER])}, {1: (False, [MEMBER])}
    for verb in ("ListRecords", "ListIdentifiers"):
        assert headers(visitor, "eag", verb) == headers(visitor, verb=verb, set=HOLDING) == gone
    assert headers(visitor, "eag", set=MEMBER) == gone
    assert headers(visitor, set=MEMBER) == there
    assert headers(visitor, set=ENTITIES) == there | {2: (False, [])}
    assert headers(visitor, "eag", "GetRecord", identifier=f"oai:{archive}") == gone
    assert headers(visitor, "oai_dc", "GetRecord", identifier=f"oai:{archive}") == there
    assert ["eag" in prefixes(visitor, identifier=f"oai:fnaa:p:{n}") for n in "12"] == [True, False]

    editor.change(archive, holdingEntity={})
    assert headers(visitor, "eag") == {1: (False, [HOLDING, MEMBER])}
    editor.put(f"{ENTITIES}/{archive}", record("Arquivo"))
    assert headers(visitor, set=MEMBER) == gone


def test_a_deleted_header_keeps_the_sets_it_was_published_in(admin, visitor):
    removed, erased, hidden = (admin.create(name, holdingEntity={}) for name in "ABC")
    plain = admin.create("D")
    for identifier in (removed, erased):
        admin.delete(f"{ENTITIES}/{identifier}")
    admin.delete(f"recycleBin/{erased}")
    admin.change(hidden, publicEntity=False)
    admin.put(f"{ENTITIES}/{hidden}", record("C", public=False, memberEntity={}))
    admin.change(plain, publicEntity=False, holdingEntity={})
    admin.create("E", public=False, holdingEntity={})
    gone = dict.fromkeys((1, 2, 3), (True, [HOLDING]))
    assert headers(visitor, "eag") == headers(visitor, set=HOLDING) == gone
    assert headers(visitor) == gone | {4: (True, [])}
    assert headers(visitor, set=MEMBER) == {}
    refusal = oai(visitor, "GetRecord", metadataPrefix="eag", identifier=f"oai:{plain}")
    assert refusal.find("{*}error").get("code") == "cannotDisseminateFormat"


def test_sickle_sees_a_record_leave(server, editor):
    editor.put(f"{ENTITIES}/{editor.create('Arquivo', holdingEntity={})}", record("Arquivo"))
    [left] = Sickle(f"{server}/oai").ListRecords(metadataPrefix="eag")
    assert (left.deleted, left.header.setSpecs) == (True, [ENTITIES, HOLDING])
