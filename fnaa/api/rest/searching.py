"""Search as plain pages: CQL or plain words, facets, completion and "did you mean"."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.replies import Resource, paged
from fnaa.api.routing import Routes
from fnaa.api.schemas import (
    SCHEMAS,
    PageQuery,
    Parameters,
    between,
    described,
    one_of,
    page_of,
    schema_of,
)
from fnaa.model.elements import Kind
from fnaa.registry.paging import Window
from fnaa.registry.permissions import Operation
from fnaa.search import cql, facets, plain
from fnaa.web.context import actor, registry

FacetQuery = schema_of(
    "FacetQuery",
    {name: one_of(values, load_default=None) for name, values in facets.CHOICES.items()},
)


class _Private(Schema):
    include = one_of(["private"], data_key="x-include", load_default=None)


class SearchQuery(PageQuery, _Private, FacetQuery):  # type: ignore[valid-type,misc]
    query = fields.String(load_default=None, **described("CQL. With none, everything is listed."))
    q = fields.String(load_default=None, **described("Plain words; never a syntax error."))
    similar = fields.Boolean(load_default=False, **described("Let `q` find similar spellings."))
    maintainer = fields.String(load_default=None, **described("An institution, or `none`."))
    sortBy = fields.String(load_default=None, **described("As in CQL: `date/descending name`."))
    facets = fields.Boolean(load_default=None, **described("Count the hits; the default with `q`."))


class SuggestQuery(_Private):
    q = fields.String(load_default="", **described("What has been typed so far."))
    maximumRecords = fields.Integer(load_default=10, validate=between(1, 50))


class SuggestionSchema(Schema):
    id = fields.String()
    name = fields.String()
    kind = fields.String()
    dates = fields.String()


def routes_for(kind: Kind | None) -> Routes:
    routes = Routes(
        f"{kind.name if kind else 'records'}Search", f"Searching {kind or 'every kind'}"
    )
    needs = Operation.SEARCH.on(kind.name) if kind else Operation.SEARCH.on_any_kind()
    gives = page_of(SCHEMAS[kind.name] if kind else None, "facets", "didYouMean")

    @routes.operation(f"GET /{kind or 'records'}", needs, query=SearchQuery, gives=gives)
    def search(query: Parameters) -> Response:
        """Search or list"""
        searching, words, private = registry().searching, query["q"], bool(query["include"])
        wanted = cql.parse(query["query"], query["sortBy"]).narrowed(
            *([plain.parse(words, query["similar"])] if words else []), *facets.clauses_for(query)
        )
        page = searching.page(actor(), kind, wanted, query["window"], private)
        more: Parameters = {}
        if query["facets"] or (query["facets"] is None and words is not None):
            more["facets"] = {
                name: [{"value": value, "count": count} for value, count in counts.items()]
                for name, counts in searching.facets(actor(), kind, wanted, private).items()
            }
        if words and not page.total:
            more["didYouMean"] = searching.did_you_mean(actor(), kind, words, private)
        return paged(page.total, [*map(Resource.of, page.items)], query["window"], **more)

    @routes.operation(
        f"GET {f'/{kind}' if kind else ''}/suggest",
        needs,
        query=SuggestQuery,
        gives=page_of(SuggestionSchema),
    )
    def suggest(query: Parameters) -> Response:
        """Complete a name as it is typed"""
        count = query["maximumRecords"]
        found = registry().searching.complete(
            actor(), kind, query["q"], count, bool(query["include"])
        )
        items = [
            {"id": r.identifier, "name": r.name, "kind": r.kind.name, "dates": r.dates}
            for r in found
        ]
        return paged(len(items), items, Window(0, count))

    return routes
