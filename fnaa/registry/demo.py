"""The sample registry."""

import secrets
from dataclasses import replace
from pathlib import Path

from fnaa.formats.sources import on_disk
from fnaa.model.elements import MAINTAINER
from fnaa.registry import Registry
from fnaa.registry.importing.importer import ImportOptions, import_sources
from fnaa.registry.permissions import ADMINISTRATORS, OPERATOR
from fnaa.store import records
from fnaa.store.principals import USER

ADMINISTRATOR = "admin"
SAMPLE = replace(on_disk(Path(__file__).with_name("demo.json")), name="demo.json")
_MAINTAINED = {
    "fnaa:p:15": ("p:10", "p:11", "p:12", "p:15", "p:24", "f:3", "h:1", "e:2", "e:3", "e:4"),
    "fnaa:p:18": ("p:18", "p:21", "p:29", "h:2", "e:9", "e:10"),
}
"""The national archive and the national library each answer for a few records."""


def load_demo(registry: Registry, with_maintainers: bool = False) -> str | None:
    """Fill an empty registry. Returns the password of the administrator it made, if it made one."""
    with registry.database.reading() as connection:
        if not records.is_empty(connection):
            return None
    import_sources(OPERATOR, registry.database, [SAMPLE], ImportOptions(), name=SAMPLE.name)
    if with_maintainers:
        _give_maintainers(registry)
    if registry.directory.has_users():
        return None
    password = secrets.token_hex(10)
    account = {"name": ADMINISTRATOR, "password": password, "groups": [ADMINISTRATORS]}
    registry.directory.create(OPERATOR, USER, account)
    return password


def _give_maintainers(registry: Registry) -> None:
    for institution, its_records in _MAINTAINED.items():
        for identifier in its_records:
            record = registry.records.get(OPERATOR, None, f"fnaa:{identifier}")
            body = record.document | {MAINTAINER: institution}
            registry.records.update(OPERATOR, record.kind, record.identifier, body)
