import re
import subprocess

import pytest
from alembic import command

from fnaa.store import migrating
from tests.generated import FILES
from tests.machine import program


@pytest.mark.parametrize("route", FILES)
def test_the_committed_file_is_what_the_model_gives(visitor, route):
    assert visitor.get(route).data == FILES[route].read_bytes(), "run `make generated`"


def test_xjc_compiles_the_schema(tmp_path):
    subprocess.run([program("xjc"), "-d", tmp_path, "-p", "ardi", FILES["/ardi.xsd"]], check=True)
    assert "@XmlRootElement" in (tmp_path / "ardi" / "ProducingEntities.java").read_text()


def test_swagger_ui_needs_no_other_host(visitor):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', visitor.get("/docs").text)
    assert len(addresses) >= 3
    for address in addresses:
        assert address.startswith("/docs/")
        visitor.get(address).close()


def test_the_migrations_arrive_at_the_declared_tables(registry):
    with registry.database.reading() as connection:
        assert migrating.stored_format(connection) == migrating.FORMAT
        command.check(migrating.configuration(connection))
