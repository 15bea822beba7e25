"""What a file may hold besides records and relationships: their types, and supplements."""

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, Problem
from fnaa.formats.reading import SourceType, Supplement
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.relationship_types import RelationshipType
from fnaa.model.validation import validate_leniently
from fnaa.registry import references
from fnaa.registry.importing.plan import Pending, Plan, RecordChange, shown_identifier
from fnaa.registry.importing.planning.names import ambiguity, by_authorised_name
from fnaa.registry.importing.planning.own_sources import OwnSources
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation, Permission
from fnaa.registry.relationship_types import validate_type
from fnaa.store import indexing
from fnaa.store.lookups import Lookups
from fnaa.store.records import Record

_Type = Pending[SourceType]
_Supplement = Pending[Supplement]


def plan_types(connection: Connection, run: Run, items: list[_Type]) -> list[Plan[_Type]]:
    plan, known = Plan(items), dict(run.lookups(connection).types)
    for item in items:
        try:
            type_ = _type_in(item.subject)
            item.outcome.name = type_.name
            if type_.name not in known:
                run.actor.require(Permission.CREATE_TYPES)
                if run.proposing:
                    raise Conflict(Message("A relationship type cannot be proposed."))
                plan.types.append(type_)
                known[type_.name], item.outcome.result = type_, "created"
            elif known[type_.name] != type_:
                warning = Message("This type is defined otherwise here, and stays as it is.")
                item.outcome.warnings.append(warning)
        except Problem as problem:
            item.refuse(problem)
    return [plan]


def _type_in(item: SourceType) -> RelationshipType:
    try:
        type_ = RelationshipType.from_document(item.document)
        validate_type(type_)
    except (KeyError, TypeError, AttributeError):
        raise Invalid.at(
            "", Message("expected a relationship type, as the API gives one")
        ) from None
    return type_


def plan_supplements(
    connection: Connection, run: Run, items: list[_Supplement]
) -> list[Plan[_Supplement]]:
    """A record counts once, so what is added to one that this import has changed is `folded`."""
    lookups, changes = run.lookups(connection), dict[int, RecordChange]()
    references.read_ahead(lookups, [(item.subject.of, item.subject.agency) for item in items])
    own = OwnSources(lookups, run)
    for item in items:
        item.folded = False
        try:
            if record := _record_of(lookups, run, own, item):
                _supplement(run, item, record, changes)
        except Problem as problem:
            item.refuse(problem)
    return [Plan(items, records=[*changes.values()])]


def _record_of(lookups: Lookups, run: Run, own: OwnSources, item: _Supplement) -> Record | None:
    supplement, outcome = item.subject, item.outcome
    kind, of = supplement.kind.name, supplement.of
    outcome.name = "; ".join(entry.get("value", "") for entry in supplement.entries)[:200]
    if of.identifier:
        record = references.record_for(
            lookups, kind, of, own.agency_meant(kind, of, supplement.agency)
        )
    else:
        record, candidates = by_authorised_name(lookups, run, kind, of.name)
        if candidates:
            raise Conflict(Message("{reason}.", reason=ambiguity(of.name, candidates)))
        if not record:
            name = repr(of.name)
            raise Invalid.at(
                "", Message("No single record has the authorised name {name}.", name=name)
            )
    if record and record.state == "live":
        outcome.identifier = shown_identifier(record.key)
        return record
    outcome.result = "skipped"
    outcome.reason = Message(
        "There is no record {record} for these {element}.",
        record=of.identifier or of.name,
        element=supplement.element,
    )
    return None


def _supplement(
    run: Run, item: _Supplement, record: Record, changes: dict[int, RecordChange]
) -> None:
    kind, outcome = record.kind, item.outcome
    before = changes[record.key].document if record.key in changes else record.document
    is_counted = record.key in changes or run.memory.has_changed(record.key)
    if (document := supplemented(before, item.subject, outcome.warnings)) != before:
        run.require(Operation.UPDATE, kind.name, record.maintainer)
        if run.proposing:
            element = item.subject.element
            raise Conflict(
                Message(
                    "A list of {element} cannot be proposed apart from its records.",
                    element=element,
                )
            )
        entries = indexing.entries_of(kind, document)
        changes[record.key] = RecordChange(kind, record, document, outcome, entries=entries)
        outcome.result = "unchanged" if is_counted else "updated"
    if is_counted or (document == before and record.key in _met(run, item.subject)):
        item.folded, outcome.reason = (
            not outcome.warnings,
            Message("It is counted with its record."),
        )


def _met(run: Run, supplement: Supplement) -> list[int]:
    """The records of this same import that it may be of."""
    of, kind = supplement.of, supplement.kind.name
    return (
        run.memory.keys_of(of.identifier, kind)
        if of.identifier
        else run.memory.keys_named(of.name, kind)
    )


def supplemented(document: Document, supplement: Supplement, warnings: list[str]) -> Document:
    entries = document.get(supplement.element, [])
    known = {entry["value"] for entry in entries}
    if not (new := {e.get("value"): e for e in supplement.entries if e.get("value") not in known}):
        return document
    body = document | {supplement.element: [*entries, *new.values()]}
    return validate_leniently(supplement.kind, body, warnings)
