"""Who ran an import's task, as they then stood."""

from sqlalchemy import Connection

from fnaa.model.elements import Document
from fnaa.registry.permissions import Actor
from fnaa.store import records
from fnaa.store.imports import Import


def noted(actor: Actor) -> Document:
    permissions = sorted(actor.permissions)
    return {"user": actor.user_id, "permissions": permissions, "institution": actor.institution}


def runner_of(connection: Connection, job: Import) -> Actor:
    permissions = frozenset(job.runner.get("permissions", ()))
    institution = as_it_is_now(connection, job.runner.get("institution"))
    return Actor("", permissions, job.runner.get("user"), institution=institution)


def as_it_is_now(connection: Connection, institution: int | None) -> int | None:
    """It may have been merged into another."""
    record = records.get(connection, institution) if institution else None
    return records.survivor_of(connection, record).key if record else institution
