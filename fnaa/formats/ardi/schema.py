"""`ardi.xsd`: generated from the model, and used to validate the XML of requests."""

import re
import threading
from collections.abc import Iterable
from functools import cache
from itertools import islice
from typing import Any

from lxml import etree
from lxml.builder import ElementMaker

from fnaa.errors import Fault, Invalid
from fnaa.formats.safe_xml import Node
from fnaa.model import labels, relationships
from fnaa.model.elements import BOUNDS, MAINTAINER, QUALIFIERS, Element, Kind, Shape
from fnaa.model.kinds import KINDS, RELATIONSHIPS, RESOURCES

_XS = "http://www.w3.org/2001/XMLSchema"
_MOST_EXPLAINED = 10_000
"""Elements. A larger body would take seconds, so it is told only its first fault."""
_MOST_FAULTS = 50
_SERVER_TYPES = {"revision": "xs:long", "created": "xs:dateTime", "modified": "xs:dateTime"}
xs = ElementMaker(namespace=_XS, nsmap={"xs": _XS})
_validators = threading.local()


def _optional(name: str, type_: str = "xs:string", *content: Node) -> Node:
    return xs.element(*content, name=name, type=type_, minOccurs="0")


def _all(name: str, elements: Iterable[Node]) -> Node:
    return xs.complexType(xs.all(*elements), name=name)


def _list_of(name: str, entry_type: str) -> Node:
    entry = xs.element(name="entry", type=entry_type, minOccurs="0", maxOccurs="unbounded")
    return xs.complexType(xs.sequence(entry), name=name)


def _declare(kind: Kind, element: Element, prefix: str, types: list[Node]) -> Node:
    """An element's declaration. The types that it needs are added to `types`."""
    path = prefix + element.name
    type_ = {Shape.ENTRIES: "entryList", Shape.TEXT: "xs:string", Shape.FLAG: "xs:boolean"}.get(
        element.shape, element.name
    )
    if all(declared.get("name") != type_ for declared in types):
        if element.shape is Shape.CHOICE:
            choices = (xs.enumeration(value=choice) for choice in element.choices)
            types.append(xs.simpleType(xs.restriction(*choices, base="xs:token"), name=type_))
        elif element.shape is Shape.BLOCK:
            children = [_declare(kind, c, f"{path}.", types) for c in element.children.values()]
            types.append(_all(type_, children))
    help_text = f"{element.number} {labels.help_text(path, 'en', kind)}".strip()
    declaration = _optional(element.name, type_, xs.annotation(xs.documentation(help_text)))
    if element.name == "authorizedFormsOfName":
        del declaration.attrib["minOccurs"]
    return declaration


def _root(name: str, type_: str) -> Node:
    # An anonymous type makes JAXB give the element a root class of its own.
    return xs.element(xs.complexType(xs.complexContent(xs.extension(base=type_))), name=name)


@cache
def xsd() -> bytes:
    # XSD 1.0 has no year 0000, which is 1 BC.
    first_bc = xs.restriction(xs.pattern(value=r"0000-\d\d-\d\d"), base="xs:token")
    types = [
        xs.simpleType(xs.union(xs.simpleType(first_bc), memberTypes="xs:date"), name="day"),
        _list_of("entryList", "entry"),
        _all(
            "entry",
            [
                _optional("key", "xs:int"),
                xs.element(name="value", type="xs:string"),
                *map(_optional, QUALIFIERS),
                *(_optional(bound, "day") for bound in BOUNDS),
            ],
        ),
        _list_of("attributeList", "attributeEntry"),
        _all("attributeEntry", (xs.element(name=n, type="xs:string") for n in ("key", "value"))),
    ]
    roots = []
    for kind in KINDS.values():
        declarations = [_optional("authorityRecordIdentifier")]
        declarations += [_optional(name, type_) for name, type_ in _SERVER_TYPES.items()]
        declarations.append(_optional(MAINTAINER))
        declarations += [_declare(kind, element, "", types) for element in kind.elements.values()]
        type_name = f"{kind.singular}Content"
        types.append(_all(type_name, declarations))
        roots += [_root(kind.name, type_name), _root(kind.singular, type_name)]
    fields = [_optional(n, _SERVER_TYPES.get(n, "xs:string")) for n in relationships.FIELDS]
    types.append(_all("relationshipContent", [*fields, _optional("attributes", "attributeList")]))
    roots += [_root(name, "relationshipContent") for name in (RELATIONSHIPS, "relationship")]
    references = (xs.element(ref=resource) for resource in RESOURCES)
    records = xs.choice(*references, minOccurs="0", maxOccurs="unbounded")
    page = xs.all(
        xs.element(name="total", type="xs:long"),
        xs.element(ref="records"),
        _optional("next"),
        _optional("facets", "xs:anyType"),
        _optional("didYouMean"),
    )
    schema = xs.schema(
        xs.annotation(xs.documentation("Generated from the FNAA model by `make generated`.")),
        *roots,
        xs.element(xs.complexType(records), name="records"),
        xs.element(xs.complexType(page), name="page"),
        *types,
    )
    return bytes(etree.tostring(schema, xml_declaration=True, encoding="UTF-8", pretty_print=True))


@cache
def _explainer() -> Any:
    import xmlschema  # Slow to import, and needed only when a body is wrong.

    return xmlschema.XMLSchema(xsd().decode())


def check(root: Node) -> None:
    """Validate with lxml, which is fast; explain a failure with xmlschema, which is thorough."""
    if not hasattr(_validators, "parser"):
        schema = etree.XMLSchema(etree.fromstring(xsd()))
        _validators.parser = etree.XMLParser(schema=schema, resolve_entities=False)
    try:
        # As it parses, because on a tree lxml works out a path for each of thousands of faults.
        etree.fromstring(etree.tostring(root, with_tail=False), _validators.parser)
    except etree.XMLSyntaxError as first:
        if root.xpath("count(.//*)") > _MOST_EXPLAINED:
            raise Invalid([Fault("", first.msg, root.sourceline)]) from None
        errors = islice(_explainer().iter_errors(root, use_location_hints=False), _MOST_FAULTS)
        raise Invalid([*map(_fault, errors)] or [Fault("", first.msg, root.sourceline)]) from None


def _fault(error: Any) -> Fault:
    node, message = error.elem, " ".join((error.reason or error.message).split())
    if (child := getattr(error, "invalid_child", None)) is not None:
        node = child
        names = [element.name for element in error.validator.iter_elements()]
        once = "expected once only" if child.tag in names else None
        message = once or f"not allowed here; expected one of {', '.join(names)}"
    steps = []
    for step in (node, *node.iterancestors())[:-1]:
        is_entry = step.tag == "entry"
        steps.append(f"[{step.getparent().index(step)}]" if is_entry else f".{step.tag}")
    path = re.sub(r"^\.", "", "".join(reversed(steps)))
    return Fault(path, message[:1000], node.sourceline)
