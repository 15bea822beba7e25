"""The resources in an `rdf:RDF`, with what Europeana's model says of each in other places."""

import pickle
from collections.abc import Iterator
from typing import IO

from fnaa.formats.audience import withhold
from fnaa.formats.dublin_core.fields import RDF, Described, Field, language_in, term_of, text_of
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import children, is_address

_CONTEXT = frozenset(
    {"WebResource", "Service", "License", "Ontology", "ResourceMap", "QualityAnnotation"}
    | {"Agent", "Person", "Organization", "Concept", "ConceptScheme", "Place", "TimeSpan"}
)
"""Classes of what a record refers to. They may have Dublin Core of their own."""
_STANDS_FOR = ("proxyFor", "aggregatedCHO")
_LABELS = ("prefLabel", "label", "name", "value", "title")
_STRUCTURE = (*_STANDS_FOR, "proxyIn", "europeanaProxy", "type")
_LISTS = ("Bag", "Seq", "Alt")


def _about(node: Node) -> str:
    names = (f"{RDF}about", f"{RDF}resource", f"{RDF}nodeID", f"{RDF}ID", "about", "resource")
    return next(filter(None, map(node.get, names)), "").strip().removeprefix("#")


def _classes(node: Node) -> set[str]:
    stated = (_about(one).replace("#", "/") for one in node.iterchildren(f"{RDF}type"))
    return {local_name(node), *(address.rpartition("/")[2] for address in stated)}


def _label(node: Node) -> str:
    labels = (text_of(one) for name in _LABELS for one in children(node, name))
    return next(filter(None, labels), "")


class Graph:
    """A statement may be about anything before or after it, so all wait on disk for the end."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self.offsets: dict[str, list[int]] = {}
        self.labels: dict[str, str] = {}
        self.titled: set[str] = set()
        self.objects: set[str] = set()
        """Europeana's cultural heritage objects."""
        self.aggregations: set[str] = set()
        self.referred_to: set[str] = set()

    def add(self, node: Node) -> None:
        """One of the elements directly inside `rdf:RDF`."""
        part = Described(node.sourceline, _about(node))
        part.withheld = withhold(node, children(node, "title"))
        key, classes = part.about or f" {len(self.offsets)} {self.file.tell()}", _classes(node)
        if label := _label(node):
            self.labels.setdefault(key, label)
        if classes & _CONTEXT:
            return
        for tag, text in node.items():
            if term := term_of(tag)[0]:
                part.fields.append(Field(term, text.strip(), "", language_in(node)))
        for inner in node:
            if local_name(inner) in _STANDS_FOR:
                key = _about(inner[0] if len(inner) else inner) or key
                classes = {"ProvidedCHO"} if len(inner) or key in self.objects else classes
                for nested in inner:
                    self.add(nested)
            else:
                self._read_property(inner, part)
        if "ProvidedCHO" in classes:
            self.objects.add(key)
        elif classes & {"Aggregation", "EuropeanaAggregation"}:
            self.aggregations.add(key)
        if part.of("title"):
            self.titled.add(key)
        if part.fields or key in self.objects:
            self.offsets.setdefault(key, []).append(self.file.tell())
            pickle.dump(part, self.file)

    def _read_property(self, node: Node, part: Described) -> None:
        term, qualifier = term_of(node.tag)
        if not term and local_name(node) not in _STRUCTURE:
            part.unmapped.append(local_name(node))
        lists = children(node, *_LISTS)
        for one in [item for list_ in lists for item in list_] if lists else [node]:
            is_resource = one.get(f"{RDF}parseType") == "Resource"
            is_nested = len(one) and not one.get(f"{RDF}parseType")
            far = one[0] if is_nested else one
            text, uri = _label(far) if is_nested or is_resource else text_of(one), _about(far)
            self.referred_to.add(uri)
            if term and (text or uri):
                part.fields.append(Field(term, text, qualifier, language_in(one), uri))
            if is_nested and term in ("hasPart", "isPartOf") and uri and len(far) > 1:
                self.add(far)

    def __iter__(self) -> Iterator[Described]:
        if len(self.objects) == 1:
            # An aggregation that names no object, or names it wrongly, is of the only one there is.
            [only] = self.objects
            for key in sorted(self.aggregations - self.objects - self.titled):
                self.offsets[only] += self.offsets.pop(key, [])
        for key, offsets in self.offsets.items():
            if key in self.titled or key in self.objects or key not in self.referred_to:
                yield self._whole(key, offsets)

    def _whole(self, key: str, offsets: list[int]) -> Described:
        whole = Described(0, "" if key.startswith(" ") else key)
        for offset in offsets:
            self.file.seek(offset)
            part: Described = pickle.load(self.file)
            whole.line = whole.line or part.line
            whole.fields += map(self._labelled, part.fields)
            whole.unmapped += part.unmapped
            whole.withheld.notes += part.withheld.notes
            whole.withheld.is_private |= part.withheld.is_private
        return whole

    def _labelled(self, one: Field) -> Field:
        """Of local names, only that of another record is of use outside the file."""
        value = one.value or self.labels.get(one.uri, one.uri)
        is_kept = is_address(one.uri) or (one.term == "isPartOf" and one.uri in self.titled)
        return one._replace(value=value, uri=one.uri * is_kept)
