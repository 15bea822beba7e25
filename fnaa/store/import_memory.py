"""What one import keeps in mind, in a file that has no name and goes when it is closed."""

import heapq
import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import Any, NamedTuple

from fnaa.store.sql import batches, marks

_HELD_WEIGHT = 50_000
"""About 25 MB."""


class Seen(NamedTuple):
    key: int
    digest: str
    place: str
    name: str
    file: str = ""
    delivery: int = 0
    provenance: str = ""


class Memory:
    """What an import has met so far. It is on disk, so that a file of any size fits."""

    def __init__(self) -> None:
        self._held: list[tuple[int, object]] = []
        self._room = _HELD_WEIGHT
        self._scratch = sqlite3.connect("", check_same_thread=False)
        self._scratch.executescript(
            "PRAGMA journal_mode=OFF;"
            "CREATE TABLE seen (identifier, agency, kind, key, digest, place, name,"
            " file, delivery, provenance, PRIMARY KEY (identifier, agency, kind)) WITHOUT ROWID;"
            "CREATE TABLE repeats (file, digest, count, PRIMARY KEY (file, digest)) WITHOUT ROWID;"
            "CREATE TABLE postponed (turn, item);"
            "CREATE TABLE changed (key INTEGER PRIMARY KEY);"
            "CREATE TABLE codes (changed, code, PRIMARY KEY (changed, code)) WITHOUT ROWID;"
        )

    def seen(self, identifiers: set[str]) -> dict[tuple[str, str, str], Seen]:
        return {
            row[:3]: Seen(*row[3:])
            for batch in batches(identifiers, 900)
            for row in self._scratch.execute(
                f"SELECT * FROM seen WHERE identifier IN ({marks(batch)})", batch
            )
        }

    def identifiers_from(self, prefix: str, agency: str, kind: str) -> set[str]:
        where = "identifier BETWEEN ? AND ? AND agency = ? AND kind = ?"
        statement = f"SELECT identifier FROM seen WHERE {where}"
        values = (prefix, f"{prefix}\U0010ffff", agency, kind)
        return {row[0] for row in self._scratch.execute(statement, values)}

    def keys_of(self, identifier: str, kind: str) -> list[int]:
        statement = "SELECT key FROM seen WHERE identifier = ? AND kind = ? LIMIT 2"
        return [row[0] for row in self._scratch.execute(statement, (identifier, kind))]

    def keys_named(self, name: str, kind: str) -> list[int]:
        self._scratch.execute("CREATE INDEX IF NOT EXISTS by_name ON seen (name)")
        statement = "SELECT key FROM seen WHERE name = ? AND kind = ? LIMIT 200"
        return [row[0] for row in self._scratch.execute(statement, (name, kind))]

    def remember(self, met: dict[tuple[str, str, str], Seen]) -> None:
        rows = [(*identity, *seen) for identity, seen in met.items()]
        self._scratch.executemany("INSERT OR IGNORE INTO seen VALUES (?,?,?,?,?,?,?,?,?,?)", rows)

    def note_changed(self, keys: Iterable[int]) -> None:
        self._scratch.executemany("INSERT OR IGNORE INTO changed VALUES (?)", zip(keys))

    def has_changed(self, key: int) -> bool:
        return bool(self._scratch.execute("SELECT 1 FROM changed WHERE key = ?", [key]).fetchone())

    def note_codes(self, codes: Iterable[tuple[bool, str]]) -> None:
        """Folded reference codes, each after whether its unit has changed."""
        self._scratch.executemany("INSERT OR IGNORE INTO codes VALUES (?, ?)", codes)

    def outermost_codes(self, changed: bool) -> Iterator[str]:
        """Those that continue no other."""
        statement, outer = "SELECT code FROM codes WHERE changed = ? ORDER BY 1", "|"
        for (code,) in self._scratch.execute(statement, [changed]):
            if not code.startswith(outer):
                outer = f"{code} "
                yield code

    def occurrence(self, file: str, content: str) -> int:
        """How many times a file has now had this same content."""
        statement = (
            "INSERT INTO repeats VALUES (?, ?, 1) "
            "ON CONFLICT DO UPDATE SET count = count + 1 RETURNING count"
        )
        return int(self._scratch.execute(statement, (file, content)).fetchone()[0])

    def postpone(self, item: object, turn: int, weight: int | None = None) -> None:
        """The first items stay in memory, if their weight is known, for pickling is slow."""
        if weight is not None and weight <= self._room:
            self._room -= weight
            self._held.append((turn, item))
        else:
            self._room = -1
            self._scratch.execute("INSERT INTO postponed VALUES (?, ?)", (turn, pickle.dumps(item)))

    def postponed(self) -> Iterator[Any]:
        """By turn, and then in the order they came."""
        self._scratch.execute("CREATE INDEX IF NOT EXISTS by_turn ON postponed (turn)")
        rows = self._scratch.execute("SELECT turn, item FROM postponed ORDER BY turn, rowid")
        stored, by_turn = ((turn, pickle.loads(item)) for turn, item in rows), itemgetter(0)
        return (
            item for _, item in heapq.merge(sorted(self._held, key=by_turn), stored, key=by_turn)
        )

    def close(self) -> None:
        self._held.clear()
        self._scratch.close()
