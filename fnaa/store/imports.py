"""Imports: their state, their uploaded file and their report, all where any worker can reach."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass, field
from itertools import count, takewhile
from typing import IO, Any, NamedTuple

import orjson
from sqlalchemy import ColumnElement, Connection, exists, func, insert, select, update

from fnaa.messages import Message, in_json
from fnaa.model.elements import Document
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.store import counters, sql, tables
from fnaa.store.proposals import OPEN_STATES

PIECE = 1 << 20
"""The bytes in every piece of a file but its last."""
_PIECES_AT_ONCE, _ITEMS_AT_ONCE = 4, 10_000
_DOCUMENTS = ("options", "runner", "tally")
_table = tables.imports
_revisions, _proposals = tables.revisions.c, tables.proposals.c
_SELECT = select(
    _table,
    exists().where(_revisions.import_id == _table.c.id).label("has_revisions"),
    exists()
    .where(_proposals.import_id == _table.c.id, _proposals.state.in_(OPEN_STATES))
    .label("has_undecided"),
)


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
    has_revisions: bool = False
    has_undecided: bool = False
    """These two are not stored: whether any revision, or any undecided proposal, came from it."""


def _import(row: Any) -> Import:
    values = row._asdict()
    values |= {name: orjson.loads(values[name]) for name in _DOCUMENTS}
    said = {"columns": in_json.restored(row.columns), "failure": failure_of(row.failure)}
    return Import(**values | said)


def failure_of(stored: str) -> str:
    """Format 0001 has it as plain text."""
    return str(in_json.restored(stored)) if stored.startswith('{"template":') else stored


def stored_failure(failure: str) -> str:
    return in_json.kept(failure) if isinstance(failure, Message) else failure


def _stored(values: Document) -> Document:
    writers: dict[str, Callable[[Any], str]] = dict.fromkeys(_DOCUMENTS, sql.to_json)
    writers |= {"columns": in_json.kept, "failure": stored_failure}
    return {name: writers[name](v) if name in writers else v for name, v in values.items()}


def add(connection: Connection, new: Import) -> Import:
    new.id, new.created = counters.take(connection, "imports"), sql.timestamp()
    values = {name: value for name, value in asdict(new).items() if name in _table.c}
    connection.execute(insert(_table).values(_stored(values)))
    return new


def change(connection: Connection, id_: int, **values: Any) -> None:
    connection.execute(update(_table).where(_table.c.id == id_).values(_stored(values)))


def get(connection: Connection, id_: int) -> Import | None:
    row = connection.execute(_SELECT.where(_table.c.id == min(id_, 2**62))).first()
    return _import(row) if row else None


def page(
    connection: Connection, author_id: int | None, offset: int, limit: int
) -> tuple[int, list[Import]]:
    """One author's, or with None everyone's; latest first."""
    whose: list[ColumnElement[bool]] = (
        [] if author_id is None else [_table.c.author_id == author_id]
    )
    total = connection.execute(select(func.count()).select_from(_table).where(*whose)).scalar_one()
    latest = _SELECT.where(*whose).order_by(_table.c.id.desc()).offset(offset).limit(limit)
    return total, [_import(row) for row in connection.execute(latest)]


def next_due(connection: Connection) -> int | None:
    statement = "SELECT min(id) FROM imports WHERE state = 'running' AND lease < ?"
    due: int | None = sql.scalar(connection, statement, [sql.timestamp()])
    return due


def put_file(connection: Connection, id_: int, stream: IO[bytes]) -> None:
    while put_pieces(connection, id_, stream):
        pass


def put_pieces(connection: Connection, id_: int, stream: IO[bytes]) -> bool:
    """Store as much more of a file as suits one transaction. False once it is all there."""
    statement = "SELECT coalesce(max(number), -1) + 1 FROM import_files WHERE import_id = ?"
    first = sql.scalar(connection, statement, [id_])
    for number in range(first, first + _PIECES_AT_ONCE):
        if not (piece := stream.read(PIECE)):
            return False
        sql.insert(connection, tables.import_files, [(id_, number, piece)])
    return True


def file_piece(connection: Connection, id_: int, number: int) -> bytes:
    statement = "SELECT piece FROM import_files WHERE import_id = ? AND number = ?"
    return bytes(sql.scalar(connection, statement, [id_, number]) or b"")


def file_pieces(connection: Connection, id_: int) -> Iterator[bytes]:
    return takewhile(bool, (file_piece(connection, id_, number) for number in count()))


def drop_file(connection: Connection, id_: int) -> None:
    sql.run(connection, "DELETE FROM import_files WHERE import_id = ?", [id_])
    change(connection, id_, has_file=False)


def abandoned_file(connection: Connection) -> int | None:
    """An import that no longer has its file, some of whose pieces are still stored."""
    statement = (
        "SELECT id FROM imports WHERE NOT has_file AND state <> 'running' "
        "AND EXISTS (SELECT 1 FROM import_files WHERE import_id = imports.id) LIMIT 1"
    )
    found: int | None = sql.scalar(connection, statement)
    return found


def drop_pieces(connection: Connection, id_: int) -> bool:
    """Delete as much of a file as suits one transaction. False once none is left."""
    return _delete_some(connection, "import_files", id_, _PIECES_AT_ONCE)


def clear_items(connection: Connection, id_: int) -> None:
    sql.run(connection, "DELETE FROM import_items WHERE import_id = ?", [id_])


def drop_items(connection: Connection, id_: int) -> bool:
    """The same for its report."""
    return _delete_some(connection, "import_items", id_, _ITEMS_AT_ONCE)


def _delete_some(connection: Connection, table: str, id_: int, most: int) -> bool:
    some = f"SELECT number FROM {table} WHERE import_id = ? ORDER BY 1 LIMIT ?"
    statement = f"DELETE FROM {table} WHERE import_id = ? AND number IN ({some}) RETURNING 1"
    return len(sql.rows(connection, statement, [id_, id_, most])) == most


def add_items(connection: Connection, id_: int, first: int, items: list[Document]) -> None:
    rows = [
        (
            id_,
            number,
            item["result"],
            bool(item["warnings"]),
            item["identifier"],
            in_json.kept(item),
        )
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
        in_json.restored(row[0]) for row in found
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


def deciding(connection: Connection, id_: int, resource: str) -> list[int]:
    """The institutions that answer for what an import's undecided proposals are about."""
    its = f"WHERE p.import_id = ? AND p.resource = ? AND p.state IN {OPEN_STATES}"
    ends = (
        f"SELECT r.maintainer FROM proposals p JOIN records r ON r.key = p.{column} {its}"
        for column in ("subject", "domain_key", "range_key")
    )
    new = f"SELECT p.institution FROM proposals p {its} AND p.subject IS NULL"
    parts = [*ends, *[new] * (resource != RELATIONSHIPS)]
    found = sql.rows(connection, " UNION ".join(parts), [id_, resource] * len(parts))
    return [row[0] for row in found if row[0]]


