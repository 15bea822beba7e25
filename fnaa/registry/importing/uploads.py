"""Imports through the API and the portal: upload, preview, then load or propose; and undo."""

from collections.abc import Callable, Collection
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, replace
from typing import IO

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, NotFound
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.validation import require_text
from fnaa.registry.importing import runners, stored_files
from fnaa.registry.importing.importer import ImportOptions
from fnaa.registry.importing.worker import Worker, lease
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Permission
from fnaa.registry.proposals.workflow import DECIDING, queue_of
from fnaa.store import imports
from fnaa.store.imports import Import
from fnaa.store.proposals import QueueFilter

_DONE_AT_ONCE = 200_000
"""Bytes. A smaller file is not worth the wait for a worker."""

_WITH_FILE = ("previewed", "failed", "proposed", "accepted")
TASKS = {
    "preview": _WITH_FILE,
    "load": _WITH_FILE,
    "propose": _WITH_FILE,
    "accept": ("proposed", "accepted"),
    "undo": ("loaded", "accepted", "failed", "proposed"),
}
"""Each task, with the states from which it can start."""


class Uploads:
    def __init__(self, worker: Worker) -> None:
        self.worker = worker
        self.database = worker.database
        self.around_task: Callable[[], AbstractContextManager[None]] = nullcontext
        """Entered while a request carries out a task, so that a server can get on meanwhile."""

    def upload(
        self,
        actor: Actor,
        name: str,
        stream: IO[bytes],
        options: ImportOptions,
        task: str = "preview",
    ) -> Import:
        """The stream must be all here already: other writers wait while each piece is copied."""
        actor.require(Permission.IMPORT)
        require_text("name", name, 300)
        if not stream.read(1):
            raise Invalid.at("file", Message("expected a file that is not empty"))
        stream.seek(0)
        new = Import(name, actor.name, actor.user_id, "previewed", has_file=True)

        def copy(connection: Connection) -> bool:
            if not new.id:
                self._start(connection, actor, imports.add(connection, new), task, options)
            has_more = imports.put_pieces(connection, new.id, stream)
            # Should this process end, the lease runs out and a worker fails the import.
            progress = {"has_file": not has_more, "lease": lease(10) if has_more else ""}
            imports.change(connection, new.id, size=stream.tell(), **progress)
            return has_more

        stored_files.little_by_little(self.database, copy)
        return self._hurried(actor, new.id)

    def start(
        self,
        actor: Actor,
        id_: int,
        task: str,
        options: ImportOptions | None = None,
        cleared: Collection[str] = (),
    ) -> Import:
        """An option that is neither given nor named in `cleared` stays as it was."""
        with self.database.writing() as connection:
            found = _find(connection, actor, id_, as_reviewer=task == "accept")
            actor.at_home.require(*(DECIDING if task == "accept" else [Permission.IMPORT]))
            if options:
                options = options.after(ImportOptions(**found.options), cleared)
            self._start(connection, actor, found, task, options)
        return self._hurried(actor, id_)

    def _start(
        self,
        connection: Connection,
        actor: Actor,
        found: Import,
        task: str,
        options: ImportOptions | None,
    ) -> None:
        if task not in tasks_for(found):
            raise Conflict(
                Message(
                    "The import is {state}, so it cannot {task} now.", state=found.state, task=task
                )
            )
        imports.change(
            connection,
            found.id,
            state="running",
            task=task,
            options=asdict(options) if options else found.options,
            runner=runners.noted(actor),
            tally={},
            percent=0,
            attempt=0,
            lease="",
            failure="",
        )

    def _hurried(self, actor: Actor, id_: int) -> Import:
        if 0 < self.get(actor, id_).size <= _DONE_AT_ONCE:
            with self.around_task():
                self.worker.run(id_)
        self.worker.wake()
        return self.get(actor, id_)

    def get(self, actor: Actor, id_: int) -> Import:
        with self.database.reading() as connection:
            return _as_seen(connection, actor, _find(connection, actor, id_, as_reviewer=True))

    def page(self, actor: Actor, window: Window) -> Page[Import]:
        actor.require(Permission.IMPORT, Permission.MANAGE_IMPORTS)
        whose = None if actor.may(Permission.MANAGE_IMPORTS) else actor.user_id or 0
        with self.database.reading() as connection:
            total, found = imports.page(connection, whose, *window)
            return Page(total, [_as_seen(connection, actor, one) for one in found])

    def items(self, actor: Actor, id_: int, result: str | None, window: Window) -> Page[Document]:
        """The report of its last task, for its author and for whoever ran that task."""
        with self.database.reading() as connection:
            found = _find(connection, actor, id_, as_reviewer=True)
            is_theirs = _has_a_hand_in(actor, found)
            sees_all = _sees_what_its_runner_saw(connection, actor, found)
            if not (is_theirs and (sees_all or found.task == "accept")):
                return Page(0, [])
            total, items = imports.items(connection, id_, result, *window)
        return Page(total, items if sees_all else [item | {"reason": ""} for item in items])

    def discard(self, actor: Actor, id_: int) -> None:
        """Drop the uploaded file and the report. What was loaded stays."""
        with self.database.writing() as connection:
            if _find(connection, actor, id_).state == "running":
                raise Conflict(Message("The import is running, so it cannot be discarded now."))
            imports.change(connection, id_, has_file=False)
        stored_files.drop_abandoned(self.database)
        stored_files.drop_report(self.database, id_)


