"""An uploaded file, which is kept in the database and read from there, never from a copy."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any

from sqlalchemy import Connection

from fnaa.formats.reading import ReadOptions, Source
from fnaa.messages import Message
from fnaa.registry.importing.report import Outcome, Tally
from fnaa.store import imports
from fnaa.store.database import Database
from fnaa.store.imports import Import


class _Pieces(io.RawIOBase):
    def __init__(self, database: Database, upload: Import) -> None:
        self._database, self._upload = database, upload
        self._position, self._number, self._piece = 0, -1, b""

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        position = offset + (0, self._position, self._upload.size)[whence]
        if position < 0:
            raise OSError("there is nothing before its start")
        self._position = position
        return position

    def readinto(self, buffer: Any, /) -> int:
        if self._position >= self._upload.size:
            return 0
        number, start = divmod(self._position, imports.PIECE)
        if number != self._number:
            with self._database.reading() as connection:
                self._piece = imports.file_piece(connection, self._upload.id, number)
            self._number = number
        if not (data := self._piece[start : start + len(buffer)]):
            raise OSError(Message("it has been deleted"))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


def source_of(database: Database, upload: Import, options: ReadOptions) -> Source:
    return Source(
        upload.name, lambda: io.BufferedReader(_Pieces(database, upload)), upload.size, options
    )


def little_by_little(database: Database, step: Callable[[Connection], bool]) -> None:
    """Each step has a transaction of its own, so that edits get their turn."""
    has_more = True
    while has_more:
        with database.writing() as connection:
            has_more = step(connection)


def drop_abandoned(database: Database) -> None:
    """Delete the pieces of files that no import has any more, even if a crash came between."""
    while True:
        with database.reading() as connection:
            if not (id_ := imports.abandoned_file(connection)):
                return
        little_by_little(database, partial(imports.drop_pieces, id_=id_))


def add_to_report(connection: Connection, id_: int, tally: Tally, outcomes: list[Outcome]) -> None:
    first = tally.results.total()
    for outcome in outcomes:
        tally.count(outcome)
    imports.change(connection, id_, tally=tally.to_document())
    imports.add_items(connection, id_, first, [outcome.to_document() for outcome in outcomes])


def drop_report(database: Database, id_: int) -> None:
    little_by_little(database, partial(imports.drop_items, id_=id_))
