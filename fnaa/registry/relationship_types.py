"""Managing the types of relationship, without ever invalidating a stored one."""

import re
from collections.abc import Iterable, Iterator

from sqlalchemy import Connection

from fnaa.errors import Conflict, Fault, Invalid, NotFound, Problem
from fnaa.messages import Message
from fnaa.model.relationship_types import (
    ATTRIBUTE_TYPES,
    CATEGORIES,
    END_KINDS,
    RelationshipType,
    resource_of,
)
from fnaa.model.relationships import ENDS, check_attributes
from fnaa.model.validation import text_fault
from fnaa.registry import linking
from fnaa.registry.permissions import Actor, Permission
from fnaa.store import changes, records, relationships
from fnaa.store.database import Database
from fnaa.store.relationships import Relationship
from fnaa.store.values import timestamp

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,79}")


class RelationshipTypes:
    def __init__(self, database: Database) -> None:
        self.database = database

    def all(self, actor: Actor) -> dict[str, RelationshipType]:
        actor.require(Permission.READ_TYPES)
        with self.database.reading() as connection:
            return relationships.types(connection)

    def get(self, actor: Actor, name: str) -> RelationshipType:
        return _named(self.all(actor), name)

    def create(self, actor: Actor, type_: RelationshipType) -> None:
        actor.require(Permission.CREATE_TYPES)
        validate_type(type_)
        with self.database.writing() as connection:
            if type_.name in relationships.types(connection):
                raise Conflict(
                    Message("There is already a relationship type {type}.", type=type_.name)
                )
            relationships.save_types(connection, [type_])

    def update(self, actor: Actor, type_: RelationshipType) -> None:
        actor.require(Permission.UPDATE_TYPES)
        validate_type(type_)
        with self.database.writing() as connection:
            old = _named(relationships.types(connection), type_.name)
            ends: set[int | None] = set()
            for relationship in _stored(connection, type_.name):
                try:
                    _check_still_valid(connection, old, type_, relationship)
                except Problem as problem:
                    detail = Message(
                        "This change would invalidate a stored relationship ({problem}).",
                        problem=problem,
                    )
                    raise Conflict(detail) from None
                ends.update(map(relationship.key_at, ENDS))
            # Harvested formats word a relation by its type's category, direction and labels.
            if type_ != old:
                changes.restamp(connection, ends, timestamp())
            relationships.save_types(connection, [type_])

    def remove(self, actor: Actor, name: str) -> None:
        actor.require(Permission.REMOVE_TYPES)
        with self.database.writing() as connection:
            _named(relationships.types(connection), name)
            if any(_stored(connection, name)):
                raise Conflict(
                    Message("The type {name} is in use, so it cannot be removed.", name=name)
                )
            relationships.delete_type(connection, name)


def _named(types: dict[str, RelationshipType], name: str) -> RelationshipType:
    if name not in types:
        raise NotFound(Message("There is no relationship type {name}.", name=name[:100]))
    return types[name]


def _stored(connection: Connection, name: str) -> Iterator[Relationship]:
    """Including those of records in the recycle bin, which come back with their record."""
    key = 0
    while batch := relationships.of_type(connection, name, key, 500):
        yield from batch
        key = batch[-1].key


def _check_still_valid(
    connection: Connection, old: RelationshipType, new: RelationshipType, stored: Relationship
) -> None:
    faults: list[Fault] = []
    attributes = check_attributes(new, stored.attributes, faults, stored.attributes)
    if faults or attributes != stored.attributes:
        raise Invalid(faults or [Fault("attributes", Message("their values would change"))])
    for end in ENDS:
        if new.kind_at(end) != old.kind_at(end):
            record = records.get(connection, stored.key_at(end))
            same_kind = resource_of(new.kind_at(end)) == resource_of(old.kind_at(end))
            if not (linking.fits(new, end, record) if record else same_kind):
                raise Invalid.at(end, Message("it is not one of the {kind}", kind=new.kind_at(end)))
    newly_symmetric = new.symmetric and not old.symmetric
    if newly_symmetric and linking.duplicate_of(connection, new, stored.document, stored.key):
        raise Invalid.at("symmetric", Message("the same fact is stored in both directions"))
    if not old.acyclic:
        linking.check_cycle(connection, new, stored.document, stored.key)


def _one_of(choices: Iterable[str]) -> Message:
    return Message("one of {choices}", choices=[*choices])


def validate_type(type_: RelationshipType) -> None:
    names = [attribute.name for attribute in type_.attributes]
    a_name = Message("a letter, then up to 79 letters, digits, hyphens or underscores")
    rules = [
        ("name", bool(NAME.fullmatch(type_.name)), a_name),
        ("domainKind", type_.domain_kind in END_KINDS, _one_of(END_KINDS)),
        ("rangeKind", type_.range_kind in END_KINDS, _one_of(END_KINDS)),
        ("category", type_.category in CATEGORIES, _one_of(CATEGORIES)),
        (
            "symmetric",
            not type_.symmetric or type_.domain_kind == type_.range_kind,
            Message("equal kinds"),
        ),
        ("acyclic", not (type_.symmetric and type_.acyclic), Message("false for a symmetric type")),
        (
            "attributes",
            len(set(names)) == len(names) <= 50,
            Message("up to 50, each with its own name"),
        ),
    ]
    for index, attribute in enumerate(type_.attributes):
        path, is_choice = f"attributes[{index}]", attribute.type == "choice"
        choices = all(
            choice.strip() and not text_fault(choice, 200) for choice in attribute.choices
        )
        rules += [
            (f"{path}.name", bool(NAME.fullmatch(attribute.name)), a_name),
            (f"{path}.type", attribute.type in ATTRIBUTE_TYPES, _one_of(ATTRIBUTE_TYPES)),
            (
                f"{path}.choices",
                choices and is_choice == bool(attribute.choices),
                Message("texts, for a choice only"),
            ),
        ]
    for field, labels in (("labels", type_.labels), ("inverseLabels", type_.inverse_labels)):
        rules.append(
            (
                field,
                not any(text_fault(text, 200) for text in labels.values()),
                Message("short texts"),
            )
        )
    if faults := [
        Fault(path, Message("expected {wanted}", wanted=wanted))
        for path, holds, wanted in rules
        if not holds
    ]:
        raise Invalid(faults)
