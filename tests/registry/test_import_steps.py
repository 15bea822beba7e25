"""Plan, then apply: with no lock for the first, short ones for the second, and in sets."""

import io
import tempfile
import threading

import pytest

from fnaa.registry.importing import applying, importer
from fnaa.registry.importing.importer import ImportOptions, import_sources
from fnaa.registry.permissions import OPERATOR, Actor
from fnaa.store import imports, sql
from tests.clients import entries, record
from tests.databases import PASSWORD
from tests.imports import eac, load, relation, results, source


def family(size, agency="Arquivo A"):
    """Each body is under the one before, which says so too, and all are under the first."""
    return [
        eac(
            n,
            f"Repartição {n}",
            agency,
            relations=relation("hierarchical-child", n + 1, f"Repartição {n + 1}")
            + relation("hierarchical-parent", n - 1, f"Repartição {n - 1}")
            + relation("associative", 1, "Repartição 1") * (n > 1),
        )
        for n in range(1, size + 1)
    ]


def counts(registry, files, **options):
    found = [source(file) for file in files]
    return import_sources(
        OPERATOR, registry.database, found, ImportOptions(**options)
    ).to_document()


def test_a_preview_never_takes_the_write_lock(registry, editor, monkeypatch):
    editor.create("Repartição 1")
    monkeypatch.setattr(registry.database, "writing", None)
    assert results(load(registry, *family(3), dry_run=True)) == ["created"] * 3


@pytest.mark.parametrize("loaded", [0, 2])
def test_a_preview_foretells_the_load_across_batches(registry, monkeypatch, loaded):
    monkeypatch.setattr(importer, "BATCH_WEIGHT", 2)
    cycle = eac("top", "Topo", relations=relation("hierarchical-parent", 5, "Repartição 5"))
    files = [
        *family(5),
        cycle.replace("</relations>", relation("hierarchical-child", 1, "R") + "</relations>"),
    ]
    files += ["type,domainName,rangeName\nisSuccessorOf,Topo,Repartição 2\nisHolderOf,Topo,X"]
    load(registry, *files[:loaded])

    def told(**options):
        outcomes, found = [], [source(file) for file in files]
        tally = import_sources(
            OPERATOR, registry.database, found, ImportOptions(**options), outcomes.append
        )
        return tally.made, [
            (o.result, [w for w in o.warnings if "duplicate" not in w]) for o in outcomes
        ]

    foretold = told(dry_run=True)
    assert told() == foretold
    assert ("close a cycle" in str(foretold), foretold[1][-1][0]) == (True, "refused")


@pytest.fixture
def meanwhile(registry, monkeypatch):
    """Has something done once between a plan and its transaction."""

    def arrange(act):
        writing, plans = registry.database.writing, []
        planner = importer.plan_records
        monkeypatch.setattr(importer, "plan_records", lambda *a: plans.append(1) or planner(*a))

        def interrupted(*arguments, **options):
            if plans:
                monkeypatch.setattr(registry.database, "writing", writing)
                (thread := threading.Thread(target=act)).start()
                thread.join()
            return writing(*arguments, **options)

        monkeypatch.setattr(registry.database, "writing", interrupted)

    return arrange


def test_an_edit_between_plan_and_apply_is_kept(registry, editor, meanwhile):
    load(registry, "Name,Id\nMesa,1\nJunta,2")
    meanwhile(lambda: editor.change("fnaa:p:1", places=entries("Faro"), publicEntity=False))
    outcomes = load(registry, "Name,Id\nMesa Nova,1\nJunta Nova,2\nCasa,3")
    assert results(outcomes) == ["updated", "updated", "created"]
    stored = editor.read("fnaa:p:1")
    assert (stored["places"], stored["publicEntity"]) == (entries("Faro"), False)
    assert stored["authorizedFormsOfName"] == entries("Mesa Nova")


def test_a_record_imported_between_plan_and_apply_is_not_doubled(registry, editor, meanwhile):
    meanwhile(lambda: load(registry, "Name,Id\nMesa,1"))
    assert results(load(registry, "Name,Id\nMesa,1\nJunta,2")) == ["unchanged", "created"]
    assert editor.names() == ["Junta", "Mesa"]


def test_statements_do_not_grow_with_the_relationships(registry, monkeypatch):
    statements, execute = [], sql._execute
    monkeypatch.setattr(sql, "_execute", lambda *call: statements.append(call) or execute(*call))
    taken = []
    for size in (10, 100):
        statements.clear()
        assert counts(registry, family(size, f"Arquivo {size}"))["relationships"] == 2 * size
        taken.append(len(statements))
    assert taken[1] < taken[0] + 25


def test_one_record_s_many_relations_are_applied_in_parts(registry, monkeypatch):
    sizes, apply = [], applying.apply
    monkeypatch.setattr(
        applying, "apply", lambda *call: sizes.append(len(call[2].relationships)) or apply(*call)
    )
    members = "".join(relation("associative", f"m{n}", f"Sócio {n}") for n in range(2500))
    assert counts(registry, [eac(1, "Grémio", relations=members)])["relationships"] == 2500
    assert max(sizes) <= 2000


def test_nothing_borrows_a_permission(contributor, reviewer, monkeypatch):
    monkeypatch.delattr(Actor, "as_if")
    contributor.post("imports", f"<all>{''.join(family(2))}</all>")
    contributor.post("imports/1/propose")
    assert reviewer.post("imports/1/accept").json["counts"]["created"] == 2
    assert reviewer.get("relationships").json["total"] == 4


def test_a_relation_changes_a_stored_one_only_with_the_permission(registry, admin, reader):
    load(registry, eac(1, "Mesa", relations=relation("associative", 2, "Junta")))
    may = ["imports.create", "producingEntities.create", "relationships.create"]
    admin.put("users/reader", {"permissions": may})
    note = "<descriptiveNote><p>Por decreto</p></descriptiveNote>"
    second = eac(2, "Junta", relations=relation("associative", 1, "Mesa", note))
    reader.post("imports", second, task="load")
    assert "may not update" in reader.get("imports/2/items").text
    assert [link["attributes"] for link in admin.get("relationships").json["records"]] == [{}]


def test_an_upload_is_stored_and_read_in_pieces_with_no_copy_on_disk(registry, editor, monkeypatch):
    monkeypatch.setattr(imports, "PIECE", 64)
    monkeypatch.setattr(tempfile, "mkdtemp", None)
    many = [record(f"Nome {n}") for n in range(30)]
    assert editor.post("imports", many, task="load").json["counts"]["created"] == 30
    with registry.database.reading() as connection:
        assert sql.rows(connection, "SELECT * FROM import_files") == []


def test_an_upload_that_breaks_off_while_it_is_stored_loads_nothing(registry, admin, monkeypatch):
    class Breaking(io.BytesIO):
        def read(self, size=-1):
            if self.tell() > 400:
                raise OSError("gone")
            return super().read(size)

    monkeypatch.setattr(imports, "PIECE", 64)
    stream, actor = (
        Breaking(b"Name\n" + b"Mesa\n" * 200),
        registry.authentication.by_password("admin", PASSWORD),
    )
    with pytest.raises(OSError, match="gone"):
        registry.uploads.upload(actor, "a.csv", stream, ImportOptions(), "load")
    with registry.database.writing() as connection:
        imports.change(connection, 1, lease="")
    registry.uploads.worker.work()
    found = admin.get("imports/1").json
    assert (found["state"], "did not arrive" in found["failure"], admin.names()) == (
        "failed",
        True,
        [],
    )
