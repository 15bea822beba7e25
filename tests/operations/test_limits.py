"""Past each limit comes a clear refusal, from a server whose memory is capped."""

import http.client
import io
import json
import sys
import zipfile

import pytest
import requests

from fnaa.model import limits
from tests import running
from tests.clients import ENTITIES, entries, record
from tests.databases import PASSWORD

SECONDS, BYTES = 30, 400_000_000
JSON, XML = "application/json", "application/xml"
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.fixture(scope="module")
def send(databases):
    if sys.platform != "linux":
        pytest.skip("needs Linux's process controls")
    import resource

    with running.server(databases.fresh("sqlite")) as server:
        workers = server.workers()
        for worker in workers:
            resource.prlimit(worker, resource.RLIMIT_DATA, (BYTES, BYTES))
        yield lambda path, data, type_=JSON: requests.post(
            f"{server.url}/core/rest/{path}",
            data,
            headers={"Content-Type": type_, "Accept": JSON},
            auth=("editor", PASSWORD),
            timeout=SECONDS,
        )
        assert server.workers() == workers


def body(**elements):
    return json.dumps(record("Nome", **elements))


def xml(content):
    return f"<{ENTITIES}>{content}</{ENTITIES}>"


CASES = {
    "a long history is fine": (lambda: body(history="Uma vida longa. " * 10_000), JSON, 201, ""),
    "body": (lambda: " " * 4_000_001, JSON, 413, ""),
    "chunked body": (lambda: (b" " * 100_000 for _ in range(41)), JSON, 413, ""),
    "text": (lambda: body(history="a" * (limits.TEXT + 1)), JSON, 422, "500,000"),
    "name": (lambda: json.dumps(record("a" * (limits.NAME + 1))), JSON, 422, "10,000"),
    "entries": (lambda: body(places=entries("a") * 200_000), JSON, 422, "2,000"),
    "members": (lambda: json.dumps(dict.fromkeys(range(250_000), 0)), JSON, 422, ""),
    "JSON nesting": (lambda: "[" * 1_000_000, JSON, 400, "JSON"),
    "some nesting": (lambda: '{"a":' * 500 + "1" + "}" * 500, JSON, 422, "nesting"),
    "XML nesting": (lambda: "<a>" * 90_000, XML, 400, "XML"),
    "XML entries": (lambda: xml(f"<places>{'<entry/>' * 90_000}</places>"), XML, 422, "2,000"),
    "XML faults": (lambda: xml(f"<places>{'<entry/>' * 2_000}</places>" * 45), XML, 422, ""),
    "XML tags": (lambda: xml("<a/>" * 900_000), XML, 413, "100,000"),
    "entities": (lambda: f'<!DOCTYPE a [<!ENTITY e0 "ha">{LAUGHS}]><a>&e9;</a>', XML, 400, "ntit"),
}


@pytest.mark.parametrize("case", CASES)
def test_bodies(send, case):
    data, type_, status, words = CASES[case]
    reply = send(ENTITIES, data(), type_)
    assert (reply.status_code, words in reply.text) == (status, True), reply.text[:300]
    assert status == 201 or len(reply.text) < 100_000


def test_a_zip_that_unpacks_too_far(send):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("a.csv", "Name")
        archive.filelist[0].file_size = 2_100_000_000
    assert send("imports", file.getvalue(), "application/zip").json()["counts"]["refused"] == 1


@pytest.mark.parametrize("sent", [0, 60_000_000])
def test_a_client_gets_its_refusal_however_much_it_sends_first(server, sent):
    client = http.client.HTTPConnection(server.removeprefix("http://"), timeout=SECONDS)
    headers = {"Content-Type": "text/xml", "Content-Length": "60000000"}
    client.request("POST", "/core/rest/search", bytes(sent), headers)
    reply = client.getresponse()
    assert (reply.status, b"4,000,000 bytes" in reply.read()) == (413, True)
    client.close()
