"""What the rules ask about records and relationships, fetched for many at once and remembered.

Asking first for a whole set makes each later question about one of them cost no statement.
What is missing is found with `difference`, as `asked - known.keys()` visits all that is known.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cached_property

from sqlalchemy import Connection

from fnaa.model.elements import Document
from fnaa.model.relationship_types import RelationshipType
from fnaa.store import indexing, origins, records, relationships, sql, units
from fnaa.store.origins import Origin, Statement
from fnaa.store.records import Record
from fnaa.store.rehearsal import Rehearsal
from fnaa.store.relationships import Pair, Relationship, Write
from fnaa.store.visibility import EVERYTHING, Viewer

_MOST_IDENTIFIED = 20
"""An identifier that more records share tells none of them apart."""


class _Graph:
    """The part of one acyclic type that has been read: all that lies onward from `explored`."""

    def __init__(self) -> None:
        self.explored: set[int] = set()
        self.onward: dict[int, dict[int, int]] = defaultdict(dict)
        self.reached: set[int] = set()

    def add(self, key: int, domain: int, range_: int) -> None:
        self.onward[domain][key] = range_
        self.reached.add(range_)


class Lookups:
    """It serves one transaction, and does not notice what is written after it has read.

    A preview's `rehearsal` is laid over the database, as are the writes given to `assume`.
    """

    def __init__(
        self,
        connection: Connection,
        viewer: Viewer = EVERYTHING,
        rehearsal: Rehearsal | None = None,
    ) -> None:
        self.connection = connection
        self.viewer = viewer
        self._rehearsal = rehearsal
        self._layers = [connection, rehearsal.connection] if rehearsal else [connection]
        self._records: dict[int, Record | None] = {}
        self._rehearsed: set[int] = set()
        self._origins: dict[str, dict[tuple[str, str], Origin]] = {"": {}}
        self._identified: dict[str, list[int]] = {"": []}
        self._agencies: dict[int, set[str]] = {}
        self._pairs: dict[Pair, dict[str | None, dict[int, Relationship]]] = {}
        self._graphs: dict[str, _Graph] = defaultdict(_Graph)
        self._assumed: set[int] = set()

    @cached_property
    def types(self) -> dict[str, RelationshipType]:
        return {n: t for layer in self._layers for n, t in relationships.types(layer).items()}

    def records(self, keys: Iterable[int]) -> dict[int, Record]:
        """Whatever their state and whoever asks."""
        keys = set(keys)
        if missing := keys.difference(self._records):
            self._records |= dict.fromkeys(missing) | records.load(self.connection, missing)
            if self._rehearsal:
                rehearsed = records.load(self._rehearsal.connection, missing)
                self._records |= rehearsed
                self._rehearsed |= rehearsed.keys()
        return {key: record for key in keys if (record := self._records[key])}

    def record(self, key: int | None) -> Record | None:
        if key and key not in self._records:
            self.records([key])
        return self._records[key] if key else None

    def sees(self, record: Record) -> bool:
        return record.is_seen_by(self.viewer) or record.key in self._rehearsed

    def survivor(self, key: int | None) -> Record | None:
        """The record itself, or the last of those it was merged into."""
        record = self.record(key)
        while record and record.merged_into:
            record = self.record(record.merged_into)
        return record

    def seen_survivor(self, key: int | None) -> Record | None:
        """The same, if the viewer sees both it and the record asked for."""
        record, survivor = self.record(key), self.survivor(key)
        is_seen = record and survivor and self.sees(record) and self.sees(survivor)
        return survivor if is_seen else None

    def origins(self, identifiers: Iterable[str]) -> list[Origin]:
        identifiers = set(identifiers)
        if missing := identifiers.difference(self._origins):
            self._origins |= {identifier: {} for identifier in missing}
            for layer in self._layers:
                for origin in origins.find(layer, missing):
                    self._origins[origin.identifier][origin.agency, origin.kind] = origin
        return [origin for one in identifiers for origin in self._origins[one].values()]

    def in_envelopes(self, envelopes: set[str], first_words: Collection[str] = ()) -> list[Origin]:
        found: list[Origin] = []
        for layer in self._layers:
            found += origins.in_envelopes(layer, envelopes)
            found += (o for w in first_words for o in origins.in_envelopes_beginning(layer, w))
        return [*{o.identity: o for o in found}.values()]

    def origins_of(self, keys: set[int]) -> list[Origin]:
        return [origin for layer in self._layers for origin in origins.of_records(layer, keys)]

    def loose_under(self, codes: list[str], or_joined: bool) -> list[int]:
        """Units that may lack a parent, or have it by their code, at or below these codes."""
        found = (
            key for layer in self._layers for key in units.loose_under(layer, codes, or_joined)
        )
        return [*dict.fromkeys(found)]

    def agencies(self, keys: Iterable[int]) -> dict[int, set[str]]:
        """Whose sources each record came from."""
        keys = set(keys)
        if missing := keys.difference(self._agencies):
            self._agencies |= {key: set() for key in missing}
            for origin in self.origins_of(missing):
                self._agencies[origin.record].add(origin.agency)
        return {key: self._agencies[key] for key in keys}

    def identified(self, texts: Iterable[str]) -> list[int]:
        """The records that have any of these among their identifiers."""
        values = set(map(indexing.identifier_value, texts))
        if missing := values.difference(self._identified):
            self._identified |= {value: [] for value in missing}
            statement = "SELECT value, record FROM identifiers WHERE value IN ({}) ORDER BY 1, 2"
            for layer in self._layers:
                for value, key in sql.rows_among(layer, statement, missing):
                    self._identified[value].append(key)
        return [key for value in values for key in self._identified[value][:_MOST_IDENTIFIED]]

    def _links(self, read: Callable[[Connection], Iterable[Relationship]]) -> list[Relationship]:
        found = [*read(self.connection)]
        if self._rehearsal:
            outdated = self._rehearsal.has_among(link.key for link in found)
            found = [link for link in found if link.key not in outdated]
            found += read(self._rehearsal.connection)
        return [link for link in found if link.key not in self._assumed]

    def relationships(self, keys: set[int]) -> dict[int, Relationship]:
        found = self._links(lambda layer: relationships.load(layer, keys).values())
        return {link.key: link for link in sorted(found, key=lambda link: link.key)}

    def links_at(self, keys: set[int], end: str) -> list[Relationship]:
        """Live or removed, with one of these records at this end."""
        return self._links(
            lambda layer: relationships.load(layer, units.link_keys(layer, keys, end)).values()
        )

    def awaiting(self, identifiers: set[str]) -> list[Relationship]:
        """Those with a named end that has one of these folded identifiers or links."""
        return self._links(lambda layer: relationships.awaiting(layer, identifiers))

    def statements_about(self, keys: set[int]) -> list[Statement]:
        retracted = self._rehearsal.retracted if self._rehearsal else ()
        found = (s for layer in self._layers for s in origins.statements_about(layer, keys))
        return [statement for statement in found if statement not in retracted]

    def stated_among(self, wanted: set[tuple[int, str]]) -> set[tuple[int, str]]:
        return {pair for layer in self._layers for pair in origins.stated_among(layer, wanted)}

    def read_around(self, documents: Iterable[Document]) -> list[Relationship]:
        """Fetch what checking these relationships takes. Returns those between the same ends."""
        pairs = set(map(Pair.of, documents))
        self.records(key for pair in pairs for key in pair[1:] if key)
        for name in {pair.type for pair in pairs if self.types[pair.type].acyclic}:
            self._explore(name, {p.range for p in pairs if p.type == name and p.domain and p.range})
        return self._read_pairs(
            pairs | {p.reversed() for p in pairs if self.types[p.type].symmetric}
        )

    def _read_pairs(self, pairs: set[Pair]) -> list[Relationship]:
        if not (missing := pairs.difference(self._pairs)):
            return []
        self._pairs |= {pair: {} for pair in missing}
        found = self._links(lambda layer: relationships.of_pairs(layer, missing))
        for link in found:
            self._alike(link.document)[link.key] = link
        return found

    def _alike(self, document: Document, pair: Pair | None = None) -> dict[int, Relationship]:
        if (pair := pair or Pair.of(document)) not in self._pairs:
            self._read_pairs({pair})
        name = None if pair.domain and pair.range else relationships.named_end(document)
        return self._pairs[pair].setdefault(name, {})

    def between(self, type_: RelationshipType, document: Document) -> list[Relationship]:
        """Live or removed relationships of this type between the same ends."""
        pair = Pair.of(document, type_.name)
        found = [*self._alike(document, pair).values()]
        if type_.symmetric:
            found += self._alike(document, pair.reversed()).values()
        return found

    def _explore(self, type_name: str, starts: set[int]) -> None:
        graph = self._graphs[type_name]
        while starts := starts - graph.explored:
            found = relationships.leading_from(self.connection, type_name, starts)
            graph.explored |= starts
            if self._rehearsal:
                outdated = self._rehearsal.has_among(key for key, *_ in found)
                found = [step for step in found if step[0] not in outdated]
                found += relationships.leading_from(self._rehearsal.connection, type_name, starts)
            # With a rehearsal, a way may pass from one layer to the other and back.
            starts = {range_ for *_, range_ in found}
            if not self._rehearsal:
                graph.explored |= starts
            for step in found:
                if step[0] not in self._assumed:
                    graph.add(*step)

    def leads_to(self, type_name: str, start: int, goal: int, ignoring: int = 0) -> bool:
        """Whether one type leads from domain to range, from `start` to `goal`, or they are one."""
        self._explore(type_name, {start})
        graph, seen, waiting = self._graphs[type_name], {start}, [start]
        # Nothing leads to a new unit, however deep it lies.
        while waiting and goal in graph.reached and goal not in seen:
            onward = graph.onward.get(waiting.pop(), {})
            further = {range_ for key, range_ in onward.items() if key != ignoring} - seen
            seen |= further
            waiting += further
        return goal in seen

    def assume(self, write: Write, is_import: bool = True) -> Relationship:
        """Answer from now on as if this had been saved."""
        link, before = relationships.next_revision(write, is_import), write.before
        if before.document:
            old = Pair.of(before.document)
            if old in self._pairs:
                self._alike(before.document, old).pop(link.key, None)
            self._graphs[old.type].onward.get(old.domain or 0, {}).pop(link.key, None)
        self._assumed.add(link.key)
        type_name, domain, range_ = pair = Pair.of(link.document)
        self._alike(link.document, pair)[link.key] = link
        if link.state == "live" and domain and range_ and self.types[type_name].acyclic:
            self._explore(type_name, {range_})
            self._graphs[type_name].add(link.key, domain, range_)
        return link
