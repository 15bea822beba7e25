import json
import re
import zipfile

import requests

from tests import running
from tests.clients import ENTITIES, Client, record
from tests.imports import eac


def test_import_reads_folders_and_archives_and_reports(fnaa, editor, tmp_path):
    (folder := tmp_path / "in").mkdir()
    (folder / "a.xml").write_text(eac("1", "Alfândega"), "utf-16")
    (folder / "README.txt").write_text("About these files")
    with zipfile.ZipFile(folder / "more.zip", "w") as archive:
        archive.writestr("b.xml", eac("2", "Câmara").encode("cp1252"))
    assert fnaa("import", folder, "--dry-run").exit_code == 0
    assert editor.names() == []
    result = fnaa("import", folder)
    assert (result.exit_code, editor.names()) == (0, ["Alfândega", "Câmara"])
    assert "2 created" in result.output

    (folder / "broken.xml").write_text("<eac-cpf>\n\n<a></b>")
    (folder / "damaged.zip").write_text("no archive")
    result = fnaa("import", folder, "--report", tmp_path / "report.json")
    report = json.loads((tmp_path / "report.json").read_text())
    assert (result.exit_code, report["unchanged"], report["refused"]) == (1, 2, 2)
    assert "broken.xml:3: refused: Not well-formed" in result.output
    assert report["items"][1]["line"] == 3


def test_a_wrong_call_exits_with_2(fnaa, tmp_path):
    assert fnaa("import", tmp_path / "absent.xml").exit_code == 2
    assert fnaa("import", tmp_path, "--format", "nonesuch").exit_code == 2


def test_user_add(fnaa, app):
    def add(name, group, password):
        return fnaa("user", "add", name, "--group", group, "--password-stdin", input=password)

    assert add("arquivista", "editors", "três tristes tinteiros\n").exit_code == 0
    Client(app, "arquivista", "três tristes tinteiros").create("Casa Pia")
    assert "already" in add("Arquivista", "editors", "três tristes tinteiros").output
    assert "no group" in add("outra", "wizards", "três tristes tinteiros").output
    assert "at least" in add("outra", "editors", "curta").output


def test_the_demo_loads_once_and_prints_its_password_once(databases, engine):
    settings = databases.empty(engine)
    with running.server(settings, "--demo") as server:
        password = re.search(r"Password: (\S+)", server.output())[1]
        address = f"{server.url}/core/rest/{ENTITIES}"
        assert (
            requests.post(address, json=record("Nova"), auth=("admin", password)).status_code == 201
        )
        assert "Camões" in requests.get(f"{address}/search", {"query": "nome=camoes"}).text
    with running.server(settings, "--demo") as server:
        assert "Password" not in server.output()
