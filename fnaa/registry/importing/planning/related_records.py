"""Records for related resources and functions, from the little that a source says of them."""

from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Invalid
from fnaa.formats.reading import Reference, Relation
from fnaa.messages import Message
from fnaa.model.elements import Kind
from fnaa.model.kinds import KINDS
from fnaa.model.relationship_types import RelationshipType, resource_of
from fnaa.model.validation import validate_leniently
from fnaa.registry.importing.candidates import Candidate, identity_text
from fnaa.registry.importing.plan import Plan, RecordChange
from fnaa.registry.importing.planning.relationships import RelationshipPlanner
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run, digest
from fnaa.registry.permissions import Operation
from fnaa.store import indexing
from fnaa.store.origins import Origin
from fnaa.store.records import Record


class Stated(NamedTuple):
    """A relation that a record's source has not stated before. `digest` stands for its words.

    The other record's identifier is `under` this agency, where that is not the source's own.
    """

    candidate: Candidate
    digest: str
    relation: Relation
    under: str | None = None

    @property
    def outcome(self) -> Outcome:
        return self.candidate.outcome

    @property
    def agency(self) -> str:
        return self.candidate.identity[1] if self.under is None else self.under

    def warn(self, what: str) -> None:
        other = self.relation.other
        name = other.name or other.identifier or other.uri
        self.outcome.warnings.append(
            Message(
                "The {type} relation with {name} {what}",
                type=self.relation.type,
                name=name,
                what=what,
            )
        )


def only_the_name(objection: str) -> Message:
    return Message("keeps only the name: {objection}.", objection=objection)


def outlined(types: dict[str, RelationshipType], stated: Stated) -> tuple[Reference, str] | None:
    """How the record that a relation outlines is known, and under which agency."""
    relation, other = stated.relation, stated.relation.other
    if not (relation.outline and relation.type in types):
        return None
    # With no identifier, it is the same resource only for the same record.
    identifier = identity_text(other.identifier or other.uri) or digest(
        [stated.candidate.key, relation.outline]
    )
    return Reference(
        identifier, other.name, other.uri
    ), "" if "://" in identifier else stated.agency


def _kind(types: dict[str, RelationshipType], relation: Relation) -> Kind:
    return KINDS[
        resource_of(types[relation.type].kind_at("domain" if relation.inverse else "range"))
    ]


def record_outlined(planner: RelationshipPlanner, stated: Stated) -> Record | None:
    if known_as := outlined(planner.types, stated):
        return planner.find(_kind(planner.types, stated.relation).name, *known_as)
    return None


def plan_related_records(
    connection: Connection, run: Run, items: list[Stated]
) -> list[Plan[Stated]]:
    """One for each outline that is no record here. It is as public as the record that gave it."""
    planner, plan = RelationshipPlanner(connection, run), Plan(items)
    wanted = [(item, known_as) for item in items if (known_as := outlined(planner.types, item))]
    planner.read_ahead(known_as for _, known_as in wanted)
    givers, planned = planner.lookups.records(item.candidate.key for item, _ in wanted), set()
    for item, (other, agency) in wanted:
        kind, giver = _kind(planner.types, item.relation), givers[item.candidate.key]
        under = planner.own.agency_meant(kind.name, other, agency)
        under = planner.own.clear_of_others(other.identifier, under, kind.name)
        origin = Origin(other.identifier, under, kind.name, 0, 1, True, None)
        if origin.identity in planned or planner.find(kind.name, other, agency):
            continue
        if giver.state != "live" or not run.may(Operation.CREATE, kind.name, run.institution):
            continue
        try:
            document = validate_leniently(kind, item.relation.outline, item.outcome.warnings)
            document["publicEntity"] = giver.public
            entries = indexing.entries_of(kind, document)
        except Invalid:
            continue
        planned.add(origin.identity)
        origin = origin._replace(provenance=item.candidate.provenance or None)
        change = RecordChange(kind, None, document, Outcome("", None), origin, entries=entries)
        plan.records.append(change)
        plan.made["relatedRecords"] += 1
    return [plan]
