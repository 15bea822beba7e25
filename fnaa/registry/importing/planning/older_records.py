"""The record that a newly harvested one surely is, so that catalogues converge."""

from dataclasses import replace

from sqlalchemy import Connection

from fnaa.model.elements import Document, Kind, name_of
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.model.likeness import parse_name
from fnaa.registry.importing.resemblance import has_telling_name, shared_details
from fnaa.registry.importing.run import Run
from fnaa.search.matching import Match, Matcher, Sought, years_of
from fnaa.store import imports, indexing
from fnaa.store.records import Record
from fnaa.store.visibility import PUBLIC, Viewer

_OF_A_WHOLE_WORK = ("ISSN", "ISBN")
"""Its parts share them."""


def _may_be_namesake(document: Document, older: Record) -> bool:
    """Many people are `Maria Santos`, so two words need dates or a text to bear them out."""
    both = (document, older.document)
    if all(one.get("entityType") != "person" for one in both):
        return False
    is_short = any(len(parse_name(name_of(one)).words) <= 2 for one in both)
    is_dated = all(years_of(older.kind, one) for one in both)
    return is_short and not is_dated and not shared_details(older.kind, *both)


class OlderRecords(Matcher):
    """Among what the institution sees, and not from this same run."""

    def __init__(self, connection: Connection, run: Run) -> None:
        super().__init__(connection)
        self._run, self._passed_over = run, set[int]()

    def compare(self, sought: Sought, record: Record, viewer: Viewer = PUBLIC) -> Match:
        if record.key in self._passed_over:
            return Match(record, 0)
        return super().compare(sought, record, viewer)

    def same_as(self, kind: Kind, document: Document, is_part: bool, key: int = 0) -> Record | None:
        """`key` is its own, if it is already stored."""
        viewer = self._run.actor.viewer.only(kind.name)
        sought = self._sought(viewer, kind, document, key)
        # Any fonds may have a series `Atas`, so such a unit is known only by an identifier.
        is_vague = kind is EXTERNAL_RESOURCES and (is_part or not has_telling_name(document))
        if is_vague and not sought.identifiers:
            return None
        self._passed_over = set()
        matches = self.matches(viewer, sought)
        keys = [match.record.key for match in matches]
        first = imports.first_revisions(self.connection, self._run.credit.import_id or 0, keys)
        # A third catalogue is no less sure because the merge of the first two is undecided.
        self._passed_over = {*keys} & {key, *imports.proposed_duplicates(self.connection, keys)}
        if self._passed_over:
            matches = self.matches(viewer, sought)
        sure = (
            match.record
            for match in matches
            if "same identifier" in match.reasons
            or (match.is_sure and not (is_vague or _may_be_namesake(document, match.record)))
            if match.record.key not in self._passed_over and first.get(match.record.key) != 1
        )
        return min(sure, key=lambda record: record.key, default=None)

    def _sought(self, viewer: Viewer, kind: Kind, document: Document, key: int) -> Sought:
        """With only those of its distinctive identifiers that another record has."""
        identifiers = [
            entry
            for entry in document.get("otherIdentifiers", ())
            if entry.get("type", "").upper() not in _OF_A_WHOLE_WORK
        ]
        sought = Sought.like(kind, document | {"otherIdentifiers": identifiers})
        shared = (
            text
            for text in sought.identifiers
            if {*indexing.records_identified_by(self.connection, text, viewer)} - {key}
        )
        return replace(sought, identifiers=tuple(shared))
