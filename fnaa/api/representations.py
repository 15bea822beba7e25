"""One record in the format asked for, by `?format=` or by `Accept`."""

from flask import Response, request
from marshmallow import Schema

from fnaa.api.conditions import for_the_caller, tagged
from fnaa.api.replies import JSON, XML, Resource, versioned
from fnaa.api.schemas import one_of
from fnaa.errors import Malformed
from fnaa.formats.rdf.graphs import SYNTAXES
from fnaa.formats.writers import FORMATS
from fnaa.store.records import Record
from fnaa.web.context import actor, registry, site
from fnaa.web.negotiation import preferred_type

_RDF_ENDINGS = {syntax.media_type: ending for ending, syntax in SYNTAXES.items()}


class FormatQuery(Schema):
    format = one_of(FORMATS, load_default=None)


def represented(record: Record, name: str | None) -> Response:
    offered = preferred_type(request, (XML, JSON, *_RDF_ENDINGS))
    if offered in _RDF_ENDINGS and name in (None, "ric-o", "cidoc-crm"):
        name = (name or "ric-o") + _RDF_ENDINGS[offered]
    if not name:
        return versioned(Resource.of(record))
    format_ = FORMATS[name]
    if not format_.suits(record.kind, record.document):
        raise Malformed(f"The format {name} does not suit this record.")
    description = registry().neighbourhood.describe(
        actor(), record, format_, site(), private=True, with_parts=True
    )
    response = Response(format_.as_file(format_.write(description)), mimetype=format_.media_type)
    return tagged(for_the_caller(response), record.revision)
