"""Adding up extents, such as `3 livros` and `1 livro`."""

import re
from collections.abc import Iterable
from decimal import Decimal

from fnaa.model.elements import Entry
from fnaa.model.words import fold

_QUANTITY = re.compile(r"\s*(\d{1,3}(?:[ \u00a0]\d{3})+|\d{1,9}(?:[.,]\d{1,4})?)\s*([^\d,;(]+)")
_PLURAL = re.compile(r"s\b")
_MOST_UNITS = 6


def quantities(extent: Iterable[Entry]) -> str:
    """The entries that say how much there is, and not how it looks."""
    return "\n".join(e["value"] for e in extent if e.get("type") not in ("dimensions", "physfacet"))


def total_of(extents: Iterable[tuple[str, int]]) -> list[str]:
    """Each extent comes with how many units have it. One that is no quantity is left out."""
    totals: dict[str, tuple[Decimal, str]] = {}
    for text, count in extents:
        for found in filter(None, map(_QUANTITY.match, re.split(r"[;\n]", text))):
            unit = found[2].strip()
            unit = unit.removesuffix(".") if len(unit) > 5 else unit
            if not (key := _PLURAL.sub("", fold(unit))):
                continue
            number = Decimal("".join(found[1].split()).replace(",", "."))
            before, written = totals.get(key, (Decimal(0), unit))
            totals[key] = (before + number * count, max(written, unit, key=len))
    largest = sorted(totals.values(), reverse=True)[:_MOST_UNITS]
    return [f"{number.normalize():f} {unit}" for number, unit in largest]
