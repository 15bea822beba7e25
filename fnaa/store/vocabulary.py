"""Every word in the registry with its sounds, against which a query's words are expanded.

It includes the words of private records, so nothing from here is shown without a search.
"""

import threading
from collections.abc import Iterable
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine

from fnaa.model.sounds import sounds_of
from fnaa.store import counters, sql, tables, text_index
from fnaa.store.text_index import TEXTS, Token

LAST_CHARACTER = "\U0010ffff"


def add(connection: Connection, words: set[str]) -> None:
    known = sql.rows_among(connection, "SELECT word FROM vocabulary WHERE word IN ({})", words)
    new = sorted(words - {row[0] for row in known})
    if rows := [(word, sound) for word in new for sound in sounds_of(word)]:
        first = counters.take(connection, "vocabulary", len(rows))
        sql.insert(connection, tables.vocabulary, [(n, *row) for n, row in enumerate(rows, first)])


def like(connection: Connection, start: str, pattern: str, limit: int) -> list[str]:
    """The words that begin with `start` and fit a LIKE pattern."""
    statement = (
        "SELECT DISTINCT word FROM vocabulary WHERE word >= ? AND word < ? AND word LIKE ? LIMIT ?"
    )
    values = [start, start + LAST_CHARACTER, pattern, limit]
    return [row[0] for row in sql.rows(connection, statement, values)]


def with_sounds(connection: Connection, sounds: Iterable[str]) -> set[str]:
    statement = "SELECT word FROM vocabulary WHERE sound IN ({})"
    return {row[0] for row in sql.rows_among(connection, statement, sounds)}


def forget_unused(connection: Connection, words: set[str]) -> None:
    index = text_index.of(connection)
    for word in words:
        statement, value = index.select(TEXTS, [[Token(word)]])
        unused = f"DELETE FROM vocabulary WHERE word = ? AND NOT EXISTS ({statement})"
        sql.run(connection, unused, [word, value])


class _Copy:
    """One column in this process's memory, by length, for measuring edit distances quickly.

    The texts of one length are kept as one string: a list of them would take ten times the room.
    """

    def __init__(self, column: str) -> None:
        self.column = column
        self.by_length: dict[int, str] = {}
        self.last: tuple[int, str] = (0, "")
        self.lock = threading.Lock()

    def catch_up(self, connection: Connection) -> None:
        statement = (
            f"SELECT id, {self.column} FROM vocabulary WHERE id >= ? ORDER BY id LIMIT 20000"
        )
        while True:
            rows = sql.rows(connection, statement, [self.last[0]])
            if self.last[0] and (not rows or tuple(rows[0]) != self.last):
                # The last row seen was rolled back, erased or rebuilt.
                self.by_length, self.last = {}, (0, "")
                continue
            new: dict[int, list[str]] = {}
            for text in {row[1] for row in rows if row[0] > self.last[0] and row[1].isalpha()}:
                new.setdefault(len(text), []).append(text)
            for length, texts in new.items():
                self.by_length[length] = " ".join([self.by_length.get(length, ""), *texts])
            if not rows or rows[-1][0] == self.last[0]:
                return
            self.last = (rows[-1][0], rows[-1][1])


_copies: WeakKeyDictionary[Engine, dict[str, _Copy]] = WeakKeyDictionary()


def of_lengths(connection: Connection, column: str, lengths: range) -> list[str]:
    """The alphabetic values of `word` or `sound` that have one of these lengths."""
    copy = _copies.setdefault(connection.engine, {}).setdefault(column, _Copy(column))
    with copy.lock:
        copy.catch_up(connection)
        return " ".join(copy.by_length.get(length, "") for length in lengths).split()
