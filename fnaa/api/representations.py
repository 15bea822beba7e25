"""One record in the format asked for, by `?format=` or by `Accept`."""

from flask import Response, request
from marshmallow import Schema

from fnaa.api.replies import Resource, versioned
from fnaa.api.schemas import one_of
from fnaa.errors import Malformed
from fnaa.formats.writers import FORMATS
from fnaa.registry.describing import describe
from fnaa.store.records import Record
from fnaa.web.context import actor, registry, site


class FormatQuery(Schema):
    format = one_of(FORMATS, load_default=None)


def represented(record: Record, name: str | None) -> Response:
    if not name:
        response = versioned(Resource.of(record))
        response.make_conditional(request)
        return response
    format_ = FORMATS[name]
    if not format_.suits(record.kind, record.document):
        raise Malformed(f"The format {name} does not suit this record.")
    description = describe(registry().database, actor().viewer_of_links(), record, format_, site())
    response = Response(format_.as_file(description), mimetype=format_.media_type)
    response.vary.add("Accept")
    return response
