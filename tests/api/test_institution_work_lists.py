"""An institution's share of the likely duplicates, and of the names with no record."""

from fnaa.registry.permissions import OPERATOR
from tests.institutions import member


def pairs(client):
    page = client.get("duplicates").json
    assert page["total"] == len(page["records"])
    return {(one["first"], one["second"]) for one in page["records"]}


def dismiss(client, pair, status):
    client.post("duplicates/dismiss", dict(zip(("first", "second"), pair, strict=True)), status)


def test_the_queue_has_the_pairs_with_an_own_record(app, braga, faro, admin, contributor):
    def pair(name, one, other, public=True):
        return one.create(name), other.create(name, public=public)

    private = pair("Colegiada de Guimarães", faro.editor, braga.editor, public=False)
    across = pair("Misericórdia de Lagos", braga.editor, faro.editor)
    foreign = pair("Convento de Tavira", faro.editor, admin)
    assert pairs(braga.editor) == {across, private}
    assert pairs(faro.manager) == pairs(contributor) == {across, foreign}
    national = member(app, admin, "both", braga.identifier, "reviewers", "institutionEditors")
    assert pairs(national) == {across, private, foreign}

    dismiss(braga.editor, foreign, 403)
    dismiss(faro.editor, private, 404)
    dismiss(braga.editor, across, 204)
    assert pairs(admin) == {private, foreign}


def test_pending_counts_no_other_institutions_private_records(registry, braga, faro):
    registry.duplicates.scan()
    for _ in range(3):
        braga.editor.create("Sé", public=False)
    actors = [registry.authentication.by_password(*one.editor.auth) for one in (braga, faro)]
    assert [registry.duplicates.scan(0, a.viewer) for a in (*actors, OPERATOR)] == [3, 0, 3]


def test_a_name_is_resolved_in_own_relationships_alone(braga, faro, admin):
    def named(client, name):
        body = {"type": "isSubordinateOf", "domain": client.create("Mesa"), "rangeName": name}
        return client.post("relationships", body, 201).json["identifier"]

    def uses(client):
        return [(one["name"], one["uses"]) for one in client.get("namedEnds").json["records"]]

    own, other = named(braga.editor, "Cabido"), named(faro.editor, "Cabido")
    named(braga.editor, "Cabido")
    named(faro.editor, "Liga")
    assert (uses(braga.editor), uses(admin)) == ([("Cabido", 2)], [("Cabido", 3), ("Liga", 1)])
    found = {"record": braga.editor.create("Cabido da Sé")}
    braga.editor.post(f"relationships/{other}/resolve", found, 403)
    assert braga.editor.post(f"relationships/{own}/resolve", found).json["resolved"] == 2
    assert (uses(braga.editor), uses(faro.editor)) == ([], [("Cabido", 1), ("Liga", 1)])
