import os

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from fnaa.app import create_app
from fnaa.registry import Registry
from fnaa.registry.demo import load_demo
from tests import running
from tests.clients import Client
from tests.databases import Databases
from tests.institutions import archive
from tests.machine import SHARED, lacks

# No test may reach a real registry.
for variable in [name for name in os.environ if name.startswith("FNAA_")]:
    del os.environ[variable]
os.environ["XML_CATALOG_FILES"] = str(SHARED / "standards" / "catalog.xml")

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
hypothesis_settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if "engine" in item.fixturenames and not item.get_closest_marker("long"):
            item.add_marker("database")


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        lacks("the corpora and official schemas, in the folder that TEST_SHARED names")
    return SHARED


@pytest.fixture(scope="session")
def engine():
    return os.environ.get("TEST_DATABASE", "sqlite")


@pytest.fixture(scope="session")
def databases(tmp_path_factory):
    databases = Databases(tmp_path_factory)
    yield databases
    databases.drop_all()


@pytest.fixture
def settings(databases, engine):
    """Override it with `dataclasses.replace` to test a setting."""
    settings = databases.fresh(engine)
    yield settings
    databases.drop(settings)


@pytest.fixture
def registry(settings):
    registry = Registry(settings)
    yield registry
    registry.close()


@pytest.fixture
def second_registry(databases, engine):
    registry = Registry(databases.fresh(engine))
    yield registry
    registry.close()


@pytest.fixture(scope="session")
def shared_app(databases):
    """Building the routes is slow, so the tests share them."""
    app = create_app(databases.fresh("sqlite"))
    app.testing = True
    return app


@pytest.fixture
def app(shared_app, registry):
    shared_app.extensions["fnaa"] = registry
    return shared_app


def _client_fixture(user):
    @pytest.fixture(name=user or "visitor")
    def client(app):
        return Client(app, user)

    return client


visitor, reader, contributor, editor, reviewer, admin = map(
    _client_fixture, (None, "reader", "contributor", "editor", "reviewer", "admin")
)


@pytest.fixture
def braga(app, admin):
    return archive(app, admin, "braga")


@pytest.fixture
def faro(app, admin):
    return archive(app, admin, "faro")


@pytest.fixture
def server(settings):
    """The address of `fnaa serve`, running on the test's registry."""
    with running.server(settings) as started:
        yield started.url


@pytest.fixture
def fnaa(settings):
    """Runs the command line on the test's registry."""
    return lambda *arguments, **options: running.command(settings, *arguments, **options)


@pytest.fixture
def demo(registry):
    load_demo(registry)
