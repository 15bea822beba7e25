"""Large text is gzipped for those who ask, unless it may hold a secret."""

import gzip

import pytest

from fnaa.web import compression
from tests.clients import ENTITIES, record
from tests.operations.wire import EDITOR
from tests.portal.surfing import Surfer

GZIP = {"Accept-Encoding": "gzip"}
HARVEST = {"verb": "ListRecords", "metadataPrefix": "ardi"}


@pytest.fixture
def address(editor):
    return f"/core/rest/{ENTITIES}/{editor.create('Mesa', history='Uma vida longa. ' * 300)}"


@pytest.fixture
def http(app):
    return app.test_client()


def test_a_reply_unpacks_to_the_plain_one(http, address):
    for path in (
        address,
        "/core/rest/search?query=mesa",
        "/ardi.xsd",
        "/docs/assets/swagger-ui.css",
    ):
        plain, packed = http.get(path), http.get(path, headers=GZIP)
        assert gzip.decompress(packed.data) == plain.data
        assert int(packed.headers["Content-Length"]) == len(packed.data)
        assert "Accept-Encoding" in plain.vary
        assert plain.vary == packed.vary
        head = http.head(path, headers=GZIP)
        assert (head.data, head.content_encoding, head.content_length) == (b"", "gzip", None)
    assert http.post("/oai", data=HARVEST, headers=GZIP).content_encoding == "gzip"
    assert http.get("/health", headers=GZIP).content_encoding is None


@pytest.mark.parametrize(
    ("accepted", "encoding"),
    [
        ("br, GZIP;q=0.1", "gzip"),
        ("*", "gzip"),
        ("gzip;q=0", None),
        ("*, gzip; q=0.000", None),
        ("identity, gzip;q=0.5", None),
        ("br", None),
    ],
)
def test_weights_are_honoured(http, address, accepted, encoding):
    assert http.get(address, headers={"Accept-Encoding": accepted}).content_encoding == encoding


def test_what_may_hold_a_secret_is_sent_plain(app, http, address):
    signed_in = Surfer(app, "editor").http
    for reply in (
        http.get(address, headers=GZIP | EDITOR),
        http.get("/account/sign-in", headers=GZIP),
        signed_in.get(address, headers=GZIP),
        signed_in.get("/", headers=GZIP),
    ):
        assert (reply.status_code, len(reply.data) > 1_400) == (200, True)
        assert reply.content_encoding is None
    assert http.get("/", headers=GZIP).content_encoding == "gzip"


def test_the_tag_of_a_compressed_record_serves_in_conditions(http, address):
    tag = http.get(address, headers=GZIP).headers["ETag"]
    assert tag == "W/" + http.get(address).headers["ETag"]
    cached = http.get(address, headers=GZIP | {"If-None-Match": tag})
    assert (cached.status_code, cached.headers["ETag"]) == (304, tag)
    assert "Accept-Encoding" in cached.vary
    for status in (200, 412):
        edit = http.put(address, json=record("Junta"), headers=EDITOR | {"If-Match": tag})
        assert edit.status_code == status


def test_a_stream_is_compressed_as_it_goes():
    made = []

    def lines():
        try:
            yield from (b"linha\n" for _ in range(1000))
        finally:
            made.append("all")

    def application(environ, start_response):
        start_response("200 OK", [("Content-Type", "text/csv")])
        return lines()

    environ = {"REQUEST_METHOD": "GET", "HTTP_ACCEPT_ENCODING": "gzip"}
    reply = compression.around(application)(environ, lambda *_: None)
    assert made == []
    assert gzip.decompress(b"".join(reply)) == b"linha\n" * 1000
    assert made == ["all"]
