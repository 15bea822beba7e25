"""One record's relationships, counted and paged straight from the indexes."""

from sqlalchemy import Connection

from fnaa.model.relationships import ENDS, other_end
from fnaa.store import relationships, sql
from fnaa.store.relationships import Relationship
from fnaa.store.visibility import Viewer, visible


def _at(end: str, viewer: Viewer) -> str:
    return (
        f"FROM relationships l LEFT JOIN records o ON o.key = l.{other_end(end)}_key "
        f"WHERE l.{end}_key = ? AND l.state = 'live' AND (o.key IS NULL OR {visible(viewer, 'o')})"
    )


def counts(connection: Connection, viewer: Viewer, record: int) -> dict[tuple[str, str], int]:
    """By type, and the end at which the record is."""
    return {
        (type_name, end): total
        for end in ENDS
        for type_name, total in sql.rows(
            connection, f"SELECT l.type, count(*) {_at(end, viewer)} GROUP BY 1", [record]
        )
    }


def page(
    connection: Connection,
    viewer: Viewer,
    record: int,
    type_name: str,
    ends: tuple[str, ...],
    offset: int,
    limit: int,
) -> list[Relationship]:
    """By their `position`, and then in the order they were made."""
    first = " UNION ALL ".join(
        f"SELECT * FROM (SELECT l.position, l.key {_at(end, viewer)} "
        f"AND l.type = ? ORDER BY 1, 2 LIMIT ?) AS {end}_end"
        for end in ends
    )
    values = [*[record, type_name, offset + limit] * len(ends), limit, offset]
    found = sql.rows(connection, f"{first} ORDER BY 1, 2 LIMIT ? OFFSET ?", values)
    return relationships.in_order(connection, [row[1] for row in found])
