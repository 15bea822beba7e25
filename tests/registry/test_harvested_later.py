"""Later runs, after a record was merged, transferred or given a new identifier."""

import pytest

from tests.clients import ENTITIES, entries
from tests.imports import eac, relation
from tests.institutions import member
from tests.oai_replies import dc, deleted, under
from tests.registry.test_harvested import ONE, TWO, UNITS, Harvester, waiting

NAME = "Mesa da Consciência e Ordens"
LOCAL = "oai:localhost:1"
"""Under a default host, Dublin Core is known by its reference code."""


@pytest.fixture
def harvest(registry, braga):
    return Harvester(registry, braga)


def accept_all(client):
    for one in client.get("proposals", state="submitted").json["records"]:
        client.post(f"proposals/{one['id']}/accept", {})


def names(record):
    forms = (record.get(name, []) for name in ("authorizedFormsOfName", "otherFormsOfName"))
    return [[entry["value"] for entry in entries_] for entries_ in forms]


def person(name, description=""):
    return eac("1", name, description=description).replace("corporateBody", "person")


@pytest.mark.parametrize("is_own", [True, False])
def test_a_merged_record_is_renamed_at_its_source(harvest, braga, faro, admin, is_own):
    older = (braga if is_own else faro).editor.create(NAME)
    harvest(under(ONE, eac("1", NAME)))
    accept_all(admin)
    for name, others in (("Mesa", ["Mesa"]), ("Tribunal", ["Tribunal"]), (NAME, [])):
        assert harvest(under(ONE, eac("1", name))) == ["updated"]
        accept_all(faro.manager)
        assert names(admin.read(older)) == [[NAME], others]


def test_the_survivors_scalars_stand(harvest, braga, admin):
    older = braga.editor.create("Casa", entityType="family")
    harvest(under(ONE, eac("1", NAME)))
    admin.post(f"{ENTITIES}/{older}/merge", {"duplicate": harvest.last[0].identifier})
    assert harvest(under(ONE, person("Mesa"))) == ["updated"]
    record = admin.read(older)
    assert (record["entityType"], names(record)) == ("family", [["Casa"], ["Mesa"]])


def test_a_proposed_renaming_follows_a_merge_of_namesakes(braga, faro, admin):
    older, double = braga.editor.create(NAME), braga.editor.create(NAME)
    body = admin.read(double) | {"authorizedFormsOfName": entries("Mesa")}
    faro.editor.put(f"proposals/{ENTITIES}/{double}", body, 201)
    admin.post(f"{ENTITIES}/{older}/merge", {"duplicate": double})
    accept_all(admin)
    assert names(admin.read(older)) == [[NAME], ["Mesa"]]


@pytest.mark.parametrize(
    ("name", "description", "merges"),
    [
        ("Maria Santos", "", 0),
        ("Maria Santos", "<existDates><date>1888-1935</date></existDates>", 1),
        ("Maria Amália Vaz de Carvalho", "", 1),
    ],
)
def test_a_short_name_alone_is_not_sure(registry, harvest, faro, admin, name, description, merges):
    record = person(name, description)
    harvest(under(ONE, record))
    Harvester(registry, faro, id_=2)(under(ONE, record.replace("Arquivo A", "Arquivo B")))
    assert len(waiting(admin)) == merges


def test_an_undo_keeps_what_was_transferred(harvest, braga, faro, admin):
    related = relation("associative", "9", "Cabido")
    harvest(under(ONE, eac("1", "Mesa", relations=related)), under(TWO, eac("2", "Junta")))
    harvest(under(ONE, eac("1", "Mesa Grande", relations=related)))
    admin.post("records/maintainer", {"query": "Mesa", "maintainer": faro.identifier})
    for number in (2, 1):
        admin.post(f"imports/{number}/undo")
    [refused] = admin.get("imports/2/items", result="refused").json["records"]
    assert "given to another institution" in refused["reason"]
    assert admin.names("Mesa or Junta") == ["Mesa Grande"]
    assert admin.get("relationships").json["total"] == 1
    admin.post("records/maintainer", {"query": "Mesa", "maintainer": braga.identifier})
    admin.post("imports/2/undo")
    assert admin.names("Mesa") == ["Mesa"]


def test_a_merge_of_the_institution_is_no_transfer(harvest, braga, faro, admin):
    harvest(dc(ONE, "Foral"))
    admin.post(f"{ENTITIES}/{faro.identifier}/merge", {"duplicate": braga.identifier})
    admin.post("imports/1/undo")
    assert admin.names(kind=UNITS) == []


def test_a_named_end_hides_its_loader_and_keeps_it_through_an_edit(harvest, braga, admin):
    harvest(under(ONE, eac("1", "Mesa", "", relations=relation("associative", "9", "Cabido"))))
    [link] = admin.get("relationships").json["records"]
    path = f"relationships/{link['identifier']}"
    assert (link["rangeIdentifier"], "rangeAgency" in link) == ("9", False)
    assert admin.put(path, link).json["revision"] == 1
    edited = link | {"attributes": {"description": "Antiga."}}
    assert "harvest 1" not in braga.editor.put(f"proposals/{path}", edited, 201).text
    accept_all(admin)
    for number in (1, 2):
        assert "harvest 1" not in admin.get(f"{path}/revisions/{number}").text
    harvest(under(TWO, eac("9", "Sé de Braga", "")))
    assert admin.get(path).json["range"] == harvest.last[0].identifier


def test_a_renaming_under_the_same_header_is_not_doubted(harvest):
    harvest(dc(LOCAL, "Foral", identifier="PT/X/1"), under(TWO, eac("2", "Mesa", "")))
    harvest(dc(LOCAL, "Tombo", identifier="PT/X/1"), under(TWO, eac("2", "Junta", "")))
    assert [outcome.result for outcome in harvest.last] == ["updated"] * 2
    assert not any("judged" in text for outcome in harvest.last for text in outcome.warnings)


@pytest.mark.parametrize("mode", ["load", "propose"])
def test_a_new_identifier_under_the_same_header_is_an_update(registry, braga, admin, mode):
    harvest, related = Harvester(registry, braga, mode), relation("associative", "9", "Cabido")
    for code in "123":
        records = (
            dc(LOCAL, "Foral", identifier=f"PT/ADB/{code}"),
            under(TWO, eac(code, "Mesa", relations=related)),
        )
        assert harvest(*records) == ["created" if code == "1" else "updated"] * 2
        accept_all(admin)
    assert harvest(*records) == ["unchanged"] * 2
    assert admin.names("Foral or Mesa") == ["Foral", "Mesa"]
    assert admin.get("relationships").json["total"] == 1
    harvest(deleted(LOCAL), deleted(TWO))
    assert len(waiting(admin)) == (2 if mode == "propose" else 0)
    accept_all(admin)
    assert admin.names("Foral or Mesa") == []


def test_a_header_that_is_used_for_something_else_overwrites_nothing(harvest, admin):
    harvest(dc(LOCAL, "Foral", identifier="PT/ADB/1"))
    harvest(dc(LOCAL, "Tombo", identifier="PT/ADB/2"))
    assert admin.names(kind=UNITS) == ["Foral", "Tombo"]


def test_an_own_undo_does_not_remove_an_institution(app, braga, admin):
    braga.editor.post("imports", eac("1", "Mesa"), 202, name="file", task="load")
    [item] = braga.editor.get("imports/1/items").json["records"]
    member(app, admin, "mesa-editor", item["identifier"], "institutionEditors")
    assert braga.editor.post("imports/1/undo").json["counts"]["refused"] == 1
    assert admin.names("Mesa") == ["Mesa"]
