"""Undoing one merge, whatever has been merged or edited since.

Everything is worked out from the present documents. The history only tells what came from where,
so text that has been edited out does not come back.
"""

from dataclasses import replace

from sqlalchemy import Connection

from fnaa.errors import Problem
from fnaa.model import gains
from fnaa.model.absorbing import offer_of
from fnaa.model.elements import Document
from fnaa.model.kinds import ROLE_BLOCKS
from fnaa.model.texts import texts_in
from fnaa.model.validation import validate_leniently
from fnaa.registry import linking
from fnaa.registry.relinking import Relinking
from fnaa.store import institutions, merges, records, revisions, suppressions
from fnaa.store.merges import Merge
from fnaa.store.records import Record, Write
from fnaa.store.revisions import Credit


def unmerge(connection: Connection, survivor: Record, duplicate: Record, credit: Credit) -> Record:
    """Returns the duplicate, live again."""
    standing = merges.standing(connection)
    is_withheld = survivor.public and not duplicate.public
    document = _without(connection, survivor, duplicate, standing, is_withheld)
    own, told = duplicate.document, credit
    if duplicate.public and _has_suppressed_text(connection, survivor, duplicate):
        own = own | {"publicEntity": False}
        told = replace(credit, note="Private, as it has text that was suppressed")
    [restored] = records.save(connection, [Write("unmerged", duplicate, own)], told)
    Relinking(connection, standing, standing[duplicate.key], credit, is_withheld).run()
    merges.forget(connection, duplicate.key)
    for block in ROLE_BLOCKS.values():
        if block in survivor.document and _needs(connection, survivor, block):
            document.setdefault(block, {})
    document = validate_leniently(survivor.kind, document, [])
    records.save(connection, [Write("unmerged", survivor, document)], credit)
    institutions.follow_unmerge(connection, duplicate.key, survivor.key)
    return records.get(connection, restored.key) or restored


def _has_suppressed_text(connection: Connection, survivor: Record, duplicate: Record) -> bool:
    """Text that it gave, and that was edited out of the survivor and suppressed."""
    gone = texts_in(duplicate.document) - texts_in(survivor.document)
    return any(
        not gone.isdisjoint(texts_in(revisions.document(connection, key, number)))
        for key in (survivor.key, duplicate.key)
        for number in suppressions.numbers(connection, key)
    )


def _without(
    connection: Connection,
    survivor: Record,
    duplicate: Record,
    standing: dict[int, Merge],
    is_withheld: bool,
) -> Document:
    numbers = {key: m.revision for key, m in standing.items() if m.survivor == survivor.key}
    absorbed = records.in_order(connection, sorted(numbers, key=numbers.__getitem__))
    offers = {numbers[r.key]: [(r.key, offer_of(r.document, r.identifier))] for r in absorbed}
    later = merges.later_offers(connection, duplicate.key)
    *_, latest = gains.traced(merges.versions(connection, survivor.key, offers, later))
    others = [record.document for record in absorbed if record.key != duplicate.key]
    document = latest.without_duplicate(duplicate.key, is_withheld)
    return gains.with_scalars_of(document, survivor.document, others)


def _needs(connection: Connection, record: Record, block: str) -> bool:
    try:
        rest = {name: value for name, value in record.document.items() if name != block}
        linking.check_roles_kept(connection, record, rest)
    except Problem:
        return True
    return False
