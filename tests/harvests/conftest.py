import pytest

from fnaa.registry.harvests.leases import Lease
from fnaa.registry.permissions import OPERATOR
from tests import catalogues


@pytest.fixture
def catalogue():
    with catalogues.served() as started:
        yield started


@pytest.fixture
def pauses(monkeypatch):
    """The waits of a run in this process, noted and not made."""
    noted = []
    monkeypatch.setattr(Lease, "pause", lambda _, seconds: noted.append(seconds))
    return noted


class Source:
    path = "harvestSources/adx"

    def __init__(self, admin, registry, body):
        self.admin, self.registry, self.body = admin, registry, body
        admin.post("harvestSources", body, 201)

    def read(self):
        return self.admin.get(self.path).json

    def change(self, **values):
        return self.admin.put(self.path, self.read() | values).json

    def run(self):
        self.registry.harvester.run(OPERATOR, "adx")
        return self.read()["runs"][0]

    def titles(self):
        return self.admin.names(kind="externalResources")


@pytest.fixture
def source(admin, registry, catalogue, pauses):
    institution = admin.create("Arquivo Distrital", entityType="corporateBody")
    body = {"name": "adx", "url": catalogue.url, "metadataPrefix": "oai_dc", "mode": "load"}
    return Source(admin, registry, body | {"institution": institution})
