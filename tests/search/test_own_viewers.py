"""Every way of finding records, for those who see more of their own institution's."""

import pytest

from fnaa.registry.permissions import for_own
from tests.api.test_oai_changes import headers
from tests.clients import ENTITIES, xml
from tests.institutions import member

UNITS = "externalResources"


def test_each_institution_finds_its_own_private_records_alone(braga, faro, admin):
    holder = admin.create("Casa", holdingEntity={})
    secrets = {"Zacarias": braga.editor, "Zebedeu": faro.editor}
    for name, editor in secrets.items():
        editor.create(f"Mesa {name}", public=False)
        fonds = editor.create(f"Fundo {name}", UNITS, public=False, resourceType="archivalMaterial")
        editor.relate(holder, "isHolderOf", fonds)
    private = {"x-include": "private"}
    for path, asked in [
        ("records", {"q": "mesa", **private}),
        ("suggest", {"q": "me", **private}),
        ("search", {"query": "name = mesa", **private}),
        ("search", {"query": f"related = {holder}", "recordSchema": "dc", **private}),
        ("search", {"operation": "scan", "scanClause": "name = z", **private}),
        ("search", {"operation": "scan", "scanClause": "name == m", **private}),
        (f"{ENTITIES}/match", {"name": "Mesa", **private}),
        (f"{UNITS}/tree", {}),
        ("reports/guide", {"record": holder}),
    ]:
        for name, editor in secrets.items():
            text = editor.get(path, **asked).text.lower()
            assert [one for one in secrets if one.lower() in text] == [name], (path, asked)


@pytest.fixture
def insider(app, admin, braga, faro):
    """In a closed registry, someone who searches and reads only Braga's entities."""
    client = member(app, admin, "inside", braga.identifier)
    own = for_own([f"{ENTITIES}.search", f"{ENTITIES}.read"])
    admin.put("users/inside", {"permissions": sorted(own)})
    admin.put("groups/anonymous", {"permissions": []})
    braga.editor.create("Mesa de Braga")
    braga.editor.create("Mesa secreta", public=False)
    braga.editor.create("Mesa, função", "functions")
    faro.editor.create("Mesa de Faro")
    return client


def test_search_can_be_granted_for_ones_own_records(insider):
    assert insider.names("name = mesa", **{"x-include": "private"}) == ["Mesa de Braga"]
    found = xml(insider.get("search", query="name = mesa"))
    assert found.findtext("{*}numberOfRecords") == "1"
    facets = insider.get("records", q="mesa").json["facets"]
    assert facets["maintainer"] == [{"value": "fnaa:p:1", "count": 1}]
    insider.get("functions", 403)


def test_harvesting_keeps_to_them_and_hears_of_one_that_leaves(insider, faro, admin):
    assert headers(insider) == {3: (False, ["maintainer:fnaa:p:1"])}
    admin.change("fnaa:p:3", maintainer=faro.identifier)
    assert headers(insider) == {3: (True, ["maintainer:fnaa:p:1"])}
    assert headers(insider, set="maintainer:fnaa:p:2") == {}
