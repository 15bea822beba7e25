"""An import shows, confirms and publishes nothing private."""

import pytest

from tests.clients import ENTITIES, entries, record
from tests.holdings import ead, unit
from tests.imports import eac, load, load_paths, results

SECRET = "Zimbório"
OAI = "http://www.openarchives.org/OAI/2.0/"
TABLE = "Name,Id,History\nMesa,A1,Primeira"


def upload(client, content, task="preview", **options):
    """The import's counts and report, without what differs between any two imports."""
    found = client.post("imports", content, 202, task=task, **options).json
    return found["counts"], client.get(f"imports/{found['id']}/items").json["records"]


def is_public(editor, identifier="fnaa:p:1"):
    return editor.read(identifier)["publicEntity"]


def test_proposing_a_private_record_s_source_shows_nothing_of_it(registry, editor, contributor):
    load(registry, TABLE, private=True)
    editor.change("fnaa:p:1", places=entries(SECRET))
    for identifier in ("A1", "never loaded"):
        _, [item] = upload(contributor, f"Name,Id\nOutra,{identifier}", "propose")
        assert (item["result"], item["identifier"]) == ("created", "")
    proposal = contributor.get("proposals/1")
    assert (proposal.json["record"], SECRET in proposal.text) == (None, False)


@pytest.mark.parametrize("task", ["preview", "propose", "load"])
@pytest.mark.parametrize(
    "guess",
    [
        "authorityRecordIdentifier,Name\nfnaa:p:2,{}",
        "Name,Id\n{},A1",
        "type,domain,range,rangeName\nisSuccessorOf,fnaa:p:1,fnaa:p:2,{}",
        "parentAuthorizedFormOfName,alternateForm\n{},Outro",
    ],
)
def test_a_right_guess_at_a_private_name_looks_like_a_wrong_one(
    registry, editor, contributor, guess, task
):
    editor.create("Mesa")
    load(registry, f"Name,Id\n{SECRET},A1", private=True)
    right, wrong = (
        str(upload(contributor, guess.format(name), task)).replace(name, "?")
        for name in (SECRET, "Errado")
    )
    assert right == wrong


def test_nor_is_a_name_confirmed_that_a_record_had_while_private(editor, contributor):
    editor.change(
        editor.create(SECRET, public=False),
        authorizedFormsOfName=entries("Mesa"),
        publicEntity=True,
    )
    counts, _ = upload(contributor, f"authorityRecordIdentifier,Name\nfnaa:p:1,{SECRET}")
    assert counts["created"] == 1


def test_a_proposed_file_neither_shows_nor_clears_internal_notes(
    registry, editor, contributor, reviewer
):
    load(registry, f"Name,Id,internalNotes\nMesa,A1,{SECRET}")
    upload(contributor, "Name,Id,internalNotes\nMesa Nova,A1,", "propose")
    assert SECRET not in contributor.get("proposals/1").text
    right, wrong = (upload(contributor, f"Name,Id,internalNotes\nMesa,A1,{n}") for n in (SECRET, 1))
    assert right == wrong
    reviewer.post("proposals/1/accept")
    assert editor.read("fnaa:p:1")["internalNotes"] == entries(SECRET)


def test_the_report_of_someone_who_sees_more_is_not_shown(registry, contributor, admin):
    load(registry, TABLE, private=True)
    number = contributor.post("imports", TABLE).json["id"]
    assert admin.post(f"imports/{number}/preview").json["counts"]["unchanged"] == 1
    assert contributor.get(f"imports/{number}").json["counts"] == {}
    assert contributor.get(f"imports/{number}/items").json["records"] == []


