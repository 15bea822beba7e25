"""Replies in XML, unless the client prefers JSON."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from flask import Response, g, request

from fnaa.api.conditions import for_the_caller, tagged
from fnaa.formats.ardi.writing import to_xml
from fnaa.formats.xml_text import DECLARATION, leaf
from fnaa.messages import Message, in_json, in_language
from fnaa.model.elements import Document
from fnaa.model.labels import LANGUAGES
from fnaa.registry.paging import Window
from fnaa.store.records import Record
from fnaa.web.context import actor, base_url
from fnaa.web.negotiation import preferred_language, preferred_type

XML, JSON = "application/xml", "application/json"
_OFFERED = (XML, "text/xml", JSON, "application/problem+json")


class Resource(dict[str, Any]):
    """A record or relationship, which in XML takes the shape that `ardi.xsd` gives it."""

    def __init__(self, resource: str, document: Document) -> None:
        super().__init__(document)
        self.resource = resource

    @classmethod
    def of(cls, record: Record) -> "Resource":
        return cls(record.kind.name, record.to_document(actor().viewer))


def wants_json() -> bool:
    return str(preferred_type(request, _OFFERED)).endswith("json")


def language() -> str:
    """Asking makes the reply vary by it."""
    g.varies_by_language = True
    return preferred_language(request, LANGUAGES) or "en"


def _said(message: Message) -> str:
    return in_language(message, language())


def as_json(value: object) -> bytes:
    return in_json.dumps(value, _said)


def as_xml(name: str, value: object, item: str = "entry") -> str:
    """An object's members become elements, and a list's items elements named `item`."""
    if isinstance(value, Resource):
        inner = to_xml(value.resource, value)
    elif isinstance(value, Mapping):
        inner = "".join(as_xml(key, member, item) for key, member in value.items())
    elif isinstance(value, list | tuple):
        inner = "".join(_item(member, item) for member in value)
    else:
        return leaf(name, _said(value) if isinstance(value, Message) else value)
    return f"<{name}>{inner}</{name}>"


def _item(value: object, name: str) -> str:
    return (
        to_xml(value.resource, value) if isinstance(value, Resource) else as_xml(name, value, name)
    )


def reply(root: str, value: object, status: int = 200, location: str | None = None) -> Response:
    """`root` names the XML element of anything but a record or relationship."""
    if wants_json():
        response = Response(as_json(value), status, mimetype=JSON)
    else:
        text = to_xml(value.resource, value) if isinstance(value, Resource) else as_xml(root, value)
        response = Response(DECLARATION + text, status, mimetype=XML)
    if location:
        response.headers["Location"] = location
    return for_the_caller(response)


def versioned(value: Resource, status: int = 200, location: str | None = None) -> Response:
    return tagged(reply(value.resource, value, status, location), value["revision"])


def no_content() -> Response:
    response = Response(status=204)
    del response.headers["Content-Type"]
    return response


def address_with(**changes: object) -> str:
    """This request's address, with some parameters changed."""
    kept = [(name, value) for name, value in request.args.items(multi=True) if name not in changes]
    return f"{base_url()}{request.path}?{urlencode([*kept, *changes.items()])}"


def paged(total: int, items: list[Any], window: Window, **more: object) -> Response:
    end = window.offset + window.limit
    following = address_with(startRecord=end + 1) if window.limit and end < total else None
    return reply("page", {"total": total, "records": items, "next": following, **more})
