"""The requests that cover every route that a visitor can call."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import quote

from flask import Flask

from bench.dimensions import Sample
from fnaa.formats.writers import FORMATS
from fnaa.model.kinds import KINDS
from fnaa.registry.permissions import ANONYMOUS, DEFAULT_GROUPS

_REST = """
    {record} {record}/quality {record}/revisions {record}/revisions/{revision}?compareTo=1
    producingEntities?q={words} producingEntities?query={cql} producingEntities/suggest?q={words}
    records?q={words}&similar=true records?query=related={entity} suggest?q={words}
    producingEntities/match?name={words} search?query={cql} search?scanClause=name={word}
    producingEntities/search?query={cql} search?query={cql}&recordSchema=ric-o-xml
    relationships relationships?record={holder} relationships/domain/{entity}
    relationships/range/{top} relationships/{link} relationships/{link}/revisions
    relationships/{link}/revisions/1 relationshipTypes relationshipTypes/isHolderOf changes
    externalResources/tree externalResources/{top}/tree externalResources/{unit}/tree
"""
_OTHERS = """
    /oai?verb=Identify /oai?verb=ListRecords&metadataPrefix=oai_dc
    /oai?verb=ListRecords&metadataPrefix=eac-cpf
    /oai?verb=ListIdentifiers&metadataPrefix=oai_dc /reconcile /reconcile/properties
    /reconcile/suggest/entity?prefix={words} /reconcile/preview?id={entity}
    /ardi.xsd /oai-ardi.xsd /health /metrics /openapi.json /docs /robots.txt /sitemap.xml
    /sitemap-externalResources-0.xml
"""
_PAGES = """
    / /search?q={words} /search?q={words}&similar /search?query={cql} /search/names?q={words}
    /search/advanced /browse /directory /language/pt /dates?text={words}
    /id/{entity} /id/{top} /id/{unit} /id/{entity}/relationships /id/{top}/parts
    /id/{entity}/history?to={revision} /id/{link}/history?to=1 /tree/externalResources
    /account/sign-in /account/register /account/reset /admin/types
"""
_REPORTS = ("guide?record={holder}", "inventory?record={top}", "producers?record={holder}")
_LEFT_OUT = ("/oauth/", "/account/", "/core/rest/register", "/core/rest/passwordResets")
"""Signing in and registering, whose cost is that of one password hash."""


class Visit(NamedTuple):
    """`options` are those of the test client's `open`."""

    label: str
    address: str
    method: str = "GET"
    options: dict[str, Any] | None = None


def visits_to(sample: Sample) -> Iterator[Visit]:
    entity, words = sample.entity.identifier, " ".join(sample.words)
    cql = " or ".join(f"name={word}" for word in sample.words)
    values = {
        **{name: getattr(sample, name).identifier for name in ("entity", "holder", "top", "unit")},
        "record": f"producingEntities/{entity}",
        "link": sample.relationship.identifier,
        "revision": sample.entity.revision,
        "word": sample.words[0],
        "words": quote(words),
        "cql": quote(cql),
    }
    for_programs = [
        *(f"/core/rest/{path}" for path in _REST.split()),
        *(f"/core/rest/reports/{r}{ending}" for r in _REPORTS for ending in ("", "&format=csv")),
        *_OTHERS.split(),
        *(
            f"/id/{{{name}}}?format={format_.name}"
            for name, record in (("entity", sample.holder), ("top", sample.top))
            for format_ in FORMATS.values()
            if format_.suits(record.kind, record.document)
        ),
    ]
    for label in for_programs:
        yield Visit(label, label.format_map(values))
    for label in (*_PAGES.split(), *(f"/reports/{report}" for report in _REPORTS)):
        yield Visit(label, label.format_map(values), options={"headers": {"Accept": "text/html"}})
    queries = {f"q{n}": {"query": words} for n in range(sample.batch)}
    extension = {"ids": [entity] * sample.batch, "properties": [{"id": "otherFormsOfName"}]}
    for address, what, body in (
        ("/reconcile", "queries", {"data": {"queries": json.dumps(queries)}}),
        ("/reconcile", "extend", {"data": {"extend": json.dumps(extension)}}),
        ("/oai", "", {"data": {"verb": "ListSets"}}),
        ("/core/rest/search", "", {"data": {"query": cql}}),
        ("/core/rest/producingEntities/search", "", {"data": {"query": cql}}),
        (
            "/core/rest/producingEntities/match",
            "",
            {"json": {"queries": [{"name": words}] * sample.batch}},
        ),
    ):
        yield Visit(f"POST {address} {what}".strip(), address, "POST", body)


def unvisited(app: Flask, visits: list[Visit]) -> set[str]:
    """The routes open to a visitor that these miss. One kind's route stands for every kind's."""

    def route(method: str, rule: str) -> str:
        return " ".join([method, "/".join("{kind}" if p in KINDS else p for p in rule.split("/"))])

    offered = {
        route(method, rule.rule)
        for rule in app.url_map.iter_rules()
        for needs in [getattr(app.view_functions[rule.endpoint], "permissions", ())]
        if not needs or DEFAULT_GROUPS[ANONYMOUS].intersection(needs)
        if not rule.rule.startswith(_LEFT_OUT) and not rule.endpoint.endswith(".static")
        for method in (rule.methods or set()) - {"HEAD", "OPTIONS"}
    }
    adapter = app.url_map.bind("")
    return offered - {
        route(v.method, adapter.match(v.address.partition("?")[0], v.method, True)[0].rule)
        for v in visits
    }
