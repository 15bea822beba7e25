"""`fnaa upgrade` reads the stored dates again."""

from contextlib import contextmanager

import pytest

from fnaa.model import validation
from fnaa.model.dates import Span, UnreadableDate, read_span
from tests import running
from tests.clients import ENTITIES, entries
from tests.imports import load, results

TABLE = "id;Nome;Datas\n1;Abel;ca 18- -\n2;Bento;1909/10\n3;Caio;100-44 a.C.\n4;Dinis;no reinado\n"


@pytest.fixture
def earlier_release(monkeypatch):
    """Writes as a release did that read fewer dates, and one of them wrongly."""

    def read(text):
        if text == "1909/10":
            return Span("1909-10-01", "1909-10-31")
        if not text.isdigit():
            raise UnreadableDate(text)
        return read_span(text)

    @contextmanager
    def during():
        with monkeypatch.context() as patch:
            patch.setattr(validation, "read_span", read)
            yield

    return during


def test_dates_gain_their_bounds_and_are_counted(registry, fnaa, visitor, earlier_release):
    with earlier_release():
        load(registry, TABLE)
    assert "2 gained bounds, 1 were corrected, 1 still cannot be read" in fnaa("upgrade").output
    assert visitor.names("date < 1900", sortBy="date") == ["Caio", "Abel"]
    assert visitor.names("date = 1910") == ["Bento"]
    assert visitor.read("fnaa:p:1")["revision"] == 1
    assert "No fault" in fnaa("check").output
    assert "0 gained bounds, 0 were corrected" in fnaa("upgrade").output


def test_an_import_sees_no_edit_in_it(registry, fnaa, editor, earlier_release):
    with earlier_release():
        load(registry, TABLE)
        editor.change("fnaa:p:2", history=entries("Editado aqui."))
        load(registry, changed := TABLE.replace("Bento", "Bento Vaz"))
    fnaa("upgrade")
    outcomes = load(registry, changed)
    assert results(outcomes) == ["unchanged"] * 4
    assert ["edits" in outcome.reason for outcome in outcomes] == [False, True, False, False]
    assert results(load(registry, changed.replace("1909/10", "1909/11")))[1] == "updated"


def test_a_waiting_proposal_differs_only_in_what_was_proposed(
    registry, fnaa, contributor, reviewer, earlier_release
):
    with earlier_release():
        load(registry, TABLE)
        proposed = contributor.read("fnaa:p:1") | {"history": entries("Proposto.")}
        contributor.put(f"proposals/{ENTITIES}/fnaa:p:1", proposed, 201)
    fnaa("upgrade")
    differences = reviewer.get("proposals/1").json["differences"]
    assert [difference["element"] for difference in differences] == ["history"]


def test_a_restored_backup_is_read_again(
    registry, fnaa, databases, engine, earlier_release, tmp_path
):
    with earlier_release():
        load(registry, TABLE)
    fnaa("backup", backup := str(tmp_path / "backup.zip"))
    running.command(other := databases.empty(engine), "restore", backup)
    assert "0 gained bounds, 0 were corrected, 1 still" in running.command(other, "upgrade").output
