"""What a file may hold besides records and relationships: their types, and further names."""

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid
from fnaa.formats.reading import FurtherName, SourceType
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.relationship_types import RelationshipType
from fnaa.model.validation import validate_leniently
from fnaa.registry import records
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


def load_name(connection: Connection, run: Run, item: FurtherName, outcome: Outcome) -> None:
    kind, outcome.name = PRODUCING_ENTITIES, item.entry.get("value", "")
    if not (record := record_named(connection, run, kind.name, item.of)):
        raise Invalid.at("", f"No single record has the authorised name {item.of!r}.")
    entries, outcome.identifier = record.document.get(item.element, []), record.identifier
    if outcome.name in (entry["value"] for entry in entries):
        return
    run.actor.require(Operation.UPDATE.on(kind.name))
    if run.proposing:
        raise Conflict(
            "A table of further names cannot be proposed. Put them in the records' table."
        )
    document = validate_leniently(
        kind, record.document | {item.element: [*entries, item.entry]}, []
    )
    records.write(connection, [Write("updated", record, document)], run.credit)
    outcome.result = "updated"