@pytest.mark.parametrize(
    "again",
    [
        TABLE,
        TABLE.replace("Primeira", "Segunda"),
        "Name,Id,publicEntity\nMesa,A1,",
        "Name,Id,status\nMesa,A1,final",
        "authorityRecordIdentifier,Name,Places\nfnaa:p:1,Mesa,Lisboa",
        [{"authorityRecordIdentifier": "fnaa:p:1", "authorizedFormsOfName": entries("Mesa")}],
    ],
)
def test_silence_publishes_nothing(registry, editor, again):
    load(registry, TABLE, private=True)
    [outcome] = load(registry, again)
    assert (outcome.identifier, is_public(editor)) == ("fnaa:p:1", False)


def test_a_source_publishes_by_newly_saying_so(registry, editor):
    explicit = "Name,Id,publicEntity\nMesa,A1,true"
    load(registry, TABLE)
    editor.change("fnaa:p:1", publicEntity=False)
    assert (results(load(registry, explicit)), is_public(editor)) == (["updated"], True)
    editor.change("fnaa:p:1", publicEntity=False)
    assert (results(load(registry, explicit)), is_public(editor)) == (["unchanged"], False)


@pytest.mark.parametrize("column", ["publicEntity=no", "status=draft", "publicationStatus=Draft"])
def test_a_source_withholds_by_newly_saying_so(registry, editor, column):
    header, value = column.split("=")
    load(registry, TABLE, private=True)
    editor.change("fnaa:p:1", publicEntity=True)
    load(registry, TABLE)
    assert is_public(editor)
    load(registry, f"Name,Id,{header}\nMesa,A1,{value}")
    assert not is_public(editor)


def test_what_is_withheld_does_not_flow_into_a_public_survivor(registry, editor):
    load(registry, TABLE)
    survivor = editor.create("Mesa da Consciência")
    editor.post(f"{ENTITIES}/{survivor}/merge", {"duplicate": "fnaa:p:1"})
    [outcome] = load(registry, f"Name,Id,History,public\nMesa,A1,{SECRET},no")
    assert (outcome.result, "withholds" in outcome.reason) == ("refused", True)
    assert editor.read(survivor)["history"] == entries("Primeira")


def test_what_a_private_record_outlines_is_private(registry, visitor):
    fonds = f'<resourceRelation resourceRelationType="creatorOf"><relationEntry>{SECRET}'
    load(registry, eac("1", "Mesa"), private=True)
    load(registry, eac("1", "Mesa", relations=f"{fonds}</relationEntry></resourceRelation>"))
    assert visitor.names() == []


@pytest.mark.parametrize(
    ("first", "later", "names"),
    [
        ({"private": True}, {"map": "Lugar=places"}, []),
        ({"set": "publicEntity=false"}, {"set": "entityType=person"}, []),
        ({"map": "Aberto=publicEntity"}, {"map": "Lugar=places"}, []),
        ({"private": True}, {"private": False}, ["Mesa"]),
    ],
)
def test_a_later_task_keeps_the_options_that_withhold(editor, visitor, first, later, names):
    editor.post("imports", "Name,Aberto,Lugar\nMesa,não,Lisboa", **first)
    assert editor.post("imports/1/load", **later).json["counts"]["created"] == 1
    assert visitor.names() == names


@pytest.mark.parametrize("format_", ["json", "xml", "csv", "xlsx"])
def test_our_private_exports_come_back_private_with_their_notes(
    app, fnaa, editor, second_registry, tmp_path, format_
):
    editor.relate(
        editor.create("Mesa", internalNotes=SECRET),
        "isSuccessorOf",
        editor.create(SECRET, public=False),
    )
    fnaa("export", "--format", format_, "--output", tmp_path, "--include-private")
    load(second_registry, *(file.read_bytes() for file in sorted(tmp_path.iterdir())))
    app.extensions["fnaa"] = second_registry
    assert (editor.names(), is_public(editor, "fnaa:p:2")) == (["Mesa"], False)
    assert editor.read("fnaa:p:1")["internalNotes"] == entries(SECRET)


