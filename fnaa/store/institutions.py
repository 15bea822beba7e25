"""What belongs to an institution, which follows it when it is merged into another."""

from sqlalchemy import Connection

from fnaa.store import changes, counters, maintainers, sql
from fnaa.store.changes import Change
from fnaa.store.principals import ACCESS_VERSION
from fnaa.store.proposals import OPEN_STATES
from fnaa.store.visibility import PUBLIC, visible

_BELONGINGS = (
    ("records", "key", "maintainer"),
    ("principals", "id", "institution"),
    ("access_requests", "id", "institution"),
    ("proposals", "id", "institution"),
    ("harvest_sources", "id", "institution"),
)
"""Each table, with its key and the column that names an institution."""
_COUNTING = {
    "access_requests": "AND FALSE",
    "records": "AND state <> 'erased' AND key <> maintainer",
    "proposals": f"AND state IN {OPEN_STATES}",
}
"""Which rows would miss their institution, were it to go."""


def is_in_use(connection: Connection, key: int) -> bool:
    return any(
        sql.rows(
            connection,
            f"SELECT 1 FROM {table} WHERE {column} = ? {_COUNTING.get(table, '')} LIMIT 1",
            [key],
        )
        for table, _, column in _BELONGINGS
    )


def was_in_use(connection: Connection, key: int) -> bool:
    """Of one that is merged."""
    statement = "SELECT 1 FROM former_belongings WHERE institution = ? LIMIT 1"
    return bool(sql.rows(connection, statement, [key]))


def follow_merge(connection: Connection, duplicate: int, survivor: int) -> None:
    for table, key, column in _BELONGINGS:
        statement = (
            f"INSERT INTO former_belongings SELECT {column}, '{table}', {key} "
            f"FROM {table} WHERE {column} = ?"
        )
        sql.run(connection, statement, [duplicate])
    _move(connection, duplicate, duplicate, survivor)


def follow_unmerge(connection: Connection, duplicate: int, survivor: int) -> None:
    """What has been given to a third institution since stays there."""
    _move(connection, duplicate, survivor, duplicate)
    forget(connection, duplicate)


def forget(connection: Connection, key: int) -> None:
    sql.run(connection, "DELETE FROM former_belongings WHERE institution = ?", [key])


def _move(connection: Connection, duplicate: int, old: int, new: int) -> None:
    if not was_in_use(connection, duplicate):
        return
    its = "(SELECT belonging FROM former_belongings WHERE institution = ? AND sort = ?)"
    statement = (
        f"SELECT r.key, r.revision, {visible(PUBLIC)} FROM records r "
        f"WHERE r.maintainer = ? AND r.state = 'live' AND r.key IN {its} ORDER BY 1"
    )
    moved, now = sql.rows(connection, statement, [old, duplicate, "records"]), sql.timestamp()
    for table, key, column in _BELONGINGS:
        statement = f"UPDATE {table} SET {column} = ? WHERE {column} = ? AND {key} IN {its}"
        sql.run(connection, statement, [new, old, duplicate, table])
    counters.take(connection, ACCESS_VERSION)
    # They get no new revision, but mirrors must fetch them again.
    feed = [Change(key, revision, "updated", now, bool(public)) for key, revision, public in moved]
    changes.add(connection, feed)
    changes.add_for_relationships_of(connection, {c.subject: c.public for c in feed}, now)
    maintainers.add_departures(connection, ((old, c.subject, c.public) for c in feed))
    changes.restamp(connection, (change.subject for change in feed), now)
