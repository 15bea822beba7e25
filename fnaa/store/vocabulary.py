"""Every word in the registry, against which masks and near spellings are expanded.

It includes the words of private records, so nothing from here is shown without a search.
"""

from sqlalchemy import Connection

from fnaa.store import counters, sql, tables, text_index
from fnaa.store.text_index import TEXTS, Token

LAST_CHARACTER = "\U0010ffff"


def add(connection: Connection, words: set[str]) -> None:
    known = sql.rows_among(connection, "SELECT word FROM vocabulary WHERE word IN ({})", words)
    if new := sorted(words - {row[0] for row in known}):
        first = counters.take(connection, "vocabulary", len(new))
        sql.insert(connection, tables.vocabulary, list(enumerate(new, first)))


def like(connection: Connection, start: str, pattern: str, limit: int) -> list[str]:
    """The words that begin with `start` and fit a LIKE pattern."""
    statement = "SELECT word FROM vocabulary WHERE word >= ? AND word < ? AND word LIKE ? LIMIT ?"
    values = [start, start + LAST_CHARACTER, pattern, limit]
    return [row[0] for row in sql.rows(connection, statement, values)]


def forget_unused(connection: Connection, words: set[str]) -> None:
    index = text_index.of(connection)
    for word in words:
        statement, value = index.select(TEXTS, [[Token(word)]])
        unused = f"DELETE FROM vocabulary WHERE word = ? AND NOT EXISTS ({statement})"
        sql.run(connection, unused, [word, value])
