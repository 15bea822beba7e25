"""Logs, metrics, proxies, the path prefix, the rate limit and retries."""

import dataclasses
import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import requests
from prometheus_client.parser import text_string_to_metric_families

from fnaa.app import create_app
from tests import running
from tests.clients import ENTITIES, Client, record
from tests.databases import PASSWORD
from tests.portal import tour
from tests.portal.surfing import Surfer

FORWARDED = {
    "X-Forwarded-For": "192.0.2.7",
    "X-Forwarded-Host": "fnaa.example",
    "X-Forwarded-Proto": "https",
}


@contextmanager
def app_with(settings, **changes):
    app = create_app(dataclasses.replace(settings, **changes))
    app.testing = True
    with closing(app.extensions["fnaa"]):
        yield app


def test_the_log_and_the_metrics(settings, fnaa):
    token = fnaa("user", "token", "editor").output.strip()
    with running.server(settings) as server:
        address = f"{server.url}/core/rest/{ENTITIES}"
        for _ in range(12):
            reply = requests.get(f"{address}/search?query=segredo")
        headers = {"Authorization": f"Bearer {token}", "X-Request-ID": "theirs-1"}
        requests.post(address, json=record("Segredo"), headers=headers)
        requests.get(f"{server.url}/account/reset?token=segredo", auth=("editor", PASSWORD))
        requests.get(f"{server.url}/%0A%ff", headers={"X-Request-ID": "a b"})
        families = text_string_to_metric_families(requests.get(f"{server.url}/metrics").text)
        output = server.output()
    lines = {entry["requestId"]: entry for entry in map(json.loads, output.splitlines()[1:])}
    assert lines[reply.headers["X-Request-ID"]]["path"].endswith("/search")
    assert [lines["theirs-1"][name] for name in ("method", "status", "user")] == [
        "POST",
        201,
        "editor",
    ]
    assert [s for s in (token, PASSWORD, "egredo", "a b") if s in output] == []
    counts = {
        sample.labels["route"]: sample.value
        for family in families
        for sample in family.samples
        if sample.name == "fnaa_request_duration_seconds_count"
    }
    assert (counts[f"/core/rest/{ENTITIES}/search"], counts["none"]) == (12, 1)


def test_proxy_headers_are_trusted_only_when_told(settings):
    for proxies, site in ((0, "http://localhost/"), (1, "https://fnaa.example/")):
        with app_with(settings, trusted_proxies=proxies) as app:
            made = Client(app, "editor").post(ENTITIES, record("Mesa"), headers=FORWARDED)
            assert made.headers["Location"].startswith(site)


def test_under_a_path_prefix(settings, demo, editor, contributor):
    public, managed = tour.prepare(editor, contributor)
    with app_with(settings, base_url="http://localhost/fnaa") as app:
        surfer = Surfer(app).open("/fnaa/account/sign-in").submit(name="admin", password=PASSWORD)
        assert surfer.response.request.path == "/fnaa/"
        for address in (*public, *managed):
            links = surfer.open(f"/fnaa{address}").page.xpath("//@href | //@src | //@action")
            ours = [link.removeprefix("http://localhost") for link in links]
            assert [link for link in ours if link[:1] == "/" and link[:6] != "/fnaa/"] == [], (
                address
            )
        for start in ("/fnaa", ""):
            page = Client(app).get(f"{start}/core/rest/records", maximumRecords=1).json
            assert page["next"].startswith("http://localhost/fnaa/core/rest/records?")
        assert Client(app).get("/fnaa/openapi.json").json["servers"] == [{"url": "/fnaa"}]


def test_the_rate_limit_is_for_each_address(settings):
    with app_with(settings, rate_limit=3, trusted_proxies=1) as app:
        client = Client(app)
        replies = [client.get("search?query=a", None, headers=FORWARDED) for _ in range(5)]
        assert [reply.status_code for reply in replies] == [200, 200, 200, 429, 429]
        assert 0 < int(replies[-1].headers["Retry-After"]) <= 61
        client.get("search", headers={"X-Forwarded-For": "192.0.2.8"})
        for _ in range(5):
            client.get("search")


def test_a_visitor_s_quick_route_answers_as_the_usual_one(editor, visitor, reader, admin):
    editor.create("Mesa")
    for query in ("name = mesa", "name = (", "mesa&recordSchema=dc"):
        quick, usual = (client.get(f"search?query={query}") for client in (visitor, reader))
        for reply in (quick, usual):
            del reply.headers["X-Request-ID"]
        assert (quick.data, dict(quick.headers)) == (usual.data, dict(usual.headers))


def test_a_retried_post_makes_one_record(app, editor, admin):
    def post(user, name="Mesa", status=201, address=ENTITIES):
        return Client(app, user).post(
            address, record(name), status, headers={"Idempotency-Key": "k"}
        )

    post("editor", "", 422)
    with ThreadPoolExecutor(4) as pool:
        replies = list(pool.map(post, ["editor"] * 4))
    assert len({(reply.data, reply.headers["Location"]) for reply in replies}) == 1
    assert "another request" in post("editor", "Junta", 422).text
    post("admin", "Junta")
    assert editor.names() == ["Junta", "Mesa"]
    for _ in range(2):
        post("contributor", address=f"proposals/{ENTITIES}")
    assert admin.get("proposals").json["total"] == 1