def test_a_file_that_omits_the_internal_notes_keeps_them(registry, editor, visitor):
    editor.create("Mesa", internalNotes=SECRET)
    load(registry, visitor.read("fnaa:p:1") | {"places": entries("Faro")})
    assert editor.read("fnaa:p:1")["internalNotes"] == entries(SECRET)
    load(registry, editor.read("fnaa:p:1") | {"internalNotes": []})
    assert "internalNotes" not in editor.read("fnaa:p:1")


def test_another_contributor_s_proposal_is_not_told_of(admin, contributor, reader):
    admin.put("users/reader", {"groups": ["contributors"]})
    for client, expected in [(contributor, "created"), (reader, "created"), (reader, "unchanged")]:
        assert upload(client, [record(SECRET, public=False)], "propose")[0][expected] == 1


def harvest(*records):
    return f'<OAI-PMH xmlns="{OAI}"><ListRecords>{"".join(records)}</ListRecords></OAI-PMH>'


def offered(identifier, metadata):
    header = f"<header><identifier>{identifier}</identifier></header>"
    return f"<record>{header}<metadata>{metadata}</metadata></record>"


def deleted(identifier):
    return (
        f'<record><header status="deleted"><identifier>{identifier}</identifier></header></record>'
    )


def test_a_deleted_header_withdraws_all_that_came_under_it(registry, editor, visitor):
    load(registry, harvest(offered("oai:a:1", ead("Fundo", unit("Livro")))))
    load(registry, harvest(offered("oai:a:2", eac(2, "Mesa"))))
    gone = harvest(deleted("oai:a:1"), deleted("oai:a:9"))
    for dry_run, names in [(True, ["Fundo", "Livro", "Mesa"]), (False, ["Mesa"])]:
        outcomes = load(registry, gone, dry_run=dry_run)
        assert results(outcomes) == ["skipped", "updated", "updated"]
        assert ("withdrawn" in outcomes[1].reason, visitor.names()) == (True, names)
    assert results(load(registry, gone)) == ["skipped", "unchanged", "unchanged"]
    assert not is_public(editor, "fnaa:e:2")


def test_a_contributor_proposes_a_withdrawal(registry, contributor, reviewer, visitor):
    load(registry, harvest(offered("oai:a:2", eac(2, "Mesa"))))
    assert upload(contributor, harvest(deleted("oai:a:2")), "load")[0]["refused"] == 1
    upload(contributor, harvest(deleted("oai:a:2")), "propose")
    assert visitor.names() == ["Mesa"]
    reviewer.post("proposals/1/accept")
    assert visitor.names() == []


def test_another_system_s_published_does_not_undo_a_private_load(registry, visitor):
    def fonds(status):
        odd = f'<odd type="publicationStatus"><p>{status}</p></odd></archdesc>'
        return ead("Fundo").replace("</archdesc>", odd)

    load(registry, fonds("Published"), private=True)
    for status, names in [("Published", []), ("Draft", []), ("Published", ["Fundo"])]:
        load(registry, fonds(status))
        assert visitor.names(kind="externalResources") == names


@pytest.mark.parametrize("format_", ["eac-cpf", "eac-cpf-2", "marcxml", "ead"])
def test_a_private_export_changes_nothing_in_its_own_registry(
    registry, fnaa, editor, tmp_path, format_
):
    hidden, fonds = (
        editor.create(SECRET, public=False),
        editor.create("Fundo", "externalResources", internalNotes="Ver"),
    )
    editor.relate(editor.create("Mesa", internalNotes="Rever"), "isSuccessorOf", hidden)
    editor.relate(hidden, "isCreatorOf", fonds)
    fnaa("export", "--format", format_, "--output", tmp_path, "--include-private")
    assert set(results(load_paths(registry, tmp_path))) == {"unchanged"}


