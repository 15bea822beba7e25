"""The files generated from the model. `make generated` runs this to write them."""

import tempfile
from pathlib import Path

from fnaa.app import create_app
from fnaa.settings import Settings
from tests.machine import ROOT

FILES = {"/ardi.xsd": ROOT / "schemas/ardi.xsd", "/openapi.json": ROOT / "openapi/openapi.json"}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        client = create_app(Settings(data_dir=Path(folder), access_log=False)).test_client()
        for route, path in FILES.items():
            path.write_bytes(client.get(route).data)
