"""Gathering statements, and writing them as Turtle, JSON-LD or RDF/XML."""

import json
import re
from collections.abc import Iterable
from functools import cache, partial
from typing import IO, Any, NamedTuple
from urllib.parse import quote

from fnaa.formats.marc.dating import life_and_activity_of
from fnaa.formats.rdf.syntaxes import (
    PREFIXES as PREFIXES,
)
from fnaa.formats.rdf.syntaxes import RDF_XML_START, TYPE, WRITERS, Graph, Literal
from fnaa.formats.source_dates import DateEnd
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_tracking import is_address
from fnaa.formats.xml_values import fitting
from fnaa.model.elements import Entry
from fnaa.model.languages import short_code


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


def is_of_activity(entry: Entry) -> bool:
    """Whether a person's date of existence says only when they were at work."""
    return not life_and_activity_of({"datesOfExistence": [entry]})[0]


def doubt_of(end: DateEnd | None) -> str:
    doubts = (("approximate", end.approximate), ("uncertain", end.uncertain)) if end else ()
    return ", ".join(word for word, is_so in doubts if is_so)


class Statements:
    """One record's graph. Every node has an address, so that graphs can simply be added up.

    Classes and properties are given by their names in the ontology with this prefix.
    """

    def __init__(self, description: Description, prefix: str) -> None:
        self.description, self.prefix = description, prefix
        self.record = description.address
        self._graph: Graph = {}
        self._escaped = cache(partial(quote, safe="%/:?#@!$&'()*+,;=~[]"))

    def _term(self, name: str) -> str:
        return name if ":" in name else f"{self.prefix}:{name}"

    def _add(self, subject: str, property_: str, value: str | Literal) -> None:
        properties = self._graph.setdefault(self._escaped(subject), {})
        properties.setdefault(self._term(property_), {})[value] = None

    def node(self, address: str, class_: str, label: str | None = None) -> str:
        """An address that starts with `#` is a part of the record."""
        address = self.record + address if address.startswith("#") else address
        self._add(address, TYPE, self._term(class_))
        self.text(address, "rdfs:label", label)
        return address

    def link(self, subject: str, property_: str, target: str) -> str:
        self._add(subject, property_, self._escaped(target))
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
            tag = language and fitting("language", short_code(language) or language)
            self._add(subject, property_, Literal(text, tag or "", type_ and self._term(type_)))

    def far_end(self, link: Link) -> str:
        if link.other:
            return self.description.address_of(link)
        return link.uri if is_address(link.uri) else self.of_link(link, "named")

    def of_link(self, link: Link, part: str = "") -> str:
        """A relationship has the same address from either end."""
        address = f"{self.description.site.base_url}/core/rest/relationships/{link.identifier}"
        return f"{address}#{part or 'relation'}"

    def serialised(self, syntax: Syntax) -> str:
        return WRITERS[syntax.suffix](self._graph)

    @property
    def graph(self) -> Any:
        """A copy as an rdflib graph."""
        import rdflib  # Slow to import.

        return rdflib.Graph().parse(data=self.serialised(SYNTAXES[""]), format="turtle")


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
        output.write(RDF_XML_START)
        output.writelines(re.sub(r"^<rdf:RDF[^>]*>|</rdf:RDF>\s*$", "", text) for text in texts)
        output.write("</rdf:RDF>\n")
    else:
        output.writelines(texts)
