"""The manual's examples run, and it names every setting and command."""

import dataclasses
import os
import re
import subprocess
import sys

from fnaa.cli import main
from fnaa.settings import Settings
from tests.databases import PASSWORD
from tests.machine import ROOT, program


def test_the_integration_guide_runs(server, fnaa, editor, reviewer, tmp_path):
    editor.create("Arquivo Distrital de Braga", history="Criado em 1917.")
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/integration.md").read_text(), re.S)
    secret = fnaa("user", "token", "contributor").output.strip()
    variables = {"SITE": server, "CLIENT_ID": "contributor", "CLIENT_SECRET": secret}
    script = [sys.executable, "-c", "\n".join(examples)]
    run = subprocess.run(script, env=os.environ | variables, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.split("\n")[:3] == ["fnaa:p:1", "submitted", "1 mirrored"]
    assert reviewer.get("proposals/1").json["differences"][0]["element"] == "otherFormsOfName"


def test_the_readme_s_requests_work(server, editor):
    editor.create("Camões, Luís de")
    example = re.search(r"```sh\n(curl.*?)```", (ROOT / "README.md").read_text(), re.S)[1]
    example = example.replace("http://127.0.0.1:8000", server).replace(
        "-u admin", f"-u 'admin:{PASSWORD}'"
    )
    program("curl")
    assert "Luís de" in subprocess.check_output(["sh", "-ec", example], text=True)
    assert editor.names("pia") == ["Casa Pia de Lisboa"]


def test_every_setting_and_command_is_in_the_manual():
    manual = (ROOT / "docs/operations.md").read_text()
    names = [f"FNAA_{field.name.upper()}" for field in dataclasses.fields(Settings)]
    names += [f"fnaa {name}" for name in main.commands]
    names += [f"fnaa user {name}" for name in main.commands["user"].commands]
    assert [name for name in names if name not in manual] == []


def test_every_link_leads_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            if heading:
                assert f"# {heading.replace('-', ' ')}\n" in target.read_text().lower(), heading
