"""An institution and what it maintains."""

from fnaa.registry.permissions import Actor
from fnaa.store import records
from fnaa.store.database import Database
from fnaa.store.records import Record


class Institutions:
    def __init__(self, database: Database) -> None:
        self.database = database

    def seen(self, actor: Actor, key: int | None) -> Record | None:
        """A record's maintainer, or a user's institution, unless it is hidden from the actor."""
        if not key:
            return None
        with self.database.reading() as connection:
            found = records.get(connection, key)
        return found if found and found.state == "live" and found.is_seen_by(actor.viewer) else None
