"""Each institution's records as an OAI-PMH set."""

from fnaa.api.oai import verbs
from tests.api.test_oai_changes import headers, oai
from tests.clients import ENTITIES
from tests.standards import schema

BRAGA, FARO = "maintainer:fnaa:p:1", "maintainer:fnaa:p:2"


def listed(client):
    sets = {spec.text: name.text for spec, name in oai(client, "ListSets").iter("{*}set")}
    return {spec: name for spec, name in sets.items() if spec.startswith("maintainer:")}


def test_institutions_with_published_records_are_listed(shared, braga, faro, admin, visitor):
    braga.editor.create("Bento")
    secret = faro.editor.create("Segredo", public=False)
    assert listed(visitor) == listed(faro.editor) == {BRAGA: "Arquivo de Braga"}
    admin.change(secret, publicEntity=True)
    admin.change(faro.identifier, publicEntity=False)
    assert listed(admin) == {BRAGA: "Arquivo de Braga", FARO: "fnaa:p:2"}
    valid = schema(shared / "standards/oai-pmh/OAI-PMH.xsd")
    valid.assertValid(oai(visitor, "ListSets"))
    valid.assertValid(oai(visitor, "ListIdentifiers", metadataPrefix="oai_dc", set=BRAGA))


def test_a_set_comes_in_pages(braga, faro, visitor, monkeypatch):
    monkeypatch.setattr(verbs, "PAGE_SIZE", 1)
    for editor in (braga.editor, faro.editor, braga.editor):
        editor.create("Alguém")
    first = oai(visitor, "ListIdentifiers", metadataPrefix="oai_dc", set=BRAGA)
    token = first.findtext(".//{*}resumptionToken")
    second = oai(visitor, "ListIdentifiers", resumptionToken=token)
    assert second.findtext(".//{*}identifier") == "oai:fnaa:p:5"
    assert not second.findtext(".//{*}resumptionToken")


def test_a_record_that_is_given_away_is_deleted_in_the_set_it_left(braga, faro, admin, visitor):
    moved = braga.editor.create("Bento")
    assert headers(visitor, set=BRAGA) == {3: (False, [BRAGA])}
    admin.change(moved, maintainer=faro.identifier)
    assert headers(visitor, set=BRAGA) == {3: (True, [BRAGA])}
    for set_ in (FARO, "maintainer", ENTITIES):
        assert headers(visitor, set=set_)[3] == (False, [FARO])
    admin.change(moved, maintainer="")
    assert headers(visitor, set="maintainer") == {3: (True, [BRAGA, FARO])}
    admin.change(moved, maintainer=braga.identifier)
    assert headers(visitor, set=BRAGA) == {3: (False, [BRAGA])}
    assert headers(visitor, set="maintainer:fnaa:p:9") == headers(visitor, set="maintainer:x") == {}


def test_what_happens_in_private_is_not_told(braga, faro, admin, visitor):
    withdrawn, secret = braga.editor.create("Bento"), braga.editor.create("Segredo", public=False)
    admin.change(withdrawn, publicEntity=False)
    admin.change(withdrawn, maintainer=faro.identifier)
    admin.change(secret, maintainer=faro.identifier, publicEntity=True)
    assert headers(visitor, set=BRAGA) == {3: (True, [BRAGA])}
    assert headers(visitor, set=FARO) == {4: (False, [FARO])}


def test_records_change_sets_with_a_merge_and_its_undoing(braga, faro, admin, visitor):
    faro.editor.create("Filipa")
    admin.post(f"{ENTITIES}/{braga.identifier}/merge", {"duplicate": faro.identifier})
    assert headers(visitor, set=FARO) == {3: (True, [FARO])}
    assert headers(visitor, set=BRAGA) == {3: (False, [BRAGA])}
    admin.post(f"{ENTITIES}/{faro.identifier}/unmerge")
    assert headers(visitor, set=FARO) == {3: (False, [FARO])}
    assert headers(visitor, set=BRAGA) == {3: (True, [BRAGA])}
