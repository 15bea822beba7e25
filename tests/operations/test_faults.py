"""Whatever fails, each acknowledged write is there afterwards, and service resumes unaided."""

import dataclasses
import json
import os
import subprocess
import sys
import threading
from collections import Counter
from contextlib import closing, contextmanager

import pytest
import requests
from sqlalchemy import make_url

from tests import running
from tests.clients import ENTITIES, name_of, record
from tests.databases import PASSWORD
from tests.operations.relay import Relay

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's process controls")

JSON = {"Accept": "application/json"}
MOST_WRITES = 1_500


@contextmanager
def writers(url):
    """Three clients that keep writing. Yields each name's status, None where there was no reply."""
    statuses, stop = {}, threading.Event()

    def write(client):
        for number in range(MOST_WRITES):
            if stop.wait(0.01):
                return
            name = f"Nome {client} {number}"
            try:
                statuses[name] = requests.post(
                    f"{url}/core/rest/{ENTITIES}",
                    json=record(name),
                    auth=("editor", PASSWORD),
                    timeout=60,
                ).status_code
            except requests.RequestException:
                statuses[name] = None

    threads = [threading.Thread(target=write, args=(client,)) for client in range(3)]
    for thread in threads:
        thread.start()
    try:
        yield statuses
    finally:
        stop.set()
        for thread in threads:
            thread.join()


def wait_for_more(statuses, status, count=15):
    goal = [*statuses.values()].count(status) + count
    running.wait_until(lambda: [*statuses.values()].count(status) >= goal)


def assert_nothing_lost(settings, url, statuses):
    address, names = f"{url}/core/rest/{ENTITIES}?maximumRecords=1000", Counter()
    while address:
        page = requests.get(address, headers=JSON).json()
        names.update(map(name_of, page["records"]))
        address = page["next"]
    assert {names[name] for name, status in statuses.items() if status == 201} == {1}
    assert running.command(settings, "check").output == "No fault was found.\n"


def test_the_server_is_killed_during_writes(settings):
    port = running.free_port()
    with running.server(settings, port=port) as server, writers(server.url) as statuses:
        wait_for_more(statuses, 201)
        os.kill(server.workers()[0], 9)
        wait_for_more(statuses, 201)
        server.process.kill()
        # Its workers let go of the port by themselves.
        running.wait_until(lambda: not running.is_listening(port))
        with running.server(settings, port=port) as again:
            wait_for_more(statuses, 201)
            again.kill()
    assert set(statuses.values()) == {201, None}
    with running.server(settings) as server:
        assert_nothing_lost(settings, server.url, statuses)


def test_an_import_is_killed_midway(settings, fnaa, visitor, tmp_path):
    rows = (
        record(f"Nome {n}", otherIdentifiers=str(n), history="Uma vida. " * 60) for n in range(9000)
    )
    (file := tmp_path / "people.jsonl").write_text("\n".join(map(json.dumps, rows)))
    command = [sys.executable, "-m", "fnaa", "import", file]
    with subprocess.Popen(command, env=os.environ | running.environment(settings)) as process:
        running.wait_until(lambda: visitor.get(ENTITIES, maximumRecords=0).json["total"])
        process.kill()
    loaded = visitor.get(ENTITIES).json["total"]
    assert 0 < loaded < 9000
    assert fnaa("check").exit_code == 0
    again = subprocess.check_output(
        command, env=os.environ | running.environment(settings), text=True
    )
    assert f"{9000 - loaded} created, 0 updated, {loaded} unchanged" in again


def test_the_connection_to_postgresql_is_cut(databases):
    settings = databases.fresh("postgresql")
    url = make_url(settings.database_url)
    with closing(Relay(url.host, url.port or 5432)) as relay:
        relayed = url.set(host="127.0.0.1", port=relay.port).render_as_string(hide_password=False)
        with running.server(dataclasses.replace(settings, database_url=relayed)) as server:
            with writers(server.url) as statuses:
                wait_for_more(statuses, 201)
                relay.is_cut = True
                wait_for_more(statuses, 503)
                for path in ("health", "", "core/rest/search?query=nome", "oai?verb=Identify"):
                    assert requests.get(f"{server.url}/{path}").status_code == 503, path
                relay.is_cut = False
                wait_for_more(statuses, 201)
            assert set(statuses.values()) == {201, 503}
            assert requests.get(f"{server.url}/health").status_code == 200
            assert_nothing_lost(settings, server.url, statuses)


def test_the_disk_is_full(databases):
    """A limit on the size of files fails a write just as a full disk does."""
    import resource

    def allow(size):
        for worker in server.workers():
            resource.prlimit(worker, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    settings = databases.fresh("sqlite")
    with running.server(settings) as server:
        with writers(server.url) as statuses:
            wait_for_more(statuses, 201)
            allow(200_000)
            wait_for_more(statuses, 503)
            assert requests.get(f"{server.url}/core/rest/{ENTITIES}").status_code == 200
            upload = requests.post(
                f"{server.url}/core/rest/imports", bytes(900_000), auth=("editor", PASSWORD)
            )
            assert upload.status_code == 503
            allow(resource.RLIM_INFINITY)
            wait_for_more(statuses, 201)
        assert set(statuses.values()) == {201, 503}
        assert_nothing_lost(settings, server.url, statuses)
