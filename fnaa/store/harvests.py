"""The sources that are harvested, their runs, and the pages of a list that is being fetched."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from sqlalchemy import Connection, Select, Table, delete, func, insert, select, update

from fnaa.messages import in_json
from fnaa.store import counters, sql, tables

_T = TypeVar("_T")
_sources, _runs, _pages = tables.harvest_sources, tables.harvest_runs, tables.harvest_pages
_SAID = ("failure", "warnings")
"""The columns that hold messages."""
_RUNS_KEPT = 10
_ABANDONED = (
    "SELECT source, number FROM harvest_pages "
    "WHERE source NOT IN (SELECT source FROM harvest_pages WHERE number = 1) LIMIT 10"
)


@dataclass
class HarvestSource:
    """`cursor` is the source's own time at the start of the last list that was taken whole."""

    name: str
    url: str
    prefix: str
    set_spec: str
    institution: int
    mode: str
    interval_seconds: int | None = None
    cursor: str = ""
    due: str | None = None
    failures: int = 0
    id: int = 0


@dataclass
class HarvestRun:
    """It is `running`, `succeeded` or `failed`. It moves the cursor from `since` to `reached`.

    A worker holds a running one until its `lease` runs out. `attempt` counts the workers.
    To give a running one a `failure` is to ask its worker to stop.
    """

    source: int
    started: str
    since: str
    state: str = "running"
    finished: str = ""
    reached: str = ""
    failure: str = ""
    warnings: list[str] = field(default_factory=list)
    lease: str = ""
    attempt: int = 0
    pages: int = 0
    records: int = 0
    import_id: int = 0
    id: int = 0


@dataclass
class SavedPage:
    """`token` leads to the next."""

    source: int
    number: int
    response_date: str
    token: str
    digest: str
    records: int
    warnings: list[str]


def _stored(values: dict[str, Any]) -> dict[str, Any]:
    return {name: in_json.kept(v) if name in _SAID else v for name, v in values.items()}


def _read(connection: Connection, sort: Callable[..., _T], statement: Select[Any]) -> list[_T]:
    return [
        sort(**{name: in_json.restored(v) if name in _SAID else v for name, v in row.items()})
        for row in connection.execute(statement).mappings()
    ]


def _table_of(item: HarvestSource | HarvestRun) -> Table:
    return _sources if isinstance(item, HarvestSource) else _runs


def add(connection: Connection, new: HarvestSource | HarvestRun) -> None:
    table = _table_of(new)
    new.id = counters.take(connection, table.name)
    connection.execute(insert(table).values(_stored(vars(new))))


def change(connection: Connection, item: HarvestSource | HarvestRun, **values: Any) -> None:
    table = _table_of(item)
    connection.execute(update(table).where(table.c.id == item.id).values(_stored(values)))
    vars(item).update(values)


def sources(connection: Connection, **having: object) -> list[HarvestSource]:
    """Those with these values, by name."""
    return _read(connection, HarvestSource, select(_sources).filter_by(**having).order_by("name"))


def remove(connection: Connection, source: HarvestSource) -> None:
    for table in (_pages, _runs):
        connection.execute(delete(table).where(table.c.source == source.id))
    connection.execute(delete(_sources).where(_sources.c.id == source.id))


def next_due(connection: Connection) -> int | None:
    """A source whose run was interrupted, or else the one that has been due for longest."""
    statement = (
        "SELECT s.id FROM harvest_sources s "
        "LEFT JOIN harvest_runs r ON r.source = s.id AND r.state = 'running' "
        "WHERE coalesce(r.lease, s.due) <= ? ORDER BY r.id IS NULL, s.due, s.id LIMIT 1"
    )
    found: int | None = sql.scalar(connection, statement, [sql.timestamp()])
    return found


def runs(connection: Connection, source: int) -> list[HarvestRun]:
    """Latest first."""
    latest = select(_runs).filter_by(source=source).order_by(_runs.c.id.desc())
    return _read(connection, HarvestRun, latest)


def running(connection: Connection, source: int) -> HarvestRun | None:
    found = _read(connection, HarvestRun, select(_runs).filter_by(source=source, state="running"))
    return found[0] if found else None


def forget_old_runs(connection: Connection, source: int) -> None:
    old = [run.id for run in runs(connection, source)[_RUNS_KEPT:]]
    connection.execute(delete(_runs).where(_runs.c.id.in_(old)))


def add_page(connection: Connection, page: SavedPage, reply: bytes) -> None:
    connection.execute(insert(_pages).values(_stored(vars(page) | {"reply": reply})))


def pages(connection: Connection, source: int) -> list[SavedPage]:
    columns = select(*(_pages.c[one.name] for one in fields(SavedPage)))
    found = _read(connection, SavedPage, columns.filter_by(source=source).order_by("number"))
    return found if found and found[0].number == 1 else []


def saved_bytes(connection: Connection, source: int) -> int:
    total = select(func.sum(func.length(_pages.c.reply))).where(_pages.c.source == source)
    return int(connection.execute(total).scalar() or 0)


def has_page(connection: Connection, source: int, number: int) -> bool:
    statement = "SELECT 1 FROM harvest_pages WHERE source = ? AND number = ?"
    return bool(sql.rows(connection, statement, [source, number]))


def reply_of(connection: Connection, source: int, number: int) -> bytes:
    statement = "SELECT reply FROM harvest_pages WHERE source = ? AND number = ?"
    return bytes(sql.scalar(connection, statement, [source, number]) or b"")


def abandon_list(connection: Connection, source: int) -> None:
    """Pages with no first page count for nothing, and are deleted a few at a time."""
    sql.run(connection, "DELETE FROM harvest_pages WHERE source = ? AND number = 1", [source])


def has_abandoned_pages(connection: Connection) -> bool:
    return bool(sql.rows(connection, _ABANDONED))


def drop_abandoned_pages(connection: Connection) -> bool:
    """As many as suit one transaction. False once none is left."""
    sql.run(connection, f"DELETE FROM harvest_pages WHERE (source, number) IN ({_ABANDONED})")
    return has_abandoned_pages(connection)


def drop_all_pages(connection: Connection) -> None:
    """Any of them may hold what is being erased. Their lists are fetched again."""
    connection.execute(delete(_pages))
