"""A unit's full reference code: in, found, and out again."""

from urllib.parse import urlencode

import pytest

from fnaa.formats import readers
from tests.holdings import ead, unit
from tests.imports import load, results, source
from tests.portal.surfing import Surfer

UNITS = "externalResources"


def coded(title, code, *parts, attributes=""):
    return unit(title, *parts, more=f"<unitid {attributes}>{code}</unitid>")


def fonds(code, *parts, attributes='countrycode="pt" repositorycode="adx"', **top):
    return ead("Câmara", *parts, more=f"<unitid {attributes}>{code}</unitid>", **top)


def codes(text):
    return [
        next((e["value"] for e in identifiers if e["type"] == "referenceCode"), "")
        for record in readers.read(source(text))
        for identifiers in [record.document["otherIdentifiers"]]
    ]


TOWN = fonds(
    "CM",
    coded("Atas", "001", coded("Livro B", "002"), unit("Avulsos", coded("Folha", "7"))),
    coded("Águas", "002", coded("Livro A", "001")),
    coded("Visitas", "L", coded("Auto", "1")),
)


def test_own_parts_are_joined_from_the_country_down():
    tails = ["", "/001", "/001/002", None, "/001/7", "/002", "/002/001", "/L", "/L/1"]
    assert codes(TOWN) == ["" if tail is None else f"PT/ADX/CM{tail}" for tail in tails]
    assert [*readers.read(source(TOWN))][1].document["otherIdentifiers"] == [
        {"value": "PT/ADX/CM/001", "type": "referenceCode"},
        {"value": "001", "type": "unitId"},
    ]


def test_a_whole_code_is_not_doubled():
    text = fonds("PT/ADX/CM", coded("Atas", "PT/ADX/CM/001", coded("Livro", "CM/001/2")))
    assert codes(text) == ["PT/ADX/CM", "PT/ADX/CM/001", "PT/ADX/CM/001/2"]


def test_the_header_names_the_repository_where_the_unit_does_not():
    uri = coded("Letters", "/repositories/2/archival_objects/9", attributes='type="aspace_uri"')
    text = fonds("MS 12", uri, coded("Diaries", "II"), attributes="")
    text = text.replace("<eadid>", '<eadid countrycode="US" mainagencycode="US-XyZ">')
    assert codes(text) == ["US/XyZ/MS 12", "", "US/XyZ/MS 12/II"]


def test_a_series_by_itself_has_its_code_from_the_eadid():
    text = fonds("001", coded("Livro", "2"), eadid="PT/ADX/CM/001")
    assert codes(text) == ["PT/ADX/CM/001", "PT/ADX/CM/001/2"]


def test_shelf_ranges_and_folios_are_no_path():
    act = coded("Acte", "9 v°-39 r°", attributes='type="pieces"')
    box = coded("Minutes", "MC/ET/XX/124", act, attributes='type="cote-de-consultation"')
    text = fonds("MC/ET/XX/124 - MC/ET/XX/137", box, attributes='type="identifiant"')
    assert codes(text) == ["", "MC/ET/XX/124", ""]
    text = fonds("3 E", coded("Étude", "3 E 1-50", coded("An II", "3 E 12")), attributes="")
    assert codes(text) == ["3 E", "3 E 1-50", "3 E 12"]


def test_an_internal_identifier_is_in_no_code():
    text = fonds("CM", coded("Atas", "x01", coded("Livro", "2"), attributes='audience="internal"'))
    assert codes(text) == ["PT/ADX/CM", "", "PT/ADX/CM/2"]


def test_units_keep_the_identifiers_that_the_first_release_gave_them():
    undated = '<c><did><unitdate certainty="approximate">1911</unitdate></did></c>'
    texts = (fonds("CM", coded("Atas", "001"), undated, eadid=""), ead("F", undated, eadid=""))
    assert [r.identifier for text in texts for r in readers.read(source(text))] == [
        "CM",
        "CM#11e7d6f372622e5275f7",
        "CM#77530a04e0929630e41e",
        "d66046e079c5a31793a9",
        "d66046e079c5a31793a9#7877b3e16af58306212a",
    ]


@pytest.mark.parametrize("private", [False, True])
def test_codes_survive_a_round_trip(registry, editor, private):
    load(registry, TOWN, private=private)
    assert codes(exported := editor.get(f"{UNITS}/fnaa:e:1", format="ead").text) == codes(TOWN)
    assert set(results(load(registry, TOWN, private=private))) == {"unchanged"}
    assert codes(editor.get(f"{UNITS}/fnaa:e:2", format="ead").text) == codes(exported)[1:5]


@pytest.mark.parametrize(
    ("typed", "title"),
    [
        ("PT/ADX/CM", "Câmara"),
        ("pt adx cm", "Câmara"),
        ("PT/ADX/CM/001", "Atas"),
        ("PT-ADX-CM-001-002", "Livro B"),
        (" pt/adx/cm/002/001/ ", "Livro A"),
        ("PT/ADX/CM/L", "Visitas"),
        ("PT-ADX-CM-L", "Visitas"),
    ],
)
def test_a_unit_is_found_first_by_its_code(app, registry, visitor, typed, title):
    load(registry, TOWN)
    assert visitor.names(q=typed)[0] == title
    assert visitor.names(f'"{typed}"')[0] == title
    assert visitor.names(f'referenceCode = "{typed}"') == [title]
    page = Surfer(app).open(f"/search?{urlencode({'q': typed})}").page
    assert page.xpath("//main//a[contains(@href, '/id/')]")[0].text_content().strip() == title


def test_a_mask_finds_what_is_below(registry, visitor):
    load(registry, TOWN)
    assert visitor.names('referenceCode = "PT/ADX/CM/001/*"') == ["Folha", "Livro B"]
