"""Imports by the people of two archives that share a registry."""

import pytest

from tests.clients import entries, record
from tests.imports import eac, relation
from tests.oai_replies import dc, deleted, reply

PRIVATE = {"x-include": "private"}
PEOPLE = "identifier,name,history\n1,Ana Silva,{}\n2,Rui Costa,\n"


def run(client, text, task="load", name="file", **options):
    """The report's items, without remarks on the schema."""
    number = client.post("imports", text, 202, name=name, task=task, **options).json["id"]
    items = client.get(f"imports/{number}/items").json["records"]
    for item in items:
        item["warnings"] = [w for w in item["warnings"] if not w.startswith("Departs from")]
    return items


def results(items):
    return [item["result"] for item in items]


def load_one(client, text, **options):
    [item] = run(client, text, **options)
    assert item["result"] == "created", item
    return item["identifier"]


def test_new_records_and_their_outlines_are_the_institutions(braga, faro, admin):
    fonds = (
        '<resourceRelation resourceRelationType="creatorOf" xlink:href="http://x.example/1">'
        "<relationEntry>Fundo da Mesa</relationEntry></resourceRelation>"
    )
    for archive, identifier in ((braga, "1"), (faro, "2")):
        text = eac(identifier, "Mesa", relations=fonds)
        assert not run(archive.editor, text, "preview", private=True)[0]["warnings"]
        assert not run(archive.editor, text, private=True)[0]["warnings"]
    found = admin.get("records", query="Mesa", **PRIVATE).json["records"]
    assert (
        sorted(one["maintainer"] for one in found) == [braga.identifier] * 2 + [faro.identifier] * 2
    )


def test_a_maintainer_in_a_file_is_ignored(braga, faro, admin):
    body = record("Mesa") | {"maintainer": faro.identifier}
    identifier = load_one(braga.editor, body, name="a.json")
    exported = admin.read(identifier) | {"maintainer": faro.identifier, "history": entries("Nova.")}
    assert results(run(admin, exported, name="a.json")) == ["updated"]
    row = f"authorityRecordIdentifier,maintainer,history\n{identifier},{faro.identifier},Outra.\n"
    assert results(run(admin, row, name="a.csv")) == ["updated"]
    assert admin.read(identifier)["maintainer"] == braga.identifier


def test_the_command_names_the_institution(fnaa, braga, admin, tmp_path):
    (path := tmp_path / "a.xml").write_text(eac("1", "Mesa"))
    assert fnaa("import", str(path), "--institution", "fnaa:p:99").exit_code
    assert not fnaa("import", str(path), "--institution", braga.identifier).exit_code
    assert admin.get("records", query="Mesa").json["records"][0]["maintainer"] == braga.identifier


@pytest.mark.parametrize("task", ["preview", "load"])
def test_a_change_to_anothers_record_is_refused(braga, faro, task):
    identifier = load_one(braga.editor, eac("1", "Mesa"))
    [item] = run(faro.editor, eac("1", "Mesa Grande"), task)
    assert (item["result"], "can be proposed" in item["reason"]) == ("refused", True)
    assert faro.editor.read(identifier)["revision"] == 1
    assert results(run(braga.editor, eac("1", "Mesa Grande"), task)) == ["updated"]


def test_anothers_source_keeps_its_relations(braga, faro, admin):
    load_one(braga.editor, eac("1", "Mesa", relations=relation("associative", "9", "Junta")))
    [item] = run(faro.editor, eac("1", "Mesa"))
    assert (item["result"], len(item["warnings"])) == ("unchanged", 1)
    assert len(admin.get("relationships").json["records"]) == 1


def test_a_relationship_needs_one_end(braga, faro):
    ours, theirs, other = (a.editor.create(n) for a, n in ((faro, "A"), (braga, "B"), (braga, "C")))
    rows = "".join(f"isSuccessorOf,{one},{other}\n" for one in (ours, theirs))
    items = run(faro.editor, f"type,domain,range\n{rows}", name="r.csv")
    assert results(items) == ["created", "refused"]
    assert "can be proposed" in items[1]["reason"]


