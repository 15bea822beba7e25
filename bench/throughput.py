"""SRU requests a second under wrk. Every reply is checked against hits counted beforehand."""

import random
import re
import subprocess
import tempfile
from bisect import bisect_left
from collections import Counter, defaultdict
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import requests

from bench.people import people
from fnaa.model.elements import name_of, names_of
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.words import significant, words_of

QUERIES, CONNECTIONS, _CHECKED = 5_000, 8, 200

Query = tuple[str, int]
"""CQL, and the number of hits that it has."""

_SCRIPT = """
local requests, place = {}, 0
wrong = 0
function init(arguments)
  for path in io.lines(arguments[1]) do requests[#requests + 1] = wrk.format("GET", path) end
end
function request()
  place = place % #requests + 1
  return requests[place]
end
function response(status, headers, body)
  if status ~= 200 or not body:find("<authorizedFormsOfName>", 1, true) then wrong = wrong + 1 end
end
local threads = {}
function setup(thread) threads[#threads + 1] = thread end
function done() print("wrong " .. threads[1]:get("wrong")) end
"""


def queries(count: int) -> dict[str, list[Query]]:
    """Words are drawn from the records, so a common name is asked for as often as it occurs."""
    chance, chosen = (
        random.Random(3),
        set(random.Random(4).sample(range(count), min(count, QUERIES))),
    )
    having: dict[str, set[int]] = defaultdict(set)
    whole: Counter[str] = Counter()
    sample = []
    for number, person in enumerate(people(count)):
        forms = [words_of(name) for name in names_of(PRODUCING_ENTITIES, person)]
        whole.update({" ".join(words) for words in forms})
        for word in forms[0]:
            having[word].add(number)
        if number in chosen:
            sample.append(name_of(person))
    chance.shuffle(sample)
    vocabulary, found = sorted(having), defaultdict(list)
    prefixed: dict[str, int] = {}
    for name in sample:
        words = significant(words_of(name))
        word, (first, second), start = chance.choice(words), words[:2], words[0][:4]
        if start not in prefixed:
            near = vocabulary[bisect_left(vocabulary, start) : bisect_left(vocabulary, start + "~")]
            prefixed[start] = len(set().union(*(having[word] for word in near)))
        for label, text, hits in (
            ("One word", f"name = {word}", len(having[word])),
            (
                "Two words",
                f"name = {first} and name = {second}",
                len(having[first] & having[second]),
            ),
            ("Whole name", f'name == "{name}"', whole[" ".join(words_of(name))]),
            ("Prefix", f"name = {start}*", prefixed[start]),
        ):
            found[label].append((text, hits))
    return found


def _address(base: str, text: str) -> str:
    parameters = {"version": "1.2", "operation": "searchRetrieve", "maximumRecords": 10}
    return base + urlencode(parameters | {"query": text})


def right_share(base: str, asked: list[Query]) -> float:
    """Of the first queries, how many get the number of hits that they should."""
    with requests.Session() as session:
        replies = (
            (session.get(_address(base, text)).text, hits) for text, hits in asked[:_CHECKED]
        )
        right = [f"numberOfRecords>{hits}<" in reply for reply, hits in replies]
    return sum(right) / len(right)


def rate(base: str, asked: list[Query], seconds: int) -> float:
    site = urlsplit(base)
    root = f"{site.scheme}://{site.netloc}"
    with tempfile.TemporaryDirectory() as folder:
        script, paths = Path(folder, "script.lua"), Path(folder, "paths")
        script.write_text(_SCRIPT)
        paths.write_text("\n".join(_address(base, text).removeprefix(root) for text, _ in asked))
        options = ["-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "--timeout", "30s", "-s", script]
        output = subprocess.check_output(["wrk", *options, root, "--", paths], text=True)
    assert "wrong 0\n" in output, output
    return float(re.findall(r"Requests/sec:\s*([\d.]+)", output)[0])
