"""How long one SRU search takes, by sort of query: `python -m bench.latency`.

It runs on the registry that the FNAA_* settings name, which `bench.people` should have filled.
Words are drawn from the records, so common names are asked for as often as they occur.
"""

import random
import statistics
import time
from collections.abc import Callable

from flask import Flask

from bench.people import people
from fnaa.app import create_app
from fnaa.model.elements import name_of
from fnaa.model.words import significant, words_of

RUNS = 400


def _mistyped(word: str, chance: random.Random) -> str:
    at = chance.randrange(len(word) - 1)
    return word[:at] + word[at + 1] + word[at] + word[at + 2 :]


def _queries(chance: random.Random) -> dict[str, Callable[[list[str]], str]]:
    def span(_: list[str]) -> str:
        start, relation = chance.randint(1450, 1900), chance.choice(("within", "within/partial"))
        return f'date {relation} "{start} {start + chance.randint(40, 100)}"'

    return {
        "word": lambda words: f"name = {chance.choice(words)}",
        "word, all text": chance.choice,
        "two words": lambda words: f'name = "{words[0]} {words[1]}"',
        "prefix": lambda words: f"name = {words[0][:4]}*",
        "date": span,
        "identifier": lambda _: f"identifier = B{chance.randrange(20_000)}",
        "fuzzy": lambda words: f"name =/fuzzy {_mistyped(words[0], chance)}",
        "fuzzy, two words": lambda words: (
            f'name =/fuzzy "{words[1]} {_mistyped(words[0], chance)}"'
        ),
        "phonetic": lambda words: f'name =/phonetic "{words[1].replace("i", "y")} {words[0]}"',
    }


def percentiles(action: Callable[[int], object], runs: int = RUNS) -> str:
    """The median and the 95th percentile, in milliseconds, as table cells."""
    times = []
    for number in range(runs):
        start = time.perf_counter()
        action(number)
        times.append((time.perf_counter() - start) * 1000)
    return f"{statistics.median(times):.1f} | {statistics.quantiles(times, n=20)[-1]:.1f}"


def report(app: Flask) -> None:
    chance, client = random.Random(2), app.test_client()
    names = [significant(words_of(name_of(person))) for person in people(RUNS)]
    print("| Query | Median, ms | 95th percentile, ms |\n|---|---|---|")
    for label, make in _queries(chance).items():
        queries = [make(words) for words in names]

        def search(number: int, queries: list[str] = queries) -> None:
            reply = client.get(
                "/core/rest/producingEntities/search", query_string={"query": queries[number]}
            )
            assert b"<sru:records>" in reply.data, queries[number]

        print(f"| {label} | {percentiles(search)} |", flush=True)


if __name__ == "__main__":
    report(create_app())
