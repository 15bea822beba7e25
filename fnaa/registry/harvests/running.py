"""Running a source: its list is fetched whole, then imported, and only then does the cursor move.

Both steps are safe to repeat. So when a worker dies its lease runs out, and another goes on.
"""

import io
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from sqlalchemy import Connection

from fnaa.errors import Conflict, Problem, Unavailable
from fnaa.formats.reading import Source
from fnaa.messages import Message
from fnaa.registry.harvests import listing
from fnaa.registry.harvests.fetching import SourceFailure
from fnaa.registry.harvests.leases import Lease, Lost, in_seconds
from fnaa.registry.harvests.listing import Endless, Listing, Progress
from fnaa.registry.harvests.sources import find
from fnaa.registry.importing import harvested
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.worker import lease as new_lease
from fnaa.registry.mail import Mailer
from fnaa.registry.permissions import Actor, Permission
from fnaa.settings import Settings
from fnaa.store import harvests
from fnaa.store.database import Database
from fnaa.store.harvests import HarvestRun, HarvestSource, SavedPage
from fnaa.store.values import timestamp

_MOST_ATTEMPTS = 10
_FIRST_PAUSE, _LONGEST_PAUSE = 60, 86_400
_WORTH_KEEPING = 10
"""Pages. After a failure a shorter list is fetched afresh, as its pages would be stale."""
_log = logging.getLogger(__name__)

_Report = Callable[[Outcome], object]


def _unheard(_: object) -> None:
    pass


class Harvester:
    def __init__(self, database: Database, settings: Settings, mailer: Mailer) -> None:
        self.database, self._settings, self._mailer = database, settings, mailer

    def work(self) -> None:
        """Run every source that is due."""
        listing.drop_abandoned_pages(self.database)
        while True:
            with self.database.reading() as connection:
                if not harvests.next_due(connection):
                    return
            with self.database.writing() as connection:
                if not (due := harvests.next_due(connection)):
                    return
                (source,) = harvests.sources(connection, id=due)
                run = _take(connection, source)
            with suppress(Lost):
                self._carry_out(source, run, _unheard, _unheard)

    def run(
        self, actor: Actor, name: str, progress: Progress = _unheard, report: _Report = _unheard
    ) -> HarvestRun:
        """Now, and in this thread. A source's failure is told in the run, and is not raised."""
        actor.require(Permission.MANAGE_HARVESTS)
        first_seen = None
        while True:
            with self.database.writing() as connection:
                source = find(connection, name)
                other = harvests.running(connection, source.id)
                if not other or other.lease <= timestamp():
                    run = _take(connection, source)
                    break
            # Only a lease that is renewed tells a live worker from one that has just been killed.
            if first_seen is None:
                first_seen = other.lease
                progress(Message("Another run holds this source. Waiting to see if it is alive."))
            elif other.lease != first_seen and not other.failure:
                raise Conflict(Message("{name} is being harvested already.", name=name))
            time.sleep(0.25)
        self._carry_out(source, run, progress, report)
        return run

    def _carry_out(
        self, source: HarvestSource, run: HarvestRun, progress: Progress, report: _Report
    ) -> None:
        lease = Lease(self.database, run)
        try:
            with lease.kept():
                if run.attempt > _MOST_ATTEMPTS:
                    raise Problem(
                        Message("It was interrupted {count} times.", count=_MOST_ATTEMPTS)
                    )
                pages = Listing(source, lease, self._settings, progress).fetch()
                if run.records:
                    progress(Message("Importing {count} records", count=run.records))
                for outcome in harvested.load(
                    self.database,
                    _for_import(source),
                    run.import_id,
                    self._replies(lease, pages),
                    self._mailer,
                ):
                    lease.check()
                    report(outcome)
                _succeed(lease, pages)
        except (Lost, Unavailable):
            raise
        except (Exception, KeyboardInterrupt) as error:
            _fail(lease, error)
            if isinstance(error, Problem):
                _log.info("The harvest of %s failed: %s", source.name, error.detail)
            elif isinstance(error, Exception):
                _log.exception("The harvest of %s failed.", source.name)
            else:
                raise
        listing.drop_abandoned_pages(self.database)

    def _replies(self, lease: Lease, pages: list[SavedPage]) -> Iterator[Source]:
        for page in (one for one in pages if one.records):
            lease.check()
            with self.database.reading() as connection:
                if not (reply := harvests.reply_of(connection, page.source, page.number)):
                    raise Problem(listing.DISCARDED)
            yield Source(f"ListRecords-{page.number}", partial(io.BytesIO, reply), len(reply))


def _for_import(source: HarvestSource) -> harvested.HarvestedSource:
    return harvested.HarvestedSource(source.id, source.name, source.institution, source.mode)


def _take(connection: Connection, source: HarvestSource) -> HarvestRun:
    """The run that was interrupted, or else a new one."""
    if (run := harvests.running(connection, source.id)) and run.failure:
        _end_as_failed(connection, run, run.failure)
    if not run or run.failure:
        import_id = harvested.begin(connection, _for_import(source))
        run = HarvestRun(source.id, timestamp(), source.cursor, import_id=import_id)
        harvests.add(connection, run)
        harvests.forget_old_runs(connection, source.id)
        harvests.change(connection, source, due=None)
    harvests.change(connection, run, attempt=run.attempt + 1, lease=new_lease())
    return run


def _succeed(lease: Lease, pages: list[SavedPage]) -> None:
    run = lease.run
    is_vouched_for = run.records and pages[-1].response_date
    reached = (is_vouched_for and pages[0].response_date) or run.since
    warnings = [warning for page in pages for warning in page.warnings][: listing.MOST_WARNINGS]
    with lease.writing() as connection:
        (source,) = harvests.sources(connection, id=run.source)
        harvests.abandon_list(connection, source.id)
        ending = {"state": "succeeded", "finished": timestamp(), "warnings": warnings}
        harvests.change(connection, run, reached=reached, **ending)
        due = source.due or (source.interval_seconds and in_seconds(source.interval_seconds))
        harvests.change(connection, source, cursor=reached, failures=0, due=due)


def _end_as_failed(connection: Connection, run: HarvestRun, failure: str) -> None:
    harvested.fail(connection, run.import_id, failure)
    harvests.change(connection, run, state="failed", finished=timestamp(), failure=failure)


def _fail(lease: Lease, error: BaseException) -> None:
    run = lease.run
    if isinstance(error, Problem):
        failure = error.detail
    elif isinstance(error, KeyboardInterrupt):
        failure = Message("It was stopped from the command line.")
    else:
        failure = Message("An unexpected error stopped it.")
    may_go_on = isinstance(error, SourceFailure | KeyboardInterrupt) and not isinstance(
        error, Endless
    )
    with lease.writing(even_if_stopped=True) as connection:
        (source,) = harvests.sources(connection, id=run.source)
        if lease.is_stopped or not may_go_on or run.pages < _WORTH_KEEPING:
            harvests.abandon_list(connection, source.id)
        _end_as_failed(connection, run, failure)
        due, failures = source.due, source.failures + (not lease.is_stopped)
        if source.interval_seconds and not due:
            pause = min(source.interval_seconds, _FIRST_PAUSE) * 2 ** min(source.failures, 20)
            asked = error.wait if isinstance(error, SourceFailure) else 0
            due = in_seconds(min(max(pause, asked), _LONGEST_PAUSE))
        harvests.change(connection, source, due=due, failures=failures)
