"""Writers get their turns in order, and a harvester is never told of a time past an open write."""

import os
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest

from fnaa.errors import Unavailable
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.registry import Registry
from fnaa.registry.permissions import OPERATOR
from fnaa.store import checkpoints, counters, sql
from fnaa.store import database as databases
from fnaa.store.database import Database
from tests import running
from tests.clients import record

HOLDER = """
import sys
from fnaa.settings import Settings
from fnaa.store.database import Database
with Database(Settings.from_environment()).writing():
    print(flush=True)
    sys.stdin.read()
"""


@pytest.fixture
def elsewhere(settings):
    """The same registry, as another process has it."""
    with closing(Registry(settings)) as other:
        yield other


def take_number(database):
    with database.writing() as connection:
        return counters.take(connection, "turns")


def processes_waiting(database, connection):
    if database.is_sqlite:
        return len([*Path(database.url.database).parent.glob("*-writer-*")]) - 1
    here = "(SELECT oid FROM pg_database WHERE datname = current_database())"
    return sql.scalar(
        connection, f"SELECT count(*) FROM pg_locks WHERE NOT granted AND database = {here}"
    )


@pytest.mark.parametrize("same_process", [True, False])
def test_all_who_wait_go_in_order_before_a_loop_s_next_turn(registry, elsewhere, same_process):
    loop = registry.database
    edits = loop if same_process else elsewhere.database
    with ThreadPoolExecutor(20) as pool:
        with loop.writing() as connection:
            waiting = []
            for _ in range(20):
                waiting.append(pool.submit(take_number, edits))
                running.wait_until(lambda: len(edits.writers) == len(waiting) + same_process)
            running.wait_until(lambda: same_process or processes_waiting(loop, connection))
        assert take_number(loop) == 21
    assert [edit.result() for edit in waiting] == [*range(1, 21)]


def test_a_writer_that_gives_up_leaves_the_queue(registry, elsewhere, monkeypatch):
    with registry.database.writing(), ThreadPoolExecutor(2) as pool, monkeypatch.context() as patch:
        patch.setattr(databases, "_PATIENCE_SECONDS", 0.05)
        for database in (registry.database, elsewhere.database):
            with pytest.raises(Unavailable):
                pool.submit(take_number, database).result()
    assert [take_number(registry.database), take_number(elsewhere.database)] == [1, 2]


def test_a_killed_writer_holds_nobody_up(settings, registry):
    with subprocess.Popen(
        [sys.executable, "-c", HOLDER],
        env=os.environ | running.environment(settings),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as process:
        assert process.stdout.readline()
        process.kill()
    assert take_number(registry.database) == 1
    assert [*settings.data_dir.glob("*-writer-*")] == []


def test_no_edit_waits_for_a_long_log_to_be_copied(databases, monkeypatch):
    go_on, copy = threading.Event(), checkpoints.Checkpoints._copy
    monkeypatch.setattr(checkpoints.Checkpoints, "_copy", lambda self: go_on.wait() and copy(self))
    with closing(Database(databases.empty("sqlite"))) as database:
        file, log = (Path(f"{database.url.database}{ending}") for ending in ("", "-wal"))

        def write(statement):
            with database.writing() as connection:
                sql.run(connection, statement)

        write(f"CREATE TABLE filler AS SELECT zeroblob({checkpoints.LOG_BYTES + 2_000_000}) AS x")
        write("INSERT INTO filler VALUES (1)")
        size = file.stat().st_size
        go_on.set()
        database._checkpoints.finish()
        write("INSERT INTO filler VALUES (2)")
        assert size < log.stat().st_size <= checkpoints.LOG_BYTES < file.stat().st_size


def test_a_harvest_during_a_write_misses_nothing(app, elsewhere):
    def harvest(**arguments):
        query = {"verb": "ListIdentifiers", "metadataPrefix": "oai_dc", **arguments}
        text = app.test_client().get("/oai", query_string=query).text
        return re.findall("<responseDate>(.*?)<", text)[0], text.count("<header>")

    def now():
        return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"

    with elsewhere.database.writing():
        elsewhere.records.create(OPERATOR, PRODUCING_ENTITIES, record("Mesa"))
        time.sleep(1.01 - time.time() % 1)
        during, found = harvest()
    before = now()
    after, missed = harvest(**{"from": during})
    assert (found, missed) == (0, 1)
    assert before <= after <= now()
