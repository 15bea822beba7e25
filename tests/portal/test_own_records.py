"""The same pages save on an institution's own records, and propose on another's."""

import pytest

from tests.clients import ENTITIES, entries
from tests.portal.surfing import Surfer

SAVE, PROPOSE = "Save", "Submit as a proposal"
PROPOSED = "Your proposal will be reviewed"
BODY = {"entityType": "corporateBody"}


@pytest.fixture
def own(braga):
    return braga.editor.create("Mesa de Braga", internalNotes="Nota de Braga", **BODY)


@pytest.fixture
def theirs(faro):
    return faro.editor.create("Mesa de Faro", internalNotes="Nota de Faro", **BODY)


@pytest.fixture
def surfer(app, braga):
    return Surfer(app, "braga-editor")


def buttons(surfer):
    return [button.text for button in surfer.page.xpath("//main//button[not(@hidden)]")]


def test_an_own_record_is_saved_with_its_internal_notes(braga, surfer, own):
    assert "Nota de Braga" in surfer.open(f"/id/{own}").text
    assert SAVE in buttons(surfer.open(f"/id/{own}/edit"))
    assert "were saved" in surfer.submit({"internalNotes-0-value": "Outra nota"}).text
    assert braga.editor.read(own)["internalNotes"] == entries("Outra nota")
    assert "is back" in surfer.open(f"/id/{own}/history").submit().text
    assert "recycle bin" in surfer.open(f"/id/{own}/remove").submit().text
    assert "Revert" not in buttons(surfer.open(f"/id/{own}/history"))
    assert "was restored" in surfer.open("/admin/recycle-bin").submit(restore=own).text


def test_a_new_record_is_the_institution_s(surfer):
    surfer.open("/new/producingEntities?name=Nova").submit({"internalNotes-9000-value": "Rever"})
    assert all(t in surfer.text for t in ("was created", "Rever", "Maintained by Arquivo de Braga"))


def test_another_s_record_is_proposed_on_and_shows_no_notes(faro, surfer, own, theirs):
    faro.editor.change(theirs, places=entries("Faro"))
    merges = (f"{own}/merge?duplicate={theirs}", f"{theirs}/merge?duplicate={own}")
    for address in (theirs, f"{theirs}/history?to=1", *merges, f"{theirs}/edit"):
        assert "Nota de Faro" not in surfer.open(f"/id/{address}").response.text
        assert not {SAVE, "Revert"} & {*buttons(surfer)}
    assert PROPOSED in surfer.submit({"history-9000-value": "Texto"}).text
    assert PROPOSED in surfer.open(f"/id/{theirs}/remove").submit().text
    assert faro.editor.read(theirs)["revision"] == 2


def test_a_merge_is_saved_only_with_the_right_on_both(braga, surfer, own, theirs):
    assert buttons(surfer.open(f"/id/{own}/merge?duplicate={theirs}")) == [PROPOSE]
    assert "Maintainer Arquivo de Braga Arquivo de Faro Arquivo de Braga" in surfer.text
    assert "São a mesma" in surfer.submit(note="São a mesma").text
    assert PROPOSED in surfer.text
    twin = braga.editor.create("Meza de Braga", **BODY)
    assert buttons(surfer.open(f"/id/{own}/merge?duplicate={twin}")) == [SAVE, PROPOSE]
    assert "were merged" in surfer.submit().text
    assert "was undone" in surfer.open(f"/id/{own}/merge").submit().text


def test_an_institution_in_use_is_not_offered_for_merging(admin, braga, surfer, own):
    admin.change(braga.identifier, maintainer=braga.identifier)
    assert buttons(surfer.open(f"/id/{own}/merge?duplicate={braga.identifier}")) == [PROPOSE]


def test_a_relationship_is_saved_from_either_end(faro, surfer, own, theirs):
    third = faro.editor.create("Junta de Faro", **BODY)
    surfer.open(f"/id/{theirs}/relate?as=isSubordinateOf+domain")
    assert SAVE not in buttons(surfer)
    assert SAVE not in buttons(surfer.submit(other=third, find=""))
    assert SAVE in buttons(surfer.submit(other=own, find=""))
    assert "was saved" in surfer.submit().text
    surfer.open(surfer.page.xpath("//a[@class='tool']/@href")[0])
    assert buttons(surfer) == [SAVE, PROPOSE, "Remove"]

    surfer.open(f"/id/{theirs}/relate?as=isSubordinateOf+range")
    assert PROPOSED in surfer.submit({"attributes.description": "Por alvará"}, other=third).text
    assert "Por alvará" in surfer.text
    link = faro.editor.relate(third, "isSubordinateOf", theirs)["identifier"]
    assert buttons(surfer.open(f"/id/{third}/relate/{link}")) == [PROPOSE, "Propose a removal"]


def test_the_picker_offers_to_save_once_an_own_record_is_chosen(visit, own, theirs):
    page = visit("braga-editor")
    page.goto(f"/id/{theirs}/relate?as=isSubordinateOf+domain")
    page.fill("[name=other]", "Braga")
    page.check(".found label:has-text('Arquivo de Braga') input")
    assert page.is_hidden("text='Save'")
    page.check(".found label:has-text('Mesa de Braga') input")
    page.click("text='Save'")
    page.wait_for_selector("text=The relationship was saved.")


def test_a_record_removed_meanwhile_keeps_the_notes_typed(braga, surfer, own):
    surfer.open(f"/id/{own}/edit")
    braga.editor.delete(f"{ENTITIES}/{own}")
    assert "A minha" in surfer.submit({"internalNotes-0-value": "A minha"}, 410).response.text


def test_trees_show_the_institution_s_private_records_and_no_other_s(braga, faro, surfer):
    for archive, name in ((braga, "Licenciar"), (faro, "Fiscalizar")):
        archive.editor.create(name, "functions", public=False)
    text = surfer.open("/tree/functions").text
    assert ("Licenciar" in text, "Fiscalizar" in text) == (True, False)


def test_a_hidden_maintainer_is_not_named(app, admin, braga, own):
    visitor = Surfer(app).open(f"/id/{own}")
    assert visitor.page.xpath("//*[@id='maintainer']//a/@href") == [f"/id/{braga.identifier}"]
    admin.change(braga.identifier, publicEntity=False)
    assert "An institution whose record is not public" in visitor.open(f"/id/{own}").text
    assert "Arquivo de Braga" not in visitor.response.text


def test_the_history_names_both_institutions_of_a_transfer(admin, faro, surfer, own):
    admin.change(own, maintainer=faro.identifier)
    text = surfer.open(f"/id/{own}/history?to=2").text
    assert "Maintainer Revision 1Arquivo de Braga Revision 2Arquivo de Faro" in text
