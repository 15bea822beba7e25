"""What a source may say, and what a run makes of it."""

import gzip
import ssl
import subprocess
import time
from dataclasses import replace

import pytest

from fnaa.registry.harvests import listing
from fnaa.registry.harvests.fetching import may_redirect
from fnaa.registry.harvests.running import Harvester
from tests import catalogues
from tests.catalogues import NOW, answer, deleted, described, envelope, error, listed
from tests.machine import program
from tests.running import free_port

ALL = [f"Livro {number}" for number in range(1, 6)]
LATER = "2002-02-02T02:02:02Z"


def limit(registry, **limits):
    settings = replace(registry.settings, **limits)
    registry.harvester = Harvester(registry.database, settings, registry.mailer)


def test_a_list_is_one_import_that_can_be_undone(source, catalogue, admin):
    source.change(set="fundos:a")
    run = source.run()
    assert catalogue.lists == [
        {"verb": "ListRecords", "metadataPrefix": "oai_dc", "set": "fundos:a"},
        {"verb": "ListRecords", "resumptionToken": "+2"},
        {"verb": "ListRecords", "resumptionToken": "+3"},
    ]
    assert (run["state"], run["pages"], run["counts"]["created"]) == ("succeeded", 3, 5)
    assert source.titles() == ALL
    assert admin.read("fnaa:e:1")["maintainer"] == source.body["institution"]
    admin.post(f"imports/{run['import']}/undo")
    source.registry.uploads.worker.work()
    assert source.titles() == []


@pytest.mark.parametrize(
    ("granularity", "since"),
    [("YYYY-MM-DDThh:mm:ssZ", NOW), ("YYYY-MM-DD", NOW[:10]), ("hh & ill formed", NOW[:10])],
)
def test_it_goes_on_from_the_source_s_own_time(source, catalogue, granularity, since):
    catalogue.granularity = granularity
    source.run()
    catalogue.now, catalogue.records = LATER, [deleted(1), described(2, "Tombo")]
    run = source.run()
    assert catalogue.lists[-1]["from"] == since
    assert (run["since"], source.read()["cursor"]) == (NOW, LATER)
    assert source.titles() == [*ALL[2:], "Tombo"]


def test_a_source_that_refuses_seconds_is_asked_by_the_day(source, catalogue):
    source.run()
    catalogue.faults = {1: [error("badArgument")]}
    assert source.run()["state"] == "succeeded"
    assert [one["from"] for one in catalogue.lists if "from" in one] == [NOW, NOW[:10]]


@pytest.mark.parametrize(
    ("date", "cursor"),
    [
        ("2001-02-03T05:05:06.75+01:00", NOW),
        ("2001-02-03T04:05:06", "2001-02-03T00:00:00Z"),
        ("ontem", None),
    ],
)
def test_an_odd_response_date_never_puts_the_cursor_ahead(source, catalogue, date, cursor):
    catalogue.now = date
    assert (source.run()["state"], source.read()["cursor"]) == ("succeeded", cursor)


@pytest.mark.parametrize("nothing", [error("noRecordsMatch"), listed([])])
def test_an_empty_list_succeeds_and_changes_nothing(source, catalogue, nothing):
    source.run()
    catalogue.faults = {1: [nothing.replace(NOW, LATER)]}
    run = source.run()
    assert (run["state"], run["records"], source.read()["cursor"]) == ("succeeded", 0, NOW)
    assert source.titles() == ALL


def test_a_list_that_ends_in_no_records_match_is_asked_for_again(source, catalogue):
    catalogue.faults = {2: [error("noRecordsMatch")]}
    assert (source.run()["state"], source.read()["cursor"]) == ("succeeded", None)
    assert source.titles() == ALL[:2]