def test_a_private_record_of_the_same_agency_is_as_if_it_were_not_there(braga, faro):
    secret = load_one(braga.editor, eac("1", "Segredo"), private=True)
    [item] = run(faro.editor, eac("1", "Mesa"))
    assert (item["result"], item["warnings"], item["reason"]) == ("created", [], "")
    braga.editor.change(secret, publicEntity=True)
    [again] = run(faro.editor, eac("1", "Mesa Grande"))
    assert (again["result"], again["identifier"]) == ("updated", item["identifier"])


def test_internal_notes_are_compared_only_at_home(braga, faro):
    identifier = braga.editor.create("Mesa", internalNotes="Segredo.")
    guess = faro.editor.read(identifier) | {"history": entries("Nova.")}
    assert results(run(faro.editor, guess, "propose", name="a.json")) == ["updated"]
    braga.manager.post("imports/1/accept")
    stored = braga.editor.read(identifier)
    assert (stored["internalNotes"], stored["history"]) == (entries("Segredo."), entries("Nova."))
    run(braga.editor, stored | {"internalNotes": entries("Outro.")}, name="a.json")
    assert braga.editor.read(identifier)["internalNotes"] == entries("Outro.")


@pytest.mark.parametrize("private", [False, True])
def test_numbers_belong_to_whoever_loads_them(braga, faro, editor, private):
    clients, found = (editor, braga.editor, faro.editor), []
    for client in clients:
        items = run(client, PEOPLE.format(""), name="p.csv", private=private)
        assert [(i["result"], i["warnings"]) for i in items] == [("created", [])] * 2
        found.append(items[0]["identifier"])
    for client, identifier in zip(clients, found, strict=True):
        items = run(client, PEOPLE.format("Nova."), name="p.csv")
        assert (results(items), items[0]["identifier"]) == (["updated", "unchanged"], identifier)


def test_a_reference_finds_the_institutions_own_number(braga, faro, editor, admin):
    def entity(identifier, name, relations=""):
        return eac(identifier, name, agency="", relations=relations)

    for client, name in ((editor, "Casa"), (faro.editor, "Junta")):
        load_one(client, entity("1", "Mesa", relation("associative", "2", name)))
    load_one(braga.editor, entity("2", "Contadoria"))
    junta = load_one(faro.editor, entity("2", "Junta"))
    links = admin.get("relationships").json["records"]
    assert sorted(link.get("range", "") for link in links) == ["", junta]


@pytest.mark.parametrize("header", ["oai:localhost:1", "oai:arquivo.example:1", "1"])
def test_oai_identifiers_belong_to_whoever_loads_them(braga, faro, editor, visitor, header):
    for client, name in ((braga.editor, "Foral"), (editor, "Tombo"), (faro.editor, "Mapa")):
        load_one(client, reply(dc(header, name)))
    assert results(run(faro.editor, reply(deleted(header)))) == ["updated"]
    assert visitor.names(kind="externalResources") == ["Foral", "Tombo"]
    assert results(run(editor, reply(deleted(header)))) == ["updated"]
    assert visitor.names(kind="externalResources") == ["Foral"]


def test_sources_follow_a_merge_of_institutions(braga, faro, admin):
    header = "oai:arquivo.example:1"
    foral = load_one(braga.editor, reply(dc(header, "Foral")))
    mapa = load_one(faro.editor, reply(dc(header, "Mapa")))
    run(faro.editor, PEOPLE.format(""), name="p.csv")
    admin.post(f"producingEntities/{braga.identifier}/merge", {"duplicate": faro.identifier})
    assert results(run(faro.editor, PEOPLE.format("Nova."), name="p.csv")) == [
        "updated",
        "unchanged",
    ]
    for name, identifier in (("Mapa", mapa), ("Foral", foral)):
        [item] = run(faro.editor, reply(dc(header, name, "Nova.")))
        assert (item["result"], item["identifier"]) == ("updated", identifier)


@pytest.mark.parametrize("private", [False, True])
def test_a_transferred_record_is_its_new_maintainers(braga, faro, admin, private):
    header = "oai:arquivo.example:1"
    foral = load_one(braga.editor, reply(dc(header, "Foral")), private=private)
    admin.change(foral, "externalResources", maintainer=faro.identifier)
    [item] = run(faro.editor, reply(dc(header, "Foral", "Nova.")))
    assert (item["result"], item["identifier"]) == ("updated", foral)
    load_one(faro.editor, reply(dc(header, "Mapa")))
    old = reply(dc(header, "Foral", "Outra."))
    assert results(run(braga.editor, old)) == ["created" if private else "refused"]
    assert results(run(braga.editor, old)) == ["unchanged" if private else "refused"]