def tasks_for(found: Import) -> list[str]:
    tasks = [
        t
        for t, states in TASKS.items()
        if found.state in states and (found.has_file or states is not _WITH_FILE)
    ]
    # A later preview leaves what was written, and so does an undo that was refused in part.
    is_left = {"previewed": found.has_revisions, "undone": found.tally.get("refused")}
    may_undo = found.state in is_left and (is_left[found.state] or found.has_undecided)
    return [*tasks, "undo"] if may_undo else tasks


def _sees_what_its_runner_saw(connection: Connection, actor: Actor, found: Import) -> bool:
    return actor.viewer.sees_all_of(runners.runner_of(connection, found).viewer)


def _has_a_hand_in(actor: Actor, found: Import) -> bool:
    return is_owner(actor, found) or (found.runner.get("user") or -1) == actor.user_id


def _as_seen(connection: Connection, actor: Actor, found: Import) -> Import:
    """Even the counts of someone who sees more would tell which private records there are.

    Whoever decides only for their own institution learns nothing of the rest of a batch.
    """
    if not (is_owner(actor, found) or actor.may(*DECIDING)):
        found = replace(found, columns={})
        return found if _has_a_hand_in(actor, found) else replace(found, tally={}, failure="")
    is_batch = found.task == "accept" or (found.task == "propose" and actor.may(*DECIDING))
    sees_all = is_batch or _sees_what_its_runner_saw(connection, actor, found)
    return found if sees_all else replace(found, tally={})


def is_owner(actor: Actor, found: Import) -> bool:
    return actor.may(Permission.MANAGE_IMPORTS) or (found.author_id or -1) == actor.user_id


def _reviews(connection: Connection, actor: Actor, found: Import) -> bool:
    if found.task not in ("propose", "accept") or not actor.at_home.may(*DECIDING):
        return False
    its = QueueFilter(import_id=found.id)
    return actor.may(*DECIDING) or bool(queue_of(connection, actor, its, 0, 1)[0])


def _find(connection: Connection, actor: Actor, id_: int, as_reviewer: bool = False) -> Import:
    actor.at_home.require(Permission.IMPORT, Permission.MANAGE_IMPORTS, *DECIDING)
    found = imports.get(connection, id_)
    if found and (is_owner(actor, found) or (as_reviewer and _reviews(connection, actor, found))):
        return found
    raise NotFound(Message("There is no import {number}.", number=id_))
