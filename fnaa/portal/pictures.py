"""Laying out the graph of a record's neighbours, and the timeline of its succession."""

from dataclasses import dataclass
from datetime import date
from itertools import chain, zip_longest
from textwrap import wrap

from fnaa.formats.writing import Link
from fnaa.model.dates import year_of
from fnaa.model.validation import envelope
from fnaa.registry.neighbourhood import Group
from fnaa.store.records import Record

MOST_NODES = 14
_ROW, _NODE_WIDTH, _WIDTH = 66, 260, 860


@dataclass(frozen=True)
class Node:
    link: Link
    x: int
    y: int
    lines: list[str]
    edge: str


@dataclass(frozen=True)
class Graph:
    height: int
    centre: list[str]
    nodes: list[Node]
    width: int = _WIDTH


def graph(record: Record, groups: list[Group]) -> Graph:
    """Two columns around the record. Each type takes its turn, so a large one hides no other."""
    turns = chain.from_iterable(zip_longest(*(group.links for group in groups)))
    links = [link for link in turns if link][:MOST_NODES]
    links.sort(key=lambda link: (link.inverse, link.type.name))
    half = (len(links) + 1) // 2
    height, nodes = max(half * _ROW, 2 * _ROW), []
    for side, column in ((-1, links[:half]), (1, links[half:])):
        for row, link in enumerate(column):
            y = (height - len(column) * _ROW) // 2 + row * _ROW + _ROW // 2
            start, end = (
                _WIDTH // 2 + side * 90,
                _WIDTH // 2 + side * (_WIDTH // 2 - _NODE_WIDTH - 2),
            )
            bend = (start + end) // 2
            edge = f"M{start} {height // 2}C{bend} {height // 2} {bend} {y} {end} {y}"
            nodes.append(Node(link, end if side > 0 else 2, y, _lines(link.name, 36, 2), edge))
    return Graph(height, _lines(record.name, 22, 4), nodes)


def _lines(text: str, width: int, most: int) -> list[str]:
    return wrap(text, width, max_lines=most, placeholder="…")


def timeline(line: list[Record]) -> list[tuple[Record, float, float]]:
    """Each record with the start and width of its bar, in percent; no width when undated."""
    years = {}
    for record in line:
        if span := envelope(record.kind, record.document):
            first = year_of(span.earliest or span.latest or "")
            years[record.key] = (
                first,
                year_of(span.latest) if span.latest else max(first, date.today().year),
            )
    start = min((first for first, _ in years.values()), default=0)
    length = max((last for _, last in years.values()), default=0) - start + 1
    bars = {
        key: ((a - start) * 99 / length, max((b - a + 1) * 99 / length, 1))
        for key, (a, b) in years.items()
    }
    return [(record, *bars.get(record.key, (0, 0))) for record in line]