@pytest.mark.parametrize("format_", ["json", "xml", "csv"])
def test_a_private_end_without_its_record_is_not_loaded_as_a_name(
    app, fnaa, editor, visitor, second_registry, tmp_path, format_
):
    editor.relate(editor.create("Mesa"), "isSuccessorOf", editor.create(SECRET, public=False))
    fnaa("export", "--format", format_, "--output", tmp_path, "--include-private")
    files = visitor.read("fnaa:p:1"), (tmp_path / f"relationships.{format_}").read_bytes()
    assert results(load(second_registry, *files)) == ["created", "refused"]
    app.extensions["fnaa"] = second_registry
    assert visitor.get("relationships").json["total"] == 0


def internal(text):
    return text.replace("<eac-cpf ", '<eac-cpf audience="internal" ')


def described(text):
    return eac(1, "Mesa", description=f"<biogHist><p>{text}</p></biogHist>")


def test_a_record_is_withheld_even_when_its_content_is_refused(registry, editor):
    load(registry, described("Primeira"))
    editor.change("fnaa:p:1", history=entries("Nossa"))
    assert results(load(registry, internal(described("Segunda")))) == ["refused"]
    assert (is_public(editor), editor.read("fnaa:p:1")["history"]) == (False, entries("Nossa"))


def test_withheld_text_does_not_flow_into_a_record_published_here(registry, editor):
    load(registry, internal(described("Primeira")))
    editor.change("fnaa:p:1", publicEntity=True)
    assert results(load(registry, internal(described("Primeira")))) == ["unchanged"]
    assert results(load(registry, internal(described(SECRET)))) == ["refused"]
    assert (is_public(editor), editor.read("fnaa:p:1")["history"]) == (True, entries("Primeira"))


@pytest.mark.parametrize("later", [internal(eac(1, "Mesa")), harvest(deleted("oai:a:1"))])
def test_what_is_withheld_in_the_recycle_bin_comes_back_private(registry, editor, later):
    load(registry, harvest(offered("oai:a:1", eac(1, "Mesa"))))
    editor.delete(f"{ENTITIES}/fnaa:p:1")
    load(registry, later)
    assert editor.post(f"{ENTITIES}/fnaa:p:1/restore").json["publicEntity"] is False


@pytest.mark.parametrize("task", ["load", "propose"])
@pytest.mark.parametrize(
    "later", [deleted("oai:a:1"), *(offered("oai:a:1", internal(eac(1, n))) for n in ("Mesa", "M"))]
)
def test_a_withholding_later_in_the_same_import_counts(editor, reviewer, visitor, task, later):
    others = offered("oai:a:2", eac(2, "Junta"))
    upload(editor, harvest(offered("oai:a:1", eac(1, "Mesa")), others, later), task)
    if task == "propose":
        reviewer.post("imports/1/accept")
    assert visitor.names() == ["Junta"]


def test_the_parts_that_a_file_leaves_out_are_withheld_with_their_whole(registry, visitor):
    fonds = ead("Fundo", unit("Série", more=unit("Livro")))
    load(registry, fonds)
    withheld = fonds.replace("<archdesc", '<archdesc audience="internal"')
    assert results(load(registry, withheld, depth=1)) == ["updated"] * 3
    assert visitor.names() == []


def test_proposing_again_replaces_the_batch_s_undecided_proposals(contributor, reviewer, visitor):
    upload(contributor, TABLE, "propose")
    contributor.post("imports/1/propose")
    assert reviewer.get("proposals", state="submitted").json["records"][0]["id"] == 1
    contributor.post("imports/1/propose", private=True)
    assert reviewer.post("imports/1/accept").json["counts"]["created"] == 1
    assert visitor.names() == []


def test_an_undo_does_not_let_atom_s_table_undo_a_private_load(editor, visitor):
    table = "Name,Id,History,publicationStatus\nMesa,A1,{},Published"
    upload(editor, table.format("Primeira"), "load", private=True)
    upload(editor, table.format("Segunda"), "load")
    editor.post("imports/2/undo")
    upload(editor, table.format("Primeira"), "load")
    assert visitor.names() == []
