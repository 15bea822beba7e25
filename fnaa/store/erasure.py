"""Erasing a record for good. Only its bare identifier stays, so that it is never reused."""

from contextlib import nullcontext

import orjson
from sqlalchemy import Connection

from fnaa.model.words import words_of
from fnaa.store import (
    changes,
    duplicates,
    former_survivors,
    harvests,
    indexing,
    institutions,
    maintainers,
    merges,
    origins,
    purging,
    records,
    sql,
    suppressions,
    vocabulary,
)
from fnaa.store.changes import Change
from fnaa.store.erased import Erased
from fnaa.store.former_survivors import FormerSurvivor, texts_in
from fnaa.store.records import Record, Write
from fnaa.store.revisions import Credit
from fnaa.store.traces import Traces


def erase(connection: Connection, record: Record) -> None:
    """All in one transaction, however long that takes. `registry.erasing` lets others write."""
    erased = Erased(connection, record)
    remove(connection, erased, Traces(connection, erased), "erasure")
    purging.purge_indexes(lambda: nullcontext(connection))


def remove(connection: Connection, erased: Erased, traces: Traces, author: str) -> None:
    """From every table. The text indexes keep dead entries until they are purged."""
    traces.remove(connection)
    harvests.drop_all_pages(connection)
    words: set[str] = set()
    for key, survivor in former_survivors.of(connection, erased.keys).items():
        _rewrite(connection, key, survivor, author)
        words.update(word for text in texts_in(survivor.before) for word in words_of(text))
    for document in erased.documents:
        words |= indexing.entries_of(erased.kind, document).words
    remove_relationships(connection, erased)
    for record in erased.records:
        _remove_record(connection, record)
    vocabulary.forget_unused(connection, words)


def remove_relationships(connection: Connection, erased: Erased) -> None:
    """Their statements stay, so that another record's source does not state them again."""
    keys = [(key,) for key in erased.links]
    now = sql.timestamp()
    statement = "SELECT key, revision, domain_key, range_key FROM relationships WHERE key IN ({})"
    for key, revision, *ends in sql.rows_among(
        connection, f"{statement} AND state = 'live'", erased.links
    ):
        if erased.keys.isdisjoint(ends):
            # It only named the record, so it did not leave the feed when the record did.
            is_public = any(
                r.is_published for r in records.load(connection, filter(None, ends)).values()
            )
            changes.add(connection, [Change(key, revision, "erased", now, is_public)])
            changes.restamp(connection, ends, now)
    sql.run_many(connection, "DELETE FROM revisions WHERE subject = ?", keys)
    statement = (
        "UPDATE relationships SET state = 'erased', document = '{}', awaited_identifier = NULL, "
        "awaited_uri = NULL, awaited_name = NULL WHERE key = ?"
    )
    sql.run_many(connection, statement, keys)
    for key in erased.links:
        suppressions.forget(connection, key)


def _remove_record(connection: Connection, record: Record) -> None:
    """Its roles stay, for the harvesters of those sets must still hear that it is gone."""
    key = record.key
    indexing.remove(connection, {key: record.document})
    sql.run(connection, "DELETE FROM access_requests WHERE institution = ?", [key])
    sql.run(connection, "DELETE FROM revisions WHERE subject = ?", [key])
    sql.run(connection, "DELETE FROM watches WHERE record = ?", [key])
    statement = (
        "UPDATE records SET state = 'erased', name = '', sort_key = '', type = NULL, "
        "earliest = NULL, latest = NULL, extent = NULL, level_rank = NULL WHERE key = ?"
    )
    sql.run(connection, statement, [key])
    for forget in (
        origins.forget,
        merges.forget,
        duplicates.forget,
        suppressions.forget,
        institutions.forget,
        maintainers.forget,
    ):
        forget(connection, key)
    changes.add(connection, [Change(key, record.revision, "erased", sql.timestamp(), False)])


def _rewrite(connection: Connection, key: int, survivor: FormerSurvivor, author: str) -> None:
    record = records.load(connection, [key])[key]
    if survivor.after[-1] != record.document:
        write = Write("updated", record, survivor.after[-1], record.state, record.merged_into)
        records.save(connection, [write], Credit(author, "Erased text removed"))
    sql.run_many(
        connection,
        "UPDATE revisions SET document = ? WHERE subject = ? AND number = ?",
        [
            (sql.to_json(new), key, number)
            for number, (old, new) in enumerate(
                zip(survivor.before, survivor.after, strict=True), 1
            )
            if old != new
        ],
    )

    def cleaned(base: str | None) -> str | None:
        document = orjson.loads(base or "null")
        return sql.to_json(survivor.cleaned(document)) if document else base

    changed = [
        origin._replace(base=cleaned(origin.base), earlier_base=cleaned(origin.earlier_base))
        for origin in origins.of_records(connection, [key])
    ]
    origins.save(connection, changed)
