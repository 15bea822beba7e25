"""What `fnaa harvest` says has happened."""

from tests.catalogues import answer


def test_a_failed_list_is_not_said_to_have_loaded_anything(source, catalogue, fnaa):
    catalogue.faults = {1: [answer(status=404)]}
    result = fnaa("harvest", "adx")
    assert (result.exit_code, "loaded stays" in result.output) == (1, False)


def test_proposals_are_said_to_wait(source, fnaa):
    source.change(mode="propose")
    assert "wait for a decision" in fnaa("harvest", "adx").output


def test_the_report_names_a_page_in_no_language(source, admin):
    items = admin.get(f"imports/{source.run()['import']}/items").json["records"]
    assert items[0]["file"] == "ListRecords-1"
