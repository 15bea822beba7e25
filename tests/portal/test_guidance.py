"""Pages say what is waiting, and what will happen, in the reader's words."""

from datetime import timedelta

from fnaa.portal import waiting
from tests.clients import Client
from tests.databases import PASSWORD
from tests.imports import eac
from tests.oai_replies import under
from tests.portal.surfing import Surfer
from tests.registry.test_harvested import Harvester


def awaiting(surfer):
    return [link.text for link in surfer.open("/").page.xpath("//*[@id='waiting']/p/a")]


def test_the_home_page_counts_only_what_awaits_its_reader(app, admin, braga, faro):
    admin.post("users", {"name": "nova", "password": PASSWORD}, 201)
    Client(app, "nova").post("accessRequests", {"institution": braga.identifier}, 201)
    own = braga.editor.create("Mesa")
    Surfer(app, "faro-editor").open(f"/id/{own}/remove").submit()
    assert awaiting(Surfer(app, "braga-manager")) == [
        "Access requests awaiting a decision: 1",
        "Proposals awaiting a decision: 1",
        "Unread news: 1",
    ]
    for other in (None, "braga-editor", "faro-manager", "faro-editor"):
        assert not Surfer(app, other).open("/").page.xpath("//*[@id='waiting']"), other


def test_an_answer_leads_back_to_the_record_without_mail(app, admin, braga, monkeypatch):
    admin.post("users", {"name": "nova", "password": PASSWORD}, 201)
    form = f"/id/{braga.editor.create('Mesa')}/edit"
    nova = Surfer(app, "nova").open(f"/join?next={form}&q=braga")
    nova.submit(institution=braga.identifier)
    assert "Awaiting a decision" in nova.open("/").text
    Surfer(app, "braga-manager").open("/admin/access-requests").submit(accept="")
    assert form in nova.open("/").page.xpath("//*[@id='waiting']//@href")
    monkeypatch.setattr(waiting, "_ANSWER_SHOWN_FOR", timedelta())
    assert "Request accepted" not in nova.open("/").text


def test_groups_are_named_in_words(app, admin, braga):
    manager = Surfer(app, "braga-manager", "pt")
    people = ("/admin/users", "/admin/users/braga-editor", f"/id/{braga.identifier}/institution")
    for address in ("/account", *people):
        assert "Gestores da instituição" in manager.open(address).text, address
        assert "institution" not in manager.text, address
    admin.post("groups", {"name": "paleografos"}, 201)
    assert "paleografos" in Surfer(app, "admin", "pt").open("/admin/users/braga-editor").text


def test_a_source_takes_a_whole_name_and_warns_of_part_of_one(app, admin, braga, faro):
    source = {"name": "adb", "url": "http://127.0.0.1/oai", "metadataPrefix": "oai_dc"}
    surfer = Surfer(app, "admin").open("/admin/harvests/edit")
    surfer.submit(source, interval="", institution="Arquivo")
    assert "Nothing is saved yet" in surfer.page.xpath("string(//*[@class='notice warn'])")
    assert "were saved" in surfer.submit(institution="arquivo de braga").text
    assert "Arquivo de Braga" in surfer.text


def test_what_can_only_be_proposed_says_so(app, braga, faro):
    record = f"/id/{braga.editor.create('Mesa')}"
    said = {"": "Propose a merge", "/edit": "Another institution", "/remove": "stays until"}
    own, other = Surfer(app, "braga-editor"), Surfer(app, "faro-editor")
    for page, text in said.items():
        assert text in other.open(record + page).text
        assert text not in own.open(record + page).text


def test_an_institution_s_own_people_can_only_propose_its_removal(app, admin, braga):
    admin.change(braga.identifier, maintainer=braga.identifier)
    editor = Surfer(app, "braga-editor")
    assert "Propose a removal" in editor.open(f"/id/{braga.identifier}").text
    assert editor.open(f"/id/{braga.identifier}/remove").submit().address == "/proposals/1"


def test_a_harvest_s_proposal_leads_to_its_report_only_who_may_read_it(app, registry, braga, faro):
    name = "Mesa da Consciência e Ordens"
    faro.editor.create(name)
    Harvester(registry, braga)(under("oai:x:1", eac("1", name)))
    assert "Part of a batch" in Surfer(app, "admin").open("/proposals/1").text
    assert "Part of a batch" not in Surfer(app, "faro-manager").open("/proposals/1").text


def test_a_comparison_names_an_entry_s_type_in_words(app, braga):
    one, other = braga.editor.create("Mesa"), braga.editor.create("Meza")
    surfer = Surfer(app, "braga-editor", "pt").open(f"/id/{one}/merge?duplicate={other}")
    assert "[Tipo: registo fundido]" in surfer.text
