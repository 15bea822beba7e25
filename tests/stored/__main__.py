import gzip
import json
import tempfile
from pathlib import Path
from types import SimpleNamespace

from fnaa.app import create_app
from fnaa.registry import maintenance
from fnaa.store.migrating import FORMAT
from tests import stored
from tests.databases import Databases

(folder := Path(__file__).with_name(FORMAT)).mkdir()
with tempfile.TemporaryDirectory() as scratch:
    folders = SimpleNamespace(mktemp=lambda _: Path(tempfile.mkdtemp(dir=scratch)))
    app = create_app(Databases(folders).fresh("sqlite"))
    app.testing, database = True, app.extensions["fnaa"].database
    stored.fill(app)
    (folder / "replies.json").write_text(json.dumps(stored.replies(app), indent=1) + "\n")
    maintenance.back_up(database, folder / "backup.zip")
    (folder / "fnaa.sqlite3.gz").write_bytes(
        gzip.compress(database.copy_file(".copy").read_bytes())
    )
