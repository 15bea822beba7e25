"""The formats in which one record can be written."""

import json
from collections.abc import Callable
from functools import partial

from fnaa.formats import dublin_core
from fnaa.formats.ardi.writing import to_xml
from fnaa.formats.eac_cpf import formats as eac
from fnaa.formats.ead import writing as ead
from fnaa.formats.eag import writing as eag
from fnaa.formats.marc import formats as marc
from fnaa.formats.rdf import cidoc_crm, ric_o
from fnaa.formats.rdf.graphs import PREFIXES, SYNTAXES, Statements, Syntax
from fnaa.formats.writing import Description, Format
from fnaa.model.kinds import EXTERNAL_RESOURCES, KINDS, PRODUCING_ENTITIES

_ANY, _ENTITIES = tuple(KINDS), (PRODUCING_ENTITIES.name,)
_ONTOLOGIES = {
    "ric-o": ("RiC-O", "rico", ric_o.statements),
    "cidoc-crm": ("CIDOC CRM", "crm", cidoc_crm.statements),
}


def _as_json(description: Description) -> str:
    return json.dumps(description.document, ensure_ascii=False, indent=1) + "\n"


def _as_rdf(
    statements: Callable[[Description], Statements], syntax: Syntax, description: Description
) -> str:
    return statements(description).serialised(syntax)


ARDI = Format(
    "xml", "FNAA XML", lambda d: to_xml(d.kind.name, d.document), _ANY, "info:srw/schema/fnaa/ardi"
)
RDF_FORMATS = {
    name + ending: Format(
        name + ending,
        f"{title} ({syntax.title})",
        partial(_as_rdf, statements, syntax),
        _ANY,
        PREFIXES[prefix] if syntax.suffix == "rdf" else "",
        syntax.media_type,
        syntax.suffix,
        needs_links=True,
    )
    for name, (title, prefix, statements) in _ONTOLOGIES.items()
    for ending, syntax in SYNTAXES.items()
}
FORMATS = {
    format_.name: format_
    for format_ in (
        ARDI,
        Format("json", "JSON", _as_json, _ANY, media_type="application/json", suffix="json"),
        *eac.WRITERS,
        Format(
            "eag",
            "EAG 2012",
            eag.write,
            _ENTITIES,
            eag.NAMESPACE,
            needs_links=True,
            needs_role="holding",
            schema_location="http://www.archivesportaleurope.net/Portal/profiles/eag_2012.xsd",
        ),
        Format(
            "ead",
            "EAD 2002",
            ead.write,
            (EXTERNAL_RESOURCES.name,),
            ead.NAMESPACE,
            needs_links=True,
            is_finding_aid=True,
            stream=ead.stream,
        ),
        *marc.WRITERS,
        Format("dc", "Dublin Core", dublin_core.write, _ANY, "info:srw/schema/1/dc-v1.1"),
    )
} | RDF_FORMATS
