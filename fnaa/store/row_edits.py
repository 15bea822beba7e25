"""Changes to single rows, worked out in a read and made later in a short write."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, text

from fnaa.store import sql

_Columns = dict[str, Any]


def scan(connection: Connection, statement: str) -> Iterator[Any]:
    """Rows with named columns, a few at a time."""
    return iter(connection.execute(text(statement).execution_options(yield_per=500)))


class RowEdits:
    def __init__(self) -> None:
        self._statements: dict[str, list[list[Any]]] = {}

    def delete(self, table: str, where: _Columns) -> None:
        self._add(f"DELETE FROM {table}", [], where)

    def set(self, table: str, where: _Columns, values: _Columns) -> None:
        columns = ", ".join(f'"{name}" = ?' for name in values)
        self._add(f"UPDATE {table} SET {columns}", [*values.values()], where)

    def change(self, table: str, key: _Columns, **columns: tuple[Any, Any]) -> bool:
        """Each column as it was read and as it should be. Returns whether any differs.

        A row that someone has changed meanwhile is left alone.
        """
        new = {name: pair[1] for name, pair in columns.items() if pair[0] != pair[1]}
        if new:
            self.set(table, key | {name: columns[name][0] for name in new}, new)
        return bool(new)

    def make(self, connection: Connection) -> None:
        for statement, rows in self._statements.items():
            sql.run_many(connection, statement, rows)

    def _add(self, action: str, values: list[Any], where: _Columns) -> None:
        tests = " AND ".join(f'"{name}" = ?' for name in where)
        rows = self._statements.setdefault(f"{action} WHERE {tests}", [])
        rows.append([*values, *where.values()])
