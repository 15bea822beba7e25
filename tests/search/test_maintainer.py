"""Finding records by the institution that maintains them."""

import pytest
from lxml import html

from tests.clients import ENTITIES, record, xml


@pytest.fixture
def held(braga, faro):
    braga.editor.create("Bento")
    braga.editor.create("Segredo", public=False)
    braga.editor.create("Batizar", "functions")
    faro.editor.create("Filipa")


def test_the_index_takes_every_relation_on_values(held, visitor):
    unmaintained = ["Arquivo de Braga", "Arquivo de Faro"]
    for query, expected in {
        'maintainer = "fnaa:p:1"': ["Batizar", "Bento"],
        "maintainer=fnaa:p:2": ["Filipa"],
        "fnaa.maintainer == FNAA:P:2": ["Filipa"],
        "maintainer <> fnaa:p:1": [*unmaintained, "Filipa"],
        'maintainer any "fnaa:p:1 fnaa:p:2"': ["Batizar", "Bento", "Filipa"],
        "maintainer = * not kind = functions": ["Bento", "Filipa"],
        "maintainer = none": unmaintained,
        "maintainer = fnaa:p:99": [],
        'maintainer = "\' OR 1"': [],
    }.items():
        assert visitor.names(query) == expected, query
    assert "maintainer" in [node.text for node in xml(visitor.get("search")).iter("{*}name")]


def test_private_records_are_found_by_their_own_institution_alone(held, braga, faro):
    asked = {"query": "maintainer = fnaa:p:1", "kind": ENTITIES, "x-include": "private"}
    assert braga.editor.names(**asked) == ["Bento", "Segredo"]
    assert faro.editor.names(**asked) == ["Bento"]


def test_a_merged_institution_is_found_by_its_former_identifier(held, admin, visitor):
    admin.post(f"{ENTITIES}/fnaa:p:1/merge", {"duplicate": "fnaa:p:2"})
    assert visitor.names("maintainer = fnaa:p:2", ENTITIES) == ["Bento", "Filipa"]
    admin.post(f"{ENTITIES}/fnaa:p:2/unmerge")
    assert visitor.names("maintainer = fnaa:p:2", ENTITIES) == ["Filipa"]


def test_the_facet_counts_what_the_caller_sees(held, braga, visitor):
    def counts(client, **asked):
        found = client.get("records", facets=True, **asked).json["facets"].get("maintainer")
        return found and [(one["value"], one["count"]) for one in found]

    assert counts(visitor) == [("fnaa:p:1", 2), ("fnaa:p:2", 1)]
    assert counts(braga.editor, **{"x-include": "private"}) == [("fnaa:p:1", 3), ("fnaa:p:2", 1)]
    assert counts(visitor, maintainer="fnaa:p:2") == [("fnaa:p:2", 1)]
    assert counts(visitor, maintainer="none") is None


def test_the_portal_names_the_institutions_that_may_be_seen(held, admin, visitor):
    admin.change("fnaa:p:2", publicEntity=False)
    for number in range(8, 0, -1):
        admin.post(ENTITIES, record("Alguém") | {"maintainer": admin.create(f"Casa {number}")})
    page = html.fromstring(visitor.get("/search").text)
    shown, folded = (
        page.xpath(f"//aside/{path}/li/a[contains(@href, 'maintainer=')]/text()")
        for path in ("ul", "details/ul")
    )
    assert shown[:2] == ["Arquivo de Braga", "fnaa:p:2"]
    assert folded == ["Casa 1", "Casa 2"]
    narrowed = visitor.get("/search", maintainer="fnaa:p:2").text
    assert "Filipa" in narrowed
    assert "Bento" not in narrowed
    assert "Arquivo de Faro" not in narrowed
