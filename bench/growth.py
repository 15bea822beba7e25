"""How the CPU time of each of a visitor's requests grows when one thing is ten times as large."""

import gc
import time
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from flask import Flask

from bench.dimensions import DIMENSIONS, Dimension, Sample
from bench.visits import Visit, visits_to
from fnaa.app import create_app
from fnaa.registry import Registry
from fnaa.settings import Settings
from fnaa.store import counters

_TURNS, _ENOUGH_SECONDS = 3, 0.05


class Growth(NamedTuple):
    """`milliseconds` are those at the larger size."""

    ratio: float
    milliseconds: float


def sizes_of(name: str, scale: int) -> tuple[int, int]:
    size = min(DIMENSIONS[name].size * scale, DIMENSIONS[name].most // 10)
    return size, 10 * size


def measure(folder: Path, names: Iterable[str], scale: int = 1) -> dict[str, dict[str, Growth]]:
    """By request and dimension. On SQLite, whose time is this process's own."""
    settings = Settings(data_dir=folder, access_log=False)
    app, results = create_app(settings), dict[str, dict[str, Growth]]()
    # No background work, whose time would be counted.
    app.testing = True
    for name in names:
        costs = []
        for size in sizes_of(name, scale):
            registry = Registry(replace(settings, data_dir=folder / f"{name}-{size}"))
            app.extensions["fnaa"] = registry
            visits = prepare(registry, DIMENSIONS[name], size)
            gc.collect()
            costs.append({visit.label: _seconds(app, visit) for visit in visits})
            registry.close()
        for label, large in costs[1].items():
            results.setdefault(label, {})[name] = Growth(large / costs[0][label], 1000 * large)
    return results


def prepare(registry: Registry, dimension: Dimension, size: int) -> list[Visit]:
    with registry.database.writing() as connection:
        sample = Sample(connection)
        dimension.grow(sample, size)
    return [*visits_to(sample)]


def make(app: Flask, visit: Visit) -> None:
    options = {"method": visit.method, "follow_redirects": True, **(visit.options or {})}
    with app.test_client().open(visit.address, **options) as response:
        reply = response.data
    # Binary MARC holds 99,999 bytes at most.
    is_answered = response.status_code == 200 or b"too large for ISO 2709" in reply
    has_error = b"info:srw/diagnostic" in reply or b"<error code=" in reply
    assert is_answered, (visit.label, reply[:900])
    assert not has_error, (visit.label, reply[:900])


def _seconds(app: Flask, visit: Visit) -> float:
    """The least of a few turns, each as if after a write, when no count is remembered."""
    turns: list[float] = []
    while len(turns) < _TURNS and (len(turns) < 2 or sum(turns) < _ENOUGH_SECONDS):
        with app.extensions["fnaa"].database.writing() as connection:
            counters.take(connection, "changes")
        start = time.process_time()
        make(app, visit)
        turns.append(time.process_time() - start)
    return min(turns)
