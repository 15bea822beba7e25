"""The home page, search, the A to Z and the directory."""

from collections.abc import Callable
from functools import cache
from string import ascii_lowercase

from flask import jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from fnaa.model.elements import MAINTAINER, Content, names_of, value_at
from fnaa.model.kinds import KINDS, PRODUCING_ENTITIES, ROLE_BLOCKS
from fnaa.model.labels import LANGUAGES
from fnaa.model.relationship_types import NARROWED_KINDS, resource_of
from fnaa.model.words import fold, words_of
from fnaa.portal import advanced_search, languages, markup
from fnaa.portal.routing import OPEN, Pages, asked, local_address, window
from fnaa.portal.waiting import waiting
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Operation
from fnaa.search import cql, facets, plain, spellings
from fnaa.search.diagnostics import Diagnostic
from fnaa.search.hits import sought
from fnaa.search.query import Heading, InRole, Query, SortKey
from fnaa.store.records import Record
from fnaa.web.context import actor, registry

pages = Pages("finding")

_SEARCHING = Operation.SEARCH.on_any_kind()
_LARGEST_MAINTAINERS = 8
"""The others are folded away, from A to Z."""
_ORDERS = {
    "name": (SortKey("name"),),
    "oldest": (SortKey("date"),),
    "newest": (SortKey("date", descending=True),),
    "changed": (SortKey("modified", descending=True),),
}


@pages.page("GET /", _SEARCHING)
def home() -> ResponseReturnValue:
    searching = registry().searching
    recent = searching.first(actor(), None, Query(sort=_ORDERS["changed"]), Window(0, 8))
    counts = searching.counts(actor())
    return render_template("home.html", counts=counts, recent=recent, waiting=waiting())


@pages.page("GET /search", _SEARCHING)
def search() -> ResponseReturnValue:
    searching, words, private = registry().searching, asked("q"), "private" in request.args
    shown = {"window": window(), "words": words, "institutions": {}}
    try:
        query = query_asked()
        page = searching.page(actor(), None, query, window(), private)
    except Diagnostic as problem:
        return render_template("search.html", page=Page(0, []), problem=problem, **shown), 400
    is_sought = _matcher(query)
    counts = searching.facets(actor(), None, query, private) if page.total else {}
    maintainers = counts.pop(MAINTAINER, {})
    ranked = [*maintainers.items()]
    shown["institutions"] = named = searching.names_of_maintainers(
        actor(), [*maintainers, asked(MAINTAINER)]
    )
    return render_template(
        "search.html",
        page=page,
        hits=[_hit(record, is_sought) for record in page.items],
        facets=counts,
        maintainers=ranked[:_LARGEST_MAINTAINERS],
        other_maintainers=sorted(
            ranked[_LARGEST_MAINTAINERS:], key=lambda one: fold(named.get(one[0], one[0]))
        ),
        meant=searching.did_you_mean(actor(), None, words, private) if not page.total else None,
        **shown,
    )


def query_asked() -> Query:
    """The search that the address stands for."""
    query = cql.parse(asked("query"))
    return Query(query.clause, _ORDERS.get(asked("sort"), query.sort)).narrowed(
        plain.parse(asked("q"), "similar" in request.args), *facets.clauses_for(request.args)
    )


def _matcher(query: Query) -> Callable[[str], bool]:
    clauses = list(sought(query.clause))
    return cache(
        lambda word: any(spellings.stands_for(c, typed, word) for c in clauses for typed in c.words)
    )


def _hit(record: Record, is_sought: Callable[[str], bool]) -> tuple[Record, Markup, Markup, Markup]:
    """A record, its name, another name that matched better, and an excerpt."""
    names = names_of(record.kind, record.document)
    best = max(names, key=lambda name: len(set(filter(is_sought, words_of(name)))))
    texts = [
        entry["value"]
        for path, element in record.kind.leaves()
        if element.content is Content.PROSE and element.area != "control"
        for entry in value_at(record.document, path) or ()
    ]
    other = markup.highlighted(best, is_sought) if best != names[0] else Markup()
    return (
        record,
        markup.highlighted(markup.shortened(record.name, 300), is_sought),
        other,
        markup.excerpt(texts, is_sought),
    )


@pages.page("GET /search/advanced", _SEARCHING)
def advanced() -> ResponseReturnValue:
    query = advanced_search.as_cql(request.args)
    if "go" in request.args:
        return redirect(url_for(".search", query=query))
    return render_template("advanced.html", form=advanced_search, query=query)


@pages.page("GET /search/names", _SEARCHING)
def names() -> ResponseReturnValue:
    """Completion, for the search box and the picker."""
    wanted = asked("kind")
    roles = [InRole(NARROWED_KINDS[wanted])] if wanted in NARROWED_KINDS else []
    found = registry().searching.complete(
        actor(), KINDS.get(resource_of(wanted)), asked("q"), 8, True, *roles
    )
    return jsonify(
        [
            {
                "id": r.identifier,
                "name": markup.shortened(r.name, 150),
                "dates": r.dates,
                "own": bool(r.maintainer) and r.maintainer == actor().institution,
            }
            for r in found
        ]
    )


@pages.page("GET /browse", _SEARCHING)
def browse() -> ResponseReturnValue:
    kind, letter = KINDS.get(asked("kind"), PRODUCING_ENTITIES), asked("letter").lower()[:1]
    query = Query(sort=_ORDERS["name"]).narrowed(*([Heading(letter)] if letter else []))
    page = registry().searching.page(actor(), kind, query, window(60))
    return render_template(
        "browse.html",
        kind=kind,
        letter=letter,
        letters=ascii_lowercase,
        page=page,
        window=window(60),
    )


@pages.page("GET /directory", Operation.SEARCH.on(PRODUCING_ENTITIES.name))
def directory() -> ResponseReturnValue:
    role = asked("role") if asked("role") in ROLE_BLOCKS else "holding"
    page = registry().searching.page(
        actor(), PRODUCING_ENTITIES, Query(InRole(role), _ORDERS["name"]), window(30)
    )
    return render_template("directory.html", role=role, page=page, window=window(30))


@pages.page("GET /language/<code>", OPEN)
def switch_language(code: str) -> ResponseReturnValue:
    response = redirect(local_address(request.args.get("next")))
    if code in LANGUAGES:
        year, path = 365 * 24 * 3600, request.script_root or "/"
        response.set_cookie(
            languages.COOKIE,
            code,
            year,
            path=path,
            secure=request.is_secure,
            httponly=True,
            samesite="Lax",
        )
    return response
