"""A graph as Turtle, JSON-LD or RDF/XML.

These graphs have no blank nodes and no lists, so each syntax is a loop over subjects. That is many
times faster than rdflib, which the tests use to read them back.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import orjson

from fnaa.formats.xml_text import escape, quoted

PREFIXES = {
    "rico": "https://www.ica.org/standards/RiC/ontology#",
    "crm": "http://www.cidoc-crm.org/cidoc-crm/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
TYPE = "rdf:type"
_NAMESPACES = " ".join(f'xmlns:{name}="{namespace}"' for name, namespace in PREFIXES.items())
RDF_XML_START = f"<rdf:RDF {_NAMESPACES}>\n"


class Literal(NamedTuple):
    text: str
    language: str = ""
    datatype: str = ""


Graph = dict[str, dict[str, dict[str | Literal, None]]]
"""Each subject's properties, each with the ordered set of its values.

Properties, datatypes and the values of `TYPE` are prefixed names. Subjects and other values are
addresses, already percent-encoded.
"""


def _turtle(graph: Graph) -> str:
    blocks = ["".join(f"@prefix {name}: <{space}> .\n" for name, space in PREFIXES.items())]
    for subject, properties in graph.items():
        lines = (
            f"a {', '.join(map(str, values))}"
            if property_ == TYPE
            else f"{property_} " + ",\n        ".join(map(_turtle_value, values))
            for property_, values in properties.items()
        )
        blocks.append(f"<{subject}> " + " ;\n    ".join(lines) + " .\n")
    return "\n".join(blocks) + "\n"


def _turtle_value(value: str | Literal) -> str:
    if isinstance(value, str):
        return f"<{value}>"
    # Turtle has all of JSON's escapes.
    text = orjson.dumps(value.text).decode()
    if value.language:
        return f"{text}@{value.language}"
    return f"{text}^^{value.datatype}" if value.datatype else text


def _json_ld(graph: Graph) -> str:
    nodes = []
    for subject, properties in graph.items():
        node: dict[str, Any] = {"@id": subject}
        for property_, values in properties.items():
            items = [*values] if property_ == TYPE else [*map(_json_ld_value, values)]
            node["@type" if property_ == TYPE else property_] = items if items[1:] else items[0]
        nodes.append(node)
    content = nodes[0] if len(nodes) == 1 else {"@graph": nodes}
    return orjson.dumps({"@context": PREFIXES, **content}, option=orjson.OPT_INDENT_2).decode()


def _json_ld_value(value: str | Literal) -> Any:
    if isinstance(value, str):
        return {"@id": value}
    if value.language:
        return {"@language": value.language, "@value": value.text}
    return {"@type": value.datatype, "@value": value.text} if value.datatype else value.text


def _rdf_xml(graph: Graph) -> str:
    lines = [RDF_XML_START]
    for subject, properties in graph.items():
        lines.append(f"  <rdf:Description rdf:about={quoted(subject)}>\n")
        lines += (
            f"    {_rdf_xml_property(property_, value)}\n"
            for property_, values in properties.items()
            for value in values
        )
        lines.append("  </rdf:Description>\n")
    return "".join(lines) + "</rdf:RDF>\n"


def _rdf_xml_property(name: str, value: str | Literal) -> str:
    if isinstance(value, str):
        return f"<{name} rdf:resource={quoted(_expanded(value) if name == TYPE else value)}/>"
    if value.language:
        attribute = f' xml:lang="{value.language}"'
    else:
        attribute = value.datatype and f' rdf:datatype="{_expanded(value.datatype)}"'
    return f"<{name}{attribute}>{escape(value.text)}</{name}>"


def _expanded(name: str) -> str:
    prefix, _, local = name.partition(":")
    return PREFIXES[prefix] + local


WRITERS: dict[str, Callable[[Graph], str]] = {"ttl": _turtle, "jsonld": _json_ld, "rdf": _rdf_xml}
"""By the suffix of a file."""
