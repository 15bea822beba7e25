"""Changing maintainers in a browser."""

from playwright.sync_api import expect


def choose(page, name):
    page.get_by_label("Name of the institution").fill(name)
    page.get_by_role("button", name="Find").click()


def test_an_administrator_gives_a_searchs_results_away(braga, faro, admin, visit):
    given = [braga.editor.create("Mesa"), braga.editor.create("Mesa velha", public=False)]
    kept = admin.create("Mesa alheia")
    page = visit("admin")
    page.goto("/search?q=mesa")
    page.get_by_role("link", name="Arquivo de Braga").click()
    page.get_by_role("link", name="Change the maintainer").click()
    expect(page.get_by_role("heading", name="2 records")).to_be_visible()
    choose(page, "faro")
    given.append(braga.editor.create("Mesa nova"))
    page.get_by_role("button", name="Change the maintainer").click()
    expect(page.get_by_role("alert")).to_contain_text("another number of records")
    page.get_by_role("button", name="Change the maintainer").click()
    expect(page.get_by_text("Records given another maintainer: 3.")).to_be_visible()
    assert {admin.read(one)["maintainer"] for one in given} == {faro.identifier}
    assert "maintainer" not in admin.read(kept)


def test_one_record_is_left_with_no_maintainer(braga, admin, visit):
    own = braga.editor.create("Mesa")
    other = braga.editor.create("Coro", otherIdentifiers=[{"value": own}])
    page = visit("admin")
    page.goto(f"/maintainers/change?record={own}")
    page.get_by_label("No maintainer").check()
    page.get_by_role("button", name="Change the maintainer").click()
    expect(page.get_by_role("heading", name="Mesa", level=1)).to_be_visible()
    assert [admin.read(one).get("maintainer") for one in (own, other)] == [None, braga.identifier]
