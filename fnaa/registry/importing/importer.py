"""Running an import: files in, a batch at a time through plan and apply, outcomes out."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from itertools import groupby
from typing import Any

from fnaa.formats.reading import (
    Deletion,
    Source,
    SourceRelationship,
    SourceType,
    Supplement,
)
from fnaa.model.agencies import is_unnamed, without_loader
from fnaa.registry.importing.arranging import Arranger
from fnaa.registry.importing.batching import withdraw_undecided
from fnaa.registry.importing.candidates import (
    Candidate,
    Coming,
    Postponed,
    Withholding,
    prepared_items,
    weight_of,
)
from fnaa.registry.importing.options import ImportOptions as ImportOptions
from fnaa.registry.importing.options import pairs as pairs
from fnaa.registry.importing.plan import Pending
from fnaa.registry.importing.planning.records import plan_records
from fnaa.registry.importing.planning.standing_relationships import plan_standing
from fnaa.registry.importing.planning.supplements import plan_supplements, plan_types
from fnaa.registry.importing.planning.withdrawals import (
    deleted_records,
    plan_withdrawals,
    withheld_records,
)
from fnaa.registry.importing.reading_ahead import ahead
from fnaa.registry.importing.report import Outcome, Tally
from fnaa.registry.importing.run import Run
from fnaa.registry.importing.steps import MOST_RELATIONSHIPS, MOST_UPDATES, Planner, ShortSteps
from fnaa.registry.permissions import Actor, Permission
from fnaa.store import counters, imports, indexing, records
from fnaa.store.database import Database
from fnaa.store.imports import Import
from fnaa.store.rehearsal import Rehearsal
from fnaa.store.revisions import Credit
from fnaa.store.values import batches

BATCH_WEIGHT = 2_000
"""It bounds memory."""
_BULK = 500
"""The fewest records after which the indexes are tidied, if they are a fair share of all."""
MOST_PROPOSALS = 100
_ALLOCATIONS_PER_COLLECTION = 200_000
_RELATIONS, _TYPES, _THE_REST = range(3)
"""The turns of what waits for every record."""
_NOTHING_TO_INDEX = indexing.Entries([], "", "", set(), set())

_PLANNERS: dict[type, Planner[Any]] = {
    SourceType: plan_types,
    Supplement: plan_supplements,
    SourceRelationship: plan_standing,
}
_WITHDRAWING: dict[type, Callable[..., list[Any]]] = {
    Deletion: deleted_records,
    Withholding: withheld_records,
}

_Batch = list[Candidate | Outcome]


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
    tally, noted = Tally(), Import(name, actor.name, actor.user_id, "loaded", percent=100)
    if options.proposing:
        noted.state, noted.task = "proposed", "propose"
    if not options.dry_run:
        with database.writing() as connection:
            imports.add(connection, noted)
    for outcome in Importer(actor, database, options, noted.id, tally).load(sources, in_parallel):
        tally.count(outcome)
        report(outcome)
    if not options.dry_run:
        with database.writing() as connection:
            imports.change(connection, noted.id, tally=tally.to_document())
    return tally


class Importer:
    """All the records come first, so that whatever refers to one finds it, in any file.

    A resumed import goes over its files again, and reports its own earlier work as such.
    """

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
        with database.reading() as connection:
            keeps_identifiers = records.is_empty(connection)
        credit = Credit(actor.name, "Imported", import_id=import_id)
        self.run = Run(actor, credit, options.dry_run, options.proposing, keeps_identifiers)
        self.run.same_source, self.run.prune = options.same_source, options.prune
        self.database, self.options, self.tally, self.resumed = database, options, tally, resumed
        self._steps = ShortSteps(database, self.run, tally.made)
        self._arranger = Arranger(self._steps, is_partial=bool(options.depth))

    def load(self, sources: Iterable[Source], in_parallel: bool = False) -> Iterator[Outcome]:
        """Each outcome comes once its item is safely stored, with its relations."""
        entries = prepared_items(sources, self.options.reading, self.options.private)
        with ExitStack() as stack:
            stack.enter_context(closing(self.run.memory))
            stack.enter_context(_seldom_collecting())
            read = stack.enter_context(
                closing(ahead(entries, weight_of) if in_parallel else entries)
            )
            if self.run.dry_run:
                self.run.rehearsal = stack.enter_context(closing(Rehearsal()))
            yield from self._records(entry for entry in read if not isinstance(entry, Coming))
            for sort, waiting in groupby(self.run.memory.postponed(), _sort_of):
                if sort is list:
                    yield from (outcome for batch in waiting for outcome in self._relations(batch))
                else:
                    yield from self._others(sort, waiting)
            withheld = (Postponed(file, item) for item, file in self.run.withheld.items())
            yield from self._others(Withholding, withheld)
            yield from self._arranger.outcomes()
        if self.run.proposing and not self.run.dry_run:
            self._withdraw_superseded()
        self._tidy()

    def _records(self, read: Iterator[Candidate | Outcome | Postponed]) -> Iterator[Outcome]:
        is_waiting = False
        for batch in self._batches(read):
            candidates = [entry for entry in batch if isinstance(entry, Candidate)]
            self._store(candidates)
            self._arranger.note_read(batch)
            if self.run.proposing:
                yield from _outcomes(batch)
                continue
            self._steps.join_named_ends([one for one in candidates if one.is_taken])
            # Once one batch waits the rest do too, so that the report stays in order.
            if is_waiting := is_waiting or any(one.source.relations for one in candidates):
                light = [*map(_lightened, batch)]
                self.run.memory.postpone(
                    light, _RELATIONS, 3 * len(light) + sum(map(weight_of, light))
                )
            else:
                yield from self._relations(batch)

    def _store(self, candidates: list[Candidate]) -> None:
        self._steps.take(plan_records, candidates)

    def _batches(self, read: Iterator[Candidate | Outcome | Postponed]) -> Iterator[_Batch]:
        batch: _Batch = []
        weight = delivery = start = 0
        for entry in read:
            if isinstance(entry, Postponed):
                self._postpone(entry)
                continue
            is_judged = isinstance(entry, Candidate) and is_unnamed(entry.identity[1])
            if isinstance(entry, Candidate) and entry.delivery != delivery:
                if weight >= BATCH_WEIGHT:
                    yield batch
                    batch, weight = [], 0
                delivery, start = entry.delivery, weight
            batch.append(entry)
            weight += weight_of(entry)
            # What names no agency is judged by its first records, so enough of them go together.
            if weight - start * is_judged >= BATCH_WEIGHT:
                yield batch
                batch, weight, start = [], 0, 0
        yield batch

    def _postpone(self, entry: Postponed) -> None:
        item = entry.item
        if isinstance(item, Supplement | SourceRelationship):
            item.agency = without_loader(item.agency)
        self.run.memory.postpone(entry, _TYPES if isinstance(item, SourceType) else _THE_REST, 2)
        if isinstance(item, Supplement) and item.of.identifier and not self.run.proposing:
            self.run.supplements.setdefault((item.of.identifier, item.agency, item.kind.name), item)

    def _relations(self, batch: _Batch) -> Iterator[Outcome]:
        taken = [entry for entry in batch if isinstance(entry, Candidate) and entry.is_taken]
        self._steps.load_relations(taken)
        if self.resumed:
            with self.database.reading() as connection:
                id_, keys = self.run.credit.import_id or 0, [one.key for one in taken]
                first = imports.first_revisions(connection, id_, keys)
            for one in (one for one in taken if one.key in first):
                one.outcome.result = "created" if first[one.key] == 1 else "updated"
        self.run.memory.note_changed(one.key for one in taken if one.outcome.result != "unchanged")
        self._arranger.note_loaded(taken)
        return _outcomes(batch)

    def _others(self, sort: type, waiting: Iterator[Postponed]) -> Iterator[Outcome]:
        most = MOST_RELATIONSHIPS if sort is SourceRelationship else MOST_UPDATES
        most = MOST_PROPOSALS if self.run.proposing else most
        for batch in batches(waiting, most):
            items: list[Pending[Any]] = [
                Pending(item, Outcome(file, item.line, warnings=getattr(item, "warnings", [])))
                for file, item in batch
            ]
            if sort in _WITHDRAWING:
                items = self._withdraw(sort, items, most)
            else:
                self._steps.take(_PLANNERS[sort], items)
            yield from (item.outcome for item in items if not item.folded)

    def _withdraw(self, sort: type, items: list[Pending[Any]], most: int) -> list[Pending[Any]]:
        """Returns what is to be reported."""
        with self.database.reading() as connection:
            deleted = _WITHDRAWING[sort](connection, self.run, items)
        self._steps.take_all(plan_withdrawals, deleted, most)
        return items + deleted

    def _withdraw_superseded(self) -> None:
        """Proposed again, perhaps with other options, a batch has only what it proposes now."""
        run, note = self.run, "Proposed again"
        for _ in withdraw_undecided(
            self.database, run.actor, run.credit.import_id or 0, note, run.proposed
        ):
            pass

    def _tidy(self) -> None:
        if self._steps.saved < _BULK or self.run.dry_run:
            return
        with self.database.reading() as connection:
            is_worth_it = self._steps.saved > counters.current(connection, "changes") / 30
        if is_worth_it:
            indexing.tidy_gradually(self.database)


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Nearly all that an import allocates is freed by counting, so looking for cycles is wasted."""
    usual = gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    try:
        yield
    finally:
        # Of two imports at once, the first puts it back.
        if usual[0] != _ALLOCATIONS_PER_COLLECTION:
            gc.set_threshold(*usual)


def _sort_of(waiting: _Batch | Postponed) -> type:
    return type(waiting.item) if isinstance(waiting, Postponed) else list


def _lightened(entry: Candidate | Outcome) -> Candidate | Outcome:
    """Without what was needed only to store the record."""
    if isinstance(entry, Outcome):
        return entry
    return replace(entry, document={}, entries=_NOTHING_TO_INDEX)


def _outcomes(batch: _Batch) -> Iterator[Outcome]:
    return (entry.outcome if isinstance(entry, Candidate) else entry for entry in batch)
