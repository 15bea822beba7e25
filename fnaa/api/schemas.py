"""The marshmallow schemas that several resources share. Those of records come from the model."""

from functools import cache
from typing import Any

from marshmallow import Schema, fields, post_load, validate

from fnaa.messages import Message
from fnaa.model import labels, relationships
from fnaa.model.elements import BOUNDS, MAINTAINER, QUALIFIERS, Element, Kind, Shape
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.registry.paging import Window
from fnaa.search.diagnostics import PAGE_SIZE

Fields = dict[str, fields.Field[Any]]
Parameters = dict[str, Any]
"""A query string, as loaded."""
_MAINTAINER_HELP = (
    "The identifier of the institution that answers for the record. Only an administrator changes "
    "it. Left out, it stays; empty, it is cleared."
)


def described(text: str, **more: object) -> dict[str, Any]:
    """Keyword arguments for a field."""
    return {"metadata": {"description": text, **more}}


def one_of(choices: Any, **options: Any) -> fields.String:
    message = Message("expected one of {choices}", choices=[*choices])
    return fields.String(validate=validate.OneOf(list(choices), error=message), **options)


def between(least: int, most: int) -> validate.Range:
    message = Message(
        "Must be greater than or equal to {least} and less than or equal to {most}.",
        least=least,
        most=most,
    )
    return validate.Range(least, most, error=message)


def no_longer_than(most: int, least: int | None = None) -> validate.Length:
    message = (
        Message("Length must be between {least} and {most}.", least=least, most=most)
        if least
        else Message("Longer than maximum length {most}.", most=most)
    )
    return validate.Length(least, most, error=message)


def texts(**options: Any) -> fields.List[str]:
    return fields.List(fields.String(), **options)


def schema_of(name: str, members: Fields, resource: str | None = None) -> type[Schema]:
    """`resource` marks a schema whose XML is that of `ardi.xsd`."""
    unknown = {
        "unknown": Message("not allowed here; expected one of {choices}", choices=[*members])
    }
    return type(name, (Schema,), {**members, "resource": resource, "error_messages": unknown})


def _derived(field: type[fields.Field[Any]] = fields.String) -> fields.Field[Any]:
    return field(allow_none=True, **described("Set by the server; may be sent back."))


EntrySchema = schema_of(
    "Entry",
    {
        "value": fields.String(
            required=True, validate=validate.Length(min=1, error=Message("expected some text"))
        ),
        **{
            name: fields.String(allow_none=True, **described(labels.term("qualifierHelp", name)))
            for name in QUALIFIERS
        },
        **{name: _derived() for name in BOUNDS},
    },
)


def _field(kind: Kind, element: Element, prefix: str = "") -> fields.Field[Any]:
    path = prefix + element.name
    options = described(f"{element.number} {labels.help_text(path, 'en', kind)}".strip())
    is_name = element.name == "authorizedFormsOfName"
    options |= {"required": is_name, "allow_none": not is_name}
    if element.shape is Shape.ENTRIES:
        return fields.List(fields.Nested(EntrySchema), **options)
    if element.shape is Shape.BLOCK:
        children = {name: _field(kind, c, f"{path}.") for name, c in element.children.items()}
        return fields.Nested(schema_of(_capitalised(element.name), children), **options)
    if element.shape is Shape.FLAG:
        return fields.Boolean(truthy={True}, falsy={False}, **options)
    return one_of(element.choices, **options) if element.choices else fields.String(**options)


def _capitalised(name: str) -> str:
    return name[0].upper() + name[1:]


def _revision() -> fields.Integer:
    help_text = "The revision that an edit was made to. A stale one is refused with 409."
    return fields.Integer(strict=True, allow_none=True, **described(help_text))


def _record_schema(kind: Kind) -> type[Schema]:
    members = {
        "authorityRecordIdentifier": _derived(),
        "revision": _revision(),
        "created": _derived(),
        "modified": _derived(),
        MAINTAINER: fields.String(allow_none=True, **described(_MAINTAINER_HELP)),
        **{name: _field(kind, element) for name, element in kind.elements.items()},
    }
    return schema_of(_capitalised(kind.singular), members, kind.name)


RelationshipSchema = schema_of(
    "Relationship",
    {name: _derived() for name in relationships.DERIVED}
    | {name: fields.String(allow_none=True) for name in relationships.END_FIELDS}
    | {
        "revision": _revision(),
        "type": fields.String(required=True, **described("The name of a relationship type.")),
        "attributes": fields.Dict(keys=fields.String(), allow_none=True),
    },
    RELATIONSHIPS,
)
SCHEMAS = {name: _record_schema(kind) for name, kind in KINDS.items()} | {
    RELATIONSHIPS: RelationshipSchema
}


@cache
def page_of(item: type[Schema] | None, *more: str) -> type[Schema]:
    """With no schema, a page of records of any kind."""
    name = item.__name__.removesuffix("Schema") if item else "Record"
    members: Fields = {
        "total": fields.Integer(required=True),
        "records": fields.List(fields.Nested(item) if item else fields.Dict(), required=True),
        "next": fields.String(required=True, allow_none=True),
        **{extra: fields.Raw(allow_none=True) for extra in more},
    }
    ending = "Hits" if "facets" in more else "Parts" if "ancestors" in more else "Page"
    return schema_of(name + ending, members)


def page_size(default: int) -> fields.Integer:
    return fields.Integer(load_default=default, validate=between(0, PAGE_SIZE))


class PageQuery(Schema):
    startRecord = fields.Integer(load_default=1, validate=between(1, 10**12))
    maximumRecords = page_size(100)

    @post_load
    def add_window(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        return data | {"window": Window(data["startRecord"] - 1, data["maximumRecords"])}


class NoteQuery(Schema):
    note = fields.String(load_default=None, **described("Why; kept with the revision."))
