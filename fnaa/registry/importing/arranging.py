"""The last of an import: the units that its finding aids leave out, and those with no parent."""

from collections.abc import Iterator

from fnaa.messages import Message
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.registry.importing.candidates import Candidate, Identity
from fnaa.registry.importing.deliveries import states_parent
from fnaa.registry.importing.planning import pruning
from fnaa.registry.importing.planning.pruning import FindingAid
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.steps import Steps
from fnaa.store.values import batches

_MOST_PRUNED = 100
_UNREAD_ENTITY = "The entity &{name}; (first on line {line})"
"""How a reader begins to say that an entity's text was not to be had."""


class Arranger:
    """`is_partial` says that only the upper levels of finding aids are read."""

    def __init__(self, steps: Steps, is_partial: bool) -> None:
        self._steps, self._run, self._is_partial = steps, steps.run, is_partial
        self._aids: list[FindingAid] = []
        self._faulty_files: dict[str, str] = {}
        """Those that were not all read, each with what to say if asked to prune."""
        self._codeless: list[int] = []
        self._first_file = ""
        self._has_aids = False

    def note_read(self, batch: list[Candidate | Outcome]) -> None:
        """Once its records have been stored, proposed or refused."""
        for entry in batch:
            outcome = entry if isinstance(entry, Outcome) else entry.outcome
            self._first_file = self._first_file or outcome.file
            if reason := _why_not_to_prune(outcome):
                self._faulty_files.setdefault(outcome.file, reason)
            if isinstance(entry, Candidate) and entry.is_top:
                self._has_aids = True
                if outcome.result != "created":
                    aid = FindingAid(entry.identity, entry.key, outcome.file, outcome.line)
                    self._aids.append(aid)

    def note_loaded(self, taken: list[Candidate]) -> None:
        """Once their relations are loaded too."""
        codes, outer = [], (False, "|")
        for unit in (one for one in taken if one.kind is EXTERNAL_RESOURCES):
            is_changed = unit.outcome.result != "unchanged"
            if not unit.code:
                # It may have lost the code that gave it its parent.
                if unit.outcome.result == "updated" and not states_parent(unit.source):
                    self._codeless.append(unit.key)
            elif is_changed > outer[0] or not unit.code.startswith(outer[1]):
                codes.append((is_changed, unit.code))
                outer = (is_changed, f"{unit.code} ")
        self._run.memory.note_codes(codes)

    def outcomes(self) -> Iterator[Outcome]:
        if self._run.prune and self._is_partial and self._has_aids:
            reason = Message("Nothing is pruned, because only the upper levels were read.")
            yield Outcome(self._first_file, None, "skipped", reason=reason)
        elif self._run.prune and not self._has_aids and self._first_file:
            reason = Message("Nothing is pruned, because no finding aid in EAD was read.")
            yield Outcome(self._first_file, None, "skipped", reason=reason)
        if not self._is_partial:
            yield from self._left_out()
        memory = self._run.memory
        joined = self._steps.join_by_codes(memory.outermost_codes(True), True, self._codeless)
        reported = {(outcome.identifier, outcome.name) for outcome in joined}
        for outcome in self._steps.join_by_codes(memory.outermost_codes(False), False):
            joined += [outcome] * ((outcome.identifier, outcome.name) not in reported)
        for outcome in joined:
            outcome.file = self._first_file
            yield outcome

    def _left_out(self) -> Iterator[Outcome]:
        aids: dict[Identity, FindingAid] = {}
        for aid in self._aids:
            aids.setdefault(aid.identity, aid).is_whole &= aid.file not in self._faulty_files
        for aid in aids.values():
            with self._steps.reading() as connection:
                items = pruning.left_out(connection, self._run, aid)
            if items and not aid.is_whole:
                if self._run.prune:
                    files = (one.file for one in self._aids if one.identity == aid.identity)
                    reason = next(filter(None, map(self._faulty_files.get, files)))
                    yield Outcome(aid.file, aid.line, "skipped", reason=reason)
                continue
            for batch in batches(items, _MOST_PRUNED):
                self._steps.take(pruning.plan_pruning, batch)
                yield from (item.outcome for item in batch)


def _why_not_to_prune(outcome: Outcome) -> str:
    if outcome.result == "refused":
        return Message("Nothing is pruned, because part of the file was refused.")
    for said in (outcome.reason, *outcome.warnings):
        if isinstance(said, Message) and said.template.startswith(_UNREAD_ENTITY):
            return Message(
                "Nothing is pruned, because the missing units may be in the entity &{name};, which "
                "was not read. Put its text in the file, or take it out.",
                name=said.values["name"],
            )
    return ""
