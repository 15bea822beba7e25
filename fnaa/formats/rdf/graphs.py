"""Gathering statements, and writing them as Turtle, JSON-LD or RDF/XML."""

import json
import re
from collections.abc import Iterable
from typing import IO, Any, NamedTuple
from urllib.parse import quote

from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_tracking import is_address
from fnaa.formats.xml_values import fitting
from fnaa.model.languages import short_code

PREFIXES = {
    "rico": "https://www.ica.org/standards/RiC/ontology#",
    "crm": "http://www.cidoc-crm.org/cidoc-crm/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}


class Syntax(NamedTuple):
    title: str
    rdflib_name: str
    media_type: str
    suffix: str


SYNTAXES = {
    "": Syntax("Turtle", "turtle", "text/turtle", "ttl"),
    "-jsonld": Syntax("JSON-LD", "json-ld", "application/ld+json", "jsonld"),
    "-xml": Syntax("RDF/XML", "xml", "application/rdf+xml", "rdf"),
}
"""By the ending that each gives to a format's name."""


class Statements:
    """One record's graph. Every node has an address, so that graphs can simply be added up.

    Classes and properties are given by their names in the ontology with this prefix.
    """

    def __init__(self, description: Description, prefix: str) -> None:
        import rdflib  # Slow to import.

        self.rdflib, self.description, self.prefix = rdflib, description, prefix
        self.graph: Any = rdflib.Graph(bind_namespaces="none")
        for name, namespace in PREFIXES.items():
            self.graph.bind(name, namespace)
        self.record = description.address

    def _term(self, name: str) -> Any:
        prefix, _, local = name.rpartition(":")
        return self.rdflib.URIRef(PREFIXES[prefix or self.prefix] + local)

    def _resource(self, address: str) -> Any:
        return self.rdflib.URIRef(quote(address, safe="%/:?#@!$&'()*+,;=~[]"))

    def node(self, address: str, class_: str, label: str | None = None) -> str:
        """An address that starts with `#` is a part of the record."""
        address = self.record + address if address.startswith("#") else address
        self.graph.add((self._resource(address), self._term("rdf:type"), self._term(class_)))
        self.text(address, "rdfs:label", label)
        return address

    def link(self, subject: str, property_: str, target: str) -> str:
        self.graph.add((self._resource(subject), self._term(property_), self._resource(target)))
        return target

    def text(
        self,
        subject: str,
        property_: str,
        text: str | None,
        language: str | None = None,
        type_: str = "",
    ) -> None:
        if text:
            tag = fitting("language", short_code(language) or language)
            value = self.rdflib.Literal(
                text, tag, self._term(type_) if type_ else None, normalize=False
            )
            self.graph.add((self._resource(subject), self._term(property_), value))

    def far_end(self, link: Link) -> str:
        if link.other:
            return self.description.address_of(link)
        return link.uri if is_address(link.uri) else self.of_link(link, "named")

    def of_link(self, link: Link, part: str = "") -> str:
        """A relationship has the same address from either end."""
        address = f"{self.description.site.base_url}/core/rest/relationships/{link.identifier}"
        return f"{address}#{part or 'relation'}"

    def serialised(self, syntax: Syntax) -> str:
        text = str(
            self.graph.serialize(
                format=syntax.rdflib_name,
                **({"context": PREFIXES} if syntax.suffix == "jsonld" else {}),
            )
        )
        return text.partition("?>\n")[2] if syntax.suffix == "rdf" else text


def write_together(output: IO[str], suffix: str, texts: Iterable[str]) -> None:
    """Many records' graphs as one, without holding more than one in memory."""
    if suffix == "jsonld":
        output.write(f'{{"@context": {json.dumps(PREFIXES)}, "@graph": [')
        separator = "\n"
        for graph in map(json.loads, texts):
            del graph["@context"]
            for node in graph.get("@graph", [graph]):
                output.write(separator + json.dumps(node, ensure_ascii=False))
                separator = ",\n"
        output.write("\n]}\n")
    elif suffix == "rdf":
        namespaces = " ".join(f'xmlns:{name}="{namespace}"' for name, namespace in PREFIXES.items())
        output.write(f"<rdf:RDF {namespaces}>\n")
        output.writelines(re.sub(r"^<rdf:RDF[^>]*>|</rdf:RDF>\s*$", "", text) for text in texts)
        output.write("</rdf:RDF>\n")
    else:
        output.writelines(texts)
