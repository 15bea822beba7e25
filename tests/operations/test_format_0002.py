"""What the migration from format 0001 mends, besides adding tables."""

import gzip
import json
import sqlite3
from contextlib import closing

import pytest

from fnaa.registry import Registry, maintenance
from fnaa.registry.permissions import DEFAULT_GROUPS, INSTITUTION_EDITORS, INSTITUTION_MANAGERS
from tests import stored
from tests.clients import Client, record

PRIVATE_KEY = 10**12 + 2


@pytest.fixture
def upgraded(databases, app):
    """Format 0001's sample registry, changed by some statements and then upgraded."""
    settings = databases.empty("sqlite")
    path = settings.data_dir / "fnaa.sqlite3"
    path.write_bytes(gzip.decompress((stored.FOLDERS[0] / "fnaa.sqlite3.gz").read_bytes()))

    def upgrade(*statements):
        with closing(sqlite3.connect(path)) as connection, connection:
            for statement in statements:
                connection.execute(statement)
        maintenance.upgrade(settings)
        app.extensions["fnaa"] = Registry(settings)
        return Client(app, "admin")

    yield upgrade
    app.extensions["fnaa"].close()


def test_the_proposals_of_an_undone_batch_are_withdrawn(upgraded):
    admin = upgraded("UPDATE proposals SET import_id = 1", "UPDATE imports SET state = 'undone'")
    assert admin.get("proposals/1").json["state"] == "withdrawn"


def test_a_proposed_file_does_not_publish_its_private_record(upgraded):
    document = record("Σύλλογος Νέος")
    source = {"identifier": "A1", "agency": "", "document": document, "relations": []}
    admin = upgraded(
        f"UPDATE proposals SET action = 'update', subject = {PRIVATE_KEY}, base = 1, "
        f"document = '{json.dumps(document)}', source = '{json.dumps(source)}'"
    )
    admin.post("proposals/1/accept")
    assert admin.read("fnaa:p:2").items() >= record("Σύλλογος Νέος", public=False).items()


def test_a_holder_withdrawn_earlier_keeps_its_deleted_header(upgraded):
    admin = upgraded(
        "UPDATE records SET holding = TRUE WHERE state = 'removed'",
        "UPDATE revisions SET document = replace(document, '\"publicEntity\"', "
        "'\"holdingEntity\":{},\"publicEntity\"') WHERE document LIKE '%Removido%'",
    )
    reply = admin.get("/oai", verb="ListIdentifiers", metadataPrefix="eag").text
    assert reply.count('status="deleted"') == 1


def test_it_gains_the_groups_that_a_new_registry_has_and_no_institution(upgraded):
    admin = upgraded()
    for name in (INSTITUTION_EDITORS, INSTITUTION_MANAGERS):
        group = admin.get(f"groups/{name}").json
        assert (group["permissions"], group["users"]) == (sorted(DEFAULT_GROUPS[name]), [])
    assert "institution" not in admin.get("users/admin").json
    assert "maintainer" not in admin.post("producingEntities", record("Mesa")).json
    assert admin.names("maintainer = *", **{"x-include": "private"}) == []


def test_a_group_that_had_such_a_name_keeps_its_grants(upgraded):
    admin = upgraded(
        "UPDATE principals SET name = 'institutionEditors', lowercase_name = 'institutioneditors' "
        "WHERE kind = 'group' AND name = 'contributors'"
    )
    held = admin.get(f"groups/{INSTITUTION_EDITORS}").json["permissions"]
    assert held == sorted(DEFAULT_GROUPS["contributors"])
