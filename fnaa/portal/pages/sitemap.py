"""The sitemap, for search engines."""

from flask import Response

from fnaa.errors import NotFound
from fnaa.formats.xml_text import DECLARATION, leaf
from fnaa.messages import Message
from fnaa.model.kinds import KINDS
from fnaa.portal.routing import OPEN, Pages
from fnaa.registry.permissions import Operation
from fnaa.web.context import actor, base_url, registry, site

pages = Pages("sitemap")

_SEARCHING = Operation.SEARCH.on_any_kind()


def _xml(root: str, content: str) -> Response:
    namespace = "http://www.sitemaps.org/schemas/sitemap/0.9"
    return Response(
        f'{DECLARATION}<{root} xmlns="{namespace}">{content}</{root}>', mimetype="application/xml"
    )


@pages.page("GET /robots.txt", OPEN)
def robots() -> Response:
    lines = (
        "User-agent: *",
        "Disallow: /search",
        "Disallow: /id/*/",
        f"Sitemap: {base_url()}/sitemap.xml",
    )
    return Response("\n".join(lines) + "\n", mimetype="text/plain")


@pages.page("GET /sitemap.xml", _SEARCHING)
def index() -> Response:
    parts = (
        f"{base_url()}/sitemap-{kind}-{n}.xml" for kind, n in registry().searching.shelves(actor())
    )
    return _xml(
        "sitemapindex", "".join(f"<sitemap>{leaf('loc', part)}</sitemap>" for part in parts)
    )


@pages.page("GET /sitemap-<kind>-<int(max=1000000):number>.xml", _SEARCHING)
def part(kind: str, number: int) -> Response:
    if kind not in KINDS:
        raise NotFound(Message("There is no such kind of record."))
    ours, found = site(), registry().searching.shelf(actor(), KINDS[kind], number)
    urls = (
        leaf("loc", ours.address(identifier)) + leaf("lastmod", at[:10]) for identifier, at in found
    )
    return _xml("urlset", "".join(f"<url>{url}</url>" for url in urls))
