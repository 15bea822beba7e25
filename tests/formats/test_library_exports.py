"""MARC 21 and UNIMARC, out and back."""

import io

import pymarc
import pytest
from hypothesis import assume, given, settings
from lxml import etree

from fnaa.errors import Malformed
from fnaa.formats.writers import FORMATS
from fnaa.formats.writing import Description, Link, Site
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.validation import validate
from tests import strategies
from tests.formats.library_records import bounds, checked, in_xml, read
from tests.imports import load

ALL = ["marc", "marcxml", "unimarc", "unimarcxml"]
STAMPS = dict.fromkeys(("created", "modified"), "2026-01-02T03:04:05.000000Z")


def described(name, type_, links=(), **elements):
    body = {"authorizedFormsOfName": name, **elements}
    body = {key: [{"value": v}] if isinstance(v, str) else v for key, v in body.items()}
    document = validate(PRODUCING_ENTITIES, {"entityType": type_, "publicEntity": True} | body)
    served = {"authorityRecordIdentifier": "fnaa:p:1", **STAMPS} | document
    return Description(PRODUCING_ENTITIES, served, Site("Registo", "https://example.org"), [*links])


def lines_of(text, *tags):
    return [
        f"{field.get('tag')} {(field.get('ind1') + field.get('ind2')).replace(' ', '#')} "
        + "".join(f"${inner.get('code')}{inner.text}" for inner in field)
        for field in etree.fromstring(text).iter("{*}datafield")
        if field.get("tag").startswith(tags)
    ]


def lines(format_name, description, *tags):
    return lines_of(FORMATS[format_name].write(description), *tags)


def back(format_name, description):
    [found] = read(FORMATS[format_name].write(description))
    assert (found.format, found.identifier, found.warnings) == (format_name, "fnaa:p:1", [])
    return found


# fmt: off
HEADINGS = [
    ("Sá, Ana, 1900-1950", "person",
     "100 1# $aSá, Ana,$d1900-1950", "200 #1 $aSá,$bAna,$f1900-1950"),
    ("João V, Rei, 1689-1750", "person",
     "100 0# $aJoão$bV,$cRei,$d1689-1750", "200 #0 $aJoão$dV,$cRei,$f1689-1750"),
    ("Sá, A. (Ana)", "person", "100 1# $aSá, A.$q(Ana)", "200 #1 $aSá,$bA.$g(Ana)"),
    ("Sá, família", "family", "100 3# $aSá, família", "220 ## $aSá, família"),
    ("Portugal. Exército. Arquivo", "corporateBody",
     "110 1# $aPortugal.$bExército.$bArquivo", "210 01 $aPortugal.$bExército.$bArquivo"),
    ("Igreja de S. Roque (Lisboa). Coro", "corporateBody",
     "110 2# $aIgreja de S. Roque (Lisboa).$bCoro", "210 02 $aIgreja de S. Roque$c(Lisboa).$bCoro"),
    ("Colóquio (2 : 1990 : Faro)", "corporateBody",
     "111 2# $aColóquio$n(2 :$d1990 :$cFaro)", "210 12 $aColóquio$d(2 :$f1990 :$eFaro)"),
    ("Mesa", None, "110 2# $aMesa", "210 || $aMesa"),
]
# fmt: on


@pytest.mark.parametrize(("name", "type_", "marc_21", "unimarc"), HEADINGS)
def test_a_name_goes_in_its_subfields_and_comes_back(name, type_, marc_21, unimarc):
    description = described(name, type_)
    assert lines("marcxml", description, "1") == [marc_21]
    assert lines("unimarcxml", description, "2") == [unimarc]
    for format_name in ALL:
        found = back(format_name, description).document
        assert (found["authorizedFormsOfName"], found["entityType"]) == ([{"value": name}], type_)