WHOLE = listed([described(8), described(9)])
FAILURES = {
    "html": (answer("<html><p>Em manutenção<br></html>", Content_Type="text/html"), "not OAI-PMH"),
    "html that speaks of it": ("<html><p>OAI-PMH</p></html>", "not OAI-PMH"),
    "no list": (envelope(""), "not OAI-PMH"),
    "empty": ("", "is empty"),
    "cut after a record": (WHOLE[: WHOLE.rindex("<record>")], "cut short"),
    "cut before its end": (WHOLE[:-5], "cut short"),
    "cut on its way": (answer(WHOLE, Content_Length=99_999), "cut short"),
    "bad gzip": (answer(WHOLE, Content_Encoding="gzip"), "damaged"),
    "hung up": (lambda handler: None, "closed the connection"),
    "500": (answer(status=500), "status 500"),
    "404": (answer(status=404), "status 404"),
    "401": (answer(status=401), "status 401"),
    "busy for ever": (answer(status=503, Retry_After=2), "busy"),
    "busy for long": (answer(status=503, Retry_After=9999), "9999 seconds"),
    "expires for ever": (error("badResumptionToken"), "badResumptionToken"),
    "loop": (listed([described(8)], "+2"), "loop"),
    "empty loop": (listed([], "+2"), "loop"),
    "redirect loop": (answer(status=302, Location="?verb=x&resumptionToken=2"), "5 times"),
    "error with a status": (answer(error("badArgument"), 400), "badArgument"),
    **{
        code: (error(code), f"{code}: Não pode ser")
        for code in ("badVerb", "cannotDisseminateFormat", "noSetHierarchy")
    },
}


def test_a_failure_takes_nothing_away_and_leaves_the_cursor(source, catalogue, admin, pauses):
    source.run()
    catalogue.now, catalogue.records = LATER, [deleted(1), deleted(2), described(6)]
    for name, (fault, said) in FAILURES.items():
        catalogue.faults = {2: [fault] * 9}
        run = source.run()
        assert said in run["failure"], name
        assert (run["state"], source.read()["cursor"], source.titles()) == ("failed", NOW, ALL)
        assert admin.get(f"imports/{run['import']}").json["state"] == "failed"
    assert max(pauses) == 2
    catalogue.faults = {}
    assert source.run()["state"] == "succeeded"
    assert source.titles() == [*ALL[2:], "Livro 6"]
    assert len(source.read()["runs"]) == 10


def test_a_source_that_is_down_fails(source):
    source.change(url=f"http://127.0.0.1:{free_port()}/oai")
    assert "could not be reached" in source.run()["failure"]


def test_it_waits_as_it_is_asked(source, catalogue, pauses):
    dated = {
        "Date": "Sat, 03 Feb 2001 04:05:00 GMT",
        "Retry_After": "Sat, 03 Feb 2001 04:05:40 GMT",
    }
    catalogue.faults = {
        1: [answer(status=503, Retry_After=7), answer(status=429, **dated)],
        2: [answer(status=503, Retry_After="logo"), answer(status=502)],
    }
    assert source.run()["state"] == "succeeded"
    assert pauses == [7, 40, 1, 2]


def test_an_expired_token_starts_the_list_again(source, catalogue):
    catalogue.faults = {3: [error("badResumptionToken")]}
    run = source.run()
    assert catalogue.pages_asked == [1, 2, 3, 1, 2, 3]
    assert (run["records"], source.titles()) == (5, ALL)


def test_one_token_may_lead_to_many_pages(source, catalogue):
    catalogue.faults = {2: [listed([described(6)], "+2"), listed([], "+2")]}
    assert source.run()["counts"]["created"] == 6


@pytest.mark.parametrize("again", [[], [error("badVerb")]])
def test_a_long_list_goes_on_after_a_failure(source, catalogue, again):
    catalogue.records = [*map(described, range(24))]
    catalogue.faults = {11: [answer(status=404), *again]}
    assert source.run()["state"] == "failed"
    catalogue.lists.clear()
    assert source.run()["counts"]["created"] == 24
    assert catalogue.pages_asked == ([11, *range(1, 13)] if again else [11, 12])
    assert source.read()["cursor"] == NOW


@pytest.mark.parametrize(
    "bad",
    [
        described(7, "Foral & tombo"),
        described(7, "<b>Foral"),
        described(7, "<x:y/>"),
        described(7, "<!-- Foral"),
        described(7, "<![CDATA[Foral"),
        described(7, f"<![CDATA[{deleted(1)}]]> &"),
        described(7).replace("</record>", ""),
        described(7).replace(":7<", ":7&<"),
    ],
)
def test_an_ill_formed_record_is_refused_alone(source, catalogue, bad):
    catalogue.records.insert(2, bad)
    catalogue.records.insert(1, bad)
    run = source.run()
    assert (run["state"], run["counts"]["refused"], source.titles()) == ("succeeded", 2, ALL)
    assert "oai:arquivo.example.org:7" in run["warnings"][0]


@pytest.mark.parametrize("character", ["\x0b", "\x00", "&#11;", "&#x1F;", "&#0;", "\uffff"])
def test_a_forbidden_character_becomes_a_space(source, catalogue, character):
    catalogue.records[0] = described(1, f"Livro{character}&#49;")
    assert "characters that XML forbids" in source.run()["warnings"][0]
    assert source.titles() == ALL


