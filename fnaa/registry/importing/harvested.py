"""The replies of one harvest, run as one import that acts for the source's institution."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Problem, Unavailable
from fnaa.formats.reading import Source
from fnaa.messages import Message
from fnaa.registry.importing import harvest_proposals, runners, stored_files
from fnaa.registry.importing.announcing import announce
from fnaa.registry.importing.harvest_importer import HarvestImporter
from fnaa.registry.importing.importer import ImportOptions
from fnaa.registry.importing.report import Outcome, Tally
from fnaa.registry.mail import Mailer
from fnaa.store import imports
from fnaa.store.database import Database
from fnaa.store.imports import Import
from fnaa.store.values import batches

_NO_END = "9999"
"""As a lease. The harvest keeps its own, and no worker of uploads is to take the import."""
_ITEMS_AT_ONCE = 200
_ITEM_SIZE = 1_000
"""It has no file, whose size would say whether an undo is small enough to wait for."""


class HarvestedSource(NamedTuple):
    """`mode` is `load` or `propose`."""

    id: int
    name: str
    institution: int
    mode: str


def begin(connection: Connection, source: HarvestedSource) -> int:
    """Returns the number of a new, running import."""
    runner = runners.noted(harvest_proposals.actor_for(source.name, source.institution))
    new = Import(
        source.name, source.name, None, "running", source.mode, runner=runner, lease=_NO_END
    )
    return imports.add(connection, new).id


def fail(connection: Connection, import_id: int, reason: str) -> None:
    """What it has loaded stays, and can be undone."""
    if (job := imports.get(connection, import_id)) and job.state == "running":
        imports.change(connection, import_id, state="failed", failure=reason)


def load(
    database: Database,
    source: HarvestedSource,
    import_id: int,
    replies: Iterable[Source],
    mailer: Mailer | None = None,
) -> Iterator[Outcome]:
    """Each outcome comes once it is in the report. After a crash, give all the replies again."""
    try:
        yield from _load(database, source, import_id, replies, mailer)
    except Unavailable:
        raise
    except Exception as error:
        unexpected = Message("An unexpected error stopped it.")
        with database.writing() as connection:
            fail(connection, import_id, error.detail if isinstance(error, Problem) else unexpected)
        raise


def _load(
    database: Database,
    source: HarvestedSource,
    import_id: int,
    replies: Iterable[Source],
    mailer: Mailer | None,
) -> Iterator[Outcome]:
    with database.writing() as connection:
        job = imports.get(connection, import_id)
        assert job
        # It may have ended just before a crash, and have been undone or accepted since.
        if job.task not in ("load", "propose") or job.state not in ("running", "failed"):
            return
        institution = runners.as_it_is_now(connection, source.institution)
        imports.change(connection, job.id, state="running", failure="", attempt=job.attempt + 1)
    stored_files.drop_report(database, job.id)
    actor, tally = harvest_proposals.actor_for(source.name, institution), Tally()
    options = ImportOptions(proposing=job.task == "propose")
    importer = HarvestImporter(actor, database, options, job.id, tally, resumed=job.attempt > 0)
    importer.run.harvest = source.id
    for batch in batches(importer.load(replies), _ITEMS_AT_ONCE):
        with database.writing() as connection:
            stored_files.add_to_report(connection, job.id, tally, batch)
        yield from batch
    with database.writing() as connection:
        imports.change(
            connection,
            job.id,
            state="proposed" if options.proposing else "loaded",
            tally=tally.to_document(),
            percent=100,
            failure="",
            size=_ITEM_SIZE * max(tally.results.total(), 1),
        )
        if mailer:
            announce(connection, mailer, job, actor)