@pytest.mark.parametrize("format_name", ALL)
@pytest.mark.parametrize(
    ("value", "filed", "type_"),
    [
        ("O Século. Redacção", "Século. Redacção", "corporateBody"),
        ("L'Avenir", "Avenir", "corporateBody"),
        ("Sá, Rui de, 1500-1560", "Sá, Rui, 1500-1560", "person"),
    ],
)
def test_non_sorting_words_are_written_back(format_name, value, filed, type_):
    name = [{"value": value, "filesAs": filed}]
    description = described(name, type_)
    assert "\x98" in FORMATS[format_name].write(description)
    assert back(format_name, description).document["authorizedFormsOfName"] == name


@pytest.mark.parametrize(
    ("text", "type_", "marc_21", "unimarc"),
    [
        (
            "1888-06-13 – 1935-11-30",
            "person",
            "$f1888-06-13$g1935-11-30",
            "$a 18880613 $b 19351130 ",
        ),
        ("c. 1911-1950?", "person", "$f1911~$g1950?", "$a 1911    ?$b 1950    ?"),
        ("100-44 a.C.", "person", "$f-0099$g-0043", "$a-0100     $b-0044     "),
        ("1755-", "corporateBody", "$q1755", "$a 1755     "),
    ],
)
def test_dates(text, type_, marc_21, unimarc):
    description = described("Sá", type_, datesOfExistence=text)
    assert lines("marcxml", description, "046") == [f"046 ## {marc_21}$2edtf"]
    assert lines("unimarcxml", description, "104") == [f"104 ## {unimarc}$9{text}"]
    for format_name in ALL:
        [entry] = checked(back(format_name, description))["datesOfExistence"]
        assert bounds([entry]) == bounds(description.document["datesOfExistence"])
        assert [mark in entry["value"] for mark in ("c.", "?")] == ["c." in text, "?" in text]


@pytest.mark.parametrize("format_name", ALL)
def test_years_of_activity_are_not_written_as_a_life(format_name):
    found = checked(back(format_name, described("Sá", "person", datesOfExistence="fl. 1418-1454")))
    assert "datesOfExistence" not in found
    assert bounds(found["generalContext"]) == [("1418-01-01", "1454-12-31")]


def test_identifiers_in_marc_21():
    identifiers = [
        {"value": "0000000121032683", "type": "ISNI", "uri": "https://example.org/isni/1"},
        {"value": "https://example.org/9"},
        {"value": "77", "type": "recordId"},
        {"value": "A-1", "type": "cota"},
    ]
    description = described("Sá", "person", otherIdentifiers=identifiers)
    assert lines("marcxml", description, "02", "03") == [
        "024 7# $a0000000121032683$1https://example.org/isni/1$2isni",
        "024 8# $1https://example.org/9",
        "024 8# $aA-1$qcota",
        "035 ## $a77",
    ]


def test_a_body_is_not_said_to_be_no_government_agency():
    record = etree.fromstring(FORMATS["marcxml"].write(described("Junta", "corporateBody")))
    fixed = record.findtext("{*}controlfield[@tag='008']")
    assert (len(fixed), fixed[18:29]) == (40, " " * 10 + "|")


ELEMENTS = {
    "parallelFormsOfName": [{"value": "Sa, Anne"}, {"value": "Са, Ана", "script": "Cyrl"}],
    "standardizedFormsOfName": [{"value": "Sá, Ana de"}],
    "otherFormsOfName": [{"value": "Violeta", "type": "pseudonym", "dates": "1920-1930"}],
    "otherIdentifiers": [{"value": "A-1", "type": "cota"}],
    "history": [{"value": "Viveu no Brasil."}],
    "places": [{"value": "PT", "type": "country"}, {"value": "Faro", "type": "birth"}],
    "functionsOccupationsActivities": [{"value": "poetisa", "type": "occupation"}],
    "generalContext": [{"value": "por", "type": "languageUsed"}, {"value": "Outra nota."}],
    "sources": [{"value": "Dicionário"}, {"value": "Retrato", "uri": "https://example.org/ana"}],
    "maintenanceNotes": [{"value": "Revisto."}],
    "internalNotes": [{"value": "Sigilo."}],
}


