"""Small registries, each of which is large in one way."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise, product
from string import ascii_lowercase
from typing import NamedTuple

from sqlalchemy import Connection

from fnaa.model.elements import Document, Kind
from fnaa.model.kinds import EXTERNAL_RESOURCES, PRODUCING_ENTITIES
from fnaa.model.validation import validate
from fnaa.store import records, relationships
from fnaa.store.records import Record, Write
from fnaa.store.revisions import Credit

_CREDIT = Credit("bench")
_WORDS = [f"{a}a{b}o{c}" for a, b, c in product(ascii_lowercase, repeat=3)]


def _document(kind: Kind, name: str, **elements: list[str]) -> Document:
    body = {
        element: [{"value": value} for value in values]
        for element, values in {"authorizedFormsOfName": [name], **elements}.items()
    }
    is_holder = name == "Arquivo"
    return validate(
        kind, body | {"publicEntity": True} | ({"holdingEntity": {}} if is_holder else {})
    )


@dataclass
class Sample:
    """An archive that holds and created a fonds, and what a visitor asks about them.

    It writes to the store directly, which is many times quicker than the use cases.
    """

    connection: Connection
    words: list[str] = field(default_factory=lambda: ["arquivo"])
    batch: int = 1

    def __post_init__(self) -> None:
        self.entity = self.holder = self.add(PRODUCING_ENTITIES, ["Arquivo"])[0]
        self.unit = self.top = self.add(EXTERNAL_RESOURCES, ["Fundo do arquivo"])[0]
        self.relate("isHolderOf", [(self.entity, self.top)])
        self.relationship = self.relate("isCreatorOf", [(self.entity, self.top)])[0]

    def add(self, kind: Kind, names: list[str], **elements: list[str]) -> list[Record]:
        keys = records.new_keys(self.connection, kind, len(names))
        writes = [
            Write("created", Record(key, {}), _document(kind, name, **elements))
            for key, name in zip(keys, names, strict=True)
        ]
        return records.save(self.connection, writes, _CREDIT)

    def change(self, **elements: list[str]) -> None:
        """Give the archive and the fonds a new revision, with those elements that each can have."""
        writes = [
            Write("updated", r, _document(r.kind, r.name, **own))
            for r in (self.entity, self.unit)
            for own in [{name: v for name, v in elements.items() if name in r.kind.elements}]
        ]
        self.entity, self.unit = records.save(self.connection, writes, _CREDIT)

    def relate(
        self, type_: str, pairs: list[tuple[Record, Record]], **attributes: str
    ) -> list[relationships.Relationship]:
        writes = [
            relationships.Write(
                "created",
                relationships.new(self.connection),
                {"type": type_, "domain": a.identifier, "range": b.identifier}
                | {"attributes": attributes},
            )
            for a, b in pairs
        ]
        return relationships.save_all(self.connection, writes, _CREDIT)

    def books(self, count: int) -> list[Record]:
        names = [f"Livro {n}" for n in range(count)]
        return self.add(EXTERNAL_RESOURCES, names, dates=["1700-1750"], extent=["1 livro"])


def _relationships(sample: Sample, size: int) -> None:
    people = sample.add(PRODUCING_ENTITIES, [f"Pessoa {word}" for word in _WORDS[: size // 2]])
    sample.relate("isSuccessorOf", [(sample.entity, other) for other in people], dates="1800-1810")
    sample.relate("isCreatorOf", [(other, sample.top) for other in people])
    books = sample.books(size // 4)
    for type_ in ("isHolderOf", "isCreatorOf"):
        sample.relate(type_, [(sample.entity, book) for book in books])


def _parts(sample: Sample, size: int) -> None:
    sample.relate("isPartOfResource", [(book, sample.top) for book in sample.books(size)])


def _depth(sample: Sample, size: int) -> None:
    """Only the book at each level has dates and an extent, and the archive holds every level."""
    levels = sample.add(EXTERNAL_RESOURCES, [f"Nível {n}" for n in range(size)])
    sample.relate("isPartOfResource", [(b, a) for a, b in pairwise([sample.top, *levels])])
    sample.relate("isPartOfResource", [*zip(sample.books(size), levels, strict=True)])
    sample.relate("isHolderOf", [(sample.entity, level) for level in levels])
    sample.unit = levels[-1]


def _text(sample: Sample, size: int) -> None:
    for post in ("juiz", "vogal"):
        lines = (f"Foi {post} em {_WORDS[n]}, http://a.pt/{n % 9}.\n" for n in range(size // 30))
        text = "".join(lines)[:size]
        sample.change(history=[text], description=[text])


def _entries(sample: Sample, size: int) -> None:
    for start in (0, size // 2):
        words = _WORDS[start : start + size]
        years = [str(1000 + n % 900) for n in range(start, start + size)]
        texts = ("otherFormsOfName", "otherIdentifiers", "places", "history", "description")
        sample.change(**dict.fromkeys(texts, words), dates=years, datesOfExistence=years)


def _revisions(sample: Sample, size: int) -> None:
    for number in range(size):
        sample.change(history=[str(number)], description=[str(number)])
        link = sample.relationship
        document = link.document | {"attributes": {"description": str(number)}}
        sample.relationship = relationships.save(
            sample.connection, "updated", link, document, _CREDIT
        )


def _merges(sample: Sample, size: int) -> None:
    chain = sample.add(PRODUCING_ENTITIES, [f"Arquivo {word}" for word in _WORDS[:size]])
    writes = [
        Write("merged", record, record.document, "merged", survivor.key)
        for record, survivor in pairwise([*chain, sample.entity])
    ]
    records.save(sample.connection, writes, _CREDIT)
    sample.entity, sample.batch = chain[0], 100


def _query(sample: Sample, size: int) -> None:
    sample.words = _WORDS[:size]
    sample.add(PRODUCING_ENTITIES, [" ".join(sample.words)])


def _batch(sample: Sample, size: int) -> None:
    sample.add(PRODUCING_ENTITIES, [f"Arquivo {word}" for word in _WORDS[:100]])
    sample.batch = size


class Dimension(NamedTuple):
    """`most` is the largest size that the registry's limits allow."""

    grow: Callable[[Sample, int], None]
    size: int
    most: int = len(_WORDS)


DIMENSIONS = {
    "relationships": Dimension(_relationships, 100),
    "parts": Dimension(_parts, 100),
    "depth": Dimension(_depth, 30),
    "text": Dimension(_text, 5_000, 500_000),
    "entries": Dimension(_entries, 20, 2_000),
    "revisions": Dimension(_revisions, 30),
    "merges": Dimension(_merges, 10),
    "query": Dimension(_query, 9, 90),
    "batch": Dimension(_batch, 10, 100),
}
