"""The replies of a harvest, run as an import."""

import io

import pytest

from fnaa.formats.reading import Source
from fnaa.model.identifiers import key_of
from fnaa.registry.importing import harvested
from tests.clients import entries
from tests.imports import eac, relation
from tests.oai_replies import dc, deleted, reply, under

UNITS = "externalResources"
ONE, TWO = "oai:arquivo.example:1", "oai:arquivo.example:2"
AID = under(
    ONE,
    '<ead xmlns="urn:isbn:1-931666-22-9"><eadheader><eadid>F1</eadid></eadheader>'
    '<archdesc level="fonds"><did><unittitle>Fundo</unittitle></did><dsc>'
    '<c id="a" level="series"><did><unittitle>Atas</unittitle></did></c>'
    '<c id="b" level="series"><did><unittitle>Contas</unittitle></did></c>'
    "</dsc></archdesc></ead>",
)


class Harvester:
    def __init__(self, registry, archive, mode="load", id_=1):
        self.database = registry.database
        self.source = harvested.HarvestedSource(id_, "Catálogo", key_of(archive.identifier), mode)

    def begin(self):
        with self.database.writing() as connection:
            self.number = harvested.begin(connection, self.source)

    def outcomes(self, *pages):
        replies = [Source("page", lambda page=page: io.BytesIO(page.encode())) for page in pages]
        return harvested.load(self.database, self.source, self.number, replies)

    def pages(self, *pages):
        self.begin()
        self.last = [*self.outcomes(*pages)]
        return [outcome.result for outcome in self.last]

    def __call__(self, *records):
        return self.pages(reply(*records))


@pytest.fixture
def harvest(registry, braga):
    return Harvester(registry, braga)


def waiting(client):
    found = client.get("proposals", state="submitted").json["records"]
    return [(one["action"], one["title"]) for one in reversed(found)]


def test_a_run_is_an_import_with_a_report_and_an_undo(harvest, braga, admin):
    assert harvest(dc(ONE, "Foral"), under(TWO, "<what/>")) == ["created", "refused"]
    assert admin.read(harvest.last[0].identifier)["maintainer"] == braga.identifier
    job = admin.get("imports/1").json
    assert (job["state"], job["author"], job["counts"]["refused"]) == ("loaded", "Catálogo", 1)
    assert len(admin.get("imports/1/items").json["records"]) == 2
    braga.manager.get("imports/1", 404)
    admin.post("imports/1/undo")
    assert admin.names(kind=UNITS) == []


def test_it_goes_on_after_a_crash(harvest, registry, admin):
    harvest.begin()
    first, second = reply(dc(ONE, "Foral")), reply(dc(TWO, "Tombo"))
    next(outcomes := harvest.outcomes(first))
    outcomes.close()
    registry.uploads.worker.work()
    assert admin.get("imports/1").json["state"] == "running"
    assert [outcome.result for outcome in harvest.outcomes(first, second)] == ["created"] * 2
    assert len(admin.get("imports/1/items").json["records"]) == 2


def test_it_changes_no_other_institutions_record(registry, harvest, faro, admin):
    harvest(under(ONE, eac("1", "Mesa")), dc(TWO, "Foral"))
    other = Harvester(registry, faro, id_=2)
    assert other(under(ONE, eac("1", "Junta")), dc(TWO, "Mapa")) == ["refused", "created"]
    assert other(deleted(ONE), deleted(TWO)) == ["skipped", "updated"]
    assert admin.names("Mesa or Junta or Foral or Mapa") == ["Foral", "Mesa"]


def test_a_deleted_finding_aid_goes_with_its_units_and_returns(harvest, admin):
    harvest(AID)
    assert (harvest(deleted(ONE)), admin.names(kind=UNITS)) == (["updated"] * 3, [])
    assert harvest(deleted(ONE)) == ["unchanged"] * 3
    assert harvest(AID) == ["updated"] * 3
    assert len(admin.get("relationships").json["records"]) == 2
    harvest(deleted(ONE))
    admin.post(f"imports/{harvest.number}/undo")
    assert admin.names(kind=UNITS) == ["Atas", "Contas", "Fundo"]


def test_a_header_stands_in_for_a_missing_identifier_or_a_changed_agency(harvest):
    harvest(under(ONE, eac("", "Mesa")), under(TWO, eac("2", "Junta")))
    again = under(ONE, eac("", "Casa")), under(TWO, eac("2", "Junta", agency="Arquivo Novo"))
    assert harvest(*again) == ["updated"] * 2


def test_the_last_word_on_a_header_counts(harvest, admin):
    harvest(deleted(ONE), dc(ONE, "Foral"), dc(TWO, "Tombo"), deleted(TWO))
    assert admin.names(kind=UNITS) == ["Foral"]


def test_an_edited_unit_keeps_its_whole_until_someone_decides(harvest, braga, admin):
    harvest(AID)
    braga.editor.change(harvest.last[1].identifier, UNITS, description=entries("Nova."))
    for _ in range(2):
        harvest(deleted(ONE))
        assert waiting(braga.manager) == [("remove", "Atas"), ("remove", "Fundo")]
    assert admin.names(kind=UNITS) == ["Atas", "Fundo"]
    harvest(AID)
    assert (waiting(admin), len(admin.names(kind=UNITS))) == ([], 3)