@pytest.mark.parametrize("format_name", ALL)
def test_a_full_private_record_comes_back(format_name):
    description = described("Sá, Ana", "person", publicEntity=False, **ELEMENTS)
    found = back(format_name, description).document
    assert {element: found[element] for element in ELEMENTS} == ELEMENTS
    assert found["publicEntity"] is False


def test_a_pseudonym_is_said_to_be_one():
    description = described(
        "Sá", "person", otherFormsOfName=[{"value": "Lia", "type": "pseudonym"}]
    )
    assert lines("marcxml", description, "4") == ["400 0# $wr$iPseudonym:$aLia"]
    assert lines("unimarcxml", description, "4") == ["400 #0 $0pseudonym:$5e$aLia"]


@pytest.mark.parametrize("format_name", ALL)
def test_every_relationship_between_entities_comes_back(format_name):
    attributes = {"role": "Sócia", "dates": "1920-1930"}
    other = {"authorityRecordIdentifier": "fnaa:p:2", "entityType": "corporateBody"}
    links = [
        Link("fnaa:r:1", type_, inverse, attributes, "Mesa", other)
        for type_ in DEFAULT_TYPES.values()
        for inverse in {False, not type_.symmetric}
        if type_.domain_kind == type_.range_kind == "producingEntities"
    ]
    found = back(format_name, described("Sá", "person", links)).relations
    assert [(r.type, r.inverse, r.attributes, r.other.identifier) for r in found] == [
        (link.type.name, link.inverse, attributes, "fnaa:p:2") for link in links
    ]


def test_a_relationship_is_a_label_and_a_uri():
    link = Link("fnaa:r:1", DEFAULT_TYPES["isMemberOf"], True, {}, "Sá, Ana, 1900-1950")
    assert lines("marcxml", described("Mesa", "corporateBody", [link]), "5") == [
        "500 1# $wr$iMember:$aSá, Ana,$d1900-1950"
        "$4https://www.ica.org/standards/RiC/ontology#hasOrHadMember"
    ]


def test_a_named_end_is_written_as_what_it_was(registry, visitor):
    load(registry, in_xml("100 1# $aSá, Ana", "500 0# $aLia", "500 3# $aSás", "510 2# $aSá, Lda"))
    for format_name, tags in (("marcxml", "500 500 510"), ("unimarcxml", "500 510 520")):
        text = visitor.get("/id/fnaa:p:1", format=format_name).data
        assert [line[:3] for line in lines_of(text, "5")] == tags.split()


def test_unimarc_is_searched_and_harvested(registry, visitor):
    load(registry, in_xml("100 1# $aSá, Ana"))
    for reply in (
        visitor.get("search", query="ana", recordSchema="unimarcxml"),
        visitor.get("/oai", verb="ListRecords", metadataPrefix="unimarcxml"),
    ):
        assert lines_of(reply.data, "2") == ["200 #1 $aSá,$bAna"]


@pytest.mark.parametrize("format_name", ["marc", "unimarc"])
def test_another_reader_reads_our_iso_2709(format_name):
    data = FORMATS[format_name].write(described("Sá, Ana", "person", **ELEMENTS)).encode()
    [record] = pymarc.MARCReader(io.BytesIO(data), force_utf8=True)
    assert record["001"].data == "fnaa:p:1"
    assert record["667" if format_name == "marc" else "830"]["a"] == "Sigilo."
    with pytest.raises(Malformed, match=f"Use {format_name}xml"):
        FORMATS[format_name].write(described("Sá", "person", history="longa " * 20_000))


@settings(max_examples=60)
@given(strategies.records.filter(lambda case: case[0] is PRODUCING_ENTITIES))
def test_any_record_comes_back_as_one(case):
    kind, body = case
    # A heading of punctuation alone is no heading to a library, and is refused.
    assume(any(map(str.isalnum, body["authorizedFormsOfName"][0]["value"])))
    served = {"authorityRecordIdentifier": "fnaa:p:1", **STAMPS} | validate(kind, body)
    for format_name in ALL:
        [found] = read(
            FORMATS[format_name].write(Description(kind, served, Site("", "http://a.pt")))
        )
        assert found.document.get("publicEntity", True) == served.get("publicEntity", False)
