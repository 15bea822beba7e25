"""How an import differs when its files are the replies of a harvested source."""

from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any, Literal

from fnaa.formats.reading import Deletion, Source
from fnaa.registry.importing import harvest_proposals
from fnaa.registry.importing.batching import withdraw
from fnaa.registry.importing.candidates import BY_CONTENT, Candidate, Postponed, identity_text
from fnaa.registry.importing.importer import MOST_PROPOSALS, Importer
from fnaa.registry.importing.plan import Pending
from fnaa.registry.importing.planning import deletions
from fnaa.registry.importing.planning.withdrawals import deleted_records
from fnaa.registry.importing.report import Outcome

_Entry = Candidate | Outcome | Postponed


class HarvestImporter(Importer):
    def load(self, sources: Iterable[Source], in_parallel: bool = False) -> Iterator[Outcome]:
        self._headers: dict[str, Literal["given", "refused", "deleted"]] = {}
        """What last came under each. A record may go, or return, while its source is harvested."""
        yield from super().load(sources, in_parallel)
        outdated = harvest_proposals.outdated(self.database, self.run, self._headers)
        for _ in withdraw(self.database, self.run.actor, outdated, "The source has changed since"):
            pass

    def _records(self, read: Iterator[_Entry]) -> Iterator[Outcome]:
        return super()._records(self._following_headers(read))

    def _following_headers(self, read: Iterator[_Entry]) -> Iterator[_Entry]:
        delivery, places = 0, count()
        for entry in read:
            if isinstance(entry, Postponed) and isinstance(entry.item, Deletion):
                self._headers[identity_text(entry.item.envelope)] = "deleted"
            elif isinstance(entry, Candidate) and (header := entry.source.envelope):
                self._headers[header] = "given"
                if entry.delivery != delivery:
                    delivery, places = entry.delivery, count()
                if entry.identity[0].startswith(BY_CONTENT):
                    # With no identifier of its own, it is known again by its header.
                    entry.identity = f"{BY_CONTENT}of {header} {next(places)}", "", entry.kind.name
            yield entry

    def _store(self, candidates: list[Candidate]) -> None:
        super()._store(candidates)
        for one in (one for one in candidates if one.outcome.result == "refused"):
            if self._headers.get(one.source.envelope) == "given":
                self._headers[one.source.envelope] = "refused"

    def _withdraw(self, sort: type, items: list[Pending[Any]], most: int) -> list[Pending[Any]]:
        if sort is not Deletion:
            return super()._withdraw(sort, items, most)
        items = [i for i in items if self._headers[identity_text(i.subject.envelope)] == "deleted"]
        with self.database.reading() as connection:
            found = deleted_records(connection, self.run, items)
            origins = [(one.subject.origin, one.outcome) for one in found]
            deleted = deletions.weighed(connection, self.run, origins)
        self._steps.take_all(deletions.plan_deletions, deleted, MOST_PROPOSALS)
        return [*items, *deleted]
