"""Carrying out an import's task in the background.

Every task is safe to run twice. So when a server stops, its lease runs out and another worker,
or the same one restarted, simply begins again.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection

from fnaa.errors import Forbidden, Malformed, Problem, Unavailable
from fnaa.formats import readers, sources
from fnaa.formats.tables import reading as tables
from fnaa.messages import Message
from fnaa.registry.access.authentication import Authentication
from fnaa.registry.importing import runners, stored_files, undoing
from fnaa.registry.importing.announcing import announce
from fnaa.registry.importing.importer import Importer, ImportOptions
from fnaa.registry.importing.report import Outcome, Tally
from fnaa.registry.permissions import Actor
from fnaa.registry.proposals.deciding import Decision
from fnaa.registry.proposals.queue import Proposals
from fnaa.registry.proposals.workflow import queue_of
from fnaa.store import imports, principals, proposals
from fnaa.store.imports import Import
from fnaa.store.proposals import QueueFilter
from fnaa.store.values import batches, timestamp

_LEASE = timedelta(seconds=10)
_MOST_ATTEMPTS = 10
_DONE = {
    "preview": "previewed",
    "load": "loaded",
    "propose": "proposed",
    "accept": "accepted",
    "undo": "undone",
}
_log = logging.getLogger(__name__)


class _Overtaken(Exception):
    """Another worker took the import, thinking this one dead."""


def lease(times: int = 1) -> str:
    """Until when an import that is taken now is left to its taker."""
    return timestamp(datetime.now(UTC) + times * _LEASE)


class Worker:
    def __init__(
        self, queue: Proposals, authentication: Authentication, wake: Callable[[], None]
    ) -> None:
        self.queue = queue
        self.database = queue.database
        self.authentication = authentication
        self.wake = wake

    def work(self) -> None:
        stored_files.drop_abandoned(self.database)
        while True:
            with self.database.reading() as connection:
                due = imports.next_due(connection)
            if not due:
                return
            self.run(due)

    def run(self, id_: int) -> None:
        with self.database.writing() as connection:
            job = imports.get(connection, id_)
            if not job or job.state != "running" or job.lease > timestamp():
                return
            job.attempt += 1
            imports.change(connection, id_, attempt=job.attempt, lease=lease())
        try:
            with self._leased(job):
                self._carry_out(job)
        except (_Overtaken, Unavailable):
            return
        except Exception as error:
            _log.exception("Import %s failed.", id_)
            failure = (
                error.detail
                if isinstance(error, Problem)
                else Message("An unexpected error stopped it.")
            )
            self._save(job, state="failed", failure=failure)
        stored_files.drop_abandoned(self.database)

    @contextmanager
    def _leased(self, job: Import) -> Iterator[None]:
        ended = threading.Event()

        def renew() -> None:
            while not ended.wait(_LEASE.total_seconds() / 4):
                with suppress(_Overtaken, Unavailable):
                    self._save(job, lease=lease(), percent=job.percent)

        threading.Thread(target=renew, daemon=True).start()
        try:
            yield
        finally:
            ended.set()

    def _save(self, job: Import, **values: object) -> None:
        with self.database.writing() as connection:
            now = imports.get(connection, job.id)
            if not now or (now.state, now.task, now.attempt) != ("running", job.task, job.attempt):
                raise _Overtaken
            imports.change(connection, job.id, **values)

    def _actor(self, job: Import) -> Actor:
        """Whoever asked, with no more than they held then or hold now."""
        with self.database.reading() as connection:
            user = principals.get(connection, job.runner["user"])
            if not user or user.disabled:
                raise Forbidden(Message("The account that started this is disabled or gone."))
            actor = self.authentication.actor_for(connection, user)
            then = runners.runner_of(connection, job)
        if then.institution not in (None, actor.institution):
            raise Forbidden(Message("The account that started this has left its institution."))
        permissions = actor.permissions & then.permissions
        return replace(actor, permissions=permissions, institution=then.institution)

    def _carry_out(self, job: Import) -> None:
        stored_files.drop_report(self.database, job.id)
        if job.attempt > _MOST_ATTEMPTS:
            raise Problem(Message("It was interrupted {count} times.", count=_MOST_ATTEMPTS))
        actor, tally = self._actor(job), Tally()
        if job.task in ("accept", "undo"):
            outcomes = (
                self._accept(actor, job)
                if job.task == "accept"
                else undoing.undo(actor, self.database, job.id)
            )
        else:
            outcomes = self._read(actor, job, tally)
        for batch in batches(outcomes, 500):
            with self.database.writing() as connection:
                self._save(job, percent=job.percent, lease=lease())
                stored_files.add_to_report(connection, job.id, tally, batch)
        with self.database.writing() as connection:
            self._save(
                job,
                state=_DONE[job.task],
                tally=tally.to_document(),
                columns=job.columns,
                percent=100,
            )
            if job.task in ("load", "undo") and not tally.results["refused"]:
                imports.change(connection, job.id, has_file=False)
            if job.task in ("propose", "accept"):
                announce(connection, self.queue.mailer, job, actor)

    def _read(self, actor: Actor, job: Import, tally: Tally) -> Iterator[Outcome]:
        options = replace(
            ImportOptions(**job.options),
            dry_run=job.task == "preview",
            proposing=job.task == "propose",
        )
        if not job.has_file:
            raise Problem(
                Message("The file did not arrive whole, or has been deleted. Upload it again.")
            )
        found = [*sources.unpack(stored_files.source_of(self.database, job, options.reading), [])]
        with suppress(Malformed, OSError):
            if len(found) == 1 and (options.format or readers.detect(found[0])) in readers.TABLES:
                job.columns = asdict(layout) if (layout := tables.describe(found[0])) else {}
        total = max(sum(source.size for source in found), 1)
        watched = sources.watched(found, lambda done: setattr(job, "percent", done * 99 // total))
        importer = Importer(actor, self.database, options, job.id, tally, job.attempt > 1)
        return importer.load(watched)

    def _accept(self, actor: Actor, job: Import) -> Iterator[Outcome]:
        with self.database.reading() as connection:
            waiting = _waiting_for(connection, actor, job.id)
        for done, number in enumerate(waiting):
            outcome, job.percent = Outcome("proposal", number), done * 99 // len(waiting)
            try:
                proposal = self.queue.accept(actor, number, Decision(), quietly=True).proposal
                outcome.name, outcome.result = (
                    proposal.title,
                    "created" if proposal.action == "create" else "updated",
                )
            except Unavailable:
                raise
            except Problem as problem:
                outcome.refuse(problem.detail)
            yield outcome


def _waiting_for(connection: Connection, actor: Actor, id_: int) -> list[int]:
    """The proposals of a batch, as far as they are the actor's to decide."""
    waiting = proposals.waiting_from(connection, id_)
    if not actor.institution or actor.decides == actor.at_home.decides:
        return waiting
    return [n for n in waiting if queue_of(connection, actor, QueueFilter(id=n), 0, 1)[0]]
