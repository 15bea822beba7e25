"""One registry harvests another, then its edits and deletions, and they agree."""

from collections import Counter

import pytest

from fnaa.registry.permissions import OPERATOR
from tests import running
from tests.clients import ENTITIES, entries, name_of
from tests.imports import load_paths

COMPARED = (
    "authorizedFormsOfName",
    "otherFormsOfName",
    "entityType",
    "datesOfExistence",
    "history",
)


def compared(record):
    """EAC-CPF does not keep every line break."""
    return " ".join(str([record.get(name) for name in COMPARED]).replace("\\n", " ").split())


def everything(client, path, **query):
    page = client.get(path, maximumRecords=200, **query).json
    yield from page["records"]
    while page["next"]:
        page = client.get(page["next"]).json
        yield from page["records"]


class Mirror:
    """The test's own registry is the source, so that its clients can edit it."""

    def __init__(self, app, source, copy, admin, url, prefix):
        self.app, self.source, self.copy, self.admin = app, source, copy, admin
        app.extensions["fnaa"] = copy
        self.institution = admin.create("Instituição recolhida", entityType="corporateBody")
        body = {"name": "fonte", "url": f"{url}/oai", "metadataPrefix": prefix}
        admin.post("harvestSources", body | {"institution": self.institution}, 201)
        app.extensions["fnaa"] = source

    def harvest(self):
        assert self.copy.harvester.run(OPERATOR, "fonte").failure == ""
        return self.copy.harvests.get(OPERATOR, "fonte").runs[0].counts

    def content(self, registry):
        self.app.extensions["fnaa"] = registry
        records = {
            one["authorityRecordIdentifier"]: one
            for one in everything(self.admin, ENTITIES)
            if name_of(one) != "Instituição recolhida"
        }
        links = Counter(
            (one["type"], *sorted(name_of(records[one[end]]) for end in ("domain", "range")))
            for one in everything(self.admin, "relationships")
            if one.get("domain") in records and one.get("range") in records
        )
        return Counter(map(compared, records.values())), links

    def assert_agreement(self):
        for copied, original in zip(
            self.content(self.copy), self.content(self.source), strict=True
        ):
            assert (copied - original, original - copied) == ({}, {})


@pytest.fixture
def mirror(app, registry, second_registry, admin, settings, request):
    with running.server(settings, "--workers", "1") as server:
        yield Mirror(app, registry, second_registry, admin, server.url, request.param)


def edit_and_delete(mirror, editor, edited, removed):
    for identifier in edited:
        editor.change(identifier, history=entries(f"História revista de {identifier}."))
    for identifier in removed:
        editor.delete(f"{ENTITIES}/{identifier}")
    editor.create("Confraria Nova", entityType="corporateBody")
    counts = mirror.harvest()
    assert (counts["created"], counts["refused"]) == (1, 0)
    mirror.assert_agreement()


@pytest.mark.parametrize("mirror", ["ardi", "eac-cpf"], indirect=True)
def test_a_few_records(mirror, editor):
    made = [
        editor.create(name, entityType="corporateBody", history=f"Sobre {name}.")
        for name in ("Casa Pia", "Mesa da Consciência", "Junta do Comércio", "Erário Régio")
    ]
    editor.relate(made[0], "isSubordinateOf", made[1])
    editor.relate(made[2], "isSubordinateOf", made[3])
    assert mirror.harvest()["created"] == 4
    mirror.assert_agreement()
    edit_and_delete(mirror, editor, made[:1], made[3:])


@pytest.mark.long
@pytest.mark.parametrize("mirror", ["eac-cpf"], indirect=True)
def test_the_anf_corpus(mirror, editor, registry, shared):
    loaded = load_paths(registry, *sorted(shared.glob("corpus/anf-eac-*")))
    made = [outcome.identifier for outcome in loaded]
    counts = mirror.harvest()
    assert (counts["created"], counts["refused"]) == (1221, 0)
    mirror.assert_agreement()
    edit_and_delete(mirror, editor, made[::100], made[50::100])
