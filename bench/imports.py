"""What a relationship costs to import, and how long an import makes an edit wait."""

import io
import random
import threading
import time
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from bench.people import people
from fnaa.formats import sources
from fnaa.formats.reading import Source
from fnaa.model.elements import name_of
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.registry import Registry
from fnaa.registry.importing.importer import ImportOptions, import_sources
from fnaa.registry.permissions import OPERATOR
from fnaa.settings import Settings

HEADS = ("Import", "Seconds", "To the plain records", "Longest wait of an edit, s")


def _table(header: str, rows: Iterator[str]) -> Source:
    return Source("table.csv", partial(io.BytesIO, "\n".join([header, *rows]).encode()))


def _people(count: int, place: str = "Lisboa", seed: int = 1) -> Source:
    names = map(name_of, people(count, seed))
    return _table("Name;Id;Places", (f"{name};X{seed}-{n};{place}" for n, name in enumerate(names)))


def _links(count: int) -> Source:
    chance, types = random.Random(1), ("isMemberOf", "isAssociatedWith", "isSubordinateOf")
    ends = (sorted(chance.sample(range(2_000), 2)) for _ in range(count))
    return _table("type,domain,range", (f"{chance.choice(types)},X1-{b},X1-{a}" for a, b in ends))


def _timed(registry: Registry, files: list[Source], dry_run: bool = False) -> tuple[float, float]:
    done, waits = threading.Event(), [0.0]

    def edit() -> None:
        while not done.wait(0.25):
            start = time.perf_counter()
            body = {"authorizedFormsOfName": [{"value": "Mesa"}]}
            registry.records.create(OPERATOR, PRODUCING_ENTITIES, body)
            waits.append(time.perf_counter() - start)

    (editor := threading.Thread(target=edit)).start()
    start = time.perf_counter()
    import_sources(OPERATOR, registry.database, files, ImportOptions(dry_run=dry_run))
    done.set()
    editor.join()
    return time.perf_counter() - start, max(waits)


def measure(settings: Settings, corpus: Path) -> list[tuple[object, ...]]:
    """One after another, into a registry that starts empty, with an edit four times a second."""
    with closing(Registry(settings)) as registry:
        costs = {
            "20,000 plain records": _timed(registry, [_people(20_000)]),
            "The same, each changed": _timed(registry, [_people(20_000, "Porto")]),
            "20,000 relationships among them": _timed(registry, [_links(20_000)]),
            "CLAV": _timed(registry, [*sources.find([corpus / "pt-clav"], [])]),
            "A preview of 2,000 new records": _timed(registry, [_people(2_000, seed=2)], True),
        }
    plain = costs["20,000 plain records"][0]
    return [(label, seconds, seconds / plain, wait) for label, (seconds, wait) in costs.items()]
