"""Records for related resources and functions, from the little that a source says of them."""

from fnaa.errors import Invalid
from fnaa.formats.reading import Reference, Relation
from fnaa.model.kinds import KINDS
from fnaa.model.relationship_types import resource_of
from fnaa.model.validation import validate_leniently
from fnaa.registry import records
from fnaa.registry.importing.candidates import Candidate, Identity, identity_text
from fnaa.registry.importing.facts import FactLoader
from fnaa.registry.importing.run import digest
from fnaa.registry.permissions import Operation
from fnaa.store import origins
from fnaa.store.origins import Origin
from fnaa.store.records import Record, Write, new_keys


def records_for_outlines(
    loader: FactLoader, stated: list[tuple[Candidate, Relation]]
) -> list[Record | None]:
    """For each relation with an outline, its record: one already here, or one of a new batch."""
    new: dict[Identity, Record] = {}
    found = [_record_for(loader, candidate, relation, new) for candidate, relation in stated]
    if new:
        writes = [
            Write("created", Record(record.key, {}), record.document) for record in new.values()
        ]
        records.write(loader.connection, writes, loader.run.credit)
        origins.save(loader.connection, [Origin(*i, r.key, 1, True, None) for i, r in new.items()])
        loader.made["relatedRecords"] += len(new)
    return found


def _record_for(
    loader: FactLoader, candidate: Candidate, relation: Relation, new: dict[Identity, Record]
) -> Record | None:
    if not (relation.outline and (type_ := loader.types.get(relation.type))):
        return None
    kind, other = (
        KINDS[resource_of(type_.kind_at("domain" if relation.inverse else "range"))],
        relation.other,
    )
    # With no identifier, it is the same resource only for the same record.
    identifier = identity_text(other.identifier or other.uri) or digest(
        [candidate.key, relation.outline]
    )
    agency = "" if "://" in identifier else candidate.identity[1]
    identity = (identifier, agency, kind.name)
    known = new.get(identity) or loader.find(
        kind.name, Reference(identifier, other.name, other.uri), agency
    )
    if known or not loader.run.actor.may(Operation.CREATE.on(kind.name)):
        return known
    try:
        document = validate_leniently(kind, relation.outline, candidate.outcome.warnings)
    except Invalid:
        return None
    document["publicEntity"] = candidate.document["publicEntity"]
    new[identity] = Record(new_keys(loader.connection, kind)[0], document)
    return new[identity]
