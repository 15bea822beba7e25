"""The records that an erased one was once merged into, and their histories without its text."""

from collections.abc import Iterator, Set
from typing import Any

from sqlalchemy import Connection

from fnaa.model.absorbing import offer_of
from fnaa.model.elements import Document
from fnaa.model.gains import Gains, Version, traced
from fnaa.model.identifiers import identifier_of
from fnaa.model.phrases import BLANK
from fnaa.store import merges, revisions, sql
from fnaa.store.merges import Offers

_ERASED = 0
"""The giver that stands for all the erased records."""


def texts_in(value: Any) -> Iterator[str]:
    """What was written in the entries of a document."""
    if isinstance(value, dict):
        if "value" in value:
            yield from (value[name] for name in ("value", "note", "uri") if name in value)
        else:
            yield from (text for inner in value.values() for text in texts_in(inner))
    elif isinstance(value, list):
        yield from (text for inner in value for text in texts_in(inner))


class FormerSurvivor:
    """`before` and `after` are its revisions, oldest first. `taken` are the texts that go."""

    def __init__(self, history: list[Version], later: Offers) -> None:
        self._history, self._later = history, later
        self.before = [version.document for version in history]
        self.after = [*map(_cleaned, traced(history))]
        self.taken = {*texts_in(self.before)} - {*texts_in(self.after)}

    def cleaned(self, document: Document, base: int | None = None) -> Document:
        """A document that was made from one of its revisions, or that took one in."""
        if base:
            *_, gains = traced([*self._history[:base], Version("updated", document, self._later)])
            document = _cleaned(gains)
        return _headed(self._without_taken(document))

    def _without_taken(self, block: Document) -> Document:
        kept = {}
        for name, value in block.items():
            if isinstance(value, list):
                value = [entry for entry in value if self.taken.isdisjoint(texts_in(entry))]
            if value != []:
                kept[name] = self._without_taken(value) if isinstance(value, dict) else value
        return kept


def _cleaned(gains: Gains) -> Document:
    kept = gains.without({_ERASED}, even_if_edited=True)
    # A relationship may depend on a block.
    blocks = [name for name, value in gains.document.items() if isinstance(value, dict)]
    return _headed(kept | {name: {} for name in blocks if name not in kept})


def _headed(document: Document) -> Document:
    headings = document.get("authorizedFormsOfName")
    return document if headings else {"authorizedFormsOfName": [{"value": BLANK}]} | document


def of(connection: Connection, erased: Set[int]) -> dict[int, FormerSurvivor]:
    """Also those that they were merged into in turn, while they held its text."""
    statement = "SELECT 1 FROM revisions WHERE action = 'merged' AND subject IN ({})"
    if not sql.rows_among(connection, statement, erased):
        return {}
    later = [(_ERASED, d) for key in erased for _, d in merges.later_offers(connection, key)]
    ever, found = merges.ever_made(connection), dict[int, FormerSurvivor]()

    def offers(key: int, number: int) -> Offers:
        """With the erased among the givers, if the duplicate then held any of their text."""
        whole = revisions.document(connection, key, number)
        if not whole:
            return []
        offer = offer_of(whole, identifier_of(key))
        if key in erased:
            return [(_ERASED, offer)]
        if key not in found or (own := found[key].after[number - 1]) == whole:
            return [(key, offer)]
        return [(_ERASED, offer), (key, offer_of(own, identifier_of(key)))]

    for survivor, _, duplicate, number in ever:
        is_reached = duplicate in erased or duplicate in found
        if is_reached and survivor not in erased and _ERASED in dict(offers(duplicate, number)):
            given = {at: offers(key, n) for into, at, key, n in ever if into == survivor}
            # It has none if it was erased first.
            if history := [*merges.versions(connection, survivor, given, later)]:
                found[survivor] = FormerSurvivor(history, later)
    return found
