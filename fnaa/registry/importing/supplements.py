"""What a file may hold besides records and relationships: their types, and supplements."""

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid
from fnaa.formats.reading import SourceType, Supplement
from fnaa.model.relationship_types import RelationshipType
from fnaa.model.validation import validate_leniently
from fnaa.registry import linking, records
from fnaa.registry.importing.facts import record_named
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation, Permission
from fnaa.registry.relationship_types import validate_type
from fnaa.store import relationships
from fnaa.store.records import Write


def load_type(connection: Connection, run: Run, item: SourceType, outcome: Outcome) -> None:
    try:
        type_ = RelationshipType.from_document(item.document)
        validate_type(type_)
    except (KeyError, TypeError, AttributeError):
        raise Invalid.at("", "expected a relationship type, as the API gives one") from None
    outcome.name, stored = type_.name, relationships.types(connection).get(type_.name)
    if stored and stored != type_:
        outcome.warnings.append("This type is defined otherwise here, and stays as it is.")
    elif not stored:
        run.actor.require(Permission.CREATE_TYPES)
        if run.proposing:
            raise Conflict("A relationship type cannot be proposed.")
        relationships.save_types(connection, [type_])
        outcome.result = "created"


def load_supplement(connection: Connection, run: Run, item: Supplement, outcome: Outcome) -> None:
    kind, identifier = item.kind, item.of.identifier
    outcome.name = "; ".join(entry.get("value", "") for entry in item.entries)[:200]
    if identifier:
        viewer = run.actor.viewer
        record = linking.record_known_as(connection, viewer, kind.name, item.of, item.agency)
    elif not (record := record_named(connection, run, kind.name, item.of.name)):
        raise Invalid.at("", f"No single record has the authorised name {item.of.name!r}.")
    if not record or record.state != "live":
        if run.dry_run and identifier in run.coming:
            outcome.result = "updated"  # Its record was in a batch that has been rolled back.
        else:
            outcome.result = "skipped"
            outcome.reason = f"There is no record {identifier} for these {item.element}."
        return
    entries, outcome.identifier = record.document.get(item.element, []), record.identifier
    known = {entry["value"] for entry in entries}
    new = {e.get("value"): e for e in item.entries if e.get("value") not in known}
    if not new:
        return
    run.actor.require(Operation.UPDATE.on(kind.name))
    if run.proposing:
        raise Conflict(f"A list of {item.element} cannot be proposed apart from its records.")
    body = record.document | {item.element: [*entries, *new.values()]}
    document = validate_leniently(kind, body, outcome.warnings)
    records.write(connection, [Write("updated", record, document)], run.credit)
    outcome.result = "updated"
