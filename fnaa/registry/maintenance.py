"""What an operator does to a whole registry: back up, restore, check, reindex and upgrade."""

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection

from fnaa.errors import Conflict
from fnaa.messages import Message
from fnaa.settings import Settings
from fnaa.store import backups, checking, counters, migrating, rebuilding, rereading
from fnaa.store.database import Database
from fnaa.store.principals import ACCESS_VERSION


def back_up(database: Database, path: Path) -> None:
    """Of one moment, while writes go on. An earlier file is replaced only by a whole new one."""
    if path.resolve() == Path(database.url.database or "").resolve():
        raise Conflict(Message("That is the database itself. Choose another name for the backup."))
    # It holds password hashes, so it is made readable by its owner alone.
    with tempfile.NamedTemporaryFile(
        dir=path.parent, prefix=f".{path.name}.", delete=False
    ) as file:
        try:
            with database.reading(steady=True) as connection:
                backups.write(connection, file)
            file.flush()
            os.fsync(file.fileno())
            file.close()
            os.replace(file.name, path)
        finally:
            Path(file.name).unlink(missing_ok=True)


def restore(settings: Settings, path: Path) -> int:
    """All or nothing. Returns how many records there are."""
    with path.open("rb") as file:
        backup = backups.Backup(file)
        with closing(Database(settings)) as database, database.writing() as connection:
            version = _require_empty(connection)
            backup.replace_tables(connection)
            # A server that is already running must not trust the permissions it remembers.
            counters.take(connection, ACCESS_VERSION, version + 1)
            rereading.read_dates_again(connection)
            return rebuilding.rebuild(connection)


def _require_empty(connection: Connection) -> int:
    if not (stored := migrating.stored_format(connection)):
        return 0
    migrating.require_known(stored, "database")
    if backups.would_replace_content(connection):
        raise Conflict(
            Message("The registry is not empty. Restore into a new data folder or database.")
        )
    return counters.current(connection, ACCESS_VERSION)


def check(database: Database) -> Iterator[str]:
    with database.reading(steady=True) as connection:
        yield from checking.faults(connection)


def reindex(database: Database) -> int:
    with database.writing() as connection:
        return rebuilding.rebuild(connection)


def upgrade(
    settings: Settings, report_dates: Callable[[Counter[str]], object] = lambda counts: None
) -> tuple[str | None, Path | None]:
    """The format that was left behind, if any, and where a SQLite database was copied first.

    Dates are read again at any format, since a release may read more of them than the last.
    """
    with closing(Database(settings)) as database, database.writing() as connection:
        if (stored := migrating.stored_format(connection)) is None:
            return None, None
        earlier = copy = None
        if stored != migrating.FORMAT:
            migrating.require_known(earlier := stored, "database")
            copy = database.copy_file(f".format-{stored}") if database.is_sqlite else None
            migrating.upgrade(connection)
        dates = rereading.read_dates_again(connection)
        if earlier or rereading.has_changed(dates):
            rebuilding.rebuild(connection)
    report_dates(dates)
    return earlier, copy