class Marked(NamedTuple):
    id: int
    digest: str
    action: str
    state: str
    import_id: int


def proposals_marked(connection: Connection, prefix: str) -> list[Marked]:
    """Those whose digest begins so, and that are not to be made again as long as it stays."""
    statement = (
        f"SELECT {','.join(Marked._fields)} FROM proposals WHERE digest BETWEEN ? AND ? "
        "AND state <> 'withdrawn' AND (state <> 'accepted' OR action = 'remove') ORDER BY 1"
    )
    return [Marked(*row) for row in sql.rows(connection, statement, [prefix, f"{prefix}z"])]


def proposed_duplicates(connection: Connection, survivors: list[int]) -> set[int]:
    """The records that wait to be merged into any of these."""
    statement = (
        "SELECT range_key FROM proposals WHERE subject IN ({}) AND action = 'merge' "
        f"AND state IN {OPEN_STATES}"
    )
    return {row[0] for row in sql.rows_among(connection, statement, survivors)}


def unmark_proposals(connection: Connection, ids: list[int]) -> None:
    sql.run_many(connection, "UPDATE proposals SET digest = NULL WHERE id = ?", [*zip(ids)])


def undecided_proposals(connection: Connection, id_: int) -> list[int]:
    statement = (
        f"SELECT id FROM proposals WHERE import_id = ? AND state IN {OPEN_STATES} ORDER BY 1"
    )
    return [row[0] for row in sql.rows(connection, statement, [id_])]
