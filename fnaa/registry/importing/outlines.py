"""A released name, which forwards to `planning.related_records`."""

from fnaa.formats.reading import Relation
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.facts import FactLoader
from fnaa.registry.importing.planning import related_records
from fnaa.registry.importing.planning.related_records import Stated
from fnaa.store.records import Record


def records_for_outlines(
    loader: FactLoader, stated: list[tuple[Candidate, Relation]]
) -> list[Record | None]:
    items = [Stated(candidate, "", relation) for candidate, relation in stated]
    loader.steps.take(related_records.plan_related_records, items)
    loader.look_again()
    return [related_records.record_outlined(loader, item) for item in items]
