"""The routes at the root of the site."""

from flask import Response

from fnaa.api.replies import XML, Resource, versioned
from fnaa.api.routing import OPEN, Routes
from fnaa.formats.ardi.schema import xsd
from fnaa.registry.permissions import Operation
from fnaa.web.context import actor, registry

blueprint = Routes("site", "The schema and permanent addresses", prefix="")


@blueprint.operation("GET /ardi.xsd", OPEN, gives=XML)
def schema() -> Response:
    """The XML Schema of records and relationships"""
    return Response(xsd(), mimetype=XML)


@blueprint.operation("GET /id/<identifier>", Operation.READ.on_any_kind(), gives="*/*")
def permanent_address(identifier: str) -> Response:
    """A record of any kind, in the format that `Accept` prefers"""
    return versioned(Resource.of(registry().records.get(actor(), None, identifier)))


@blueprint.operation("GET /health", OPEN, gives="application/json")
def health() -> Response:
    """200 when the database answers, else 503"""
    registry().check_health()
    return Response('{"status":"ok"}', mimetype="application/json")
