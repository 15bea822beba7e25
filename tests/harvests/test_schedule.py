"""Runs that are due, that meet, and that are killed."""

import os
import subprocess
import sys
import threading
from datetime import datetime

import pytest

from fnaa.errors import Conflict
from fnaa.registry.permissions import OPERATOR
from tests import running
from tests.catalogues import NOW, answer
from tests.running import wait_until


class Held:
    """A page that is not sent until it is let go."""

    def __init__(self, catalogue, number):
        self.asked, self.let_go = threading.Event(), threading.Event()
        self.page = catalogue.page(number)
        catalogue.faults = {number: [self]}

    def __call__(self, handler):
        self.asked.set()
        self.let_go.wait(60)
        answer(self.page)(handler)


def pause_of(source):
    read = source.read()
    due, finished = map(datetime.fromisoformat, (read["due"], read["runs"][0]["finished"]))
    return round((due - finished).total_seconds() / 10) * 10


def test_a_failed_run_is_tried_again_after_longer_and_longer(source, catalogue, registry):
    source.change(interval=86_400)
    catalogue.faults = {1: [*[answer(status=404)] * 2, answer(status=503, Retry_After=900)]}
    registry.harvester.work()
    assert (len(catalogue.lists), pause_of(source)) == (1, 60)
    for pause in (120, 900, 86_400):
        source.run()
        assert pause_of(source) == pause
    source.change(interval=3600)
    assert pause_of(source) == 3600


def test_a_change_stops_the_run_under_way(source, catalogue):
    def change_and_answer(handler):
        source.change(set="outro")
        answer(catalogue.page(2))(handler)

    catalogue.faults = {2: [change_and_answer]}
    assert "changed meanwhile" in source.run()["failure"]
    assert (source.read()["cursor"], source.titles()) == (None, [])
    assert source.run()["counts"]["created"] == 5


def test_a_removal_stops_the_run_under_way(source, catalogue, admin):
    def remove_and_answer(handler):
        admin.delete(source.path)
        answer(catalogue.page(2))(handler)

    catalogue.faults = {2: [remove_and_answer]}
    with pytest.raises(Conflict, match="was removed"):
        source.run()
    assert (admin.get("imports/1").json["state"], source.titles()) == ("failed", [])


def test_two_servers_run_a_due_source_once(source, catalogue, settings, admin, fnaa):
    held = Held(catalogue, 2)
    with running.server(settings), running.server(settings):
        source.change(interval=3600)
        assert held.asked.wait(60)
        refused = fnaa("harvest", "adx")
        assert (refused.exit_code, "being harvested already" in refused.output) == (1, True)
        # Too large for its request to load, so it is left to the servers' background work.
        table = b"name,history\nMesa," + b"a " * 150_000
        upload = admin.post("imports", table, name="a.csv").headers["Location"]
        wait_until(lambda: admin.get(upload).json["state"] == "previewed")
        held.let_go.set()
        wait_until(lambda: source.read()["cursor"])
    assert catalogue.pages_asked == [1, 2, 3]
    assert [run["counts"]["created"] for run in source.read()["runs"]] == [5]


@pytest.mark.parametrize("by", ["command", "server"])
def test_a_killed_harvest_goes_on(source, catalogue, settings, registry, fnaa, by):
    held = Held(catalogue, 2)
    command = [sys.executable, "-m", "fnaa", "harvest", "adx"]
    with subprocess.Popen(command, env=os.environ | running.environment(settings)) as process:
        try:
            assert held.asked.wait(60)
        finally:
            process.kill()
    held.let_go.set()
    if by == "command":
        assert fnaa("harvest", "adx").exit_code == 0
    else:
        with registry.database.writing() as connection:
            connection.exec_driver_sql("UPDATE harvest_runs SET lease = '2001'")
        registry.harvester.work()
    assert catalogue.pages_asked == [1, 2, 2, 3]
    assert [run["counts"]["created"] for run in source.read()["runs"]] == [5]
    assert source.read()["cursor"] == NOW


def test_a_crash_while_importing_fetches_nothing_again(source, catalogue, registry):
    with pytest.raises(SystemExit):
        registry.harvester.run(OPERATOR, "adx", report=lambda outcome: sys.exit())
    assert source.read()["cursor"] is None
    with registry.database.writing() as connection:
        connection.exec_driver_sql("UPDATE harvest_runs SET lease = '2001'")
    registry.harvester.work()
    assert catalogue.pages_asked == [1, 2, 3]
    assert (source.read()["cursor"], len(source.titles())) == (NOW, 5)
