"""Setting sources up: the API, the command and the portal."""

import pytest

from fnaa.model.identifiers import key_of
from fnaa.store import principals
from tests.catalogues import NOW, answer, described, error
from tests.clients import ENTITIES, xml
from tests.portal.surfing import Surfer


def test_a_source_s_life_is_audited(source, admin):
    assert source.read() == source.body | {
        **dict.fromkeys(("set", "interval", "cursor", "due")),
        "running": False,
        "runs": [],
    }
    admin.post("harvestSources", source.body, 409)
    assert source.change(mode="propose", interval=3600)["due"]
    assert source.change(interval=None)["due"] is None
    assert admin.get("harvestSources").json["records"] == [source.read()]
    admin.put(source.path, source.body | {"name": "outra"}, 422)
    admin.delete(source.path)
    admin.get(source.path, 404)
    log = [(one["action"], one["detail"]) for one in admin.get("audit").json["records"][:3]]
    assert log == [
        ("harvest.removed", ""),
        ("harvest.changed", "interval=-"),
        ("harvest.changed", "mode=propose, interval=3600"),
    ]


def test_its_xml_can_be_sent_back(source, admin):
    source.run()
    read = admin.get(source.path, accept="xml")
    assert xml(read).findtext("runs/entry/counts/created") == "5"
    changed = read.text.replace("<mode>load</mode>", "<mode>propose</mode><interval/>")
    assert admin.put(source.path, changed).json["mode"] == "propose"


def test_a_name_may_have_spaces_and_accents(source, admin):
    made = admin.post("harvestSources", source.body | {"name": "Évora 100%?"}, 201)
    assert admin.get(made.headers["Location"]).json["name"] == "Évora 100%?"
    admin.get("harvestSources/a%00", 404)


def test_what_is_wrong_is_named(source, admin):
    wrong = {
        "name": ["", "a/b", "..", "a" * 81],
        "url": [
            *("file:///tmp/a", "ftp://localhost/", "localhost/oai", "http://", "http://[", ""),
            *(
                "http://a:b@localhost/",
                "http://localhost:99999/",
                "http://localhost/?verb=Identify",
            ),
            "http://a..localhost/",
        ],
        "metadataPrefix": ["", "oai dc"],
        "set": ["a\nb"],
        "institution": ["", "fnaa:p:99", "fnaa:f:1"],
        "mode": ["preview"],
        "interval": [0, -1, 10**12, "diário"],
        "other": [1],
    }
    for name, values in wrong.items():
        for value in values:
            refusal = admin.post("harvestSources", source.body | {"name": "b", name: value}, 422)
            assert refusal.json["detail"].startswith(name), value


@pytest.mark.parametrize(
    ("change", "cursor"),
    [
        ({"url": "http://localhost/oai"}, None),
        ({"metadataPrefix": "ead"}, None),
        ({"set": "a"}, None),
        ({"mode": "propose", "interval": 60}, NOW),
    ],
)
def test_another_list_resets_the_cursor(source, change, cursor):
    source.run()
    assert source.change(**change)["cursor"] == cursor


def test_a_run_can_be_asked_for(source, admin, registry, catalogue):
    registry.harvester.work()
    assert catalogue.lists == []
    for full in (False, False, True):
        assert admin.post(f"{source.path}/run", status=202, full=full).json["due"]
        registry.harvester.work()
    assert [run["since"] for run in source.read()["runs"]] == [None, NOW, None]
    assert source.read()["due"] is None


def test_proposing_loads_nothing(source, admin):
    source.change(mode="propose")
    source.run()
    assert (source.titles(), admin.get("proposals").json["total"]) == ([], 5)


def test_only_an_institution_s_managers_see_its_harvests(source, registry, braga, faro):
    source.change(institution=braga.identifier)
    for client in (braga.manager, braga.editor):
        client.get(source.path, 403)
    for name, seen in {"braga-manager": 1, "braga-editor": 0, "faro-manager": 0}.items():
        with registry.database.reading() as connection:
            user = principals.named(connection, "user", name)
            actor = registry.authentication.actor_for(connection, user)
        assert len(registry.harvests.summary(actor, key_of(braga.identifier))) == seen


def test_the_working_page_sums_them_up(app, source, braga):
    source.change(institution=braga.identifier)
    source.run()
    page = Surfer(app, "braga-manager").open(f"/id/{braga.identifier}/institution")
    assert "New: 5" in page.text
    assert "/admin/harvests" not in page.response.text


def test_a_source_follows_its_institution(source, admin):
    survivor = admin.create("Arquivo Regional", entityType="corporateBody")
    admin.post(f"{ENTITIES}/{survivor}/merge", {"duplicate": source.body["institution"]})
    assert source.read()["institution"] == survivor


def test_an_erasure_discards_saved_pages(source, catalogue, admin):
    catalogue.records = [*map(described, range(24))]
    catalogue.faults = {11: [answer(status=404)]}
    source.run()
    gone = admin.create("Silva, Maria")
    admin.delete(f"{ENTITIES}/{gone}")
    admin.delete(f"recycleBin/{gone}")
    catalogue.lists.clear()
    assert source.run()["counts"]["created"] == 24
    assert catalogue.pages_asked[0] == 1


def test_the_command_tells_its_progress_and_its_failure(source, catalogue, fnaa):
    catalogue.records.append(described(6, "&"))
    result = fnaa("harvest", "adx")
    assert result.exit_code == 0
    for said in ("Page 2: 4 records so far", "5 created", "1 refused", "import 1"):
        assert said in result.output
    assert "5 unchanged" in fnaa("harvest", "adx", "--full").output
    assert "from" not in catalogue.lists[-3]
    catalogue.faults = {1: [answer(status=404)]}
    result = fnaa("harvest", "adx", "--language", "pt")
    assert (result.exit_code, "estado HTTP 404" in result.output) == (1, True)
    assert fnaa("harvest", "outra").exit_code == 1


def test_the_portal_manages_a_source(app, source, catalogue, registry):
    source.admin.delete(source.path)
    surfer = Surfer(app, "admin").open("/admin/harvests/edit")
    surfer.submit(source.body | {"url": "ftp://localhost/"}, status=422)
    assert "OAI-PMH address: expected an HTTP or HTTPS address" in surfer.text
    surfer.submit(url=catalogue.url, interval="", institution="distrital")
    assert "Arquivo Distrital (fnaa:p:1)" in surfer.text
    surfer.submit()
    assert "Only when asked" in surfer.text
    catalogue.faults = {1: [error("&lt;b>badVerb&lt;/b>")]}
    for said in ("<b>badVerb</b>", "New: 5"):
        surfer.submit()
        registry.harvester.work()
        assert said in surfer.open("/admin/harvests").text
        assert said in surfer.open("/admin/harvests/source?name=adx").text
    assert "Livro 1" in surfer.open("/imports/2?result=created").text
    source.change(interval=90)
    surfer.open("/admin/harvests/edit?name=adx").submit(mode="propose")
    assert [source.read()[name] for name in ("mode", "interval", "cursor")] == ["propose", 90, NOW]
    assert "No catalogue is harvested" in surfer.submit(remove="").text
