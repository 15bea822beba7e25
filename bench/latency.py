"""How long one request takes, inside one process, on a registry that `bench.people` filled.

Words are drawn from the records, so common names are asked for as often as they occur.
"""

import random
import statistics
import time
from collections.abc import Callable
from urllib.parse import quote

from flask import Flask

from bench.people import people
from fnaa.api.oai.arguments import token_for
from fnaa.model.elements import name_of
from fnaa.model.words import significant, words_of
from fnaa.registry.harvesting import Selection
from fnaa.registry.permissions import OPERATOR

RUNS = 400
_ENTITIES = "/core/rest/producingEntities"


def _mistyped(word: str, chance: random.Random) -> str:
    at = chance.randrange(len(word) - 1)
    return word[:at] + word[at + 1] + word[at] + word[at + 2 :]


def _queries(chance: random.Random, count: int) -> dict[str, Callable[[list[str]], str]]:
    whole = {tuple(significant(words_of(name))): name for name in map(name_of, people(RUNS))}

    def span(_: list[str]) -> str:
        start, relation = chance.randint(1450, 1900), chance.choice(("within", "within/partial"))
        return f'date {relation} "{start} {start + chance.randint(40, 100)}"'

    return {
        "word": lambda words: f"name = {chance.choice(words)}",
        "word, all text": chance.choice,
        "two words": lambda words: f'name = "{words[0]} {words[1]}"',
        "whole name": lambda words: f'name == "{whole[tuple(words)]}"',
        "prefix": lambda words: f"name = {words[0][:4]}*",
        "date": span,
        "identifier": lambda _: f"identifier = B{chance.randrange(count)}",
        "fuzzy": lambda words: f"name =/fuzzy {_mistyped(words[0], chance)}",
        "fuzzy, two words": lambda words: (
            f'name =/fuzzy "{words[1]} {_mistyped(words[0], chance)}"'
        ),
        "phonetic": lambda words: f'name =/phonetic "{words[1].replace("i", "y")} {words[0]}"',
    }


def times_of(action: Callable[[int], object], runs: int = RUNS) -> tuple[float, float]:
    """The median and the 95th percentile, in milliseconds."""
    times = []
    for number in range(runs):
        start = time.perf_counter()
        action(number)
        times.append((time.perf_counter() - start) * 1000)
    return statistics.median(times), statistics.quantiles(times, n=20)[-1]


def measure(app: Flask, count: int) -> dict[str, tuple[float, float]]:
    chance, client = random.Random(2), app.test_client()
    sample = [*people(RUNS)]
    names = [significant(words_of(name_of(person))) for person in sample]

    def timed(addresses: list[str], expected: bytes) -> tuple[float, float]:
        def get(number: int) -> None:
            assert expected in client.get(addresses[number]).data, addresses[number]

        return times_of(get, len(addresses))

    results = {
        label: timed(
            [f"{_ENTITIES}/search?query={quote(make(n))}" for n in names], b"<sru:records>"
        )
        for label, make in _queries(chance, count).items()
    }
    records = [f"{_ENTITIES}/fnaa:p:{chance.randint(1, count)}" for _ in names]
    results["one record"] = timed(records, b"<revision>")
    matches = [
        f"{_ENTITIES}/match?name={quote(' '.join([*words[1:], words[0]]))}"
        f"&dates={person['datesOfExistence'][0]['value'][:4]}"
        for words, person in zip(names, sample, strict=True)
    ]
    results["match"] = timed(matches, b"<score>")
    registry = app.extensions["fnaa"]
    near_the_end = registry.harvesting.get(OPERATOR, f"fnaa:p:{max(count - 200, 1)}")
    for label, place in (
        ("first", Selection("0")),
        ("last", Selection(near_the_end.stamp, near_the_end.key)),
    ):
        page = f"/oai?verb=ListRecords&resumptionToken={token_for('oai_dc', place)}"
        results[f"{label} page of a harvest"] = timed([page] * 40, b"<metadata>")
    return results
