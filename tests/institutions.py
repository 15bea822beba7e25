"""Two archives that share a registry, each with an editor and a manager."""

from types import SimpleNamespace

from fnaa.registry.permissions import INSTITUTION_EDITORS, INSTITUTION_MANAGERS
from tests.clients import Client
from tests.databases import PASSWORD


def member(app, admin, name, institution, *groups):
    body = {"name": name, "password": PASSWORD, "email": f"{name}@example.org"}
    admin.post("users", body | {"groups": groups, "institution": institution}, 201)
    return Client(app, name)


def archive(app, admin, town):
    """Its users are `{town}-editor` and `{town}-manager`."""
    identifier = admin.create(f"Arquivo de {town.title()}", entityType="corporateBody")
    return SimpleNamespace(
        identifier=identifier,
        editor=member(app, admin, f"{town}-editor", identifier, INSTITUTION_EDITORS),
        manager=member(app, admin, f"{town}-manager", identifier, INSTITUTION_MANAGERS),
    )
