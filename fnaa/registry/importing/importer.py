"""Running an import: files in, a batch to a transaction, outcomes out."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace

from sqlalchemy import Connection

from fnaa.errors import Malformed, Problem, Unavailable
from fnaa.formats.reading import (
    ReadOptions,
    Source,
    SourceRelationship,
    SourceType,
    Supplement,
)
from fnaa.formats.tables.columns import check_targets
from fnaa.model.kinds import EXTERNAL_RESOURCES, RESOURCES
from fnaa.registry import linking
from fnaa.registry.duplicates import likely_duplicates
from fnaa.registry.importing.candidates import Candidate, Coming, Late, prepared_items, weight_of
from fnaa.registry.importing.reading_ahead import ahead
from fnaa.registry.importing.record_loading import RecordLoader
from fnaa.registry.importing.report import Outcome, Tally
from fnaa.registry.importing.run import Run
from fnaa.registry.importing.standing_relationships import StandingRelationships
from fnaa.registry.importing.stated_relations import StatedRelations
from fnaa.registry.importing.supplements import load_supplement, load_type
from fnaa.registry.permissions import Actor, Operation, Permission
from fnaa.search.matching import Match
from fnaa.store import counters, imports, indexing, records, revisions, sql
from fnaa.store.database import Database
from fnaa.store.imports import Import
from fnaa.store.revisions import Credit

BATCH_WEIGHT = 2_000
"""It bounds memory, and how long other writers wait."""
_BULK = 500
"""The fewest records after which the indexes are tidied, if they are a fair share of all."""

_PROPOSING_AS_DIRECT: dict[Operation, tuple[Operation, ...]] = {
    Operation.PROPOSE_CREATE: (Operation.CREATE,),
    Operation.PROPOSE_UPDATE: (Operation.UPDATE,),
}


@dataclass(frozen=True)
class ImportOptions:
    format: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    private: bool = False
    dry_run: bool = False
    proposing: bool = False
    depth: int | None = None

    def __post_init__(self) -> None:
        check_targets([*self.columns.values(), *self.constants])

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(self.format, self.columns, self.constants, self.depth)


def pairs(texts: Iterable[str]) -> dict[str, str]:
    """Options written as `NAME=VALUE`."""
    found = {}
    for text in texts:
        name, _, value = text.rpartition("=")
        if not (name and value):
            raise Malformed(f"Expected NAME=VALUE, not {text!r}.")
        found[name.strip()] = value.strip()
    return found


def import_sources(
    actor: Actor,
    database: Database,
    sources: Iterable[Source],
    options: ImportOptions,
    report: Callable[[Outcome], None] = lambda outcome: None,
    name: str = "",
    in_parallel: bool = False,
) -> Tally:
    """Import here and now. It is noted among the imports, so that it can be undone."""
    actor.require(Permission.IMPORT)
    tally = Tally()
    with database.writing(keep=not options.dry_run) as connection:
        noted = imports.add(
            connection, Import(name, actor.name, actor.user_id, "loaded", percent=100)
        )
    for outcome in Importer(actor, database, options, noted.id, tally).load(sources, in_parallel):
        tally.count(outcome)
        report(outcome)
    if not options.dry_run:
        with database.writing() as connection:
            imports.change(connection, noted.id, tally=tally.to_document())
    return tally


class Importer:
    """A resumed import goes over its files again, and reports its own earlier work as such."""

    def __init__(
        self,
        actor: Actor,
        database: Database,
        options: ImportOptions,
        import_id: int,
        tally: Tally,
        resumed: bool = False,
    ) -> None:
        actor.require(Permission.IMPORT)
        if options.proposing:
            direct = {o.on(r) for o in (Operation.CREATE, Operation.UPDATE) for r in RESOURCES}
            actor = replace(
                actor, permissions=actor.permissions - direct, fixed_viewer=actor.viewer
            )
        if options.proposing or options.dry_run:
            actor = actor.as_if(_PROPOSING_AS_DIRECT)
        with database.reading() as connection:
            keeps_identifiers = records.is_empty(connection)
        credit = Credit(actor.name, "Imported", import_id=import_id)
        self.run = Run(actor, credit, options.dry_run, options.proposing, keeps_identifiers)
        self.database, self.options, self.tally, self.resumed = database, options, tally, resumed
        self._stored = 0

    def load(self, sources: Iterable[Source], in_parallel: bool = False) -> Iterator[Outcome]:
        """Each outcome comes once its batch is safely stored."""
        entries = prepared_items(sources, self.options.reading, self.options.private)
        with (
            closing(self.run.memory),
            closing(ahead(entries, weight_of) if in_parallel else entries) as read,
        ):
            batch: list[Candidate | Outcome] = []
            weight = 0
            for entry in read:
                if isinstance(entry, Coming):
                    self.run.coming = entry.identifiers
                elif isinstance(entry, Late):
                    self.run.memory.postpone(entry, not isinstance(entry.item, SourceType))
                else:
                    batch.append(entry)
                    weight += weight_of(entry)
                if weight >= BATCH_WEIGHT:
                    yield from self._load_batch(batch)
                    batch, weight = [], 0
            yield from self._load_batch(batch)
            for postponed in sql.batches(self.run.memory.postponed(), BATCH_WEIGHT // 2):
                yield from self._load_postponed(postponed)
        if self._stored >= _BULK and not self.run.dry_run:
            with self.database.writing() as connection:
                if self._stored > counters.current(connection, "changes") / 30:
                    indexing.tidy(connection)

    def _load_postponed(self, items: list[Late]) -> list[Outcome]:
        """What refers to records waits until they have all been loaded."""
        outcomes = []
        with self.database.writing(keep=not self.run.dry_run) as connection:
            standing = StandingRelationships(connection, self.run)
            for file, item in items:
                outcomes.append(
                    outcome := Outcome(file, item.line, warnings=getattr(item, "warnings", []))
                )
                try:
                    if isinstance(item, SourceType):
                        load_type(connection, self.run, item, outcome)
                        standing = StandingRelationships(connection, self.run)
                    elif isinstance(item, Supplement):
                        load_supplement(connection, self.run, item, outcome)
                    elif isinstance(item, SourceRelationship):
                        standing.load(item, outcome)
                except Problem as problem:
                    outcome.refuse(problem.detail)
        return outcomes

    def _load_batch(self, batch: list[Candidate | Outcome]) -> Iterator[Outcome]:
        self._store([entry for entry in batch if isinstance(entry, Candidate)])
        return (entry.outcome if isinstance(entry, Candidate) else entry for entry in batch)

    def _store(self, candidates: list[Candidate]) -> None:
        """All or nothing. When a batch fails, its records are tried singly to find the cause."""
        if not candidates:
            return
        warned = [len(candidate.outcome.warnings) for candidate in candidates]
        try:
            with self.database.writing(keep=not self.run.dry_run) as connection:
                loader = RecordLoader(connection, self.run)
                made = self._write(connection, loader, candidates)
        except Unavailable:
            raise
        except Exception as error:
            for candidate, count in zip(candidates, warned, strict=True):
                tried = candidate.outcome
                outcome = Outcome(tried.file, tried.line, name=tried.name)
                candidate.outcome, outcome.warnings = outcome, tried.warnings[:count]
                if len(candidates) > 1:
                    self._store([candidate])
                else:
                    outcome.refuse(f"It could not be stored: {str(error).splitlines()[0]}")
            return
        self.run.memory.remember(loader.met)
        self.tally.made += made

    def _similar(
        self, connection: Connection, candidates: list[Candidate]
    ) -> list[tuple[Candidate, Match]]:
        """For a preview: the stored records that these may duplicate."""
        viewer = self.run.actor.searcher
        return [
            (candidate, match)
            for candidate in candidates
            if not self.run.keeps_identifiers and candidate.kind is not EXTERNAL_RESOURCES
            for match in likely_duplicates(connection, viewer, candidate.kind, candidate.document)[
                :2
            ]
        ]

    def _write(
        self, connection: Connection, loader: RecordLoader, candidates: list[Candidate]
    ) -> Counter[str]:
        similar = self._similar(connection, candidates) if self.run.dry_run else []
        loaded, saved = loader.load(candidates)
        for candidate, match in similar:
            if candidate.outcome.result == "created":
                candidate.outcome.warnings.append(
                    f"May be a duplicate of {match.record.identifier}, {match.record.name}."
                )
        self._stored += len(saved)
        # Joined first, so that a record's own statement finds what others stated about it.
        linking.join_named_ends(connection, saved, self.run.credit)
        relations = StatedRelations(connection, self.run)
        relations.load(loaded)
        for candidate in loaded if self.resumed else ():
            for key, first, _ in revisions.touched_by(
                connection, self.run.credit.import_id or 0, candidate.key + 1, 1
            ):
                if key == candidate.key:
                    candidate.outcome.result = "created" if first == 1 else "updated"
        return relations.made
