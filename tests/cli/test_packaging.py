"""The installed product works from outside the checkout."""

import os
import subprocess
import sys
import sysconfig

import pytest
import requests

from fnaa.settings import Settings
from tests import running
from tests.imports import eac
from tests.machine import ROOT, lacks, program


def wheel(folder):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    return next(folder.glob("*.whl"))


def repository(folder):
    if not (ROOT / ".git").exists():
        lacks("a git checkout")
    program("git")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("package", [wheel, repository])
def test_an_installed_package_imports_and_serves(package, tmp_path):
    target, settings = tmp_path / "site", Settings(data_dir=tmp_path / "data")
    install = [
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        target,
        package(tmp_path),
    ]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    assert (target / "fnaa/bundled/schemas/ardi.xsd").is_file()

    # With -S, the editable install of the checkout is not on the path.
    path = os.pathsep.join([str(target), sysconfig.get_path("purelib")])
    fnaa = ["env", f"PYTHONPATH={path}", sys.executable, "-S", str(target / "bin/fnaa")]
    (tmp_path / "record.xml").write_text(eac("1", "Casa Pia"))
    variables = os.environ | running.environment(settings)
    subprocess.run([*fnaa, "import", "record.xml"], check=True, cwd=tmp_path, env=variables)
    with running.server(settings, fnaa=fnaa, cwd=tmp_path) as server:
        assert "Casa Pia" in requests.get(f"{server.url}/core/rest/search?query=pia").text
        assert requests.get(f"{server.url}/docs").ok
        assert requests.get(f"{server.url}/openapi.json").ok
