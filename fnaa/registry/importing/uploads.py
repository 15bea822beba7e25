"""Imports through the API and the portal: upload, preview, then load or propose; and undo."""

from dataclasses import asdict
from typing import IO

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, NotFound
from fnaa.model.elements import Document
from fnaa.model.validation import require_text
from fnaa.registry.importing.importer import ImportOptions
from fnaa.registry.importing.worker import Worker
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Permission
from fnaa.registry.proposals.workflow import DECIDING
from fnaa.store import imports
from fnaa.store.imports import Import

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

    def upload(
        self,
        actor: Actor,
        name: str,
        stream: IO[bytes],
        options: ImportOptions,
        task: str = "preview",
    ) -> Import:
        """The stream must be all here already: other writers wait while it is copied."""
        actor.require(Permission.IMPORT)
        require_text("name", name, 300)
        if not stream.read(1):
            raise Invalid.at("file", "expected a file that is not empty")
        stream.seek(0)
        with self.database.writing() as connection:
            new = imports.add(
                connection, Import(name, actor.name, actor.user_id, "previewed", has_file=True)
            )
            imports.put_file(connection, new.id, stream)
            self._start(connection, actor, new, task, options)
            imports.change(connection, new.id, size=stream.tell())
        return self._hurried(actor, new.id)

    def start(
        self, actor: Actor, id_: int, task: str, options: ImportOptions | None = None
    ) -> Import:
        with self.database.writing() as connection:
            found = _find(connection, actor, id_, as_reviewer=task == "accept")
            actor.require(*(DECIDING if task == "accept" else [Permission.IMPORT]))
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
            raise Conflict(f"The import is {found.state}, so it cannot {task} now.")
        imports.change(
            connection,
            found.id,
            state="running",
            task=task,
            options=asdict(options) if options else found.options,
            runner={"user": actor.user_id, "permissions": sorted(actor.permissions)},
            tally={},
            percent=0,
            attempt=0,
            lease="",
            failure="",
        )

    def _hurried(self, actor: Actor, id_: int) -> Import:
        if 0 < self.get(actor, id_).size <= _DONE_AT_ONCE:
            self.worker.run(id_)
        self.worker.wake()
        return self.get(actor, id_)

    def get(self, actor: Actor, id_: int) -> Import:
        with self.database.reading() as connection:
            return _find(connection, actor, id_, as_reviewer=True)

    def page(self, actor: Actor, window: Window) -> Page[Import]:
        actor.require(Permission.IMPORT, Permission.MANAGE_IMPORTS)
        whose = None if actor.may(Permission.MANAGE_IMPORTS) else actor.user_id or 0
        with self.database.reading() as connection:
            return Page(*imports.page(connection, whose, *window))

    def items(self, actor: Actor, id_: int, result: str | None, window: Window) -> Page[Document]:
        """The report of its last task, for its author and for whoever ran that task."""
        with self.database.reading() as connection:
            found = _find(connection, actor, id_, as_reviewer=True)
            if not (is_owner(actor, found) or found.runner.get("user") == actor.user_id):
                return Page(0, [])
            return Page(*imports.items(connection, id_, result, *window))

    def discard(self, actor: Actor, id_: int) -> None:
        """Drop the uploaded file and the report. What was loaded stays."""
        with self.database.writing() as connection:
            if _find(connection, actor, id_).state == "running":
                raise Conflict("The import is running, so it cannot be discarded now.")
            imports.drop_file(connection, id_)
            imports.clear_items(connection, id_)


def tasks_for(found: Import) -> list[str]:
    return [
        t
        for t, states in TASKS.items()
        if found.state in states and (found.has_file or states is not _WITH_FILE)
    ]


def is_owner(actor: Actor, found: Import) -> bool:
    return actor.may(Permission.MANAGE_IMPORTS) or (found.author_id or -1) == actor.user_id


def _find(connection: Connection, actor: Actor, id_: int, as_reviewer: bool = False) -> Import:
    actor.require(Permission.IMPORT, Permission.MANAGE_IMPORTS, *DECIDING)
    found = imports.get(connection, id_)
    if found and (
        is_owner(actor, found)
        or (as_reviewer and found.task in ("propose", "accept") and actor.may(*DECIDING))
    ):
        return found
    raise NotFound(f"There is no import {id_}.")
