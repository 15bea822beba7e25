"""Prometheus metrics. With PROMETHEUS_MULTIPROC_DIR set, they cover all of a server's workers."""

import os
from functools import cache

from prometheus_client import CollectorRegistry, Histogram, generate_latest, values
from prometheus_client.multiprocess import MultiProcessCollector

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"

_OWN = CollectorRegistry()
_DURATION = Histogram(
    "fnaa_request_duration_seconds",
    "How long requests took to answer.",
    ("method", "route", "status"),
    buckets=(0.005, 0.025, 0.1, 0.5, 2.5, 10),
    registry=_OWN,
)
_METHODS = ("GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS")


def count_as(worker: int) -> None:
    """One that replaces a dead worker goes on with its file. By process, files would pile up."""
    values.ValueClass = values.MultiProcessValue(lambda: worker)  # type: ignore[no-untyped-call]


@cache
def _series(method: str, route: str, status: int) -> Histogram:
    return _DURATION.labels(method, route, status)


def observe(method: str, route: str, status: int, seconds: float) -> None:
    """`route` is a pattern, so that no client can add series or put an identifier here."""
    _series(method if method in _METHODS else "other", route, status).observe(seconds)


def exposition() -> bytes:
    if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
        return generate_latest(_OWN)
    MultiProcessCollector(workers := CollectorRegistry())  # type: ignore[no-untyped-call]
    return generate_latest(workers)
