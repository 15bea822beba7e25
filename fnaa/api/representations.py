"""One record in the format asked for, by `?format=` or by `Accept`."""

import tempfile
from collections.abc import Iterable
from functools import partial

from flask import Response, request
from marshmallow import Schema

from fnaa.api.conditions import for_the_caller, tagged
from fnaa.api.replies import JSON, XML, Resource, versioned
from fnaa.api.schemas import one_of
from fnaa.errors import Malformed
from fnaa.formats.rdf.graphs import SYNTAXES
from fnaa.formats.writers import FORMATS
from fnaa.messages import Message
from fnaa.store.records import Record
from fnaa.web.context import actor, registry, site
from fnaa.web.negotiation import preferred_type

_RDF_ENDINGS = {syntax.media_type: ending for ending, syntax in SYNTAXES.items()}
_MOST_IN_MEMORY, _BLOCK = 1_000_000, 128_000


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
        raise Malformed(Message("The format {name} does not suit this record.", name=name))
    description = registry().neighbourhood.describe(
        actor(), record, format_, site(), private=True, with_parts=True
    )
    return _download(format_.file_pieces(description), format_.media_type, record.revision)


def _download(pieces: Iterable[bytes], media_type: str, revision: int) -> Response:
    """A large one waits on disk: its tag needs all of it, and a slow client must hold no read."""
    file = tempfile.SpooledTemporaryFile(_MOST_IN_MEMORY)  # noqa: SIM115 (closed once it is sent)
    try:
        for piece in pieces:
            file.write(piece)
        size = file.tell()
        file.seek(0)
        if size <= _MOST_IN_MEMORY:
            with file:
                return tagged(for_the_caller(Response(file.read(), mimetype=media_type)), revision)
        blocks, body = (iter(partial(file.read, _BLOCK), b"") for _ in range(2))
        response = Response(body, headers={"Content-Length": str(size)}, mimetype=media_type)
        response.call_on_close(file.close)
        tagged(for_the_caller(response), revision, blocks)
        file.seek(0)
        return response
    except BaseException:
        file.close()
        raise
