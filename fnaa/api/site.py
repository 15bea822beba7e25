"""The routes at the root of the site."""

from flask import Response

from fnaa.api.replies import XML
from fnaa.api.representations import FormatQuery, represented
from fnaa.api.routing import OPEN, Routes
from fnaa.api.schemas import Parameters
from fnaa.formats.ardi import wrapping
from fnaa.formats.ardi.schema import xsd
from fnaa.registry.permissions import Operation
from fnaa.web import metrics
from fnaa.web.context import actor, registry

blueprint = Routes("site", "The schema and permanent addresses", prefix="")


@blueprint.operation("GET /ardi.xsd", OPEN, gives=XML)
def schema() -> Response:
    """The XML Schema of records and relationships"""
    return Response(xsd(), mimetype=XML)


@blueprint.operation("GET /oai-ardi.xsd", Operation.SEARCH.on_any_kind(), gives=XML)
def harvesting_schema() -> Response:
    """The XML Schema of OAI-PMH's format `ardi`"""
    return Response(wrapping.xsd(), mimetype=XML)


@blueprint.operation(
    "GET /id/<identifier>", Operation.READ.on_any_kind(), query=FormatQuery, gives="*/*"
)
def permanent_address(identifier: str, query: Parameters) -> Response:
    """A record of any kind, in the format that `Accept` prefers"""
    return represented(registry().records.get(actor(), None, identifier), query["format"])


@blueprint.operation("GET /health", OPEN, gives="application/json")
def health() -> Response:
    """200 when the database answers, else 503"""
    registry().check_health()
    return Response('{"status":"ok"}', mimetype="application/json")


@blueprint.operation("GET /metrics", OPEN, gives="text/plain")
def read_metrics() -> Response:
    """Counts and times of requests, for Prometheus"""
    return Response(metrics.exposition(), content_type=metrics.MEDIA_TYPE)
