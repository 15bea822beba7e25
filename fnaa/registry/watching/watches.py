"""What a user watches, and the news of it."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.model.elements import Kind
from fnaa.registry import history
from fnaa.registry.access.accounts import require_user
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor
from fnaa.registry.records import find
from fnaa.registry.watching.news import News, interest_of, managed_by, told_to
from fnaa.store import counters, news, records, watches
from fnaa.store.database import Database
from fnaa.store.records import Record


class Standing(NamedTuple):
    """Whether a user watches a record: because they asked to, or as a manager."""

    asked: bool
    as_manager: bool


@dataclass(frozen=True)
class NewsPage(Page[News]):
    """An item is unread after `read_until`, and `cursor` is that of the latest."""

    unread: int
    read_until: int
    cursor: int


def _user(actor: Actor) -> int:
    require_user(actor)
    return actor.user_id or 0


def _asked(connection: Connection, actor: Actor, record: int) -> list[int]:
    return watches.leading_to(connection, _user(actor), actor.viewer, record)


class Watching:
    def __init__(self, database: Database) -> None:
        self.database = database

    def standing(self, actor: Actor, kind: Kind, identifier: str) -> Standing:
        _user(actor)
        with self.database.reading() as connection:
            record = find(connection, actor, kind, identifier)
            is_managed = bool(record.maintainer) and record.maintainer == managed_by(actor)
            return Standing(bool(_asked(connection, actor, record.key)), is_managed)

    def watch(self, actor: Actor, kind: Kind, identifier: str) -> None:
        user = _user(actor)
        with self.database.writing() as connection:
            key = history.follow(connection, actor, kind.name, identifier).key
            if key not in _asked(connection, actor, key):
                watches.add(connection, user, key)

    def unwatch(self, actor: Actor, kind: Kind, identifier: str) -> None:
        """Also of a removed record, which may come back, and of all that is merged with it."""
        user = _user(actor)
        with self.database.writing() as connection:
            record = find(connection, actor, kind, identifier, live=False)
            survivor = records.survivor_of(connection, record)
            key = survivor.key if survivor.is_seen_by(actor.viewer) else record.key
            watches.remove(connection, user, _asked(connection, actor, key))

    def page(self, actor: Actor, window: Window) -> Page[tuple[Record, str]]:
        """The records asked for, by name, each with since when."""
        user = _user(actor)
        with self.database.reading(steady=True) as connection:
            total, found = watches.page(connection, user, actor.viewer, *window)
            loaded = records.load(connection, [key for key, _ in found])
        return Page(total, [(loaded[key], since) for key, since in found])

    def news(self, actor: Actor, window: Window, unread_only: bool = False) -> NewsPage:
        """Latest first."""
        user = _user(actor)
        with self.database.reading(steady=True) as connection:
            read = watches.watcher(connection, user).read_until
            totals, items = news.page(
                connection,
                interest_of(connection, actor),
                read if unread_only else 0,
                read,
                *window,
            )
            told = told_to(connection, actor, items)
        return NewsPage(totals.changes, told, totals.unread, read, totals.latest)

    def mark_read(self, actor: Actor, cursor: int | None = None) -> None:
        """Up to the cursor of a page, so that what came since stays unread; or else everything."""
        user = _user(actor)
        with self.database.writing() as connection:
            watcher, latest = watches.watcher(connection, user), _latest(connection)
            until = max(watcher.read_until, latest if cursor is None else min(cursor, latest))
            watches.save_watcher(connection, watcher._replace(read_until=until))

    def wants_mail(self, actor: Actor) -> bool:
        user = _user(actor)
        with self.database.reading() as connection:
            return bool(watches.watcher(connection, user).wants_mail)

    def set_mail(self, actor: Actor, wanted: bool) -> None:
        """What happened while it was off is not mailed."""
        user = _user(actor)
        with self.database.writing() as connection:
            watcher = watches.watcher(connection, user)
            if bool(watcher.wants_mail) != wanted:
                changed = watcher._replace(wants_mail=wanted, mailed_until=_latest(connection))
                watches.save_watcher(connection, changed)


def _latest(connection: Connection) -> int:
    return counters.current(connection, "changes")
