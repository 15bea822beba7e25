"""How an SRU request is read: its version, its charset and the size of its page."""

import pytest
import sruthi

from fnaa.api.sru import operations
from tests.api.test_sru import SEARCH, code, run, texts
from tests.clients import record, xml
from tests.imports import load
from tests.portal.surfing import Surfer
from tests.standards import schema

ADDRESS = f"/core/rest/{SEARCH}"
OF_2 = [
    {"queryType": "cql"},
    {"recordXMLEscaping": "string"},
    {"recordPacking": "packed"},
    {"recordPacking": "unpacked"},
    {"httpAccept": "application/sru+xml"},
    {"accept": "sru+xml"},
    {"accept": "sru+xml; charset=utf-8, */*;q=0.1"},
]


@pytest.fixture(autouse=True)
def _records(registry):
    load(registry, [record("Simões, Inês", history="Tecedeira"), record("Simões, Rui")])


def post(http, body, charset=None):
    content_type = "application/x-www-form-urlencoded" + (f"; charset={charset}" if charset else "")
    return xml(http.post(ADDRESS, data=body, content_type=content_type))


@pytest.mark.parametrize("asked", [2, 1001, "9" * 5000], ids=["two", "many", "endless"])
def test_a_page_is_capped_and_leads_on(visitor, monkeypatch, asked):
    monkeypatch.setattr(operations, "PAGE_SIZE", 1)
    root = xml(visitor.get(SEARCH, query="simoes", maximumRecords=asked))
    names = ("uri", "numberOfRecords", "recordPosition", "nextRecordPosition")
    assert [texts(root, name) for name in names] == [[], ["2"], ["1"], ["2"]]


def test_what_only_2_0_has_implies_it(shared, visitor):
    for sign in OF_2:
        response = visitor.get(SEARCH, query="simoes", **sign)
        assert (response.mimetype, "Accept" in response.vary) == ("application/sru+xml", True)
        assert texts(xml(response), "numberOfRecords") == ["2"]
        schema(shared / "standards/sru-2.0/sruResponse.xsd").assertValid(xml(response))


def test_otherwise_the_version_is_1_2_or_as_stated(visitor):
    for parameters in (
        {},
        {"recordPacking": "string"},
        {"headers": {"Accept": "*/*"}},
        {"accept": "sru+xml;q=0.1, text/xml"},
        *({"version": "1.2", **sign} for sign in OF_2),
    ):
        assert texts(xml(visitor.get(SEARCH, query="simoes", **parameters)), "version") == ["1.2"]


def test_a_form_is_read_in_its_charset(app, visitor):
    for http in (visitor.http, Surfer(app, "reader").http):
        for body, charset in (
            (b"query=Sim%F5es", "iso-8859-1"),
            (b"query=Sim\xf5es", '"ISO-8859-1"'),
            (b"query=%93Sim%F5es%94", "windows-1252"),
            (b"query=Sim%C3%B5es", None),
            ("query=Simões".encode(), "utf-8"),
        ):
            assert texts(post(http, body, charset), "numberOfRecords") == ["2"], body


def test_text_that_does_not_fit_its_charset_is_a_diagnostic(visitor):
    for root, details in (
        (post(visitor.http, b"query=Sim\xf5es"), "query is not in utf-8"),
        (post(visitor.http, b"query=Sim%F5es", "us-ascii"), "query is not in us-ascii"),
        (xml(visitor.get(f"{SEARCH}?query=Sim%F5es")), "query is not in utf-8"),
        (post(visitor.http, b"query=a", "runes"), "the charset runes"),
        (post(visitor.http, b"query=a", "unicode_escape"), "the charset unicode_escape"),
    ):
        assert (code(root), texts(root, "details")) == ([6], [details])
        assert texts(root, "numberOfRecords") == ["0"]


def test_all_indexes(visitor):
    assert visitor.names("cql.allIndexes = tecedeira") == ["Simões, Inês"]


def test_real_clients_may_ask_for_more_than_a_page(registry, server):
    load(registry, [record(f"Simões {n}") for n in range(1000)])
    hits = sruthi.searchretrieve(server + ADDRESS, "cql.allIndexes = simões", maximum_records=5000)
    assert len(list(hits)) == 1002
    commands = ("sru post 1.2", f"open {server}{ADDRESS}", "find simões", "show 1000+2000")
    assert "pos=1002" in run("yaz-client", *commands)


def test_an_unknown_extension_may_be_in_any_encoding(editor, visitor):
    editor.create("Mesa")
    reply = xml(visitor.get(f"{SEARCH}?query=mesa&x-other=%F5"))
    assert reply.findtext("{*}numberOfRecords") == "1"
