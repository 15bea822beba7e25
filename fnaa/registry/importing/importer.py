"""Running an import: files in, a batch to a transaction, outcomes out."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace

from sqlalchemy import Connection

from fnaa.errors import Problem, Unavailable
from fnaa.formats import readers
from fnaa.formats.reading import Item, Refused, Skipped, Source, SourceRecord, SourceRelationship
from fnaa.registry import linking
from fnaa.registry.importing.candidates import Candidate, prepare
from fnaa.registry.importing.record_loading import RecordLoader
from fnaa.registry.importing.report import Outcome, Tally
from fnaa.registry.importing.run import Run
from fnaa.registry.importing.standing_relationships import StandingRelationships
from fnaa.registry.importing.stated_relations import StatedRelations
from fnaa.registry.permissions import Actor, Permission
from fnaa.store import counters, records, sql
from fnaa.store.database import Database
from fnaa.store.revisions import Credit

BATCH_WEIGHT = 1_000
"""A plain record weighs 1. The limit bounds memory, and how long other writers wait."""


@dataclass(frozen=True)
class ImportOptions:
    format: str | None = None
    private: bool = False
    dry_run: bool = False


def import_sources(
    actor: Actor,
    database: Database,
    sources: Iterable[Source],
    options: ImportOptions,
    report: Callable[[Outcome], None] = lambda outcome: None,
) -> Tally:
    """Each outcome is reported once its batch is safely stored."""
    actor.require(Permission.IMPORT)
    with database.writing(keep=not options.dry_run) as connection:
        credit = Credit(actor.name, "Imported", import_id=counters.take(connection, "imports"))
        run = Run(actor, credit, options.private, options.dry_run, records.is_empty(connection))
    items = ((s.name, item) for s in sources for item in readers.read(s, options.format))
    importer = Importer(database, run)
    with closing(run.memory):
        for outcome in importer.load(items):
            importer.tally.count(outcome)
            report(outcome)
    return importer.tally


class Importer:
    def __init__(self, database: Database, run: Run) -> None:
        self.database = database
        self.run = run
        self.tally = Tally()

    def load(self, items: Iterable[tuple[str, Item]]) -> Iterator[Outcome]:
        batch: list[Candidate | Outcome] = []
        weight = 0
        for file, item in items:
            if isinstance(item, SourceRelationship):
                self.run.memory.postpone((file, item))
                continue
            batch.append(entry := self._prepared(file, item))
            weight += 1
            if isinstance(entry, Candidate):
                weight += len(entry.source.relations) + len(entry.entries.text) // 2_000
            if weight >= BATCH_WEIGHT:
                yield from self._load_batch(batch)
                batch, weight = [], 0
        yield from self._load_batch(batch)
        for postponed in sql.batches(self.run.memory.postponed(), BATCH_WEIGHT // 2):
            pairs = [
                (item, Outcome(file, item.line, warnings=item.warnings)) for file, item in postponed
            ]
            with self.database.writing(keep=not self.run.dry_run) as connection:
                StandingRelationships(connection, self.run).load(pairs)
            yield from (outcome for _, outcome in pairs)

    def _prepared(self, file: str, item: SourceRecord | Refused | Skipped) -> Candidate | Outcome:
        if not isinstance(item, SourceRecord):
            refused = isinstance(item, Refused)
            return Outcome(file, item.line, "refused" if refused else "skipped", reason=item.reason)
        outcome = Outcome(file, item.line, warnings=item.warnings)
        try:
            return prepare(self.run, item, outcome)
        except Problem as problem:
            outcome.refuse(problem.detail)
            return outcome

    def _load_batch(self, batch: list[Candidate | Outcome]) -> Iterator[Outcome]:
        self._store([entry for entry in batch if isinstance(entry, Candidate)])
        return (entry.outcome if isinstance(entry, Candidate) else entry for entry in batch)

    def _store(self, candidates: list[Candidate]) -> None:
        """All or nothing. When a batch fails, its records are tried singly to find the cause."""
        if not candidates:
            return
        untouched = [replace(c.outcome, warnings=[*c.outcome.warnings]) for c in candidates]
        try:
            with self.database.writing(keep=not self.run.dry_run) as connection:
                loader = RecordLoader(connection, self.run)
                made = self._write(connection, loader, candidates)
        except Unavailable:
            raise
        except Exception as error:
            for candidate, outcome in zip(candidates, untouched, strict=True):
                candidate.outcome = outcome
                if len(candidates) > 1:
                    self._store([candidate])
                else:
                    outcome.refuse(f"It could not be stored: {str(error).splitlines()[0]}")
            return
        self.run.memory.remember(loader.met)
        self.tally.made += made

    def _write(
        self, connection: Connection, loader: RecordLoader, candidates: list[Candidate]
    ) -> Counter[str]:
        loaded, saved = loader.load(candidates)
        # Joined first, so that a record's own statement finds what others stated about it.
        linking.join_named_ends(connection, saved, self.run.credit)
        relations = StatedRelations(connection, self.run)
        relations.load(loaded)
        return relations.made
