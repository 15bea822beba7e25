"""A database that could not hold the registry is refused at the start, in plain words."""

import sqlite3

import pytest
from sqlalchemy import make_url

from tests import running


def refusal(settings):
    result = running.command(settings, "user", "list")
    assert result.exit_code == 1
    return result.output


def test_an_old_sqlite(settings, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    assert "needs SQLite 3.35 or later, and this Python has 3.34.1" in refusal(settings)


def test_a_sqlite_without_fts5(databases, monkeypatch):
    class Lacking(sqlite3.Connection):
        def execute(self, statement):
            return super().execute(statement.replace("fts5", "absent"))

    monkeypatch.setattr(sqlite3, "connect", Lacking)
    assert "FTS5" in refusal(databases.empty("sqlite"))


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_postgresql_in_another_encoding(databases, encoding):
    settings = databases.empty("postgresql", f"template0 ENCODING '{encoding}' LOCALE 'C'")
    name, output = make_url(settings.database_url).database, refusal(settings)
    assert f"{name} has the encoding {encoding}" in output
    assert "createdb --encoding=UTF8" in output