def test_encodings_and_compression(source, catalogue):
    pages = [listed([described(n, f"Acórdão {n}")], f"+{n + 1}" * (n < 3)) for n in (1, 2, 3)]
    catalogue.faults = {
        1: [pages[0].replace("UTF-8", "ISO-8859-1").encode("latin-1")],
        2: [pages[1].encode().replace(b"o 2", b"o \xff")],
        3: [answer(gzip.compress(pages[2].encode()), Content_Encoding="gzip")],
    }
    assert len(source.run()["warnings"]) == 1
    assert sorted(source.titles()) == ["Acórdão 1", "Acórdão 3", "Acórdão \ufffd"]


def test_an_external_entity_is_not_read(source, catalogue, tmp_path):
    (tmp_path / "a").write_text("segredo")
    doctype = f'<!DOCTYPE OAI-PMH [<!ENTITY a SYSTEM "{(tmp_path / "a").as_uri()}">]><OAI-PMH'
    catalogue.faults = {1: [listed([described(1, "Livro&a;")]).replace("<OAI-PMH", doctype)]}
    source.run()
    assert source.titles() == ["Livro"]


def test_redirects_stay_on_the_site(source, catalogue):
    catalogue.faults = {1: [answer(status=301, Location="/novo?verb=ListRecords")]}
    assert source.run()["state"] == "succeeded"
    with catalogues.served() as other:
        renamed = catalogue.url.replace("127.0.0.1", "localhost")
        for url in (other.url, renamed, catalogue.url.replace("http", "ftp"), "//["):
            catalogue.faults = {1: [answer(status=302, Location=f"{url}?verb=ListRecords")]}
            assert "another site" in source.run()["failure"], url
        assert other.requests == []


def test_a_redirect_may_only_add_security():
    assert may_redirect("http://localhost/oai", "https://LOCALHOST:443/oai")
    assert not may_redirect("https://localhost/oai", "http://localhost/oai")
    assert not may_redirect("http://localhost/oai", "http://ana:x@localhost/oai")


def test_https_needs_a_certificate_that_is_trusted(source, tmp_path, monkeypatch):
    program("openssl")
    making = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=arquivo"
    command = [*making.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "cert", tmp_path / "key")
    with catalogues.served(tls) as secure:
        source.change(url=secure.url)
        assert "certificate" in source.run()["failure"]
        monkeypatch.setattr("requests.adapters.DEFAULT_CA_BUNDLE_PATH", str(tmp_path / "cert"))
        assert source.run()["counts"]["created"] == 5


def test_no_proxy_or_credentials_are_picked_up(source, catalogue, monkeypatch, tmp_path):
    (tmp_path / "netrc").write_text("machine 127.0.0.1 login ana password segredo")
    with catalogues.served() as proxy:
        for name, value in {"NETRC": tmp_path / "netrc", "http_proxy": proxy.url}.items():
            monkeypatch.setenv(name, str(value))
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        assert (source.run()["state"], proxy.requests) == ("succeeded", [])
    assert not any("Authorization" in headers for headers in catalogue.requests)


@pytest.mark.parametrize("start", [b"HTTP/1.0 200 OK\r\nX: ", b"HTTP/1.0 200 OK\r\n\r\n"])
def test_a_trickle_is_cut_off(source, catalogue, registry, start):
    sent = []

    def trickle(handler):
        for piece in (start, *[b" "] * 400):
            sent.append(handler.wfile.write(piece))
            time.sleep(0.05)

    limit(registry, harvest_timeout=1)
    catalogue.faults = {1: [trickle]}
    assert "took over 1 seconds" in source.run()["failure"]
    assert len(sent) < 400


def test_size_is_counted_after_decompression(source, catalogue, registry):
    limit(registry, harvest_page_bytes=100_000)
    packed = gzip.compress(listed([" " * 5_000_000]).encode())
    catalogue.faults = {1: [answer(packed, Content_Encoding="gzip")]}
    assert "more than 100,000 bytes" in source.run()["failure"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("PAGES", "by sets"),
        ("BYTES", "by sets"),
        ("EMPTY_PAGES", "empty pages"),
        ("HOURS", "hours"),
    ],
)
def test_a_list_has_limits(source, catalogue, monkeypatch, name, said):
    monkeypatch.setattr(listing, f"_MOST_{name}", 0 if name == "HOURS" else 2)
    catalogue.faults = {2: [listed([], "+3")], 3: [listed([], "+4")]}
    assert said in source.run()["failure"]
