"""The fields of a record, whichever way its XML spells them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fnaa.formats.audience import Withheld, withhold
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import Tracker, children

ROOTS = ("dc", "qualifieddc", "dublin_core", "dim")
RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

_SIMPLE = frozenset(
    {"title", "creator", "subject", "description", "publisher", "contributor", "date", "type"}
    | {"format", "identifier", "source", "language", "relation", "coverage", "rights"}
)
_REFINED = {
    term.lower(): term
    for terms in (
        "alternative abstract tableOfContents extent medium spatial temporal",
        "created issued available modified valid dateAccepted dateCopyrighted dateSubmitted",
        "isPartOf hasPart isVersionOf hasVersion isFormatOf hasFormat isReferencedBy references",
        "isReplacedBy replaces isRequiredBy requires conformsTo bibliographicCitation",
        "accessRights license rightsHolder provenance",
    )
    for term in terms.split()
}
_DSPACE_TERMS = {
    "contributor.author": "creator",
    "date.accessioned": "accessioned",
    "date.updated": "modified",
    "description.provenance": "submission",
    "identifier.citation": "bibliographicCitation",
}
_EUROPEANA_TERMS = frozenset(
    {"isShownAt", "isShownBy", "object", "hasView", "landingPage", "uri"}
    | {"dataProvider", "provider", "rights", "type", "hasType"}
)
_DUBLIN_CORE = re.compile(r"\{https?://(?:www\.)?purl\.org/dc/(?:elements|terms)", re.IGNORECASE)
_EUROPEANA = "{http://www.europeana.eu/schemas/"
_TELLING = ("title", "identifier", "element", "field")
_SCHEMAS = ("dc", "dcterms")
_XSI_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
_LANGUAGE = re.compile(r"[a-zA-Z]{2,3}(?:-[a-zA-Z0-9]{2,8})*")


class Field(NamedTuple):
    """`qualifier` is what the source adds to the term: a scheme, a role, a sort of identifier."""

    term: str
    value: str
    qualifier: str = ""
    language: str = ""
    uri: str = ""


@dataclass
class Described:
    """One resource. `about` is its name in RDF, and `unmapped` what is not Dublin Core."""

    line: int
    about: str = ""
    fields: list[Field] = field(default_factory=list)
    unmapped: list[str] = field(default_factory=list)
    withheld: Withheld = field(default_factory=Withheld)

    def of(self, *terms: str) -> list[Field]:
        return [one for one in self.fields if one.term in terms]

    def values(self, *terms: str) -> list[str]:
        return [one.value for one in self.of(*terms)]


def is_dublin_core(tag: str) -> bool:
    return bool(_DUBLIN_CORE.match(tag))


def is_field(node: Node) -> bool:
    """It goes by what is known at the element's start."""
    name, parent = local_name(node), node.getparent()
    if parent is None or name in (*ROOTS, "record", "metadata"):
        return False
    if name == "element":
        return local_name(parent) == "metadata" and node.get("name") in _SCHEMAS
    if name in ("dcvalue", "field"):
        return "element" in node.attrib
    return is_dublin_core(node.tag) or (name in _SIMPLE and local_name(parent) in ROOTS)


def is_sign(node: Node) -> bool:
    """Whether it shows that there is a record. A date or a creator alone is in any kind of file."""
    name = local_name(node)
    if name in ROOTS or any(key.endswith("}title") and is_dublin_core(key) for key in node.attrib):
        return True
    return name == "ProvidedCHO" or (name in _TELLING and is_field(node))


def term_of(tag: str) -> tuple[str, str]:
    """The term and qualifier that an element or attribute stands for. Empty for any other."""
    name = tag.rpartition("}")[2]
    if is_dublin_core(tag):
        element, _, qualifier = name.partition(".")
        return _qualified(element, qualifier)
    return (name if tag.startswith(_EUROPEANA) and name in _EUROPEANA_TERMS else ""), ""


def _qualified(element: str, qualifier: str) -> tuple[str, str]:
    element, key = element.lower(), qualifier.lower()
    if term := _DSPACE_TERMS.get(f"{element}.{key}") or _REFINED.get(key):
        return term, ""
    return _REFINED.get(element, element), "" if key == "none" else qualifier


def text_of(node: Node) -> str:
    return tidy_text(Tracker(node).prose(node) if len(node) else node.text or "")


def tidy_text(text: str) -> str:
    lines = (" ".join(line.split()) for line in text.split("\n"))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


def language_of(tag: str | None) -> str:
    tag = (tag or "").replace("_", "-")
    return tag if _LANGUAGE.fullmatch(tag) else ""


def language_in(node: Node) -> str:
    """`xml:lang` goes for everything inside its element."""
    stated = (outer.get(XML_LANG) for outer in (node, *node.iterancestors()))
    return language_of(next((tag for tag in stated if tag is not None), ""))


def described_by(holder: Node) -> Described:
    """The resource whose fields are this element's children."""
    described = Described(holder.sourceline, withheld=withhold(holder, children(holder, "title")))
    described.withheld.is_private |= holder.get("withdrawn") == "true"
    for node in holder:
        if local_name(node) == "element":
            found = [*_nested(node, ())]
        else:
            found = [_flat(node, holder.get("schema", "dc"))]
        for one in (one for one in found if one.value):
            if one.term:
                described.fields.append(one)
            else:
                described.unmapped.append(one.qualifier)
    return described


def _dspace(schema: str, element: str, qualifier: str, value: str, language: str | None) -> Field:
    if schema not in _SCHEMAS:
        return Field("", value, ".".join(filter(None, (schema, element, qualifier))))
    term, qualifier = _qualified(element, qualifier)
    return Field(term, value, qualifier, language_of(language))


def _flat(node: Node, schema: str) -> Field:
    """One with no term has its name as its qualifier."""
    name, text = local_name(node), text_of(node)
    if element := node.get("element"):
        schema, language = node.get("mdschema", schema), node.get("lang") or node.get("language")
        return _dspace(schema, element, node.get("qualifier", ""), text, language)
    term, qualifier = term_of(node.tag)
    uri = node.get(f"{RDF}resource") or node.get("valueURI") or ""
    if not (term := term or name * is_field(node)):
        return Field("", text or uri, name)
    scheme = node.get(_XSI_TYPE) or node.get("scheme") or node.get("type") or ""
    return Field(term, text or uri, qualifier or scheme.rpartition(":")[2], language_in(node), uri)


def _nested(node: Node, path: tuple[str, ...]) -> Iterator[Field]:
    """DSpace's `xoai` nests the schema, the element, any qualifier and the language."""
    path = (*path, node.get("name", ""))
    for inner in node:
        if local_name(inner) == "element":
            yield from _nested(inner, path)
        elif path[0] not in _SCHEMAS:
            yield Field("", text_of(inner), path[0])
        elif inner.get("name", "value") == "value" and len(path) > 2:
            yield _dspace(path[0], path[1], ".".join(path[2:-1]), text_of(inner), path[-1])
