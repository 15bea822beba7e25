"""The OpenAPI document, and Swagger UI to browse it with no other host."""

from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

import flask_swagger_ui
import orjson
from flask import Blueprint, Flask, Response, render_template, request
from flask_smorest import Api

from fnaa import __version__
from fnaa.api.replies import JSON, XML
from fnaa.api.routing import Routes
from fnaa.formats.writers import FORMATS
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.registry.permissions import SCOPES

_PROBLEM = {
    "type": "object",
    "required": ["title", "status", "detail"],
    "properties": {
        **{name: {"type": "string"} for name in ("type", "title", "detail")},
        "status": {"type": "integer"},
        "errors": {
            "type": "array",
            "items": {
                "type": "object",
                "properties": {
                    "path": {"type": "string"},
                    "line": {"type": "integer"},
                    "message": {"type": "string"},
                },
            },
        },
    },
}
_DESCRIPTION = (
    "Bodies are XML or JSON. Replies are XML unless `Accept` prefers JSON. "
    "The XML of records and relationships follows [ardi.xsd](ardi.xsd)."
)
_RESOURCE_OF_SCHEMA = {kind.singular.lower(): name for name, kind in KINDS.items()} | {
    "relationship": RELATIONSHIPS
}


def install(app: Flask, blueprints: list[Routes]) -> None:
    app.config.update(API_TITLE="FNAA", API_VERSION=__version__, OPENAPI_VERSION="3.1.0")
    api = Api(app, spec_kwargs={"info": {"description": _DESCRIPTION}})
    for blueprint in blueprints:
        api.register_blueprint(blueprint)

    assets = Path(flask_swagger_ui.__file__).with_name("dist")
    docs = Blueprint("docs", __name__, assets, "/docs/assets", template_folder="templates")

    @cache
    def document() -> dict[str, Any]:
        return _completed(deepcopy(api.spec.to_dict()))

    @docs.get("/openapi.json")
    def openapi() -> Response:
        served = document() | {"servers": [{"url": request.script_root or "/"}]}
        options = orjson.OPT_INDENT_2 | orjson.OPT_SORT_KEYS | orjson.OPT_NON_STR_KEYS
        return Response(orjson.dumps(served, option=options) + b"\n", mimetype=JSON)

    @docs.get("/docs")
    def swagger_ui() -> str:
        return render_template("swagger_ui.html")

    app.register_blueprint(docs)


def _completed(document: dict[str, Any]) -> dict[str, Any]:
    """Add what holds for every operation: XML beside JSON, problems and credentials."""
    components = document["components"]
    for unused in ("Error", "PaginationMetadata"):
        components["schemas"].pop(unused, None)
    components["schemas"]["Problem"] = _PROBLEM
    problem = {
        "application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}},
        "application/problem+xml": {},
    }
    components["responses"] = {"Problem": {"description": "A refusal", "content": problem}}
    components["securitySchemes"] = {
        "basic": {"type": "http", "scheme": "basic"},
        "token": {"type": "http", "scheme": "bearer"},
        "oauth": {
            "type": "oauth2",
            "flows": {
                "clientCredentials": {
                    "tokenUrl": "oauth/token",
                    "scopes": {scope: scope for scope in SCOPES},
                }
            },
        },
    }
    document["security"] = [{}, *({name: []} for name in components["securitySchemes"])]
    for path in document["paths"].values():
        for operation in (o for method, o in path.items() if method != "parameters"):
            responses = operation["responses"]
            responses.pop("422", None)
            responses["default"] = {"$ref": "#/components/responses/Problem"}
            for message in (operation.get("requestBody", {}), *responses.values()):
                if "schema" in (content := message.get("content", {})).get(JSON, {}):
                    content[XML] = _xml_for(content[JSON]["schema"])
            for parameter in operation.get("parameters", ()):
                if parameter["name"] == "format" and (
                    content := responses.get("200", {}).get("content")
                ):
                    offered = (FORMATS[n] for n in parameter["schema"]["enum"] if n in FORMATS)
                    content |= {f.media_type: {} for f in offered if f.media_type not in content}
    refused = {"description": "An OAuth 2 error", "content": {JSON: {}}}
    document["paths"]["/oauth/token"]["post"]["responses"] |= dict.fromkeys(("400", "401"), refused)
    return document


def _xml_for(schema: dict[str, Any]) -> dict[str, Any]:
    resource = _RESOURCE_OF_SCHEMA.get(schema.get("$ref", "").rpartition("/")[2].lower())
    if not resource:
        return {}
    content = "<authorizedFormsOfName><entry><value>Nome</value></entry></authorizedFormsOfName>"
    if resource == RELATIONSHIPS:
        content = "<type>isSubordinateOf</type><domain>fnaa:p:2</domain><range>fnaa:p:1</range>"
    return {"example": f"<{resource}>{content}</{resource}>"}
