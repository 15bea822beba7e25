"""Deciding, for each record in a batch, whether it is new, changed or the same, and saving it."""

from collections import Counter

import orjson
from sqlalchemy import Connection

from fnaa.errors import Conflict, Problem
from fnaa.formats.reading import Reference
from fnaa.model.absorbing import as_absorbed
from fnaa.model.changes import merge
from fnaa.model.elements import Document
from fnaa.model.identifiers import KEYS_PER_RESOURCE, identifier_of, key_of
from fnaa.model.validation import validate_leniently
from fnaa.registry import linking
from fnaa.registry.importing.batching import submit
from fnaa.registry.importing.candidates import Candidate, Identity
from fnaa.registry.importing.own_records import drop_known_relations, own_record
from fnaa.registry.importing.proposing import source_of
from fnaa.registry.importing.run import Run, Seen
from fnaa.registry.permissions import Operation
from fnaa.store import counters, origins, records, revisions, sql
from fnaa.store.indexing import is_distinctive
from fnaa.store.origins import Origin
from fnaa.store.records import Record, Write


class RecordLoader:
    """Serves one transaction. `met` is for the run to remember once that has ended well."""

    def __init__(self, connection: Connection, run: Run) -> None:
        self.connection = connection
        self.run = run
        self.met: dict[Identity, Seen] = {}
        self._writes: dict[int, Write] = {}
        self._origins: list[Origin] = []

    def load(self, candidates: list[Candidate]) -> tuple[list[Candidate], list[Record]]:
        """Returns the candidates whose relations are to be loaded, and the records written."""
        identifiers = {candidate.identity[0] for candidate in candidates}
        found, seen = origins.find(self.connection, identifiers), self.run.memory.seen(identifiers)
        known: dict[Identity, Origin] = {origin[:3]: origin for origin in found}
        outlines = {(o.identifier, o.kind): o for o in found if o.outline}
        stored = records.load(self.connection, {origin.record for origin in found})
        new, loaded = [], []
        for candidate in candidates:
            identity = candidate.identity
            try:
                if _is_repeat(candidate, self.met.get(identity) or seen.get(identity)):
                    continue
                origin = known.get(identity)
                if not origin and is_distinctive(identity[0]):
                    origin = outlines.get((identity[0], identity[2]))
                if not origin and candidate.source.stand_in and self._gives_way(candidate):
                    continue
                may_be_own = key_of(identity[0]) and (
                    not origin or "created" in candidate.source.document
                )
                if may_be_own and (own := own_record(self.connection, candidate)):
                    self._refresh(candidate, *own)
                    drop_known_relations(self.connection, candidate)
                elif origin:
                    self._refresh(candidate, stored[origin.record], self._base(origin, stored))
                else:
                    self.run.actor.require(Operation.CREATE.on(candidate.kind.name))
                    new.append(candidate)
            except Problem as problem:
                candidate.outcome.refuse(problem.detail)
                continue
            self.met[identity] = Seen(
                0, candidate.digest, candidate.outcome.place, candidate.outcome.name
            )
            loaded.append(candidate)
        if self.run.proposing:
            self._propose(loaded)
            return [], []
        self._create(new)
        for candidate in loaded:
            self.met[candidate.identity] = Seen(candidate.key, *self.met[candidate.identity][1:])
        saved = records.save(self.connection, list(self._writes.values()), self.run.credit)
        for origin in self._origins:
            if origin.earlier_base:
                origins.settle(self.connection, origin.record)
        origins.save(self.connection, self._origins)
        return loaded, saved

    def _gives_way(self, candidate: Candidate) -> bool:
        identifier, agency, kind = candidate.identity
        viewer, reference = self.run.actor.viewer, Reference(identifier)
        if known := linking.record_known_as(self.connection, viewer, kind, reference, agency):
            candidate.outcome.identifier = known.identifier
            candidate.outcome.reason = "A record already has this identifier."
        return bool(known)

    def _base(self, origin: Origin, stored: dict[int, Record]) -> Document:
        """The record as its source last gave it."""
        record = stored[origin.record]
        if origin.base:
            return dict(orjson.loads(origin.base))
        if origin.revision == record.revision:
            return record.document
        return revisions.document(self.connection, origin.record, origin.revision) or {}

    def _refresh(self, candidate: Candidate, record: Record, base: Document) -> None:
        """Bring in what the source changed, and keep what was edited here."""
        outcome, kind, origin_key = candidate.outcome, candidate.kind, record.key
        record = records.survivor_of(self.connection, record)
        if not self.run.actor.viewer.sees(kind.name, record.public):
            self.run.actor.require(Operation.UPDATE.on(kind.name))
        candidate.key, outcome.identifier = record.key, record.identifier
        if record.state == "removed":
            outcome.warnings.append("The record is in the recycle bin, and stays there.")
        if candidate.document == base:
            if record.document != base:
                outcome.reason = "The source is the same; the edits made here are kept."
            return
        self.run.actor.require(Operation.UPDATE.on(kind.name))
        if record.state != "live":
            raise Conflict(f"The source changed, but {record.identifier} is {record.state}.")
        if record.key in self._writes:
            raise Conflict(f"Another record of this import also stands for {record.identifier}.")
        old, new = (
            d if record.key == origin_key else as_absorbed(d) for d in (base, candidate.document)
        )
        merged, clashes = merge(old, record.document, new)
        if clashes:
            elements = ", ".join(clash.element for clash in clashes)
            raise Conflict(
                f"{elements} changed both in the source and in {record.identifier} here. "
                "The edit made here is kept; make the two agree and import again."
            )
        merged = validate_leniently(kind, merged, [])
        linking.check_roles_kept(self.connection, record, merged)
        if merged != record.document:
            self._writes[record.key] = Write("updated", record, merged)
            outcome.result = "updated"
        if merged != candidate.document:
            outcome.warnings.append("The source changed; the edits made here are kept beside it.")
        revision = record.revision + (record.key in self._writes)
        source = None if merged == candidate.document else sql.to_json(candidate.document)
        self._origins.append(
            Origin(*candidate.identity, origin_key, revision, False, source, sql.to_json(base))
        )

    def _propose(self, loaded: list[Candidate]) -> None:
        for candidate in loaded:
            write = self._writes.get(candidate.key)
            if write or not candidate.key:
                subject, document = (
                    (write.before, write.document) if write else (None, candidate.document)
                )
                submit(
                    self.connection,
                    self.run,
                    candidate.kind.name,
                    subject,
                    document,
                    candidate.outcome,
                    source_of(candidate),
                )
            elif candidate.source.relations:
                candidate.outcome.warnings.append(
                    "The record is the same, so its relations are not proposed."
                )

    def _create(self, new: list[Candidate]) -> None:
        for candidate in new:
            candidate.key = 0
        if self.run.keeps_identifiers:
            self._keep_identifiers(new)
        counts = Counter(candidate.kind for candidate in new if not candidate.key)
        keys = {k: iter(records.new_keys(self.connection, k, count)) for k, count in counts.items()}
        for candidate in new:
            key = candidate.key = candidate.key or next(keys[candidate.kind])
            self._writes[key] = Write(
                "created", Record(key, {}), candidate.document, entries=candidate.entries
            )
            self._origins.append(Origin(*candidate.identity, key, 1, False, None))
            candidate.outcome.result = "created"
            candidate.outcome.identifier = "" if self.run.dry_run else identifier_of(key)

    def _keep_identifiers(self, new: list[Candidate]) -> None:
        wanted = {key: c for c in new if (key := key_of(c.identity[0], c.kind.name))}
        highest = {}
        for key in sorted(wanted.keys() - records.load(self.connection, wanted).keys()):
            wanted[key].key = key
            highest[wanted[key].kind.name] = key % KEYS_PER_RESOURCE
        for kind, number in highest.items():
            counters.raise_to(self.connection, kind, number)


def _is_repeat(candidate: Candidate, earlier: Seen | None) -> bool:
    if not earlier:
        return False
    if earlier.digest != candidate.digest:
        raise Conflict(
            f"The identifier {candidate.identity[0]} was already used at {earlier.place}, "
            "for a record with other content."
        )
    candidate.outcome.reason = f"The same as {earlier.place}."
    return True
