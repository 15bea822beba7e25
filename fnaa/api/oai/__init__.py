"""OAI-PMH 2.0."""

from flask import Response, request

from fnaa.api.oai.arguments import OaiError, checked
from fnaa.api.oai.verbs import VERBS, datestamp
from fnaa.api.routing import Routes
from fnaa.formats.xml_text import DECLARATION, branch, leaf
from fnaa.registry.permissions import Operation
from fnaa.store.values import timestamp
from fnaa.web.context import base_url, registry

blueprint = Routes("oai", "Harvesting with OAI-PMH 2.0", prefix="")

_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
_ARGUMENTS = ("verb", "identifier", "metadataPrefix", "from", "until", "set", "resumptionToken")
_ROOT = {
    "xmlns": _NAMESPACE,
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": f"{_NAMESPACE} {_NAMESPACE}OAI-PMH.xsd",
}


@blueprint.operation("GET /oai", Operation.SEARCH.on_any_kind(), gives="text/xml", takes=_ARGUMENTS)
def harvest() -> Response:
    """The six verbs"""
    # A harvester asks next for what changed from this date, so it must precede any open write.
    now, arguments = datestamp(timestamp(registry().settled_until())), {}
    try:
        arguments = checked(request.values)
        content = branch(arguments["verb"], VERBS[arguments["verb"]](arguments))
    except OaiError as error:
        content = leaf("error", error.message, code=error.code)
        arguments = {} if error.code in ("badVerb", "badArgument") else arguments
    head = leaf("responseDate", now) + leaf("request", f"{base_url()}/oai", **arguments)
    return Response(DECLARATION + branch("OAI-PMH", head, content, **_ROOT), mimetype="text/xml")


@blueprint.operation("POST /oai", Operation.SEARCH.on_any_kind(), gives="text/xml")
def harvest_by_post() -> Response:
    """The six verbs, as a form"""
    return harvest()
