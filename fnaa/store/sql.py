"""Plain SQL with `?` for each value, for the searches and bulk writes where speed counts."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import Connection, Table

from fnaa.store.values import batches as batches
from fnaa.store.values import timestamp as timestamp
from fnaa.store.values import to_json as to_json

T = TypeVar("T")
_MOST_VALUES = 900
_WORTH_COPYING = 20


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def _execute(connection: Connection, statement: str, values: Iterable[Any]) -> Any:
    # SQLAlchemy's pool and transaction, but the driver's own cursor: a third of the cost.
    driver: Any = connection.connection.dbapi_connection
    return driver.execute(_for_driver(connection, statement), tuple(values))


def _for_driver(connection: Connection, statement: str) -> str:
    return statement if is_sqlite(connection) else statement.replace("?", "%s")


def rows(connection: Connection, statement: str, values: Iterable[Any] = ()) -> Sequence[Any]:
    found: list[Any] = _execute(connection, statement, values).fetchall()
    return found


def scalar(connection: Connection, statement: str, values: Iterable[Any] = ()) -> Any:
    found = rows(connection, statement, values)
    return found[0][0] if found else None


def run(connection: Connection, statement: str, values: Iterable[Any] = ()) -> None:
    _execute(connection, statement, values)


def run_many(connection: Connection, statement: str, values: Sequence[Sequence[Any]]) -> None:
    if values:
        connection.connection.cursor().executemany(_for_driver(connection, statement), values)


def marks(values: Sized) -> str:
    return ",".join("?" * len(values))


def rows_among(connection: Connection, statement: str, values: Iterable[Any]) -> list[Any]:
    """Run a statement whose `{}` stands for a list of values, however long."""
    return [
        row
        for batch in batches(values, _MOST_VALUES)
        for row in rows(connection, statement.replace("{}", marks(batch)), batch)
    ]


def each_row_among(connection: Connection, statement: str, values: Iterable[Any]) -> Iterator[Any]:
    """Like `rows_among`, for more rows than should be held at once."""
    for batch in batches(values, _MOST_VALUES):
        yield from _execute(connection, statement.replace("{}", marks(batch)), batch)


@cache
def _replacing(table: Table) -> str:
    statement = f"INSERT INTO {table.name} ({','.join(table.c.keys())}) VALUES ({marks(table.c)})"
    key = ",".join(table.primary_key.columns.keys())
    others = ",".join(f"{c.name}=excluded.{c.name}" for c in table.c if not c.primary_key)
    return f"{statement} ON CONFLICT ({key}) DO {f'UPDATE SET {others}' if others else 'NOTHING'}"


def insert(connection: Connection, table: Table, values: Sequence[tuple[Any, ...]]) -> None:
    """Rows in the order of the table's columns."""
    insert_into(connection, table.name, table.c.keys(), values)


def insert_into(
    connection: Connection, table: str, columns: Sequence[str], values: Sequence[Sequence[Any]]
) -> None:
    target = f"{table} ({','.join(columns)})"
    if is_sqlite(connection) or len(values) < _WORTH_COPYING:
        run_many(connection, f"INSERT INTO {target} VALUES ({marks(columns)})", values)
        return
    with connection.connection.cursor().copy(f"COPY {target} FROM STDIN") as copy:
        for row in values:
            copy.write_row(row)


def upsert(connection: Connection, table: Table, values: Sequence[tuple[Any, ...]]) -> None:
    """Like `insert`, replacing rows that have the same primary key."""
    run_many(connection, _replacing(table), values)
