"""Taking items through both steps, and the order in which a record's consequences follow it."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from sqlalchemy import Connection

from fnaa.errors import Problem, Unavailable
from fnaa.messages import Message
from fnaa.registry.importing import applying
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.plan import Item, Pending, Plan
from fnaa.registry.importing.planning import stated_relations
from fnaa.registry.importing.planning.parents import plan_parents
from fnaa.registry.importing.planning.related_records import plan_related_records
from fnaa.registry.importing.planning.relationships import plan_joins
from fnaa.registry.importing.planning.statements import compare_statements
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.store import indexing
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.values import batches

Planner = Callable[[Connection, Run, list[Item]], list[Plan[Item]]]

MOST_RELATIONSHIPS, MOST_UPDATES = 2_000, 400
"""In one plan. They bound how long other writers wait."""
_ATTEMPTS = 3
_log = logging.getLogger(__name__)


class Steps:
    """Within the caller's own transaction, where nothing can change between plan and apply."""

    def __init__(self, connection: Connection, run: Run) -> None:
        self._connection, self.run = connection, run
        self.made: Counter[str] = Counter()

    def reading(self) -> AbstractContextManager[Connection]:
        return nullcontext(self._connection)

    def take(self, planner: Planner[Item], items: list[Item]) -> list[Record]:
        """Plan and apply. Returns the records saved."""
        saved = []
        for plan in planner(self._connection, self.run, items) if items else ():
            saved += applying.apply(self._connection, self.run, plan)
            self.made.update(plan.made)
        return saved

    def take_all(self, planner: Planner[Item], items: list[Item], most: int) -> None:
        for batch in batches(items, most):
            self.take(planner, batch)

    def take_one(self, planner: Planner[Any], subject: object, outcome: Outcome) -> None:
        """Raises what it was refused for."""
        self.take(planner, [item := Pending(subject, outcome)])
        if item.problem:
            raise item.problem

    def join_named_ends(self, candidates: list[Candidate]) -> None:
        identifiers = {one for candidate in candidates for one in candidate.entries.identifiers}
        if self.run.harvest is not None:
            identifiers |= {indexing.identifier_value(one.identity[0]) for one in candidates}
        with self.reading() as connection:
            waiting = self.run.lookups(connection).awaiting(identifiers)
        items = [Pending(link.key, Outcome("", None)) for link in waiting]
        self.take_all(plan_joins, items, MOST_RELATIONSHIPS // 2)

    def join_by_codes(
        self, codes: Iterable[str], or_joined: bool = True, units: Iterable[int] = ()
    ) -> list[Outcome]:
        """Give their parents to these units, and to those at or below these folded codes."""
        keys = dict.fromkeys(units)
        for batch in batches(codes, MOST_RELATIONSHIPS):
            with self.reading() as connection:
                keys |= dict.fromkeys(self.run.lookups(connection).loose_under(batch, or_joined))
        outcomes = []
        for some in batches(keys, MOST_RELATIONSHIPS // 2):
            self.take(plan_parents, items := [Pending(key, Outcome("", None)) for key in some])
            outcomes += [item.outcome for item in items if not item.folded]
        return outcomes

    def load_relations(self, candidates: list[Candidate]) -> None:
        with self.reading() as connection:
            gone, new = compare_statements(connection, self.run, candidates)
        self.take_all(stated_relations.plan_retractions, gone, MOST_RELATIONSHIPS // 2)
        outlining = [stated for stated in new if stated.relation.outline]
        self.take_all(plan_related_records, outlining, MOST_RELATIONSHIPS // 2)
        self.take_all(stated_relations.plan_statements, new, MOST_RELATIONSHIPS)


class ShortSteps(Steps):
    """Each plan is made in a read, and applied in a short transaction of its own."""

    def __init__(self, database: Database, run: Run, made: Counter[str]) -> None:
        self.database, self.run, self.made = database, run, made
        self.saved = 0

    def reading(self) -> AbstractContextManager[Connection]:
        return self.database.reading()

    def take(self, planner: Planner[Item], items: list[Item], attempt: int = 1) -> list[Record]:
        """A plan that cannot be applied is made again, in halves, until the cause stands alone."""
        if not items:
            return []
        marks, saved = {id(item.outcome): item.outcome.mark() for item in items}, []
        try:
            with self.reading() as connection:
                plans, failure = planner(connection, self.run, items), None
        except Unavailable:
            raise
        except Exception as error:
            plans, failure = [Plan(items)], error
        for plan in plans:
            try:
                if failure:
                    raise failure
                saved += self._apply(plan)
            except Unavailable:
                raise
            except Exception as error:
                for item in plan.items:
                    item.outcome.go_back(marks[id(item.outcome)])
                saved += self._again(planner, plan.items, error, attempt)
        return saved

    def _apply(self, plan: Plan[Any]) -> list[Record]:
        run, saved = self.run, []
        if run.rehearsal:
            saved = applying.rehearse(run.rehearsal, plan, run.institution)
        elif not plan.is_empty:
            with self.database.writing() as connection:
                saved = applying.apply(connection, run, plan)
        taken = (item for item in plan.items if isinstance(item, Candidate) and item.is_taken)
        run.memory.remember({candidate.identity: candidate.seen for candidate in taken})
        run.memory.note_changed(record.key for record in saved)
        self.made.update(plan.made)
        self.saved += len(saved)
        return saved

    def _again(
        self, planner: Planner[Item], items: list[Item], error: Exception, attempt: int
    ) -> list[Record]:
        if half := len(items) // 2:
            return self.take(planner, items[:half]) + self.take(planner, items[half:])
        if isinstance(error, Problem) and attempt < _ATTEMPTS:
            return self.take(planner, items, attempt + 1)
        if not isinstance(error, Problem):
            _log.warning("An item of an import could not be stored: %s", type(error).__name__)
        [item] = items
        cause = error.detail if isinstance(error, Problem) else str(error).partition("\n")[0]
        if isinstance(item, Candidate):
            item.key, item.is_taken = 0, False
        if item.outcome.result == "unchanged":
            item.outcome.refuse(Message("It could not be stored: {cause}", cause=cause))
        else:
            item.outcome.warnings.append(
                Message("One of its relations could not be stored: {cause}", cause=cause)
            )
        return []
