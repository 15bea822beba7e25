"""Reading a request's body, in XML or JSON, for marshmallow to load."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import orjson
from flask import Request, g
from marshmallow import Schema, ValidationError, fields
from webargs.flaskparser import FlaskParser
from werkzeug.exceptions import UnsupportedMediaType

from fnaa.api.conditions import if_match as if_match
from fnaa.api.library_messages import LIBRARY_MESSAGES
from fnaa.errors import Fault, Invalid, Malformed
from fnaa.formats import safe_xml
from fnaa.formats.ardi import schema as ardi
from fnaa.formats.ardi.parsing import RESOURCE_OF_TAG, from_xml
from fnaa.formats.safe_xml import Node
from fnaa.messages import Message
from fnaa.messages.causes import cause_of
from fnaa.model import limits
from fnaa.model.validation import text_fault


class Body(fields.Dict):
    """A whole record or relationship inside another body."""


class BodyParser(FlaskParser):
    """flask-smorest would take an XML body for an empty JSON one."""

    def load_json(self, req: Request, schema: Schema) -> Any:
        data = req.get_data()
        if not data.strip():
            if any(field.required for field in schema.fields.values()):
                raise Malformed(Message("The request has no body."))
            return {}
        if req.is_json:
            body = _json(data)
        elif req.mimetype.endswith(("/xml", "+xml")):
            g.xml_body = root = safe_xml.parse(data, req.mimetype_params.get("charset"))
            resource = getattr(schema, "resource", None)
            body = _resource(root, resource) if resource else _members(root, schema)
        else:
            raise UnsupportedMediaType(
                Message("Send the body as application/xml or application/json.")
            )
        if not isinstance(body, dict):
            raise Invalid.at("", Message("expected an object"))
        if faults := list(islice(_unfit(body, "", 0), 50)):
            raise Invalid(faults)
        return body

    def load_querystring(self, req: Request, schema: Schema) -> Any:
        # Plain words are folded, whatever they are.
        for fault in _unfit({n: req.args.getlist(n) for n in req.args if n != "q"}, "", 0):
            raise Malformed(fault.detail)
        return super().load_querystring(req, schema)

    def handle_error(self, error: ValidationError, *args: Any, **kwargs: Any) -> Any:
        messages = error.messages_dict
        faults = [fault for found in messages.values() for fault in _faults(found, "")][:100]
        if "query" in messages:
            raise Malformed(Invalid(faults).detail)
        raise Invalid(faults)


def _json(data: bytes) -> Any:
    try:
        return orjson.loads(data.removeprefix(b"\xef\xbb\xbf"))
    except orjson.JSONDecodeError as error:
        raise Malformed(
            Message("Not well-formed JSON: {error}", error=cause_of(error)), error.lineno
        ) from None


def _resource(root: Node, resource: str | None) -> Any:
    found = RESOURCE_OF_TAG.get(root.tag)
    if not found or resource not in (None, found):
        expected = Message(
            "expected the element <{wanted}>, with no namespace, not <{tag}>",
            wanted=resource or "producingEntities",
            tag=root.tag,
        )
        raise Invalid([Fault("", expected, root.sourceline)])
    for crowded in (node for node in root.iter() if len(node) > limits.ENTRIES):
        expected = Message("expected at most {most:,} entries", most=limits.ENTRIES)
        raise Invalid([Fault(crowded.tag, expected, crowded.sourceline)])
    ardi.check(root)
    return from_xml(root)


def _members(node: Node, schema: Schema) -> dict[str, Any]:
    """The XML of anything but a record mirrors its JSON, with any name for a list's items."""
    return {str(child.tag): _value(child, schema.fields.get(child.tag)) for child in node}


def _value(node: Node, field: fields.Field[Any] | None) -> Any:
    if isinstance(field, Body) and len(node):
        return _resource(node[0], None)
    if isinstance(field, fields.Nested):
        return _members(node, field.schema)
    if isinstance(field, fields.List) and (len(node) or not (node.text or "").strip()):
        return [_value(child, field.inner) for child in node]
    if isinstance(field, fields.Dict):
        return {str(child.tag): _value(child, field.value_field) for child in node}
    return node.text or ""


def _unfit(value: Any, path: str, depth: int) -> Iterator[Fault]:
    """Text that XML cannot carry, and nesting that no body of ours has."""
    if depth > limits.NESTING:
        yield Fault(path, Message("expected at most {most} levels of nesting", most=limits.NESTING))
    elif isinstance(value, dict | list) and len(value) > limits.ENTRIES:
        yield Fault(path, Message("expected at most {most:,} entries", most=limits.ENTRIES))
    elif isinstance(value, dict):
        for name, member in value.items():
            yield from _unfit(name, path, depth)
            yield from _unfit(member, f"{path}.{name}".lstrip("."), depth + 1)
    elif isinstance(value, list):
        for index, member in enumerate(value):
            yield from _unfit(member, f"{path}[{index}]", depth + 1)
    elif isinstance(value, str) and (fault := text_fault(value)):
        yield Fault(path, fault)


def _faults(messages: Any, path: str) -> Iterator[Fault]:
    if not isinstance(messages, dict):
        yield from (Fault(path, LIBRARY_MESSAGES.get(message, message)) for message in messages)
        return
    for name, inner in messages.items():
        step = f"[{name}]" if isinstance(name, int) else "" if name == "_schema" else f".{name}"
        yield from _faults(inner, (path + step).lstrip("."))
