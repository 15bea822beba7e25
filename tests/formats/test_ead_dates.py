"""Doubt, and years before the common era, into EAD and out of it."""

import pytest
from lxml import etree

from tests.holdings import ead
from tests.imports import load
from tests.standards import assert_valid

UNIT = "externalResources/fnaa:e:1"


def structured(inside):
    return f"<unitdatestructured>{inside}</unitdatestructured>"


DATES = [
    ('<unitdate certainty="approximate">1911</unitdate>', "c. 1911", "1911", "approximate"),
    (
        '<unitdate certainty="circa" normal="1911">ca. 1911</unitdate>',
        "ca. 1911",
        "1911",
        "approximate",
    ),
    ('<unitdate certainty="questionable" normal="1850"/>', "1850?", "1850", "uncertain"),
    ('<unitdate certainty="exact">1850</unitdate>', "1850", "1850", None),
    ('<unitdate normal="1911~/1920"/>', "c. 1911 – 1920", "1911/1920", "approximate"),
    (
        '<unitdate datechar="criacaoinicial" certainty="yes">1700-00-00</unitdate>'
        '<unitdate datechar="criacaoofinal" certainty="no">1750-00-00</unitdate>',
        *("1700 – c. 1750", "1700/1750", "approximate"),
    ),
    (
        structured('<datesingle notbefore="1900" notafter="1910">início do reinado</datesingle>'),
        *("início do reinado", "1900/1910", None),
    ),
    ('<unitdate normal="-0043">idos de César</unitdate>', "idos de César", "-0043", None),
    ('<unitdate normal="-0099/0050"/>', "100 BC – 0050", "-0099/0050", None),
    ('<unitdate era="bce" normal="0044">44</unitdate>', "44 BC", "-0043", None),
    ("<unitdate>c. 44 a.C.</unitdate>", "c. 44 a.C.", "-0043", "approximate"),
    ("<unitdate>1 BC</unitdate>", "1 BC", None, None),
    ("<unitdate>3500 BC</unitdate>", "3500 BC", None, None),
    (
        structured(
            '<daterange><fromdate standarddate="-0299"/><todate standarddate="-0199"/></daterange>'
        ),
        *("300 BC – 200 BC", "-0299/-0199", None),
    ),
]


@pytest.mark.parametrize(("given", "text", "normal", "certainty"), DATES)
def test_in_out_and_in_again(registry, visitor, given, text, normal, certainty):
    assert load(registry, ead("F", more=given))[0].warnings == []
    [date] = visitor.get(UNIT).json["dates"]
    exported = visitor.get(UNIT, format="ead").data
    written = etree.fromstring(exported).find(".//{*}unitdate")
    assert (written.text, written.get("normal"), written.get("certainty")) == (
        text,
        normal,
        certainty,
    )
    assert (written.get("era") == "bce") == (date["latest"] < "0001")
    load(registry, ead("G", eadid="G", more=etree.tostring(written).decode()))
    [again] = visitor.get("externalResources/fnaa:e:2").json["dates"]
    assert all(again[name] == date[name] for name in ("value", "earliest", "latest"))


def test_they_are_all_valid(shared, registry, visitor):
    load(registry, ead("F", *(f"<c><did>{given}</did></c>" for given, *_ in DATES)))
    assert_valid(shared, "ead", visitor.get(UNIT, format="ead").data)


def test_atom_s_open_date_stays_open(registry, visitor):
    load(registry, ead("F", more='<unitdate normal="1968">1968 - ?</unitdate>'))
    [date] = visitor.get(UNIT).json["dates"]
    assert (date["earliest"], date.get("latest")) == ("1968-01-01", None)


def test_a_certainty_that_is_not_understood_is_reported(registry):
    [outcome] = load(registry, ead("F", more='<unitdate certainty="B2">1850</unitdate>'))
    assert outcome.warnings == ["Not mapped: unitdate/@certainty"]
