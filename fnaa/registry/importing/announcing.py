"""One message for a batch of proposals, and not one for each."""

from sqlalchemy import Connection

from fnaa.registry.access import inheritance
from fnaa.registry.mail import Mailer
from fnaa.registry.permissions import Actor, Operation
from fnaa.store import imports, principals, proposals
from fnaa.store.imports import Import


def announce(connection: Connection, mailer: Mailer, job: Import, actor: Actor) -> None:
    """To those who can decide any of it, and to its author."""
    is_new = job.task != "accept"
    kinds = proposals.resources_from(connection, job.id) if is_new else []
    users = [
        user
        for kind in kinds
        for user in inheritance.users_who_may(
            connection, Operation.DECIDE.on(kind), *imports.deciding(connection, job.id, kind)
        )
    ]
    users += filter(None, [principals.get(connection, job.author_id)])
    news = "submetido / submitted" if is_new else "analisado / reviewed"
    page = f"proposals?batch={job.id}" if job.task == "load" else f"imports/{job.id}"
    to = (user.email for user in users if user.id != actor.user_id)
    text = f"{job.name}\n\n{mailer.site}/{page}\n"
    mailer.queue(connection, to, f"FNAA: lote / batch {job.id} {news}", text)
