"""Fetching the whole of a source's list of changes. Each page is saved, so a crash loses none."""

import time
from collections.abc import Callable
from contextlib import closing

from fnaa.messages import Message
from fnaa.registry.harvests import protocol
from fnaa.registry.harvests.fetching import Fetcher, SourceFailure
from fnaa.registry.harvests.leases import Lease
from fnaa.registry.harvests.protocol import ProtocolError, Reply
from fnaa.registry.importing.stored_files import little_by_little
from fnaa.settings import Settings
from fnaa.store import harvests
from fnaa.store.database import Database
from fnaa.store.harvests import HarvestSource, SavedPage

_MOST_PAGES, _MOST_BYTES, _MOST_HOURS = 50_000, 4_000_000_000, 12
_MOST_EMPTY_PAGES, _MOST_RESTARTS = 200, 3
MOST_WARNINGS = 20
DISCARDED = Message("The pages that had been fetched were discarded, as a record was erased.")

Progress = Callable[[Message], object]


class Endless(SourceFailure):
    """To go on with this list would be of no use."""


class _StartAgain(SourceFailure):
    pass


def drop_abandoned_pages(database: Database) -> None:
    with database.reading() as connection:
        has_any = harvests.has_abandoned_pages(connection)
    if has_any:
        little_by_little(database, harvests.drop_abandoned_pages)


class Listing:
    def __init__(
        self, source: HarvestSource, lease: Lease, settings: Settings, progress: Progress
    ) -> None:
        self._source, self._lease, self._progress = source, lease, progress
        self._fetcher = Fetcher(source.url, settings, self._pause)
        self._deadline = time.monotonic() + _MOST_HOURS * 3600

    def fetch(self) -> list[SavedPage]:
        restarts = 0
        with closing(self._fetcher):
            while True:
                try:
                    return self._rest_of_the_list()
                except _StartAgain as failure:
                    if (restarts := restarts + 1) > _MOST_RESTARTS:
                        raise Endless(failure.detail) from None
                    self._progress(Message("Starting again. {cause}", cause=failure.detail))
                    with self._lease.writing() as connection:
                        harvests.abandon_list(connection, self._source.id)

    def _rest_of_the_list(self) -> list[SavedPage]:
        drop_abandoned_pages(self._lease.database)
        with self._lease.writing() as connection:
            pages = harvests.pages(connection, self._source.id)
            size = harvests.saved_bytes(connection, self._source.id)
            records = sum(page.records for page in pages)
            harvests.change(connection, self._lease.run, pages=len(pages), records=records)
        if pages and not pages[-1].token:
            return pages
        # Asked even when a list goes on, to tell a source that is down from a token that is stale.
        tells_seconds = self._tells_seconds()
        inherited, seen = len(pages), {page.digest for page in pages}
        while not pages or pages[-1].token:
            self._check_limits(pages, size)
            if pages:
                reply = self._next_page(pages[-1].token, is_old=len(pages) == inherited)
            else:
                reply = self._first_page(tells_seconds)
            if reply.token and reply.digest in seen:
                raise Endless(Message("The source's list goes round in a loop."))
            seen.add(reply.digest)
            size += self._save(pages, reply)
        return pages

    def _tells_seconds(self) -> bool:
        body = self._fetcher.get({"verb": "Identify"})
        try:
            return protocol.read(body, "Identify").tells_seconds
        except SourceFailure:
            # Its records may be sound all the same, and every source must take days.
            return False

    def _list(self, **arguments: str) -> Reply:
        given = {name: value for name, value in arguments.items() if value}
        return protocol.read(self._fetcher.get({"verb": "ListRecords", **given}), "ListRecords")

    def _first_page(self, tells_seconds: bool) -> Reply:
        source = self._source
        since = source.cursor if tells_seconds else source.cursor[:10]
        try:
            return self._list(metadataPrefix=source.prefix, set=source.set_spec, **{"from": since})
        except ProtocolError as error:
            # Some take only days, whatever they say.
            if error.code == "badArgument" and "T" in since:
                return self._first_page(tells_seconds=False)
            raise

    def _next_page(self, token: str, is_old: bool) -> Reply:
        try:
            return self._list(resumptionToken=token)
        except SourceFailure as failure:
            has_expired = (
                isinstance(failure, ProtocolError) and failure.code == "badResumptionToken"
            )
            # Sources refuse an old token in all manner of ways.
            if has_expired or (is_old and not failure.wait):
                raise _StartAgain(failure.detail) from None
            raise

    def _check_limits(self, pages: list[SavedPage], size: int) -> None:
        if len(pages) >= _MOST_PAGES or size > _MOST_BYTES:
            raise Endless(
                Message(
                    "The list has more than {pages:,} pages or {size:,} bytes. Harvest it by sets.",
                    pages=_MOST_PAGES,
                    size=_MOST_BYTES,
                )
            )
        last = pages[-_MOST_EMPTY_PAGES:]
        if len(last) == _MOST_EMPTY_PAGES and not any(page.records for page in last):
            raise Endless(Message("The source sent {count} empty pages in a row.", count=len(last)))
        if time.monotonic() > self._deadline:
            raise SourceFailure(Message("The list took over {count} hours.", count=_MOST_HOURS))

    def _save(self, pages: list[SavedPage], reply: Reply) -> int:
        """Returns how many bytes were kept."""
        run, number = self._lease.run, len(pages) + 1
        warnings = [
            Message("Page {number}: {warning}", number=number, warning=warning)
            for warning in reply.warnings[:MOST_WARNINGS]
        ]
        # `noRecordsMatch` vouches for no moment: it is also what a source that is half down says.
        date = "" if reply.errors else reply.date
        page = SavedPage(
            run.source, number, date, reply.token, reply.digest, reply.records, [*warnings]
        )
        kept = reply.text.encode() if reply.records else b""
        with self._lease.writing() as connection:
            if pages and not harvests.has_page(connection, run.source, 1):
                raise _StartAgain(DISCARDED)
            harvests.add_page(connection, page, kept)
            harvests.change(connection, run, pages=number, records=run.records + page.records)
        pages.append(page)
        so_far: object = run.records
        if reply.list_size:
            so_far = Message("{count} of {total}", count=run.records, total=reply.list_size)
        self._progress(
            Message("Page {number}: {count} records so far", number=number, count=so_far)
        )
        return len(kept)

    def _pause(self, seconds: float) -> None:
        self._progress(Message("Waiting {count} s before asking again", count=seconds))
        self._lease.pause(seconds)
