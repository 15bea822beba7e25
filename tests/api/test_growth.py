"""The benchmark of growth asks for every route that is open to a visitor."""

from bench import growth
from bench.dimensions import DIMENSIONS
from bench.visits import unvisited


def test_no_route_is_left_out(app, registry):
    visits = growth.prepare(registry, DIMENSIONS["depth"], 3)
    assert unvisited(app, visits) == set()
    assert "GET /sitemap.xml" in unvisited(app, visits[:1])
    for visit in visits:
        growth.make(app, visit)