def test_what_was_loaded_before_institutions_goes_with_its_records(braga, admin):
    for item in run(admin, PEOPLE.format(""), name="p.csv"):
        admin.change(item["identifier"], maintainer=braga.identifier)
    for client, history in ((braga.editor, "Nova."), (admin, "Outra.")):
        assert results(run(client, PEOPLE.format(history), name="p.csv")) == [
            "updated",
            "unchanged",
        ]


def finding_aid(code, title, *series):
    parts = "".join(
        f'<c id="{one}" level="series"><did><unittitle>{one}</unittitle></did></c>'
        for one in series
    )
    return (
        f'<ead xmlns="urn:isbn:1-931666-22-9"><eadheader><eadid>{code}</eadid></eadheader>'
        f'<archdesc level="{"fonds" if series else "series"}"><did><unitid>{code}</unitid>'
        f"<unittitle>{title}</unittitle></did><dsc>{parts}</dsc></archdesc></ead>"
    )


def test_pruning_takes_only_the_institutions_own_units(braga, faro, admin):
    run(faro.editor, finding_aid("CM", "Fundo", "Atas", "Contas", "Obras"))
    *_, obras = run(braga.editor, finding_aid("CM", "Fundo", "Atas", "Contas", "Obras"))
    admin.change(obras["identifier"], "externalResources", maintainer=faro.identifier)
    items = run(braga.editor, finding_aid("CM", "Fundo", "Atas"), prune=True)
    assert results(items)[2:] == ["refused", "updated"]
    assert admin.names("Contas or Obras") == ["Contas", "Obras", "Obras"]


def test_a_short_code_joins_only_the_units_of_one_institution(braga, faro, admin):
    run(braga.editor, finding_aid("CM", "Fundo", "Atas"))
    for archive, links in ((faro, 1), (braga, 2)):
        load_one(archive.editor, finding_aid("CM/002", "Licenças de obras"))
        assert len(admin.get("relationships").json["records"]) == links


def test_an_undo_leaves_what_is_now_anothers(braga, faro, admin):
    ana, _ = (i["identifier"] for i in run(braga.editor, PEOPLE.format(""), name="p.csv"))
    admin.change(ana, maintainer=faro.identifier)
    counts = braga.editor.post("imports/1/undo").json["counts"]
    assert (counts["updated"], counts["refused"]) == (1, 1)
    assert admin.names("Ana or Rui") == ["Ana Silva"]


def test_a_report_is_hidden_from_an_author_who_has_left(braga, faro, admin):
    load_one(braga.editor, eac("1", "Segredo"), private=True)
    faro.manager.get("imports/1", 404)
    admin.put("users/braga-editor", {"institution": faro.identifier})
    assert braga.editor.get("imports/1").json["counts"] == {}
    assert braga.editor.get("imports/1/items").json["records"] == []


def test_each_manager_accepts_their_part_of_a_batch(braga, faro, contributor, admin):
    ours, theirs = braga.editor.create("Mesa"), faro.editor.create("Junta")
    table = f"authorityRecordIdentifier,history\n{ours},Nova.\n"
    run(contributor, table, "propose", name="a.csv")
    faro.manager.get("imports/1", 404)
    faro.manager.post("imports/1/accept", status=404)
    run(contributor, f"{table.replace('Nova', 'Outra')}{theirs},Outra.\n", "propose", name="b.csv")
    seen = faro.manager.get("imports/2").json
    assert (seen["state"], seen["counts"], seen["columns"]) == ("proposed", {}, [])
    assert faro.manager.post("imports/2/accept").json["counts"]["updated"] == 1
    assert [i["name"] for i in faro.manager.get("imports/2/items").json["records"]] == ["Junta"]
    assert braga.manager.get("imports/2/items").json["records"] == []
    assert "history" not in admin.read(ours)
    braga.manager.post("imports/2/accept")
    assert admin.read(ours)["history"] == entries("Outra.")
