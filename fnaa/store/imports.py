"""Imports: their state, their uploaded file and their report, all where any worker can reach."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from typing import IO, Any

import orjson
from sqlalchemy import ColumnElement, Connection, func, insert, select, update

from fnaa.model.elements import Document
from fnaa.store import counters, sql, tables

_PIECE = 1 << 20
_DOCUMENTS = ("options", "runner", "tally", "columns")
_table = tables.imports


@dataclass
class Import:
    """`task` is what was last asked for, and `runner` who asked and with which permissions.

    A worker holds a running import until its `lease` runs out. `attempt` counts the workers.
    """

    name: str
    author: str
    author_id: int | None
    state: str
    task: str = "load"
    options: Document = field(default_factory=dict)
    runner: Document = field(default_factory=dict)
    tally: Document = field(default_factory=dict)
    columns: Document = field(default_factory=dict)
    percent: int = 0
    failure: str = ""
    lease: str = ""
    attempt: int = 0
    has_file: bool = False
    size: int = 0
    id: int = 0
    created: str = ""


def _import(row: Any) -> Import:
    values = row._asdict()
    return Import(**values | {name: orjson.loads(values[name]) for name in _DOCUMENTS})


def _stored(values: Document) -> Document:
    return {name: sql.to_json(v) if name in _DOCUMENTS else v for name, v in values.items()}


def add(connection: Connection, new: Import) -> Import:
    new.id, new.created = counters.take(connection, "imports"), sql.timestamp()
    connection.execute(insert(_table).values(_stored(asdict(new))))
    return new


def change(connection: Connection, id_: int, **values: Any) -> None:
    connection.execute(update(_table).where(_table.c.id == id_).values(_stored(values)))


def get(connection: Connection, id_: int) -> Import | None:
    row = connection.execute(select(_table).where(_table.c.id == min(id_, 2**62))).first()
    return _import(row) if row else None


def page(
    connection: Connection, author_id: int | None, offset: int, limit: int
) -> tuple[int, list[Import]]:
    """One author's, or with None everyone's; latest first."""
    whose: list[ColumnElement[bool]] = (
        [] if author_id is None else [_table.c.author_id == author_id]
    )
    total = connection.execute(select(func.count()).select_from(_table).where(*whose)).scalar_one()
    latest = select(_table).where(*whose).order_by(_table.c.id.desc()).offset(offset).limit(limit)
    return total, [_import(row) for row in connection.execute(latest)]


def next_due(connection: Connection) -> int | None:
    statement = "SELECT min(id) FROM imports WHERE state = 'running' AND lease < ?"
    due: int | None = sql.scalar(connection, statement, [sql.timestamp()])
    return due


def put_file(connection: Connection, id_: int, stream: IO[bytes]) -> None:
    for number, piece in enumerate(iter(lambda: stream.read(_PIECE), b"")):
        sql.insert(connection, tables.import_files, [(id_, number, piece)])


def file_pieces(connection: Connection, id_: int) -> Iterator[bytes]:
    statement, number = "SELECT piece FROM import_files WHERE import_id = ? AND number = ?", 0
    while piece := sql.scalar(connection, statement, [id_, number]):
        yield bytes(piece)
        number += 1


def drop_file(connection: Connection, id_: int) -> None:
    sql.run(connection, "DELETE FROM import_files WHERE import_id = ?", [id_])
    change(connection, id_, has_file=False)


def clear_items(connection: Connection, id_: int) -> None:
    sql.run(connection, "DELETE FROM import_items WHERE import_id = ?", [id_])


def add_items(connection: Connection, id_: int, first: int, items: list[Document]) -> None:
    rows = [
        (id_, number, item["result"], bool(item["warnings"]), item["identifier"], sql.to_json(item))
        for number, item in enumerate(items, first)
    ]
    sql.insert(connection, tables.import_items, [*rows])


def items(
    connection: Connection, id_: int, result: str | None, offset: int, limit: int
) -> tuple[int, list[Document]]:
    """The result `faults` stands for whatever was refused or has a warning."""
    wanted = {None: "TRUE", "faults": "(warned OR result IN ('refused', 'skipped'))"}.get(
        result, "result = ?"
    )
    source, values = (
        f"FROM import_items WHERE import_id = ? AND {wanted}",
        [id_, *[result] * ("?" in wanted)],
    )
    found = sql.rows(
        connection,
        f"SELECT item {source} ORDER BY number LIMIT ? OFFSET ?",
        [*values, limit, offset],
    )
    return sql.scalar(connection, f"SELECT count(*) {source}", values), [
        orjson.loads(row[0]) for row in found
    ]


def revisions_of(connection: Connection, keys: Iterable[int]) -> dict[int, int]:
    """The present revision of each record or relationship that there is, or was until erased."""
    keys = list(keys)
    return {
        key: 0 if state == "erased" else revision
        for table in ("records", "relationships")
        for key, revision, state in sql.rows_among(
            connection, f"SELECT key, revision, state FROM {table} WHERE key IN ({{}})", keys
        )
    }


def first_revisions(connection: Connection, id_: int, keys: Iterable[int]) -> dict[int, int]:
    """The first revision that an import made of each of these, if it made any."""
    statement = (
        f"SELECT subject, min(number) FROM revisions WHERE import_id = {id_:d} "
        "AND subject IN ({}) GROUP BY 1"
    )
    return dict(sql.rows_among(connection, statement, keys))
