"""One registry takes in another's OAI-PMH replies."""

import pytest

from tests.clients import ENTITIES, entries
from tests.imports import load
from tests.institutions import archive
from tests.registry.test_harvested import Harvester

PREFIXES = ["ardi", "eac-cpf-2", "eac-cpf-3"]


class Pair:
    """The clients act on whichever registry the application was last given."""

    def __init__(self, app, admin, theirs, ours, prefix):
        self.app, self.admin, self.theirs, self.ours, self.prefix = app, admin, theirs, ours, prefix
        app.extensions["fnaa"] = ours
        self.archive = archive(app, admin, "braga")
        self.harvester = Harvester(ours, self.archive)
        app.extensions["fnaa"] = theirs

    def at(self, registry):
        self.app.extensions["fnaa"] = registry
        return self.admin

    def fetch(self, *identifiers):
        asked = [{"verb": "GetRecord", "identifier": f"oai:{one}"} for one in identifiers]
        get = self.at(self.theirs).get
        return [
            get("/oai", metadataPrefix=self.prefix, **query).text
            for query in asked or [{"verb": "ListRecords"}]
        ]

    def harvest(self, *identifiers):
        return self.harvester.pages(*self.fetch(*identifiers))

    def links(self, registry):
        return sorted(
            (one["type"], one["domainName"], one["rangeName"], "range" in one, one["attributes"])
            for one in self.at(registry).get("relationships").json["records"]
        )


@pytest.fixture(params=PREFIXES)
def pair(request, app, admin, registry, second_registry):
    return Pair(app, admin, registry, second_registry, request.param)


def bodies(admin, *names):
    return [admin.create(name, entityType="corporateBody") for name in names]


def test_they_agree_after_edits_transfers_and_deletions(pair, admin):
    # The first has the same identifier and name as a record of ours.
    first, mesa, junta = bodies(admin, "Arquivo de Braga", "Mesa", "Junta")
    admin.relate(mesa, "isMemberOf", first, dates="1800")
    link = admin.relate(junta, "isSuccessorOf", mesa)
    assert pair.harvest() == ["created"] * 3
    assert pair.links(pair.ours) == pair.links(pair.theirs)
    assert pair.harvest() == ["unchanged"] * 3
    admin.change(mesa, authorizedFormsOfName=entries("Tribunal"), maintainer=first)
    admin.delete(f"relationships/{link['identifier']}")
    assert pair.harvest().count("updated") == 2
    assert pair.links(pair.ours) == pair.links(pair.theirs)
    admin.delete(f"{ENTITIES}/{mesa}")
    pair.harvest()
    assert pair.at(pair.ours).names() == ["Arquivo de Braga", "Arquivo de Braga", "Junta"]
    assert admin.read(pair.archive.identifier)["revision"] == 1
    pair.at(pair.theirs).post(f"{ENTITIES}/{mesa}/restore")
    pair.harvest()
    assert pair.links(pair.ours) == pair.links(pair.theirs)


def test_a_relation_waits_for_a_record_of_a_later_run(pair, admin):
    first, mesa = bodies(admin, "Arquivo de Braga", "Mesa")
    admin.relate(mesa, "isMemberOf", first)
    pair.harvest(mesa)
    assert [is_joined for *_, is_joined, _ in pair.links(pair.ours)] == [False]
    pair.harvest(first)
    assert pair.links(pair.ours) == pair.links(pair.theirs)


def test_accepted_proposals_bring_their_relations(pair, admin):
    mesa, junta = bodies(admin, "Mesa", "Junta")
    admin.relate(junta, "isSuccessorOf", mesa)
    pair.harvester = Harvester(pair.ours, pair.archive, "propose")
    pair.harvest()
    pair.at(pair.ours)
    pair.archive.manager.post("imports/1/accept")
    assert pair.links(pair.ours) == pair.links(pair.theirs)


def test_a_reply_carried_by_hand_brings_public_relations(app, admin, registry, second_registry):
    pair = Pair(app, admin, registry, second_registry, "ardi")
    mesa, junta = bodies(admin, "Mesa", "Junta")
    admin.relate(junta, "isSuccessorOf", mesa)
    public = pair.links(registry)
    admin.relate(junta, "isSuccessorOf", admin.create("Segredo", public=False))
    [text] = pair.fetch()
    assert [outcome.result for outcome in load(registry, text)] == ["unchanged"] * 2
    load(second_registry, text)
    assert ("Segredo" in text, pair.links(second_registry)) == (False, public)
