"""One record's relationships, counted and paged straight from the indexes."""

from sqlalchemy import Connection

from fnaa.model.relationships import ENDS, other_end
from fnaa.store import memo, relationships, sql
from fnaa.store.relationships import Relationship
from fnaa.store.visibility import Viewer, visible


def _at(end: str, viewer: Viewer, which: str = "= ?") -> str:
    return (
        f"FROM relationships l LEFT JOIN records o ON o.key = l.{other_end(end)}_key "
        f"WHERE l.{end}_key {which} AND l.state = 'live' "
        f"AND (o.key IS NULL OR {visible(viewer, 'o')})"
    )


def counts(connection: Connection, viewer: Viewer, record: int) -> dict[tuple[str, str], int]:
    """By type, and the end at which the record is."""

    def count() -> dict[tuple[str, str], int]:
        return {
            (type_name, end): total
            for end in ENDS
            for type_name, total in sql.rows(
                connection, f"SELECT l.type, count(*) {_at(end, viewer)} GROUP BY 1", [record]
            )
        }

    return memo.recalled(connection, ("links", viewer, record), count, lambda n: sum(n.values()))


def total(
    connection: Connection,
    viewer: Viewer,
    record: int,
    type_name: str | None = None,
    ends: tuple[str, ...] = ENDS,
) -> int:
    found = counts(connection, viewer, record).items()
    return sum(number for (name, end), number in found if end in ends and type_name in (None, name))


def page(
    connection: Connection,
    viewer: Viewer,
    record: int,
    type_name: str | None = None,
    ends: tuple[str, ...] = ENDS,
    offset: int = 0,
    limit: int = 2**60,
) -> list[Relationship]:
    """By type, then by their `position`, and then in the order they were made."""
    of_type = [type_name] if type_name else []
    first = " UNION ALL ".join(
        f"SELECT * FROM (SELECT l.type, l.position, l.key {_at(end, viewer)} "
        f"{'AND l.type = ?' * len(of_type)} ORDER BY 1, 2, 3 LIMIT ?) AS {end}_end"
        for end in ends
    )
    values = [*[record, *of_type, offset + limit] * len(ends), limit, offset]
    found = sql.rows(connection, f"{first} ORDER BY 1, 2, 3 LIMIT ? OFFSET ?", values)
    return relationships.in_order(connection, [row[2] for row in found])


def first_of_each(
    connection: Connection, viewer: Viewer, records: list[int], type_name: str, end: str, limit: int
) -> dict[int, list[Relationship]]:
    """The first `page` of each record's relationships of one type."""
    found: dict[int, list[Relationship]] = {record: [] for record in records}
    for batch in sql.batches(records, 900):
        statement = (
            f"SELECT near, key FROM (SELECT l.{end}_key AS near, l.key, row_number() OVER "
            f"(PARTITION BY l.{end}_key ORDER BY l.position, l.key) AS place "
            f"{_at(end, viewer, f'IN ({sql.marks(batch)})')} AND l.type = ?) AS numbered "
            "WHERE place <= ? ORDER BY place"
        )
        rows = sql.rows(connection, statement, [*batch, type_name, limit])
        links = relationships.in_order(connection, [key for _, key in rows])
        for (record, _), link in zip(rows, links, strict=True):
            found[record].append(link)
    return found


def ends(
    connection: Connection, viewer: Viewer, type_name: str, far: str, near: list[int] | None
) -> list[int]:
    """The records at one end of a type, by name: all, or those with one of `near` at the other."""
    statement = (
        "SELECT DISTINCT o.sort_key, o.key FROM relationships l "
        f"JOIN records o ON o.key = l.{far}_key "
        f"JOIN records n ON n.key = l.{other_end(far)}_key WHERE l.state = 'live' AND l.type = ? "
        f"AND {visible(viewer, 'o')} AND {visible(viewer, 'n')}"
    )
    found = [] if near is not None else [*sql.rows(connection, statement, [type_name])]
    for batch in sql.batches(near or (), 900):
        among = f"{statement} AND l.{other_end(far)}_key IN ({sql.marks(batch)})"
        found += sql.rows(connection, among, [type_name, *batch])
    return [key for _, key in sorted(set(map(tuple, found)))]
