"""What it costs to save and show a record with 10 relationships, and one with 10,000."""

import io
from functools import partial

from flask import Flask

from bench.latency import times_of
from fnaa.formats.reading import Source
from fnaa.registry.importing.importer import ImportOptions, import_sources
from fnaa.registry.permissions import OPERATOR

SIZES = (10, 10_000)


def _finding_aid(size: int) -> Source:
    unit = "<c><did><unittitle>Livro {}</unittitle><unitdate>{}</unitdate></did></c>"
    units = "".join(unit.format(number, 1700 + number % 100) for number in range(size))
    did = f"<did><unitid>F{size}</unitid><unittitle>Fundo</unittitle></did>"
    text = f"<ead><archdesc>{did}<dsc>{units}</dsc></archdesc></ead>"
    return Source(f"{size}.xml", partial(io.BytesIO, text.encode()))


def measure(app: Flask) -> dict[str, list[float]]:
    """Median milliseconds at each size, on an empty registry."""
    registry, results = app.extensions["fnaa"], dict[str, list[float]]()
    user = {"name": "bench", "password": "a phrase long enough", "groups": ["editors"]}
    registry.directory.create(OPERATOR, "user", user)
    token = registry.tokens.create(OPERATOR, "", [], 1, "bench")[1]
    for size in SIZES:
        loaded = []
        import_sources(
            OPERATOR, registry.database, [_finding_aid(size)], ImportOptions(), loaded.append
        )
        for label, cost in _costs(app, token, loaded[0].identifier).items():
            results.setdefault(label, []).append(cost)
    return results


def _costs(app: Flask, token: str, hub: str) -> dict[str, float]:
    client, address = app.test_client(), f"/core/rest/externalResources/{hub}"

    def save(number: int) -> None:
        body = {"authorizedFormsOfName": [{"value": f"Fundo {number}"}]}
        assert (
            client.put(address, json=body, headers={"Authorization": f"Bearer {token}"}).status_code
            == 200
        )

    def get(address: str, accept: str, _: int) -> None:
        assert client.get(address, headers={"Accept": accept}).status_code == 200

    actions = {
        "Save it": save,
        "Read it": partial(get, address, "application/json"),
        "List 10 of its relationships": partial(
            get, f"/core/rest/relationships/range/{hub}?maximumRecords=10", "application/json"
        ),
        "Show its page": partial(get, f"/id/{hub}", "text/html"),
    }
    actions["Save it, then show its page"] = lambda n: (save(n), actions["Show its page"](n))
    return {label: times_of(action, 60)[0] for label, action in actions.items()}
