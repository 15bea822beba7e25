"""The Reconciliation Service API 0.2, which OpenRefine speaks."""

from contextlib import suppress
from typing import Any

import orjson
from flask import Response, jsonify, render_template, request

from fnaa.api.rest.matching import BATCH_SIZE
from fnaa.api.routing import Routes
from fnaa.errors import Gone, Malformed, NotFound
from fnaa.messages import Message
from fnaa.model import labels
from fnaa.model.choices import choice_for
from fnaa.model.elements import Document, value_at
from fnaa.model.kinds import KINDS, PRODUCING_ENTITIES
from fnaa.model.words import fold
from fnaa.registry.permissions import Operation
from fnaa.search.facets import CHOICES
from fnaa.search.matching import Sought
from fnaa.store.records import Record
from fnaa.web.context import actor, base_url, registry, site

blueprint = Routes("reconciliation", "Reconciliation, for OpenRefine", prefix="/reconcile")

_SEARCHING = Operation.SEARCH.on_any_kind()
_TYPES = {name: labels.term("kind", name) for name in KINDS} | {
    name: labels.term("choice", name) for name in CHOICES["entityType"]
}
_PROPERTIES = {path: labels.label(path) for kind in KINDS.values() for path, _ in kind.leaves()}


def _named(names: dict[str, str], ids: Any) -> list[Document]:
    return [{"id": id_, "name": names[id_]} for id_ in ids if id_ in names]


def _types_of(record: Record) -> list[Document]:
    return _named(_TYPES, (record.document.get("entityType"), record.kind.name))


def _manifest() -> Document:
    service = f"{base_url()}/reconcile"
    return {
        "versions": ["0.2"],
        "name": site().name,
        "identifierSpace": f"{base_url()}/id/",
        "schemaSpace": f"{base_url()}/ardi.xsd",
        "defaultTypes": _named(_TYPES, _TYPES),
        "batchSize": BATCH_SIZE,
        "view": {"url": f"{base_url()}/id/{{{{id}}}}"},
        "preview": {"url": f"{service}/preview?id={{{{id}}}}", "width": 420, "height": 160},
        "suggest": {
            name: {"service_url": service, "service_path": f"/suggest/{name}"}
            for name in ("entity", "type", "property")
        },
        "extend": {"propose_properties": {"service_url": service, "service_path": "/properties"}},
    }


def _candidates(query: Document) -> Document:
    given: dict[str, list[str]] = {}
    for found in query.get("properties") or ():
        values = found["v"] if isinstance(found["v"], list) else [found["v"]]
        given.setdefault(found["pid"], []).extend(
            str(v["id"] if isinstance(v, dict) else v) for v in values
        )
    types = query.get("type") or []
    type_ = types if isinstance(types, str) else types[0] if len(types) == 1 else ""
    stated = (
        type_
        if type_ in CHOICES["entityType"]
        else choice_for("entityType", given.get("entityType", [""])[0])
    )
    dates = [
        text.removesuffix(".0")
        for name in ("datesOfExistence", "dates", "date")
        for text in given.get(name, ())
    ]
    name = str(query.get("query") or "")
    identifiers = [
        text.removesuffix(".0") if text.removesuffix(".0").isdigit() else text
        for pid, texts in given.items()
        # `institutionIdentifiers` says who keeps the record, not whom it describes.
        if ("dentifier" in pid or "Codes" in pid) and pid != "institutionIdentifiers"
        for text in texts
    ]
    sought = Sought.asked(
        (name, *given.get("otherFormsOfName", ())[:4]),
        "".join(dates[:1]),
        stated,
        identifiers[:20],
    )
    kind, limit = (
        PRODUCING_ENTITIES if stated else KINDS.get(type_),
        max(1, min(int(query.get("limit") or 10), 40)),
    )
    result = [
        {
            "id": m.record.identifier,
            "name": m.record.name,
            "description": m.record.dates,
            "type": _types_of(m.record),
            "score": round(100 * m.score, 1),
            "match": m.is_sure,
        }
        for m in registry().duplicates.match(actor(), kind, sought, limit)
    ]
    return {"result": result}


def _extended(query: Document) -> Document:
    paths, rows = [found["id"] for found in query["properties"]][:100], {}
    if len(query["ids"]) > 10 * BATCH_SIZE:
        raise Malformed(Message("Ask for at most {most} records at once.", most=10 * BATCH_SIZE))
    for identifier in query["ids"]:
        document = {}
        with suppress(NotFound, Gone):
            document = registry().merging.follow(actor(), identifier).document
        rows[identifier] = {
            path: _cells(value_at(document, path) if path in _PROPERTIES else None)
            for path in paths
        }
    return {
        "meta": [{"id": path, "name": _PROPERTIES.get(path, path)} for path in paths],
        "rows": rows,
    }


def _cells(value: Any) -> list[Document]:
    if isinstance(value, list):
        return [{"str": entry["value"]} for entry in value]
    return [] if value is None else [{"bool" if isinstance(value, bool) else "str": value}]


@blueprint.operation("GET ", _SEARCHING, gives="application/json", takes=("queries", "extend"))
def reconcile() -> Response:
    """The manifest; with `queries`, candidates; with `extend`, the values of properties"""
    try:
        if "extend" in request.values:
            return jsonify(_extended(orjson.loads(request.values["extend"])))
        if "queries" not in request.values:
            return jsonify(_manifest())
        if len(queries := orjson.loads(request.values["queries"])) > BATCH_SIZE:
            raise Malformed(Message("A batch has at most {most} queries.", most=BATCH_SIZE))
        return jsonify({name: _candidates(query) for name, query in queries.items()})
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise Malformed(
            Message("This is not a query of the reconciliation API ({error}).", error=error)
        ) from None


@blueprint.operation("POST ", _SEARCHING, gives="application/json")
def reconcile_by_post() -> Response:
    """The same, as a form"""
    return reconcile()


@blueprint.operation(
    "GET /suggest/<any(entity,type,property):what>",
    _SEARCHING,
    gives="application/json",
    takes=("prefix", "cursor"),
)
def suggest(what: str) -> Response:
    """Complete a record, a type or a property"""
    prefix, skip = (
        request.args.get("prefix", ""),
        min(max(request.args.get("cursor", 0, int), 0), 200),
    )
    if what == "entity":
        found = registry().searching.complete(actor(), None, prefix, skip + 10)
        result = [
            {"id": r.identifier, "name": r.name, "description": r.dates, "notable": _types_of(r)}
            for r in found
        ]
    else:
        names = _TYPES if what == "type" else _PROPERTIES
        result = _named(
            names, (id_ for id_, name in names.items() if fold(prefix) in fold(f"{name} {id_}"))
        )
    return jsonify(result=result[skip : skip + 10])


@blueprint.operation("GET /properties", _SEARCHING, gives="application/json", takes=["type"])
def propose_properties() -> Response:
    """The properties that can be fetched for a type"""
    type_ = request.args.get("type", "")
    return jsonify(
        type=type_,
        properties=_named(_PROPERTIES, dict(KINDS.get(type_, PRODUCING_ENTITIES).leaves())),
    )


@blueprint.operation("GET /preview", Operation.READ.on_any_kind(), gives="text/html", takes=["id"])
def preview() -> Response:
    """A record in brief, for a frame"""
    record = registry().merging.follow(actor(), request.args.get("id", ""))
    page = render_template("preview.html", record=record, address=site().address(record.identifier))
    return Response(page, headers={"Content-Security-Policy": "default-src 'none'"})
