"""How often `match` is right, beside two baselines.

A fifth of each set's records are left out of the registry, so that a sure match can be wrong.
"""

import csv
import random
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import orjson
from rapidfuzz import fuzz, process

from fnaa.formats import readers, sources
from fnaa.formats.reading import SourceRecord
from fnaa.model.elements import Document, name_of, names_of
from fnaa.model.words import fold, significant
from fnaa.registry import Registry
from fnaa.registry.importing.importer import ImportOptions, import_sources
from fnaa.registry.permissions import OPERATOR
from fnaa.search.matching import Sought
from fnaa.settings import Settings

Case = tuple[Document, list[tuple[str, str]]]
"""A record, and the names and dates by which it is sought."""

_RESPELLINGS = (("s", "z"), ("f", "ph"), ("l", "ll"), ("i", "y"), ("t", "th"), ("ão", "am"))


def variant_names(corpus: Path) -> list[Case]:
    folders = [corpus / name for name in ("anf-eac-101", "anf-eac-notaries", "saa-eac-2010")]
    read = (item for file in sources.find(folders, []) for item in readers.read(file))
    return [
        (
            {"authorizedFormsOfName": [{"value": name_of(item.document)}]},
            [(name, "") for name in names_of(item.kind, item.document)[1:6] if not name.isdigit()],
        )
        for item in read
        if isinstance(item, SourceRecord)
    ]


def bachareis(corpus: Path, shorten: bool) -> list[Case]:
    chance, cases = random.Random(1), []
    with (corpus / "pt-digitarq-bachareis/leitura_bachareis.csv").open(
        encoding="utf-8-sig"
    ) as file:
        for row in csv.DictReader(file, delimiter=";"):
            name, year, words = row["Name"], row["Dates"][:4], row["Name"].split()
            heading, sought = name, name
            if shorten:
                rest = significant([word.lower() for word in words[1:-1]])
                heading = " ".join(
                    [
                        f"{words[-1]},",
                        words[0],
                        *chance.sample(rest, min(len(rest), chance.randint(0, 1))),
                    ]
                )
            else:
                if len(words) > 3 and chance.random() < 0.5:
                    del words[chance.randrange(1, len(words) - 1)]
                at = chance.randrange(len(words))
                words[at] = words[at].replace(*chance.choice(_RESPELLINGS), 1)
                sought = (
                    f"{words[-1]}, {' '.join(words[:-1])}"
                    if chance.random() < 0.5
                    else " ".join(words)
                )
            document = {
                "authorizedFormsOfName": [{"value": heading}],
                "datesOfExistence": [{"value": year}],
            }
            cases.append((document, [(sought, year)] * (chance.random() < 0.1)))
    return cases


def _rows(title: str, cases: list[Case], folder: Path) -> Iterator[list[str]]:
    kept = {place: document for place, (document, _) in enumerate(cases) if place % 5}
    file = folder / "records.json"
    file.write_bytes(
        orjson.dumps([d | {"otherIdentifiers": [{"value": str(n)}]} for n, d in kept.items()])
    )
    registry = Registry(Settings(data_dir=folder))
    import_sources(OPERATOR, registry.database, [sources.on_disk(file)], ImportOptions())
    folded = {place: fold(name_of(document)) for place, document in kept.items()}

    def ours(name: str, dates: str) -> tuple[list[int], bool]:
        found = registry.duplicates.match(OPERATOR, None, Sought((name,), dates), 5)
        return [int(m.record.document["otherIdentifiers"][0]["value"]) for m in found], any(
            m.is_sure for m in found
        )

    def exact(name: str, _: str) -> tuple[list[int], bool]:
        wanted = fold(name)
        found = [place for place, text in folded.items() if text == wanted]
        return found[:5], len(found) == 1

    def rapid(name: str, _: str) -> tuple[list[int], bool]:
        found = process.extract(fold(name), folded, scorer=fuzz.token_sort_ratio, limit=5)
        return [place for *_, place in found], found[0][1] >= 90 and found[0][1] > found[1][1]

    methods: dict[str, Callable[[str, str], tuple[list[int], bool]]] = {
        "FNAA": ours,
        "Exact": exact,
        "RapidFuzz": rapid,
    }
    for method, rank in methods.items():
        counts: Counter[str] = Counter()
        for place, (_, queries) in enumerate(cases):
            for query in queries:
                found, is_sure = rank(*query)
                counts.update(
                    all=1,
                    there=place in kept,
                    first=found[:1] == [place],
                    five=place in found,
                    wrong=is_sure and found[0] != place,
                )
        shares = (
            counts["first"] / counts["there"],
            counts["five"] / counts["there"],
            counts["wrong"] / counts["all"],
        )
        yield [f"{title} ({counts['all']:,})", method, *(f"{share:.1%}" for share in shares)]


def measure(corpus: Path) -> Iterator[list[str]]:
    sets = {
        "Real variants": variant_names(corpus),
        "Varied": bachareis(corpus, False),
        "Short headings": bachareis(corpus, True),
    }
    for title, cases in sets.items():
        with tempfile.TemporaryDirectory() as folder:
            yield from _rows(title, cases, Path(folder))
