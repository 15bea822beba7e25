"""Years before the common era, from saving them to showing and exporting them."""

import pytest

from fnaa.formats.writers import FORMATS
from tests.clients import ENTITIES, record
from tests.imports import load
from tests.portal.surfing import Surfer
from tests.standards import SCHEMAS, assert_valid

LIVES = {
    "Anónimo": "-600 a.C.",
    "Platão": "c. 427-347 a.C.",
    "César": "100-44 a.C.",
    "Vitrúvio": "séc. I a.C.",
    "Augusto": "63 a.C.-14 d.C.",
    "Plínio": "23-79 d.C.",
}


@pytest.fixture
def ancients(editor):
    for name in sorted(LIVES):
        editor.create(name, entityType="person", datesOfExistence=LIVES[name])
    return editor


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ('date = "50 a.C."', ["Augusto", "César", "Vitrúvio"]),
        ("date = -0399", ["Platão"]),
        ('date < "100 a.C."', ["Anónimo", "Platão"]),
        ("date >= -0062", ["Augusto", "Plínio"]),
        ('date within "-0499 -0043"', ["César", "Platão"]),
        ('date within "70 a.C. – 20 d.C."', ["Augusto"]),
        ('date encloses "1 a.C."', ["Augusto", "Vitrúvio"]),
        ('date = "2000 a.C."', ["Anónimo"]),
    ],
)
def test_they_are_searched(ancients, query, names):
    assert ancients.names(query, sortBy="name") == names


def test_they_sort_and_fall_into_centuries(ancients):
    assert ancients.names(sortBy="date name") == [*LIVES]
    facets = ancients.get("records", facets=True).json["facets"]["century"]
    counts = [(facet["value"], facet["count"]) for facet in facets]
    assert counts == [("-6", 1), ("-5", 1), ("-4", 1), ("-1", 3), ("1", 2)]
    assert ancients.names(century="-1", sortBy="name") == ["Augusto", "César", "Vitrúvio"]


def test_given_ends_are_read_and_checked(editor):
    dates = [{"value": "vida", "from": "-0099-07", "to": "-0043-03-15"}]
    [entry] = editor.read(editor.create("César", datesOfExistence=dates))["datesOfExistence"]
    assert (entry["earliest"], entry["latest"]) == ("-0099-07-01", "-0043-03-15")
    reversed_ = [{"value": "vida", "from": "-0043", "to": "-0099"}]
    editor.post(ENTITIES, record("César", datesOfExistence=reversed_), 422)


def test_the_portal_shows_them_in_the_reader_s_language(app, ancients):
    assert "V a.C. (500–401)" in Surfer(app, None, "pt-PT").open("/search?q=platao").text
    reply = ancients.get(
        "/dates", value="15 de Março de 44 a.C.", headers={"Accept-Language": "en"}
    )
    assert reply.json == "15 March 44 BC"
    ancients.relate("fnaa:p:2", "isSuccessorOf", "fnaa:p:3", dates="44 a.C.")
    page = ancients.get("/id/fnaa:p:2", headers={"Accept": "text/html"}).text
    assert "100-44 a.C." in page.partition('class="timeline"')[2]


def test_they_roll_up_and_are_held_to_their_parent(app, registry, editor):
    def unit(code, dates, parts=""):
        did = f"<unitid>{code}</unitid><unittitle>{code}</unittitle><unitdate>{dates}</unitdate>"
        return f"<did>{did}</did>{parts}"

    late = f"<c>{unit('C', '40 a.C.')}</c><c>{unit('D', '250 a.C.')}</c>"
    parts = f"<dsc><c>{unit('A', '300-200 a.C.', late)}</c><c>{unit('B', 'séc. I a.C.')}</c></dsc>"
    header = "<eadheader><eadid>F</eadid></eadheader>"
    load(registry, f"<ead>{header}<archdesc>{unit('F', '', parts)}</archdesc></ead>")
    assert "300 a.C. – 1 a.C." in Surfer(app, None, "pt-PT").open("/id/fnaa:e:1").text
    for number, is_outside in ((3, True), (4, False)):
        warnings = editor.get(f"externalResources/fnaa:e:{number}/quality").json["warnings"]
        assert any(warning["code"] == "datesOutsideParent" for warning in warnings) == is_outside


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_writes_them(ancients, shared, name):
    for number in range(1, len(LIVES) + 1):
        reply = ancients.get(f"/id/fnaa:p:{number}", None, format=name)
        assert reply.status_code in (200, 400, 406)
        if reply.status_code == 200 and name in SCHEMAS:
            assert_valid(shared, name, reply.data)
