"""The text indexes, on FTS5 or on `tsvector` with GIN.

The database only looks tokens up. Words are folded in Python, so both give the same hits.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from sqlalchemy import Connection

from fnaa.store import sql

NAMES, TEXTS, CATALOGUE = INDEXES = "name_tokens", "text_tokens", "catalogue_tokens"
_PAGES_A_STEP = 200


class Token(NamedTuple):
    """Letters, digits and underscores only, which neither query syntax gives a meaning."""

    text: str
    is_prefix: bool = False


Lookup = Sequence[Sequence[Token]]
"""A row matches when it has some token from each group."""


class TextIndex(Protocol):
    regex_operator: str

    def add(self, connection: Connection, index: str, rows: list[tuple[int, str]]) -> None:
        """Rows are an id and its tokens, separated by spaces."""

    def remove(self, connection: Connection, index: str, rows: list[tuple[int, str]]) -> None: ...

    def clear(self, connection: Connection, index: str) -> None: ...

    def tidy(self, connection: Connection, index: str) -> None:
        """Make look-ups quick again after a bulk load."""

    def tidy_a_little(self, connection: Connection, index: str, is_first: bool) -> bool:
        """A short step of `tidy`. Returns whether there is more to do."""

    def select(self, index: str, lookup: Lookup) -> tuple[str, str]:
        """A statement that gives the matching rows' `id`, and the value for its one `?`."""

    def has(self, connection: Connection, index: str, id_: int, token: str) -> bool: ...

    def select_between(self, index: str, lookup: Lookup) -> tuple[str, str]:
        """Like `select`, with two more `?` for the lowest and the highest id."""


class Fts5:
    regex_operator = "REGEXP"

    def add(self, connection: Connection, index: str, rows: list[tuple[int, str]]) -> None:
        # FTS5 writes a new segment whenever an id is lower than the one before.
        sql.run_many(connection, f"INSERT INTO {index} (rowid, tokens) VALUES (?, ?)", sorted(rows))

    def remove(self, connection: Connection, index: str, rows: list[tuple[int, str]]) -> None:
        statement = f"INSERT INTO {index} ({index}, rowid, tokens) VALUES ('delete', ?, ?)"
        sql.run_many(connection, statement, sorted(rows))

    def clear(self, connection: Connection, index: str) -> None:
        sql.run(connection, f"INSERT INTO {index} ({index}) VALUES ('delete-all')")

    def tidy(self, connection: Connection, index: str) -> None:
        sql.run(connection, f"INSERT INTO {index} ({index}) VALUES ('optimize')")

    def tidy_a_little(self, connection: Connection, index: str, is_first: bool) -> bool:
        command = f"INSERT INTO {index} ({index}, rank) VALUES (?, ?)"
        if is_first:
            # Or two segments that others write meanwhile would halt the merge.
            sql.run(connection, command, ["usermerge", 2])
        before = sql.scalar(connection, "SELECT total_changes()")
        # A negative number starts a merge of all the segments, and a positive one carries on.
        sql.run(connection, command, ["merge", -_PAGES_A_STEP if is_first else _PAGES_A_STEP])
        return bool(sql.scalar(connection, "SELECT total_changes()") - before > 1)

    def select(self, index: str, lookup: Lookup) -> tuple[str, str]:
        groups = (
            " OR ".join(f'"{token.text}"{"*" * token.is_prefix}' for token in group)
            for group in lookup
        )
        statement = f"SELECT rowid AS id FROM {index} WHERE {index} MATCH ?"
        return statement, " AND ".join(f"({group})" for group in groups)

    def select_between(self, index: str, lookup: Lookup) -> tuple[str, str]:
        statement, value = self.select(index, lookup)
        return f"{statement} AND rowid BETWEEN ? AND ?", value

    def has(self, connection: Connection, index: str, id_: int, token: str) -> bool:
        statement, value = self.select(index, [[Token(token)]])
        return bool(sql.rows(connection, f"{statement} AND rowid = ?", [value, id_]))


class Tsvector:
    regex_operator = "~"

    def add(self, connection: Connection, index: str, rows: list[tuple[int, str]]) -> None:
        sql.insert_into(connection, index, ("id", "tokens"), rows)

    def remove(self, connection: Connection, index: str, rows: list[tuple[int, str]]) -> None:
        sql.run_many(connection, f"DELETE FROM {index} WHERE id = ?", [row[:1] for row in rows])

    def clear(self, connection: Connection, index: str) -> None:
        sql.run(connection, f"DELETE FROM {index}")

    def tidy(self, connection: Connection, index: str) -> None:
        sql.run(connection, "SELECT gin_clean_pending_list(?::regclass)", [f"{index}_gin"])

    def tidy_a_little(self, connection: Connection, index: str, is_first: bool) -> bool:
        # The pending list is never longer than a few megabytes.
        self.tidy(connection, index)
        return False

    def select(self, index: str, lookup: Lookup) -> tuple[str, str]:
        groups = (
            " | ".join(f"'{token.text}'{':*' * token.is_prefix}" for token in group)
            for group in lookup
        )
        # Once and by itself: left free, the planner may repeat the look-up for each record.
        look_up = f"SELECT id FROM {index} WHERE tokens @@ ?::tsquery"
        statement = f"WITH hits AS MATERIALIZED ({look_up}) SELECT id FROM hits"
        return statement, " & ".join(f"({group})" for group in groups)

    def select_between(self, index: str, lookup: Lookup) -> tuple[str, str]:
        statement, value = self.select(index, lookup)
        return f"{statement} WHERE id BETWEEN ? AND ?", value

    def has(self, connection: Connection, index: str, id_: int, token: str) -> bool:
        statement = f"SELECT 1 FROM {index} WHERE id = ? AND ? = ANY (tsvector_to_array(tokens))"
        return bool(sql.rows(connection, statement, [id_, token]))


_FTS5, _TSVECTOR = Fts5(), Tsvector()


def ids(
    connection: Connection, index: str, lookup: Lookup, where: str = "TRUE", limit: int = 2**62
) -> list[int]:
    """The lowest ids of the rows that match, and pass a condition on `hit.id`."""
    statement, value = of(connection).select(index, lookup)
    statement = f"SELECT id FROM ({statement}) AS hit WHERE {where} ORDER BY id LIMIT ?"
    return [row[0] for row in sql.rows(connection, statement, [value, limit])]


def of(connection: Connection) -> TextIndex:
    return _FTS5 if sql.is_sqlite(connection) else _TSVECTOR