def test_only_links_made_here_keep_a_record(harvest, braga, faro, admin):
    harvest(
        under(ONE, eac("1", "Mesa")),
        under(TWO, eac("2", "Junta")),
        under("oai:x:3", eac("3", "Casa", relations=relation("associative", "1", "Mesa"))),
    )
    faro.editor.relate(faro.editor.create("Cabido"), "isSuccessorOf", harvest.last[1].identifier)
    harvest(deleted(ONE), deleted(TWO))
    assert (admin.names("Mesa or Junta"), waiting(admin)) == (["Junta"], [("remove", "Junta")])
    assert braga.manager.get("proposals/1").json["author"] == "Catálogo"
    braga.manager.post("proposals/1/reject", {"note": "Fica."})
    harvest(deleted(TWO))
    assert waiting(admin) == []
    harvest(under(TWO, eac("2", "Junta")))
    harvest(deleted(TWO))
    braga.manager.post("proposals/2/accept", {})
    assert harvest(under(TWO, eac("2", "Junta"))) == ["updated"]
    assert admin.names("Junta") == ["Junta"]


def test_proposing_leaves_one_proposal_for_each_record(registry, braga, admin):
    harvest = Harvester(registry, braga, "propose")
    for title in ("Foral", "Foral", "Foral novo"):
        harvest(dc(ONE, title), dc(TWO, "Tombo"))
    assert waiting(braga.manager) == [("create", "Tombo"), ("create", "Foral novo")]
    harvest(deleted(TWO))
    braga.manager.post("imports/3/accept")
    [stored] = admin.get(UNITS).json["records"]
    assert (stored["maintainer"], waiting(admin)) == (braga.identifier, [])
    assert harvest(dc(ONE, "Foral novo")) == ["unchanged"]
    for _ in range(2):
        harvest(deleted(ONE))
    assert (waiting(admin), admin.names(kind=UNITS)) == ([("remove", "Foral novo")], ["Foral novo"])
    braga.manager.post("imports/6/accept")
    assert admin.names(kind=UNITS) == []
    harvest(dc(ONE, "Foral velho"))
    assert (waiting(admin), admin.names(kind=UNITS)) == (
        [("update", "Foral velho")],
        ["Foral novo"],
    )


@pytest.mark.parametrize("mode", ["load", "propose"])
def test_a_merge_is_proposed_once_with_a_record_that_is_seen(registry, braga, faro, admin, mode):
    harvest, name = Harvester(registry, braga, mode), "Mesa da Consciência e Ordens"
    older = faro.editor.create(name)
    faro.editor.create("Junta do Comércio", public=False)
    records = (under(ONE, eac("1", name)), under(TWO, eac("2", "Junta do Comércio")))
    harvest(*records)
    if mode == "propose":
        braga.manager.post("imports/1/accept")
    assert harvest(*records) == ["unchanged"] * 2
    assert waiting(admin) == [("merge", f"{name} → {name}")]
    [proposal] = admin.get("proposals", state="submitted").json["records"]
    admin.post(f"proposals/{proposal['id']}/accept", {})
    revision = admin.read(older)["revision"]
    harvest(under(ONE, eac("1", name, description="<biogHist><p>Nova.</p></biogHist>")))
    assert (waiting(faro.manager)[0][0], admin.read(older)["revision"]) == ("update", revision)
    assert harvest(deleted(ONE)) == ["unchanged"]
    assert (waiting(admin), admin.read(older)["revision"]) == ([], revision)


def test_catalogues_converge_on_the_oldest_record(registry, braga, faro, admin):
    for id_, archive in enumerate((braga, faro, braga), 1):
        Harvester(registry, archive, id_=id_)(
            under(f"oai:x:{id_}", eac("1", "Mesa da Consciência e Ordens", agency=f"PT-{id_}"))
        )
    assert len(admin.get("proposals", record="fnaa:p:3").json["records"]) == 2


def test_a_short_title_is_the_same_only_by_an_identifier(registry, harvest, faro, admin):
    harvest(dc(ONE, "Atas"), dc(TWO, "Foral", identifier="PT/ADB/CM/0001"))
    Harvester(registry, faro, id_=2)(dc(ONE, "Atas"), dc(TWO, "Carta", identifier="PT/ADB/CM/0001"))
    assert waiting(admin) == [("merge", "Carta → Foral")]


def test_a_source_outlives_a_merge_of_its_institution(harvest, braga, faro, admin):
    harvest(dc(ONE, "Foral"))
    admin.post(f"producingEntities/{faro.identifier}/merge", {"duplicate": braga.identifier})
    assert harvest(dc(ONE, "Tombo"), dc(TWO, "Mapa")) == ["updated", "created"]
    assert {one["maintainer"] for one in admin.get(UNITS).json["records"]} == {faro.identifier}
