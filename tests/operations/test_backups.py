"""Backup, restore, check, reindex and upgrade."""

import gzip
import shutil
import threading
import zipfile
from contextlib import closing

import pytest

from fnaa.errors import Conflict
from fnaa.registry import Registry
from fnaa.store import migrating, sql, tables
from fnaa.store.principals import ACCESS_VERSION
from tests import running, stored
from tests.clients import Client
from tests.machine import ROOT

ENGINES = ["sqlite", "postgresql"]


def contents(settings):
    with closing(Registry(settings)) as registry, registry.database.reading() as connection:
        found = {
            table.name: sorted(map(tuple, connection.execute(table.select())), key=repr)
            for table in tables.metadata.sorted_tables
            if table is not tables.vocabulary
        }
    found["counters"] = [r for r in found["counters"] if r[0] not in (ACCESS_VERSION, "vocabulary")]
    return found


def run(settings, *arguments, status=0):
    result = running.command(settings, *arguments)
    assert result.exit_code == status, result.output
    return result.output


@pytest.fixture
def backup(settings, app, tmp_path):
    stored.fill(app)
    run(settings, "backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


@pytest.mark.parametrize("target", ENGINES)
def test_everything_comes_back_into_either_database(settings, backup, databases, target, app):
    other = databases.empty(target)
    assert "No fault" in run(other, "check")
    run(other, "restore", backup)
    assert contents(other) == contents(settings)
    assert "No fault" in run(other, "check")
    assert backup.stat().st_mode & 0o077 == 0
    last = Client(app, "editor").create("Mais um")
    with closing(Registry(other)) as app.extensions["fnaa"]:
        assert Client(app, "editor").create("Mais um") == last


def test_a_backup_is_of_one_moment(settings, editor, databases, tmp_path):
    stop = threading.Event()

    def write():
        for number in range(2000):
            if not stop.is_set():
                editor.relate(editor.create(f"Nome {number}"), "isAssociatedWith", "fnaa:p:1")

    editor.create("Primeiro")
    (writer := threading.Thread(target=write)).start()
    try:
        for number in range(4):
            run(settings, "backup", tmp_path / f"{number}.zip")
    finally:
        stop.set()
        writer.join()
    for number in range(4):
        run(other := databases.empty("sqlite"), "restore", tmp_path / f"{number}.zip")
        assert "No fault" in run(other, "check")


def rewritten(path, change):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_suffix(".new"), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return path.with_suffix(".new").read_bytes()


def test_a_refused_restore_changes_nothing(settings, backup, databases, engine, tmp_path):
    before = contents(settings)
    assert "not empty" in run(settings, "restore", backup, status=1)
    assert contents(settings) == before
    whole, empty = backup.read_bytes(), databases.empty(engine)
    before = contents(empty)
    for reason, data in (
        ("damaged", b"not a zip"),
        ("damaged", whole[: len(whole) // 2]),
        ("damaged", whole[:400] + bytes(200) + whole[600:]),
        ("checksum", rewritten(backup, lambda text: text.replace(b"Mesa", b"Meza"))),
        ("damaged", rewritten(backup, lambda text: text.replace(b'"sort_key"', b'"x; --"'))),
        ("newer", rewritten(backup, lambda text: text.replace(b'"format": "0', b'"format": "9'))),
    ):
        (tmp_path / "bad.zip").write_bytes(data)
        assert reason in run(empty, "restore", tmp_path / "bad.zip", status=1)
        assert contents(empty) == before


def damage(registry, *statements):
    with registry.database.writing() as connection:
        for statement in statements:
            sql.run(connection, statement)


def test_check_finds_damage_and_reindex_mends_what_is_derived(settings, registry, editor):
    editor.relate(editor.create("Mesa"), "isSuccessorOf", editor.create("Junta"))
    editor.change("fnaa:p:1", status="final")
    damage(
        registry,
        "DELETE FROM identifiers",
        "UPDATE names SET words = 'x'",
        "UPDATE records SET public = FALSE",
        "UPDATE relationships SET position = 3",
        "INSERT INTO name_tokens (name_tokens) VALUES ('delete-all')"
        if registry.database.is_sqlite
        else "DELETE FROM name_tokens",
    )
    assert run(settings, "check", status=1).count("fnaa reindex") == 2 * 4 + 1
    assert editor.names("name = mesa") == []
    run(settings, "reindex")
    assert ("No fault" in run(settings, "check"), editor.names("name = mesa")) == (True, ["Mesa"])
    damage(registry, "DELETE FROM revisions WHERE action = 'created'", "DELETE FROM counters")
    found = run(settings, "check", status=1)
    assert all(text in found for text in ("fnaa:p:1 has lost", "given again", "change feed"))


def test_a_later_release_migrates_and_this_one_then_refuses(
    settings, backup, databases, engine, tmp_path, monkeypatch
):
    shutil.copytree(ROOT / "migrations", scripts := tmp_path / "migrations")
    (scripts / "versions/later.py").write_text(
        f'from alembic import op\nrevision, down_revision = "later", "{migrating.FORMAT}"\n'
        "def upgrade():\n    op.execute(\"UPDATE principals SET title = 'migrated'\")\n"
    )
    assert "up to date" in run(settings, "upgrade")
    with monkeypatch.context() as later:
        later.setattr(migrating, "FORMAT", "later")
        later.setattr(migrating, "_scripts", lambda: scripts)
        assert "fnaa upgrade" in run(settings, "check", status=1)
        assert ("first copied" in run(settings, "upgrade")) == (engine == "sqlite")
        run(other := databases.empty(engine), "restore", backup)
        assert contents(other) == contents(settings)
        assert "migrated" in contents(other)["principals"][0]
    with pytest.raises(Conflict, match="newer"):
        Registry(settings)
    for command in ("upgrade", "serve"):
        arguments = ("--port", running.free_port()) * (command == "serve")
        assert "newer" in run(settings, command, *arguments, status=1)
    for copy in settings.data_dir.glob("*.format-*"):
        shutil.copy(copy, (earlier := databases.empty("sqlite")).data_dir / "fnaa.sqlite3")
        assert "No fault" in run(earlier, "check")


@pytest.mark.parametrize("folder", stored.FOLDERS, ids=lambda folder: folder.name)
@pytest.mark.parametrize("source", ["backup", "database"])
def test_what_each_format_stored_still_opens(folder, source, databases, engine, app):
    settings = databases.empty(engine if source == "backup" else "sqlite")
    if source == "backup":
        run(settings, "restore", folder / "backup.zip")
    else:
        data = gzip.decompress((folder / "fnaa.sqlite3.gz").read_bytes())
        (settings.data_dir / "fnaa.sqlite3").write_bytes(data)
        run(settings, "upgrade")
    assert "No fault" in run(settings, "check")
    with closing(Registry(settings)) as app.extensions["fnaa"]:
        stored.assert_as_before(app, folder)


def test_every_earlier_format_has_its_fixtures():
    formats = sorted(script.name[:4] for script in (ROOT / "migrations/versions").glob("0*.py"))
    assert formats[-1] == migrating.FORMAT
    assert set(formats[:-1]) <= {folder.name for folder in stored.FOLDERS}
