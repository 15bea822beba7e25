"""Adding up extents, such as `3 livros` and `1 livro`."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from heapq import nlargest

from fnaa.model.elements import Entry
from fnaa.model.words import fold

_QUANTITY = re.compile(r"\s*(\d{1,3}(?:[ \u00a0]\d{3})+|\d{1,9}(?:[.,]\d{1,4})?)\s*([^\d,;(]+)")
_PLURAL = re.compile(r"s\b")
_MOST_UNITS = 6


def quantities(extent: Iterable[Entry]) -> str:
    """The entries that say how much there is, and not how it looks."""
    return "\n".join(e["value"] for e in extent if e.get("type") not in ("dimensions", "physfacet"))


class Total:
    """Extents added up by their unit of measure."""

    def __init__(self, extents: Iterable[tuple[str, int]] = ()) -> None:
        """Each extent comes with how many units have it. One that is no quantity is left out."""
        self._amounts: dict[str, tuple[Decimal, str]] = {}
        self._largest: list[str] = []
        self._add(amount for text, count in extents for amount in _amounts_in(text, count))

    def __len__(self) -> int:
        return len(self._amounts)

    def add(self, other: "Total") -> None:
        """It takes as long as `other` is large, so add the smaller to the larger."""
        self._add(other._amounts.items())

    def _add(self, amounts: Iterable[tuple[str, tuple[Decimal, str]]]) -> None:
        # Amounts only grow, so the largest are among those that were, and those added to.
        candidates = set(self._largest)
        for key, (number, unit) in amounts:
            before, written = self._amounts.get(key, (Decimal(0), unit))
            self._amounts[key] = (before + number, min(written, unit, key=lambda u: (-len(u), u)))
            candidates.add(key)
        self._largest = nlargest(_MOST_UNITS, candidates, self._amounts.__getitem__)

    def largest(self) -> list[str]:
        amounts = (self._amounts[key] for key in self._largest)
        return [f"{number.normalize():f} {unit}" for number, unit in amounts]


def _amounts_in(text: str, count: int) -> Iterator[tuple[str, tuple[Decimal, str]]]:
    for found in filter(None, map(_QUANTITY.match, re.split(r"[;\n]", text))):
        unit = found[2].strip()
        unit = unit.removesuffix(".") if len(unit) > 5 else unit
        if key := _PLURAL.sub("", fold(unit)):
            yield key, (Decimal("".join(found[1].split()).replace(",", ".")) * count, unit)


def total_of(extents: Iterable[tuple[str, int]]) -> list[str]:
    return Total(extents).largest()
