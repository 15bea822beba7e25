"""The sample registry."""

import secrets
from dataclasses import replace
from pathlib import Path

from fnaa.formats.sources import on_disk
from fnaa.registry import Registry
from fnaa.registry.importing.importer import ImportOptions, import_sources
from fnaa.registry.permissions import ADMINISTRATORS, OPERATOR
from fnaa.store import records
from fnaa.store.principals import USER

ADMINISTRATOR = "admin"
SAMPLE = replace(on_disk(Path(__file__).with_name("demo.json")), name="demo.json")


def load_demo(registry: Registry) -> str | None:
    """Fill an empty registry. Returns the password of the administrator it made, if it made one."""
    with registry.database.reading() as connection:
        if not records.is_empty(connection):
            return None
    import_sources(OPERATOR, registry.database, [SAMPLE], ImportOptions(), name=SAMPLE.name)
    if registry.directory.has_users():
        return None
    password = secrets.token_hex(10)
    account = {"name": ADMINISTRATOR, "password": password, "groups": [ADMINISTRATORS]}
    registry.directory.create(OPERATOR, USER, account)
    return password
