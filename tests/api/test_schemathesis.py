"""Requests generated from our OpenAPI document: no 500, and no reply that departs from it."""

import subprocess
import sys
from pathlib import Path

from tests.databases import PASSWORD

CHECKS = ["status_code", "content_type", "response_schema"]


def test_schemathesis(demo, server, tmp_path):
    # Half of the identifiers are real ones, so that replies other than 404 are checked too.
    (tmp_path / "schemathesis.toml").write_text(
        "[dictionaries.records]\n"
        'values = ["fnaa:p:1", "fnaa:f:1", "fnaa:h:1", "fnaa:e:1", "fnaa:r:1"]\n'
        '[parameters]\n"path.identifier" = { dictionary = "records", probability = 0.6 }\n'
    )
    options = {
        "--auth": f"admin:{PASSWORD}",
        "--header": "Accept: application/json",
        "--checks": ",".join(["not_a_server_error", *(f"{name}_conformance" for name in CHECKS)]),
        "--phases": "examples,fuzzing",
        "--max-examples": "12",
        "--seed": "1",
        "--warnings": "off",
        "--suppress-health-check": "all",
        "--generation-with-security-parameters": "false",
        "--max-redirects": "0",
        # The server would call whatever address was generated for a source.
        "--exclude-operation-id": "harvestSources.create_source",
    }
    program = Path(sys.executable).with_name("schemathesis")
    arguments = [text for pair in options.items() for text in pair]
    run = subprocess.run(
        [program, "run", f"{server}/openapi.json", *arguments],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout[-20_000:] + run.stderr
