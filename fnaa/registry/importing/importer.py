"""Running an import: files in, a batch to a transaction, outcomes out."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace

from sqlalchemy import Connection

from fnaa.errors import Malformed, Problem, Unavailable
from fnaa.formats import readers
from fnaa.formats.reading import (
    Item,
    ReadOptions,
    Refused,
    Skipped,
    Source,
    SourceRecord,
    SourceRelationship,
    SourceType,
    Supplement,
)
from fnaa.formats.tables.columns import check_targets
from fnaa.model.kinds import EXTERNAL_RESOURCES, RESOURCES
from fnaa.registry import linking
from fnaa.registry.duplicates import likely_duplicates
from fnaa.registry.importing.candidates import Candidate, prepare
from fnaa.registry.importing.record_loading import RecordLoader
from fnaa.registry.importing.report import Outcome, Tally
from fnaa.registry.importing.run import Run
from fnaa.registry.importing.standing_relationships import StandingRelationships
from fnaa.registry.importing.stated_relations import StatedRelations
from fnaa.registry.importing.supplements import load_supplement, load_type
from fnaa.registry.permissions import Actor, Operation, Permission
from fnaa.search.matching import Match
from fnaa.store import imports, records, revisions, sql
from fnaa.store.database import Database
from fnaa.store.imports import Import
from fnaa.store.revisions import Credit

BATCH_WEIGHT = 1_000
"""A plain record weighs 1. The limit bounds memory, and how long other writers wait."""
_TYPES_TURN = 100
"""After every record. Relationships and supplements come next."""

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
) -> Tally:
    """Import here and now. It is noted among the imports, so that it can be undone."""
    actor.require(Permission.IMPORT)
    tally = Tally()
    with database.writing(keep=not options.dry_run) as connection:
        noted = imports.add(
            connection, Import(name, actor.name, actor.user_id, "loaded", percent=100)
        )
    for outcome in Importer(actor, database, options, noted.id, tally).load(sources):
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
        self.run = Run(
            actor, credit, options.private, options.dry_run, options.proposing, keeps_identifiers
        )
        self.database, self.options, self.tally, self.resumed = database, options, tally, resumed

    def load(self, sources: Iterable[Source]) -> Iterator[Outcome]:
        """Each outcome comes once its batch is safely stored."""
        with closing(self.run.memory):
            batch: list[Candidate | Outcome] = []
            weight = 0
            for file, item in self._in_turn(sources):
                batch.append(entry := self._prepared(file, item))
                weight += 1
                if isinstance(entry, Candidate):
                    weight += len(entry.source.relations) + len(entry.entries.text) // 2_000
                if weight >= BATCH_WEIGHT:
                    yield from self._load_batch(batch)
                    batch, weight = [], 0
            yield from self._load_batch(batch)
            for postponed in sql.batches(self.run.memory.postponed(_TYPES_TURN), BATCH_WEIGHT // 2):
                yield from self._load_postponed(postponed)

    def _in_turn(
        self, sources: Iterable[Source]
    ) -> Iterator[tuple[str, SourceRecord | Refused | Skipped]]:
        memory = self.run.memory
        for source in sources:
            for item in readers.read(replace(source, options=self.options.reading)):
                if isinstance(item, SourceRelationship | Supplement | SourceType):
                    turn = _TYPES_TURN + (not isinstance(item, SourceType))
                    memory.postpone((source.name, item), turn)
                elif isinstance(item, SourceRecord) and item.turn:
                    memory.postpone((source.name, item), item.turn)
                    self.run.coming.add(item.identifier)
                else:
                    yield source.name, item
        yield from memory.postponed(0, _TYPES_TURN - 1)

    def _load_postponed(self, items: list[tuple[str, Item]]) -> list[Outcome]:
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
